"""Follows a running count: shows its progress, and stops it if it will pass the deadline."""

import time

from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.progress import ProgressBar

_WARM_UP_SECONDS = 2.0
_WORTH_TRYING_SECONDS = 10.0  # Predictions are rough, so work this short is simply started.
# Reports come many times a second. A longer gap is set-up or a suspended process, which the
# rest of the work will not repeat.
_LONGEST_GAP = 0.25
_MARGIN = 1.2  # Work that is forecast to miss the deadline narrowly runs until the deadline.


class Forecast:
    def __init__(self, deadline: Deadline, bar: ProgressBar) -> None:
        self._deadline = deadline
        self._bar = bar
        self.planned_seconds: float | None = None  # For the whole call, if the plan predicts it.
        self.restart()

    def restart(self) -> None:
        """Shares reported from now on are of the work that begins now."""
        self._reported, self._working = time.perf_counter(), 0.0
        self._first_reliable: tuple[float, float] | None = None

    def expect(self, seconds: float) -> None:
        """Refuse work by its predicted length."""
        self.planned_seconds = self._deadline.elapsed() + seconds if seconds else None
        if seconds > max(self._deadline.seconds_left(), _WORTH_TRYING_SECONDS):
            raise self._deadline.error(self.planned_seconds)

    def watch(self, _: object) -> None:
        """For the phases that have no share to report."""
        self.report(0.0)

    def report(self, share: float, is_reliable: bool = False) -> None:
        """`share` of the work is done; `is_reliable` says that the rest can be inferred from it."""
        self._bar.show(share)
        now = time.perf_counter()
        self._working += min(now - self._reported, _LONGEST_GAP)
        self._reported = now
        needed = self._seconds_needed(share) if is_reliable and share > 0 else 0.0
        if needed > _MARGIN * self._deadline.seconds_left():
            raise self._deadline.error(self._deadline.elapsed() + needed)
        self._deadline.check()

    def _seconds_needed(self, share: float) -> float:
        """For the rest of the work; 0 until its speed is known."""
        if self._first_reliable is None:
            self._first_reliable = self._working, share
        working_then, share_then = self._first_reliable
        since = self._working - working_then
        if since <= min(_WARM_UP_SECONDS, self._deadline.limit / 4):
            return 0.0
        # The first unit holds the nodes of highest degree, and can outweigh all the others.
        return (1 - share) / max(share / self._working, (share - share_then) / since)
