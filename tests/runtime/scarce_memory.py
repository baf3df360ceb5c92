"""Runs each kind of work with too little memory. test_hardening.py starts it in a new process.

    python tests/runtime/scarce_memory.py caps|allocations STEPS [TASK...]
    python tests/runtime/scarce_memory.py thread

Attempts run in forked children, so a crash is reported with its task. It needs scarce_memory.cpp,
compiled. It prints ``{task: {outcome: attempts}}``.
"""

import ctypes
import gc
import json
import os
import re
import resource
import signal
import sys
import tempfile
import threading
import traceback
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp

import nx_simplex as nxs
from nx_simplex._counting import plan, work
from nx_simplex._kernels.analysis.listing import slots
from nx_simplex._runtime.threads import run_threads
from nx_simplex.graph import ranked_of

OUTCOMES = {
    0: "done",
    1: "another error",
    2: "wrong",
    3: "MemoryError",
    4: "Python or NumPy failed",
}
UNSET = re.compile("error return without exception set|(numpy|<function ).* without setting an ex")
PLENTY = 1 << 62
UNCAPPED = resource.getrlimit(resource.RLIMIT_AS)
LIBRARY = ctypes.CDLL(os.environ["SCARCE_MEMORY_LIBRARY"])


def tasks(folder, n, with_text):
    """Work on a graph of `n` nodes, 14 of which are nearly a clique."""
    rng = np.random.default_rng(0)
    core = np.argwhere(rng.random((14, 14)) < 0.55)
    pairs = np.concatenate([core, rng.integers(n, size=(2 * n, 2))])
    matrix = sp.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(n, n)).tocsr()
    graph = nxs.SimplexGraph(matrix)
    G = graph.to_networkx()
    if with_text:
        nxs.write_graph(graph, folder / "graph.csv")
    nxs.write_graph(graph, folder / "graph.npz")
    np.save(folder / "graph.npy", pairs)
    unsorted = sp.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(n, n))
    files = sorted(folder.iterdir())
    few = nxs.SimplexGraph(G.subgraph(range(14)))

    def sharing():
        job = work.Job(graph, 9, True)
        job = replace(job, order=np.arange(n, dtype=np.int32), core=10)
        shared, tally = work.Part("share", np.arange(10, dtype=np.int32)), work.Tally()
        for method, roots, _ in plan.plan_with_core(job, shared, 0).parts:
            kernel = partial(work.work, job, method, roots, 2)
            for part in run_threads(kernel, len(roots), 2):
                tally.add(part)
        return tally.counts(job)

    def edges(other):
        return nxs.SimplexGraph(other).to_scipy().indices.tobytes()

    quick = {"seed": 0, "n_jobs": 1}
    short = {"sweeps": 2, "chains": 2, **quick}
    return {
        "conversion": lambda: (edges(G), edges(unsorted)),
        "enumeration": lambda: nxs.simplex_signature(matrix, n_jobs=1),
        "threads": lambda: nxs.simplex_signature(matrix, n_jobs=4),
        "sharing": sharing,
        "estimation": lambda: nxs.estimate_signature(matrix, rtol=0.9, counting=False, **quick),
        "participation": lambda: (
            nxs.node_participation(graph, n_jobs=2),
            nxs.edge_participation(graph, n_jobs=2),
        ),
        "maximal": lambda: (
            nxs.maximal_simplex_counts(graph, n_jobs=2),
            list(nxs.simplices(few, 2, maximal=True)),
        ),
        "closing counts": lambda: list(nxs.closing_counts(graph, 3, n_jobs=1)),
        "listing": lambda: (list(nxs.simplices(graph, 2)), list(nxs.almost_simplices(few, 4))),
        "closing": lambda: edges(nxs.close_almost_simplices(graph, 3, 2, seed=0)),
        "swaps": lambda: edges(nxs.null_models(graph, 1, preserve=["degrees"], **short)[0]),
        "sampling": lambda: edges(nxs.null_models(few, 1, max_dim=3, rtol=0.9, **short)[0]),
        "reading": lambda: [edges(nxs.read_graph(path)) for path in files],
    }


