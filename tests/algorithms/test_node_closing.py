"""Participation in almost-simplices, closing probabilities of nodes, and distinct sets."""

from collections import Counter
from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pytest
from support import brute_almost_simplices, brute_simplices, random_digraph, random_matrix

import nx_simplex as nxs

pytest.importorskip("pandas")


@pytest.mark.parametrize("seed", range(6))
def test_against_brute_force(seed, backend):
    G = random_digraph(6, 0.9, seed % 3 / 3, seed)
    G.add_node("isolated")
    almost, closed = Counter(), Counter()
    for d in range(1, 7):
        for pair, edge in brute_almost_simplices(G, d):
            for node in set().union(*pair):
                almost[node, d] += 1
                closed[node, d] += G.has_edge(*edge)
    table = nxs.participation_table(G, almost=True, backend=backend)
    assert +Counter(table.stack().to_dict()) == almost
    shares = nxs.node_closing_probabilities(G, backend=backend)
    assert list(shares.index) == list(G)
    expected = {key: closed[key] / almost[key] for key in almost}
    assert shares.stack().dropna().to_dict() == pytest.approx(expected)
    sets = {d: len(set(map(frozenset, brute_simplices(G, d)))) for d in range(7)}
    assert nxs.simplex_counts(G, distinct=True, backend=backend) == +Counter(sets)


@pytest.mark.parametrize("max_dim", [0, 1, 2, 3, None])
@pytest.mark.parametrize("directed", [True, False])
def test_the_kernels_agree_with_the_reference(max_dim, directed):
    G = nxs.SimplexGraph(random_matrix(12, 0.7, 0.2, 1), directed=directed)
    ours, plain = ({"max_dim": max_dim, "backend": name} for name in ("simplex", "networkx"))
    assert nxs.simplex_counts(G, True, **ours) == nxs.simplex_counts(G, True, **plain)
    assert nxs.node_closing_probabilities(G, **ours).equals(
        nxs.node_closing_probabilities(G, **plain)
    )


@pytest.mark.parametrize("directed", [True, False])
def test_it_is_what_a_removal_destroys(directed, instruction_set):
    G = nxs.SimplexGraph(random_matrix(180, 0.38, 0.1, 1), directed=directed)
    table, whole = nxs.participation_table(G, almost=True, n_jobs=3), nxs.almost_simplex_counts(G)
    assert table.sum().to_dict() == {d: (d + 1) * count for d, count in whole.items()}
    for node in 0, 77:
        rest = nxs.almost_simplex_counts(G.subgraph(set(G) - {node}))
        assert table.loc[node].to_dict() == {d: whole[d] - rest.get(d, 0) for d in whole}


@pytest.mark.parametrize("seed", range(4))
def test_distinct_sets_are_the_cliques_without_a_one_way_cycle(seed, instruction_set):
    G = random_digraph(11, 1, 0.65, seed)
    one_way = nx.DiGraph((u, v) for u, v in G.edges if not G.has_edge(v, u))
    sets = (nodes for size in range(1, 12) for nodes in combinations(G, size))
    acyclic = (len(s) - 1 for s in sets if nx.is_directed_acyclic_graph(one_way.subgraph(s)))
    assert nxs.simplex_counts(G, distinct=True) == Counter(acyclic)


def test_distinct_sets_of_known_graphs(celegans, instruction_set):
    assert nxs.simplex_counts(celegans, distinct=True)[7] == 4
    complete = nxs.simplex_counts(np.ones((130, 130)), distinct=True, max_dim=3, n_jobs=2)
    assert complete == {d: comb(130, d + 1) for d in range(4)}
    without_pairs = random_matrix(150, 0.6, 0, 1)
    assert nxs.simplex_counts(without_pairs, distinct=True) == nxs.simplex_counts(without_pairs)


@pytest.mark.parametrize("n", [0, 1])
def test_graphs_without_pairs(n, backend):
    G = nx.empty_graph(n, nx.DiGraph)
    assert nxs.node_closing_probabilities(G, backend=backend).shape == (n, 0)
    assert nxs.simplex_counts(G, distinct=True, backend=backend) == nxs.simplex_counts(G)


@pytest.mark.parametrize("options", [{"of": "edges"}, {"role": "sink"}])
def test_almost_is_for_nodes(celegans, options):
    with pytest.raises(ValueError, match="almost is for nodes"):
        nxs.participation_table(celegans, almost=True, **options)


@pytest.mark.full_speed
@pytest.mark.parametrize("distinct", [True, False])
def test_a_rich_graph_is_refused_with_a_max_dim(distinct):
    call = nxs.simplex_counts if distinct else nxs.node_closing_probabilities
    with pytest.raises(nxs.TooExpensiveError, match="predicted") as caught:
        call(np.ones((70, 70)), *[True] * distinct, time_limit=20)
    assert 2 <= caught.value.max_dim < 9
