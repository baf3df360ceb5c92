"""The settings of a chain that warm-up adapts, and that are then frozen and shared by all chains.

A chain may leave the constraints' windows. Its energy has a linear part, the tilt, which cancels
the pull of the many graphs on the random side of each target; a quadratic part, the walls, which
keep it near; and a logarithmic part, the focus, which brings it back into narrow windows without
stopping large changes. A second linear part, the centring, acts inside the windows only, and is the
one setting that is corrected after warm-up. All depend on the targeted values alone.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nx_simplex.generators.null_models.kernels import (
    FEATURES,
    FIRST_FEATURES,
    KINDS,
    Floats,
    Sums,
    move_shares,
)
from nx_simplex.generators.null_models.problem import Constraint, Problem, Quantity

if TYPE_CHECKING:
    from nx_simplex._kernels.chain.chain_portable import Chain

# Wide walls let the dense core change. Wider than about one typical jump, though, they let the
# chains part ways into graphs with more and with fewer simplices, and stay there.
_JUMPS_A_WIDTH = 1.4
_ROOMY = 0.7
# The graphs' own pull changes along the way, about as fast as it is strong. A wall that is much
# weaker than its tilt therefore lets a chain run away.
_STIFFNESS_A_TILT = 10
# The chain should be inside each window this often, but not below the second share in all at once.
_INSIDE_EACH, _INSIDE_ALL = 0.45, 0.002
_CORRELATION_KEPT = 0.7
_TILT_GAIN = 0.7
# Added to each mean square in the centring, as targets can be collinear, or vary by rounding alone.
_RIDGE, _LEAST_SQUARE = 0.01, 1e-16
# The most energy that it gives to the smallest jump. If all other values lie on one side of the
# observed one, as they can in a small graph, exact centring would leave none of them.
_CENTRING_A_JUMP = 0.4
# The share of steps in which a bound may be exceeded.
_BEYOND_BOUND = 0.1
# The share of the work that goes to exchanges, without a core, with one, and in a lenient round.
_EXCHANGE_WORK, _EXCHANGE_WORK_IN_CORE, _LENIENT_EXCHANGE_WORK = 0.03, 0.25, 0.7
# An exchange is judged before the graph around it has adjusted, which costs energy as the square of
# the edges that it passes on. A lenient round starts by forgiving this much of it.
_LENIENCY = 0.01
# A move is heavy if it touches as many 3-simplices as this many average edges.
_HEAVY_EDGES = 75
# The prediction is fitted as if so many more moves had changed one count by one, to no effect.
_RIDGE_MOVES, _RIDGE_SHARE = 10, 1e-6
_EXCURSION_SWEEPS = 500
_EXCHANGE = KINDS.index("exchange")


@dataclass(frozen=True)
class Tuning:
    """The arrays have an entry for each constraint."""

    tilt: Floats
    centring: Floats
    # The widths that the jumps call for, and the most that centring allows.
    widths: Floats
    widest: Floats
    focus: float
    correlation: Floats
    # As in generators/chain/prediction.pxd.
    screen: Floats
    predicted_jumps: Floats
    exchange_share: float
    # This holds in warm-up only.
    is_lenient: bool
    # The share of steps that recently ended inside the windows.
    inside: float
    # For each bin of distance, what is added to the tilts of its classes.
    bin_tilt: Floats

    @classmethod
    def initial(cls, problem: Problem) -> Tuning:
        """Narrow walls, which hold the chain while its tilt is still unknown."""
        constraints, floors = problem.constraints, _least_widths(problem)
        return cls(
            tilt=np.array([3.0 * c.is_bound * (c.side or 1) for c in constraints]),
            centring=np.zeros(len(constraints)),
            widths=np.maximum(floors, np.minimum(_tolerances(problem) / 2, 40 * floors)),
            widest=np.full(len(constraints), 10.0),
            focus=1.0 + len(constraints),
            correlation=np.eye(len(constraints)),
            screen=np.zeros(FIRST_FEATURES),
            predicted_jumps=np.zeros((len(constraints), FEATURES)),
            exchange_share=0.002,
            is_lenient=False,
            inside=wanted_inside(problem),
            bin_tilt=np.zeros(problem.classes.partition.bins if problem.classes else 0),
        )

    def wall_widths(self, problem: Problem) -> Floats:
        # Well within its window, a wall may as well be wide enough to refuse hardly any move.
        roomy = np.minimum(4 * self.widths, _ROOMY * _tolerances(problem))
        stable = 1 / np.sqrt(_STIFFNESS_A_TILT * np.abs(self.tilt) + 1)
        stable = np.maximum(stable, _least_widths(problem))
        widths: Floats = np.maximum(self.widths, roomy).clip(max=np.minimum(self.widest, stable))
        return widths

    def nearness(self, problem: Problem) -> Floats:
        centred = _have_centres(problem)
        windows = np.maximum(_tolerances(problem), _least_widths(problem) / 4)
        nearness: Floats = centred / windows**2 / max(centred.sum(), 1)
        return nearness

    def precision(self, problem: Problem) -> Floats:
        """A bound on a count has no wall: its tilt is a penalty for each unit beyond it."""
        widths = self.wall_widths(problem)
        has_wall = [
            not c.is_bound or c.quantity is Quantity.PROBABILITY for c in problem.constraints
        ]
        return np.linalg.inv(self.correlation) * np.outer(has_wall / widths, has_wall / widths)

    def apply(self, problem: Problem, chain: Chain, is_warming: bool) -> None:
        precision, nearness = self.precision(problem), self.nearness(problem)
        chain.set_walls(self.tilt, precision, nearness, self.focus, self.centring)
        # A product's rounding depends on the layout, which a checkpoint does not keep.
        chain.set_prediction(self.screen.tolist(), np.asfortranarray(self.predicted_jumps))
        heavy = 0.0
        # With few higher simplices, a full count costs little more than one of the 3-simplices.
        if problem.has_core:
            heavy = _HEAVY_EDGES * max(16, 6 * problem.hints.get(3, 0) / problem.m)
        shares, mirrored = move_shares(problem, exchange=self.exchange_share)
        leniency = _LENIENCY * (self.is_lenient and is_warming)
        chain.set_moves(shares, mirrored, heavy, leniency)
        chain.longest_excursion = _EXCURSION_SWEEPS * max(problem.m, 20)
        # This bounds the memory that the way back takes.
        chain.most_moves_outside = max(1 << 19, 8 * problem.m)

    def adapted(self, problem: Problem, sums: Sums) -> Tuning:
        """The settings for the next round, from the sums of all chains over the last."""
        bin_tilt = self.bin_tilt
        if problem.classes is not None:
            surplus = sums.bin_surplus / sums.points
            bin_tilt = bin_tilt + _TILT_GAIN * surplus / problem.classes.bin_variances
        if not problem.constraints:
            return replace(self, bin_tilt=bin_tilt)
        centred = _have_centres(problem)
        means, _, beyond, squares = sums.deviations / sums.steps
        # The walls outweigh the graphs' own spread, so this is a damped Newton step.
        nearness = self.nearness(problem)
        stiffness = self.precision(problem) + np.diag(
            2 * self.focus * nearness / (1 + nearness @ squares)
        )
        tilt = self.tilt + _TILT_GAIN * stiffness @ (means * centred)
        penalty = np.abs(self.tilt) * np.clip(np.sqrt(beyond / _BEYOND_BOUND), 0.9, 2)
        tilt = np.where(centred, tilt, np.sign(self.tilt) * np.clip(penalty, 2, 1e9))

        # Weighted by their squares, as the few large jumps are the ones that change the core.
        products, cubes = sums.jumps[:-1], sums.jumps[-1]
        has_moved = centred & (np.diag(products) > 0)
        sizes = np.sqrt(np.where(has_moved, np.diag(products), 1))
        called_for = np.where(
            has_moved, _JUMPS_A_WIDTH * cubes / sizes**2, np.maximum(self.widths, 0.1)
        )
        widths = self.widths * np.clip(np.sqrt(called_for / self.widths), 0.85, 1.2)
        measured = products * np.outer(has_moved / sizes, has_moved / sizes) * _CORRELATION_KEPT
        np.fill_diagonal(measured, 1)

        inside = (self.inside + sums.steps_inside / sums.steps) / 2
        shortfall = np.clip(np.log(wanted_inside(problem) / max(inside, 1e-9)), -1, 1)
        work = sums.moves[[0, 2, 3]].sum(axis=0)
        wanted = _EXCHANGE_WORK_IN_CORE if problem.has_core else _EXCHANGE_WORK
        wanted = _LENIENT_EXCHANGE_WORK if self.is_lenient else wanted
        exchange_cost = max(work[_EXCHANGE], 1) / work.sum() / wanted
        # Without a core, the 3-simplices are not counted before the first test.
        screen = _fitted_jumps(problem, sums, FIRST_FEATURES - (not problem.has_core)).T @ tilt
        return replace(
            self,
            tilt=tilt,
            widths=np.maximum(widths, _least_widths(problem)),
            focus=float(np.clip((self.focus + 1) * np.exp(0.15 * shortfall) - 1, 0, 1e6)),
            correlation=(self.correlation + measured) / 2,
            screen=screen[:FIRST_FEATURES],
            predicted_jumps=_fitted_jumps(problem, sums, FEATURES) * centred[:, None],
            exchange_share=float(np.clip(self.exchange_share / exchange_cost**0.5, 1e-5, 0.15)),
            inside=inside,
            bin_tilt=bin_tilt,
        )

    def centred(self, problem: Problem, sums: Sums, recent_errors: Floats) -> Tuning:
        """A Newton step for the errors since the last, weighted by their share of all `sums`.

        So the centring is the estimate from all steps since warm-up, and changes ever less.
        """
        centred = _have_centres(problem)
        products = sums.products * np.outer(centred, centred)
        ridge = _RIDGE * np.diag(products) + _LEAST_SQUARE * sums.steps
        step = np.linalg.solve(products + np.diag(ridge), recent_errors * centred)
        limit = _CENTRING_A_JUMP / _least_widths(problem)
        return replace(self, centring=np.clip(self.centring + step, -limit, limit))

    def is_centred(self, problem: Problem, sums: Sums) -> bool:
        """Whether the means inside the windows are near the targets, also against their spread."""
        allowed = np.minimum(_tolerances(problem) / 4, self.wall_widths(problem) / 3)
        return bool((mean_errors(problem, sums) <= allowed + 1e-12).all())

    def narrowed(self, problem: Problem, sums: Sums) -> Tuning:
        """Where few values are possible, a tilt may not centre them. A narrow wall always does."""
        narrower = np.minimum(self.wall_widths(problem), _tolerances(problem)) * 0.7
        is_far = mean_errors(problem, sums) > _tolerances(problem) / 4 + 1e-12
        return replace(self, widest=np.where(is_far, narrower, self.widest))


def mean_errors(problem: Problem, sums: Sums) -> Floats:
    """The size of each quantity's mean relative error inside the windows; 0 for a bound."""
    errors = np.abs(sums.deviations[1]) / max(sums.steps_inside, 1)
    return np.where(_have_centres(problem), errors, 0.0)


