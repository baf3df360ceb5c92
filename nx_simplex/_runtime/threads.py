"""Runs a kernel on several threads.

The threads are Python's and last for one call. OpenMP would hang in a forked child, and would
share its thread setting with graph-tool.
"""

import mmap
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from nx_simplex._kernels.core.schedule import Cancelled, Schedule, Worker
from nx_simplex._runtime.arguments import thread_count

T = TypeVar("T")

_WATCH_SECONDS = 0.03
_WORTH_A_THREAD = 8e-4  # Seconds of work that is left.
_BYTES_TO_START = 1 << 25


class _Thread(threading.Thread):
    """Can be waited for under Ctrl-C. An interrupted `join` marks a running thread as ended."""

    def __init__(self, target: Callable[[], None]) -> None:
        super().__init__(target=target, name="nx-simplex")
        self._working = threading.Lock()  # Not an Event: the end must need no memory.
        self._working.acquire()

    def run(self) -> None:
        try:
            super().run()
        finally:
            self._working.release()

    def outlasts(self, seconds: float) -> bool:
        if not self._working.acquire(timeout=seconds):
            return self.is_alive()
        self._working.release()
        return False


def run_threads(
    kernel: Callable[[Worker], T],
    units: int,
    threads: int,
    watch: Callable[[Schedule], None] | None = None,
) -> list[T]:
    """The results of `kernel` on up to `threads` threads, which share out `units` among them.

    The calling thread works too. Others start once its speed shows that they are worth it. It
    calls `watch` every few hundredths of a second; an exception from there, from a kernel or from
    Ctrl-C stops all threads and is raised.
    """
    schedule = Schedule(units, threads)
    results: list[T] = []
    failure: BaseException | None = None  # Not a list: recording it must need no memory.
    others: list[_Thread] = []
    to_start = min(threads, units) - 1
    started = time.perf_counter()
    next_watch = started + _WATCH_SECONDS

    def run_other() -> None:
        nonlocal failure
        try:
            results.append(kernel(Worker(schedule)))
        except Cancelled:
            pass
        except BaseException as error:
            failure = error if failure is None else failure
            schedule.cancel()

    def is_worth_a_thread() -> bool:
        done = schedule.done
        return (time.perf_counter() - started) * (units - done) > _WORTH_A_THREAD * done

    def pause() -> None:
        nonlocal to_start, next_watch
        while to_start > 0 and schedule.unclaimed and is_worth_a_thread():
            to_start -= 1
            others.append(_Thread(run_other))  # First, as Ctrl-C may come while it starts.
            if not _start(others[-1]):
                others.pop()
                to_start = 0  # Fewer threads give the same result.
        if watch is not None and time.perf_counter() >= next_watch:
            watch(schedule)
            next_watch = time.perf_counter() + _WATCH_SECONDS

    try:
        results.append(kernel(Worker(schedule, pause)))
        for thread in others:
            while thread.outlasts(_WATCH_SECONDS):
                pause()
    except Cancelled:
        if failure is None:  # It came from `watch`: this run is part of a cancelled task.
            raise
    finally:
        schedule.cancel()
        for thread in others:
            # One whose start was interrupted gets a moment to begin.
            if thread.outlasts(_WATCH_SECONDS) or thread.is_alive():
                thread.join()
    if failure is not None:
        raise failure
    return results


def map_on_threads(work: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
    """As `map`, for a few large calls that release the GIL."""
    calls, results = list(zip(*arguments, strict=True)), dict[int, T]()

    def kernel(worker: Worker) -> None:
        results.update((i, work(*calls[i])) for i in worker)

    run_threads(kernel, len(calls), thread_count(None))
    return [results[i] for i in range(len(calls))]


def _start(thread: threading.Thread) -> bool:
    """Whether the system had room for another thread."""
    try:
        # `start` waits for ever for a thread that has a stack but no memory to run with.
        mmap.mmap(-1, _BYTES_TO_START, access=mmap.ACCESS_COPY).close()
        thread.start()
    except (OSError, RuntimeError):
        return False
    return True


def run_alone(kernel: Callable[[Worker], T], watch: Callable[[Schedule], None] | None = None) -> T:
    """The result of a kernel that has no units, on the calling thread."""
    return run_threads(kernel, 1, 1, watch)[0]
