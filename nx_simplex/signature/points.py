"""The values of one signature or several, by dimension and with their spread."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

# Fewer simplices than this are a handful: one more or less changes a ratio by over a tenth. Where
# their distinct sets of nodes are known, those count, since orderings come and go together.
ENOUGH_SIMPLICES = 10


class Run(Protocol):
    """What a plot reads of a `Signature`."""

    @property
    def simplices(self) -> Mapping[int, Any]: ...
    @property
    def probabilities(self) -> Mapping[int, float]: ...
    @property
    def intervals(self) -> Mapping[str, Mapping[int, tuple[float, float]]]: ...
    @property
    def directed(self) -> bool: ...
    @property
    def exact(self) -> bool: ...
    @property
    def max_dim(self) -> int | None: ...
    @property
    def unknown_from(self) -> int | None: ...
    def contributions(self, order: int | None = None) -> Mapping[int, float]: ...


class Point(NamedTuple):
    """One run's value and its 95% interval, or the mean and standard deviation of several."""

    value: float
    low: float
    high: float
    estimated: bool = False


def is_a_handful(run: Run, d: int, distinct: Mapping[int, int]) -> bool:
    return bool(distinct.get(d, run.simplices.get(d, 0)) < ENOUGH_SIMPLICES)


def summary(values: Iterable[float], estimated: bool = False) -> Point:
    floats = [float(value) for value in values]
    if not all(map(math.isfinite, floats)):
        return Point(math.nan, math.nan, math.nan, estimated)
    mean = statistics.mean(floats)
    spread = statistics.stdev(floats) if len(floats) > 1 else 0.0
    return Point(mean, mean - spread, mean + spread, estimated)


def count_points(runs: Sequence[Run], top: int | None = None) -> dict[int, Point]:
    """N_d up to `top`, with zero where a run is known to have no such simplex."""
    if top is None:
        top = max(max(run.simplices, default=0) for run in runs)

    def points(run: Run) -> dict[int, Point]:
        known = min(
            top,
            top if run.max_dim is None else run.max_dim,
            top if run.unknown_from is None else run.unknown_from - 1,
        )
        found = _points(run.simplices, run.intervals["simplices"])
        zeros = dict.fromkeys(range(known + 1), Point(0, 0, 0))
        return zeros | {d: point for d, point in found.items() if d <= top}

    return _across([points(run) for run in runs])


def contribution_points(runs: Sequence[Run], order: int | None) -> dict[int, Point]:
    """p-hat_d of that order, in the dimensions in which every run has one."""
    return _across([_contribution_points(run, order) for run in runs])


def erdos_renyi_counts(run: Run, top: int) -> dict[int, Point]:
    """The expected N_d of a uniformly random graph with as many nodes and edges."""
    n, m = (round(run.simplices.get(d, 0)) for d in (0, 1))
    arrangements = math.perm if run.directed else math.comb
    pairs = arrangements(n, 2)
    expected = {}
    for d in range(min(top + 1, n)):
        edges = math.comb(d + 1, 2)
        value = arrangements(n, d + 1) * math.perm(m, edges) / math.perm(pairs, edges)
        expected[d] = Point(value, value, value)
    return expected


def _points(
    values: Mapping[int, float], intervals: Mapping[int, tuple[float, float]]
) -> dict[int, Point]:
    return {d: Point(values[d], low, high, low != high) for d, (low, high) in intervals.items()}


def _contribution_points(run: Run, order: int | None) -> dict[int, Point]:
    intervals = run.intervals
    full = _points(run.contributions(), intervals["contributions"])
    if order is None:
        return full
    points = {}
    probabilities = _points(run.probabilities, intervals["probabilities"])
    for d, value in run.contributions(order).items():
        if d <= order + 1 and order > 0:
            points[d] = full[d]
            continue
        # No interval is stored for this order. Adding those of the terms errs on the wide side.
        p = probabilities[d]
        below, above = p.value - p.low, p.high - p.value
        for i in range(1, order + 1):
            below += math.comb(d - 1, i - 1) * (full[i].high - full[i].value)
            above += math.comb(d - 1, i - 1) * (full[i].value - full[i].low)
        points[d] = Point(value, value - below, value + above, below + above > 0)
    return points


def _across(runs: Sequence[dict[int, Point]]) -> dict[int, Point]:
    if len(runs) == 1:
        return runs[0]
    return {
        d: summary((run[d].value for run in runs), any(run[d].estimated for run in runs))
        for d in runs[0]
        if all(d in run for run in runs)
    }
