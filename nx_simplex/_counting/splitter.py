"""Cuts the parts of a plan into tasks: ranges of roots that are predicted to take equally long.

A range is cut only when a thread is about to need it, so the predicted costs are scaled by the
times of the ranges that have finished. Ranges start with one root and grow to about a second,
which is the most that a crash loses. They shrink towards the end, so that all threads finish
together.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.work import Job, Method, Part, Roots
from nx_simplex.graph import edges_of

_SHORTEST_SECONDS = 0.03
_LONGEST_SECONDS = 1.0
_TASKS_A_SECOND = 200  # What one scheduler is asked to handle.
_ROUNDS_LEFT = 4  # Each thread is left this many more ranges of the current length.
_GROWTH = 4  # Ranges grow by steps, since the first to finish are the cheapest.
_DECAY = 0.8  # The weight that a task's time keeps as each later one finishes.
_OUTLIER = 8


class RootRange(NamedTuple):
    part: int
    method: Method
    roots: Roots
    cost: float
    has_outliers: bool


class TaskSplitter:
    """The ranges of one part, which is number `index` in its plan."""

    def __init__(self, job: Job, index: int, part: Part) -> None:
        self._index, self._method = index, part.method
        if part.costs is None:
            costs = _costs_by_degree(job)[part.roots]
            order, self._outliers = _outliers_first(costs)
            self._roots, costs = part.roots[order], costs[order]
        else:
            self._roots, costs, self._outliers = part.roots, np.maximum(part.costs, 1e-9), 0
        self._before = np.concatenate([[0.0], np.cumsum(costs)])
        self._most_roots = 1
        self._cost_left = float(self._before[-1])
        self._spent = np.zeros(2)  # The seconds and the cost of finished ranges.
        self._spent_lately = np.zeros(2)
        self.timed_roots = 0

    def ranges(self, threads: Callable[[], int]) -> Iterator[RootRange]:
        start, before = 0, self._before
        while start < len(self._roots):
            wanted = self._next_cost(before[-1] - before[start], threads())
            fitting = int(np.searchsorted(before, before[start] + wanted, "right")) - 1
            stop = max(start + 1, min(fitting, start + self._most_roots))
            cost = float(before[stop] - before[start])
            roots = self._roots[start:stop]
            yield RootRange(self._index, self._method, roots, cost, start < self._outliers)
            start = stop

    def finish(self, task: RootRange, seconds: float) -> None:
        self._cost_left -= task.cost
        self._spent_lately = _DECAY * self._spent_lately + (seconds, task.cost)
        self._most_roots = max(self._most_roots, _GROWTH * len(task.roots))
        if not task.has_outliers:  # Their costs are the least accurate.
            self._spent += seconds, task.cost
            self.timed_roots += len(task.roots)

    def seconds_left(self) -> float:
        """For one thread, going by the finished ranges; 0 before there are any."""
        seconds, cost = self._spent
        return float(max(0.0, self._cost_left) * seconds / cost) if cost else 0.0

    def _next_cost(self, uncut: float, threads: int) -> float:
        """The cost of the next task."""
        seconds, cost = self._spent_lately
        if not (seconds and cost):
            return 0.0
        # Below this the scheduler cannot keep the threads busy, or costs more than it saves.
        whole = self._before[-1] * seconds / cost
        worthwhile = min(threads / _TASKS_A_SECOND, math.sqrt(whole / _TASKS_A_SECOND))
        fair = uncut * seconds / cost / (_ROUNDS_LEFT * threads)
        length = max(min(fair, _LONGEST_SECONDS), _SHORTEST_SECONDS, worthwhile)
        return float(length * cost / seconds)


def _costs_by_degree(job: Job) -> NDArray[np.float64]:
    """A guess at each rank's cost: its neighbours times those of them that outrank it."""
    indptr, indices = edges_of(job.graph)
    degrees = np.diff(indptr) + np.bincount(indices, minlength=len(job.graph))
    ranked = np.sort(degrees)[::-1] if job.order is None else degrees[job.order]
    outranking = ranked * (np.cumsum(ranked) / max(ranked.sum(), 1))
    costs: NDArray[np.float64] = 1.0 + ranked * outranking
    return costs


def _outliers_first(costs: NDArray[np.float64]) -> tuple[NDArray[np.intp], int]:
    """A costly root must not start last. The others keep their order, which is a fair sample."""
    heavy = costs > costs.sum() * max(_OUTLIER / max(len(costs), 1), 1e-4)
    outliers = np.flatnonzero(heavy)
    order = np.concatenate([outliers[np.argsort(-costs[outliers])], np.flatnonzero(~heavy)])
    return order, len(outliers)
