"""What a sample has to satisfy, as plain data that can be sent to another process."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._runtime.arguments import real_number
from nx_simplex.graph._edges import Edges

# Windows are narrowed by this share, so that rounding never puts a sample outside `rtol`.
_MARGIN = 1e-9


def tolerance(rtol: float) -> float:
    """The checked argument `rtol`."""
    if (checked := real_number("rtol", rtol, allow_zero=True)) >= 1:
        raise ValueError(f"rtol is a relative error and must be below 1, not {rtol}")
    return checked


class EdgeList(NamedTuple):
    """The edges of a simple graph, an undirected one listed once."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]

    @classmethod
    def of(cls, edges: Edges, directed: bool) -> EdgeList:
        """Sorted by source."""
        sources, targets = edges.sources(), edges.indices
        once = slice(None) if directed else sources < targets
        return cls(sources[once], targets[once])

    def compressed(self, n: int, directed: bool) -> Edges:
        edges = Edges.from_pairs(n, *self)
        return edges if directed else edges.symmetrised()


@dataclass(frozen=True)
class Goal:
    """The targets in one dimension. None leaves p_d or N_d free."""

    d: int
    rtol: float
    probability: float | None = None
    simplices: int | None = None
    # A zero p_d asks for no simplices; with this it also has to be defined.
    needs_almost: bool = False

    @property
    def needs_simplices(self) -> bool:
        return bool(self.probability or self.simplices)

    def window(self) -> dict[str, float]:
        """The bounds, named as the chain takes them."""
        # With rtol=0 only the rounding of p_d A_d is forgiven.
        p_rtol = max(self.rtol * (1 - _MARGIN), 4e-16)
        p, n = self.probability, self.simplices
        return {
            "p_low": 0 if p is None else p * (1 - p_rtol),
            "p_high": 1 if p is None else p * (1 + p_rtol),
            "n_low": 0 if n is None else n * (1 - self.rtol * (1 - _MARGIN)),
            "n_high": math.inf if n is None else n * (1 + self.rtol * (1 - _MARGIN)),
            "least_almost": float(self.needs_almost or bool(p)),
        }

    def closed(self, simplices: int) -> int:
        return math.comb(self.d + 1, 2) * simplices

    def meets_probability(self, simplices: int, almost: int) -> bool:
        window = self.window()
        return almost >= window["least_almost"] and (
            window["p_low"] * almost <= self.closed(simplices) <= window["p_high"] * almost
        )

    def meets_count(self, simplices: int) -> bool:
        window = self.window()
        return window["n_low"] <= simplices <= window["n_high"]

    def is_met(self, simplices: int, almost: int) -> bool:
        return self.meets_probability(simplices, almost) and self.meets_count(simplices)

    def distance(self, simplices: int, almost: int) -> float:
        """The relative errors that are beyond `rtol`, each counted as at most 1."""
        total = 0.0
        if not self.meets_probability(simplices, almost):
            total += _gap(self.closed(simplices), almost * (self.probability or 0))
        if not self.meets_count(simplices):
            total += _gap(simplices, self.simplices or 0)
        return total


def _gap(value: float, target: float) -> float:
    return 1 - min(value, target) / max(value, target) if value or target else 1


@dataclass(frozen=True, eq=False)
class Problem:
    """A set of graphs to draw from, and how hard to try."""

    n: int
    m: int
    directed: bool
    # One for each dimension from 2 to the highest that has a target.
    goals: tuple[Goal, ...]
    # Steps of the stationary chain for each edge, and the time allowed to a search.
    sweeps: float
    seconds: float
    observed: EdgeList | None = None
    fixed_degrees: bool = False
    # The number of reciprocal pairs, if it is fixed.
    pairs: int | None = None
    # Simplex counts that are known to suit the goals. They guide the search, and bind nothing.
    hints: Mapping[int, float] = field(default_factory=dict)

    @property
    def top(self) -> int:
        return len(self.goals) + 1

    def missed(self, simplices: Mapping[int, int], almost: Mapping[int, int]) -> list[int]:
        """The dimensions in which a graph with these counts is outside the tolerance."""
        return [g.d for g in self.goals if not g.is_met(simplices.get(g.d, 0), almost.get(g.d, 0))]
