"""Runs an analysis on threads, with a progress bar and until its deadline."""

import math
from collections.abc import Callable
from typing import TypeVar

from nx_simplex._counting.options import Options
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms._visit_cost import SECONDS_BEFORE_PREDICTING

T = TypeVar("T")


def run_watched(
    kernel: Callable[[Worker], T],
    units: int,
    label: str,
    options: Options,
    predict: Callable[[], tuple[float, int | None] | None] | None = None,
) -> list[T]:
    """As `run_threads`. If the work is slow, `predict` is asked once: for None if it fits the time
    limit, and otherwise for its seconds and a `max_dim` that fits."""
    deadline = options.deadline
    predict_at = min(deadline.elapsed() + SECONDS_BEFORE_PREDICTING, deadline.limit)

    def watch(schedule: Schedule) -> None:
        nonlocal predict_at
        if predict is not None and deadline.elapsed() >= predict_at:
            predict_at = math.inf
            if excess := predict():
                raise deadline.error(*excess, detail="it visits every simplex")
        deadline.check()
        bar.show(schedule.done / max(units, 1))

    with ProgressBar(label, options.progress) as bar:
        return run_threads(kernel, units, options.threads, watch)
