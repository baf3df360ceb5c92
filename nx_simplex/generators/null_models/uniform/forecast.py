"""Says how long the chains will take: in the progress bar, and early if that is past the limit."""

from __future__ import annotations

import math
import warnings

from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.progress import ProgressBar

# Early predictions are rough, so only a clear excess is worth a warning.
_CLEAR_EXCESS = 2.0
_LEAST_SECONDS = 1.0
_ROUNDING = 1.1


class Forecast:
    def __init__(self, deadline: Deadline, bar: ProgressBar, threads: int, warns: bool) -> None:
        self._deadline, self._bar, self._threads, self._warns = deadline, bar, threads, warns
        self._first: tuple[float, int] | None = None
        self._steps_a_second = 0.0
        # The predicted time of the whole call, and whether it is only a lower bound.
        self.seconds: float | None = None
        self.is_least = True

    def steps_in(self, seconds: float) -> float:
        """For one chain; 0 until the pace is known."""
        return seconds * self._steps_a_second / self._threads

    def update(self, steps_done: int, steps_left: float, is_least: bool) -> None:
        now = self._deadline.elapsed()
        self._first = self._first or (now, steps_done)
        then, steps_then = self._first
        if steps_done == steps_then or not steps_left:
            return
        self._steps_a_second = (steps_done - steps_then) / max(now - then, 1e-6)
        self.seconds, self.is_least = now + steps_left / self._steps_a_second, is_least
        self._bar.relabel(f"sampling, {self.describe()} in all")
        is_hopeless = self.seconds > _CLEAR_EXCESS * self._deadline.limit
        if self._warns and is_hopeless and _LEAST_SECONDS < now < self._deadline.limit / 2:
            self._warns = False
            warnings.warn(
                f"null models: the chains are predicted to need {self.describe()}, and will stop "
                f"unconverged at the time limit of {self._deadline.limit:g} s",
                RuntimeWarning,
                stacklevel=1,
            )

    def describe(self) -> str:
        """The time of the whole call."""
        if self.seconds is None:
            return "an unknown time"
        return f"{duration(self.seconds)}{' or more' * self.is_least}"

    def describe_past_limit(self) -> str:
        """Once the limit has ended the run, a prediction of about that long is of no use."""
        if self.seconds is None or self.seconds < _ROUNDING * self._deadline.limit:
            return f"more than {self._deadline.limit:g} s"
        return self.describe()

    def show(self) -> None:
        total = min(self.seconds or math.inf, self._deadline.limit)
        self._bar.show(min(self._deadline.elapsed() / total, 0.99) if self.seconds else 0.0)
