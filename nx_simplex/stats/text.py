"""Effect sizes as text, with their marks."""

import math

from nx_simplex.signature.points import ENOUGH_SIMPLICES
from nx_simplex.stats.effects import Effect
from nx_simplex.stats.quantities import BEYOND_TRIANGLES

MISSING = "n/a"
NO_DIAGNOSTICS = (
    "Samples came without diagnostics: whether they converged, and what they preserve, is unknown."
)
_TIMES = "\N{MULTIPLICATION SIGN}"
# The effect size that suits each quantity. Contributions lie on both sides of zero.
MEASURES = {
    "simplices": "ratio",
    "probabilities": "ratio",
    "contributions": "difference",
    BEYOND_TRIANGLES: "difference",
}

_INSIDE, _FEW, _UNCONVERGED, _BY_METHOD = "°", "†", "‡", "§"
_MEANINGS = {
    _INSIDE: "lies within the central 95% of the samples",
    _FEW: f"rests on fewer than {ENOUGH_SIMPLICES} distinct sets of nodes in the graph, or "
    "simplices in the average sample",
    _UNCONVERGED: "is unreliable: the chains did not converge",
    _BY_METHOD: "depends on the method: closure and uniform sampling can differ in what is free",
}


def _ratio_text(ratio: float) -> str:
    if math.isinf(ratio):
        return "∞"
    return (f"{ratio:,.0f}" if 99.95 <= ratio < 1e6 else f"{ratio:#.3g}") + _TIMES


def effect_text(effect: Effect | None, measure: str) -> str:
    if effect is None or math.isnan(value := getattr(effect, measure)):
        return MISSING
    text = _ratio_text(value) if measure == "ratio" else f"{value:z.3g}"
    return marked(text + _INSIDE * effect.is_typical, effect)


def marked(text: str, effect: Effect) -> str:
    marks = _FEW * effect.few_simplices + _UNCONVERGED * (effect.converged is False)
    marks += _BY_METHOD * bool(effect.depends_on_method)
    return f"{'≈ ' * effect.estimated}{text} {marks}".rstrip()


def meanings(text: str) -> list[str]:
    """A sentence for each mark that `text` has."""
    return [f"{mark} {meaning}." for mark, meaning in _MEANINGS.items() if mark in text]
