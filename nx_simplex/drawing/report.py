"""The figures of a report. Black is the observed graph, and each colour one null model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from nx_simplex.drawing._dots import Dot, draw_dots
from nx_simplex.drawing.axes import blank_figure, new_figure, note
from nx_simplex.drawing.comparison import (
    OBSERVED_COLOUR,
    Legend,
    draw_by_dimension,
    draw_several,
    name_rows,
)
from nx_simplex.drawing.null_distribution import draw_null_distribution
from nx_simplex.drawing.overview import TOP_CONTRIBUTION
from nx_simplex.drawing.persistence import draw_curves
from nx_simplex.drawing.ratios import draw_errors
from nx_simplex.homology.persistence import Curves
from nx_simplex.stats.analysis import Analysis
from nx_simplex.stats.quantities import BEYOND_TRIANGLES, QUANTITIES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDE, _NARROW = (10.0, 3.9), (8.7, 3.9)


def ladder(analysis: Analysis) -> Figure:
    figure, axes = new_figure(1, len(QUANTITIES), _WIDE)
    for ax, quantity in zip(axes, QUANTITIES, strict=True):
        draw_by_dimension(ax, analysis.whole, quantity, _legend(analysis), of_effects=True)
    _legend(analysis).add_to(figure, with_observed=False)
    return figure


def counts(analysis: Analysis) -> Figure:
    return _values(analysis, ["simplices"], 1)


def probabilities(analysis: Analysis) -> Figure:
    is_compared = any(analysis.null_p_2.values()) and 2 in analysis.whole.signature.probabilities
    figure = _values(analysis, ["probabilities"], 1 + is_compared)
    if is_compared:
        _draw_p_2(figure.axes[1], analysis)
    return figure


def errors(analysis: Analysis) -> Figure:
    figure, (ax,) = new_figure(1, 1, _NARROW)
    draw_errors(
        ax, [(d, e.probability, *e.interval, e.is_reliable) for d, e in analysis.errors.items()]
    )
    return figure


def contributions(analysis: Analysis) -> Figure:
    return _values(analysis, ["contributions", BEYOND_TRIANGLES], 2, TOP_CONTRIBUTION)


def motifs(analysis: Analysis) -> Figure:
    legend, observed = _legend(analysis), dict(analysis.motifs)
    chance = observed.pop("chance")
    series = {OBSERVED_COLOUR: [Dot(i, v, v, v) for i, v in enumerate(observed.values())]}
    for null, effects in analysis.null_motifs.items():
        dots = [Dot.of(i, effects[motif], "mean") for i, motif in enumerate(observed)]
        series[legend.colours[null]] = dots
    figure, (ax,) = new_figure(1, 1, _NARROW)
    draw_dots(ax, series, reference=chance if chance >= 0 else 0, log=False, horizontal=True)
    name_rows(ax, list(observed))
    ax.set_xlabel("share of motifs that are closed; the line is chance")
    legend.add_to(figure, with_observed=True)
    return figure


def betti_curves(curves: Curves) -> Figure:
    figure, (ax,) = new_figure(1, 1, _NARROW)
    draw_curves(ax, *curves).set_xlabel("minimum weight")
    return figure


def groups(analysis: Analysis) -> Figure:
    shown = [group for group in analysis.groups if group.outcomes] or analysis.groups
    return draw_several(blank_figure(), shown, Legend.of(shown, is_ladder=True), None)


def _legend(analysis: Analysis) -> Legend:
    return Legend.of([analysis.whole], is_ladder=True)


def _values(
    analysis: Analysis, quantities: Sequence[str], panels: int, max_dim: int | None = None
) -> Figure:
    figure, axes = new_figure(1, panels, _WIDE if panels > 1 else _NARROW)
    legend = _legend(analysis)
    for ax, quantity in zip(axes, quantities, strict=False):
        draw_by_dimension(ax, analysis.whole, quantity, legend, of_effects=False, max_dim=max_dim)
    legend.add_to(figure, with_observed=True)
    return figure


def _draw_p_2(ax: Axes, analysis: Analysis) -> None:
    observed, legend = analysis.whole.signature.probabilities[2], _legend(analysis)
    series = {null: (observed, values) for null, values in analysis.null_p_2.items()}
    draw_null_distribution(ax, series, [legend.colours[null] for null in series])
    ax.set_xlabel("closing probability $p_2$")
    ax.legend().remove()
    for outcome in analysis.whole.outcomes.values():
        effect = outcome.effects["probabilities"][2]
        note(ax, ["Drawn from ESTIMATES."] * effect.estimated)
