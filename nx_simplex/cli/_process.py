"""The command's signals and standard streams."""

import errno
import io
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

_CLEANUP_SECONDS = 1.0


def say(kind: str, message: object) -> None:
    """One line on standard error, if that is open."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"nx-simplex: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


class Interruptions:
    """Within the block, SIGTERM raises KeyboardInterrupt as Ctrl-C does."""

    def __init__(self) -> None:
        self.signal = 0  # The last one received.
        self._ignore_until, self._exits_at_once = 0.0, False
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    self._previous[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    @contextmanager
    def exiting_at_once(self) -> Iterator[None]:
        """For imports, which leave nothing to clean up, and may print or swallow an exception."""
        self._exits_at_once = True
        yield
        self._exits_at_once = False

    def report(self) -> int:
        """Say that the command was stopped, and return the exit status."""
        say("error", "terminated" if self.signal == signal.SIGTERM else "interrupted")
        return 128 + (self.signal or signal.SIGINT)

    def _handle(self, number: int, _: object) -> None:
        # `timeout` sends its signal twice, and the second must not interrupt the cleanup.
        if time.perf_counter() >= self._ignore_until:
            self.signal, self._ignore_until = number, time.perf_counter() + _CLEANUP_SECONDS
            if self._exits_at_once:
                os._exit(self.report())
            raise KeyboardInterrupt


@contextmanager
def standard_streams() -> Iterator[None]:
    """A result that cannot be written raises OSError in the block, and not as Python exits."""
    if sys.stdout is None:  # Closed. Read-only, so that writing a result fails.
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:  # `print` would use standard output instead.
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files are UTF-8 on Windows too. A name that a terminal lacks must not cost the result.
        chosen = sys.stdout.isatty() or "PYTHONIOENCODING" in os.environ
        sys.stdout.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    try:
        yield
    finally:
        try:
            sys.stdout.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            # Windows calls a pipe without a reader an invalid argument.
            number = errno.EPIPE if error.errno == errno.EINVAL else error.errno
            raise OSError(number, error.strerror, "standard output") from error
