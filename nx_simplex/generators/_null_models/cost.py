"""What a chain's steps cost, and so how many it takes and which graphs it refuses.

The predictions are rough, but they depend on counts alone and so are the same on any machine.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from nx_simplex._runtime.arguments import real_number
from nx_simplex.exceptions import TooExpensiveError

DEFAULT_TIME_LIMIT = 600.0

_HIGHEST_DIMENSION = 62  # MAX_TOP in generators/edge_counts.pxi
_SECONDS_A_WORD = 3e-9
_SECONDS_A_STEP = 1e-6
_SECONDS_A_NEIGHBOUR = 2e-8
# A search takes about this many sweeps, allowing for samples that are richer than their target.
_SEARCH_SWEEPS = 100
_SAMPLING_SECONDS = 0.7
_LEAST_SWEEPS, _MOST_SWEEPS = 10, 100


def optional_sweeps(sweeps: float | None) -> float | None:
    """The checked argument `sweeps`."""
    if sweeps is None:
        return None
    if math.isinf(number := real_number("sweeps", sweeps)):
        raise ValueError("sweeps must be finite")
    return number


@dataclass(frozen=True)
class ChainCost:
    """For a graph with `m` edges, whose ends have `degree` neighbours on average."""

    m: int
    degree: float
    directed: bool

    def simplex_seconds(self, simplices: Mapping[int, float], top: int) -> float:
        """The time that one sweep spends on simplices, tracking the dimensions up to `top`."""
        # A simplex is visited from each of its edges, with two bitsets for each of its slots.
        slots = sum(
            math.comb(d + 1, 2) * simplices.get(d, 0) * (d + 2 if self.directed else 2)
            for d in range(2, top)
        )
        return slots * (1 + 2 * self.degree / 64) * _SECONDS_A_WORD

    def sweeps(self, asked: float | None, simplices: Mapping[int, float], top: int) -> float:
        """The sweeps that were asked for or, by default, about a second's worth."""
        if (number := optional_sweeps(asked)) is not None:
            return number
        step = _SECONDS_A_STEP + _SECONDS_A_NEIGHBOUR * self.degree if top > 1 else 3e-8
        sweep = max(self.m, 1) * step + self.simplex_seconds(simplices, top)
        return min(max(round(_SAMPLING_SECONDS / sweep), _LEAST_SWEEPS), _MOST_SWEEPS)

    def refuse_too_rich(self, simplices: Mapping[int, float], top: int, seconds: float) -> None:
        """Raise `TooExpensiveError` if a search up to dimension `top` is out of reach."""
        # A short time limit ends a search; it does not make a graph simplex-rich.
        allowed = max(seconds, DEFAULT_TIME_LIMIT)
        for d in range(3, top + 1):
            predicted = _SEARCH_SWEEPS * self.simplex_seconds(simplices, d)
            if predicted > allowed or d > _HIGHEST_DIMENSION:
                raise TooExpensiveError(
                    f"too simplex-rich to sample up to dimension {d}: with about "
                    f"{simplices[d - 1]:.2g} simplices in dimension {d - 1}, one sample would "
                    f"take some {predicted:.2g} s",
                    max_dim=d - 1,
                    advice=f"Use max_dim={d - 1}, or raise time_limit",
                )
