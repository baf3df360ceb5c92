"""A venue on a Dask cluster. Dask itself runs again the tasks of a worker that is lost."""

from __future__ import annotations

import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import distributed
import networkx as nx

from nx_simplex._runtime.plugins import Cargo, Janitor, Workshop, nx_simplex_task
from nx_simplex._runtime.pool import Prepare, Stopped

_POLL_SECONDS = 0.003
_RECOUNT_SECONDS = 2.0
_CLOSING_SECONDS = 0.5
_SENDING_ATTEMPTS = 4
_MOST_BOUNCES = 200

_dask: Any = distributed  # Most of its calls have no types.


def require_usable(client: Any) -> None:
    if not isinstance(client, distributed.Client):
        raise TypeError(f"client must be a dask.distributed.Client, not {client!r}")
    if client.asynchronous:
        raise ValueError("client must be a blocking Client, not one with asynchronous=True")
    if client.status != "running":
        raise ValueError(f"client is not connected to a scheduler: it is {client.status}")


class Cluster:
    """The cargo is sent when the first pool needs it, and stays until `close`."""

    def __init__(self, client: Any, cargo: Any) -> None:
        self._client, self._cargo = client, cargo
        self._cargo_name = ""
        self._stack = ExitStack()

    def threads(self) -> int:
        while not (threads := _count_threads(self._client)):
            # An adaptive cluster starts no worker until it has a task.
            self._client.submit(int, pure=False).result()
        return threads

    @contextmanager
    def pool(self, prepare: Prepare) -> Iterator[ClusterPool]:
        if not self._cargo_name:
            self._cargo_name = self._stack.enter_context(self._installed(Cargo(self._cargo)))
        with self._installed(Workshop(prepare, self._cargo_name)) as name:
            pool = ClusterPool(self._client, name)
            try:
                yield pool
            finally:
                _tidy(pool.cancel)

    def close(self) -> None:
        self._stack.close()

    @contextmanager
    def _installed(self, plugin: Cargo | Workshop) -> Iterator[str]:
        """The plugin's name, while every worker has it."""
        client, name = self._client, f"nx-simplex-{uuid.uuid4().hex}"

        def remove() -> None:
            client.unregister_worker_plugin(name)
            client.unregister_scheduler_plugin(name)

        try:
            _register(client, Janitor(name, client.id), name)
            _register(client, plugin, name)
            yield name
        finally:
            _tidy(remove)


class ClusterPool:
    def __init__(self, client: Any, workshop: str) -> None:
        self._client, self._workshop = client, workshop
        self._running: dict[Any, Any] = {}
        self._completed = _dask.as_completed(
            loop=client.loop, with_results=True, raise_errors=False
        )
        self._threads, self._next_recount = 1, 0.0
        self._bounces = 0

    @property
    def threads(self) -> int:
        """Workers come and go. While there are none, the last number stands."""
        if time.monotonic() >= self._next_recount:
            self._threads = _count_threads(self._client) or self._threads
            self._next_recount = time.monotonic() + _RECOUNT_SECONDS
        return self._threads

    def submit(self, tasks: list[Any]) -> None:
        _require_connection(self._client)
        # As bytes, since Dask looks into containers for tasks of its own.
        parcels = [pickle.dumps(task) for task in tasks]
        futures = self._client.map(nx_simplex_task, parcels, name=self._workshop, pure=False)
        self._running.update(zip(futures, tasks, strict=True))
        self._completed.update(futures)

    def collect(self, seconds: float) -> Iterator[tuple[Any, Any]]:
        deadline = time.monotonic() + seconds
        while not self._completed.has_ready() and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        if not (batch := self._completed.next_batch(block=False)):
            # `as_completed` never reports a task that fails while its lost result is made again.
            for future in self._running:
                _require_alive(future)
        for future, result in batch:
            _require_alive(future)
            task = self._running.pop(future)
            future.release()
            if isinstance(result, Stopped):
                self._send_again(task)
            elif isinstance(result, Exception):
                raise result
            else:
                self._bounces = 0
                yield task, result

    def _send_again(self, task: Any) -> None:
        """A worker that shuts down removes its plugins, and hands back its last tasks."""
        self._bounces += 1
        if self._bounces > _MOST_BOUNCES + 4 * self._threads:
            raise _failure("the graph was removed from the workers")
        self.submit([task])

    def cancel(self) -> None:
        self._client.cancel(list(self._running))


def _require_alive(future: Any) -> None:
    if future.status == "cancelled":
        raise _failure("a task was cancelled, or the scheduler was lost")
    if future.status == "error":
        error = future.exception()
        raise _failure(f"{type(error).__name__}: {error}") from error


def _require_connection(client: Any) -> None:
    if client.status != "running":
        raise _failure("the connection to the scheduler was lost")


def _count_threads(client: Any) -> int:
    _require_connection(client)
    try:
        return sum(client.nthreads().values())
    except OSError as error:
        raise _failure("the connection to the scheduler was lost") from error


def _register(client: Any, plugin: Any, name: str) -> None:
    for attempts_left in reversed(range(_SENDING_ATTEMPTS)):
        _require_connection(client)
        try:
            client.register_plugin(plugin, name)
            return
        except ImportError as error:
            cause = f"install nx-simplex for the scheduler and for every worker ({error})"
            raise _failure(cause) from error
        except OSError as error:  # A worker died while it was being sent to.
            if not attempts_left:
                raise _failure(f"the workers cannot be reached ({error})") from error


def _tidy(step: Callable[[], None]) -> None:
    """A dead worker keeps the scheduler waiting, and must not keep Ctrl-C waiting too."""

    def attempt() -> None:
        # It may fail with the cluster, and then the error that matters is already raised.
        with suppress(Exception):
            step()

    thread = threading.Thread(target=attempt, name="nx-simplex-tidy", daemon=True)
    thread.start()
    thread.join(_CLOSING_SECONDS)


def _failure(cause: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"the Dask cluster could not finish the work: {cause}")
