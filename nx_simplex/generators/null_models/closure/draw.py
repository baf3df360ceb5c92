"""Draws k samples by closure, each in a task of its own, or says early that they will not fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TargetNotReachedError
from nx_simplex.generators.null_models.closure.cost import predicted_seconds
from nx_simplex.generators.null_models.closure.run import Run
from nx_simplex.generators.null_models.pace import Pace
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.recount import with_signature
from nx_simplex.generators.null_models.store import Finished, Store
from nx_simplex.generators.null_models.summary import Summary, summary_of_runs
from nx_simplex.graph import Edges


def draw_by_closure(
    problem: Problem,
    k: int,
    sweeps: float | None,
    executor: Executor,
    store: Store,
    deadline: Deadline,
    bar: ProgressBar,
) -> tuple[list[Edges], Summary]:
    if missing := [i for i in range(k) if i not in store.finished]:
        each = predicted_seconds(problem, sweeps)
        pace = Pace(k, len(missing), each, executor.threads, deadline, bar)

        def receive(task: tuple[int, int, float | None], sample: Finished) -> None:
            store.keep_finished(task[0], sample)
            pace.add_sample()

        tasks = [(i, store.entropy, sweeps) for i in missing]
        executor.run(_sample, tasks, receive, pace.watch, save=store.save)
        bar.relabel("sampling")
    samples = [store.finished[i] for i in range(k)]
    at_arrival = {name: [s.traces[name][0] for s in samples] for name in samples[0].traces}
    summary = replace(summary_of_runs(samples), method="closure", at_arrival=at_arrival)
    return [sample.edges for sample in samples], summary


def _sample(problem: Problem, task: tuple[int, int, float | None], worker: Worker) -> Finished:
    number, entropy, sweeps = task
    run = Run(problem, np.random.SeedSequence(entropy, spawn_key=(number,)))
    if (chain := run.arrive(worker)) is None:
        raise not_reached(problem, run, ', method="uniform"')
    return run.finish(chain, sweeps, worker)


def not_reached(problem: Problem, run: Run, alternative: str) -> TargetNotReachedError:
    found, missed = run.shortfall()
    lower = f", max_dim={missed[0] - 1}" if missed and missed[0] > 2 else ""
    closest = run.closest and problem.graph_of(run.closest.edges)
    return TargetNotReachedError(
        f"closure did not reach the targets: {found}",
        None if closest is None else partial(with_signature, closest, problem.top),
        missed,
        advice=" or".join(f"Try a larger rtol{lower}{alternative}".rsplit(",", 1)),
    )
