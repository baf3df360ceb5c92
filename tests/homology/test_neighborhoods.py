from math import factorial

import networkx as nx
import pandas as pd
import pytest
from support import brute_counts, random_digraph

import nx_simplex as nxs


def column(rows, name):
    return {d: value for d, value in zip(rows.d, rows[name], strict=True) if pd.notna(value)}


@pytest.mark.parametrize("seed", range(3))
def test_against_brute_force(seed, backend):
    G = nx.relabel_nodes(random_digraph(8, 0.45, 0.3, seed), lambda v: ("cell", -v))
    G.add_edge("alone", "alone")
    table = nxs.neighborhood_table(G, betti=True, n_jobs=3, backend=backend)
    G.remove_edge("alone", "alone")
    assert list(dict.fromkeys(table.node)) == list(G)
    for node, rows in table.groupby("node", sort=False):
        around = nx.ego_graph(G, node, undirected=True)
        simplices, almost = brute_counts(around)
        assert column(rows, "simplices") == dict.fromkeys(almost, 0) | simplices
        assert column(rows, "almost_simplices") == almost
        assert column(rows, "probability") == nxs.simplex_closing_probabilities(around)
        assert set(rows.euler) == {sum((-1) ** d * count for d, count in simplices.items())}
        assert column(rows, "betti") == dict.fromkeys(almost, 0) | nxs.betti_numbers(around)


def test_an_undirected_neighbourhood_is_a_cone():
    table = nxs.neighborhood_table(nx.karate_club_graph(), betti=True, coeff=3)
    assert set(table.euler) == {1}
    assert list(table.betti) == list(table.d == 0)


def test_chosen_nodes(celegans):
    table = nxs.neighborhood_table(celegans, iter(["AVAR", "AVAL"]))
    assert list(table.node.unique()) == ["AVAR", "AVAL"]
    assert list(table) == ["node", "d", "simplices", "almost_simplices", "probability", "euler"]
    assert set(nxs.neighborhood_table(celegans, "AVAL").node) == {"AVAL"}
    assert nxs.neighborhood_table(celegans, []).shape == (0, 6)
    with pytest.raises(nx.NodeNotFound, match="'AVA'"):
        nxs.neighborhood_table(celegans, "AVA")


def test_max_dim_gives_no_wrong_euler_characteristic():
    table = nxs.neighborhood_table(nx.lollipop_graph(4, 1), [0, 4], max_dim=2, betti=True)
    assert table.euler.isna().tolist() == [True] * 3 + [False] * 2
    assert table.betti.tolist() == [1, 0, 0, 1, 0]


def test_counts_past_64_bits_are_exact():
    table = nxs.neighborhood_table(nx.complete_graph(22, nx.DiGraph), [0])
    assert table.simplices.tolist()[21] == factorial(22)


def test_a_refusal_names_the_node():
    with pytest.raises(nxs.MemoryLimitError, match=r"^at node 3: "):
        nxs.neighborhood_table(nx.complete_graph(9, nx.DiGraph), [3], True, memory_limit=1e5)
