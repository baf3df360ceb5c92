"""The units of an exact count. A unit is one root under one method, and its result only adds."""

from __future__ import annotations

import math
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.memory import usable_bytes
from nx_simplex._runtime.threads import run_threads
from nx_simplex.exceptions import CountOverflowError
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

_TABLE_VARIABLE = "NX_SIMPLEX_TABLE_MB"
_TABLE_BYTES = 800e6

Method = Literal["enumerate", "border", "share"]
Roots = NDArray[np.int32]
Counts = tuple[dict[int, int], dict[int, int]]  # N_d and A_d.


@dataclass(frozen=True, eq=False)
class Job:
    """What to count. With `order`, its first `core` vertices are counted by sharing."""

    graph: SimplexGraph
    max_dim: int
    almost: bool
    order: Roots | None = None
    core: int = 0
    heavy_ratio: float = math.inf  # Enumeration raises HeavyRoot past this; see enumeration.pyx.
    # With `almost`, a simplex is counted by each of its faces. This has those of `max_dim` counted
    # by their roots alone, which is far cheaper.
    top_by_root: bool = False

    def rank(self, threads: int = 1) -> RankedGraph:
        """The graph in the job's order. Call it before threads start, or each would build it."""
        if self.order is None:
            return ranked_of(self.graph, threads)
        cache = vars(self)
        if "_ranked" not in cache:
            cache["_ranked"] = RankedGraph(
                *edges_of(self.graph), self.graph.is_directed(), self.order, threads, run_threads
            )
        ranked: RankedGraph = cache["_ranked"]
        return ranked

    def root_counter(self, threads: int, worker: Worker) -> Any:
        kernel = load("count.sharing").RootCounter
        return kernel(self.rank(), self.max_dim, self.almost, table_bytes(threads), worker)


def table_bytes(threads: int) -> int:
    """The most that one thread keeps of shared results. With less it is slower, and as exact."""
    setting = os.environ.get(_TABLE_VARIABLE)
    if not setting:
        return int(min(_TABLE_BYTES, usable_bytes() / 4 / threads))
    with suppress(ValueError):
        if 0 < float(setting) < 1e9:
            return max(4096, int(float(setting) * 1e6))
    raise ValueError(f"{_TABLE_VARIABLE} must be a positive number of megabytes, not {setting!r}")


class Part(NamedTuple):
    """Roots for one method, in the order to take them, with their predicted seconds.

    Without `costs`, any run of the roots is a fair sample of them all.
    """

    method: Method
    roots: Roots
    costs: NDArray[np.float64] | None = None

    def share_of(self, first: int) -> float:
        """The share of the part's work that is in its `first` roots."""
        if self.costs is None:
            return first / len(self.roots)
        return float(self.costs[:first].sum() / self.costs.sum())


@dataclass
class Tally:
    """Sums by dimension over some units."""

    simplices: Counter[int] = field(default_factory=Counter)
    cofaces: Counter[int] = field(default_factory=Counter)  # d + 1 for each further simplex.
    almost: Counter[int] = field(default_factory=Counter)

    def add(self, other: Tally) -> None:
        self.simplices.update(other.simplices)
        self.cofaces.update(other.cofaces)
        self.almost.update(other.almost)

    def counts(self, job: Job) -> Counts:
        """``{d: N_d}`` and ``{d: A_d}``, once every unit is in."""
        n, graph = len(job.graph), job.graph
        simplices = {d: total // (d + 1) for d, total in self.cofaces.items()}
        for d, count in self.simplices.items():
            simplices[d] = simplices.get(d, 0) + count
        simplices |= {0: n, 1: graph.number_of_edges()}
        almost = {**self.almost, 1: n * (n - 1) // (1 if graph.is_directed() else 2)}
        return (
            {d: count for d, count in sorted(simplices.items()) if count and d <= job.max_dim},
            {d: count for d, count in sorted(almost.items()) if count and d <= job.max_dim},
        )


def work(job: Job, method: Method, roots: Roots, threads: int, worker: Worker) -> Tally:
    """The sums over those of `roots` that fall to `worker`, one of `threads` in this process."""
    if method == "share":
        return _share(job, roots, threads, worker)
    max_size = job.max_dim - job.top_by_root
    if method == "border":
        sums = load("count.border").count(job.rank(), roots, max_size, job.core, worker)
    else:
        sums = load("count.enumeration").count(
            job.rank(), roots, max_size, job.almost, job.top_by_root, job.heavy_ratio, worker
        )
    cofaces, almost = map(Counter[int], sums)
    almost.pop(job.max_dim + 1, None)
    return Tally(cofaces=cofaces, almost=almost) if job.almost else Tally(simplices=cofaces)


def _share(job: Job, roots: Roots, threads: int, worker: Worker) -> Tally:
    counter, tally = job.root_counter(threads, worker), Tally()
    for unit in worker:
        simplices, still_open, _ = count_root(counter, counter.load(roots[unit]))
        tally.simplices.update(simplices)
        tally.almost.update(still_open)
    tally.almost.update({d: math.comb(d + 1, 2) * count for d, count in tally.simplices.items()})
    return tally


def count_root(counter: Any, columns: int) -> tuple[dict[int, int], dict[int, int], int]:
    try:
        result: tuple[dict[int, int], dict[int, int], int] = counter.count(columns)
    except OverflowError:
        raise CountOverflowError(
            "a count passes 2^128, the most that the kernels hold exactly",
            advice="Give a max_dim, or use estimate_signature",
        ) from None
    return result
