"""Draws k samples by closure, each in a task of its own, or says early that they will not fit."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.executor import Executor
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TargetNotReachedError
from nx_simplex.generators.null_models.closure.cost import (
    SAFETY,
    predicted_seconds,
    samples_within,
    too_many,
)
from nx_simplex.generators.null_models.closure.run import Run
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.recount import with_signature
from nx_simplex.generators.null_models.store import Finished, Store
from nx_simplex.generators.null_models.summary import Summary, summary_of_runs
from nx_simplex.graph import Edges

# Samples that are predicted to be quicker are timed instead. Slower ones are refused if the
# prediction is this many times the limit.
_SECONDS_TO_TRUST, _DOUBT = 2.0, 1.5
# A k that is advised from timed samples leaves this much room.
_ROOM = 1.5


def draw_by_closure(
    problem: Problem,
    k: int,
    sweeps: float | None,
    executor: Executor,
    store: Store,
    deadline: Deadline,
    bar: ProgressBar,
    recount_seconds: float,
) -> tuple[list[Edges], Summary]:
    """`recount_seconds` are what all k recounts will take afterwards."""
    if missing := [i for i in range(k) if i not in store.finished]:
        each = predicted_seconds(problem, sweeps)
        forecast = _Forecast(
            k, len(missing), each, executor.threads, recount_seconds, deadline, bar
        )

        def receive(task: tuple[int, int, float | None], sample: Finished) -> None:
            store.keep_finished(task[0], sample)
            forecast.add_sample()

        tasks = [(i, store.entropy, sweeps) for i in missing]
        executor.run(_sample, tasks, receive, forecast.watch, save=store.save)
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


class _Forecast:
    """Goes by the predicted seconds of a sample until some have come in, and then by their pace."""

    def __init__(
        self,
        k: int,
        missing: int,
        each: float,
        threads: int,
        recount_seconds: float,
        deadline: Deadline,
        bar: ProgressBar,
    ) -> None:
        self._k, self._missing, self._threads = k, missing, threads
        self._recount_seconds, self._deadline, self._bar = recount_seconds, deadline, bar
        self._started, self._done = deadline.elapsed(), 0
        self._expect(each, SAFETY, _DOUBT if each > _SECONDS_TO_TRUST else math.inf)

    def add_sample(self) -> None:
        self._done += 1
        if self._threads <= self._done < self._missing:
            # The runs that are under way are about half done, unless all take equally long.
            waves = (self._done + (self._threads - 1) / 2) / self._threads
            each = (self._deadline.elapsed() - self._started) / waves
            self._expect(each, _ROOM * (1 + 1 / self._done), 1 + 2 / math.sqrt(self._done))

    def watch(self) -> None:
        elapsed = self._deadline.elapsed()
        self._bar.show(max(min(elapsed / self._seconds, 0.9), self._done / self._missing))
        if self._deadline.has_passed() and self._done < self._missing:
            fitting = self._k - self._missing + math.floor(self._done / _ROOM)
            raise too_many(self._k, fitting, self._seconds, self._deadline)

    def _expect(self, each: float, room: float, doubt: float) -> None:
        """Refuse if the prediction passes the limit even when it is `doubt` times too high."""
        limit, recounting = self._deadline.limit, self._recount_seconds
        self._seconds = self._started + math.ceil(self._missing / self._threads) * each + recounting
        self._bar.relabel(f"sampling, {duration(self._seconds)} in all")
        if self._seconds / doubt > limit:
            each += recounting / self._k * self._threads
            fitting = samples_within(max(limit - self._started, 0) / room, each, self._threads)
            fitting = min(self._k - self._missing + fitting, self._k - 1)
            raise too_many(self._k, fitting, self._seconds, self._deadline)
