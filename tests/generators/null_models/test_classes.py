"""Null models that keep groups, distances or the skeleton."""

import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import chisquare
from support import random_digraph
from support.enumeration import (
    FITS,
    MISFITS,
    fit,
    fit_within_classes,
    graph,
    graphs_like,
    signature_of,
)

import nx_simplex as nxs
from nx_simplex._runtime.threads import run_alone
from nx_simplex.generators.null_models import problem
from nx_simplex.generators.null_models.uniform import segments
from nx_simplex.graph import partition

pytestmark = pytest.mark.filterwarnings("ignore:null models")

GROUPS = dict(enumerate("aabbab"))
LINE = dict(enumerate([0, 1, 2, 3, 5, 6]))
OPTIONS = {"groups": GROUPS, "positions": LINE, "bins": [2.5], "seed": 1}
FOUR = [(0, 1), (1, 0), (0, 2), (3, 1), (2, 3)]
FIVE = [(0, 1), (1, 0), (0, 2), (1, 3), (2, 4), (3, 4)]
DENSE = [(0, 1), (1, 0), (2, 3), (3, 2), (0, 2), (1, 2), (2, 4), (3, 0), (3, 1), (4, 0), (4, 1)]
MIXED = [(0, 1), (0, 4), (1, 2), (1, 4), (2, 0), (3, 0), (4, 1), (4, 2), (4, 3)]
SIX = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]


def tally(edges, directed, kept, groups=GROUPS, positions=LINE, bins=(2.5,)):
    def key(u, v):
        pair = (groups[u], groups[v]) if "groups" in kept else ()
        distance = np.linalg.norm(np.subtract(positions[u], positions[v]))
        far = sum(distance >= boundary for boundary in bins) if "distances" in kept else 0
        return tuple(pair if directed else sorted(pair)), far

    return Counter(key(u, v) for u, v in edges)


def skeleton(edges):
    return {frozenset(edge) for edge in edges}


def qualifying(n, edges, directed, kept):
    """With every bin free, and the tally of each."""
    totals = tally(edges, directed, set(kept) - {"distances"})
    return {
        other: frozenset(tally(other, directed, kept).items())
        for other in graphs_like(n, edges, directed, "degrees" in kept, "reciprocity" in kept)
        if tally(other, directed, set(kept) - {"distances"}) == totals
        and ("skeleton" not in kept or skeleton(other) == skeleton(edges))
    }


def edge_sets(models):
    matrices = (model.to_scipy().tocoo() for model in models.simplex_graphs())
    directed = models[0].is_directed()
    pairs = (zip(m.row.tolist(), m.col.tolist(), strict=True) for m in matrices)
    return [frozenset((u, v) for u, v in each if directed or u < v) for each in pairs]


@pytest.mark.full_speed
@pytest.mark.parametrize(
    ("n", "edges", "directed", "kept"),
    [
        (4, FOUR, True, "groups"),
        (4, FOUR, True, "groups reciprocity"),
        (4, [(0, 1), (1, 0), (0, 3), (2, 3)], True, "distances reciprocity"),
        (5, [(0, 1), (0, 4), (0, 2), (3, 1)], True, "groups distances"),
        (5, [(0, 1), (0, 4), (1, 2)], False, "distances"),
        (5, [(0, 1), (0, 4), (1, 2)], False, "groups distances"),
        (4, FOUR, True, "skeleton"),
        (5, FIVE, True, "skeleton groups"),
        (5, FIVE[:5], True, "skeleton distances reciprocity"),
        (5, FIVE, True, "groups degrees"),
        (6, SIX, False, "groups degrees"),
        (5, DENSE, True, "skeleton degrees"),
        (5, DENSE, True, "groups degrees reciprocity"),
    ],
)
def test_exact_constraints_give_a_uniform_distribution(n, edges, directed, kept):
    kept = kept.split()
    tallies = qualifying(n, edges, directed, kept)
    expected = [g for g in tallies if tallies[g] == tallies[frozenset(edges)]]
    k = max(5 * len(expected), 150)
    models = nxs.null_models(graph(n, edges, directed), k, kept, **OPTIONS)
    assert models.diagnostics.converged
    assert (models.diagnostics.steps == 0) == ("degrees" not in kept)
    assert fit(edge_sets(models), dict.fromkeys(expected, 1)) > FITS


