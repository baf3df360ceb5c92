"""R-hat and effective sample size, as in Gelman et al., Bayesian Data Analysis, chapter 11."""

import math

import numpy as np
from numpy.typing import ArrayLike


def convergence(traces: ArrayLike) -> tuple[float, float]:
    """Split R-hat and the effective number of draws in `traces`, which has a row for each chain.

    Both are NaN if the quantity never varies.
    """
    rows = np.asarray(traces, dtype=float)
    length = rows.shape[1] // 2
    # Halves of one chain that disagree reveal a drift that all chains share.
    halves = np.concatenate([rows[:, :length], rows[:, -length:]])
    within = halves.var(axis=1, ddof=1).mean()
    pooled = within * (length - 1) / length + halves.mean(axis=1).var(ddof=1)
    if pooled == 0:
        return math.nan, math.nan
    correlations = [1.0] + [
        1 - np.mean((halves[:, lag:] - halves[:, :-lag]) ** 2) / (2 * pooled)
        for lag in range(1, length)
    ]
    # Geyer's rule: pairs of lags count for as long as their sums are positive.
    time = -1.0
    for even, odd in zip(correlations[::2], correlations[1::2], strict=False):
        if even + odd <= 0:
            break
        time += 2 * (even + odd)
    return math.sqrt(pooled / within) if within else math.inf, float(halves.size / max(time, 1))
