"""Runs tasks on this process's threads or on a Dask cluster, and has their results saved."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from operator import length_hint
from types import ModuleType
from typing import Any, Self, TypeAlias

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.threads import run_threads

_SAVE_SECONDS = 1.0

Perform: TypeAlias = Callable[[Any, Any, Worker], Any]
Finished: TypeAlias = list[tuple[Any, Any]]


class Executor:
    """Runs any number of rounds of tasks that share one input. Use it in a `with` block.

    Without a `client` the tasks run on `threads` threads, the calling one included. With one,
    `shared` goes to each worker once, when the first round needs it, and stays until the block
    ends. `shared`, the functions, the tasks and their results must then be picklable.
    """

    def __init__(self, shared: Any, threads: int, client: Any = None) -> None:
        self._shared, self._threads = shared, threads
        self.is_local = client is None
        self._cluster = None if client is None else _cluster_module().Cluster(client, shared)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._cluster is not None:
            self._cluster.close()

    @property
    def threads(self) -> int:
        """The threads that there are now. On a cluster, the first use waits for a worker."""
        return self._threads if self._cluster is None else int(self._cluster.threads())

    def run(
        self,
        perform: Perform,
        tasks: Iterable[Any],
        receive: Callable[[Any, Any], None],
        watch: Callable[[], None] = lambda: None,
        *,
        save: Callable[[Finished], None] | None = None,
        prepare: Callable[[Any, int], Any] | None = None,
    ) -> None:
        """One round: ``perform(shared, task, worker)`` for each task.

        A task may be run twice, so it must change neither `shared` nor itself. It gives `worker`
        to its kernels, or calls ``worker.poll()`` often, so that it can be cancelled. Tasks are
        drawn only as they are needed, on any one thread at a time, so they can depend on earlier
        results.

        These are called on the calling thread:

        - ``receive(task, result)`` once for each task, in any order;
        - ``watch()`` at the start, and every few hundredths of a second;
        - ``save(finished)`` with the pairs received since its last call: every second, and when
          the round ends for any reason.

        An exception from them, from a task or from Ctrl-C cancels the round and is raised. The
        executor can still run further rounds.

        With `prepare`, tasks get ``prepare(shared, n)`` in place of `shared`. It is made once in
        each process, where a task may use an n-th of the machine's memory.
        """
        unsaved: Finished = []
        next_save = time.perf_counter() + _SAVE_SECONDS

        def flush() -> None:
            nonlocal unsaved, next_save
            # Emptied first: an interruption may lose a batch, but never saves one twice.
            batch, unsaved = unsaved, []
            if batch and save is not None:
                save(batch)
            next_save = time.perf_counter() + _SAVE_SECONDS

        def report(finished: Iterable[tuple[Any, Any]]) -> None:
            for task, result in finished:
                receive(task, result)
                unsaved.append((task, result))
            if time.perf_counter() >= next_save:
                flush()

        watch()
        try:
            if self._cluster is None:
                shared = self._shared if prepare is None else prepare(self._shared, self._threads)
                _run_here(partial(perform, shared), tasks, self._threads, report, watch)
            else:
                self._cluster.run(perform, prepare, tasks, report, watch)
        finally:
            flush()


def check_client(client: Any) -> None:
    """Refuse a wrong `client` before any work is done or any file is made."""
    if client is not None:
        _cluster_module().require_usable(client)


def _cluster_module() -> ModuleType:
    with needs_extra("dask", "client="):
        from nx_simplex._runtime import cluster
    return cluster


def _run_here(
    perform: Callable[[Any, Worker], Any],
    tasks: Iterable[Any],
    threads: int,
    report: Callable[[Iterable[tuple[Any, Any]]], None],
    watch: Callable[[], None],
) -> None:
    threads = max(1, min(threads, length_hint(tasks, threads)))
    waiting, lock, caller, end = iter(tasks), threading.Lock(), threading.get_ident(), object()
    finished: deque[tuple[Any, Any]] = deque()

    def deliver() -> None:
        report(finished.popleft() for _ in range(len(finished)))

    def work(worker: Worker) -> None:
        while True:
            worker.poll()
            with lock:
                task = next(waiting, end)
            if task is end:
                return
            finished.append((task, perform(task, worker)))
            if threading.get_ident() == caller:
                deliver()

    def deliver_and_watch(_: object) -> None:
        deliver()
        watch()

    run_threads(work, threads, threads, deliver_and_watch)
    deliver()
