"""What a sample has to satisfy, as plain data that can be sent to another process."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import TypeAlias

import numpy as np

from nx_simplex._runtime.arguments import real_number
from nx_simplex.exceptions import ArgumentError
from nx_simplex.generators.null_models.classes import MARGIN, Classes
from nx_simplex.generators.null_models.reciprocal import ReciprocalPairs
from nx_simplex.graph import Edges, NodeTable, SimplexGraph, from_parts
from nx_simplex.signature import Signature

# As a chain holds them: the reciprocal pairs, then N_d and A_d for each d from 2 to the top.
Counts: TypeAlias = tuple[int, ...]

_MOST_PAIRS_OVER_CHANCE = 3
_MOST_EDGES_TO_EXCEED = 60


def tolerance(rtol: float) -> float:
    """The checked argument `rtol`."""
    if (checked := real_number("rtol", rtol, allow_zero=True)) >= 1:
        raise ArgumentError("rtol", f"is a relative error and must be below 1, not {rtol}")
    return checked


class Quantity(IntEnum):
    """In the order of generators/chain/constraints.pxd."""

    PROBABILITY = 0
    SIMPLICES = 1
    ALMOST_SIMPLICES = 2
    PAIRS = 3
    EXCESS = 4

    def named(self, d: int) -> str:
        return (f"p_{d}", f"N_{d}", f"A_{d}", "reciprocal pairs", "excess")[self]

    def of(self, d: int, counts: Counts) -> float:
        """An undefined p_d is 0. So is the excess of the classes, which no counts record."""
        if self >= Quantity.PAIRS:
            return counts[0] if self is Quantity.PAIRS else 0
        simplices, almost = counts[2 * d - 3 : 2 * d - 1]
        return (math.comb(d + 1, 2) * simplices / max(almost, 1), simplices, almost)[self]


@dataclass(frozen=True)
class Constraint:
    """A quantity within `rtol` of `target`; with `side` 1 at most that, and with -1 at least."""

    quantity: Quantity
    d: int
    target: float
    rtol: float = 0.0
    side: int = 0

    @property
    def name(self) -> str:
        return self.quantity.named(self.d)

    @property
    def is_bound(self) -> bool:
        """Whether it can be missed on one side only, so that values cannot centre on the target."""
        return self.side != 0 or self.target == 0

    @property
    def window(self) -> tuple[float, float]:
        # With rtol=0 only the rounding of p_d is forgiven.
        error = self.target * max(self.rtol * (1 - MARGIN), 5e-16)
        low, high = self.target - error, self.target + error
        return 0.0 if self.side > 0 else low, math.inf if self.side < 0 else high

    def for_kernel(self) -> dict[str, float]:
        low, high = self.window
        fields = {"quantity": self.quantity, "d": self.d, "target": self.target, "side": self.side}
        return fields | {"low": low, "high": high}

    def value(self, counts: Counts) -> float:
        return self.quantity.of(self.d, counts)

    def is_met(self, counts: Counts) -> bool:
        low, high = self.window
        return low <= self.value(counts) <= high


def no_simplices(d: int, with_almost: bool) -> list[Constraint]:
    """Dimension `d` is empty, and so are all above it. `with_almost` keeps p_d defined."""
    defined = [Constraint(Quantity.ALMOST_SIMPLICES, d, 1, side=-1)] if with_almost else []
    return [Constraint(Quantity.SIMPLICES, d, 0), *defined]


def counts_of(signature: Signature, pairs: int, top: int) -> Counts:
    columns = signature.simplices, signature.almost_simplices
    return pairs, *(column.get(d, 0) for d in range(2, top + 1) for column in columns)


@dataclass(frozen=True, eq=False)
class Problem:
    """A set of graphs to draw from."""

    n: int
    m: int
    directed: bool
    constraints: tuple[Constraint, ...] = ()
    # The highest dimension that chains count; 1 for none.
    top: int = 1
    # Simplex counts that suit the constraints. They guide closure and tuning, and bind nothing.
    hints: Mapping[int, float] = field(default_factory=dict)
    fixed_degrees: bool = False
    observed: Edges | None = None
    observed_counts: Counts = ()
    classes: Classes | None = None
    # For a direct draw of a directed graph with classes.
    pairs_by_class: ReciprocalPairs | None = None

    @property
    def pairs(self) -> int | None:
        """The number of reciprocal pairs, if it is fixed."""
        fixed = (int(c.target) for c in self.constraints if c.quantity is Quantity.PAIRS)
        return next(fixed, None)

    @property
    def is_direct(self) -> bool:
        """Whether samples can be drawn exactly, without a chain."""
        is_fixed = self.m == 0 or (self.keeps_skeleton and not self.directed)
        return is_fixed or (self.top == 1 and not self.fixed_degrees)

    @property
    def keeps_skeleton(self) -> bool:
        return self.classes is not None and self.classes.skeleton is not None

    @property
    def may_exceed(self) -> bool:
        """Whether chains may break the classes on the way. A large graph would never return."""
        return self.m <= _MOST_EDGES_TO_EXCEED

    @property
    def has_core(self) -> bool:
        """Whether higher simplices outnumber the triangles, as they do around a dense core."""
        return sum(self.hints.get(d, 0) for d in range(3, self.top)) > self.hints.get(2, 0)

    @property
    def has_exchanges(self) -> bool:
        """Two nodes that change places would break the skeleton, and the bins of their edges."""
        has_positions = self.classes is not None and self.classes.has_positions
        return self.top >= 2 and not (has_positions or self.keeps_skeleton)

    @cached_property
    def is_shuffled(self) -> bool:
        """Whether plain swaps suffice. They seldom make a reciprocal pair that chance would not."""
        if not (self.directed and self.fixed_degrees and self.top == 1 and self.observed):
            return False
        if self.classes is not None and (self.may_exceed or self.keeps_skeleton):
            return False
        indptr, indices = self.observed
        both = float(np.diff(indptr) @ np.bincount(indices, minlength=self.n).astype(float))
        by_chance = max(
            (both / self.m) ** 2 / 2, self.classes.expected_pairs if self.classes else 0
        )
        # A pair forms from two single edges, so it is the odds that must be near chance.
        single = 1 - 2 * (pairs := self.pairs or 0) / self.m
        return pairs <= _MOST_PAIRS_OVER_CHANCE * by_chance * single**2

    def graph_of(self, edges: Edges) -> SimplexGraph:
        """On the nodes 0 to n - 1."""
        return from_parts(NodeTable(range(self.n)), edges, self.directed)

    def missed(self, counts: Counts) -> list[Constraint]:
        return [c for c in self.constraints if not c.is_met(counts)]
