"""Exactly uniform graphs with a given number of edges, and of reciprocal pairs."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._ext.shuffle.measures import transposed
from nx_simplex.generators._null_models.problem import Problem
from nx_simplex.graph._edges import Edges

_BLOCK = 1 << 20


def uniform_graph(problem: Problem, rng: np.random.Generator, worker: Worker) -> Edges:
    """It works in steps that each take a fraction of a second, so that it can be stopped."""
    n, m, pairs = problem.n, problem.m, problem.pairs
    nodes = np.arange(n + 1, dtype=np.int64)
    if problem.directed and pairs is None:
        # Row u has every node but u.
        rows = _rows(_distinct(n * (n - 1), m, rng, worker), nodes * (n - 1))
        return Edges(rows.indptr, rows.indices + (rows.indices >= rows.sources()))
    # Row u has the nodes below u.
    joined = _rows(
        _distinct(math.comb(n, 2), m - (pairs or 0), rng, worker), nodes * (nodes - 1) // 2
    )
    downward = upward = joined
    if pairs is not None:
        size = len(joined.indices)
        is_down, is_pair = rng.random(size) < 0.5, np.zeros(size, bool)
        is_pair[_distinct(size, pairs, rng, worker)] = True
        downward = Edges.from_rows(*joined, is_down | is_pair)
        worker.poll()
        upward = Edges.from_rows(*joined, ~is_down | is_pair)
    both = downward.to_scipy() + Edges(*transposed(*upward, worker)).to_scipy()
    worker.poll()
    return Edges.from_rows(both.indptr, both.indices)


def _rows(chosen: NDArray[np.int64], starts: NDArray[np.int64]) -> Edges:
    """For numbered places, of which row u has those from ``starts[u]`` on."""
    indptr = np.searchsorted(chosen, starts)
    return Edges(indptr, (chosen - np.repeat(starts[:-1], np.diff(indptr))).astype(np.int32))


def _distinct(total: int, size: int, rng: np.random.Generator, worker: Worker) -> NDArray[np.int64]:
    """A uniform choice of `size` numbers below `total`, in ascending order.

    Each number is taken with one chance, by skipping ahead, and the small surplus is dropped.
    """
    wanted = size + 4 * math.isqrt(size) + 4
    while size:
        blocks, last = [], -1
        while last < total:
            worker.poll()
            gaps = rng.geometric(min(1.0, wanted / total), min(wanted, _BLOCK))
            blocks.append(last + np.cumsum(gaps))
            last = int(blocks[-1][-1])
        blocks[-1] = blocks[-1][blocks[-1] < total]
        taken = np.concatenate(blocks)
        worker.poll()
        if len(taken) >= size:
            return np.delete(taken, rng.choice(len(taken), len(taken) - size, replace=False))
    return np.zeros(0, np.int64)