@pytest.mark.slow
@pytest.mark.full_speed
@pytest.mark.parametrize("may_exceed", [True, False])
@pytest.mark.parametrize(
    ("n", "edges", "directed", "kept"),
    [
        (5, FIVE, True, "distances degrees"),
        (6, SIX, False, "distances degrees"),
        (5, MIXED, True, "groups distances degrees"),
        (5, MIXED, True, "groups degrees reciprocity"),
    ],
)
def test_graphs_with_the_same_bins_are_equally_likely(
    n, edges, directed, kept, may_exceed, monkeypatch
):
    monkeypatch.setattr(problem, "_MOST_EDGES_TO_EXCEED", 100 * may_exceed)
    kept = kept.split()
    drawn = edge_sets(nxs.null_models(graph(n, edges, directed), 200, kept, **OPTIONS))
    assert fit_within_classes(drawn, qualifying(n, edges, directed, kept)) > FITS
    observed, tallies = tally(edges, directed, kept), [tally(g, directed, kept) for g in drawn]
    for key in {key for each in tallies for key in each}:
        surplus = np.array([each[key] - observed[key] for each in tallies])
        assert np.abs(surplus).max() <= 1
        assert abs(surplus.mean()) < 0.5


@pytest.mark.slow
@pytest.mark.full_speed
@pytest.mark.parametrize("kept", ["skeleton", "groups", "skeleton groups"])
def test_with_simplex_counts_all_graphs_that_have_them_are_equally_likely(kept):
    edges = frozenset([(0, 1), (1, 0), (0, 2), (1, 2), (1, 3), (2, 3)])
    kept, counts = [*kept.split(), "simplex_counts"], signature_of(4, edges, True).simplices
    expected = [
        g for g in qualifying(4, edges, True, kept) if signature_of(4, g, True).simplices == counts
    ]
    k = max(6 * len(expected), 300)
    models = nxs.null_models(graph(4, edges, True), k, kept, method="uniform", **OPTIONS)
    assert models.diagnostics.converged
    assert fit(edge_sets(models), dict.fromkeys(expected, 1)) > FITS


@pytest.mark.slow
@pytest.mark.full_speed
@pytest.mark.parametrize("hastings", [True, False])
def test_the_moves_of_a_large_skeleton_are_uniform_only_with_hastings(hastings, monkeypatch):
    """Only cycles are reversed and pairs moved, as in a large graph with fixed degrees."""
    new_chain = segments.new_chain

    def with_or_without(*arguments):
        chain = new_chain(*arguments)
        chain.hastings = hastings
        return chain

    monkeypatch.setattr(segments, "new_chain", with_or_without)
    monkeypatch.setattr(problem, "_MOST_EDGES_TO_EXCEED", 0)
    monkeypatch.setattr(segments, "after_worms", lambda _, state, *rest: state)
    edges = [(0, 1), (1, 0), (2, 3), (3, 2), (1, 2), (3, 0), (1, 4), (1, 5), (1, 6), (1, 7)]
    edges += [pair for leaf in range(8, 12) for pair in [(0, leaf), (leaf, 0)]]
    models = nxs.null_models(graph(12, edges, True), 400, ["skeleton", "degrees"], seed=1, n_jobs=1)
    other = {*edges, (0, 3), (2, 1)} - {(0, 1), (2, 3)}
    p = fit(edge_sets(models), dict.fromkeys(map(frozenset, [edges, other]), 1))
    assert p > FITS if hastings else p < MISFITS


def circuit(n, seed, directed=True, reach=0.12):
    """Edges depend on distance and on two types, and on nothing else."""
    rng = np.random.default_rng(seed)
    points, types = rng.random((n, 2)), rng.integers(2, size=n)
    chances = (
        np.exp(-cdist(points, points) / reach) * np.array([[0.6, 0.3], [0.9, 0.5]])[types][:, types]
    )
    matrix = rng.random((n, n)) < chances
    return nxs.SimplexGraph(matrix if directed else np.triu(matrix), directed), points, types


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("scanned", [0, 2, 100])
def test_every_pair_of_a_class_is_drawn_equally_often(directed, scanned, monkeypatch):
    """With enough nodes for the trees of boxes, and no, some or all near bins scanned."""
    monkeypatch.setattr(partition, "_PAIRS_AN_EDGE", scanned)
    G, points, types = circuit(90, 1, directed, reach=0.3)
    bins = [0.1, 0.3, 0.7]
    options = {"groups": types, "positions": points, "bins": bins, "seed": 1}
    models = nxs.null_models(G, 150, ["groups", "distances"], **options)
    seen = sum(model.to_scipy().toarray().astype(int) for model in models.simplex_graphs())
    numbers = types[:, None] * 2 + types if directed else types[:, None] + types
    classes = 4 * numbers + np.searchsorted(bins, cdist(points, points), side="right")
    is_pair = ~np.eye(90, dtype=bool) if directed else np.tri(90, k=-1, dtype=bool)
    classes, seen, observed = classes[is_pair], seen[is_pair], G.to_scipy().toarray()[is_pair]
    assert np.array_equal(np.bincount(classes, seen), 150 * np.bincount(classes, observed))
    chance = (np.bincount(classes, observed) / np.bincount(classes))[classes]
    z = (seen - 150 * chance) / np.sqrt(150 * chance * (1 - chance))
    assert z.std() == pytest.approx(1, abs=0.04)


