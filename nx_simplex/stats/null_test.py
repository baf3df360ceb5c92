"""`null_test`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex._public import public
from nx_simplex._runtime.arguments import optional_flag
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.text import aligned
from nx_simplex.generators.null_models.call import null_models
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.signature import Signature
from nx_simplex.stats._samples import (
    checked_samples,
    diagnostics_of,
    simplex_graphs,
)
from nx_simplex.stats._statistic import checked_value
from nx_simplex.stats.effects import (
    Alternative,
    Effect,
    checked_alternative,
    effect_of,
    rests_on_few,
    with_dimension,
)

if TYPE_CHECKING:
    import pandas as pd

# The options that say nothing about which null model is meant, and so can go with `models`.
_ABOUT_RUNNING = {"progress", "n_jobs", "seed", "time_limit"}


@public
@dataclass(frozen=True, repr=False, eq=False)
class NullTest:
    """The result of `null_test`.

    For a dict statistic, the first eight attributes are dicts by key. For a `Signature` the keys
    are pairs such as ``("simplices", 3)``, with "simplices", "almost_simplices", "probabilities" or
    "contributions".

    Attributes
    ----------
    observed : float
    null_values : numpy.ndarray
        The statistic of each null model.
    ratio, difference : float
        The effect sizes: `observed` over the mean of the null values, and less that mean. The
        ratio is NaN if the values lie on both sides of zero.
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
        Whether the null models' chains converged. If not, the p-values are unreliable. It is true
        for graphs that come without diagnostics.
    alternative : str
    diagnostics : Diagnostics or None
        Those of the null models, if they are a result of `null_models`.
    """

    observed: Any
    null_values: Any
    z_score: Any
    p_value: Any
    alternative: Alternative
    diagnostics: Diagnostics | None
    _of_signature: bool = False

    @property
    def ratio(self) -> Any:
        return self._by_key("ratio")

    @property
    def difference(self) -> Any:
        return self._by_key("difference")

    @property
    def samples_used(self) -> Any:
        return self._by_key("samples")

    @property
    def preserved(self) -> Any:
        return self._by_key("preserved")

    @property
    def converged(self) -> bool:
        return self.diagnostics is None or self.diagnostics.converged

    def to_pandas(self) -> pd.DataFrame:
        """A table with a row for each value of the statistic.

        Its columns are ``observed``, ``mean``, ``low`` and ``high`` (the central 95% of the null
        values), ``ratio``, ``difference``, ``z_score``, ``p_value``, ``samples``, ``converged``,
        ``preserved`` and ``depends_on_method``. A dict adds ``key``. A `Signature` adds
        ``quantity``, ``d`` and ``few_simplices``.
        """
        with needs_extra("files", "NullTest.to_pandas"):
            import pandas as pd

        effects = self._effects()
        table = pd.DataFrame(map(asdict, effects.values()), columns=list(asdict(Effect(0))))
        if self._of_signature:
            table.insert(0, "quantity", [quantity for quantity, _ in effects])
            table.insert(1, "d", [d for _, d in effects])
            return table.drop(columns="estimated")
        if isinstance(self.observed, dict):
            table.insert(0, "key", pd.Series(list(effects)))
        return table.drop(columns=["estimated", "few_simplices"])

    def _effects(self) -> dict[Any, Effect]:
        """A single number has the key ""."""
        compare = partial(effect_of, alternative=self.alternative, diagnostics=self.diagnostics)
        if not isinstance(self.observed, dict):
            return {"": compare(self.observed, self.null_values)}
        effects = {key: compare(v, self.null_values[key]) for key, v in self.observed.items()}
        if self._of_signature:
            for (quantity, d), effect in effects.items():
                few = rests_on_few(effects.get(("simplices", d), Effect(0)))
                effect = with_dimension(effect, quantity, d, self.diagnostics)
                effects[quantity, d] = replace(effect, few_simplices=few)
        return effects

    def _by_key(self, field: str) -> Any:
        values = {key: getattr(effect, field) for key, effect in self._effects().items()}
        return values if isinstance(self.observed, dict) else values[""]

    def __repr__(self) -> str:
        test = "z", f"p ({self.alternative})", "samples"
        rows = [["", "observed", "null mean", "ratio", "difference", *test, ""]]
        for key, e in self._effects().items():
            name = " ".join(map(str, key)) if self._of_signature else str(key)
            sizes = f"{e.observed:.6g}", f"{e.mean:.6g}", f"{e.ratio:.3g}", f"{e.difference:.4g}"
            test = f"{e.z_score:.2f}", f"{e.p_value:.3g}", str(e.samples)
            rows.append([name, *sizes, *test, _remark(e)])
        lines = aligned(rows)
        if not self.converged:
            lines.append("The chains did not converge, so these p-values are unreliable.")
        return "\n".join(lines)


def null_test(
    G: GraphLike,
    statistic: Callable[[Any], Any],
    k: int = 100,
    models: Iterable[GraphLike] | None = None,
    as_networkx: bool | None = None,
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
        Takes a graph and returns a number, a ``{key: number}`` dict or a `Signature`. It sees `G`
        as it sees the null models: with node attributes, but no self-loops or edge attributes.
        Dicts of dicts or of tuples, and pandas tables, get keys such as ``(node, d)``.
    k : int
        The number of null models to draw. No p-value is below 1 / (1 + k).
    models : sequence of graphs, optional
        Use all of these in place of drawing `k`: a result of `null_models`, or your own graphs.
    as_networkx : bool, optional
        Whether `statistic` gets NetworkX graphs, or each `SimplexGraph`, which is much faster. By
        default only the package's own functions get the latter, also in a `functools.partial`.
    alternative : {"two-sided", "equal-tailed", "greater", "less"}
        Which null values are at least as extreme as the observed one: those as far from the mean
        of all k + 1 values, those as large, or those as small. "equal-tailed" doubles the smaller
        of the two one-sided p-values, which suits a skewed statistic.
    missing : float, optional
        The value of a key that some graphs have and others lack. By default it is 0 if that
        key's values are integers, which are counts, and otherwise NaN: an absent ratio is not
        zero. Null values that are NaN are left out.
    **options
        `preserve`, `method`, `groups`, `positions`, `max_dim`, `seed` and the other options of
        `null_models`. The statistic itself is computed in this process, and is not saved.

    Returns
    -------
    NullTest
        With ``observed``, ``null_values``, ``ratio``, ``difference``, ``z_score``, ``p_value``,
        ``samples_used``, ``preserved``, ``converged``, ``diagnostics`` and ``to_pandas()``. The
        p-values of a dict are not corrected for multiple comparisons.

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
    checked_alternative(alternative)
    if not isinstance(missing, Real | None):
        raise TypeError(f"missing must be a number, not {missing!r}")
    if models is not None and (unused := sorted(options.keys() - _ABOUT_RUNNING)):
        raise TypeError(f"with models, nothing is drawn: leave out {', '.join(unused)}")
    if (as_networkx := optional_flag("as_networkx", as_networkx)) is None:
        as_networkx = not _is_ours(statistic)

    def measure(each: SimplexGraph) -> Any:
        return checked_value(statistic(each.to_networkx() if as_networkx else each))

    graph = SimplexGraph(G, weight=False)  # the null models have none
    # Before sampling, so that a faulty statistic fails at once.
    values = [measure(graph)]
    samples = (
        null_models(graph, k, **options) if models is None else checked_samples("models", models)
    )
    with ProgressBar("measuring", options.get("progress")) as bar:
        for sample in simplex_graphs(samples, graph):
            values.append(measure(sample))
            if _kind(values[-1]) != _kind(values[0]):
                kinds = f"{_kind(values[0])} for one graph and {_kind(values[-1])} for another"
                raise TypeError(f"statistic returned {kinds}")
            bar.show((len(values) - 1) / len(samples))
    result = _tested(values, missing, alternative, diagnostics_of(samples))
    preserved = result.preserved
    if preserved and (preserved is True or all(preserved.values())):
        warnings.warn(
            "null models: they preserve this statistic, or it follows from what they preserve, so "
            "the test says nothing about it. Preserve less, or test another statistic",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def _is_ours(statistic: Any) -> bool:
    while isinstance(statistic, partial):
        statistic = statistic.func
    # Not `__module__`, which functools.wraps copies to a user's wrapper.
    module: str = getattr(statistic, "__globals__", {}).get("__name__", "")
    return module.startswith("nx_simplex.")


def _kind(value: Any) -> str:
    return {Signature: "a Signature", dict: "a dict"}.get(type(value), "a number")


def _tested(
    values: list[Any],
    missing: float | None,
    alternative: Alternative,
    diagnostics: Diagnostics | None,
) -> NullTest:
    """The first of `values` against the rest."""
    if of_signature := isinstance(values[0], Signature):
        values = _by_quantity(values)
    is_dict = isinstance(values[0], dict)
    columns = _filled(values, missing) if is_dict else {"": values}
    observed = {key: column[0] for key, column in columns.items()}
    nulls = {key: np.array(column[1:], dtype=float) for key, column in columns.items()}
    effects = {key: effect_of(observed[key], nulls[key], alternative, None) for key in columns}
    z_scores = {key: effect.z_score for key, effect in effects.items()}
    p_values = {key: effect.p_value for key, effect in effects.items()}
    if is_dict:
        return NullTest(observed, nulls, z_scores, p_values, alternative, diagnostics, of_signature)
    return NullTest(observed[""], nulls[""], z_scores[""], p_values[""], alternative, diagnostics)


def _by_quantity(signatures: list[Signature]) -> list[dict[tuple[str, int], Any]]:
    flat = []
    for signature in signatures:
        columns = {
            "simplices": signature.simplices,
            "almost_simplices": signature.almost_simplices,
            "probabilities": signature.probabilities,
            "contributions": signature.contributions(),
        }
        flat.append({(name, d): v for name, column in columns.items() for d, v in column.items()})
    return flat


def _filled(values: list[dict[Any, Any]], missing: float | None) -> dict[Any, list[Any]]:
    """For each key, its value in every graph."""
    columns = {}
    for key in dict.fromkeys(key for value in values for key in value):
        absent = missing
        if absent is None:
            is_count = all(isinstance(v[key], Integral | np.bool_) for v in values if key in v)
            absent = 0 if is_count else math.nan
        columns[key] = [value.get(key, absent) for value in values]
    return columns


def _remark(effect: Effect) -> str:
    if effect.preserved:
        return "preserved"
    remarks = {"few simplices": effect.few_simplices, "unreliable": not effect.converged}
    remarks["depends on method"] = effect.depends_on_method
    return ", ".join(remark for remark, applies in remarks.items() if applies)
