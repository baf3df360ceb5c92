import json
import math
import os
import pickle
import signal
import threading
import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import random_digraph

import nx_simplex as nxs
from nx_simplex.generators._null_models.convergence import convergence
from nx_simplex.generators._null_models.observed import PROPERTIES, problem_of
from nx_simplex.generators._null_models.sample import draw_sample

pytestmark = pytest.mark.filterwarnings("ignore:null models")

EVERY_PRESERVE = [names for size in range(5) for names in combinations(PROPERTIES, size)]


def edge_lists(models):
    return [list(model.edges) for model in models]


def assert_close(got, wanted, rtol=0.01):
    assert {d: got.get(d) for d in wanted} == pytest.approx(wanted, rel=rtol, abs=0)


@pytest.mark.parametrize("preserve", EVERY_PRESERVE, ids="+".join)
@pytest.mark.parametrize("directed", [True, False])
def test_what_is_preserved(preserve, directed):
    G = random_digraph(40, 0.2, 0.3, seed=1) if directed else nx.karate_club_graph()
    signature = nxs.simplex_signature(G)
    for model in nxs.null_models(G, 2, preserve, seed=1, sweeps=5):
        assert type(model) is type(G)
        assert dict(model.nodes(data=True)) == dict(G.nodes(data=True))
        assert model.number_of_edges() == G.number_of_edges()
        assert set(model.edges) != set(G.edges)
        assert nx.number_of_selfloops(model) == 0
        recount = nxs.simplex_signature(model)
        if "degrees" in preserve:
            for degree in ("in_degree", "out_degree") if directed else ("degree",):
                assert dict(getattr(model, degree)) == dict(getattr(G, degree))
        if "reciprocity" in preserve and directed:
            assert nx.reciprocity(model) == nx.reciprocity(G)
        if "signature" in preserve:
            assert_close(recount.probabilities, signature.probabilities)
        if "simplex_counts" in preserve:
            assert recount.simplices == pytest.approx(signature.simplices, rel=0.01)
        targeted = "signature" in preserve or "simplex_counts" in preserve
        assert model.graph == ({"signature": recount.to_dict()} if targeted else {})


def test_celegans_in_all_dimensions(celegans):
    with pytest.warns(RuntimeWarning, match=r"have not mixed.*sweeps, now \d"):
        models = nxs.null_models(celegans, 2, seed=1, sweeps=1)
    for model in models:
        assert list(model) == list(celegans)
        assert_close(*map(nxs.simplex_closing_probabilities, (model, celegans)))
    diagnostics = models.diagnostics
    assert max(diagnostics.edges_kept) < 1.5 * diagnostics.edges_kept_by_chance


@pytest.mark.parametrize("preserve", [(), ("degrees",), ("degrees", "signature")])
def test_a_seed_fixes_the_samples_for_any_threads_and_k(preserve):
    G = random_digraph(60, 0.2, 0.3, seed=1)

    def draw(k, **options):
        return edge_lists(nxs.null_models(G, k, preserve, max_dim=3, sweeps=20, **options))

    first = draw(4, seed=1, n_jobs=1)
    assert draw(4, seed=1, n_jobs=3) == first
    assert draw(2, seed=1) == first[:2]
    assert len({tuple(edges) for edges in first + draw(1, seed=2)}) == 5


def test_a_sample_is_a_function_of_plain_data():
    graph = nxs.SimplexGraph(nx.karate_club_graph())
    problem, _ = problem_of(graph, ("degrees", "signature"), 3, 0.01, 5, 60, 1)
    task = problem, np.random.SeedSequence(1)
    here = draw_sample(*task)
    there = pickle.loads(pickle.dumps(draw_sample(*pickle.loads(pickle.dumps(task)))))
    assert np.array_equal(here.edges, there.edges)
    assert here.traces == there.traces


