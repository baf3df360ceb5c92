"""Predicts the time of the analyses, which visit every simplex that they count.

Counting gets its last dimension almost for free and shares work between orderings, so its own
prediction would be far too low here.
"""

import math
from collections.abc import Callable
from itertools import accumulate

from nx_simplex._counting.cost import RoughCounts
from nx_simplex._counting.options import Options
from nx_simplex.graph import SimplexGraph, ranked_of

# Work that ends sooner than this is not worth a prediction.
SECONDS_BEFORE_PREDICTING = 0.5


def predict_excess(
    graph: SimplexGraph, max_dim: int, seconds_each: Callable[[int], float], options: Options
) -> tuple[float, int] | None:
    """None if visiting the simplices up to `max_dim` fits the time limit. Otherwise the predicted
    seconds, and a `max_dim` that fits. One thread takes ``seconds_each(d)`` for a d-simplex."""
    if options.deadline.limit == math.inf or max_dim < 2:
        return None
    return excess_of(rough_simplices(graph, max_dim), seconds_each, options)


def rough_simplices(graph: SimplexGraph, max_dim: int) -> list[float]:
    """From dimension 2."""
    return RoughCounts.sample(ranked_of(graph), min(max_dim, len(graph))).simplices


def excess_of(
    simplices: list[float], seconds_each: Callable[[int], float], options: Options
) -> tuple[float, int] | None:
    limit = options.deadline.limit
    seconds = (seconds_each(d) * count / options.threads for d, count in enumerate(simplices, 2))
    totals = list(accumulate(seconds))
    return (totals[-1], 1 + sum(t <= limit for t in totals)) if totals[-1] > limit else None
