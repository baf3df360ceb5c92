"""The parts of a cluster's venue that live in Dask's workers and in its scheduler.

What the tasks share travels in worker plugins. The scheduler keeps a plugin and hands it to
every worker once, also to those that join later, so no worker's loss can take it away. Scattered
data would die with its holders, and a dependency would draw the tasks to where it lies.
"""

from __future__ import annotations

import os
import pickle
import threading
import traceback
from contextlib import suppress
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker

import nx_simplex
from nx_simplex._runtime.pool import Host, Perform, Prepare, Stopped


class Cargo(WorkerPlugin):
    """Keeps the large data of one call on a worker."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents


class Workshop(WorkerPlugin):
    """Carries out the tasks of one pool. Removing it stops those that are running."""

    def __init__(self, prepare: Prepare, cargo_name: str) -> None:
        self._prepare, self._cargo_name = prepare, cargo_name
        self._version = nx_simplex.__version__

    def setup(self, worker: Any) -> None:
        self._host = Host(_memory_shares(worker))
        self._lock = threading.Lock()
        self._perform: Perform | None = None

    def teardown(self, worker: Any) -> None:
        self._host.is_stopped = True

    def run(self, parcel: bytes) -> Any:
        if self._version != nx_simplex.__version__:
            raise ValueError(
                f"a worker has nx-simplex {nx_simplex.__version__} and the client has "
                f"{self._version}: install the same release on both"
            )
        with self._lock:  # Not in `setup`, which would hold up the worker's heartbeat.
            if self._perform is None:
                self._perform = self._prepare(_plugin(self._cargo_name).contents)
        return self._perform(pickle.loads(parcel), self._host)


def _memory_shares(worker: Any) -> int:
    """Dask kills a worker that passes its own limit, however much the machine has."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    workers: float = max(1.0, memory / (worker.memory_manager.memory_limit or memory))
    threads: int = worker.state.nthreads
    return round(workers * threads)


def _plugin(name: str) -> Any:
    if (plugin := get_worker().plugins.get(name)) is None:
        raise Stopped("the worker is closing, or the run is over")
    return plugin


def nx_simplex_task(parcel: bytes, name: str) -> Any:
    """The result of a pickled task, or its exception: Dask would log a raised one as a failure."""
    try:
        return _plugin(name).run(parcel)
    except Exception as error:
        error.add_note(f"On a Dask worker:\n{''.join(traceback.format_tb(error.__traceback__))}")
        return error.with_traceback(None)


class Janitor(SchedulerPlugin):
    """Removes the worker plugin of the same name, if its client is killed before it does so."""

    def __init__(self, name: str, client: str) -> None:
        self.name = name
        self._client = client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            scheduler.remove_plugin(self.name)
            scheduler.loop.add_callback(self._remove_from_workers, scheduler)

    async def _remove_from_workers(self, scheduler: Any) -> None:
        with suppress(ValueError, OSError):
            await scheduler.unregister_worker_plugin(None, self.name)