@pytest.mark.full_speed
def test_a_fixed_number_of_pairs_is_shared_among_the_classes_as_their_graphs_are():
    """Two groups of 8 without an edge between them, and 20 and 30 edges within."""

    def ways(edges, r):
        return math.comb(28, r) * math.comb(28 - r, edges - 2 * r) * 2 ** (edges - 2 * r)

    G = nx.empty_graph(16, nx.DiGraph)
    for first, size, pairs in (0, 20, 9), (8, 30, 6):
        joined = list(combinations(range(first, first + 8), 2))
        G.add_edges_from([*joined[: size - pairs], *((v, u) for u, v in joined[:pairs])])
    models = nxs.null_models(G, 800, ["groups", "reciprocity"], groups=np.arange(16) // 8, seed=1)
    drawn = [sum((v, u) in edges for u, v in edges if u < 8) // 2 for edges in edge_sets(models)]
    expected = np.bincount(
        np.clip(range(11), 3, 7), [float(ways(20, r) * ways(30, 15 - r)) for r in range(11)]
    )[3:]
    seen = np.bincount(np.clip(drawn, 3, 7))[3:]
    assert chisquare(seen, 800 * expected / expected.sum()).pvalue > FITS


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "others", ["degrees", "degrees reciprocity", "signature", "skeleton degrees simplex_counts"]
)
@pytest.mark.parametrize("method", ["closure", "uniform"])
def test_groups_are_kept_exactly_and_bins_within_tolerance(others, directed, method):
    G, points, types = circuit(60, 2, directed, reach=0.25)
    kept, options = ["groups", "distances", *others.split()], {"groups": types, "positions": points}
    running = {"seed": 1, "sweeps": 5, "method": method}
    models = nxs.null_models(G, 4, kept, 2, 0.1, bins=[0.15, 0.3], **running, **options)
    (observed,) = [frozenset(G.to_networkx().edges)]
    before = tally(observed, directed, kept, bins=[0.15, 0.3], **options)
    for edges in edge_sets(models):
        after = tally(edges, directed, kept, bins=[0.15, 0.3], **options)
        assert all(abs(after[c] - before[c]) <= max(1, 0.1 * before[c]) for c in before | after)
        assert tally(edges, directed, ["groups"], **options) == tally(
            observed, directed, ["groups"], **options
        )
        assert (skeleton(edges) == skeleton(observed)) == ("skeleton" in kept)


@pytest.mark.slow
@pytest.mark.full_speed
def test_bins_centre_on_the_observed_counts_with_many_small_classes():
    G, points, _ = circuit(250, 3)
    options = {"groups": np.arange(250) % 5, "positions": points, "seed": 1}
    models = nxs.null_models(G, 40, ["degrees", "groups", "distances"], **options)
    assert models.diagnostics.converged
    table = nxs.connection_probability(G, points)
    edges = [
        nxs.connection_probability(m, points, table.low).edges for m in models.simplex_graphs()
    ]
    assert np.abs(np.mean(edges, axis=0) / table.edges - 1).max() < 0.02
    # The default divides the last of these bins, and their tolerance holds all the same.
    options = {"groups": options["groups"], "positions": points, "bins": table.low}
    before = tally(G.to_networkx().edges, True, ["groups", "distances"], **options)
    for sample in edge_sets(models)[:4]:
        after = tally(sample, True, ["groups", "distances"], **options)
        assert all(abs(after[c] - before[c]) <= 1 for c in before | after)


@pytest.mark.slow
@pytest.mark.full_speed
def test_distance_alone_is_not_taken_for_closure_but_planted_closure_is():
    def z_score(G, points, **options):
        models = nxs.null_models(G, 10, "distances", 2, positions=points, seed=1, **options)
        triangles = models.diagnostics.untargeted["N_2"]
        return (triangles.observed - np.mean(triangles.samples)) / np.std(triangles.samples, ddof=1)

    default, undivided, planted = [], [], []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        points = rng.random((400, 2))
        G = rng.random((400, 400)) < 0.5 * np.exp(-cdist(points, points, "sqeuclidean") / 0.15**2)
        default.append(z_score(G, points))
        undivided.append(z_score(G, points, bins=20))
        planted.append(z_score(nxs.close_almost_simplices(G, 2, 500, seed=seed), points))
    assert abs(np.mean(default)) < 0.9
    assert np.mean(undivided) > 2
    assert min(planted) > 2


@pytest.mark.parametrize("others", [[], ["reciprocity"], ["degrees"]], ids=str)
def test_nodes_at_one_point_groups_of_one_and_hundreds_of_groups(others):
    G = random_digraph(600, 0.01, 0.3, seed=1)
    groups = {node: min(node, 300) for node in G}
    options = {"groups": groups, "positions": np.zeros((600, 3)), "seed": 1, "sweeps": 3}
    (model,) = nxs.null_models(G, 1, ["groups", "distances", *others], **options)
    between = [Counter((groups[u], groups[v]) for u, v in each.edges) for each in (G, model)]
    assert between[0] == between[1]
    assert set(G.edges) != set(model.edges)


@pytest.mark.parametrize("n", [0, 1, 5])
def test_a_graph_without_edges_is_its_own_null_model(n):
    G, kept = nx.empty_graph(n, nx.DiGraph), ["groups", "distances", "skeleton", "degrees"]
    (model,) = nxs.null_models(G, 1, kept, groups=np.zeros(n), positions=np.zeros((n, 2)))
    assert nx.utils.graphs_equal(model, G)


@pytest.mark.parametrize("groups", [2, 40, 300])
def test_a_scan_counts_the_pairs_that_the_trees_of_the_groups_do(groups, monkeypatch):
    G, points, _ = circuit(300, 1, reach=0.05)
    divided = partition.partition_of(G, np.arange(300) % groups, points, None)

    def pairs(budget):
        monkeypatch.setattr(partition, "_PAIRS_A_GROUP", budget)
        return run_alone(lambda worker: divided.count_pairs(1, worker))

    assert np.array_equal(pairs(0), pairs(10**9))


def test_an_undirected_skeleton_leaves_no_freedom():
    with pytest.warns(RuntimeWarning, match="almost no freedom"):
        (model,) = nxs.null_models(nx.petersen_graph(), 1, ["skeleton", "signature"])
    assert skeleton(model.edges) == skeleton(nx.petersen_graph().edges)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preserve": "groups"}, "groups must say which group each node is in"),
        ({"preserve": "distances", "groups": GROUPS}, "positions must say where"),
        ({"groups": GROUPS}, 'preserve must name "groups" or "distances"'),
        ({"preserve": "groups", "groups": {0: "a"}}, "node 1 has no group"),
        ({"preserve": "distances", "positions": LINE | {3: math.nan}}, "node 3 has no position"),
    ],
)
def test_missing_groups_and_positions_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        nxs.null_models(graph(5, FIVE, True), 1, **options)


def test_too_many_groups_are_refused():
    with pytest.raises(ValueError, match="6,000 groups; the most is 5,000"):
        nxs.null_models(nx.path_graph(6000), 1, "groups", groups=np.arange(6000))


@pytest.mark.parametrize("others", [[], ["degrees"]], ids=str)
def test_a_checkpoint_resumes_and_knows_its_groups(others, tmp_path):
    G, points, types = circuit(40, 1, reach=0.3)
    kept, options = ["groups", "distances", *others], {"positions": points, "bins": 4, "seed": 1}
    whole = edge_sets(nxs.null_models(G, 6, kept, groups=types, **options))
    options["checkpoint"] = tmp_path / "run"
    nxs.null_models(G, 2, kept, groups=types, n_jobs=1, **options)
    assert edge_sets(nxs.null_models(G, 6, kept, groups=types, **options)) == whole
    with pytest.raises(nxs.CheckpointError, match="groups, positions and bins"):
        nxs.null_models(G, 6, kept, groups=types[::-1], **options)
