"""Chooses the method for each part of a graph.

Enumeration is tried first, since most graphs need nothing else. If it meets a heavy root, all
heavy roots and their higher neighbours become a core, which is counted by sharing work between
orderings if that is predicted to be cheaper.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.cost import RoughCounts, Watch, sharing_seconds
from nx_simplex._counting.work import Job, Part, Roots
from nx_simplex._kernels.graph.degeneracy import degeneracy_order
from nx_simplex._kernels.graph.ranked import RankedGraph
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.threads import run_threads
from nx_simplex.graph import Edges, edges_of, induced, ranked_of

# How many times the cost of its rows a root's faces may take, before enumeration is given up
# for a new plan, and before the root counts as heavy in that plan.
FIRST_HEAVY_RATIO = 1000.0
CORE_HEAVY_RATIO = 20.0

_QUICK_EFFORT = 0.05
_FULL_EFFORT = 3.0
_FAR_TOO_LONG = 1e5  # A quick prediction this many times too large is not worth refining.
_MANY_CORE_NEIGHBOURS = 1024
_SEARCH_STAGES = 16, 256
_LONG_SEARCH = 5.0  # Seconds.

Marks = NDArray[np.bool_]


class Plan(NamedTuple):
    """The units of a count. `seconds` is for one thread, and 0 where nothing was predicted."""

    job: Job
    parts: list[Part]
    seconds: float = 0.0

    def seconds_on(self, threads: int) -> float:
        """No number of threads is faster than the heaviest root."""
        roots = (float(part.costs.max(initial=0)) for part in self.parts if part.costs is not None)
        return max([self.seconds / threads, *roots])


def first_plan(job: Job) -> Plan:
    """Enumerate everything, raising HeavyRoot if a root proves too expensive."""
    parts = [Part("enumerate", _scattered(0, len(job.graph)))]
    return Plan(replace(job, heavy_ratio=FIRST_HEAVY_RATIO), parts)


def plan_for_heavy_roots(
    job: Job, rough: RoughCounts, budget: float, threads: int, watch: Watch
) -> Plan:
    """The cheaper method; predicted with more care if it might pass `budget` thread-seconds."""
    graph, enumerated = job.graph, _enumerate_heaviest_first(job, rough)
    neighbours = edges_of(graph).symmetrised() if graph.is_directed() else edges_of(graph)
    to_beat = min(budget, enumerated.seconds)
    search_seconds = CORE_HEAVY_RATIO * rough.enumeration_seconds(2)
    if enumerated.seconds > budget and search_seconds > _LONG_SEARCH:
        # Finding a large graph's whole core takes long, and its heaviest part may rule it out.
        heaviest = enumerated.parts[0].roots[: _SEARCH_STAGES[0]]
        least = _share_alone(job, neighbours, heaviest, to_beat, threads, watch)
        if least is None or least.seconds > budget:
            return enumerated._replace(seconds=min(p.seconds for p in (enumerated, least) if p))
    in_core = _find_core(job, neighbours, threads, watch)
    shared = _share(job, neighbours, in_core, to_beat, threads, watch)
    return shared if shared is not None and shared.seconds < enumerated.seconds else enumerated


def plan_with_core(job: Job, shared: Part, seconds: float) -> Plan:
    parts = [shared]
    if job.core < len(job.graph):
        parts.append(Part("enumerate", _scattered(job.core, len(job.graph))))
        if job.almost:
            parts.append(Part("border", _scattered(0, job.core)))
    return Plan(job, parts, seconds)


def _enumerate_heaviest_first(job: Job, rough: RoughCounts) -> Plan:
    seconds = rough.enumeration_seconds()
    # The rough counts can miss a light root, so each gets a little.
    shares = rough.faces / max(rough.faces.sum(), 1.0) + 0.01 / len(rough.faces)
    roots = np.argsort(-shares, kind="stable").astype(np.int32)
    return Plan(job, [Part("enumerate", roots, seconds * shares[roots])], seconds)


def _scattered(first: int, stop: int) -> Roots:
    """The ranks from `first` below `stop`, ordered so that any range of them is a fair sample."""
    count = stop - first
    block = max(1, count >> 12)  # Neighbouring ranks share cache lines, and take like branches.
    blocks = -(-count // block)
    step = int(0.618 * blocks) | 1
    while math.gcd(step, blocks) > 1:
        step += 1
    starts = (np.arange(0, step * blocks, step) % blocks * block + first).astype(np.int32)
    if block == 1:
        return starts
    roots = (starts[:, None] + np.arange(block, dtype=np.uint32)).ravel()
    return roots[roots < stop].astype(np.int32)


def _share(
    job: Job, neighbours: Edges, in_core: Marks, to_beat: float, threads: int, watch: Watch
) -> Plan | None:
    """The plan with this core ranked first, or None if it is empty or too wide to share."""
    core, by_degree = np.flatnonzero(in_core).astype(np.int32), ranked_of(job.graph).order
    if len(core) == 0:
        return None
    order, widest = degeneracy_order(*(neighbours if in_core.all() else neighbours.induced(core)))
    if widest > load("count.sharing").MAX_COLUMNS:
        return None
    rest = by_degree[~in_core[by_degree]]
    job = replace(job, order=np.concatenate([core[order], rest]), core=len(core))
    faces = RoughCounts.sample(job.rank(), job.max_dim, watch).faces[: job.core]
    roots = np.argsort(-faces, kind="stable").astype(np.int32)
    costs = sharing_seconds(job, roots, _QUICK_EFFORT, threads, watch)
    effort = min(_FULL_EFFORT, to_beat / 20, costs.sum() / 20)
    could_matter = costs.sum() > to_beat / 100 or effort == _FULL_EFFORT
    if effort > 2 * _QUICK_EFFORT and could_matter and costs.sum() < _FAR_TOO_LONG * to_beat:
        costs = sharing_seconds(job, roots, effort, threads, watch)
    return plan_with_core(job, Part("share", roots, costs), float(costs.sum()))


def _share_alone(
    job: Job, neighbours: Edges, roots: Roots, to_beat: float, threads: int, watch: Watch
) -> Plan | None:
    """As `_share`, for the core around `roots` as a graph of its own."""
    core = np.flatnonzero(_core_around(roots, neighbours, ranked_of(job.graph)))
    job = replace(job, graph=induced(job.graph, core.tolist()))
    return _share(job, neighbours.induced(core), np.ones(len(core), bool), to_beat, threads, watch)


def _find_core(job: Job, neighbours: Edges, threads: int, watch: Watch) -> Marks:
    """Finding heavy roots is expensive, and a few often show that the core is the whole graph."""
    n = len(job.graph)
    heavy: list[int] = []
    in_core = np.zeros(n, bool)
    for roots in np.split(_scattered(0, n), [size for size in _SEARCH_STAGES if size < n]):
        search = partial(
            load("count.enumeration").heavy_roots, job.rank(), roots, job.max_dim, CORE_HEAVY_RATIO
        )
        found = list(chain.from_iterable(run_threads(search, len(roots), threads, watch)))
        if not found:
            continue
        heavy += found
        in_core = _core_around(np.array(heavy), neighbours, ranked_of(job.graph))
        if _wedges(neighbours) <= 4 * _wedges(neighbours.induced(np.flatnonzero(in_core))):
            # The border would cost more than sharing everywhere does.
            return np.ones(n, bool)
    return in_core


def _core_around(heavy: Roots, neighbours: Edges, ranked: RankedGraph) -> Marks:
    """With the heavy roots' higher neighbours inside, every face that leaves it is a light one."""
    sources, targets = neighbours.sources(), neighbours.indices
    upward = ranked.rank[targets] < ranked.rank[sources]
    in_core = np.zeros(neighbours.n, bool)
    in_core[ranked.order[heavy]] = True
    in_core[targets[upward & in_core[sources]]] = True
    # A hub left outside would need a long row for each of its neighbours in the core.
    outranked = np.bincount(targets[upward & in_core[sources]], minlength=neighbours.n)
    return in_core | (outranked > _MANY_CORE_NEIGHBOURS)


def _wedges(neighbours: Edges) -> float:
    return float(np.square(np.diff(neighbours.indptr), dtype=float).sum())
