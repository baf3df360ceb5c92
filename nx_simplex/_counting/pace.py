"""Follows a running count: shows its progress, and stops it if it will pass the time limit."""

import time

from nx_simplex._runtime.progress import ProgressBar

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
        self._first_telling: tuple[float, float] | None = None

    def report(self, share: float = 0.0, is_telling: bool = False) -> None:
        """`share` of the work is done; `is_telling` says that the rest can be inferred from it."""
        self._bar.show(share)
        now = time.monotonic()
        self._working += min(now - self._reported, _LONGEST_SILENCE)
        self._reported = now
        elapsed = now - self._started
        total = elapsed + (self._seconds_left(share) if is_telling and share > 0 else 0.0)
        if total > self._limit * (1 if elapsed < _EARLY_SECONDS else _LATE_GRACE):
            raise TooSlow(total)

    def _seconds_left(self, share: float) -> float:
        """0 until the pace is known."""
        if self._first_telling is None:
            self._first_telling = self._working, share
        working_then, share_then = self._first_telling
        since = self._working - working_then
        if since <= min(_WARM_UP_SECONDS, self._limit / 4):
            return 0.0
        # The first unit holds the nodes of highest degree, and can outweigh all the others.
        return (1 - share) / max(share / self._working, (share - share_then) / since)

    def expect(self, seconds: float) -> None:
        """Refuse work by its predicted length, unless it is short enough just to try."""
        if seconds > max(self._limit, _EARLY_SECONDS):
            raise TooSlow(seconds)
