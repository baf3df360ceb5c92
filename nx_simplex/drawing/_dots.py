"""Draws values as dots with their ranges. Doubtful ones are marked, and never set the scale."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_simplex.drawing.axes import GREY
from nx_simplex.signature.points import ENOUGH_SIMPLICES
from nx_simplex.stats.effects import Effect

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# The markers, by what they say of a value.
_SOUND, _ESTIMATE, _UNCONVERGED, _OFF_SCALE = "o", "D", "X", "^v><"
_MARGIN = 0.08
# In points, from a triangle to its mark.
_BESIDE = 7
# The share of the distance between two places that their dots spread over.
_SPREAD = 0.6


class Dot(NamedTuple):
    place: int
    value: float
    low: float
    high: float
    few_simplices: bool = False
    converged: bool = True
    estimated: bool = False

    @classmethod
    def of(cls, place: int, effect: Effect, measure: str) -> Dot:
        """`measure` is "mean", "ratio" or "difference". The range is that of the null values."""
        ends = np.array([effect.low, effect.high])
        with np.errstate(all="ignore"):
            ranges = {
                "mean": ends,
                "ratio": float(effect.observed) / ends[::-1],
                "difference": float(effect.observed) - ends[::-1],
            }
        low, high = ranges[measure].tolist()
        marks = effect.few_simplices, effect.converged is not False, effect.estimated
        return cls(place, getattr(effect, measure), low, high, *marks)

    @property
    def is_sound(self) -> bool:
        return self.converged and not self.few_simplices


def draw_dots(
    ax: Axes,
    series: Mapping[str, Sequence[Dot]],
    *,
    reference: float,
    log: bool,
    horizontal: bool = False,
) -> None:
    """`series` is by colour. The scale includes `reference`. Unless horizontal, dots are joined."""
    from matplotlib.ticker import MaxNLocator

    limits = _limits([dot for dots in series.values() for dot in dots], reference, log)
    name = "x" if horizontal else "y"
    ax.set(**{f"{name}scale": "log" if log else "linear"})
    ax.set(**{f"{name}lim": limits})
    axis = ax.xaxis if horizontal else ax.yaxis
    if log:
        _set_log_ticks(axis, *limits, most=4 if horizontal else 7)
    else:
        axis.set_major_locator(MaxNLocator(4 if horizontal else 7, steps=[1, 2, 5, 10]))
    (ax.axvline if horizontal else ax.axhline)(reference, color="0.7", linewidth=0.8, zorder=1)
    step = _SPREAD / len(series) / (1 if horizontal else 1.5) if series else 0
    for i, (colour, dots) in enumerate(series.items()):
        offset = (i - (len(series) - 1) / 2) * step
        for dot in dots:
            if not math.isnan(dot.value):
                _draw_dot(ax, dot, dot.place + offset, colour, limits, horizontal)
        if not horizontal:
            values = [dot.value if dot.is_sound else math.nan for dot in dots]
            ax.plot([dot.place + offset for dot in dots], values, color=colour, linewidth=1)


def marker_keys(axes: Sequence[Axes]) -> list[Line2D]:
    """The legend's entries for the marks that these axes have."""
    from matplotlib.lines import Line2D

    lines = [line for ax in axes for line in ax.lines if line.get_gid() == "dot"]
    markers, keys = {line.get_marker() for line in lines}, []
    if any(line.get_markerfacecolor() == "white" for line in lines):
        keys.append((_SOUND, "white", f"under {ENOUGH_SIMPLICES} distinct simplices"))
    if _UNCONVERGED in markers:
        keys.append((_UNCONVERGED, GREY, "chains did not converge"))
    if _ESTIMATE in markers:
        keys.append((_ESTIMATE, GREY, "ESTIMATE"))
    if off_scale := [marker for marker in _OFF_SCALE if marker in markers]:
        keys.append((off_scale[0], GREY, "off the scale"))
    return [
        Line2D([], [], color=GREY, linestyle="none", marker=m, markerfacecolor=face, label=label)
        for m, face, label in keys
    ]


def _limits(dots: Sequence[Dot], reference: float, log: bool) -> tuple[float, float]:
    enough = [dot for dot in dots if not dot.few_simplices]
    setting = [dot for dot in enough if dot.converged] or enough
    rows = np.array([[reference] * 3, *([dot.value, dot.low, dot.high] for dot in setting)], float)
    with np.errstate(all="ignore"):
        rows = np.log(rows) if log else rows
    values, everything = rows[np.isfinite(rows[:, 0]), 0], rows[np.isfinite(rows)]
    # The far end of a range can rest on a few simplices where the mean does not.
    reach = np.ptp(values) / 2 or math.inf
    low = max(everything.min(), values.min() - reach)
    high = min(everything.max(), values.max() + reach)
    margin = _MARGIN * (high - low) or (1.0 if log else 0.1)
    ends = np.array([low - margin, high + margin])
    low, high = (np.exp(ends) if log else ends).tolist()
    return low, high


def _set_log_ticks(axis: Any, low: float, high: float, most: int) -> None:
    """Plain numbers, since a ratio is often within a factor of two of 1."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

    axis.set_minor_locator(NullLocator())
    if high / low < 4:
        axis.set_major_locator(MaxNLocator(most - 1, steps=[1, 2, 5, 10]))
    else:
        decades = math.log10(high / low)
        between = (1, 2, 5) if 3 * decades <= most else (1, 3) if 2 * decades <= most else (1,)
        axis.set_major_locator(LogLocator(subs=between, numticks=most + 1))
    if high < 1e5:
        axis.set_major_formatter("{x:,g}")


def _draw_dot(
    ax: Axes, dot: Dot, place: float, colour: str, limits: tuple[float, float], horizontal: bool
) -> None:
    from matplotlib.transforms import offset_copy

    def plot(values: Any, **style: Any) -> None:
        places = [place] * len(values)
        ax.plot(*((values, places) if horizontal else (places, values)), color=colour, **style)

    shown = min(max(dot.value, limits[0]), limits[1])
    marker = _UNCONVERGED if not dot.converged else _ESTIMATE if dot.estimated else _SOUND
    face = "white" if dot.few_simplices else colour
    size = 4.5 if dot.converged else 6.5
    style = {"markerfacecolor": face, "markersize": size, "gid": "dot", "zorder": 3}
    style |= {"linestyle": "none", "clip_on": False}
    if shown == dot.value:
        plot(np.clip([dot.low, dot.high], *limits), linewidth=1, alpha=1 if dot.is_sound else 0.35)
        plot([shown], marker=marker, **style)
        return
    is_below = dot.value < shown
    plot([shown], marker=_OFF_SCALE[2 * horizontal + is_below], **style)
    if marker != _SOUND:  # A triangle can be hollow, but the other marks need a place of their own.
        figure: Any = ax.figure
        inward = _BESIDE if is_below else -_BESIDE
        x, y = (inward, 0) if horizontal else (0, inward)
        plot(
            [shown],
            marker=marker,
            transform=offset_copy(ax.transData, figure, x, y, "points"),
            **style,
        )
