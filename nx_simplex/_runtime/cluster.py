"""An executor's tasks on a Dask cluster. Dask itself runs again those of a lost worker."""

import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any

import distributed
import networkx as nx

from nx_simplex._kernels.core.schedule import Cancelled
from nx_simplex._runtime.cluster_plugins import (
    CleanupPlugin,
    InputPart,
    Prepare,
    WorkerState,
    nx_simplex_task,
)

TASKS_A_THREAD = 2  # One runs while the next is on its way.

_PART_BYTES = 2**29  # Dask cannot send 2 GiB in one piece, or 4 GiB in later versions.
_POLL_SECONDS = 0.002
_WATCH_SECONDS = 0.03
_RECOUNT_SECONDS = 2.0
_CLOSING_SECONDS = 0.5
_SENDING_ATTEMPTS = 4
_MOST_RETURNED_TASKS = 200

_dask: Any = distributed  # Most of its calls have no types.


def require_usable(client: Any) -> None:
    if not isinstance(client, distributed.Client):
        raise TypeError(f"client must be a dask.distributed.Client, not {client!r}")
    if client.asynchronous:
        raise ValueError("client must be a blocking Client, not one with asynchronous=True")
    if client.status != "running":
        raise ValueError(f"client is not connected to a scheduler: it is {client.status}")


class Cluster:
    """What `Executor` does when it has a client."""

    def __init__(self, client: Any, shared: Any) -> None:
        require_usable(client)
        self._client, self._shared = client, shared
        self._threads, self._next_recount = 0, 0.0
        self._input_plugins, self._state_plugin = ExitStack(), ExitStack()
        self._part_names: list[str] = []
        self._state_name = ""
        self._prepare: Prepare = None

    def threads(self) -> int:
        """Workers come and go. While there are none, the last number stands."""
        while not self._threads or time.perf_counter() >= self._next_recount:
            self._threads = _count_threads(self._client) or self._threads
            self._next_recount = time.perf_counter() + _RECOUNT_SECONDS
            if not self._threads:  # An adaptive cluster starts no worker until it has a task.
                self._client.submit(int, pure=False).result()
        return self._threads

    def run(
        self,
        perform: Callable[..., Any],
        prepare: Prepare,
        tasks: Iterable[Any],
        report: Callable[[Iterable[tuple[Any, Any]]], None],
        watch: Callable[[], None],
    ) -> None:
        waiting, sent = iter(tasks), None
        try:
            while True:
                running = len(sent.running) if sent else 0
                if more := list(islice(waiting, max(0, TASKS_A_THREAD * self.threads() - running))):
                    sent = sent or SentTasks(self._client, self._state(prepare), perform)
                    sent.submit(more)
                if not (sent and sent.running):
                    return
                watch()
                report(sent.collect(self.threads()))
        except BaseException:
            if sent:
                _without_waiting(sent.cancel)
            self._remove_state()
            raise

    def close(self) -> None:
        self._remove_state()
        self._input_plugins.close()

    def _state(self, prepare: Prepare) -> str:
        """The name of the `WorkerState` for `prepare`, which successive rounds share."""
        if not self._part_names:
            data = pickle.dumps(self._shared, pickle.HIGHEST_PROTOCOL)
            parts = (InputPart(data[i : i + _PART_BYTES]) for i in range(0, len(data), _PART_BYTES))
            self._part_names = [self._input_plugins.enter_context(self._sent(p)) for p in parts]
        if not self._state_name or prepare is not self._prepare:
            self._remove_state()
            state = WorkerState(self._part_names, prepare)
            self._state_name = self._state_plugin.enter_context(self._sent(state))
            self._prepare = prepare
        return self._state_name

    def _remove_state(self) -> None:
        self._state_name = ""
        self._state_plugin.close()

    @contextmanager
    def _sent(self, plugin: InputPart | WorkerState) -> Iterator[str]:
        """The plugin's name, while every worker has it."""
        client, name = self._client, f"nx-simplex-{uuid.uuid4().hex}"

        def remove() -> None:
            client.unregister_worker_plugin(name)
            client.unregister_scheduler_plugin(name)

        try:
            _register(client, CleanupPlugin(name, client.id), name)
            _register(client, plugin, name)
            del plugin  # It can be large.
            yield name
        finally:
            _without_waiting(remove)


class SentTasks:
    """The tasks of one round that are on the cluster."""

    def __init__(self, client: Any, state_name: str, perform: Callable[..., Any]) -> None:
        self._client, self._state_name, self._perform = client, state_name, perform
        self.running: dict[Any, Any] = {}
        self._completed = _dask.as_completed(
            loop=client.loop, with_results=True, raise_errors=False
        )
        self._returned = 0

    def submit(self, tasks: list[Any]) -> None:
        _require_connection(self._client)
        # As bytes, since Dask looks into containers for tasks of its own.
        pickled = [pickle.dumps((self._perform, task)) for task in tasks]
        futures = self._client.map(nx_simplex_task, pickled, name=self._state_name, pure=False)
        self.running.update(zip(futures, tasks, strict=True))
        self._completed.update(futures)

    def collect(self, threads: int) -> Iterator[tuple[Any, Any]]:
        """Newly finished tasks with their results, after a short wait for the first."""
        until = time.perf_counter() + _WATCH_SECONDS
        while not self._completed.has_ready() and time.perf_counter() < until:
            time.sleep(_POLL_SECONDS)
        if not (batch := self._completed.next_batch(block=False)):
            # `as_completed` never reports a task that fails while its lost result is made again.
            for future in self.running:
                _require_alive(future)
        for future, result in batch:
            _require_alive(future)
            task = self.running.pop(future)
            future.release()
            if isinstance(result, Cancelled):
                # A worker that shuts down removes its plugins, and returns its last tasks.
                self._returned += 1
                if self._returned > _MOST_RETURNED_TASKS + 4 * threads:
                    raise _failure("the tasks' input was removed from the workers")
                self.submit([task])
            elif isinstance(result, Exception):
                raise result
            else:
                self._returned = 0
                yield task, result

    def cancel(self) -> None:
        self._client.cancel(list(self.running))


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


def _without_waiting(step: Callable[[], None]) -> None:
    """A dead worker keeps the scheduler waiting, and must not keep Ctrl-C waiting too."""

    def attempt() -> None:
        # It may fail with the cluster, and then the error that matters is already raised.
        with suppress(Exception):
            step()

    thread = threading.Thread(target=attempt, name="nx-simplex-cleanup", daemon=True)
    thread.start()
    thread.join(_CLOSING_SECONDS)


def _failure(cause: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"the Dask cluster could not finish the work: {cause}")
