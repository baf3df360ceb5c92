"""A signature against those of its null models, by quantity and dimension."""

import math
from collections.abc import Sequence
from dataclasses import replace

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.signature import Signature
from nx_simplex.signature.points import Point, contribution_points, count_points
from nx_simplex.stats.effects import Alternative, Effect, effect_of, rests_on_few, with_dimension

QUANTITIES = ("simplices", "probabilities", "contributions")
# The paper's p-hat^(2), which only the report shows.
BEYOND_TRIANGLES = "contributions beyond triangles"

_ORDERS = {"probabilities": 0, "contributions": None, BEYOND_TRIANGLES: 2}
_ABSENT = Point(math.nan, math.nan, math.nan)


def points_of(signature: Signature, quantity: str, top: int | None = None) -> dict[int, Point]:
    """Counts go on with zeros up to `top`. What is undefined or unknown is absent."""
    if quantity == "simplices":
        return count_points([signature], top)
    return contribution_points([signature], _ORDERS[quantity])


def signature_effects(
    observed: Signature,
    nulls: Sequence[Signature],
    quantity: str,
    alternative: Alternative,
    diagnostics: Diagnostics | None,
) -> dict[int, Effect]:
    """By dimension, wherever the graph or one of its null models has a value."""
    runs = observed, *nulls
    top = max(max(run.simplices, default=0) for run in runs)

    def compared(name: str) -> dict[int, Effect]:
        points = [points_of(run, name, top) for run in runs]
        effects = {}
        for d in sorted(set().union(*points)):
            first, *rest = column = [each.get(d, _ABSENT) for each in points]
            effect = effect_of(first.value, [p.value for p in rest], alternative, diagnostics)
            effect = with_dimension(effect, name, d, diagnostics)
            effects[d] = replace(effect, estimated=any(point.estimated for point in column))
        return effects

    counts = compared("simplices")
    return {
        d: replace(effect, few_simplices=rests_on_few(counts.get(d, Effect(0))))
        for d, effect in (counts if quantity == "simplices" else compared(quantity)).items()
    }
