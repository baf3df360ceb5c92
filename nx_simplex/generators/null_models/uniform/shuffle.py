"""Swaps in passes, behind the interface of the compiled chain. They are many times faster."""

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.shuffle.measures import transposed
from nx_simplex._kernels.shuffle.swaps import Swaps
from nx_simplex.generators.null_models.kernels import (
    FEATURES,
    KINDS,
    Floats,
    State,
    class_tables,
)
from nx_simplex.generators.null_models.measures import reciprocal_pairs
from nx_simplex.generators.null_models.problem import Counts, Problem
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.graph import Edges

_LARGEST_SURPLUS = 1000


class Shuffle:
    """A pass counts as m steps, and the graph is looked at only between passes."""

    def __init__(
        self, problem: Problem, tuning: Tuning, state: State, seed: int, worker: Worker
    ) -> None:
        self._problem, self._worker = problem, worker
        self._kernel = Swaps(*state.edges, seed, worker)
        if problem.pairs is not None:
            x = np.arange(-_LARGEST_SURPLUS, _LARGEST_SURPLUS + 1.0)
            energies = tuning.tilt * x + tuning.precision(problem)[0] * x**2 / 2
            energies += tuning.focus * np.log1p(tuning.nearness(problem) * x**2)
            pairs = state.counts[0] if state.counts else reciprocal_pairs(state.edges, worker)
            self._kernel.hold_pairs(pairs - problem.pairs, energies)
        if problem.classes is not None:
            self._kernel.keep_classes(class_tables(problem, tuning.bin_tilt))
        self._last_inside: Edges | None = None
        self._has_returned = False
        self._deviations = np.zeros((4, len(problem.constraints)))
        self.steps = self.steps_inside = 0

    def run(self, steps: int, steps_inside: int) -> None:
        m, stop, stop_inside = self._problem.m, self.steps + steps, self.steps_inside + steps_inside
        while self.steps < stop and self.steps_inside < stop_inside:
            if self._problem.constraints and self._kernel.surplus == 0:
                indptr, indices = self._kernel.rows()
                self._last_inside = Edges(indptr, indices.copy())
            self._kernel.run(1)
            x, self._has_returned = self._kernel.surplus, False
            self.steps, self.steps_inside = self.steps + m, self.steps_inside + m * (x == 0)
            self._deviations += m * np.array([[x], [0], [x != 0], [x * x]])

    @property
    def inside(self) -> bool:
        return self._has_returned or self._kernel.surplus == 0

    @property
    def can_return(self) -> bool:
        return self.inside or self._last_inside is not None

    def return_inside(self) -> None:
        """Unlike the chain's, this holds only until the next pass."""
        self._has_returned = self._kernel.surplus != 0

    @property
    def counts(self) -> Counts:
        if self._problem.pairs is None:
            return (reciprocal_pairs(self.unsorted_rows(), self._worker),)
        return (self._problem.pairs + (0 if self.inside else self._kernel.surplus),)

    def bin_surplus(self) -> Floats:
        return self._kernel.bin_surplus()

    def unsorted_rows(self) -> Edges:
        if self._has_returned and self._last_inside is not None:
            return self._last_inside
        return Edges(*self._kernel.rows())

    def rows(self) -> Edges:
        return Edges(*transposed(*transposed(*self.unsorted_rows(), self._worker), self._worker))

    def sums(self) -> tuple[NDArray[np.int64], Floats, Floats, Floats, Floats]:
        moves, size = np.zeros((4, len(KINDS)), np.int64), len(self._problem.constraints)
        kind, sides = ("uniform", 1) if self._problem.classes is None else ("near", 2)
        moves[:2, KINDS.index(kind)] = sides * self.steps, self._kernel.moved
        # The number of pairs is exact inside its window, and jumps by one.
        products, jumps = np.zeros((size, size)), np.ones((size + 1, size))
        return moves, self._deviations, products, jumps, np.zeros((FEATURES, FEATURES + size))
