"""Predicts the time of the analyses, which visit every simplex that they count.

Counting gets its last dimension almost for free and shares work between orderings, so its own
prediction would be far too low here.
"""

import math
from collections.abc import Callable
from itertools import accumulate

from nx_simplex._counting.cost import RoughCounts
from nx_simplex._counting.options import Options
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import ranked_of

# Work that ends sooner than this is not worth a prediction.
SECONDS_BEFORE_PREDICTING = 0.5


def highest_affordable(
    graph: SimplexGraph, max_dim: int, seconds_each: Callable[[int], float], options: Options
) -> int | None:
    """None if visiting the simplices up to `max_dim` fits the time limit, else a `max_dim` that
    does. One thread takes ``seconds_each(d)`` for a d-simplex."""
    if options.deadline.limit == math.inf or max_dim < 2:
        return None
    simplices = RoughCounts.sample(ranked_of(graph), min(max_dim, len(graph))).simplices
    seconds = accumulate(seconds_each(d) * count for d, count in enumerate(simplices, 2))
    allowed = options.deadline.limit * options.threads
    return next((d - 1 for d, total in enumerate(seconds, 2) if total > allowed), None)
