"""Runs tasks on a pool: this process's threads here, or a Dask cluster's in cluster.py.

A pool is made from one `Prepare`. Each process calls it once, with the cargo that all tasks
share, and gets the function that carries out a task. A task may be run more than once, so its
result must depend on nothing else.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, Protocol, TypeAlias

_WATCH_SECONDS = 0.03
_SAVE_SECONDS = 1.0
TASKS_A_THREAD = 2  # One runs while the next is on its way.

Finished: TypeAlias = list[tuple[Any, Any]]


class Stopped(Exception):
    """Unwinds a task whose result is no longer wanted."""


class Host:
    """What a task knows of the process that it runs in."""

    def __init__(self, memory_shares: int) -> None:
        self.memory_shares = memory_shares  # A task has one such share of the machine's memory.
        self.is_stopped = False

    def watch(self, _: object = None) -> None:
        """A task calls this every few hundredths of a second."""
        if self.is_stopped:
            raise Stopped


Perform: TypeAlias = Callable[[Any, Host], Any]
Prepare: TypeAlias = Callable[[Any], Perform]


class Pool(Protocol):
    @property
    def threads(self) -> int: ...

    def submit(self, tasks: list[Any]) -> None: ...

    def collect(self, seconds: float) -> Iterator[tuple[Any, Any]]:
        """Newly finished tasks with their results, waiting up to `seconds` for the first."""


class ThreadPool:
    def __init__(self, perform: Perform, threads: int) -> None:
        self.threads = threads
        self._perform = perform
        self._host = Host(threads)
        self._executor = ThreadPoolExecutor(threads, "nx-simplex")
        self._running: dict[Future[Any], Any] = {}

    def submit(self, tasks: list[Any]) -> None:
        for task in tasks:
            try:
                self._running[self._executor.submit(self._perform, task, self._host)] = task
            except RuntimeError as error:
                raise MemoryError("the system has no room for a thread; lower n_jobs") from error

    def collect(self, seconds: float) -> Iterator[tuple[Any, Any]]:
        for future in wait(self._running, seconds, FIRST_COMPLETED).done:
            yield self._running.pop(future), future.result()

    def close(self) -> None:
        self._host.is_stopped = True
        self._executor.shutdown(cancel_futures=True)


def run_tasks(
    pool: Pool,
    tasks: Iterator[Any],
    receive: Callable[[Any, Any], None],
    watch: Callable[[], None],
    save: Callable[[Finished], None],
) -> None:
    """Pass each task and its result to `receive`, and then in batches to `save`, once each.

    Tasks are drawn only as the pool needs them, so they can be cut by what has been received.
    Whatever ends the run, what has been received is saved.
    """
    unsaved: Finished = []
    outstanding, next_save = 0, time.monotonic() + _SAVE_SECONDS
    try:
        while True:
            more = list(islice(tasks, max(0, TASKS_A_THREAD * pool.threads - outstanding)))
            if more:
                pool.submit(more)
                outstanding += len(more)
            if not outstanding:
                return
            watch()
            for task, result in pool.collect(_WATCH_SECONDS):
                outstanding -= 1
                receive(task, result)
                unsaved.append((task, result))
            if unsaved and time.monotonic() >= next_save:
                # Emptied first: an interruption may lose a batch, but never saves one twice.
                batch, unsaved = unsaved, []
                save(batch)
                next_save = time.monotonic() + _SAVE_SECONDS
    finally:
        if unsaved:
            save(unsaved)
