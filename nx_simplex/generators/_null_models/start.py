"""The random graph that each sample starts from."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._ext.shuffle.swaps import Swaps
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.generators._null_models.moves import CYCLE_SHARE, move_shares
from nx_simplex.generators._null_models.problem import EdgeList, Problem

if TYPE_CHECKING:
    from nx_simplex._ext.chain.chain_portable import Chain

_SHUFFLE_SWEEPS = 20
_LEAST_SHUFFLE_STEPS = 2000


def _kernel_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**64, dtype=np.uint64))


def new_chain(
    problem: Problem, edges: EdgeList, top: int, rng: np.random.Generator, worker: Worker
) -> Chain:
    """A chain at `edges` that keeps the problem's exact constraints and tracks counts to `top`."""
    exact = problem.fixed_degrees, problem.pairs is not None
    build: type[Chain] = load("chain.chain").Chain
    return build(problem.n, *edges, problem.directed, *exact, top, _kernel_seed(rng), worker)


def new_swaps(problem: Problem, edges: EdgeList, rng: np.random.Generator, worker: Worker) -> Swaps:
    return Swaps(problem.n, *edges, problem.directed, CYCLE_SHARE, _kernel_seed(rng), worker)


def random_start(problem: Problem, rng: np.random.Generator, worker: Worker) -> EdgeList:
    """A graph with the problem's edges, degrees and reciprocity, and no other structure."""
    if not problem.fixed_degrees:
        return uniform_graph(problem, rng)
    assert problem.observed is not None
    steps = max(_SHUFFLE_SWEEPS * problem.m, _LEAST_SHUFFLE_STEPS)
    if problem.pairs is None:
        swaps = new_swaps(problem, problem.observed, rng, worker)
        swaps.run(steps)
        return EdgeList(*swaps.edges())
    chain = new_chain(problem, problem.observed, 1, rng, worker)
    chain.set_shares(*move_shares(problem, searching=False, top=1))
    # Two reciprocal pairs are drawn together far less often than two single edges.
    chain.sample(5 * steps)
    return EdgeList(*chain.edges())


def uniform_graph(problem: Problem, rng: np.random.Generator) -> EdgeList:
    """An exactly uniform draw among the graphs with the problem's edges and reciprocity."""
    n, m, pairs = problem.n, problem.m, problem.pairs
    if m == 0:
        return EdgeList(np.zeros(0, np.int32), np.zeros(0, np.int32))
    if problem.directed and pairs is None:
        u, v = np.divmod(rng.choice(n * (n - 1), m, replace=False), n - 1)
        v += v >= u
        return EdgeList(u.astype(np.int32), v.astype(np.int32))
    # On a circle, every pair of nodes is one node and a step of at most half the way round.
    step, u = np.divmod(rng.choice(math.comb(n, 2), m - (pairs or 0), replace=False), n)
    v = (u + step + 1) % n
    if pairs is not None:
        turned = rng.random(len(u)) < 0.5
        u, v = np.where(turned, v, u), np.where(turned, u, v)
        u, v = np.concatenate([u, v[:pairs]]), np.concatenate([v, u[:pairs]])
    return EdgeList(u.astype(np.int32), v.astype(np.int32))