def off_centre(problem: Problem, sums: Sums) -> list[str]:
    """The quantities whose mean is further than rtol / 3 from the target."""
    is_far = mean_errors(problem, sums) > _tolerances(problem) / 3 + 1e-12
    return [c.name for c, far in zip(problem.constraints, is_far, strict=True) if far]


def wanted_inside(problem: Problem) -> float:
    centred = int(_have_centres(problem).sum())
    return max(_INSIDE_EACH ** max(centred, bool(problem.constraints)), _INSIDE_ALL)


def _fitted_jumps(problem: Problem, sums: Sums, count: int) -> Floats:
    """Each deviation's jump for each feature, by a ridge regression on the first `count`."""
    products, jumps = sums.regression[:count, :count], sums.regression[:count, FEATURES:]
    least = np.array([1, *(1 / (1 + problem.hints.get(d, 0)) for d in range(2, count + 1))])
    ridge = np.diag(_RIDGE_MOVES * least**2 + _RIDGE_SHARE * np.diag(products))
    return np.pad(np.linalg.solve(products + ridge, jumps).T, ((0, 0), (0, FEATURES - count)))


def _have_centres(problem: Problem) -> NDArray[np.bool_]:
    return np.array([not c.is_bound for c in problem.constraints], bool)


def _tolerances(problem: Problem) -> Floats:
    return np.array([c.rtol for c in problem.constraints], float)


def _least_widths(problem: Problem) -> Floats:
    """About the smallest jump of each quantity: one simplex, almost-simplex or pair."""

    def size(c: Constraint) -> float:
        if c.quantity is Quantity.PAIRS:
            return 0.5
        return 1 + (problem.hints.get(c.d, 0) if c.quantity is Quantity.PROBABILITY else c.target)

    return np.array([0.7 / size(c) for c in problem.constraints], float)
