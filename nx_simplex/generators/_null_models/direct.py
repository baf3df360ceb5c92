"""Exactly uniform graphs with a given number of edges, and of reciprocal pairs."""

from __future__ import annotations

import math

import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._ext.shuffle.measures import transposed
from nx_simplex.generators._null_models.problem import Problem
from nx_simplex.generators._pairs import distinct, pairs_at
from nx_simplex.graph._edges import Edges


def uniform_graph(problem: Problem, rng: np.random.Generator, worker: Worker) -> Edges:
    """It works in steps that each take a fraction of a second, so that it can be stopped."""
    n, m, pairs = problem.n, problem.m, problem.pairs
    if problem.directed and pairs is None:
        return pairs_at(distinct(n * (n - 1), m, rng, worker), n, directed=True)
    joined = pairs_at(distinct(math.comb(n, 2), m - (pairs or 0), rng, worker), n, directed=False)
    downward = upward = joined
    if pairs is not None:
        size = len(joined.indices)
        is_down, is_pair = rng.random(size) < 0.5, np.zeros(size, bool)
        is_pair[distinct(size, pairs, rng, worker)] = True
        downward = Edges.from_rows(*joined, is_down | is_pair)
        worker.poll()
        upward = Edges.from_rows(*joined, ~is_down | is_pair)
    both = downward.to_scipy() + Edges(*transposed(*upward, worker)).to_scipy()
    worker.poll()
    return Edges.from_rows(both.indptr, both.indices)
