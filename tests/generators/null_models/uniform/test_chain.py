"""The compiled chains: their counts against recounts, their draws against lists of all graphs."""

import math
from importlib import import_module
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import random_matrix
from support.enumeration import (
    FITS,
    MISFITS,
    fit,
    graph,
    graphs_like,
    reciprocal,
    signature_of,
)

import nx_simplex as nxs
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._kernels.shuffle.swaps import Swaps
from nx_simplex._runtime.instruction_sets import SUPPORTED, load
from nx_simplex.generators.null_models.kernels import FEATURES, KINDS
from nx_simplex.generators.null_models.problem import Constraint, Quantity, counts_of
from nx_simplex.graph import Edges, edges_of

ALL_MOVES = {"uniform": 2, "close": 3, "trade": 3, "exchange": 1}
DIRECTED_MOVES = {"reciprocate": 1, "cycle": 1, "four_cycle": 1, "move_pairs": 1}


def make_chain(G, top, shares, *, degrees=False, mirrored=0, heavy=0, build=None):
    G = nxs.SimplexGraph(G)
    build = build or load("chain.chain").Chain
    chain = build(*edges_of(G), G.is_directed(), degrees, top, None, 1, Worker(Schedule(1, 1)))
    total = sum(shares.values())
    chain.set_moves([shares.get(kind, 0) / total for kind in KINDS], mirrored, heavy)
    return chain


def every_move(directed, degrees):
    by_degrees = {"hubs": 2} if degrees else {"shift": 2}
    return ALL_MOVES | (DIRECTED_MOVES if directed else {}) | by_degrees


def edge_set(rows, directed):
    edges = Edges(*rows)
    pairs = zip(edges.sources().tolist(), edges.indices.tolist(), strict=True)
    return frozenset((u, v) for u, v in pairs if directed or u < v)


def draws(sampler, directed, count, *lengths):
    return [sampler.run(*lengths) or edge_set(sampler.rows(), directed) for _ in range(count)]


def recount(chain, directed, top):
    matrix = Edges(*chain.rows()).to_scipy()
    signature = nxs.simplex_signature(nxs.SimplexGraph(matrix, directed), max_dim=top)
    return counts_of(signature, matrix.multiply(matrix.T).nnz // 2 * directed, top)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("degrees", [True, False])
@pytest.mark.parametrize(
    ("n", "density", "isolated", "top"),
    [
        pytest.param(10, 0.7, 0, 9, id="deep"),
        pytest.param(30, 0.3, 3000, 6, id="lists"),
        pytest.param(100, 0.5, 3000, 4, id="lists, two words"),
        pytest.param(100, 0.3, 0, 5, id="one word of two"),
        pytest.param(100, 0.9, 0, 3, id="two words"),
        pytest.param(200, 0.45, 0, 4, id="many words"),
        pytest.param(30, 0.3, 0, 2, id="triangles only"),
    ],
)
def test_incremental_counts_equal_a_recount(n, density, isolated, top, degrees, directed):
    matrix = np.pad(random_matrix(n, density, 0.3, seed=n), (0, isolated))
    G, shares = nxs.SimplexGraph(matrix, directed), every_move(directed, degrees)
    chain = make_chain(G, top, shares, degrees=degrees, mirrored=0.2 * directed, heavy=1e9)
    before = Edges(*chain.rows())
    for _ in range(3):
        assert chain.counts == recount(chain, directed, top)
        chain.run(150 if n >= 100 else 1000)
    after = Edges(*chain.rows())
    assert chain.counts == recount(chain, directed, top)
    assert chain.sums()[0][1].sum() > 10
    assert len(after.indices) == len(before.indices)
    assert np.array_equal(after.indptr, before.indptr) == degrees


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("isolated", [0, 3000], ids=["matrix", "lists"])
@pytest.mark.parametrize(("n", "density"), [(12, 0.6), (150, 0.1)])
def test_predictions_count_the_simplices_on_an_edge(n, density, isolated, directed):
    """The first edge is between hubs, and on the larger graph has several words of members."""
    matrix = random_matrix(n, density, 0.3, seed=n).copy()
    matrix[:2, :] = matrix[:, :2] = True
    G = nxs.SimplexGraph(np.pad(matrix, (0, isolated)), directed)
    chain, whole = make_chain(G, 1, ALL_MOVES), nxs.simplex_counts(G, max_dim=4)
    for u, v in sorted(edge_set(edges_of(G), directed))[:: n * n // 40]:
        without = G.to_scipy().tolil()
        without[u, v], without[v, u] = 0, without[v, u] * directed
        left = nxs.simplex_counts(nxs.SimplexGraph(without.tocsr(), directed), max_dim=4)
        assert chain.low_simplices(u, v) == (whole[3] - left[3], whole[4] - left[4])


@pytest.mark.parametrize("size", [12, 13])
def test_counts_beyond_the_unrolled_dimensions(size):
    G = nx.transitive_closure_dag(nx.path_graph(size, nx.DiGraph))
    G.add_edges_from([(3, 2), (7, 5), (size - 1, size - 2)])
    chain = make_chain(G, size, ALL_MOVES)
    assert chain.counts == recount(chain, True, size)


@pytest.mark.parametrize("others", [18, 21, 22, 42, 43])
def test_counts_on_an_edge_with_up_to_and_over_128_members(others):
    """Each other node can lie before, between and after the two hubs, whose edges come last."""
    matrix = random_matrix(others + 2, 0.2, 0.3, seed=others).copy()
    matrix[-2:, :] = matrix[:, -2:] = True
    np.fill_diagonal(matrix, False)
    chain = make_chain(matrix, 7, ALL_MOVES)
    assert chain.counts == recount(chain, True, 7)


def test_counts_with_more_simplices_than_a_group_can_hold():
    chain = make_chain(nx.complete_graph(11, nx.DiGraph), 11, ALL_MOVES)
    assert chain.counts == recount(chain, True, 11)


def test_every_build_takes_the_same_steps():
    if "avx2" not in SUPPORTED:
        pytest.skip("this processor has no avx2")
    G, found = random_matrix(150, 0.3, 0.3, seed=1), []
    for name in "portable", "avx2":
        build = import_module(f"nx_simplex._kernels.chain.chain_{name}").Chain
        chain = make_chain(G, 5, every_move(True, True), degrees=True, heavy=300, build=build)
        chain.run(1000)
        found.append((chain.counts, edge_set(chain.rows(), True)))
    assert found[0] == found[1]
    assert found[0][1] != edge_set(edges_of(nxs.SimplexGraph(G)), True)


FOUR = [(0, 1), (1, 0), (1, 2), (2, 3)]
FIVE = [(0, 1), (1, 0), (0, 2), (1, 3), (2, 4), (3, 4)]
UNEVEN = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 0), (3, 4), (4, 2), (4, 1)]
UNDIRECTED = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]
# Six nodes, as on five all graphs with the same degrees are much alike.
UNDIRECTED_SIX = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
UNDIRECTED_UNEVEN = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (2, 5), (4, 5)]
UNDIRECTED_PATHS = [(0, 1), (0, 2), (1, 3), (4, 5)]
CLOSE = {"uniform": 3, "close": 7}
RECIPROCATE = {"uniform": 3, "reciprocate": 7}
SHIFT = {"uniform": 1, "shift": 9}
HUBS = {"uniform": 1, "cycle": 1, "hubs": 18}
FIXED = {"degrees": True}


