"""The compiled chains: their counts against recounts, their draws against lists of all graphs."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._ext.core.schedule import Schedule, Worker
from nx_simplex._ext.shuffle.swaps import Swaps
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.generators._null_models.moves import KINDS
from nx_simplex.generators._null_models.problem import EdgeList, Goal
from nx_simplex.graph._simplex_graph import edges_of, from_parts

# Seeds are fixed, so these decide once and for all.
FITS, MISFITS = 1e-3, 1e-9
NO_ENERGY = {"p": 0, "p_weight": 0, "n_from": 0, "n_to": 0, "n_weight": 0}


def arrays(edges):
    return np.array(sorted(edges), np.int32).reshape(-1, 2).T.copy()


def make_chain(n, edges, directed, goals, shares, *, degrees=False, pairs=False, mirrored=0):
    build, worker = load("chain.chain").Chain, Worker(Schedule(1, 1))
    chain = build(n, *arrays(edges), directed, degrees, pairs, len(goals) + 1, 1, worker)
    chain.set_aims([goal.window() | NO_ENERGY for goal in goals])
    chain.set_shares([shares.get(kind, 0) for kind in KINDS], mirrored)
    return chain


def graph(n, edges, directed):
    G = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    G.add_edges_from(edges)
    return G


def state(chain, directed):
    edges = zip(*(ends.tolist() for ends in chain.edges()), strict=True)
    return frozenset(edges if directed else (tuple(sorted(edge)) for edge in edges))


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("degrees", [True, False])
@pytest.mark.parametrize(
    ("n", "density", "isolated", "top"),
    [
        pytest.param(10, 0.7, 0, 9, id="deep"),
        pytest.param(30, 0.3, 3000, 6, id="hash table"),
        pytest.param(100, 0.3, 0, 4, id="two words"),
        pytest.param(100, 0.9, 0, 3, id="many common neighbours"),
        pytest.param(200, 0.45, 0, 4, id="many words"),
        pytest.param(30, 0.3, 0, 2, id="triangles only"),
    ],
)
def test_incremental_counts_equal_a_recount(n, density, isolated, top, degrees, directed):
    matrix = random_matrix(n, density, 0.3, seed=n)
    simple = nxs.SimplexGraph(matrix, directed=directed)
    edges = zip(*(ends.tolist() for ends in EdgeList.of(edges_of(simple), directed)), strict=True)
    shares = {"uniform": 0.2, "close": 0.3, "close_higher": 0.3}
    if directed:
        shares |= {"reciprocate": 0.1, "cycle": 0.1}
    goals = [Goal(d, 0) for d in range(2, top + 1)]
    n += isolated
    chain = make_chain(n, edges, directed, goals, shares, degrees=degrees, mirrored=0.2 * directed)
    # Free windows accept at once, so an impossible one keeps the search going.
    unreachable = [Goal(d, 0, simplices=10**15).window() | NO_ENERGY for d in range(2, top + 1)]
    chain.set_aims(unreachable)
    for _ in range(3):
        chain.search(200 if n == 200 else 1200)
        compressed = EdgeList(*chain.edges()).compressed(n, directed)
        now = from_parts(nxs.SimplexGraph(nx.empty_graph(n))._node, compressed, directed)
        recount = nxs.simplex_signature(now, max_dim=top)
        assert now.number_of_edges() == simple.number_of_edges()
        assert chain.simplices == {g.d: recount.simplices.get(g.d, 0) for g in goals}
        assert chain.almost_simplices == {g.d: recount.almost_simplices.get(g.d, 0) for g in goals}
        if directed:
            assert 2 * chain.pairs == now.to_scipy().multiply(now.to_scipy().T).nnz
    assert sum(chain.take_tallies()[1]) > 10


def test_every_build_draws_the_same_graph(instruction_set, monkeypatch):
    def draw():
        return list(
            nxs.random_signature_graph(30, {1: 0.2, 2: 0.3, 3: 0.3}, seed=1, sweeps=5).edges
        )

    with_this_build = draw()
    monkeypatch.setenv("NX_SIMPLEX_ISA", "portable")
    assert draw() == with_this_build


@cache
def all_graphs(n, m, directed):
    pairs = permutations(range(n), 2) if directed else combinations(range(n), 2)
    return [frozenset(edges) for edges in combinations(pairs, m)]


def degree_sequence(edges, directed):
    tails, heads = Counter(u for u, _ in edges), Counter(v for _, v in edges)
    return (tails, heads) if directed else tails + heads


def reciprocal(edges):
    return sum((v, u) in edges for u, v in edges)


def graphs_like(n, edges, directed, degrees=False, pairs=False, goals=()):
    """Every graph that shares these properties with `edges` and meets `goals`."""

    def meets(other):
        counts = nxs.simplex_signature(graph(n, other, directed), backend="networkx")
        simplices, almost = counts.simplices, counts.almost_simplices
        return all(g.is_met(simplices.get(g.d, 0), almost.get(g.d, 0)) for g in goals)

    wanted = degree_sequence(edges, directed)
    candidates = all_graphs(n, len(edges), directed)
    if degrees and directed:
        rows = (combinations([(u, v) for v in range(n) if v != u], wanted[0][u]) for u in range(n))
        candidates = [frozenset(sum(choice, ())) for choice in product(*rows)]
    return [
        other
        for other in candidates
        if (not pairs or reciprocal(other) == reciprocal(edges))
        and (not degrees or degree_sequence(other, directed) == wanted)
        and (all(g == Goal(g.d, 0) for g in goals) or meets(other))
    ]


def uniformity(draw, expected, each=12):
    """The chi-square p-value of uniform draws from `expected`."""
    assert len(expected) > 1
    seen = Counter(draw() for _ in range(max(each * len(expected), 2000)))
    assert set(seen) <= set(expected)
    return chisquare([seen[edges] for edges in expected]).pvalue


def chain_uniformity(chain, directed, expected, steps=60, detour=0):
    def draw():
        chain.sample(steps, detour)
        return state(chain, directed)

    return uniformity(draw, expected)


FOUR = [(0, 1), (1, 0), (1, 2), (2, 3)]
FIVE = [(0, 1), (1, 0), (0, 2), (1, 3), (2, 4), (3, 4)]
UNDIRECTED = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]
# Six nodes, as on five all graphs with the same degrees are much alike.
UNDIRECTED_SIX = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
CLOSE = {"uniform": 0.3, "close": 0.7}
RECIPROCATE = {"uniform": 0.3, "reciprocate": 0.7}
MIXED = {"uniform": 0.3, "close": 0.4, "reciprocate": 0.2, "cycle": 0.1}


@pytest.mark.parametrize(
    ("n", "edges", "directed", "shares", "options"),
    [
        pytest.param(4, FOUR, True, CLOSE, {}, id="close"),
        pytest.param(4, FOUR, True, RECIPROCATE, {}, id="reciprocate"),
        pytest.param(5, UNDIRECTED, False, CLOSE, {}, id="close, undirected"),
        pytest.param(5, FIVE, True, CLOSE, {"degrees": True}, id="close by swap"),
        pytest.param(5, FIVE, True, RECIPROCATE, {"degrees": True}, id="reciprocate by swap"),
        pytest.param(6, UNDIRECTED_SIX, False, CLOSE, {"degrees": True}, id="undirected swap"),
        pytest.param(4, FOUR, True, CLOSE, {"pairs": True, "mirrored": 0.5}, id="mirrored"),
    ],
)
def test_aimed_moves_are_uniform_only_with_hastings(n, edges, directed, shares, options):
    expected = graphs_like(n, edges, directed, options.get("degrees"), options.get("pairs"))
    chain = make_chain(n, edges, directed, [Goal(2, 0)], shares, **options)
    assert chain_uniformity(chain, directed, expected, steps=100) > FITS
    chain.hastings = False
    assert chain_uniformity(chain, directed, expected, steps=100) < MISFITS


@pytest.mark.parametrize(("n", "edges", "degrees"), [(4, FOUR, False), (5, FIVE, True)])
def test_plain_moves_are_uniform(n, edges, degrees):
    chain = make_chain(n, edges, True, [], {"uniform": 1}, degrees=degrees)
    assert chain_uniformity(chain, True, graphs_like(n, edges, True, degrees)) > FITS


def test_mirrored_swaps_are_uniform_on_symmetric_graphs():
    def doubled(edges):
        return frozenset([*edges, *((v, u) for u, v in edges)])

    expected = [doubled(edges) for edges in graphs_like(6, UNDIRECTED_SIX, False, degrees=True)]
    options = {"degrees": True, "pairs": True, "mirrored": 0.8}
    chain = make_chain(6, doubled(UNDIRECTED_SIX), True, [Goal(2, 0)], MIXED, **options)
    assert chain_uniformity(chain, True, expected, steps=100) > FITS


# No swap of two edges changes either graph.
@pytest.mark.parametrize(
    "edges", [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0), (3, 0), (3, 1), (3, 2)]]
)
@pytest.mark.parametrize("cycles", [0.2, 0])
def test_some_degrees_need_cycle_reversal(edges, cycles):
    expected = graphs_like(4, edges, True, degrees=True)
    shares = {"uniform": 1 - cycles, "cycle": cycles}
    chain = make_chain(4, edges, True, [], shares, degrees=True)
    swaps = Swaps(4, *arrays(edges), True, cycles, 1, Worker(Schedule(1, 1)))
    for p in (
        chain_uniformity(chain, True, expected),
        uniformity(lambda: swaps.run(60) or state(swaps, True), expected),
    ):
        assert p > FITS if cycles else p < MISFITS


@pytest.mark.parametrize(("n", "edges", "directed"), [(5, FIVE, True), (6, UNDIRECTED_SIX, False)])
def test_swaps_are_uniform(n, edges, directed):
    swaps = Swaps(n, *arrays(edges), directed, 0.1, 1, Worker(Schedule(1, 1)))
    expected = graphs_like(n, edges, directed, degrees=True)
    assert uniformity(lambda: swaps.run(100) or state(swaps, directed), expected) > FITS


def test_detours_join_graphs_that_no_move_within_tolerance_does():
    edges, goals = [(0, 1), (0, 2), (1, 2)], [Goal(2, 0, simplices=1)]
    expected = graphs_like(5, edges, False, goals=goals)
    chain = make_chain(5, edges, False, goals, CLOSE)
    assert chain_uniformity(chain, False, expected) < MISFITS
    assert chain_uniformity(chain, False, expected, detour=6) > FITS


@pytest.mark.parametrize("detour", [0, 4])
def test_the_chain_is_uniform_within_a_window_on_higher_dimensions(detour):
    edges = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 0), (1, 0)]
    p = nxs.simplex_closing_probabilities(graph(4, edges, True))
    goals = [Goal(2, 0.3, p[2]), Goal(3, 0.5, p[3])]
    expected = graphs_like(4, edges, True, goals=goals)
    assert 20 < len(expected) < len(all_graphs(4, 8, True))
    shares = {"uniform": 0.4, "close": 0.4, "reciprocate": 0.2}
    chain = make_chain(4, edges, True, goals, shares, mirrored=0.1)
    assert chain_uniformity(chain, True, expected, steps=100, detour=detour) > FITS


@pytest.mark.filterwarnings("ignore:null models")
@pytest.mark.parametrize(
    ("n", "edges", "directed", "preserve"),
    [
        (3, [(0, 1), (1, 2)], True, ()),
        (4, [(0, 1), (1, 2)], False, ()),
        (3, [(0, 1), (1, 0), (1, 2), (0, 2)], True, ["reciprocity"]),
        (5, FIVE, True, ["degrees"]),
        (5, FIVE, True, ["degrees", "reciprocity"]),
        (4, [(0, 1), (0, 2), (1, 2), (2, 3)], False, ["signature"]),
    ],
)
def test_null_models_are_uniform_from_end_to_end(n, edges, directed, preserve):
    G = graph(n, edges, directed)
    p = nxs.simplex_closing_probabilities(G)
    goals = [Goal(2, 0.01, p[2])] if "signature" in preserve else []
    expected = graphs_like(
        n, edges, directed, "degrees" in preserve, "reciprocity" in preserve, goals
    )
    models = nxs.null_models(G, 8 * len(expected), preserve, seed=1, n_jobs=1)
    seen = Counter(frozenset(model.edges) for model in models)
    assert set(seen) <= set(expected)
    assert chisquare([seen[edges] for edges in expected]).pvalue > FITS
