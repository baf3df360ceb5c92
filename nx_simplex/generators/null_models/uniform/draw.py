"""Draws the samples of a problem, directly or by chains, and says how the chains behaved."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.generators.null_models.direct import uniform_graph
from nx_simplex.generators.null_models.kernels import KINDS, Floats
from nx_simplex.generators.null_models.measures import watched
from nx_simplex.generators.null_models.pace import Pace
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.store import Finished, Store
from nx_simplex.generators.null_models.summary import Summary, summary_of_runs
from nx_simplex.generators.null_models.uniform.convergence import HIGHEST_R_HAT, Mixing
from nx_simplex.generators.null_models.uniform.forecast import Forecast
from nx_simplex.generators.null_models.uniform.phases import has_converged, thinning
from nx_simplex.generators.null_models.uniform.run import Plan, Run
from nx_simplex.generators.null_models.uniform.sampler import Sampler, StartFar
from nx_simplex.generators.null_models.uniform.saved import SavedChains
from nx_simplex.generators.null_models.uniform.tuning import off_centre
from nx_simplex.graph import Edges

# The share of the time that is kept back for samples, should chains of a fixed length not finish.
_RESERVE = 0.1
# However short the limit, samples get this long to move away from the observed graph.
_LEAST_SECONDS = 0.3


def draw(
    problem: Problem,
    plan: Plan,
    executor: Executor,
    store: Store,
    deadline: Deadline,
    bar: ProgressBar,
    recount_seconds: float,
    start_far: StartFar,
) -> tuple[list[Edges], Summary]:
    """Finished samples keep their places. `recount_seconds` are left before the deadline."""
    finished = {i: store.finished[i] for i in store.finished if i < plan.k}
    plan = replace(plan, k=plan.k - len(finished))
    samples: dict[int, Edges] = {}
    if problem.is_direct:
        samples, chains = _draw_directly(plan, executor, store, deadline, bar), Summary()
    elif plan.k:
        forecast = Forecast(deadline, bar, min(executor.threads, plan.chains))
        left = deadline.seconds_left()
        # At worst half the time goes to the chains, however long the recounts take.
        usable = max(left - recount_seconds, left / 2)
        reserve = _RESERVE * usable if usable < math.inf and plan.sweeps is not None else 0
        saved = SavedChains(store, problem)
        sampler = Sampler(
            problem, plan, executor, saved, forecast, deadline.within(usable - reserve), start_far
        )
        run = sampler.sample(saved.run, max(0.7 * reserve, _LEAST_SECONDS))
        bar.relabel("sampling")
        seconds_needed = forecast.seconds_needed() if sampler.is_out_of_time else None
        chains = _summary(problem, plan, run, seconds_needed)
        chains = replace(chains, has_failed=not chains.converged)
        samples = run.chosen(plan, chains.thinning)
    else:
        chains = _summary_of_chains(list(finished.values()))
    if doubts := Counter(sample.doubt for sample in finished.values() if sample.doubt):
        chains = replace(chains, converged=False, doubts=doubts)
    new = (samples[i] for i in range(plan.k))
    return [
        finished[i].edges if i in finished else next(new) for i in range(plan.k + len(finished))
    ], chains


def _draw_directly(
    plan: Plan, executor: Executor, store: Store, deadline: Deadline, bar: ProgressBar
) -> dict[int, Edges]:
    if tasks := [(i, plan.seed("direct", i)) for i in range(plan.k) if i not in store.graphs]:
        pace = Pace(plan.k, len(tasks), 0, executor.threads, deadline, bar)

        def receive(task: tuple[int, int], edges: Edges) -> None:
            store.keep_graph(task[0], edges)
            pace.add_sample()

        executor.run(_draw_one, tasks, receive, pace.watch, save=store.save)
        bar.relabel("sampling")
    return store.graphs


def _draw_one(problem: Problem, task: tuple[int, int], worker: Worker) -> Edges:
    return uniform_graph(problem, np.random.default_rng(task[1]), worker)


def _summary(problem: Problem, plan: Plan, run: Run, seconds_needed: float | None) -> Summary:
    # If time ran out, some chains may have no trace.
    traces = [np.concatenate(chain.trace) for chain in run.chains if chain.trace]
    chains = Summary(
        converged=False,
        steps=max(1, round(run.spacing * run.steps_a_point)),
        search_steps=[chain.search_steps for chain in run.chains],
        has_far_start=any(chain.is_far for chain in run.chains),
        is_fixed_length=plan.sweeps is not None,
        is_cut=run.is_cut,
        seconds_needed=seconds_needed,
    )
    if not traces or problem.observed is None:
        return chains
    mixing, sums = Mixing.of(traces), run.sums or run.last_sums
    chains = _with_traces(chains, watched(problem), traces, mixing)
    if sums is None:
        return chains
    far = off_centre(problem, sums)
    proposed, accepted = sums.moves[:2].tolist()
    converged = seconds_needed is None and not far and has_converged(plan, run, mixing)
    factor = thinning(plan, run, mixing) if converged else 1
    return replace(
        chains,
        converged=converged,
        steps=round(chains.steps * factor),
        thinning=factor,
        acceptance={kind: a / p for kind, p, a in zip(KINDS, proposed, accepted, strict=True) if p},
        off_centre=far if run.phase == "sampling" else [],
    )


def _with_traces(
    chains: Summary, names: list[str], traces: list[Floats], mixing: Mixing
) -> Summary:
    length = min(map(len, traces))
    return replace(
        chains,
        traces={name: np.array([t[:length, i] for t in traces]) for i, name in enumerate(names)},
        r_hat=dict(zip(names, mixing.r_hats, strict=True)),
        sizes=dict(zip(names, mixing.sizes, strict=True)),
    )


def _summary_of_chains(samples: list[Finished]) -> Summary:
    traces = [np.array(list(sample.traces.values()), float).T for sample in samples]
    mixing = Mixing.of(traces)
    converged = mixing.r_hat < HIGHEST_R_HAT and mixing.size >= len(samples) / 2
    chains = replace(summary_of_runs(samples), converged=converged)
    return _with_traces(chains, list(samples[0].traces), traces, mixing)