def uniformity(chain, directed, expected, steps=100):
    drawn = draws(chain, directed, max(16 * len(expected), 2000), steps)
    return fit(drawn, dict.fromkeys(expected, 1))


@pytest.mark.full_speed
@pytest.mark.parametrize(
    ("n", "edges", "directed", "shares", "options"),
    [
        pytest.param(4, FOUR, True, CLOSE, {}, id="close"),
        pytest.param(4, FOUR, True, RECIPROCATE, {}, id="reciprocate"),
        pytest.param(4, FOUR, True, CLOSE, {"mirrored": 0.5}, id="mirrored"),
        pytest.param(4, FOUR, True, SHIFT, {"mirrored": 0.3}, id="shift"),
        pytest.param(5, UNDIRECTED, False, CLOSE, {}, id="close, undirected"),
        pytest.param(5, UNDIRECTED, False, SHIFT, {}, id="shift, undirected"),
        pytest.param(5, FIVE, True, CLOSE, FIXED, id="close by swap"),
        pytest.param(5, FIVE, True, RECIPROCATE, FIXED, id="reciprocate by swap"),
        pytest.param(6, UNDIRECTED_SIX, False, CLOSE, FIXED, id="undirected swap"),
        pytest.param(5, UNEVEN, True, HUBS, FIXED | {"mirrored": 0.3}, id="hubs"),
        pytest.param(6, UNDIRECTED_PATHS, False, HUBS | {"cycle": 0}, FIXED, id="undirected hubs"),
    ],
)
def test_moves_are_uniform_only_with_hastings(n, edges, directed, shares, options):
    expected = graphs_like(n, edges, directed, options.get("degrees"))
    chain = make_chain(graph(n, edges, directed), 2, shares, **options)
    assert uniformity(chain, directed, expected) > FITS
    chain.hastings = False
    assert uniformity(chain, directed, expected) < MISFITS


