"""Exactly uniform graphs with a given number of edges, in all or by class, and of pairs."""

from __future__ import annotations

import math

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.shuffle.measures import transposed
from nx_simplex._runtime.arguments import kernel_seed
from nx_simplex.generators._pairs import distinct, pairs_at
from nx_simplex.generators.null_models.classes import Classes
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.graph import Edges


def uniform_graph(problem: Problem, rng: np.random.Generator, worker: Worker) -> Edges:
    """It works in steps that each take a fraction of a second, so that it can be stopped."""
    n, m, pairs = problem.n, problem.m, problem.pairs
    if problem.classes is not None:
        return _with_classes(problem, problem.classes, rng, worker)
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


def _with_classes(
    problem: Problem, classes: Classes, rng: np.random.Generator, worker: Worker
) -> Edges:
    """Choose the pairs that are joined in each class, in random order, and deal out directions."""
    forward, backward = (classes.edges[:-1, direction].ravel() for direction in (0, 1))
    both = problem.pairs_by_class.draw(rng, worker) if problem.pairs_by_class else 0 * forward
    joined, partition = forward + backward - both, classes.partition
    if classes.skeleton is None:
        wanted = joined.reshape(classes.pairs.shape)
        ends = partition.draw_pairs(classes.pairs, wanted, kernel_seed(rng), worker)
    else:
        ends, numbers, _ = classes.skeleton
        shuffled = rng.permutation(len(numbers))
        ends = ends[:, shuffled[np.argsort(numbers[shuffled], kind="stable")]]
    worker.poll()
    if not problem.directed:
        return Edges.from_pairs(problem.n, ends.ravel(), ends[::-1].ravel())
    within = np.repeat(classes.is_within_group, partition.bins)
    only_forward = np.where(within, rng.binomial(joined - both, 0.5), forward - both)
    runs = np.column_stack([only_forward, both, joined - both - only_forward]).ravel()
    has_forward = np.repeat(np.tile([True, True, False], len(joined)), runs)
    has_backward = np.repeat(np.tile([False, True, True], len(joined)), runs)
    tails = np.concatenate([ends[0, has_forward], ends[1, has_backward]])
    heads = np.concatenate([ends[1, has_forward], ends[0, has_backward]])
    worker.poll()
    return Edges.from_pairs(problem.n, tails, heads)
