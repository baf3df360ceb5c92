"""Says how long the chains will take, and whether that is sure to pass the limit."""

from __future__ import annotations

from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.progress import ProgressBar

# A run is hopeless if it would take this many times the limit, even at its best pace in at least
# this long.
_CLEAR_EXCESS, _LEAST_SECONDS = 2.0, 2.0
_ROUNDING = 1.1


class Forecast:
    def __init__(self, deadline: Deadline, bar: ProgressBar, threads: int) -> None:
        self._deadline, self._bar, self._threads = deadline, bar, threads
        self._first: tuple[float, int] | None = None
        self._last = 0.0, 0
        self._steps_a_second = self._best_pace = 0.0
        # The predicted time of the whole call.
        self.seconds: float | None = None
        self.is_hopeless = False

    def steps_in(self, seconds: float) -> float:
        """For one chain; 0 until the pace is known."""
        return seconds * self._steps_a_second / self._threads

    def update(self, steps_done: int, steps_left: float, is_least: bool) -> None:
        now = self._deadline.elapsed()
        self._first = self._first or (now, steps_done)
        last, self._last = self._last, (now, steps_done)
        if steps_done == self._first[1] or not steps_left:
            return
        self._steps_a_second, latest = (
            (steps_done - steps) / max(now - then, 1e-6) for then, steps in (self._first, last)
        )
        self._best_pace = max(self._best_pace, latest, self._steps_a_second)
        self.seconds = now + steps_left / self._steps_a_second
        self._bar.relabel(f"sampling, {duration(self.seconds)}{' or more' * is_least} in all")
        is_long = now + steps_left / self._best_pace > _CLEAR_EXCESS * self._deadline.limit
        self.is_hopeless = is_long and now - self._first[0] >= _LEAST_SECONDS

    def seconds_needed(self) -> float:
        """Once the limit has ended the run, it is known to need more than that."""
        return max(
            self.seconds or 0, _ROUNDING * max(self._deadline.limit, self._deadline.elapsed())
        )

    def show(self) -> None:
        total = min(self.seconds or 0, self._deadline.limit)
        self._bar.show(min(self._deadline.elapsed() / total, 0.99) if total else 0.0)
