"""What `null_models` promises of its distribution, from end to end."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import sem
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
from nx_simplex.generators.null_models.kernels import KINDS
from nx_simplex.generators.null_models.uniform import phases, segments, tuning
from nx_simplex.generators.null_models.uniform.run import Run

pytestmark = [pytest.mark.filterwarnings("ignore:null models"), pytest.mark.full_speed]

FIVE = [(0, 1), (1, 0), (0, 2), (1, 3), (2, 4), (3, 4)]
UNEVEN = frozenset([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 0), (3, 4), (4, 2), (4, 1)])
FOUR = frozenset([(0, 1), (1, 0), (1, 2), (0, 2), (2, 3)])
KITE = frozenset([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])


def edge_sets(models):
    return [frozenset(model.edges) for model in models]


@pytest.mark.parametrize(
    ("n", "edges", "directed", "preserve"),
    [
        (3, [(0, 1), (1, 2)], True, ()),
        (4, [(0, 1), (1, 2)], False, ()),
        (3, [(0, 1), (1, 0), (1, 2), (0, 2)], True, ["reciprocity"]),
        (5, FIVE, True, ["degrees"]),
        (5, FIVE, True, ["degrees", "reciprocity"]),
        (6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)], False, ["degrees"]),
    ],
)
def test_exact_constraints_give_a_uniform_distribution(n, edges, directed, preserve):
    expected = graphs_like(n, edges, directed, "degrees" in preserve, "reciprocity" in preserve)
    models = nxs.null_models(graph(n, edges, directed), 8 * len(expected), preserve, seed=1)
    assert models.diagnostics.converged
    assert fit(edge_sets(models), dict.fromkeys(expected, 1)) > FITS


def targeted_values(n, edges, directed, degrees, rtol):
    """For each graph within tolerance at max_dim=2, its p_2 and A_3."""

    def values(each):
        signature = signature_of(n, each, directed)
        return signature.probabilities.get(2, 0), signature.almost_simplices.get(3, 0)

    found = {other: values(other) for other in graphs_like(n, edges, directed, degrees)}
    return {g: x for g, x in found.items() if x == pytest.approx(values(edges), rel=rtol, abs=0)}


def draw_within_tolerance(n, edges, directed, degrees, rtol):
    classes = targeted_values(n, edges, directed, degrees, rtol)
    preserve = ["signature", *["degrees"] * degrees]
    models = nxs.null_models(graph(n, edges, directed), 1500, preserve, 2, rtol, seed=1)
    return edge_sets(models), classes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "edges", "directed", "degrees"),
    [(5, UNEVEN, True, True), (5, KITE, False, False), (4, FOUR, True, False)],
)
def test_graphs_with_the_same_targeted_values_are_equally_likely(n, edges, directed, degrees):
    drawn, classes = draw_within_tolerance(n, edges, directed, degrees, 0.5)
    assert fit_within_classes(drawn, classes) > FITS
    means = np.mean([classes[each] for each in drawn], axis=0)
    assert means == pytest.approx(classes[edges], rel=0.5 / 3)


@pytest.mark.slow
@pytest.mark.parametrize("hastings", [True, False])
def test_graphs_of_many_shapes_are_equally_likely_only_with_hastings(hastings, monkeypatch):
    """Only N_2 = 0 is kept, so graphs with unlike degrees have the same targeted value."""
    new_chain, edges = segments.new_chain, [(0, 1), (1, 2), (2, 3), (3, 4)]

    def with_or_without(*arguments):
        chain = new_chain(*arguments)
        chain.hastings = hastings
        return chain

    monkeypatch.setattr(segments, "new_chain", with_or_without)
    # Shifts are the moves that need the largest correction here.
    shares = [{"uniform": 0.1, "shift": 0.9}.get(kind, 0) for kind in KINDS]
    monkeypatch.setattr(tuning, "move_shares", lambda *_, **__: (shares, 0))
    models = nxs.null_models(
        graph(5, edges, False), 4000, "simplex_counts", seed=1, method="uniform", n_jobs=1
    )
    expected = [
        g for g in graphs_like(5, edges, False) if 2 not in signature_of(5, g, False).simplices
    ]
    p = fit(edge_sets(models), dict.fromkeys(expected, 1))
    assert p > FITS if hastings else p < MISFITS


def mean_errors(models):
    targeted = models.diagnostics.targeted
    return [
        np.mean(targeted[name].samples) / targeted[name].observed - 1 for name in ("p_2", "A_3")
    ]


@pytest.fixture(scope="module")
def worm_models():
    return nxs.null_models(nxs.datasets.celegans(), 40, ["degrees", "signature"], 2, seed=1)


@pytest.mark.slow
def test_samples_centre_on_the_observed_values(worm_models):
    assert worm_models.diagnostics.converged
    assert np.abs(mean_errors(worm_models)).max() < 0.01 / 3


@pytest.mark.slow
def test_without_the_tilt_they_do_not(celegans, monkeypatch):
    monkeypatch.setattr(tuning, "_TILT_GAIN", 0)
    models = nxs.null_models(celegans, 8, max_dim=2, seed=1, sweeps=20)
    assert np.abs(mean_errors(models)).max() > 0.01 / 3
    assert not models.diagnostics.converged


@pytest.mark.slow
@pytest.mark.parametrize("is_corrected", [True, False])
def test_what_warm_up_leaves_off_centre_is_corrected(is_corrected, monkeypatch):
    def off_centre(problem, run, steps_a_point):
        run.tuning = replace(run.tuning, centring=np.array([150.0, 0.0]))
        freeze(problem, run, steps_a_point)

    freeze = phases._freeze
    monkeypatch.setattr(phases, "_freeze", off_centre)
    if not is_corrected:
        monkeypatch.setattr(Run, "correct_centring", lambda *_: None)
    G = random_digraph(60, 0.2, 0.3, seed=1)
    models = nxs.null_models(G, 400, ["degrees", "signature"], 2, seed=1)
    p_2 = models.diagnostics.targeted["p_2"]
    z = (np.mean(p_2.samples) - p_2.observed) / sem(p_2.samples)
    assert (abs(z) < 4) == is_corrected


@pytest.mark.slow
def test_with_max_dim_no_clique_forms(worm_models):
    diagnostics = worm_models.diagnostics
    # An independent sampler gave N_3 = 4,545 and N_4 = 1,790, with spreads of 115 and 220.
    assert np.mean(diagnostics.untargeted["N_3"].samples) == pytest.approx(4545, abs=80)
    assert np.mean(diagnostics.untargeted["N_4"].samples) == pytest.approx(1790, abs=160)
    assert max(diagnostics.untargeted["N_7"].samples) < 155
    assert diagnostics.warnings == []


@pytest.mark.slow
def test_left_free_a_clique_forms_and_is_reported(celegans):
    with pytest.warns(RuntimeWarning, match="a clique that the observed graph lacks.*free_above"):
        models = nxs.null_models(celegans, 2, max_dim=2, free_above=True, seed=1, sweeps=300)
    assert min(models.diagnostics.untargeted["N_7"].samples) > 100 * 155
    assert "A_3" in models.diagnostics.untargeted


@pytest.mark.slow
def test_a_larger_k_and_other_threads_give_the_same_first_samples():
    G = random_digraph(40, 0.2, 0.3, seed=1)
    for preserve in (), ("degrees",), ("degrees", "reciprocity"), ("degrees", "signature"):
        first = edge_sets(nxs.null_models(G, 9, preserve, 2, seed=1, n_jobs=1))
        assert edge_sets(nxs.null_models(G, 9, preserve, 2, seed=1, n_jobs=3)) == first
        assert edge_sets(nxs.null_models(G, 2, preserve, 2, seed=1)) == first[:2]
        assert len({*first, *edge_sets(nxs.null_models(G, 1, preserve, 2, seed=2))}) == 10
