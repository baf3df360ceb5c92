"""Follows a running count: shows its progress, and stops it if it will pass the time limit."""

import time

from nx_simplex._progress import ProgressBar

_WARM_UP_SECONDS = 2.0
_EARLY_SECONDS = 10.0
_LATE_GRACE = 1.5  # Much finished work is not thrown away for a near miss.
# Reports come many times a second. A longer silence is set-up or a suspended process, which the
# rest of the work will not repeat.
_LONGEST_SILENCE = 0.25


class TooSlow(Exception):
    """The whole count is now predicted to take `seconds`."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


class Pace:
    def __init__(self, limit: float, bar: ProgressBar) -> None:
        self._limit = limit
        self._bar = bar
        self._started = time.monotonic()
        self.restart()

    def restart(self) -> None:
        """Shares reported from now on are of the work that begins now."""
        self._reported, self._working = time.monotonic(), 0.0

    def report(self, share: float = 0.0, is_telling: bool = False) -> None:
        """`share` of the work is done; `is_telling` says that the rest can be inferred from it."""
        self._bar.show(share)
        now = time.monotonic()
        self._working += min(now - self._reported, _LONGEST_SILENCE)
        self._reported = now
        elapsed, working = now - self._started, self._working
        total = elapsed
        if is_telling and share > 0 and working >= min(_WARM_UP_SECONDS, self._limit / 4):
            total += working * (1 - share) / share
        if total > self._limit * (1 if elapsed < _EARLY_SECONDS else _LATE_GRACE):
            raise TooSlow(total)

    def expect(self, seconds: float) -> None:
        """Refuse work by its predicted length, unless it is short enough just to try."""
        if seconds > max(self._limit, _EARLY_SECONDS):
            raise TooSlow(seconds)