def attempt(task, expected, restrict, lift):
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return OUTCOMES.get(status, f"exit status {status}")
    status = 1
    try:
        signal.alarm(20)  # a hang is a failure too
        try:
            restrict()
            result = task()
        finally:
            lift()
        status = 0 if result == expected else 2
    except MemoryError:
        status = 3
    except BaseException as error:
        # NumPy and Python's calls can set no error when a small allocation of theirs fails.
        # Python 3.11 also drops a MemoryError if it has no memory to leave a function with.
        is_unset = isinstance(error, SystemError) and UNSET.search(str(error))
        # Python reports a lock that it has no memory for as a RuntimeError.
        if is_unset or (isinstance(error, RuntimeError) and "can't allocate lock" in str(error)):
            status = 4
        else:
            traceback.print_exc()
    finally:
        os._exit(status)


def leave(spare):
    """Cap the address space, so that malloc has only `spare` bytes to give."""
    used = int(Path("/proc/self/statm").read_text("utf-8").split()[0]) * resource.getpagesize()
    tight, final = (used, UNCAPPED[1]), (used + spare, UNCAPPED[1])
    resource.setrlimit(resource.RLIMIT_AS, tight)
    LIBRARY.exhaust_memory()
    resource.setrlimit(resource.RLIMIT_AS, final)


def lift_cap():
    resource.setrlimit(resource.RLIMIT_AS, UNCAPPED)


def under_caps(task, steps):
    """Ever more spare memory, `steps` caps to a doubling, until it has sufficed for a while."""
    expected, done = task(), 0
    for step in range(18 * steps):
        outcome = attempt(task, expected, partial(leave, int(2 ** (14 + step / steps))), lift_cap)
        yield outcome
        done = done + 1 if outcome == "done" else 0
        if done > steps // 2:
            return


def with_failing_allocations(task, steps):
    """C++ allocations fail from the first on, then from the second, and ever more sparsely."""
    allow = LIBRARY.allow_allocations
    allow.argtypes, allow.restype = [ctypes.c_long], ctypes.c_long
    allow(PLENTY)
    expected = task()
    needed, allowed = PLENTY - allow(PLENTY), 0
    while True:
        yield attempt(task, expected, partial(allow, allowed), partial(allow, PLENTY))
        if allowed == PLENTY:
            return
        allowed = allowed + 1 + allowed // steps if allowed < needed else PLENTY


def in_a_thread_without_memory():
    """A helper thread's first C++ exception comes when malloc has nothing left."""
    ranked, finished = ranked_of(nxs.SimplexGraph(nx.path_graph(3))), threading.Event()

    def kernel(worker):
        if threading.current_thread() is threading.main_thread():
            next(iter(worker), None)  # starts the helper
            finished.wait(10)
            return
        try:
            leave(0)
            slots(ranked, [0])
        finally:
            lift_cap()
            finished.set()

    return attempt(lambda: run_threads(kernel, 2, 2), None, int, int)


def main(mode, steps="1", *names):
    if mode == "thread":
        return print(json.dumps({"thread": {in_a_thread_without_memory(): 1}}))
    sweep, n = {"caps": (under_caps, 4000), "allocations": (with_failing_allocations, 16)}[mode]
    LIBRARY.watch_crashes()
    warnings.filterwarnings("ignore", "null models")  # the chains are too short to mix
    with tempfile.TemporaryDirectory() as folder:
        # pyarrow survives a cap, but aborts if one of its small C++ allocations fails.
        every = tasks(Path(folder), n, with_text=mode == "caps")
        gc.freeze()
        outcomes = {name: Counter(sweep(every[name], int(steps))) for name in names or every}
    return print(json.dumps(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
