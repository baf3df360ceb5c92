"""A signature against those of its null models, by quantity and dimension."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.signature import Signature
from nx_simplex.signature.points import Point, contribution_points, count_points
from nx_simplex.stats.effects import (
    Alternative,
    Effect,
    effect_of,
    rests_on_few,
    with_adjusted,
    with_dimension,
)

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
    quantities: Sequence[str],
    alternative: Alternative,
    diagnostics: Diagnostics | None,
    distinct: Mapping[int, int],
) -> dict[str, dict[int, Effect]]:
    """By quantity, and by dimension wherever the graph or one of its null models has a value."""
    runs = observed, *nulls
    top = max(max(run.simplices, default=0) for run in runs)
    effects: dict[tuple[str, int], Effect] = {}
    values = {}
    for name in quantities:  # The simplices come first.
        points = [points_of(run, name, top) for run in runs]
        for d in sorted(set().union(*points)):
            first, *rest = column = [each.get(d, _ABSENT) for each in points]
            values[name, d] = [float(point.value) for point in rest]
            effect = effect_of(first.value, values[name, d], alternative, diagnostics)
            counts = effect if name == "simplices" else effects.get(("simplices", d), Effect(0))
            effects[name, d] = replace(
                with_dimension(effect, name, d, diagnostics),
                estimated=any(point.estimated for point in column),
                few_simplices=rests_on_few(counts, distinct.get(d)),
            )
    found: dict[str, dict[int, Effect]] = {name: {} for name in quantities}
    for (name, d), effect in with_adjusted(effects, values, alternative).items():
        found[name][d] = effect
    return found
