import json
from collections import Counter
from math import comb, perm

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import brute_simplices, expected_counts, random_digraph, random_matrix, real_graph

import nx_simplex as nxs

BOTH = [nxs.node_participation, nxs.edge_participation]


def totals(participation):
    total = Counter()
    for counts in participation.values():
        total.update(counts)
    return total


@pytest.mark.parametrize("seed", range(6))
def test_participation_is_that_of_the_listed_simplices(seed, backend):
    G = nx.relabel_nodes(random_digraph(7, 0.85, seed % 3 / 3, seed), "n{}".format)
    G.add_node("isolated")
    nodes, edges = {v: Counter() for v in G}, {e: Counter() for e in G.edges}
    for d in range(7):
        for simplex in brute_simplices(G, d):
            for i, u in enumerate(simplex):
                nodes[u][d] += 1
                for v in simplex[i + 1 :]:
                    edges[u, v][d] += 1
    G.add_edge("n0", "n0")
    assert list(nxs.node_participation(G, backend=backend).items()) == list(nodes.items())
    assert nxs.edge_participation(G, backend=backend) == edges


def test_undirected_participation_is_that_of_the_cliques(backend):
    G = nx.Graph(reversed(list(nx.karate_club_graph().edges)))
    cliques = [set(clique) for clique in nx.enumerate_all_cliques(G)]
    assert nxs.node_participation(G, backend=backend) == {
        v: Counter(len(c) - 1 for c in cliques if v in c) for v in G
    }
    assert nxs.edge_participation(G, backend=backend) == {
        e: Counter(len(c) - 1 for c in cliques if c.issuperset(e)) for e in G.edges
    }


@pytest.mark.parametrize("n", [65, 66, 67, 129, 130])
@pytest.mark.parametrize("directed", [True, False])
def test_neighbourhoods_on_both_sides_of_a_word_boundary(n, directed, instruction_set):
    graph = nxs.SimplexGraph(random_matrix(n, 1, 0.2, n), directed=directed)
    A = graph.to_scipy().toarray().astype(int)
    on_edge = A * (A @ A + A @ A.T + A.T @ A if directed else A @ A)
    on_node = (on_edge.sum(0) + on_edge.sum(1)) // (2 if directed else 4)
    edges = nxs.edge_participation(graph, max_dim=2, n_jobs=3)
    assert [counts[2] for counts in edges.values()] == [on_edge[e] for e in edges]
    nodes = nxs.node_participation(graph, max_dim=2, n_jobs=3)
    assert [counts[2] for counts in nodes.values()] == on_node.tolist()


@pytest.mark.parametrize("directed", [True, False])
def test_participation_is_what_a_removal_destroys(directed, instruction_set):
    graph = nxs.SimplexGraph(random_matrix(220, 0.38, 0.15, 1), directed=directed)
    whole = Counter(nxs.simplex_counts(graph))
    nodes, edges = nxs.node_participation(graph, n_jobs=3), nxs.edge_participation(graph, n_jobs=3)
    assert totals(nodes) == {d: (d + 1) * count for d, count in whole.items()}
    assert totals(edges) == {d: comb(d + 1, 2) * count for d, count in whole.items() if d}
    for u, v in list(edges)[:: len(edges) // 3]:
        assert nodes[v] == whole - Counter(nxs.simplex_counts(graph.subgraph(set(graph) - {v})))
        A = graph.to_scipy().toarray()
        A[u, v], A[v, u] = False, A[v, u] and directed
        assert edges[u, v] == whole - Counter(nxs.simplex_counts(nxs.SimplexGraph(A, directed)))


@pytest.mark.parametrize("max_dim", [0, 1, 2, 4, 10**30])
def test_max_dim_cuts_the_counts_short(max_dim, backend):
    G = nx.complete_graph(5, nx.DiGraph)
    dims = range(min(max_dim, 4) + 1)
    assert nxs.node_participation(G, max_dim=max_dim, backend=backend) == {
        v: {d: (d + 1) * perm(4, d) for d in dims} for v in G
    }
    assert nxs.edge_participation(G, max_dim=max_dim, backend=backend) == {
        e: {d: comb(d + 1, 2) * perm(3, d - 1) for d in dims if d} for e in G.edges
    }


def test_graphs_without_edges(backend):
    assert nxs.node_participation(nx.DiGraph(), backend=backend) == {}
    assert nxs.node_participation(np.eye(3), backend=backend) == {v: {0: 1} for v in range(3)}
    assert nxs.edge_participation(np.eye(3), backend=backend) == {}


def test_two_hubs_over_more_leaves_than_16_bits_can_number():
    n = 70_000
    hubs = np.triu(np.ones((2, n + 2)), 1)
    graph = nxs.SimplexGraph(sp.vstack([sp.csr_array(hubs), sp.csr_array((n, n + 2))]))
    nodes, edges = nxs.node_participation(graph), nxs.edge_participation(graph)
    assert (nodes[0], nodes[n + 1]) == ({0: 1, 1: n + 1, 2: n}, {0: 1, 1: 2, 2: 1})
    assert (edges[0, 1], edges[1, n + 1]) == ({1: 1, 2: n}, {1: 1, 2: 1})


@pytest.mark.parametrize("participation", BOTH)
@pytest.mark.full_speed
def test_hopeless_work_is_refused(participation):
    with pytest.raises(nxs.TooExpensiveError) as refusal:
        participation(nx.complete_graph(30, nx.DiGraph), n_jobs=1)
    assert 2 <= refusal.value.max_dim < 12


@pytest.mark.slow
def test_totals_of_a_connectome():
    simplices, _ = expected_counts("bbp_l5_ttpc")
    nodes = nxs.node_participation(real_graph("bbp_l5_ttpc"))
    assert totals(nodes) == {d: (d + 1) * count for d, count in simplices.items()}
    assert json.dumps(nodes)  # Plain ints, not NumPy's.


def test_agreement_with_pyflagsercount(celegans):
    flagser_count = pytest.importorskip("pyflagsercount").flagser_count
    A = nxs.SimplexGraph(celegans).to_scipy()
    theirs = flagser_count(A, containment=True, threads=1)["contain_counts"]
    assert list(nxs.node_participation(A).values()) == [
        +Counter(dict(enumerate(c))) for c in theirs
    ]
    theirs = flagser_count(A, edge_containment=True, threads=1)["edge_contain_counts"]
    assert nxs.edge_participation(A) == {e: +Counter(dict(enumerate(c))) for e, c in theirs.items()}
