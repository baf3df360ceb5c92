"""Carries out the plans of a count: on threads or a cluster, with or without a checkpoint."""

import time
from dataclasses import fields
from functools import partial
from itertools import chain
from typing import Any

from nx_simplex._counting import saved
from nx_simplex._counting.forecast import Forecast
from nx_simplex._counting.plan import Plan, first_plan
from nx_simplex._counting.splitter import RootRange, TaskSplitter
from nx_simplex._counting.work import Job, Part, Tally, work
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.executor import Executor, Finished
from nx_simplex._runtime.threads import run_threads
from nx_simplex.graph import SimplexGraph

_ROOTS_TO_FORECAST = 8  # Finished on each thread.

Timed = tuple[Tally, float]


class Runner:
    """`executor` shares the graph of the count."""

    def __init__(self, executor: Executor, checkpoint: Checkpoint | None, forecast: Forecast):
        self._executor, self._checkpoint, self._forecast = executor, checkpoint, forecast

    def begin(self, job: Job) -> Tally:
        """Carry out the rest of the saved plan, or else the first plan."""
        found = None if self._checkpoint is None else saved.load(self._checkpoint, job)
        return self.run(first_plan(job)) if found is None else self.run(*found)

    def run(self, plan: Plan, so_far: Tally | None = None) -> Tally:
        """The sums of a new plan, or of what is left of a saved one and its sums `so_far`."""
        self._forecast.expect(plan.seconds_on(self._executor.threads))
        if so_far is None and self._checkpoint is not None:
            saved.save_plan(self._checkpoint, plan)
        tally = so_far or Tally()
        if self._checkpoint is None and self._executor.is_local:
            # Nothing is sent or saved, so the threads need no tasks: they take root after root.
            for part in plan.parts:
                self._add_part(plan.job, part, tally)
        elif any(len(part.roots) for part in plan.parts):
            self._add_ranges(plan, tally)
        return tally

    def _add_part(self, job: Job, part: Part, tally: Tally) -> None:
        threads = self._executor.threads

        # Progress is that of the current part; a core's other parts are light by construction.
        def watch(schedule: Schedule) -> None:
            done = schedule.done
            self._forecast.report(part.share_of(done), done >= _ROOTS_TO_FORECAST * threads)

        job.rank(threads)
        self._forecast.restart()
        kernel = partial(work, job, part.method, part.roots, threads)
        for sums in run_threads(kernel, len(part.roots), threads, watch):
            tally.add(sums)

    def _add_ranges(self, plan: Plan, tally: Tally) -> None:
        job, executor = plan.job, self._executor
        splitters = [TaskSplitter(job, i, part) for i, part in enumerate(plan.parts)]

        def receive(task: RootRange, result: Timed) -> None:
            tally.add(result[0])
            splitters[task.part].finish(task, result[1])

        def watch() -> None:
            working = time.perf_counter() - started
            left = sum(each.seconds_left() for each in splitters) / executor.threads
            timed = sum(each.timed_roots for each in splitters)
            share = working / (working + left) if timed else 0.0
            self._forecast.report(share, timed >= _ROOTS_TO_FORECAST * executor.threads)

        def save(finished: Finished) -> None:
            if self._checkpoint is not None:
                saved.save_finished(self._checkpoint, ((t, sums) for t, (sums, _) in finished))

        settings = {f.name: getattr(job, f.name) for f in fields(job) if f.name != "graph"}
        tasks = chain.from_iterable(each.ranges(lambda: executor.threads) for each in splitters)
        self._forecast.restart()
        started = time.perf_counter()
        executor.run(_count, tasks, receive, watch, save=save, prepare=partial(_prepare, settings))


def _prepare(settings: dict[str, Any], graph: SimplexGraph, memory_shares: int) -> tuple[Job, int]:
    job = Job(graph, **settings)
    job.rank()
    return job, memory_shares


def _count(shared: tuple[Job, int], task: RootRange, worker: Worker) -> Timed:
    (job, memory_shares), started = shared, time.perf_counter()
    kernel = partial(work, job, task.method, task.roots, memory_shares)
    (tally,) = run_threads(kernel, len(task.roots), 1, worker.poll)
    return tally, time.perf_counter() - started
