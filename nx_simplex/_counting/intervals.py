"""From independent unbiased samples of the counts to estimates with 95% intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, exp, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.work import Counts
from nx_simplex.signature import FIELDS, Intervals, closing_contributions, closing_probabilities

Sample = tuple[list[float], list[float]]  # N_d and A_d from d = 2.

# A dimension whose total comes from fewer samples than this, in effect, has no reliable interval.
_LEAST_EFFECTIVE_SAMPLES = 6
_ROUNDING = 1e-12


@dataclass
class Summary:
    """Values and intervals for the dimensions up to `top`, the last that is known."""

    values: dict[str, dict[int, Any]]
    intervals: Intervals
    top: int

    def widest(self) -> float:
        """The largest half-width of an interval for N_d, A_d or p_d, relative to its value."""
        return max(
            (
                max(high - value, value - low) / value
                for field in FIELDS[:3]
                for d, (low, high) in self.intervals[field].items()
                if (value := self.values[field][d])
            ),
            default=0.0,
        )


def summarise(counted: Counts, samples: Sequence[Sample]) -> Summary:
    """Continue the dimensions that were `counted` with those that the samples reach."""
    from scipy.special import stdtrit

    simplices: dict[int, Any] = dict(counted[0])
    almost: dict[int, Any] = dict(counted[1])
    p = closing_probabilities(simplices, almost)
    exact_top = top = max(almost, default=0)
    critical = float(stdtrit(len(samples) - 1, 0.975)) if len(samples) > 1 else 0.0
    bounds: Intervals = {field: {} for field in FIELDS}
    # Each sample's first-order effect on each p_d: the delta method, with all covariances.
    effects: dict[int, NDArray[np.float64]] = {}

    def half_width(effect: NDArray[np.float64]) -> float:
        return critical * float(effect.std(ddof=1)) / sqrt(len(effect)) + _ROUNDING

    while _is_reached(closed := _column(samples, 0, top + 1)):
        top += 1
        pairs = _column(samples, 1, top)
        simplices[top], almost[top] = float(closed.mean()), float(pairs.mean())
        closed, pairs = closed / simplices[top], pairs / almost[top]
        ratio = min(1.0, comb(top + 1, 2) * (simplices[top] / almost[top]))
        p[top], effects[top] = Fraction(ratio), ratio * (closed - pairs)
        bounds["simplices"][top] = _around(simplices[top], half_width(closed))
        bounds["almost_simplices"][top] = _around(almost[top], half_width(pairs))
        low, high = _around(ratio, half_width(closed - pairs))
        bounds["probabilities"][top] = low, min(1.0, high)

    contributions = {d: float(c) for d, c in closing_contributions(p).items()}
    for d in range(exact_top + 1, top + 1):
        weights = {i: (-1.0) ** (d - i) * comb(d - 1, i - 1) for i in effects if i <= d}
        scale = max(map(abs, weights.values()))
        spread = scale * half_width(np.sum([w / scale * effects[i] for i, w in weights.items()], 0))
        bounds["contributions"][d] = contributions[d] - spread, contributions[d] + spread
    columns = simplices, almost, {d: float(value) for d, value in p.items()}, contributions
    values = dict(zip(FIELDS, columns, strict=True))
    intervals = {
        field: {d: bounds[field].get(d, (value, value)) for d, value in values[field].items()}
        for field in FIELDS
    }
    return Summary(values, intervals, top)


def _column(samples: Sequence[Sample], which: int, d: int) -> NDArray[np.float64]:
    """A sample that found nothing below `d` estimates 0 there."""
    return np.array([s[which][d - 2] if 0 <= d - 2 < len(s[which]) else 0.0 for s in samples])


def _is_reached(column: NDArray[np.float64]) -> bool:
    if len(column) == 0 or not 0 < column.max() < 1e270:
        return False
    scaled = column / column.max()
    return bool(scaled.sum() ** 2 >= _LEAST_EFFECTIVE_SAMPLES * np.square(scaled).sum())


def _around(value: float, relative: float) -> tuple[float, float]:
    """Symmetric in the logarithm, since sampled counts are skewed to the right."""
    return value * exp(-relative), value * exp(relative)
