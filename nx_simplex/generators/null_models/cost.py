"""The limits of sampling, and the refusal of a graph that is too rich in simplices."""

import math
from collections.abc import Mapping

from nx_simplex._runtime.arguments import real_number
from nx_simplex._runtime.deadline import duration
from nx_simplex.exceptions import ArgumentError, TooExpensiveError

DEFAULT_TIME_LIMIT = 600.0

_MOST_SWEEPS = 1e15
_HIGHEST_DIMENSION = 62  # MAX_TOP in generators/chain/edge_counts.hpp
# Rough, but the same on any machine.
_SECONDS_A_SLOT = 1e-8
# A sample takes at most about this many sweeps, allowing for ones that are richer than the graph.
_SWEEPS = 50


def optional_sweeps(sweeps: float | None) -> float | None:
    """The checked argument `sweeps`."""
    if sweeps is None:
        return None
    if (number := real_number("sweeps", sweeps)) > _MOST_SWEEPS:
        raise ArgumentError("sweeps", f"must be at most {_MOST_SWEEPS:g}, not {number:g}")
    return number


def refuse_too_rich(
    simplices: Mapping[int, float], top: int, directed: bool, seconds: float
) -> None:
    """Raise `TooExpensiveError` if a run that counts up to dimension `top` is out of reach.

    Keeping dimension D takes counts up to D + 1, which visit the simplices up to D.
    """
    predicted = 0.0
    for d in range(2, top):
        # A simplex is visited from each of its edges.
        slots = math.comb(d + 1, 2) * simplices.get(d, 0) * (d if directed else 1)
        predicted += _SWEEPS * _SECONDS_A_SLOT * slots
        # A short time limit ends a run; it does not make a graph simplex-rich.
        if predicted > max(seconds, DEFAULT_TIME_LIMIT) or d >= _HIGHEST_DIMENSION:
            raise TooExpensiveError(
                f"too simplex-rich to sample up to dimension {d}: with about {simplices[d]:.2g} "
                f"simplices there, one sample would take {duration(predicted)}",
                max_dim=d - 1,
                advice=f"Use max_dim={d - 1}, or a longer time_limit",
                time_limit=seconds,
                predicted_seconds=predicted,
            )
