"""Exact counting against pynads, pyflagser and pyflagsercount, and conversion from NetworkX.

Each tool gets the same matrix and all cores, and is timed from the matrix to its result.
"""

import os
import subprocess
import sys
from collections import defaultdict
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
    in_turns,
    parser,
    require,
    table_head,
    table_row,
)
from peers import time_pyflagser, time_pyflagsercount, time_pynads

import nx_simplex as nxs
from nx_simplex._runtime.instruction_sets import SUPPORTED, VARIABLE, chosen

GRAPHS = [
    "celegans_cook2019", "er128", "er300", "bbp_l5_ttpc", "bbp_r0c10", "cortex5k", "cortex31k",
]  # fmt: skip
TOO_LARGE_FOR_PYNADS = {"cortex31k"}  # It stores every simplex, which would take about 30 GB.
PEERS = {"pynads": time_pynads, "pyflagser": time_pyflagser, "pyflagsercount": time_pyflagsercount}
KERNELS = SUPPORTED[::-1]
ALONE = f"{chosen()}, one thread"

Times = dict[str, float]  # Seconds, by the name of the graph.

MEMORY_PROBE = """
import sys, scipy.sparse
from harness import peak_megabytes
from {module} import {call}
{call}(scipy.sparse.load_npz(sys.argv[1]))
print(peak_megabytes())
"""


@contextmanager
def instruction_set(name: str) -> Iterator[None]:
    before, os.environ[VARIABLE] = chosen(), name
    try:
        yield
    finally:
        os.environ[VARIABLE] = before


def time_signature(data: Data, name: str, kernel: str, n_jobs: int | None = None) -> float:
    count = partial(nxs.simplex_signature, data.matrix(name), n_jobs=n_jobs)
    with instruction_set(kernel):
        seconds, signature = best_time(count, 1)
    data.check_signature(name, signature)
    return seconds


def against_peers(data: Data, names: list[str]) -> dict[str, Times]:
    """Returns the times of each build that the processor runs, of ALONE and of each peer."""
    table_head("graph", "nx-simplex", *PEERS)
    times: dict[str, Times] = defaultdict(dict)
    for name in names:
        timers = {kernel: partial(time_signature, data, name, kernel) for kernel in KERNELS}
        timers[ALONE] = partial(time_signature, data, name, chosen(), 1)
        timers |= {peer: partial(time_peer, data, name) for peer, time_peer in PEERS.items()}
        if name in TOO_LARGE_FOR_PYNADS:
            del timers["pynads"]
        found = in_turns(timers)
        for tool, seconds in found.items():
            times[tool][name] = seconds
        ours = found[chosen()]
        theirs = (
            f"{duration(found[peer])} ({found[peer] / ours:.1f}x)" if peer in found else "not run"
            for peer in PEERS
        )
        table_row([name, duration(ours), *theirs])
    return times


def by_kernel(times: dict[str, Times]) -> None:
    table_head("graph", *KERNELS, ALONE)
    for name in times[ALONE]:
        table_row([name, *(duration(times[column][name]) for column in (*KERNELS, ALONE))])


def speed_ups(kernels: dict[str, Times], peers: dict[str, Times]) -> None:
    table_head("against", *kernels)
    if pynads := peers["pynads"]:
        means = [
            geometric_mean(seconds / ours[name] for name, seconds in pynads.items())
            for ours in kernels.values()
        ]
        table_row([f"pynads, geometric mean of {len(pynads)}", *(f"{x:.0f}x" for x in means)])
    for name, seconds in peers["pyflagser"].items():
        ratios = (f"{seconds / ours[name]:.1f}x" for ours in kernels.values())
        table_row([f"pyflagser on {name}", *ratios])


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
    times = against_peers(data, arguments.graphs)
    by_kernel(times)
    speed_ups({kernel: times[kernel] for kernel in KERNELS}, times)
    conversion(data, "bbp_r0c10")
    memory(data, arguments.graphs[-1])


if __name__ == "__main__":
    main()
