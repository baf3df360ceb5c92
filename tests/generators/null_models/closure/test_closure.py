"""Samples by closure: their process, their calibration and their diagnostics."""

import json

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from scipy.stats import kstest
from support import assert_close, edge_lists, random_digraph, real_graph

import nx_simplex as nxs
from nx_simplex.generators.null_models.closure import draw, run

pytestmark = [pytest.mark.filterwarnings("ignore:null models"), pytest.mark.full_speed]

SMALL = random_digraph(40, 0.2, 0.3, seed=1)


@pytest.fixture(scope="module")
def worms():
    return nxs.null_models(nxs.datasets.celegans(), 8, seed=1)


def test_the_default_looks_like_the_graph_and_shares_no_edges_beyond_chance(celegans, worms):
    observed, diagnostics = nxs.simplex_signature(celegans), worms.diagnostics
    for model in worms:
        signature = nxs.simplex_signature(model)
        assert signature.simplices == pytest.approx(observed.simplices, rel=0.01)
        assert_close(signature.probabilities, observed.probabilities)
        assert dict(model.in_degree) == dict(celegans.in_degree)
    assert (diagnostics.method, diagnostics.converged) == ("closure", True)
    assert diagnostics.warnings == []
    assert max(diagnostics.edges_kept) < 1.5 * diagnostics.edges_kept_by_chance


def test_samples_are_no_more_like_each_other_than_like_the_graph(worms):
    first, *others = (set(edges) for edges in edge_lists(worms))
    shared = [len(first & other) / len(first) for other in others]
    assert np.mean(shared) < 1.3 * np.mean(worms.diagnostics.edges_kept)


def test_the_diagnostics_have_what_is_free_at_arrival_and_at_the_end(worms):
    diagnostics = worms.diagnostics
    first = diagnostics.at_arrival["reciprocal pairs"]
    last = diagnostics.untargeted["reciprocal pairs"].samples
    assert (len(first), first != last) == (8, True)
    assert np.mean(diagnostics.search_steps) < diagnostics.steps
    assert "at arrival" in repr(diagnostics)
    assert json.loads(json.dumps(diagnostics.to_dict()))["at_arrival"]["reciprocal pairs"] == first
    plt.close(diagnostics.plot())


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({}, "closure"),
        ({"max_dim": 3}, "closure"),
        ({"preserve": "simplex_counts"}, "closure"),
        ({"max_dim": 2}, "uniform"),
        ({"max_dim": 2, "method": "closure"}, "closure"),
        ({"preserve": "degrees"}, "uniform"),
        ({"preserve": "degrees", "method": "closure"}, "uniform"),
    ],
    ids=str,
)
def test_the_default_method(options, method):
    assert nxs.null_models(SMALL, 1, seed=1, sweeps=2, **options).diagnostics.method == method


def test_sweeps_are_the_least_length():
    lengths = [nxs.null_models(SMALL, 2, seed=1, sweeps=s).diagnostics.sweeps for s in (1, 500)]
    assert lengths[0] < 250 < 500 <= lengths[1] < 750


@pytest.mark.parametrize("is_centred", [True, False])
def test_targeted_values_centre_on_the_observed_ones(celegans, is_centred, monkeypatch):
    if not is_centred:
        monkeypatch.setattr(run, "_STRETCHES", 0)
    options = {"max_dim": 2, "method": "closure", "seed": 1, "sweeps": 1e-3}
    p_2 = nxs.null_models(celegans, 6, ["degrees", "signature"], **options).diagnostics.targeted[
        "p_2"
    ]
    assert (abs(np.mean(p_2.samples) / p_2.observed - 1) < 0.001) == is_centred


def test_a_checkpoint_gives_its_samples_and_can_grow(tmp_path, monkeypatch):
    path, expected = tmp_path / "run", nxs.null_models(SMALL, 4, seed=1)
    nxs.null_models(SMALL, 2, seed=1, checkpoint=path, n_jobs=1)
    assert edge_lists(nxs.null_models(SMALL, 4, seed=1, checkpoint=path)) == edge_lists(expected)
    monkeypatch.setattr(draw, "Run", None)
    again = nxs.null_models(SMALL, 4, seed=1, checkpoint=path)
    assert again.diagnostics.to_dict() == expected.diagnostics.to_dict()
    with pytest.raises(nxs.CheckpointError, match="method="):
        nxs.null_models(SMALL, 4, seed=1, method="uniform", checkpoint=path)


def test_a_run_that_stalls_starts_again_from_another_shuffle(monkeypatch):
    approach, starts = run.Run._approach, []

    def stalling_twice(self, chain, patience):
        starts.append(chain.rows()[1].tolist())
        return len(starts) > 2 and approach(self, chain, patience)

    monkeypatch.setattr(run.Run, "_approach", stalling_twice)
    models = nxs.null_models(SMALL, 1, seed=1)
    assert (models.diagnostics.restarts, len(set(map(tuple, starts)))) == (2, 3)
    assert nxs.simplex_counts(models[0]) == pytest.approx(nxs.simplex_counts(SMALL), rel=0.01)


def test_runs_that_all_stall_are_an_error_with_the_closest_graph(celegans, monkeypatch):
    monkeypatch.setattr(run, "_PATIENCE", 0)
    monkeypatch.setattr(run, "_GAIN", 1e-9)
    monkeypatch.setattr(run, "_MORE_PATIENCE", 1e-9)
    with pytest.raises(nxs.TargetNotReachedError, match=r"N_2 = .* instead of 4320") as caught:
        nxs.null_models(celegans, 1, seed=1)
    assert dict(caught.value.best.in_degree) == dict(enumerate(dict(celegans.in_degree).values()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tested", "is_null"), [("samples", True), ("shuffles", True), ("reciprocal", False)]
)
def test_a_graph_of_the_null_model_has_uniform_p_values(tested, is_null):
    """Graphs with more reciprocal pairs than closure gives show that the test can fail."""
    G = nxs.close_almost_simplices(random_digraph(100, 0.1, 0.5, seed=1), 3, 60, seed=1)
    preserve = {
        "samples": ("degrees", "signature", "simplex_counts"),
        "shuffles": ("degrees",),
        "reciprocal": ("degrees", "reciprocity"),
    }
    rng, ranks = np.random.default_rng(1), []
    for i, H in enumerate(nxs.null_models(G, 40, preserve[tested], seed=0)):
        result = nxs.null_test(H, nx.reciprocity, 9, seed=i + 1)
        above, ties = (sum(f(result.null_values, result.observed)) for f in (np.greater, np.equal))
        ranks.append((above + rng.random() * (1 + ties)) / 10)
    assert (kstest(ranks, "uniform").pvalue > 0.001) == is_null


@pytest.mark.slow
def test_above_max_dim_no_core_grows():
    (model,) = nxs.null_models(G := real_graph("mouse_cortex"), 1, max_dim=3, seed=1)
    assert nxs.simplex_counts(model, max_dim=7)[7] < 5 * nxs.simplex_counts(G, max_dim=7)[7]


def test_centring_leaves_the_reciprocal_pairs_free(celegans):
    """With the degrees and N_2 fixed, an exact p_2 would fix the pairs too."""
    diagnostics = nxs.null_models(celegans, 4, max_dim=2, method="closure", seed=1).diagnostics
    assert diagnostics.targeted["N_2"].samples == pytest.approx([4320] * 4, abs=2)
