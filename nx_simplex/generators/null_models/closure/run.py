"""One run of closure: from a shuffle to the targets, and on for a while within them.

A run counts steps and never looks at the clock, so its seed fixes it. Its steps are those of
generators/chain/closure.pxd.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import kernel_seed
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.generators.null_models.kernels import KINDS, Start, State, move_shares, new_chain
from nx_simplex.generators.null_models.measures import free_values, reciprocal_pairs
from nx_simplex.generators.null_models.problem import (
    Constraint,
    Counts,
    Problem,
    Quantity,
    counts_of,
)
from nx_simplex.generators.null_models.recount import counted
from nx_simplex.generators.null_models.store import Finished
from nx_simplex.generators.null_models.uniform.start import random_start
from nx_simplex.graph import Edges

if TYPE_CHECKING:
    from nx_simplex._kernels.chain.chain_portable import Chain

RULES = {
    # The share of proposals that aim at a target, while one is missed; and of those, the share that
    # aim at the lowest empty dimension, while there is one.
    "aimed": 0.8,
    "climbing": 0.3,
    # The share of the moves that harm dimension 2 too much and are counted in full all the same.
    "unscreened": 0.03,
    # A loss turns linear at this relative shortfall, and at an excess of 1.
    "shortfall": 0.05,
    # The share of their way by which higher dimensions may get ahead of the triangles in a sweep.
    "lead": 0.04,
    # The factors of a weight after a round, and the most that it can be over its first value.
    "growth": 1.15,
    "fading": 0.95,
    "coldest": 1e4,
    "temperature": 1.0,
}
_CENTRING = RULES | {"temperature": 0.0, "growth": 1.0, "fading": 1.0}
# Moves of the chains that would need a Hastings correction, or cost too much.
_LEFT_OUT = ("close", "reciprocate", "hubs", "four_cycle")
# A stretch of steps has gained if it leaves at most this share of the error.
_GAIN = 0.85
# A run has stalled without a gain in this many steps, a sweep, and twice its steps until the last
# gain. Each restart waits longer. It gives up sooner if its caller has another way.
_PATIENCE, _MORE_PATIENCE = 30_000, 1.25
MOST_RESTARTS, RESTARTS_WITH_A_WAY_OUT = 20, 8
# The default length of a run: this many sweeps, or steps if those are fewer.
_SWEEPS, _STEPS = 25, 50_000
# Centring goes on while it gains, for at most so many stretches, which add up to the approach.
# It is done once every error is this share of the square root of its simplices.
_STRETCHES, _LEAST_STRETCH, _NEAR = 12, 2000, 0.02


def default_sweeps(m: int) -> float:
    return min(_SWEEPS, _STEPS / m)


def least_steps(problem: Problem, sweeps: float | None) -> int:
    return math.ceil((sweeps or default_sweeps(problem.m)) * problem.m)


class Run:
    """`closest` is the best graph so far, and stays valid if the run is interrupted."""

    def __init__(self, problem: Problem, seed: int | np.random.SeedSequence) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)
        self._least_distance = math.inf
        self.closest: State | None = None
        self.restarts = 0

    @property
    def has_arrived(self) -> bool:
        return not self._least_distance

    def arrive(self, worker: Worker, most_restarts: int = MOST_RESTARTS) -> Chain | None:
        """A chain that meets the constraints, unless every start stalls."""
        for self.restarts in range(most_restarts + 1):
            edges = random_start(self._problem, self._rng, worker)
            self.closest = self.closest or State(edges, None)
            start = with_counts(self._problem, edges, worker)
            chain = closing_chain(self._problem, start, kernel_seed(self._rng), worker)
            if self._approach(
                chain, max(_PATIENCE, self._problem.m) * _MORE_PATIENCE**self.restarts
            ):
                return chain
        return None

    def shortfall(self) -> tuple[str, list[int]]:
        """What the closest graph misses, in words, and in which dimensions."""
        missed = [c for c in self._problem.constraints if c.side <= 0]
        if self.closest is None or (counts := self.closest.counts) is None:
            return "the time limit passed before it had begun", sorted({c.d for c in missed} - {0})
        missed = self._problem.missed(counts) or missed
        bounds = {0: "", -1: " or more", 1: " or less"}
        values = (
            f"{c.name} = {c.value(counts):.4g} instead of {c.target:.4g}{bounds[c.side]}"
            for c in missed
        )
        return f"the closest graph has {'; '.join(values)}", sorted({c.d for c in missed} - {0})

    def finish(self, chain: Chain, sweeps: float | None, worker: Worker) -> Finished:
        """Wander within the windows until the run is long enough, then go to their centres."""
        problem, arrival, length = self._problem, chain.steps, steps_a_round(self._problem)
        first = free_values(problem, Edges(*chain.rows()), chain.counts, worker)
        chain.close(least_steps(problem, sweeps) - arrival, length)
        _steer(chain, problem, _CENTRING)
        before = math.inf
        for _ in range(_STRETCHES):
            error = _squared_error(problem, chain.counts)
            if error > _GAIN * before or _is_centred(problem, chain.counts):
                break
            before = error
            chain.close(max(arrival // _STRETCHES, _LEAST_STRETCH), length)
        edges, moves = Edges(*chain.rows()), chain.sums()[0][:2].tolist()
        last = free_values(problem, edges, chain.counts, worker)
        proposed, accepted = (dict(zip(KINDS, row, strict=True)) for row in moves)
        traces = {name: [first[name], last[name]] for name in first}
        return Finished(edges, chain.steps, arrival, proposed, accepted, traces, self.restarts)

    def _approach(self, chain: Chain, patience: float) -> bool:
        problem, best, best_at = self._problem, np.full(2, math.inf), 0
        length = steps_a_round(problem)
        while True:
            counts = chain.counts
            distance = _distance(problem.constraints, counts) + 1e-9 * (not chain.inside)
            # While high dimensions are empty, only the triangles show progress.
            errors = np.array([distance, _distance(problem.constraints[:1], counts)])
            if (has_gained := errors < _GAIN * best).any():
                best, best_at = np.where(has_gained, errors, best), chain.steps
                if distance < self._least_distance:
                    self._least_distance = distance
                    self.closest = State(Edges(*chain.rows()), counts)
            if chain.inside or chain.steps - best_at > max(patience, 2 * best_at):
                return chain.inside
            chain.close(10 * length, length)


def with_counts(problem: Problem, edges: Edges, worker: Worker) -> State:
    signature = counted(
        problem.graph_of(edges), problem.top, 1, Deadline(None).polling(worker.poll)
    )
    pairs = reciprocal_pairs(edges, worker) if problem.directed else 0
    return State(edges, counts_of(signature, pairs, problem.top))


def start_far(problem: Problem, task: tuple[int, int], worker: Worker) -> Start:
    """For a Markov chain, which can go on from a graph that is only near the constraints."""
    if problem.top == 1:
        shuffled = random_start(problem, np.random.default_rng(task[1]), worker)
        return Start(State(shuffled, None), True, 0)
    run = Run(problem, task[1])
    chain = run.arrive(worker, RESTARTS_WITH_A_WAY_OUT)
    assert run.closest is not None
    return Start(run.closest, chain is not None, chain.steps if chain else 0)


def _distance(constraints: Iterable[Constraint], counts: Counts) -> float:
    """Over the constraints that are missed, the logarithms of the factors that they are off by."""
    pairs = ((c.value(counts) + 1e-3, c.target + 1e-3) for c in constraints if not c.is_met(counts))
    return sum(abs(math.log(value / target)) for value, target in pairs)


def _squared_error(problem: Problem, counts: Counts) -> float:
    return sum(
        _weight(problem, c) * (c.value(counts) / c.target - 1) ** 2 for c in _centred(problem)
    )


def _is_centred(problem: Problem, counts: Counts) -> bool:
    return all(
        abs(c.value(counts) / c.target - 1) * math.sqrt(problem.hints.get(_rests_on(c), 1)) <= _NEAR
        for c in _centred(problem)
    )


def _centred(problem: Problem) -> list[Constraint]:
    return [c for c in problem.constraints if not (c.is_bound or _follows_n_2(problem, c))]


def _follows_n_2(problem: Problem, c: Constraint) -> bool:
    """With the degrees and N_2, centring p_2 too would pin the reciprocal pairs, which are free."""
    has_n_2 = any(other.name == "N_2" for other in problem.constraints)
    return c.name == "p_2" and has_n_2 and problem.fixed_degrees


def _weight(problem: Problem, c: Constraint) -> float:
    """A move changes a count by a share between 1 / N_d, in a core, and 1 / m."""
    return math.sqrt(problem.m * (10 + problem.hints.get(_rests_on(c), 0))) if c.d else 0.1


def _rests_on(c: Constraint) -> int:
    """The dimension of the simplices that its quantity is made of."""
    return c.d - (c.quantity is Quantity.ALMOST_SIMPLICES)


def steps_a_round(problem: Problem) -> int:
    return min(max(problem.m // 10, 50), 2000)


def closing_chain(problem: Problem, start: State, seed: int, worker: Worker) -> Chain:
    chain = new_chain(problem, start, seed, worker)
    # A graph that lacks what a target needs misses that target, so these need no window.
    needs = [need.for_kernel() | {"low": 0} for need in _needs(problem)]
    chain.set_constraints([c.for_kernel() for c in problem.constraints] + needs)
    chain.set_moves(*move_shares(problem, left_out=_LEFT_OUT))
    _steer(chain, problem, RULES)
    return chain


def _steer(chain: Chain, problem: Problem, rules: dict[str, float]) -> None:
    weights = np.array([_weight(problem, c) for c in (*problem.constraints, *_needs(problem))])
    if rules is _CENTRING:
        weights[[i for i, c in enumerate(problem.constraints) if _follows_n_2(problem, c)]] = 0
    # On a skeleton only directions change, which closes nothing on purpose.
    chain.set_closure(rules | {"aimed": 0} if problem.keeps_skeleton else rules, weights)


def _needs(problem: Problem) -> list[Constraint]:
    """What one simplex at a targeted p_d takes. They show the way where a ratio is undefined."""
    targets = [c for c in problem.constraints if c.d and c.target and c.side <= 0]
    top = max(map(_rests_on, targets), default=0)
    faces = ((Quantity.SIMPLICES, d, math.comb(top + 1, d + 1)) for d in range(2, top + 1))
    almost = (
        (Quantity.ALMOST_SIMPLICES, c.d, math.comb(c.d + 1, 2) // c.window[1])
        for c in targets
        if c.quantity is Quantity.PROBABILITY and c.d > 2
    )
    return [Constraint(*need, side=-1) for need in (*faces, *almost)]
