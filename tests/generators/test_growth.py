import _thread
import threading
from collections import Counter
from functools import cache
from math import comb

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from support import brute_almost_simplices, random_digraph

import nx_simplex as nxs
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._kernels.grow.growth import Growth
from nx_simplex.generators import growth
from nx_simplex.generators.growth import close_almost_simplices

DRAWS = 1500
SIGNIFICANCE = 1e-4


def edge_set(G):
    return frozenset(edge if G.is_directed() else tuple(sorted(edge)) for edge in G.edges)


def open_by_missing_edge(G, d):
    """By Definition 6. An undirected graph has the same shares as its doubled form."""
    found = brute_almost_simplices(G.to_directed(), d)
    missing = (edge for _, edge in found if not G.has_edge(*edge))
    return Counter(edge if G.is_directed() else tuple(sorted(edge)) for edge in missing)


def law(G, k, weigh):
    """The chance of each set of k new edges, if a step draws in proportion to `weigh(graph)`."""
    chances = Counter({frozenset(): 1.0})
    for _ in range(k):
        following = Counter()
        for added, chance in chances.items():
            H = G.copy()
            H.add_edges_from(added)
            weights = weigh(H)
            for edge, weight in weights.items():
                following[added | {edge}] += chance * weight / weights.total()
        chances = following
    return chances


def p_value(observed, chances):
    if not observed.keys() <= chances.keys():
        return 0.0
    # Outcomes that are expected only a few times are pooled, as the test requires.
    cells = {outcome: outcome if p * DRAWS >= 5 else None for outcome, p in chances.items()}
    seen, expected = Counter(), Counter()
    for outcome, cell in cells.items():
        seen[cell] += observed[outcome]
        expected[cell] += chances[outcome] * DRAWS
    return chisquare([seen[cell] for cell in expected], list(expected.values())).pvalue


DIRECTED = nx.DiGraph([(0, 1), (1, 0), (0, 2), (1, 2), (2, 3), (1, 3), (3, 2), (4, 1), (4, 2)])
UNDIRECTED = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4), (4, 5)])
UNDIRECTED.add_edges_from([(0, 5), (3, 4)])
RICH = nx.complete_graph(5, nx.DiGraph)
RICH.remove_edges_from([(0, 1), (1, 0), (2, 0), (3, 4), (4, 2), (1, 3)])
CASES = {
    "directed-2": (DIRECTED, 2, 2),
    "directed-3": (DIRECTED, 3, 2),
    "directed-4": (RICH, 4, 3),
    "undirected-2": (UNDIRECTED, 2, 2),
    "undirected-3": (UNDIRECTED, 3, 2),
}


@cache
def true_law(G, d, k):
    return law(G, k, lambda H: open_by_missing_edge(H, d))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("allowance", [0, 200, np.inf], ids=["probing", "both", "searching"])
@pytest.mark.full_speed
@pytest.mark.slow
def test_each_step_draws_uniformly(case, allowance, monkeypatch):
    monkeypatch.setattr(growth, "_ALLOWANCE", allowance)
    assert_uniform(*CASES[case])


@pytest.mark.parametrize("G", [DIRECTED, UNDIRECTED])
@pytest.mark.full_speed
def test_dimension_one_adds_uniform_edges(G):
    assert_uniform(G, 1, 2)


def assert_uniform(G, d, k):
    graphs = (close_almost_simplices(G, d, k, seed) for seed in range(DRAWS))
    observed = Counter(edge_set(H) - edge_set(G) for H in graphs)
    assert len(true_law(G, d, k)) > 3
    assert p_value(observed, true_law(G, d, k)) > SIGNIFICANCE


