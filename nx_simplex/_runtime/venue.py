"""Where tasks run: on the cluster of a `client`, or else on this process's threads."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any, Protocol

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.pool import Pool, Prepare, ThreadPool


class Venue(Protocol):
    """Holds a cargo, such as a graph, for any number of pools."""

    def threads(self) -> int:
        """The threads that there are now. On a cluster without workers, this waits for one."""

    def pool(self, prepare: Prepare) -> AbstractContextManager[Pool]:
        """Leaving the block stops the tasks that are left, running or not."""


class _ThisProcess:
    def __init__(self, threads: int, cargo: Any) -> None:
        self._threads, self._cargo = threads, cargo

    def threads(self) -> int:
        return self._threads

    def pool(self, prepare: Prepare) -> AbstractContextManager[Pool]:
        return closing(ThreadPool(prepare(self._cargo), self._threads))


def check_client(client: Any) -> None:
    """Refuse a wrong `client` before any work is done or any file is made."""
    if client is not None:
        with needs_extra("dask", "client="):
            from nx_simplex._runtime.cluster import require_usable
        require_usable(client)


@contextmanager
def open_venue(client: Any, threads: int, cargo: Any) -> Iterator[Venue]:
    """For a `client` that has passed `check_client`."""
    if client is None:
        yield _ThisProcess(threads, cargo)
        return
    from nx_simplex._runtime.cluster import Cluster

    with closing(Cluster(client, cargo)) as cluster:
        yield cluster
