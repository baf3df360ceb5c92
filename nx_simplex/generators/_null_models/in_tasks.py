"""Draws samples in tasks, which can go to a cluster and be saved in a checkpoint."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.pool import Finished, Host, Perform, run_tasks
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone
from nx_simplex._runtime.venue import open_venue
from nx_simplex.generators._null_models.problem import Problem
from nx_simplex.generators._null_models.run import Missed
from nx_simplex.generators._null_models.sample import Sample, draw_sample
from nx_simplex.generators._null_models.saved_samples import resume, save_samples

_Task = tuple[int, np.random.SeedSequence]


def draw_in_tasks(
    problem: Problem,
    root: np.random.SeedSequence,
    k: int,
    threads: int,
    progress: bool | None,
    client: Any,
    checkpoint: Checkpoint | None,
) -> list[Sample]:
    """As `draw_samples`, for the first `k` seeds that `root` spawns."""
    samples: dict[int, Sample] = {}
    if checkpoint is not None:
        problem, root, saved = resume(checkpoint, problem, root)
        samples = {i: saved[i] for i in range(k) if i in saved}
    tasks = [(i, seed) for i, seed in enumerate(root.spawn(k)) if i not in samples]

    def receive(task: _Task, sample: Sample) -> None:
        if not sample.reached:  # It is never saved: a longer time limit may reach the target.
            raise Missed(sample)
        samples[task[0]] = sample

    def save(finished: Finished) -> None:
        if checkpoint is not None:
            save_samples(checkpoint, ((i, sample) for (i, _), sample in finished))

    try:
        with (
            ProgressBar("sampling", progress) as bar,
            open_venue(client, threads, problem) as venue,
            venue.pool(_prepare) as pool,
        ):
            run_tasks(pool, iter(tasks), receive, lambda: bar.show(len(samples) / k), save)
    except Missed as missed:
        return list(missed.args)
    return [samples[i] for i in range(k)]


def _prepare(problem: Problem) -> Perform:
    return partial(_draw, problem)


def _draw(problem: Problem, task: _Task, host: Host) -> Sample:
    return run_alone(partial(draw_sample, problem, task[1]), host.watch)
