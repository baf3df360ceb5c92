"""One observed value against its values on null models."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_simplex.generators.null_models.diagnostics import Diagnostics

Alternative = Literal["two-sided", "equal-tailed", "greater", "less"]

# Fewer simplices than this are a handful: one more or less changes a ratio by over a tenth.
ENOUGH_SIMPLICES = 10
# Values this close, relative to their size, are ties: a sum depends on the order of its terms.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Effect:
    """The fields are the columns of the tables.

    `low` to `high` is the central 95% of the null values, or all of them if they are under 40.
    """

    observed: Any
    mean: float = math.nan
    low: float = math.nan
    high: float = math.nan
    ratio: float = math.nan
    difference: float = math.nan
    z_score: float = math.nan
    p_value: float = math.nan
    samples: int = 0
    few_simplices: bool = False
    converged: bool = True
    preserved: bool = False
    depends_on_method: bool = False
    estimated: bool = False

    @property
    def is_typical(self) -> bool:
        return bool(self.low <= self.observed <= self.high)


def checked_alternative(alternative: Alternative) -> Alternative:
    if alternative not in get_args(Alternative):
        choices = ", ".join(map(repr, get_args(Alternative)))
        raise ValueError(f"alternative must be one of {choices}, not {alternative!r}")
    return alternative


def effect_of(
    observed: Any, null_values: ArrayLike, alternative: Alternative, diagnostics: Diagnostics | None
) -> Effect:
    """Null values that are NaN are left out. Graphs that the user drew have no `diagnostics`."""
    value, nulls = float(observed), np.asarray(null_values, dtype=float)
    known = nulls[~np.isnan(nulls)]
    converged = diagnostics is None or diagnostics.converged
    if not len(known):
        return Effect(observed, converged=converged)
    with np.errstate(all="ignore"):
        mean = known.mean() if np.ptp(known) else known[0]
        # With NumPy's default, one new sample in seven would fall outside those of 20.
        low, high = np.quantile(known, [0.025, 0.975], method="weibull").tolist()
        ratio, difference = value / mean, value - mean
    if min(value, known.min()) < 0 < max(value, known.max()):
        ratio = math.nan  # Of values on both sides of zero, it would mean nothing.
    preserved = _is_preserved(np.append(value, nulls), diagnostics)
    z_score, p_value = _significance(value, known, alternative)
    return Effect(
        observed=observed,
        mean=float(mean),
        low=low,
        high=high,
        ratio=float(ratio),
        difference=float(difference),
        z_score=z_score,
        p_value=p_value,
        samples=len(known),
        converged=converged,
        preserved=preserved,
        depends_on_method=has_a_choice_of_method(diagnostics) and not preserved,
    )


def has_a_choice_of_method(diagnostics: Diagnostics | None) -> bool:
    """Closure and uniform sampling are different hypotheses about all that is left free."""
    return diagnostics is not None and bool({"p_2", "N_2"} & diagnostics.targeted.keys())


def with_dimension(
    effect: Effect, quantity: str, d: int, diagnostics: Diagnostics | None
) -> Effect:
    """A value of a signature does not depend on the method if it follows from the targets."""
    targeted = diagnostics.targeted if diagnostics else {}
    symbols = {"simplices": ["N"], "almost_simplices": ["N", "p"]}.get(quantity, ["p"])
    is_kept = all(f"{symbol}_{d}" in targeted for symbol in symbols)
    return replace(effect, depends_on_method=effect.depends_on_method and d > 2 and not is_kept)


def rests_on_few(simplices: Effect) -> bool:
    """Whether the graph, or its null models on average, have a handful of these simplices."""
    return not (simplices.observed >= ENOUGH_SIMPLICES and simplices.mean >= ENOUGH_SIMPLICES)


def _significance(
    observed: float, nulls: NDArray[np.float64], alternative: Alternative
) -> tuple[float, float]:
    """The z-score and the p-value."""
    if math.isnan(observed):
        return math.nan, math.nan
    everything = np.append(nulls, observed)
    finite = everything[np.isfinite(everything)]
    slack = _ROUNDING * np.abs(finite).max(initial=0)

    def tail(extremity: NDArray[np.float64]) -> float:
        return int((extremity >= extremity[-1] - slack).sum()) / len(extremity)

    p_values = {"greater": tail(everything), "less": tail(-everything)}
    p_values["equal-tailed"] = min(1.0, 2 * min(p_values.values()))
    # A centre that treats all values alike keeps the test exact.
    p_values["two-sided"] = tail(np.abs(everything - (finite.mean() if len(finite) else 0)))
    with np.errstate(invalid="ignore"):
        offset = observed - nulls.mean()
        spread = nulls.std(ddof=1) if len(nulls) > 1 else math.nan
    if spread <= slack:
        z_score = math.nan if abs(offset) <= slack else math.copysign(math.inf, offset)
    else:
        z_score = float(offset) / float(spread)
    return z_score, p_values[alternative]


def _is_preserved(values: NDArray[np.float64], diagnostics: Diagnostics | None) -> bool:
    """Whether, on the observed graph and all samples, it is linear in the targeted quantities."""
    if not np.isfinite(values).all():
        return False
    targeted = diagnostics.targeted.values() if diagnostics else ()
    kept = [np.array([c.observed, *c.samples], float) for c in targeted]
    kept = [column for column in kept if np.isfinite(column).all()]
    slack = 1e-9 * np.abs(values).max()
    if any(np.abs(values - column).max() <= slack for column in [values[0], *kept]):
        return True
    varying = [(column - column.mean()) / column.std() for column in kept if np.ptp(column)]
    # With few distinct values, anything could be fitted.
    if not varying or len(np.unique(values)) < len(varying) + 4:
        return False
    columns, centred = np.transpose(varying), values - values.mean()
    fitted = columns @ np.linalg.lstsq(columns, centred, rcond=None)[0]
    return bool(np.abs(centred - fitted).max() <= 1e-6 * np.ptp(values))
