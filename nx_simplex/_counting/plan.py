"""Chooses the method for each part of a graph.

Enumeration is tried first, since most graphs need nothing else. If it meets a heavy root, all
heavy roots and their higher neighbours become a core, which is counted by sharing work between
orderings if that is predicted to be cheaper.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.cost import Census, Watch, sharing_seconds
from nx_simplex._counting.work import Job, Part, Roots
from nx_simplex._edges import Edges
from nx_simplex._ext.degeneracy import degeneracy_order
from nx_simplex._instruction_sets import load
from nx_simplex._threads import run_threads

# How many times the cost of its rows a root's faces may take, before enumeration stops to think,
# and before the root then counts as heavy.
FIRST_PATIENCE = 1000.0
CORE_PATIENCE = 20.0

_QUICK_EFFORT = 0.05
_FULL_EFFORT = 3.0
_HOPELESS = 1e5  # A quick prediction this many times too large is not worth refining.
_MANY_CORE_NEIGHBOURS = 1024


class Plan(NamedTuple):
    """The units of a count. `seconds` is for one thread, and 0 where nothing was predicted."""

    job: Job
    parts: list[Part]
    seconds: float = 0.0


def first_plan(job: Job) -> Plan:
    """Enumerate everything, raising HeavyRoot if that turns out to be unwise."""
    parts = [Part("enumerate", _scattered(0, len(job.graph)))]
    return Plan(replace(job, patience=FIRST_PATIENCE), parts)


def plan_for_heavy_roots(
    job: Job, census: Census, budget: float, threads: int, watch: Watch
) -> Plan:
    """The cheaper method; predicted with more care if it might pass `budget` thread-seconds."""
    enumerated = _enumerate_heaviest_first(job, census)
    shared_job = _with_core(job, threads, watch)
    if shared_job is None:
        return enumerated
    faces = Census.take(shared_job.ranked, job.max_dim, watch).faces[: shared_job.core]
    roots = np.argsort(-faces, kind="stable").astype(np.int32)
    costs = sharing_seconds(shared_job, roots, _QUICK_EFFORT, threads, watch)
    at_stake = min(budget, enumerated.seconds)
    effort = min(_FULL_EFFORT, at_stake / 20, costs.sum() / 20)
    could_matter = costs.sum() > at_stake / 100 or effort == _FULL_EFFORT
    if effort > 2 * _QUICK_EFFORT and could_matter and costs.sum() < _HOPELESS * at_stake:
        costs = sharing_seconds(shared_job, roots, effort, threads, watch)
    if costs.sum() >= enumerated.seconds:
        return enumerated
    return plan_with_core(shared_job, Part("share", roots, costs), float(costs.sum()))


def plan_with_core(job: Job, shared: Part, seconds: float) -> Plan:
    parts = [shared]
    if job.core < len(job.graph):
        parts.append(Part("enumerate", _scattered(job.core, len(job.graph))))
        if job.almost:
            parts.append(Part("border", _scattered(0, job.core)))
    return Plan(job, parts, seconds)


def _enumerate_heaviest_first(job: Job, census: Census) -> Plan:
    seconds = census.enumeration_seconds()
    # The census misses light roots, so each gets a little.
    shares = census.faces / max(census.faces.sum(), 1.0) + 0.01 / len(census.faces)
    roots = np.argsort(-shares, kind="stable").astype(np.int32)
    return Plan(job, [Part("enumerate", roots, seconds * shares[roots])], seconds)


def _scattered(first: int, stop: int) -> Roots:
    """The ranks from `first` below `stop`, ordered so that any stretch is a fair sample."""
    count = stop - first
    block = max(1, count >> 14)  # Neighbouring ranks share cache lines.
    blocks = -(-count // block)
    step = int(0.618 * blocks) | 1
    while math.gcd(step, blocks) > 1:
        step += 1
    starts = (np.arange(0, step * blocks, step) % blocks * block + first).astype(np.int32)
    if block == 1:
        return starts
    roots = (starts[:, None] + np.arange(block, dtype=np.uint32)).ravel()
    return roots[roots < stop].astype(np.int32)


def _with_core(job: Job, threads: int, watch: Watch) -> Job | None:
    """The job with its core ranked first, or None if the core is too wide to share."""
    graph = job.graph
    n, by_degree = len(graph), graph._ranked.order
    survey = partial(load("_ext.enumeration").heavy_roots, job.ranked, job.max_dim, CORE_PATIENCE)
    heavy = by_degree[[root for found in run_threads(survey, n, threads, watch) for root in found]]
    if len(heavy) == 0:
        return None
    neighbours = graph._edges.symmetrised() if graph.is_directed() else graph._edges
    in_core = _core_around(heavy, neighbours, by_degree)
    core = np.flatnonzero(in_core).astype(np.int32)
    within = neighbours.induced(core)
    if _wedges(neighbours) <= 4 * _wedges(within):
        # The border would cost more than sharing everywhere does.
        in_core[:], core, within = True, np.arange(n, dtype=np.int32), neighbours
    order, widest = degeneracy_order(*within)
    if widest > load("_ext.sharing").MAX_COLUMNS:
        return None
    rest = by_degree[~in_core[by_degree]]
    return replace(job, order=np.concatenate([core[order], rest]), core=len(core))


def _core_around(heavy: Roots, neighbours: Edges, by_degree: Roots) -> NDArray[np.bool_]:
    """With the heavy roots' higher neighbours inside, every face that leaves it is a light one."""
    rank = np.empty(neighbours.n, np.int32)
    rank[by_degree] = np.arange(neighbours.n)
    sources, targets = neighbours.sources(), neighbours.indices
    upward = rank[targets] < rank[sources]
    in_core = np.zeros(neighbours.n, bool)
    in_core[heavy] = True
    in_core[targets[upward & in_core[sources]]] = True
    # A hub left outside would need a long row for each of its neighbours in the core.
    outranked = np.bincount(targets[upward & in_core[sources]], minlength=neighbours.n)
    return in_core | (outranked > _MANY_CORE_NEIGHBOURS)


def _wedges(neighbours: Edges) -> float:
    return float(np.square(np.diff(neighbours.indptr), dtype=float).sum())
