"""Keeps independent samples within the time limit, or says early how many would fit."""

import math

from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TooExpensiveError

# A prediction can be this many times too low, so advice leaves that much room. From timed samples
# it leaves less.
SAFETY, _ROOM = 3, 1.5
# Samples that are predicted to be quicker are timed instead. Slower ones are refused if the
# prediction is this many times the limit.
_SECONDS_TO_TRUST, _DOUBT = 2.0, 1.5
# The first samples also pay for imports and for starting threads.
_LEAST_SECONDS_TIMED = 1.0


def samples_within(seconds: float, seconds_each: float, threads: int) -> int:
    return threads * math.floor(seconds / seconds_each)


class Pace:
    """Goes by the predicted seconds of `each` sample until some have come in, and then by those."""

    def __init__(
        self, k: int, missing: int, each: float, threads: int, deadline: Deadline, bar: ProgressBar
    ) -> None:
        self._k, self._missing, self._threads = k, missing, threads
        self._deadline, self._bar = deadline, bar
        self._started, self._done = deadline.elapsed(), 0
        self._expect(each, SAFETY, _DOUBT if each > _SECONDS_TO_TRUST else math.inf)

    def add_sample(self) -> None:
        self._done += 1
        seconds = self._deadline.elapsed() - self._started
        if self._threads <= self._done < self._missing and seconds >= _LEAST_SECONDS_TIMED:
            # The runs that are under way are about half done, unless all take equally long.
            each = seconds / (self._done + (self._threads - 1) / 2) * self._threads
            self._expect(each, _ROOM * (1 + 1 / self._done), 1 + 2 / math.sqrt(self._done))

    def watch(self) -> None:
        by_clock = self._deadline.elapsed() / max(self._seconds, _SECONDS_TO_TRUST)
        is_slow = self._seconds - self._started > _SECONDS_TO_TRUST
        self._bar.show(max(min(by_clock, 0.9) * is_slow, self._done / self._missing))
        if self._deadline.has_passed() and self._done < self._missing:
            raise self._too_many(math.floor(self._done / _ROOM))

    def _expect(self, each: float, room: float, doubt: float) -> None:
        """Refuse if the prediction passes the limit even when it is `doubt` times too high."""
        limit = self._deadline.limit
        self._seconds = self._started + math.ceil(self._missing / self._threads) * each
        if each:
            self._bar.relabel(f"sampling, {duration(self._seconds)} in all")
        if self._seconds / doubt > limit:
            raise self._too_many(
                samples_within(max(limit - self._started, 0) / room, each, self._threads)
            )

    def _too_many(self, more: int) -> TooExpensiveError:
        """For a call that has time for `more` than the saved samples."""
        fitting, limit = (
            self._k - self._missing + min(more, self._missing - 1),
            self._deadline.limit,
        )
        error = Deadline(limit, f"drawing {self._k:,} null models").error(
            self._seconds if self._seconds > max(limit, self._started) else None,
            alternative=f"k={fitting}" * (fitting > 0),
        )
        error.k = fitting or None
        return error
