"""The result of `null_test`."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from nx_simplex._public import public
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.text import aligned
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.stats.effects import (
    Alternative,
    Effect,
    effect_of,
    has_converged,
    rests_on_few,
    table_of,
    with_adjusted,
    with_dimension,
)
from nx_simplex.stats.text import NO_DIAGNOSTICS

if TYPE_CHECKING:
    import pandas as pd


@public
@dataclass(frozen=True, repr=False, eq=False)
class NullTest:
    """The result of `null_test`.

    For a dict statistic, the first nine attributes are dicts by key. For a `Signature` the keys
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
    p_adjusted : float
        The p-value corrected for all keys, by the largest standardised deviation in each graph
        (Westfall and Young). If no key differs from the null model, the chance that any is at most
        0.05 is at most 5%.
    samples_used : int
        That k: the null models on which the statistic is defined.
    preserved : bool or None
        Whether the statistic is one that the null models keep, or follows from those. It is then no
        test of anything. None if that is unknown, for graphs that come without diagnostics.
    converged : bool or None
        Whether the null models' chains converged. If not, the p-values are unreliable. None for
        graphs that come without diagnostics.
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
    _distinct: dict[int, int] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def p_adjusted(self) -> Any:
        return self._by_key("p_adjusted")

    @cached_property
    def ratio(self) -> Any:
        return self._by_key("ratio")

    @cached_property
    def difference(self) -> Any:
        return self._by_key("difference")

    @cached_property
    def samples_used(self) -> Any:
        return self._by_key("samples")

    @cached_property
    def preserved(self) -> Any:
        return self._by_key("preserved")

    @property
    def converged(self) -> bool | None:
        return has_converged(self.diagnostics)

    def to_pandas(self) -> pd.DataFrame:
        """A table with a row for each value of the statistic.

        Its columns are ``observed``, ``mean``, ``low`` and ``high`` (the central 95% of the null
        values), ``ratio``, ``difference``, ``z_score``, ``p_value``, ``samples``, ``converged``,
        ``preserved``, ``depends_on_method`` and ``p_adjusted``. A dict adds ``key``. A `Signature`
        adds ``quantity``, ``d`` and ``few_simplices``.
        """
        with needs_extra("files", "NullTest.to_pandas"):
            import pandas as pd

        effects = self._effects
        table = table_of(effects.values())
        if self._of_signature:
            table.insert(0, "quantity", [quantity for quantity, _ in effects])
            table.insert(1, "d", [d for _, d in effects])
            return table
        if isinstance(self.observed, dict):
            table.insert(0, "key", pd.Series(list(effects)))
        return table.drop(columns="few_simplices")

    @cached_property
    def _effects(self) -> dict[Any, Effect]:
        """A single number has the key ""."""
        is_dict = isinstance(self.observed, dict)
        observed, nulls = (
            each if is_dict else {"": each} for each in (self.observed, self.null_values)
        )
        compare = partial(effect_of, alternative=self.alternative, diagnostics=self.diagnostics)
        effects: dict[Any, Effect] = {
            key: compare(value, nulls[key]) for key, value in observed.items()
        }
        if self._of_signature:
            for (quantity, d), effect in effects.items():
                counts = effects.get(("simplices", d), Effect(0))
                few = rests_on_few(counts, (self._distinct or {}).get(d))
                effect = with_dimension(effect, quantity, d, self.diagnostics)
                effects[quantity, d] = replace(effect, few_simplices=few)
        return with_adjusted(effects, nulls, self.alternative)

    def _by_key(self, field: str) -> Any:
        values = {key: getattr(effect, field) for key, effect in self._effects.items()}
        return values if isinstance(self.observed, dict) else values[""]

    def __repr__(self) -> str:
        is_many = len(self._effects) > 1
        test = "z", f"p ({self.alternative})", *["p adjusted"] * is_many, "samples"
        rows = [["", "observed", "null mean", "ratio", "difference", *test, ""]]
        for key, e in self._effects.items():
            name = " ".join(map(str, key)) if self._of_signature else str(key)
            sizes = f"{e.observed:.6g}", f"{e.mean:.6g}", f"{e.ratio:.3g}", f"{e.difference:.4g}"
            p_values = f"{e.p_value:.3g}", *[f"{e.p_adjusted:.3g}"] * is_many
            rows.append([name, *sizes, f"{e.z_score:.2f}", *p_values, str(e.samples), _remark(e)])
        lines = aligned(rows)
        if self.converged is None:
            lines.append(NO_DIAGNOSTICS)
        elif not self.converged:
            lines.append("The chains did not converge, so these p-values are unreliable.")
        return "\n".join(lines)


def _remark(effect: Effect) -> str:
    if effect.preserved:
        return "preserved"
    remarks = {"few simplices": effect.few_simplices, "unreliable": effect.converged is False}
    remarks["depends on method"] = bool(effect.depends_on_method)
    return ", ".join(remark for remark, applies in remarks.items() if applies)
