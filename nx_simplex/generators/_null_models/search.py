"""The search for a graph within tolerance.

It takes Metropolis steps on a weighted sum of squared relative errors. Each target has its own
weight, which grows while the target is missed and fades while it is met: that is annealing with
one temperature for each target. The clock only ever ends a search, so a seed fixes its path.
"""

from __future__ import annotations

import itertools
import math
import time
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex.generators._null_models.moves import move_shares
from nx_simplex.generators._null_models.problem import EdgeList, Goal, Problem
from nx_simplex.generators._null_models.start import new_chain, random_start

if TYPE_CHECKING:
    from nx_simplex._ext.chain.chain_portable import Chain

_GROWTH = 1.15
_FADING = 0.95
# At this weight for each simplex, in units of 1 / rtol, nothing moves any more.
_FROZEN = 1e3
_HEATINGS_A_START = 4
# A small graph gives up after this many steps for each edge, rather than wait for the time limit.
_HOPELESS_SWEEPS = 200_000
# Held lower than the hints, the counts are still left to find their own level.
_SHARE_OF_HINT = 0.5
_STEPS_BETWEEN_CLOCKS = 500


class Found(NamedTuple):
    """A chain that is within tolerance or, failing that, the closest graph."""

    chain: Chain | None
    closest: EdgeList | None
    steps: int


class _Pull:
    """The weights of one dimension, each for one simplex."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.on_probability = self.on_count = 1.0
        # A free N_d is held above this, so that the dimensions above it can exist.
        self.floor = 0.0

    def aim(self, simplices: int) -> dict[str, float]:
        goal, size = self.goal, simplices + 10
        return goal.window() | {
            "p": goal.probability or 0,
            "p_weight": 0 if goal.probability is None else self.on_probability * size,
            "n_from": self.floor if goal.simplices is None else goal.simplices,
            "n_to": math.inf if goal.simplices is None else goal.simplices,
            "n_weight": self.on_count * size,
        }

    def adapt(self, simplices: int, almost: int, growth: float) -> None:
        if not self.goal.meets_probability(simplices, almost):
            self.on_probability *= growth
        else:
            self.on_probability = max(1, self.on_probability * _FADING)
        if not self.goal.meets_count(simplices) or simplices < 0.8 * self.floor:
            self.on_count *= growth
        else:
            self.on_count = max(1, self.on_count * _FADING)

    @property
    def is_frozen(self) -> bool:
        return max(self.on_probability, self.on_count) * max(self.goal.rtol, 1e-4) > _FROZEN


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.deadline = time.monotonic() + problem.seconds
        self.steps = 0
        self.closest: EdgeList | None = None
        self.least_distance = math.inf

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def anneal(self, chain: Chain, heating: int) -> bool:
        """Cool from the lowest weights until the goals are met, frozen, or time is up."""
        problem = self.problem
        pulls = [_Pull(goal) for goal in problem.goals]
        for pull in pulls:
            pull.floor = _SHARE_OF_HINT * problem.hints.get(pull.goal.d, 0)
        # Each failure makes the next attempt slower.
        length = int(max(min(problem.m, 2000), problem.m / 10, 100) * min(1 + heating / 4, 50))
        while not any(pull.is_frozen for pull in pulls):
            simplices = chain.simplices
            chain.set_aims([pull.aim(simplices[pull.goal.d]) for pull in pulls])
            if self._run(chain, length):
                return True
            self._remember(chain)
            if self.is_late:
                break
            self._adapt(pulls, chain)
        return False

    def _run(self, chain: Chain, steps: int) -> bool:
        for _ in range(0, steps, _STEPS_BETWEEN_CLOCKS):
            arrived = chain.search(min(steps, _STEPS_BETWEEN_CLOCKS))
            self.steps += sum(chain.take_tallies()[0])
            if arrived or self.is_late:
                return arrived
        return False

    def _adapt(self, pulls: list[_Pull], chain: Chain) -> None:
        simplices, almost = chain.simplices, chain.almost_simplices
        for pull in pulls:
            pull.adapt(simplices[pull.goal.d], almost[pull.goal.d], _GROWTH)
        # Where a dimension is empty its error is flat, so the one below is made to grow.
        needed = max((g.d for g in self.problem.goals if g.needs_simplices), default=0)
        for below, pull in zip([None, *pulls], pulls, strict=False):
            d = pull.goal.d
            if (d <= needed and not simplices[d]) or (pull.goal.needs_almost and not almost[d]):
                pull.floor = max(pull.floor, float(d <= needed))
                if below is not None and simplices[d - 1] >= 0.8 * below.floor:
                    below.floor = max(below.floor, 1.2 * simplices[d - 1] + 1)
                break

    def _remember(self, chain: Chain) -> None:
        simplices, almost = chain.simplices, chain.almost_simplices
        distance = sum(g.distance(simplices[g.d], almost[g.d]) for g in self.problem.goals)
        if distance < self.least_distance:
            self.least_distance, self.closest = distance, EdgeList(*chain.edges())


def search(problem: Problem, rng: np.random.Generator, worker: Worker) -> Found:
    """Search from random graphs until one meets the goals, time is up, or hope is gone."""
    state = _Search(problem)
    heatings = itertools.count()
    while True:
        chain = new_chain(problem, random_start(problem, rng, worker), problem.top, rng, worker)
        chain.set_shares(*move_shares(problem, searching=True, top=problem.top))
        for heating in itertools.islice(heatings, _HEATINGS_A_START):
            if state.anneal(chain, heating):
                return Found(chain, None, state.steps)
            if state.is_late or state.steps >= _HOPELESS_SWEEPS * problem.m:
                return Found(None, state.closest, state.steps)
