"""The minimum weights at which a graph is worth counting."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_simplex._runtime.arguments import finite_number
from nx_simplex.graph._simplex_graph import SimplexGraph, weights_of

_MOST = 12
_ROUND = (1, 1.5, 2, 3, 4, 5, 7)
# The shares of the edges that thresholds keep where round numbers do not suit the weights.
_SHARES = np.array([1, 0.8, 0.6, 0.4, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01])


def checked_thresholds(graph: SimplexGraph, thresholds: Any) -> list[Any]:
    """Those given, sorted and distinct, or else ones that suit the graph's weights."""
    weights = weights_of(graph)
    if thresholds is None:
        return _suitable(weights[np.isfinite(weights)])
    if not isinstance(thresholds, Iterable) or isinstance(thresholds, str):
        raise TypeError(f"thresholds must be a list of numbers, not {thresholds!r}")
    given = [value.item() if isinstance(value, np.generic) else value for value in thresholds]
    for value in given:
        finite_number("each threshold", value)
    return sorted(set(given))


def _suitable(weights: Any) -> list[Any]:
    """From the least weight, which keeps every edge, to one that keeps about 1% of them."""
    distinct = np.unique(weights)
    if len(distinct) <= _MOST:
        return list(distinct.tolist()) or [1]
    quantiles = np.unique(np.quantile(weights, 1 - _SHARES, method="lower")).tolist()
    if weights.dtype.kind == "i" and quantiles[0] >= 0:
        low, high = quantiles[0], max(quantiles[-1], int(distinct[3]))
        steps = [step * 10**power for power in range(len(str(high))) for step in _ROUND]
        counts = [low, *(int(step) for step in steps if low < step <= high and step % 1 == 0)]
        if 4 <= len(counts) <= _MOST:
            return counts
    return list(quantiles)
