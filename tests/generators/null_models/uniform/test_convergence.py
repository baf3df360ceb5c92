"""How long chains run, and what they report."""

import math
import pickle
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from support import assert_close, edge_lists, random_digraph

import nx_simplex as nxs
from nx_simplex._runtime.executor import Executor
from nx_simplex.generators.null_models.uniform import phases
from nx_simplex.generators.null_models.uniform.convergence import convergence
from nx_simplex.generators.null_models.uniform.forecast import Forecast
from nx_simplex.generators.null_models.uniform.run import Run
from nx_simplex.generators.null_models.uniform.tuning import Tuning

pytestmark = pytest.mark.filterwarnings("ignore:null models")

SIGNATURE = {"preserve": ("degrees", "signature"), "method": "uniform"}


@pytest.mark.full_speed
def test_celegans_in_all_dimensions(celegans):
    with pytest.warns(RuntimeWarning, match=r"have not converged: .*Leave out sweeps"):
        models = nxs.null_models(celegans, 2, seed=1, sweeps=1, **SIGNATURE)
    for model in models:
        assert list(model) == list(celegans)
        assert_close(*map(nxs.simplex_closing_probabilities, (model, celegans)))
    diagnostics = models.diagnostics
    assert not diagnostics.converged
    assert diagnostics.edges_kept[1] < 1.5 * diagnostics.edges_kept_by_chance


@pytest.mark.full_speed
def test_only_warm_up_is_lenient(celegans, monkeypatch):
    seen, apply = set(), Tuning.apply

    def watched(tuning, problem, chain, is_warming):
        apply(tuning, problem, spy := Mock(wraps=chain), is_warming)
        seen.add((is_warming, spy.set_moves.call_args.args[-1] > 0))

    monkeypatch.setattr(Tuning, "apply", watched)
    with pytest.warns(RuntimeWarning, match="have not converged"):
        nxs.null_models(celegans, 2, seed=1, sweeps=1, chains=2, **SIGNATURE)
    assert seen == {(True, True), (True, False), (False, False)}


@pytest.mark.full_speed
@pytest.mark.slow
@pytest.mark.parametrize("times", [0.4, 0.1])
def test_samples_that_turn_out_too_close_are_thinned(times, monkeypatch):
    monkeypatch.setattr(phases, "_spacing", lambda _, run, mixing: math.ceil(times * mixing.time))
    monkeypatch.setattr(phases, "_WORTH_SHORTENING", 0)
    monkeypatch.setattr(phases, "_POINTS_A_TIME", 20)
    seen, chosen = [], Run.chosen

    def watched(run, plan, thinning):
        seen.append(thinning)
        return chosen(run, plan, thinning)

    monkeypatch.setattr(Run, "chosen", watched)
    models = nxs.null_models(
        random_digraph(60, 0.2, 0.3, seed=1), 400, max_dim=2, seed=1, **SIGNATURE
    )
    assert models.diagnostics.converged
    assert 1 < seen[0] <= 2
    assert len({tuple(edges) for edges in edge_lists(models)}) == 400
    for values in models.diagnostics.edges_kept, models.diagnostics.untargeted["N_3"].samples:
        assert convergence(np.reshape(values, (-1, 4)).T)[1] > 0.4 * 400


@pytest.mark.full_speed
@pytest.mark.parametrize("kept", ["signature", "simplex_counts"])
def test_another_processors_rounding_changes_no_sample(kept, monkeypatch):
    def draw():
        G = nx.karate_club_graph()
        return edge_lists(
            nxs.null_models(G, 4, ["degrees", kept], sweeps=50, seed=0, method="uniform")
        )

    first, solve, inv, last_bit = draw(), np.linalg.solve, np.linalg.inv, 1 + 2**-51
    monkeypatch.setattr(np.linalg, "solve", lambda a, b: solve(a, b) * last_bit)
    monkeypatch.setattr(np.linalg, "inv", lambda a: inv(a) * last_bit)
    assert draw() == first


@pytest.mark.full_speed
def test_the_order_in_which_tasks_end_changes_no_rounding(monkeypatch):
    def draw():
        seen.clear()
        G = random_digraph(60, 0.2, 0.3, seed=1)
        return edge_lists(nxs.null_models(G, 100, max_dim=2, seed=1, n_jobs=1)), list(seen)

    def watched(run, problem):
        correct(run, problem)
        seen.append(run.tuning.centring.tolist())

    seen, correct, run_tasks = [], Run.correct_centring, Executor.run
    monkeypatch.setattr(Run, "correct_centring", watched)
    expected = draw()
    assert len(seen) > 4

    def backwards(executor, perform, tasks, *given, **options):
        return run_tasks(executor, perform, list(tasks)[::-1], *given, **options)

    monkeypatch.setattr(Executor, "run", backwards)
    assert draw() == expected


