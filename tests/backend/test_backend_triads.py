from math import comb

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from networkx.algorithms.triads import TRIAD_NAMES
from support import random_digraph

import nx_simplex as nxs


@pytest.mark.parametrize("name", TRIAD_NAMES)
def test_each_triad_is_itself(name):
    census = nx.triadic_census(nx.triad_graph(name), backend="simplex")
    assert list(census.items()) == [(other, other == name) for other in TRIAD_NAMES]


@pytest.mark.parametrize(("n", "density"), [(0, 0), (1, 0), (2, 1), (25, 0.3), (68, 0.98)])
def test_the_census_is_that_of_networkx(n, density, instruction_set):
    G = nx.relabel_nodes(random_digraph(n, density, 0.3, n), str)
    G.add_edges_from((v, v) for v in list(G)[:2])
    assert nx.triadic_census(nxs.SimplexGraph(G)) == nx.triadic_census(G, backend="networkx")


@pytest.mark.parametrize("nodelist", [[], [3], {0, 7, 11}, range(20)])
def test_the_triads_of_some_nodes(nodelist):
    G = random_digraph(20, 0.3, 0.3, 1)
    expected = nx.triadic_census(G, nodelist, backend="networkx")
    assert nx.triadic_census(G, nodelist, backend="simplex") == expected


def test_errors_are_those_of_networkx(backend):
    for nodelist in [0, 0], [0, 9]:
        with pytest.raises(ValueError, match="duplicate nodes or nodes not in G"):
            nx.triadic_census(nx.path_graph(3, nx.DiGraph), nodelist, backend=backend)
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.triadic_census(nx.path_graph(3), backend=backend)


def test_counts_past_32_bits_are_exact():
    leaves, n = 100_000, 400_000
    ends = np.zeros(leaves, int), np.arange(1, leaves + 1)
    star = nxs.SimplexGraph(sp.coo_array((np.ones(leaves), ends), shape=(n, n)))
    expected = {"021D": comb(leaves, 2), "012": leaves * (n - 1 - leaves)}
    expected["003"] = comb(n, 3) - sum(expected.values())
    assert nx.triadic_census(star) == dict.fromkeys(TRIAD_NAMES, 0) | expected
