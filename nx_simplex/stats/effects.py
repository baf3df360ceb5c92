"""One observed value against its values on null models."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.signature.points import ENOUGH_SIMPLICES

if TYPE_CHECKING:
    import pandas as pd

Key = TypeVar("Key")
Alternative = Literal["two-sided", "equal-tailed", "greater", "less"]

# Values this close, relative to their size, are ties: a sum depends on the order of its terms.
_ROUNDING = 1e-12
_MARKS = "converged", "preserved", "depends_on_method"


@dataclass(frozen=True)
class Effect:
    """The fields are the columns of the tables.

    `low` to `high` is the central 95% of the null values, or all of them if they are under 40.
    A mark is None if it is unknown, as the samples came without diagnostics.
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
    converged: bool | None = True
    preserved: bool | None = False
    depends_on_method: bool | None = False
    p_adjusted: float = math.nan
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
    converged = has_converged(diagnostics)
    if not len(known):
        return Effect(observed, converged=converged)
    with np.errstate(all="ignore"):
        mean = known.mean() if np.ptp(known) else known[0]
        # With NumPy's default, one new sample in seven would fall outside those of 20.
        low, high = np.quantile(known, [0.025, 0.975], method="weibull").tolist()
        ratio, difference = value / mean, value - mean
    if min(value, known.min()) < 0 < max(value, known.max()):
        ratio = math.nan  # Of values on both sides of zero, it would mean nothing.
    is_preserved = _is_preserved(np.append(value, nulls), diagnostics)
    preserved = is_preserved if is_preserved or diagnostics else None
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
        depends_on_method=not preserved and has_a_choice_of_method(diagnostics),
    )


def with_adjusted(
    effects: Mapping[Key, Effect], null_values: Mapping[Key, ArrayLike], alternative: Alternative
) -> dict[Key, Effect]:
    """Correct the p-values for all keys, by each graph's largest deviation (Westfall and Young).

    The observed graph is treated like any sample, which keeps the test exact. A preserved value is
    no test, so it stays out, and gets 1.
    """
    tested = [key for key, e in effects.items() if not (e.preserved or math.isnan(e.p_value))]
    adjusted = {key: 1.0 for key, e in effects.items() if e.preserved}
    if tested:
        values = np.array(
            [np.append(float(effects[key].observed), null_values[key]) for key in tested]
        )
        z = _standardised(values)
        z = {"greater": z, "less": -z}.get(alternative, np.abs(z))
        largest = np.sort(np.fmax.reduce(z, axis=0, initial=-np.inf))
        shares = 1 - np.searchsorted(largest, z[:, 0] - 1e-9) / len(largest)
        shares = shares if len(tested) > 1 else np.zeros(1)
        adjusted |= {
            key: max(round(p, 12), effects[key].p_value)
            for key, p in zip(tested, shares.tolist(), strict=True)
        }
    return {key: replace(e, p_adjusted=adjusted.get(key, math.nan)) for key, e in effects.items()}


def _standardised(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Row by row. What is not finite stays as it is."""
    finite = np.ma.masked_invalid(values)
    variances = finite.var(axis=1).filled(0)
    # Or a count that is 1 in one sample and 0 in the rest would have the largest deviation of all.
    variances += (finite == finite.round()).all(axis=1).filled(False)
    deviations = np.sqrt(np.where(variances > 0, variances, 1))
    found: NDArray[np.float64] = (values - finite.mean(axis=1).filled(0)[:, None]) / deviations[
        :, None
    ]
    return found


def table_of(effects: Iterable[Effect]) -> pd.DataFrame:
    """The caller makes sure of pandas. A mark that is unknown is missing, and never true."""
    import pandas as pd

    table = pd.DataFrame(map(vars, effects), columns=list(vars(Effect(0))))
    unknown = (mark for mark in _MARKS if table[mark].isna().any())
    return table.astype(dict.fromkeys(unknown, "boolean")).drop(columns="estimated")


def has_converged(diagnostics: Diagnostics | None) -> bool | None:
    return None if diagnostics is None else diagnostics.converged


def has_a_choice_of_method(diagnostics: Diagnostics | None) -> bool | None:
    """Closure and uniform sampling are different hypotheses about all that is left free."""
    return None if diagnostics is None else bool({"p_2", "N_2"} & diagnostics.targeted.keys())


def with_dimension(
    effect: Effect, quantity: str, d: int, diagnostics: Diagnostics | None
) -> Effect:
    """A value of a signature does not depend on the method if it follows from the targets."""
    targeted = diagnostics.targeted if diagnostics else {}
    symbols = {"simplices": ["N"], "almost_simplices": ["N", "p"]}.get(quantity, ["p"])
    is_kept = all(f"{symbol}_{d}" in targeted for symbol in symbols)
    return replace(effect, depends_on_method=d > 2 and not is_kept and effect.depends_on_method)


def rests_on_few(simplices: Effect, distinct: int | None) -> bool:
    """Whether the graph has a handful of `distinct` sets, or its null models of the simplices."""
    observed = simplices.observed if distinct is None else distinct
    return not (observed >= ENOUGH_SIMPLICES and simplices.mean >= ENOUGH_SIMPLICES)


def _significance(
    observed: float, nulls: NDArray[np.float64], alternative: Alternative
) -> tuple[float, float]:
    """The z-score and the p-value."""
    if math.isnan(observed):
        return math.nan, math.nan
    everything = np.append(nulls, observed)
    finite = everything[np.isfinite(everything)]
    # The median, so that one huge value does not make all others ties.
    usual = float(np.median(np.abs(finite))) if len(finite) else 0.0
    slack = _ROUNDING * max(usual, abs(observed) if math.isfinite(observed) else 0)
    above, below = everything >= observed - slack, everything <= observed + slack
    # A centre that treats all values alike keeps the test exact. Values on the observed side of it
    # are compared directly, since distances from a far centre would round to the same number.
    centre = float(finite.mean()) if len(finite) else 0.0
    sign = 1 if observed >= centre else -1
    with np.errstate(invalid="ignore"):
        beyond = sign * (2 * centre - observed - everything) >= -max(slack, _ROUNDING * abs(centre))
    tails = {"greater": above, "less": below, "two-sided": beyond | (above if sign > 0 else below)}
    p_values = {name: int(tail.sum()) / len(everything) for name, tail in tails.items()}
    p_values["equal-tailed"] = min(1.0, 2 * min(p_values["greater"], p_values["less"]))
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