@pytest.mark.full_speed
def test_diagnostics_agree_with_the_samples():
    G = random_digraph(40, 0.2, 0.3, seed=1)
    models = nxs.null_models(G, 6, ["signature"], max_dim=2, seed=1)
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
    check(diagnostics.targeted["A_3"], lambda g: nxs.almost_simplex_counts(g)[3])
    check(diagnostics.untargeted["N_3"], lambda g: nxs.simplex_counts(g).get(3, 0))
    assert all(0 < rate <= 1 for rate in diagnostics.acceptance.values())
    assert diagnostics.converged
    for name, trace in diagnostics.traces.items():
        assert len(trace) == 4
        r_hat, size = diagnostics.r_hat[name], diagnostics.effective_sample_size[name]
        assert (r_hat, size) == convergence(trace)
        assert r_hat < 1.05
        assert size >= 50
    assert diagnostics.warnings == []


@pytest.mark.full_speed
def test_a_fully_reciprocal_graph_converges():
    G = nx.DiGraph(nx.karate_club_graph())
    models = nxs.null_models(G, 2, ["degrees", "reciprocity"], seed=1)
    assert models.diagnostics.converged
    assert nx.reciprocity(models[0]) == 1


def test_convergence_of_known_processes():
    noise = np.random.default_rng(1).normal(size=(8, 2000))
    assert convergence(noise) == pytest.approx((1, noise.size), rel=0.1)
    # Each value four times over is worth a quarter.
    assert convergence(noise[:, :500].repeat(4, axis=1))[1] == pytest.approx(4000, rel=0.15)
    assert convergence(noise + np.arange(8)[:, None])[0] > 2
    assert convergence(noise + np.linspace(0, 10, 2000))[0] > 1.5
    assert convergence([[1] * 8, [2] * 8])[0] > 10
    # Folding reveals chains that agree in their means and not in their spreads.
    assert convergence(noise * np.geomspace(1, 10, 8)[:, None])[0] > 1.1
    assert all(map(math.isnan, convergence(np.ones((2, 8)))))


@pytest.mark.parametrize("preserve", [("degrees",), ("degrees", "signature")], ids="+".join)
def test_when_time_is_up_the_error_holds_the_samples(celegans, preserve):
    with pytest.raises(
        nxs.NotConvergedError, match=r"past the time limit.*Raise time_limit"
    ) as caught:
        nxs.null_models(celegans, 6, preserve, 2, time_limit=1e-6, seed=1)
    error = pickle.loads(pickle.dumps(caught.value))
    models = error.models
    assert (len(models), models.diagnostics.converged, error.seconds_needed > 0) == (6, False, True)
    for model in models:
        assert dict(model.out_degree) == dict(celegans.out_degree)
    if "signature" in preserve:
        assert models.diagnostics.targeted["p_2"].samples == pytest.approx([0.1546] * 6, rel=0.011)


def test_only_a_fixed_length_returns_samples_that_have_not_converged(celegans):
    with pytest.warns(RuntimeWarning, match="have not converged"):
        models = nxs.null_models(celegans, 6, max_dim=2, sweeps=1e6, time_limit=1e-6, seed=1)
    assert (len(models), models.diagnostics.converged) == (6, False)


def test_chains_that_fail_for_another_reason_than_time_are_an_error_too(monkeypatch):
    monkeypatch.setattr(phases, "_LONGEST_SWEEPS", 0)
    monkeypatch.setattr(phases, "_LONGEST_STEPS", 0)
    monkeypatch.setattr(phases, "_LEAST_SIZE", 1e9)
    with pytest.raises(nxs.NotConvergedError) as caught:
        nxs.null_models(nx.karate_club_graph(), 2, "degrees", seed=1)
    assert caught.value.seconds_needed is None


