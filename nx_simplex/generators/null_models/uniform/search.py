"""The search from a random graph to one that meets the constraints.

It takes Metropolis steps on a weighted sum of squared relative errors. Each constraint has its own
weight, which grows while it is missed and fades while it is met: that is annealing with one
temperature for each. The clock only ever ends a search, so a seed fixes its path.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import kernel_seed
from nx_simplex.generators.null_models.direct import uniform_graph
from nx_simplex.generators.null_models.problem import Constraint, Counts, Problem, Quantity
from nx_simplex.generators.null_models.uniform.kernels import State, move_shares, new_chain
from nx_simplex.generators.null_models.uniform.segments import new_kernel
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.graph import Edges

if TYPE_CHECKING:
    from nx_simplex._kernels.chain.chain_portable import Chain

_GROWTH = 1.15
_FADING = 0.95
# At this weight for each simplex, in units of 1 / rtol, nothing moves any more.
_FROZEN = 1e3
_HEATINGS_A_START = 4
# Held lower than the hints, the counts are still left to find their own level.
_SHARE_OF_HINT = 0.5
_SHUFFLE_SWEEPS = 10
_LEAST_SHUFFLE_STEPS = 2000


def random_start(problem: Problem, rng: np.random.Generator, worker: Worker) -> Edges:
    """A graph that meets all constraints but those on simplices, with no other structure."""
    if not problem.fixed_degrees:
        return uniform_graph(problem, rng, worker)
    assert problem.observed is not None
    plain = replace(problem, constraints=tuple(c for c in problem.constraints if not c.d), top=1)
    # Narrow walls, as the tilt that would hold the number of pairs is not known.
    tuning = Tuning.initial(plain)
    tuning = replace(tuning, tilt=10 * tuning.tilt, focus=10.0)
    start = State(problem.observed, problem.observed_counts[:1])
    kernel = new_kernel(plain, tuning, start, kernel_seed(rng), worker)
    steps = max(_SHUFFLE_SWEEPS * problem.m, _LEAST_SHUFFLE_STEPS)
    kernel.run(steps, steps)
    kernel.return_inside()
    return Edges(*kernel.rows())


class Search:
    """`closest` is the best graph so far, and stays valid if the search is interrupted."""

    def __init__(self, problem: Problem, most_steps: float) -> None:
        self._problem, self._most_steps = problem, most_steps
        self._least_distance = math.inf
        self.closest: State | None = None
        self.steps = 0

    def run(self, rng: np.random.Generator, worker: Worker) -> bool:
        """Search from random graphs until one meets the constraints, or the steps are used up."""
        problem, heatings = self._problem, itertools.count()
        while True:
            start = State(random_start(problem, rng, worker), None)
            self.closest = self.closest or start
            if problem.top == 1:
                return True
            chain = new_chain(problem, start, kernel_seed(rng), worker)
            chain.set_moves(*move_shares(problem, searching=True))
            for heating in itertools.islice(heatings, _HEATINGS_A_START):
                if self._anneal(chain, heating):
                    return True
                if self.steps >= self._most_steps:
                    return False

    def _anneal(self, chain: Chain, heating: int) -> bool:
        """Cool from the lowest weights until the constraints are met, or nothing moves."""
        problem, dimensions = self._problem, range(2, self._problem.top + 1)
        # A free N_d is held above its floor, so that the dimensions above it can exist.
        floors = {
            d: _SHARE_OF_HINT * problem.hints.get(d, 0) * (d < problem.top) for d in dimensions
        }
        weights = np.ones(len(problem.constraints) + len(floors))
        rtol = max(1e-4, *(c.rtol for c in problem.constraints))
        # Each failure makes the next attempt slower.
        length = int(max(min(problem.m, 2000), problem.m / 10, 100) * min(1 + heating / 4, 50))
        while weights.max() * rtol <= _FROZEN and self.steps < self._most_steps:
            held = [Constraint(Quantity.SIMPLICES, d, floors[d], 0.2, side=-1) for d in dimensions]
            everything = [*problem.constraints, *held]
            # A floor draws the counts, but a graph below it is a result all the same.
            chain.set_constraints(
                [c.for_kernel() for c in problem.constraints]
                + [c.for_kernel() | {"low": 0} for c in held]
            )
            counts, before = chain.counts, chain.steps
            sizes = [10 + (c.d and Quantity.SIMPLICES.of(c.d, counts)) for c in everything]
            is_active = [c.side >= 0 or c.target > 0 for c in everything]
            has_arrived = chain.search(length, weights * sizes * is_active)
            self.steps += chain.steps - before
            counts = chain.counts
            self._remember(chain, counts)
            if has_arrived:
                return True
            is_met = [c.is_met(counts) for c in everything]
            weights = np.where(is_met, np.maximum(1, weights * _FADING), weights * _GROWTH)
            self._raise_floors(floors, counts)
        return False

    def _raise_floors(self, floors: dict[int, float], counts: Counts) -> None:
        """Where a dimension is empty its error is flat, so the one below is made to grow."""
        wanted = [c for c in self._problem.constraints if c.d and c.target and c.side <= 0]
        highest = max((c.d - (c.quantity is Quantity.ALMOST_SIMPLICES) for c in wanted), default=0)
        for d in floors:
            lacks_almost = any(c.d == d for c in wanted) and not Quantity.ALMOST_SIMPLICES.of(
                d, counts
            )
            if lacks_almost or (d <= highest and not Quantity.SIMPLICES.of(d, counts)):
                floors[d] = max(floors[d], float(d <= highest))
                if d > 2 and (below := Quantity.SIMPLICES.of(d - 1, counts)) >= 0.8 * floors[d - 1]:
                    floors[d - 1] = max(floors[d - 1], 1.2 * below + 1)
                return

    def _remember(self, chain: Chain, counts: Counts) -> None:
        """The distance is the sum of the relative errors that are too large, each at most 1."""
        ends = [sorted([c.value(counts), c.target]) for c in self._problem.missed(counts)]
        distance = sum(1 - low / high for low, high in ends) + (not chain.inside)
        if distance < self._least_distance:
            self._least_distance, self.closest = distance, State(Edges(*chain.rows()), counts)
