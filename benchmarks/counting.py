"""Exact counting against pynads, pyflagser and pyflagsercount, and conversion from NetworkX.

Each tool gets the same matrix and all cores, and is timed from the matrix to its result.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import networkx as nx
from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    parser,
    require,
    table_head,
    table_row,
)
from peers import time_pyflagser, time_pyflagsercount, time_pynads

import nx_simplex as nxs
from nx_simplex._runtime.instruction_sets import SUPPORTED, VARIABLE

GRAPHS = [
    "celegans_cook2019", "er128", "er300", "bbp_l5_ttpc", "bbp_r0c10", "cortex5k", "cortex31k",
]  # fmt: skip
TOO_LARGE_FOR_PYNADS = {"cortex31k"}  # It stores every simplex, which would take about 30 GB.

MEMORY_PROBE = """
import sys, scipy.sparse
from harness import peak_megabytes
from {module} import {call}
{call}(scipy.sparse.load_npz(sys.argv[1]))
print(peak_megabytes())
"""


@contextmanager
def instruction_set(name: str) -> Iterator[None]:
    os.environ[VARIABLE] = name
    try:
        yield
    finally:
        del os.environ[VARIABLE]


def time_signature(data: Data, name: str, n_jobs: int | None = None) -> float:
    seconds, signature = best_time(partial(nxs.simplex_signature, data.matrix(name), n_jobs=n_jobs))
    data.check_signature(name, signature)
    return seconds


def against_peers(data: Data, names: list[str]) -> None:
    table_head("graph", "nx-simplex", "pynads", "pyflagser", "pyflagsercount")
    ratios = []
    for name in names:
        ours = time_signature(data, name)
        cells = [name, duration(ours)]
        for peer in time_pynads, time_pyflagser, time_pyflagsercount:
            if peer is time_pynads and name in TOO_LARGE_FOR_PYNADS:
                cells.append("not run")
                continue
            theirs = peer(data, name)
            cells.append(f"{duration(theirs)} ({theirs / ours:.1f}x)")
            if peer is time_pynads:
                ratios.append(theirs / ours)
        table_row(cells)
    if ratios:
        print(f"\nThe geometric mean against pynads is {geometric_mean(ratios):.0f}x.")


def by_processor(data: Data, names: list[str]) -> None:
    table_head("graph", *reversed(SUPPORTED), f"{SUPPORTED[-1]}, one thread")
    for name in names:
        times = []
        for forced in reversed(SUPPORTED):
            with instruction_set(forced):
                times.append(time_signature(data, name))
        table_row([name, *map(duration, [*times, time_signature(data, name, n_jobs=1)])])


def conversion(data: Data, name: str) -> None:
    G: nx.DiGraph[int] = nx.DiGraph(data.matrix(name))
    ours, graph = best_time(partial(nxs.SimplexGraph, G))
    theirs, matrix = best_time(partial(nx.to_scipy_sparse_array, G))
    require((graph.to_scipy() != (matrix != 0)).nnz == 0, "the conversions differ")
    table_head("graph", "`SimplexGraph(G)`", "`nx.to_scipy_sparse_array(G)`", "ratio")
    table_row([name, duration(ours), duration(theirs), f"{theirs / ours:.1f}x"])


def memory(data: Data, name: str) -> None:
    """The peak of a new process that loads the matrix and counts."""
    table_head("tool", f"peak memory on {name}")
    tools = ("nx_simplex", "simplex_signature"), ("pyflagser", "flagser_count_unweighted")
    for module, call in tools:
        probe = MEMORY_PROBE.format(module=module, call=call)
        command = [sys.executable, "-c", probe, str(data.path(f"{name}.npz").resolve())]
        printed = subprocess.check_output(command, cwd=Path(__file__).parent)
        table_row([module, f"{float(printed):.0f} MB"])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--graphs", nargs="+", default=GRAPHS, metavar="NAME")
    arguments = options.parse_args()
    data = Data(arguments.data)
    describe_machine()
    against_peers(data, arguments.graphs)
    by_processor(data, arguments.graphs)
    conversion(data, "bbp_r0c10")
    memory(data, arguments.graphs[-1])


if __name__ == "__main__":
    main()
