"""R-hat and effective sample size, by ArviZ, as in Vehtari et al. (2021)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nx_simplex.generators.null_models.kernels import Floats

# Our limit; and ArviZ's, with the effective size for each chain that is usually advised with it.
HIGHEST_R_HAT = 1.05
STRICT_R_HAT, STRICT_SIZE = 1.01, 100
_LEAST_POINTS = 4


def convergence(traces: ArrayLike) -> tuple[float, float]:
    """Rank-normalised, folded split R-hat and the bulk ESS, for a row of values for each chain.

    Both are NaN if the quantity never varies, or if there are too few values.
    """
    rows = np.asarray(traces, float)
    if rows.shape[1] < _LEAST_POINTS or rows.min() == rows.max():
        return math.nan, math.nan
    if len(rows) == 1:  # ArviZ wants two chains.
        half = rows.shape[1] // 2
        return convergence([rows[0, :half], rows[0, -half:]])
    statistics = import_module("arviz_stats.base").array_stats  # It takes a second to import.
    with np.errstate(divide="ignore", invalid="ignore"):
        r_hat = float(statistics.rhat(rows, chain_axis=0, draw_axis=1, method="rank"))
        size = float(statistics.ess(rows, chain_axis=0, draw_axis=1, method="bulk"))
    # Chains that never vary, and differ, have a variance that is only rounding.
    return math.inf if r_hat > 1e6 else r_hat, min(size, rows.size)


class Mixing(NamedTuple):
    """By watched quantity, over `points` points of all chains together."""

    r_hats: list[float]
    sizes: list[float]
    points: int

    @classmethod
    def of(cls, traces: Sequence[Floats]) -> Mixing:
        """For each chain's trace, as far as the shortest goes."""
        length = min(map(len, traces))
        stacked = np.array([trace[:length] for trace in traces])
        found = [convergence(stacked[:, :, i]) for i in range(stacked.shape[2])]
        return cls([r for r, _ in found], [size for _, size in found], length * len(traces))

    @property
    def r_hat(self) -> float:
        return max((r for r in self.r_hats if not math.isnan(r)), default=1.0)

    @property
    def size(self) -> float:
        """The effective sample size of the slowest quantity."""
        return min((size for size in self.sizes if not math.isnan(size)), default=self.points)

    @property
    def time(self) -> float:
        """The slowest quantity's autocorrelation time, in points."""
        return self.points / max(self.size, 1)