@pytest.mark.parametrize(
    "G",
    [
        nx.DiGraph(),
        nx.empty_graph(1),
        nx.empty_graph(3, nx.DiGraph),
        nx.DiGraph([(0, 1)]),
        nx.MultiDiGraph([(0, 1), (0, 1), (1, 1), (1, 0)]),
        nx.complete_graph(4, nx.DiGraph),
        nx.star_graph(5),
    ],
    ids=str,
)
@pytest.mark.parametrize("preserve", [(), ("degrees",), ("signature",), PROPERTIES], ids="+".join)
def test_graphs_with_little_freedom(G, preserve):
    models = nxs.null_models(G, 2, preserve, seed=1)
    assert [len(model) for model in models] == [len(G)] * 2
    assert models[0].number_of_edges() == nxs.SimplexGraph(G).number_of_edges()
    assert "edges kept" in repr(models.diagnostics)
    json.dumps(models.diagnostics.to_dict(), allow_nan=False)


def test_the_result_is_a_sequence_of_independent_graphs():
    G = nx.karate_club_graph()
    models = nxs.null_models(G, 3, "degrees", seed=1)
    assert edge_lists(models[1:]) == edge_lists([models[1], models[-1]])
    assert edge_lists(pickle.loads(pickle.dumps(models))) == edge_lists(models)
    models[0].nodes[0]["club"] = "other"
    assert G.nodes[0]["club"] == models[1].nodes[0]["club"] == "Mr. Hi"
    with pytest.raises(IndexError):
        models[3]


@pytest.mark.parametrize("preserve", [("reciprocity",), ("degrees", "signature")])
def test_a_sparse_graph_of_100_000_nodes(preserve):
    n, rng = 100_000, np.random.default_rng(1)
    sources, targets = rng.integers(n, size=(2, 50_000))
    matrix = sp.csr_array((np.ones(len(sources)), (sources, targets)), shape=(n, n))
    tracemalloc.start()
    models = nxs.null_models(matrix, 1, preserve, seed=1, sweeps=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50e6
    assert max(models.diagnostics.edges_kept) < 0.01


def test_diagnostics_agree_with_the_samples():
    G = random_digraph(40, 0.2, 0.3, seed=1)
    models = nxs.null_models(G, 4, ["signature"], max_dim=2, seed=1, sweeps=200)
    diagnostics = models.diagnostics

    def check(comparison, measure):
        assert (comparison.observed, comparison.samples) == (measure(G), list(map(measure, models)))

    check(diagnostics.targeted["p_2"], lambda g: nxs.simplex_closing_probabilities(g)[2])
    check(diagnostics.untargeted["N_2"], lambda g: nxs.simplex_counts(g)[2])
    check(diagnostics.untargeted["largest degree"], lambda g: max(d for _, d in g.degree))
    pairs = diagnostics.untargeted["reciprocal pairs"]
    check(pairs, lambda g: g.to_undirected(reciprocal=True).number_of_edges())
    assert diagnostics.edges_kept == [len(g.edges & G.edges) / len(G.edges) for g in models]
    assert diagnostics.edges_kept_by_chance == pytest.approx(nx.density(G))
    assert all(0 < rate < 1 for rate in diagnostics.acceptance.values())
    assert diagnostics.r_hat["N_2"] < 1.2
    assert diagnostics.warnings == []


def test_a_graph_that_its_degrees_determine_is_reported():
    with pytest.warns(RuntimeWarning, match="hardly move"):
        nxs.null_models(nx.star_graph(20), 1, ["degrees"])


def test_drift_in_what_was_not_targeted_is_reported():
    with pytest.warns(RuntimeWarning, match="largest degree is .* against 300"):
        nxs.null_models(nx.star_graph(300), 1, ["signature"], seed=1)


def test_convergence_of_known_processes():
    noise = np.random.default_rng(1).normal(size=(8, 2000))
    assert convergence(noise) == pytest.approx((1, noise.size), rel=0.1)
    # Each value four times over is worth a quarter.
    assert convergence(noise[:, :500].repeat(4, axis=1))[1] == pytest.approx(4000, rel=0.15)
    assert convergence(noise + np.arange(8)[:, None])[0] > 2
    assert convergence(noise + np.linspace(0, 10, 2000))[0] > 1.5
    assert convergence([[1] * 8, [2] * 8])[0] == math.inf
    assert all(map(math.isnan, convergence(np.ones((2, 8)))))


def test_a_missed_target_is_an_error(celegans):
    with pytest.raises(nxs.TargetNotReachedError, match=r"p_2 = 0\.\d+ instead of 0\.1546") as info:
        nxs.null_models(celegans, 3, time_limit=1e-6, seed=1)
    assert 2 in info.value.missed
    assert dict(info.value.best.out_degree) == dict(celegans.out_degree)
    assert info.value.best.graph["signature"] == nxs.simplex_signature(info.value.best).to_dict()


def test_a_simplex_rich_graph_is_refused_with_a_max_dim():
    G = nx.complete_graph(25, nx.DiGraph)
    with pytest.raises(nxs.TooExpensiveError, match="max_dim=") as info:
        nxs.null_models(G, 1)
    assert 3 <= info.value.max_dim <= 7
    assert len(nxs.null_models(G, 1, max_dim=3)) == len(nxs.null_models(G, 1, "degrees")) == 1


@pytest.mark.parametrize("preserve", [("degrees",), ("degrees", "signature")])
def test_ctrl_c_stops_every_thread(preserve):
    threads = threading.active_count()
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        nxs.null_models(nx.karate_club_graph(), 4, preserve, sweeps=1e12, n_jobs=2)
    timer.join()
    assert threading.active_count() == threads


def test_progress_goes_to_standard_error(capsys):
    nxs.null_models(nx.karate_club_graph(), 2, "degrees", progress=True)
    out, err = capsys.readouterr()
    assert (out, "sampling: 100%" in err) == ("", True)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 1.5}, TypeError, "k must be an integer"),
        ({"preserve": ["degree"]}, ValueError, "cannot preserve 'degree'; choose from degrees"),
        ({"preserve": None}, TypeError, "preserve must be"),
        ({"rtol": -1}, ValueError, "rtol"),
        ({"rtol": 1}, ValueError, "rtol"),
        ({"rtol": math.nan}, ValueError, "rtol"),
        ({"sweeps": 0}, ValueError, "sweeps"),
        ({"sweeps": math.inf}, ValueError, "sweeps"),
        ({"max_dim": -1}, ValueError, "max_dim"),
    ],
)
def test_wrong_arguments(options, error, message):
    with pytest.raises(error, match=message):
        nxs.null_models(nx.path_graph(4), **{"k": 1} | options)


