"""Draws a line for each dimension across several graphs: ages, thresholds or names."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.drawing.axes import MARKERS, as_text, note, show_legend
from nx_simplex.drawing.dimensions import Series, contribution_name, draw_points, fade, rests_on_few
from nx_simplex.signature.points import Point, Run, contribution_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ABSENT = Point(np.nan, np.nan, np.nan)
_MOST_TICKS = 12
# The characters of upright labels that fit in an inch.
_LETTERS_AN_INCH = 9


def draw_series(ax: Axes, series: Series, order: int | None, max_dim: int | None) -> Axes:
    """Order 0 draws p_d. A dimension that a graph lacks is a gap in its line."""
    are_numbers = all(_is_number(key) for key in series)
    keys = sorted(series) if are_numbers else list(series)
    x = [float(key) for key in keys] if are_numbers else list(range(len(keys)))
    points = [contribution_points(series[key], order) for key in keys]
    dimensions = sorted({d for each in points for d in each if max_dim is None or d <= max_dim})
    for d in dimensions:
        style = {"color": f"C{d - 1}", "marker": MARKERS[(d - 1) % len(MARKERS)]}
        line = {at: each.get(d, _ABSENT) for at, each in zip(x, points, strict=True)}
        draw_points(ax, line, f"d = {d}", style)
        few = [
            d in each and rests_on_few(series[key], d)
            for key, each in zip(keys, points, strict=True)
        ]
        fade(ax, np.array(few))
    if are_numbers:
        _number_axis(ax, x)
    else:
        _name_axis(ax, list(map(as_text, keys)))
    ax.set_ylabel(contribution_name(order))
    ax.grid(color="0.93", linewidth=0.8)
    ax.set_axisbelow(True)
    note(ax, _remarks(list(series.values())))
    show_legend(ax, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(dimensions) // 19)
    return ax


def _is_number(key: Any) -> bool:
    return isinstance(key, Real) and not isinstance(key, bool) and bool(np.isfinite(float(key)))


def _number_axis(ax: Axes, x: Sequence[float]) -> None:
    """On a log scale if that spreads the values far more evenly, as it does thresholds."""
    from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

    def gaps(values: Any) -> Any:
        return np.diff(values) / np.ptp(values)

    places = np.array(x)
    is_wide = len(x) > 3 and x[-1] >= 10 * x[0] > 0
    if is_wide and gaps(np.log(x)).min() > 1.1 * gaps(places).min():
        ax.set_xscale("log")
        places = np.log(places)
    if len(x) <= _MOST_TICKS and (len(x) == 1 or gaps(places).min() > 0.04):
        ax.set_xticks(x, [f"{at:,.0f}" if at % 1 == 0 else f"{at:.3g}" for at in x])
        ax.xaxis.set_minor_locator(NullLocator())
    elif ax.get_xscale() == "log":
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    elif all(at % 1 == 0 for at in x):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def _name_axis(ax: Axes, names: list[str]) -> None:
    inches = ax.get_window_extent().width / ax.figure.dpi
    slanted: dict[str, Any] = {}
    if (max(map(len, names)) + 1) * len(names) > _LETTERS_AN_INCH * inches:
        slanted = {"rotation": 45, "ha": "right", "rotation_mode": "anchor", "fontsize": "small"}
    ax.set_xticks(range(len(names)), names, **slanted)
    ax.set_xlim(-0.5, len(names) - 0.5)


def _remarks(series: list[Sequence[Run]]) -> list[str]:
    runs = [run for each in series for run in each]
    are_repeated = len(runs) > len(series)
    sentences = []
    if are_repeated:
        sentences.append("Several runs are shown as mean and standard deviation.")
    if not all(run.exact for run in runs):
        bars = "" if are_repeated else ", with 95% intervals"
        sentences.append(f"Hollow markers are ESTIMATES{bars}.")
    if any(run.unknown_from is not None for run in runs):
        sentences.append("A dimension that an estimate did not reach is unknown, not zero.")
    if len({run.directed for run in runs}) > 1:
        sentences.append("Directed and undirected graphs have different definitions of p.")
    return sentences
