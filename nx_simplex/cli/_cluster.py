"""The options `--scheduler` and `--checkpoint`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nx_simplex._runtime.extras import needs_extra


def add_cluster_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("long runs").add_argument
    add("--scheduler", metavar="ADDRESS", help="work on the Dask cluster with this scheduler")
    add("--checkpoint", metavar="PATH", help="save finished work here, and resume from it")


@contextmanager
def connected(options: argparse.Namespace) -> Iterator[None]:
    """Within the block, `options.client` is a client of the `--scheduler`, or None."""
    options.client = None
    if options.scheduler is None:
        yield
        return
    if not options.scheduler.strip():  # As from an unset shell variable.
        raise ValueError("--scheduler needs an address, such as tcp://HOST:8786")
    with needs_extra("dask", "--scheduler"):
        import distributed
    connect: Any = distributed.Client
    with connect(options.scheduler, set_as_default=False) as options.client:
        yield
