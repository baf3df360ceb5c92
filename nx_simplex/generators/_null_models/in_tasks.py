"""Draws samples in tasks, which can go to a cluster and be saved in a checkpoint."""

from __future__ import annotations

from typing import Any

import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.executor import Executor, Finished
from nx_simplex._runtime.progress import ProgressBar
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
            Executor(problem, threads, client) as executor,
        ):
            executor.run(_draw, tasks, receive, lambda: bar.show(len(samples) / k), save=save)
    except Missed as missed:
        return list(missed.args)
    return [samples[i] for i in range(k)]


def _draw(problem: Problem, task: _Task, worker: Worker) -> Sample:
    return draw_sample(problem, task[1], worker)