@pytest.mark.parametrize("case", ["directed-2", "directed-3", "undirected-3"])
@pytest.mark.parametrize("fault", ["uniform over edges", "never updated"])
@pytest.mark.full_speed
def test_that_test_rejects_plausible_wrong_samplers(case, fault):
    G, d, k = CASES[case]
    at_first = open_by_missing_edge(G, d)

    def weigh(H):
        if fault == "uniform over edges":
            return Counter(open_by_missing_edge(H, d).keys())
        return Counter({edge: n for edge, n in at_first.items() if not H.has_edge(*edge)})

    wrong = law(G, k, weigh)
    counts = np.random.default_rng(0).multinomial(DRAWS, list(wrong.values()))
    assert p_value(Counter(dict(zip(wrong, counts, strict=True))), true_law(G, d, k)) < SIGNIFICANCE


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("d", [1, 2, 3, 4, 5])
def test_closing_goes_on_until_nothing_is_open(directed, d):
    G = random_digraph(8, 0.85, 0.3, d)
    G = G if directed else G.to_undirected()
    full = G.copy()
    while missing := [edge for *_, edge in nxs.almost_simplices(full, d, closed=False)]:
        full.add_edges_from(missing)
    k = full.number_of_edges() - G.number_of_edges()
    assert k > 0
    assert edge_set(close_almost_simplices(G, d, k, seed=1)) == edge_set(full)
    G.add_node("spare")
    with pytest.raises(nxs.InfeasibleTargetError, match=f"after {k} new|lacks only"):
        close_almost_simplices(G, d, k + (1 if d > 1 else 25), seed=1)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("d", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("k", [0, 10])
def test_the_edges_share_out_exactly_the_open_almost_simplices(directed, d, k):
    G = random_digraph(16, 0.8, 0.4, d)
    G = G if directed else G.to_undirected()
    sources, targets = np.array(G.edges, np.int32).T.copy()
    times = np.random.default_rng(0).permutation(len(sources))
    growth = Growth(len(G), directed, d, 0, 2000)
    G.add_edges_from(growth.close(sources, targets, times, k, Worker(Schedule(1, 1))))
    signature = nxs.simplex_signature(G)
    unclosed = signature.almost_simplices[d] - comb(d + 1, 2) * signature.simplices[d]
    assert sum(count for count, _ in growth.audit()) == unclosed > 0
    assert all(count <= bound for count, bound in growth.audit())


def test_the_last_open_one_is_found_among_many_closed():
    G = nx.disjoint_union(nx.complete_graph(60), nx.path_graph(3))
    assert edge_set(close_almost_simplices(G, 2, 1)) - edge_set(G) == {(60, 62)}


def test_millions_of_almost_simplices_are_not_listed():
    H = close_almost_simplices(nx.star_graph(20_000), 2, 20, seed=0)
    assert H.number_of_edges() == 20_020


def test_the_copy_keeps_everything_and_the_input_is_unchanged():
    G = nx.MultiDiGraph(name="tiny", signature="stale")
    G.add_node("alone", cell="glia")
    G.add_edges_from([("a", "b"), ("a", "b"), ("b", "b"), ("b", "c")], weight=2)
    before = G.copy()
    H = close_almost_simplices(nx.freeze(G), 2, 1)
    assert nx.utils.graphs_equal(G, before)
    before.add_edge("a", "c")
    del before.graph["signature"]
    assert type(H) is nx.MultiDiGraph
    assert nx.utils.graphs_equal(H, before)


def test_a_seed_fixes_the_edges_for_any_kind_of_input(celegans):
    first = close_almost_simplices(celegans, 3, 50, seed=7)
    again = close_almost_simplices(nxs.SimplexGraph(celegans), 3, 50, seed=7)
    assert edge_set(first) == edge_set(again)
    assert edge_set(first) != edge_set(close_almost_simplices(celegans, 3, 50, seed=8))
    matrix = nxs.SimplexGraph(celegans).to_scipy()
    numbered = close_almost_simplices(matrix, 3, 50, seed=7)
    assert edge_set(nx.relabel_nodes(numbered, dict(enumerate(celegans)))) == edge_set(first)


def test_edge_cases_and_bad_arguments():
    assert len(close_almost_simplices(nx.DiGraph(), 2, 0)) == 0
    assert close_almost_simplices(nx.empty_graph(3), 1, 3).number_of_edges() == 3
    for d in (2, 10**30):
        with pytest.raises(nxs.InfeasibleTargetError, match="after 0 new edges"):
            close_almost_simplices(nx.empty_graph(3), d, 1)
    with pytest.raises(nxs.InfeasibleTargetError, match="lacks only 1 edges"):
        close_almost_simplices(nx.path_graph(3), 2, 10**30)
    with pytest.raises(ValueError, match="d must be at least 1"):
        close_almost_simplices(nx.path_graph(3), 0, 1)
    with pytest.raises(TypeError, match="k must be an integer"):
        close_almost_simplices(nx.path_graph(3), 2, 0.5)


def test_ctrl_c_stops_a_search_that_would_never_end():
    G = nx.complete_graph(40, nx.DiGraph)
    G.add_node("apart")
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        close_almost_simplices(G, 20, 1)
    timer.join()
