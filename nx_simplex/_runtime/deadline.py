"""The time limit of a call. It is made once, and every phase of the call watches the same one."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from nx_simplex._runtime.arguments import real_number
from nx_simplex.exceptions import TooExpensiveError

T = TypeVar("T")

_UNITS = ("years", 365 * 86400), ("days", 86400), ("hours", 3600)


class Deadline:
    """The moment `time_limit` seconds from now; None is never. `work` names the work in errors.

    To stop a kernel at the deadline, give `check` as the `watch` of `run_threads` or
    `Executor.run`, or call it from one. A pickled deadline keeps the seconds that it had left.
    """

    _poll: Callable[[], None] | None = None

    def __init__(self, time_limit: float | None, work: str = "the work") -> None:
        self.limit = math.inf if time_limit is None else real_number("time_limit", time_limit)
        self.work = work
        self._started = time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        """0 once the deadline has passed, and infinite without a limit."""
        return max(0.0, self.limit - self.elapsed())

    def as_time_limit(self) -> float:
        """The seconds left, for a public call: its `time_limit` must be positive."""
        return max(self.seconds_left(), 1e-9)

    def has_passed(self) -> bool:
        return self.elapsed() >= self.limit

    def check(self, _: object = None) -> None:
        """Raise `TooExpensiveError` if the deadline has passed."""
        if self._poll is not None:
            self._poll()
        if self.has_passed():
            raise self.error()

    def error(
        self,
        predicted_seconds: float | None = None,
        max_dim: int | None = None,
        *,
        detail: str = "",
        alternative: str = "",
    ) -> TooExpensiveError:
        """The error for work that is predicted to pass the deadline, or else that has passed it.

        `detail` continues the reason, and `alternative` is advice besides `max_dim` and more time.
        """
        limit = f"the time limit of {self.limit:g} s"
        if predicted_seconds is None:
            reason = f"{self.work} did not finish within {limit}"
        elif duration(predicted_seconds) == duration(self.limit):
            reason = f"{self.work} is predicted to take slightly more than {limit}"
        else:
            reason = f"{self.work} is predicted to take {duration(predicted_seconds)}, past {limit}"
        choices = ("" if max_dim is None else f"max_dim={max_dim}"), alternative
        return TooExpensiveError(
            f"{reason}: {detail}" if detail else reason,
            max_dim,
            advice="Use " + ", or ".join(filter(None, [*choices, "a longer time_limit"])),
            time_limit=self.limit,
            predicted_seconds=predicted_seconds,
        )

    def within(self, seconds: float) -> Deadline:
        """The deadline of one phase: `seconds` from now, or this one if that is sooner."""
        phase = Deadline(None, self.work)
        phase.limit = min(max(seconds, 0.0), self.seconds_left())
        return phase

    def polling(self, poll: Callable[[], None]) -> Deadline:
        """A copy for the work inside one unit. Its `check` also calls the worker's `poll`."""
        own = copy.copy(self)
        own._poll = poll  # noqa: SLF001
        return own

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time spent in the block does not count."""
        elapsed = self.elapsed()
        try:
            yield
        finally:
            self._started = time.perf_counter() - elapsed

    def timed(self, items: Iterable[T]) -> Iterator[T]:
        """Lazy `items`, on a clock that runs only while the next one is being made."""
        elapsed = self.elapsed()

        def resumed() -> Iterator[T]:
            self._started = time.perf_counter() - elapsed
            for item in items:
                self.check()
                with self.paused():
                    yield item

        return iter(items) if self.limit == math.inf else resumed()

    def __getstate__(self) -> tuple[Any, ...]:
        return self.limit, self.work, self.elapsed()  # Clocks differ between machines.

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.limit, self.work, elapsed = state
        self._started = time.perf_counter() - elapsed


def duration(seconds: float) -> str:
    """A predicted time in words, to two digits: "roughly 3.5 hours"."""
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), ("s", 1))
    return f"roughly {float(f'{seconds / length:.2g}'):g} {unit}"
