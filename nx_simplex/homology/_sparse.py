"""Reduces one boundary matrix while it stays sparse, and plans the dense elimination of the rest.

Only the rank is wanted, so pivots may come in any order: first those that change nothing else,
then rounds of those that add the fewest entries.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.homology import inactivation, markowitz, peeling
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.homology._boundaries import Faces
from nx_simplex.homology._resources import Resources

Marks = NDArray[np.uint8]

# What one thread takes for an entry in a round, and in substituting one strip; for a row in
# choosing a panel's pivots, and in subtracting them from one strip. For 2, and for odd primes.
_ROUND_SECONDS = 1.5e-8
_STEP_SECONDS = {True: (3e-9, 3e-8, 8e-9), False: (8e-9, 3e-7, 8e-8)}
# Rounds go on while each removes this share of the entries. After that a dense elimination is
# planned every few rounds, until it is cheaper than these rounds or they no longer pay.
_QUICK_SHRINKING = 0.1
_ROUNDS_BETWEEN_PLANS = 4


class Matrix(NamedTuple):
    """Compressed rows, none empty, with each column's number of entries, and their simplices."""

    start: NDArray[np.int64]
    columns: NDArray[np.uint32]
    values: NDArray[np.uint16]
    weights: NDArray[np.uint32]
    row_cells: NDArray[np.uint32]
    column_cells: NDArray[np.uint32]

    @property
    def highest_rank(self) -> int:
        return min(len(self.row_cells), int(np.count_nonzero(self.weights)))


class Triangle(NamedTuple):
    """Pivots that express their columns, in turn, in the `inactive` ones."""

    pivot_rows: NDArray[np.uint32]
    pivot_entries: NDArray[np.int64]
    inactive: NDArray[np.uint32]
    other_rows: NDArray[np.uint32]


@dataclass
class Rank:
    """What is proven of a rank so far."""

    low: int
    high: int

    def add(self, pivots: int, most_left: int) -> None:
        self.low += pivots
        self.high = min(self.high, self.low + most_left)


class Remainder(NamedTuple):
    """A matrix with no more columns than rows, and the predicted seconds to finish it."""

    matrix: Matrix
    triangle: Triangle
    is_transposed: bool
    seconds: float


def reduce_sparsely(
    faces: Faces,
    paired: tuple[Marks, Marks],
    rank: Rank,
    resources: Resources,
    show: Callable[[float], None],
) -> Remainder | None:
    """Narrow `rank`, and give what is left, if anything. `paired` marks rows and columns to
    leave out, and gains those of the pivots."""
    memory, run = resources.memory, resources.run
    pivots, rows = run(peeling.peel_rows, faces, *paired, memory)
    rank.add(pivots, len(rows))
    pivots, parts = run(peeling.peel_columns, faces, rows, *paired, resources.prime, memory)
    matrix = Matrix(*parts)
    rank.add(pivots, matrix.highest_rank)
    del rows, parts
    rounds_to_plan, last_seconds = 0, np.inf
    while entries := len(matrix.columns):
        show(1 - (rank.high - rank.low) / min(map(len, paired)))
        pivots, parts = run(markowitz.eliminate, matrix, *paired, resources.inverses, memory)
        matrix = Matrix(*parts)
        rank.add(pivots, matrix.highest_rank)
        rounds_to_plan -= 1
        if rounds_to_plan > 0 or len(matrix.columns) < (1 - _QUICK_SHRINKING) * entries:
            continue
        remainder = _plan(matrix, resources)
        rounds_seconds = _ROUNDS_BETWEEN_PLANS * _ROUND_SECONDS * len(matrix.columns)
        if min(remainder.seconds, last_seconds - remainder.seconds) < rounds_seconds:
            _take_triangle(remainder, paired, rank)
            return remainder
        rounds_to_plan, last_seconds = _ROUNDS_BETWEEN_PLANS, remainder.seconds
        del remainder
    return None


def _plan(matrix: Matrix, resources: Resources) -> Remainder:
    memory, run = resources.memory, resources.run
    other = Matrix(*run(inactivation.transpose, matrix, memory))
    if len(other.row_cells) < len(matrix.weights):  # Going back drops the empty columns.
        matrix = Matrix(*run(inactivation.transpose, other, memory))
    if is_transposed := len(matrix.row_cells) < len(other.row_cells):
        matrix, other = other, matrix
    triangle = Triangle(*run(inactivation.triangulate, matrix, other, memory))
    height, width = len(triangle.other_rows), len(triangle.inactive)
    substituting, choosing, subtracting = _STEP_SECONDS[resources.prime == 2]
    strip_width, panel_width, _ = load("homology.dense").layout(resources.prime)
    strips, panels = -(-width // strip_width), -(-width // panel_width)
    seconds = substituting * len(matrix.columns) * strips + panels * (
        choosing * (height - width / 2) + subtracting * strips * (height / 2 - width / 6)
    )
    return Remainder(matrix, triangle, is_transposed, seconds)


def _take_triangle(remainder: Remainder, paired: tuple[Marks, Marks], rank: Rank) -> None:
    matrix, triangle = remainder.matrix, remainder.triangle
    rows, columns = reversed(paired) if remainder.is_transposed else paired
    rows[matrix.row_cells[triangle.pivot_rows]] = True
    columns[matrix.column_cells[matrix.columns[triangle.pivot_entries]]] = True
    rank.add(len(triangle.pivot_rows), len(triangle.inactive))
