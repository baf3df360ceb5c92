"""The parts of a `Cluster` that live in Dask's workers and in its scheduler.

What the tasks share travels in worker plugins. The scheduler keeps a plugin and hands it to
every worker once, also to those that join later, so no worker's loss can take it away. Scattered
data would be lost with its holders, and a dependency would draw the tasks to where it lies.
"""

from __future__ import annotations

import pickle
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker

from nx_simplex import _version
from nx_simplex._kernels.core.schedule import Cancelled
from nx_simplex._runtime.memory import usable_bytes
from nx_simplex._runtime.threads import run_alone

Prepare = Callable[[Any, int], Any] | None


class InputPart(WorkerPlugin):
    """A piece of the pickled input that all tasks share. The first piece keeps the whole."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()

    def whole(self, parts: list[InputPart]) -> Any:
        with self._lock:
            if self.data:
                self.data = b"".join(part.data for part in parts)
                for part in parts[1:]:  # Freed first, as unpickling makes another copy.
                    part.data = b""
                self._whole, self.data = pickle.loads(self.data), b""
        return self._whole


class WorkerState(WorkerPlugin):
    """Runs tasks on the prepared input. Removing it cancels those that are running."""

    def __init__(self, part_names: list[str], prepare: Prepare) -> None:
        self._part_names, self._prepare = part_names, prepare
        self._version = _version.__version__

    def setup(self, worker: Any) -> None:
        self._memory_shares = _memory_shares(worker)
        self._lock = threading.Lock()
        self._is_prepared = self._is_removed = False

    def teardown(self, worker: Any) -> None:
        self._is_removed = True

    def run(self, pickled: bytes) -> Any:
        if self._version != _version.__version__:
            raise ValueError(
                f"a worker has nx-simplex {_version.__version__} and the client has "
                f"{self._version}: install the same release on both"
            )
        with self._lock:  # Not in `setup`, which would hold up the worker's heartbeat.
            if not self._is_prepared:
                parts = [_plugin(name) for name in self._part_names]
                self._shared = parts[0].whole(parts)
                if self._prepare is not None:
                    self._shared = self._prepare(self._shared, self._memory_shares)
                self._is_prepared = True
        perform, task = pickle.loads(pickled)
        return run_alone(partial(perform, self._shared, task), self._watch)

    def _watch(self, _: object) -> None:
        if self._is_removed:
            raise Cancelled


def _memory_shares(worker: Any) -> int:
    """Dask kills a worker that passes its own limit, however much the machine has."""
    memory = usable_bytes()
    workers: float = max(1.0, memory / (worker.memory_manager.memory_limit or memory))
    threads: int = worker.state.nthreads
    return round(workers * threads)


def _plugin(name: str) -> Any:
    if (plugin := get_worker().plugins.get(name)) is None:
        raise Cancelled("the worker is closing, or the run is over")
    return plugin


def nx_simplex_task(pickled: bytes, name: str) -> Any:
    """The result of a pickled task, or its exception: Dask would log a raised one as a failure."""
    try:
        return _plugin(name).run(pickled)
    except Exception as error:
        error.add_note(f"On a Dask worker:\n{''.join(traceback.format_tb(error.__traceback__))}")
        return error.with_traceback(None)


class CleanupPlugin(SchedulerPlugin):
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
