"""Runs an analysis on threads, with a progress bar and until its deadline."""

from collections.abc import Callable
from typing import TypeVar

from nx_simplex._counting.options import Options
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads

T = TypeVar("T")


def run_watched(kernel: Callable[[Worker], T], units: int, label: str, options: Options) -> list[T]:
    """As `run_threads`."""

    def watch(schedule: Schedule) -> None:
        options.deadline.check()
        bar.show(schedule.done / max(units, 1))

    with ProgressBar(label, options.progress) as bar:
        return run_threads(kernel, units, options.threads, watch)