@pytest.mark.parametrize(
    ("updates", "is_hopeless"),
    [
        ([(1, 0), (4, 3000)], True),
        ([(1, 0), (2, 1000)], False),  # It is too early to say.
        ([(1, 0), (4, 1000), (4.1, 3000)], False),  # The first seconds went on imports.
    ],
)
def test_a_run_is_hopeless_only_at_its_best_pace(updates, is_hopeless):
    times = iter(now for now, _ in updates)
    forecast = Forecast(SimpleNamespace(limit=100.0, elapsed=times.__next__), Mock(), 1)
    for _, steps in updates:
        forecast.update(steps, 1e6, is_least=True)
    assert (forecast.is_hopeless, forecast.seconds > 1000) == (is_hopeless, True)


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_hopeless_run_ends_at_once_unless_its_work_is_saved(is_saved, tmp_path, monkeypatch):
    monkeypatch.setattr(
        Forecast, "update", lambda self, *_, **__: vars(self).update(is_hopeless=True)
    )
    with nullcontext() if is_saved else pytest.raises(nxs.NotConvergedError):
        checkpoint = tmp_path / "run" if is_saved else None
        assert nxs.null_models(nx.karate_club_graph(), 2, "degrees", checkpoint=checkpoint)


@pytest.mark.full_speed
@pytest.mark.parametrize("is_cheap", [True, False])
def test_the_stricter_test_is_used_where_it_is_cheap(celegans, is_cheap, monkeypatch):
    if not is_cheap:
        monkeypatch.setattr(phases, "_STRICT_STEPS", 0)
    diagnostics = nxs.null_models(celegans, 4, ["degrees", "reciprocity"], seed=1).diagnostics
    is_strict = max(diagnostics.r_hat.values()) <= 1.01
    assert (is_strict and min(diagnostics.effective_sample_size.values()) >= 400) == is_cheap
    assert f"R-hat below {1.01 if is_strict else 1.05}" in repr(diagnostics)


def test_the_report_says_what_each_figure_rests_on():
    diagnostics = nxs.null_models(nx.karate_club_graph(), 3, "degrees", seed=1).diagnostics
    diagnostics.untargeted["N_3"].samples[:] = [7, math.nan, math.nan]
    points = diagnostics.traces["edges kept"].shape[1]
    assert f"traces of 4 chains with {points:,} points each, not on the samples" in repr(
        diagnostics
    )
    assert ["N_3", "11", "1", "7"] in [line.split() for line in repr(diagnostics).splitlines()]


@pytest.mark.full_speed
def test_while_sampling_the_prediction_is_of_the_whole_run(celegans, monkeypatch):
    update = Mock()
    monkeypatch.setattr(Forecast, "update", update)
    assert nxs.null_models(celegans, 100, ("degrees", "reciprocity"), seed=1).diagnostics.converged
    calls = [call.args for call in update.call_args_list if not call.kwargs["is_least"]]
    (steps, left), end = calls[0], sum(calls[-1])
    assert left == pytest.approx(end - steps, rel=0.5)


@pytest.mark.full_speed
def test_the_first_round_gives_a_useful_lower_bound_on_the_steps(celegans, monkeypatch):
    update = Mock()
    monkeypatch.setattr(Forecast, "update", update)
    assert nxs.null_models(celegans, 8, max_dim=2, seed=1).diagnostics.converged
    (_, least_left), (steps, _) = update.call_args_list[0].args, update.call_args.args
    assert steps / 30 < least_left < steps


@pytest.mark.full_speed
def test_the_plot_has_a_trace_for_each_chain_and_the_observed_values():
    import matplotlib.pyplot as plt

    G = random_digraph(40, 0.2, 0.3, seed=1)
    diagnostics = nxs.null_models(G, 8, max_dim=2, seed=1, chains=3).diagnostics
    figure = diagnostics.plot()
    figure.canvas.draw()
    panels = {
        ax.get_title().split(":")[0] + ":" * (":" in ax.get_title()): ax for ax in figure.axes
    }
    assert [line.get_ydata()[0] for line in panels["N_3:"].lines] == list(
        diagnostics.traces["N_3"][:, 0]
    )
    assert panels["N_3"].lines[0].get_xdata()[0] == nxs.simplex_counts(G)[3]
    assert sum(bar.get_height() for bar in panels["p_2, preserved"].patches) == 8
    plt.close(figure)
    plt.close(nxs.null_models(G, 1, ()).diagnostics.plot())


@pytest.mark.full_speed
def test_a_fixed_length_holds_for_a_chain_that_leaves_the_tolerance(monkeypatch):
    def pushed_out(tuning, *_):
        return replace(tuning, tilt=np.full(2, 1e5), inside=1.0)

    monkeypatch.setattr(Tuning, "adapted", pushed_out)
    G = random_digraph(40, 0.2, 0.3, seed=1)
    with pytest.warns(RuntimeWarning, match="have not converged") as caught:
        models = nxs.null_models(G, 2, max_dim=2, sweeps=5, seed=1, time_limit=60, **SIGNATURE)
    assert "time limit" not in str(caught[0].message)
    assert_close(*(nxs.simplex_closing_probabilities(g, max_dim=2) for g in (models[0], G)))