class TestRandomSignatureGraph:
    def test_the_signature_of_celegans(self, celegans):
        signature = nxs.simplex_signature(celegans)
        G = nxs.random_signature_graph(279, signature, seed=1, sweeps=1)
        assert (type(G), list(G), G.number_of_edges()) == (nx.DiGraph, list(range(279)), 2194)
        assert_close(nxs.simplex_closing_probabilities(G), signature.probabilities)
        assert G.graph["signature"] == nxs.simplex_signature(G).to_dict()

    @pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
    @pytest.mark.parametrize(
        "p", [{1: 0.1}, {1: 0.1, 2: 0.03}, {1: 0.1, 2: 0}, {1: 0.1, 4: 0.4}, {1: 0.1, 2: 0.3, 3: 0}]
    )
    def test_targets_with_zeros_and_gaps(self, p, kind):
        G = nxs.random_signature_graph(60, p, seed=1, create_using=kind, sweeps=5)
        assert type(G) is kind
        assert_close(nxs.simplex_closing_probabilities(G), p)

    def test_an_undirected_signature_gives_an_undirected_graph(self):
        signature = nxs.simplex_signature(nx.karate_club_graph())
        assert type(nxs.random_signature_graph(34, signature, max_dim=2, seed=1)) is nx.Graph

    def test_no_tolerance(self):
        G = nxs.random_signature_graph(21, {1: 0.2, 2: 0.3}, rtol=0, seed=1)
        assert_close(nxs.simplex_closing_probabilities(G), {1: 0.2, 2: 0.3}, rtol=0)

    @pytest.mark.parametrize(
        ("n", "p"),
        [
            (100, {1: 0.99, 2: 0.01}),
            (100, {1: 0.1, 2: 0, 3: 0.1}),
            (100, {1: 0.1, 2: 1, 3: 0.5}),
            (4, {1: 0.3}),
            (4, {1: 0.5, 4: 0.5}),
            (10, {1: "1/30", 3: 0.5}),
        ],
    )
    def test_impossible_targets_are_refused(self, n, p):
        with pytest.raises(nxs.InfeasibleTargetError):
            nxs.random_signature_graph(n, p)

    def test_a_hopeless_search_ends_without_a_time_limit(self):
        # Three edges give p_2 = 0 or 3/5.
        with pytest.raises(nxs.TargetNotReachedError) as info:
            nxs.random_signature_graph(4, {1: 0.25, 2: 0.5}, seed=1, time_limit=None)
        assert info.value.missed == (2,)
        assert nxs.simplex_closing_probabilities(info.value.best)[2] == 0.6

    def test_a_simplex_rich_target_is_refused(self):
        with pytest.raises(nxs.TooExpensiveError) as info:
            nxs.random_signature_graph(500, dict.fromkeys(range(1, 12), 0.5))
        assert info.value.max_dim in (2, 3)

    def test_the_density_is_required(self):
        with pytest.raises(ValueError, match=r"p\[1\] is required"):
            nxs.random_signature_graph(10, {2: 0.5})


