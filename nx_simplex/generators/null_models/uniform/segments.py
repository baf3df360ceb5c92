"""Segments of a chain: the tasks that go to threads or a cluster.

A segment is a function of the problem, the tuning, a state and a seed, and the kernel is built anew
for each. So it does not matter how segments are grouped into tasks, or where a run is resumed.
"""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.generators.null_models.kernels import Floats, State, Sums, new_chain
from nx_simplex.generators.null_models.measures import free_values, watched
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.uniform.shuffle import Shuffle
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.generators.null_models.uniform.worms import after_worms, has_worms
from nx_simplex.graph import Edges

if TYPE_CHECKING:
    from nx_simplex._kernels.chain.chain_portable import Chain

Kernel: TypeAlias = "Chain | Shuffle"

_UNLIMITED = 2**62
_SWEEPS_A_PIECE = 50


@dataclass(frozen=True)
class Segment:
    # Where the chain ended, and its last graph inside the windows. Often they are the same.
    end: State
    inside: State | None
    # A row for each point, and a column for each watched quantity.
    trace: Floats
    sums: Sums


@dataclass(frozen=True)
class Task:
    """A segment for each seed, one after the other. Each has `points` points, `interval` apart.

    The interval is in steps that end inside the windows, or in all steps while `warming`. With
    `seconds`, a segment ends after that time instead, at its last graph inside the windows. So
    it does after `most_steps`, which only a badly tuned chain reaches.
    """

    chain: int
    start: State
    tuning: Tuning
    seeds: list[int]
    points: int
    interval: int
    most_steps: int = _UNLIMITED
    warming: bool = False
    is_start: bool = False
    seconds: float | None = None


def run_segments(problem: Problem, task: Task, worker: Worker) -> list[Segment]:
    segments: list[Segment] = []
    for seed in task.seeds:
        start = segments[-1].end if segments else task.start
        segments.append(_in_pieces(problem, task, start, seed, worker))
    return segments


def _in_pieces(problem: Problem, task: Task, start: State, seed: int, worker: Worker) -> Segment:
    """Worms come before each piece, so that they keep their share of a long segment."""
    pieces: list[Segment] = []
    most = (
        _SWEEPS_A_PIECE * problem.m // max(task.interval, 1) if has_worms(problem) else _UNLIMITED
    )
    for done in range(0, max(task.points, 1), max(most, 1)):
        piece, own = replace(task, points=min(max(most, 1), task.points - done)), seed ^ done
        steps, bin_tilt = piece.points * task.interval, task.tuning.bin_tilt
        start = after_worms(
            problem, start, steps, task.is_start and not done, bin_tilt, own, worker
        )
        kernel = new_kernel(problem, task.tuning, start, own, worker, task.warming)
        pieces.append(_segment(problem, piece, kernel, worker))
        start = pieces[-1].end
    inside = next((piece.inside for piece in reversed(pieces) if piece.inside), None)
    sums = reduce(operator.add, (piece.sums for piece in pieces))
    return Segment(start, inside, np.concatenate([piece.trace for piece in pieces]), sums)


def new_kernel(
    problem: Problem, tuning: Tuning, start: State, seed: int, worker: Worker, warming: bool = False
) -> Kernel:
    if problem.is_shuffled:
        return Shuffle(problem, tuning, start, seed, worker)
    chain = new_chain(problem, start, seed, worker, tuning.bin_tilt)
    tuning.apply(problem, chain, warming)
    return chain


def _segment(problem: Problem, task: Task, kernel: Kernel, worker: Worker) -> Segment:
    names, trace = watched(problem), []
    bin_surplus = np.zeros_like(task.tuning.bin_tilt)
    if task.seconds is not None:
        _run_for(kernel, task.seconds)
    for _ in range(task.points):
        if task.warming:
            kernel.run(task.interval, _UNLIMITED)
        else:
            kernel.run(task.most_steps - kernel.steps, task.interval)
            kernel.return_inside()
        counts = kernel.counts
        edges = kernel.unsorted_rows() if isinstance(kernel, Shuffle) else Edges(*kernel.rows())
        if problem.classes is not None:
            bin_surplus += kernel.bin_surplus()
        trace.append(list(free_values(problem, edges, counts, worker).values()))
    sums = Sums(kernel.steps, kernel.steps_inside, *kernel.sums(), task.points, bin_surplus)
    end = _state(problem, kernel)
    inside = end if kernel.inside else None
    if inside is None and kernel.can_return:
        kernel.return_inside()
        inside = _state(problem, kernel)
    return Segment(end, inside, np.array(trace, float).reshape(-1, len(names)), sums)


def _state(problem: Problem, kernel: Kernel) -> State:
    # Counting a shuffle's free pairs would cost as much as a pass.
    is_counted = problem.constraints or not problem.is_shuffled
    return State(Edges(*kernel.rows()), kernel.counts if is_counted else None)


def _run_for(kernel: Kernel, seconds: float) -> None:
    deadline, steps = Deadline(None).within(seconds), 16
    while not deadline.has_passed():
        kernel.run(steps, _UNLIMITED)
        pace = kernel.steps / max(deadline.elapsed(), 1e-6)
        steps = min(4 * steps, math.ceil(pace * deadline.seconds_left() / 2) + 1)
    kernel.return_inside()
