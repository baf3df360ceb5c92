from collections import Counter
from itertools import combinations, islice, permutations, product, repeat

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import brute_almost_simplices, random_digraph, random_matrix

import nx_simplex as nxs
from nx_simplex.algorithms import _closing_blocks


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_counts_follow_definition_6(seed, d, backend):
    G = nx.relabel_nodes(random_digraph(6, 0.85, seed % 3 / 3, seed), lambda v: f"n{9 - v}")
    closed = Counter(edge for _, edge in brute_almost_simplices(G, d))
    every = [(u, v, closed[u, v]) for u, v in product(G, G)]
    assert list(nxs.closing_counts(G, d, product(G, G), backend=backend)) == every
    assert list(nxs.closing_counts(G, d, backend=backend)) == [
        (u, v, count) for u, v, count in every if count and not G.has_edge(u, v)
    ]


def uneven_graph(directed):
    """Hubs, a dense core and leaves, so that lists of very different lengths meet."""
    A = random_matrix(200, 0.01, 0.3, 0)
    A[:14, :14] = random_matrix(14, 0.8, 0.3, 1)
    full = random_matrix(200, 1, 0.3, 2)
    A[:3], A[:, :3] = full[:3], full[:, :3]
    return nxs.SimplexGraph(A, directed=directed).to_networkx()


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize("matrix_bytes", [0, 1000])
def test_all_pairs_add_up_to_the_almost_simplices(directed, d, matrix_bytes, monkeypatch):
    monkeypatch.setattr(_closing_blocks, "_MATRIX_BYTES_AN_EDGE", matrix_bytes)
    monkeypatch.setattr(_closing_blocks, "_RESULTS_A_THREAD", 3000)
    G = uneven_graph(directed)
    pairs = permutations(G, 2) if directed else combinations(G, 2)
    every = list(nxs.closing_counts(G, d, pairs, n_jobs=3))
    assert sum(count for _, _, count in every) == nxs.almost_simplex_counts(G)[d]
    assert list(nxs.closing_counts(G, d, n_jobs=3)) == [
        (u, v, count) for u, v, count in every if count and not G.has_edge(u, v)
    ]
    assert {(u, v): count for u, v, count in every if G.has_edge(u, v)} == {
        edge: counts.get(d, 0) for edge, counts in nxs.edge_participation(G).items()
    }


def test_undirected_pairs_close_a_triangle_for_each_common_neighbour(backend):
    G = nx.karate_club_graph()
    common = [(u, v, len(nx.common_neighbors(G, u, v))) for u, v in permutations(G, 2)]
    assert list(nxs.closing_counts(G, 2, permutations(G, 2), backend=backend)) == common
    assert list(nxs.closing_counts(G, 2, backend=backend)) == [
        (u, v, count) for u, v, count in common if count and u < v and v not in G[u]
    ]
    assert list(nxs.closing_counts(nx.path_graph(3), 1, backend=backend)) == [(0, 2, 1)]


def test_hubs_cost_no_more_than_the_output():
    n = 150_000
    hubs = np.ones((2, n + 2))
    hubs[:, :2] = 0
    graph = nxs.SimplexGraph(sp.vstack([sp.csr_array(hubs), sp.csr_array((n, n + 2))]))
    assert list(nxs.closing_counts(graph, 3)) == []
    assert list(nxs.closing_counts(graph, 2, [(0, 1), (2, 3)])) == [(0, 1, n), (2, 3, 2)]
    assert list(nxs.closing_counts(graph, 3, [(0, 1)])) == [(0, 1, 0)]
    first = list(islice(nxs.closing_counts(graph, 2), 3))
    assert first == [(0, 1, n), (1, 0, n), (2, 3, 2)]


def test_an_endless_ebunch_is_read_lazily(backend):
    scored = nxs.closing_counts(nx.path_graph(3), 2, repeat((0, 2)), backend=backend)
    assert next(scored) == (0, 2, 1)


def test_edges_with_keys_or_data_are_pairs(backend):
    G = nx.complete_graph(3, nx.MultiGraph)
    scored = nxs.closing_counts(G, 2, G.edges(keys=True, data=True), backend=backend)
    assert list(scored) == [(0, 1, 1), (0, 2, 1), (1, 2, 1)]


def test_nothing_to_close(backend):
    for d in (1, 2):
        assert list(nxs.closing_counts(nx.DiGraph(), d, backend=backend)) == []
        assert list(nxs.closing_counts(np.zeros((1, 1)), d, backend=backend)) == []
    assert list(nxs.closing_counts(nx.path_graph(3), 2, [], backend=backend)) == []
    assert list(nxs.closing_counts(nx.path_graph(3), 10**30, backend=backend)) == []


@pytest.mark.parametrize(
    ("d", "ebunch", "error", "cause"),
    [
        (0, None, ValueError, "d must be at least 1"),
        (2, [(0, 7)], nx.NodeNotFound, "node 7 is not"),
        (2, [(0, [1])], nx.NodeNotFound, r"node \[1\] is not"),
        (2, (0, 1), TypeError, "pairs of nodes"),
        (2, ("ab", "cd"), TypeError, "pairs of nodes"),
        (2, 0, TypeError, "iterable of node pairs"),
    ],
)
def test_wrong_arguments_are_refused_before_iterating(d, ebunch, error, cause, backend):
    with pytest.raises(error, match=cause):
        nxs.closing_counts(nx.path_graph(3), d, ebunch, backend=backend)


@pytest.mark.parametrize("ebunch", [None, [(0, 1)]])
@pytest.mark.full_speed
def test_hopeless_work_is_refused(ebunch):
    with pytest.raises(nxs.TooExpensiveError, match=r"d=20 is predicted to take .* years"):
        next(nxs.closing_counts(nx.complete_graph(40, nx.DiGraph), 20, ebunch, n_jobs=1))


@pytest.mark.full_speed
def test_work_stops_at_the_time_limit():
    scored = nxs.closing_counts(nx.complete_graph(30), 4, repeat((0, 1)), time_limit=0.05)
    with pytest.raises(nxs.TooExpensiveError, match="did not finish within"):
        sum(1 for _ in scored)