@pytest.mark.full_speed
@pytest.mark.parametrize(
    ("n", "edges", "directed", "isolated"),
    [(5, UNEVEN, True, 0), (5, UNEVEN, True, 600), (6, UNDIRECTED_UNEVEN, False, 0)],
    ids=["matrix", "lists", "undirected"],
)
def test_exchanges_and_trades_follow_the_energy_only_with_hastings(n, edges, directed, isolated):
    """An exchange weighs its choices by the energy, so there has to be one."""
    shares = {"uniform": 1, "trade": 2, "exchange": 9, "cycle": 0.3 * directed}
    chain = make_chain(graph(n + isolated, edges, directed), 3, shares, degrees=True)
    chain.set_constraints([Constraint(Quantity.SIMPLICES, 2, 0).for_kernel() | {"high": 99}])
    chain.set_walls(np.array([-2.0]), np.array([[0.6]]), np.zeros(1), 0, np.zeros(1))
    chain.set_prediction([0, 0, 0], np.array([[0.0, 4.0, 1.0, 0.0]]))
    triangles = {
        g: signature_of(n, g, directed).simplices.get(2, 0)
        for g in graphs_like(n, edges, directed, degrees=True)
    }
    weights = {g: math.exp(2 * x - 0.3 * x * x) for g, x in triangles.items()}
    assert fit(draws(chain, directed, 2500, 100), weights) > FITS
    chain.hastings = False
    assert fit(draws(chain, directed, 10_000, 40), weights) < MISFITS


@pytest.mark.full_speed
def test_exchanges_of_joined_nodes_are_uniform_only_with_hastings():
    edges = [*combinations(range(4), 2), (0, 4), (4, 1), (4, 2), (3, 4)]
    shares = {"uniform": 1, "exchange": 9, "cycle": 0.3}
    chain = make_chain(graph(5, edges, True), 3, shares, degrees=True, heavy=7)
    expected = list(graphs_like(5, edges, True, degrees=True))
    assert uniformity(chain, True, expected) > FITS
    # With no energy, only an edge between the two nodes makes a choice unlike its reverse.
    chain.hastings = False
    assert uniformity(chain, True, expected) < MISFITS


@pytest.mark.slow
@pytest.mark.full_speed
def test_four_cycles_are_reversed_uniformly_only_with_hastings():
    """Three paths join nodes 0 and 1, of which any one can be the one that leads forward."""

    def with_forward(w):
        back = [edge for v in {2, 3, 4} - {w} for edge in [(1, v), (v, 0)]]
        return frozenset([(0, w), (w, 1), *back, *((2, leaf) for leaf in range(5, 10))])

    chain = make_chain(graph(10, with_forward(2), True), 2, {"four_cycle": 1}, degrees=True)
    expected = [with_forward(w) for w in (2, 3, 4)]
    assert fit(draws(chain, True, 20_000, 60), dict.fromkeys(expected, 1)) > FITS
    chain.hastings = False
    assert fit(draws(chain, True, 20_000, 60), dict.fromkeys(expected, 1)) < MISFITS


@pytest.mark.full_speed
def test_mirrored_moves_are_uniform_on_symmetric_graphs():
    def doubled(edges):
        return frozenset([*edges, *((v, u) for u, v in edges)])

    expected = [doubled(edges) for edges in graphs_like(6, UNDIRECTED_SIX, False, degrees=True)]
    G = graph(6, doubled(UNDIRECTED_SIX), True)
    chain = make_chain(G, 2, {"uniform": 1, "close": 1, "trade": 1}, degrees=True, mirrored=1)
    assert uniformity(chain, True, expected) > FITS


def swaps_of(n, edges):
    return Swaps(*edges_of(nxs.SimplexGraph(graph(n, edges, True))), 1, Worker(Schedule(1, 1)))


# No swap of two edges changes either graph.
@pytest.mark.parametrize(
    "edges", [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0), (3, 0), (3, 1), (3, 2)]]
)
@pytest.mark.parametrize("cycles", [True, False])
def test_some_degrees_need_cycle_reversal(edges, cycles):
    expected = graphs_like(4, edges, True, degrees=True)
    chain = make_chain(graph(4, edges, True), 1, {"uniform": 4, "cycle": cycles}, degrees=True)
    swaps = swaps_of(4, edges)
    swaps.reverses_cycles = cycles
    for sampler in chain, swaps:
        p = uniformity(sampler, True, expected, steps=30)
        assert p > FITS if cycles else p < MISFITS


@pytest.mark.parametrize(("n", "edges"), [(4, [(0, 1), (2, 3)]), (5, FIVE), (5, UNEVEN)])
def test_swaps_in_passes_are_uniform(n, edges):
    assert uniformity(swaps_of(n, edges), True, graphs_like(n, edges, True, True), 30) > FITS


