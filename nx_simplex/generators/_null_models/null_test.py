"""`null_test`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import Any, Literal, get_args

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.generators._null_models.diagnostics import Diagnostics
from nx_simplex.generators._null_models.models import null_models
from nx_simplex.graph import GraphLike, as_simplex_graph

Alternative = Literal["two-sided", "greater", "less"]

# Values this close, relative to their size, are ties: a sum depends on the order of its terms.
_ROUNDING = 1e-12


@dataclass(frozen=True, repr=False, eq=False)
class NullTest:
    """The result of `null_test`. For a dict statistic, the first six are dicts by key.

    Attributes
    ----------
    observed : float
    null_values : numpy.ndarray
        The statistic of each null model.
    z_score : float
        Standard deviations of the null values from their mean to `observed`. If they do not
        vary it is infinite, or NaN where `observed` equals them.
    p_value : float
        (1 + r) / (1 + k), where r of the k null values are at least as extreme as `observed`.
    samples_used : int
        That k: the null models on which the statistic is defined.
    preserved : bool
        Whether the statistic is one that the null models keep, or follows from those. It is then no
        test of anything.
    converged : bool
        Whether the null models' chains converged. If not, the p-values are unreliable.
    alternative : str
    diagnostics : Diagnostics
        Those of the null models.
    """

    observed: Any
    null_values: Any
    z_score: Any
    p_value: Any
    alternative: Alternative
    diagnostics: Diagnostics

    @property
    def samples_used(self) -> Any:
        return self._by_key(lambda _, nulls: int(np.sum(~np.isnan(nulls))))

    @property
    def preserved(self) -> Any:
        return self._by_key(partial(_is_preserved, self.diagnostics))

    @property
    def converged(self) -> bool:
        return self.diagnostics.converged

    def _by_key(self, function: Callable[[Any, NDArray[np.float64]], Any]) -> Any:
        if not isinstance(self.observed, dict):
            return function(self.observed, self.null_values)
        return {key: function(value, self.null_values[key]) for key, value in self.observed.items()}

    def __repr__(self) -> str:
        fields = self.observed, self.null_values, self.z_score, self.p_value, self.preserved
        by_key = fields if isinstance(self.observed, dict) else [{"": field} for field in fields]
        rows = [["", "observed", "null mean", "z", f"p ({self.alternative})", "samples", ""]]
        for key in by_key[0]:
            observed, nulls, z, p, is_preserved = (field[key] for field in by_key)
            known = nulls[~np.isnan(nulls)]
            mean = known.mean() if len(known) else math.nan
            values = f"{observed:.6g}", f"{mean:.6g}", f"{z:.2f}", f"{p:.3g}", str(len(known))
            remark = "preserved" if is_preserved else "" if self.converged else "unreliable"
            rows.append([str(key), *values, remark])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
        if not self.converged:
            lines.append("The chains did not converge, so these p-values are unreliable.")
        return "\n".join(lines)


def null_test(
    G: GraphLike,
    statistic: Callable[[nx.Graph[Any]], Any],
    k: int = 100,
    *,
    alternative: Alternative = "two-sided",
    missing: float | None = None,
    **options: Any,
) -> NullTest:
    """Compare a statistic of `G` with its values on `k` null models.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    statistic : callable
        Takes a NetworkX graph and returns a number or a ``{key: number}`` dict. It sees `G` as it
        sees the null models: with node attributes, but no self-loops or edge attributes.
    k : int
        The number of null models. No p-value is below 1 / (1 + k).
    alternative : {"two-sided", "greater", "less"}
        Which null values are at least as extreme as the observed one: those as far from the mean
        of all k + 1 values, those as large, or those as small.
    missing : float, optional
        The value of a key that some graphs have and others lack. By default it is 0 if that
        key's values are integers, which are counts, and otherwise NaN: an absent ratio is not
        zero. Null values that are NaN are left out of the z-score and the p-value.
    **options
        `preserve`, `max_dim`, `rtol`, `seed`, `client`, `checkpoint` and the other options of
        `null_models`. The statistic itself is computed in this process, and is not saved.

    Returns
    -------
    NullTest
        With ``observed``, ``null_values``, ``z_score``, ``p_value``, ``samples_used``,
        ``preserved``, ``converged`` and ``diagnostics``. The p-values of a dict are not corrected
        for multiple comparisons.

    Warns
    -----
    RuntimeWarning
        As `null_models` does, and if the null models preserve all of the statistic.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> nxs.null_test(G, nx.reciprocity, k=19, preserve=["degrees"], seed=1).p_value
    0.05
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function of a graph, not {statistic!r}")
    if alternative not in get_args(Alternative):
        choices = ", ".join(map(repr, get_args(Alternative)))
        raise ValueError(f"alternative must be one of {choices}, not {alternative!r}")
    if not isinstance(missing, Real | None):
        raise TypeError(f"missing must be a number, not {missing!r}")
    graph = as_simplex_graph(G)
    # Before sampling, so that a faulty statistic fails at once.
    observed = _measure(statistic, graph.to_networkx())
    models = null_models(graph, k, **options)
    values = [observed]
    with ProgressBar("measuring", options.get("progress")) as bar:
        for model in models:
            values.append(_measure(statistic, model))
            if isinstance(values[-1], dict) != isinstance(observed, dict):
                raise TypeError("statistic returned a dict for one graph and a number for another")
            bar.show((len(values) - 1) / len(models))
    if isinstance(observed, dict):
        result = NullTest(
            *_compare_by_key(values, missing, alternative), alternative, models.diagnostics
        )
    else:
        result = NullTest(*_compare(values, alternative), alternative, models.diagnostics)
    preserved = result.preserved
    if preserved and (preserved is True or all(preserved.values())):
        warnings.warn(
            "null models: they preserve this statistic, or it follows from what they preserve, so "
            "the test says nothing about it. Preserve less, or test another statistic",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def _compare_by_key(
    values: list[dict[Any, Any]], missing: float | None, alternative: Alternative
) -> tuple[Any, Any, Any, Any]:
    tests = {}
    for key in dict.fromkeys(key for value in values for key in value):
        absent = missing
        if absent is None:
            is_count = all(isinstance(v[key], Integral | np.bool_) for v in values if key in v)
            absent = 0 if is_count else math.nan
        tests[key] = _compare([value.get(key, absent) for value in values], alternative)
    first, nulls, z, p = ({key: test[i] for key, test in tests.items()} for i in range(4))
    return first, nulls, z, p


def _is_preserved(diagnostics: Diagnostics, observed: Any, nulls: NDArray[np.float64]) -> bool:
    """Whether, on the observed graph and all samples, it is linear in the targeted quantities."""
    values = np.append(float(observed), nulls)
    if not np.isfinite(values).all():
        return False
    kept = [np.array([c.observed, *c.samples], float) for c in diagnostics.targeted.values()]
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


def _measure(statistic: Callable[[nx.Graph[Any]], Any], G: nx.Graph[Any]) -> Any:
    value = statistic(G)
    for number in value.values() if isinstance(value, Mapping) else [value]:
        if not isinstance(number, Real | np.bool_):
            raise TypeError(
                f"statistic must return a number or a dict of numbers, not {type(number).__name__}"
            )
    return dict(value) if isinstance(value, Mapping) else value


def _compare(
    values: list[Any], alternative: Alternative
) -> tuple[Any, NDArray[np.float64], float, float]:
    """The first of `values`, the rest, and the z-score and p-value of the first among them."""
    observed, nulls = float(values[0]), np.array(values[1:], dtype=float)
    known = nulls[~np.isnan(nulls)]
    if math.isnan(observed) or not len(known):
        return values[0], nulls, math.nan, math.nan
    everything = np.append(known, observed)
    finite = everything[np.isfinite(everything)]
    slack = _ROUNDING * np.abs(finite).max(initial=0)
    if alternative == "two-sided":
        # A centre that treats all values alike keeps the test exact.
        extremity = np.abs(everything - (finite.mean() if len(finite) else 0))
    else:
        extremity = everything if alternative == "greater" else -everything
    r = int((extremity[:-1] >= extremity[-1] - slack).sum())
    with np.errstate(invalid="ignore"):
        offset = observed - known.mean()
        spread = known.std(ddof=1) if len(known) > 1 else math.nan
    if spread <= slack:
        z = math.nan if abs(offset) <= slack else math.copysign(math.inf, offset)
    else:
        z = float(offset) / float(spread)
    return values[0], nulls, z, (1 + r) / (1 + len(known))
