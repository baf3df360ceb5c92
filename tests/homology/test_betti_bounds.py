from itertools import count
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._runtime import deadline
from nx_simplex.homology import _bounds as bounds
from nx_simplex.homology import _ranks as ranks
from nx_simplex.homology import _sparse as sparse

GRAPHS = [
    nxs.SimplexGraph(random_matrix(14, 0.9, 0.5, 1)),
    nxs.SimplexGraph(random_matrix(60, 0.5, 0, 2), directed=False),
]


def width(found, exact):
    """The total width of bounds, which must hold."""
    assert set(found) >= set(exact)
    assert all(low <= exact.get(d, 0) <= high for d, (low, high) in found.items())
    return sum(high - low for low, high in found.values())


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("coeff", [2, 3])
def test_bounds_hold_wherever_time_runs_out(graph, coeff, monkeypatch):
    exact = nxs.betti_numbers(graph, coeff=coeff)
    monkeypatch.setattr(sparse, "_QUICK_SHRINKING", 0.999)  # So that some stop in the dense part.
    monkeypatch.setattr(ranks, "_AT_ONCE_SECONDS", 0)
    # Each look at the clock takes a second.
    monkeypatch.setattr(deadline, "time", SimpleNamespace(perf_counter=count().__next__))
    widths = []
    for limit in [*range(1, 120, 7), 10**6]:
        found = nxs.betti_bounds(graph, limit, coeff=coeff, n_jobs=1)
        widths.append(width(found, exact))
        assert found[0] == (1, 1)
    assert widths[-1] == 0
    assert len(set(widths)) > 3


@pytest.mark.parametrize("graph", GRAPHS)
def test_bounds_hold_wherever_memory_runs_out(graph):
    exact = nxs.betti_numbers(graph)
    limits = np.geomspace(1, 1e7, 16)
    widths = [width(nxs.betti_bounds(graph, memory_limit=limit), exact) for limit in limits]
    assert widths[0] > widths[-1] == 0


def test_a_complex_that_can_be_counted_but_not_listed():
    # The join of 12 sets of 4 nodes is a bouquet of 3^12 spheres.
    found = nxs.betti_bounds(nx.complete_multipartite_graph(*[4] * 12), memory_limit=3e6)
    width(found, {0: 1, 11: 3**12})
    assert list(found) == list(range(12))
    assert found[1] == (0, 0)
    assert found[11][1] == 4**12


@pytest.mark.parametrize("directed", [True, False])
def test_a_complex_that_cannot_even_be_counted(directed, monkeypatch):
    def refuse(*_, **__):
        raise nxs.TooExpensiveError("no")

    monkeypatch.setattr(bounds, "count", refuse)
    G = nx.complete_graph(20, nx.DiGraph if directed else nx.Graph)
    found = nxs.betti_bounds(G, memory_limit=1e6)
    assert list(found) == list(range(20))
    assert found[1] == (0, 0)
    # Where nothing is known, the bound is one on the number of simplices.
    for d, simplices in nxs.simplex_counts(G).items():
        assert d < 6 or found[d][1] >= simplices