DENSE = frozenset([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 0), (1, 0)])
TILT, PRECISION, NEARNESS, FOCUS = [2.0, -1.0, 0.5], np.diag([3.0, 1.0, 0.2]), [4.0, 1.0, 0.0], 0.7
CENTRING = [-3.0, 1.0, 0.8]
PRECISION[0, 1] = PRECISION[1, 0] = -0.8


def weighted_problem(screen=(0, 0, 0), **options):
    """A chain with windows and walls, and the weight that it should give each graph inside."""
    p = signature_of(4, DENSE, True).probabilities
    constraints = [
        Constraint(Quantity.PROBABILITY, 2, p[2], 0.15),
        Constraint(Quantity.PROBABILITY, 3, p[3], 0.4),
        Constraint(Quantity.PAIRS, 0, 2, 0.6),
    ]
    weights = {}
    for edges in graphs_like(4, DENSE, True):
        signature, pairs = signature_of(4, edges, True), reciprocal(edges)
        if all(c.is_met(counts_of(signature, pairs, 3)) for c in constraints):
            x = np.array(
                [*(math.log(signature.probabilities[d] / p[d]) for d in (2, 3)), pairs - 2]
            )
            energy = x @ TILT + x @ PRECISION @ x / 2 + FOCUS * math.log1p(x**2 @ NEARNESS)
            weights[edges] = math.exp(-energy - x @ CENTRING)
    assert 50 < len(weights) < 400
    chain = make_chain(graph(4, DENSE, True), 3, every_move(True, False), mirrored=0.1, **options)
    chain.set_constraints([c.for_kernel() for c in constraints])
    chain.set_walls(np.array(TILT), PRECISION, np.array(NEARNESS), FOCUS, np.array(CENTRING))
    chain.set_prediction(screen, np.arange(3.0 * FEATURES).reshape(3, -1) % 5 / 4 * any(screen))
    return chain, weights


@pytest.mark.full_speed
@pytest.mark.parametrize("longest_excursion", [2**60, 3])
@pytest.mark.parametrize("options", [{}, {"screen": (0.4, -2.5, 1.5), "heavy": 1.5}], ids=str)
def test_inside_the_windows_graphs_have_their_weights(options, longest_excursion):
    """A prediction, however wrong, is corrected, and so is the return from an excursion."""
    chain, weights = weighted_problem(**options)
    chain.longest_excursion = longest_excursion
    drawn = draws(chain, True, 9000, 2**60, 150)
    assert fit(drawn, weights) > FITS
    assert fit(drawn, dict.fromkeys(weights, 1)) < MISFITS
    assert chain.steps_inside < chain.steps
    assert chain.counts == recount(chain, True, 3)


@pytest.mark.full_speed
def test_a_wrong_prediction_of_the_energy_is_corrected():
    """Only moves that touch many 3-simplices are predicted, so the graph is nearly complete."""
    edges = list(nx.complete_graph(5, nx.DiGraph).edges)[2:]
    chain = make_chain(graph(5, edges, True), 4, {"uniform": 1}, heavy=1e9)
    chain.set_constraints([Constraint(Quantity.SIMPLICES, 3, 60, 0.9).for_kernel()])
    chain.set_walls(np.array([-3.0]), np.array([[20.0]]), np.zeros(1), 0, np.zeros(1))
    chain.set_prediction([0, 0, 0], np.array([[0.0, 0.0, 3.0, 0.0]]))
    errors = {
        g: math.log((signature_of(5, g, True).simplices[3] + 1) / 61)
        for g in graphs_like(5, edges, True)
    }
    weights = {g: math.exp(3 * x - 10 * x * x) for g, x in errors.items()}
    assert fit(draws(chain, True, 3000, 400), weights) > FITS
    chain.hastings = False
    assert fit(draws(chain, True, 3000, 400), weights) < MISFITS


@pytest.mark.full_speed
def test_the_first_return_after_a_fixed_time_would_be_biased():
    chain, weights = weighted_problem()

    def draw():
        chain.run(60)
        chain.run(2**60, int(not chain.inside))
        return edge_set(chain.rows(), True)

    assert fit([draw() for _ in range(20_000)], weights) < MISFITS


@pytest.mark.parametrize("edges", [FIVE, UNEVEN])
def test_swaps_in_passes_weigh_reciprocal_pairs(edges):
    energies, swaps = np.array([0.3, 2.0, 1.0, 0.0, -1.2, 0.4, 0.0]), swaps_of(5, edges)
    swaps.hold_pairs(reciprocal(edges) - 1, energies)
    graphs = graphs_like(5, edges, True, degrees=True)
    drawn = draws(swaps, True, 4000, 30)
    assert swaps.surplus == reciprocal(drawn[-1]) - 1
    assert fit(drawn, {g: math.exp(-energies[2 + reciprocal(g)]) for g in graphs}) > FITS
    assert fit(drawn, dict.fromkeys(graphs, 1)) < MISFITS