class TestNullTest:
    @staticmethod
    def scripted(values, **options):
        script = iter(values)
        return nxs.null_test(
            nx.path_graph(5), lambda _: next(script), len(values) - 1, preserve=(), **options
        )

    @pytest.mark.parametrize(("alternative", "r"), [("greater", 2), ("less", 4), ("two-sided", 3)])
    def test_ties_count_as_extreme(self, alternative, r):
        result = self.scripted([7, 0, 4, 5, 7, 8], alternative=alternative)
        assert result.p_value == (1 + r) / 6
        assert result.z_score == pytest.approx((7 - 4.8) / np.std([0, 4, 5, 7, 8], ddof=1))
        assert (result.observed, list(result.null_values)) == (7, [0, 4, 5, 7, 8])

    def test_null_values_that_do_not_vary(self):
        same, above = self.scripted([0.3, 0.1 + 0.2, 0.3]), self.scripted([2, 1, 1])
        assert (same.p_value, math.isnan(same.z_score)) == (1, True)
        assert (above.p_value, above.z_score) == (1 / 3, math.inf)

    def test_keys_that_some_graphs_lack(self):
        values = [{"a": 5}, {"a": 1, "b": 2}, {}, {"a": 2}]
        counts = self.scripted(values)
        assert counts.observed == {"a": 5, "b": 0}
        assert list(counts.null_values["a"]) == [1, 0, 2]
        ratios = self.scripted(values, missing=math.nan)
        assert (counts.p_value["a"], ratios.p_value["a"]) == (1 / 4, 1 / 3)
        assert math.isnan(ratios.p_value["b"])
        assert len(repr(ratios).splitlines()) == 3

    def test_it_uses_the_null_models_of_its_seed(self, celegans):
        options = {"preserve": ["degrees"], "seed": 1}
        result = nxs.null_test(celegans, nxs.simplex_counts, 5, **options)
        models = nxs.null_models(celegans, 5, **options)
        assert list(result.null_values[2]) == [nxs.simplex_counts(g)[2] for g in models]
        assert (result.p_value[1], result.p_value[7]) == (1, 1 / 6)

    @pytest.mark.parametrize("values", [["3", 1], [{1: None}, {}], [1, {}], [[1], [2]]])
    def test_wrong_statistics(self, values):
        with pytest.raises(TypeError, match="statistic"):
            self.scripted(values)
