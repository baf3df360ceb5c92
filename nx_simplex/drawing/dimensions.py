"""Draws simplex counts and closing contributions by dimension."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_simplex.drawing.axes import GREY, as_text, next_style, note, show_legend
from nx_simplex.signature.points import (
    ENOUGH_SIMPLICES,
    Point,
    Run,
    contribution_points,
    count_points,
    erdos_renyi_counts,
    is_a_handful,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The runs of each label; None is no label.
Series: TypeAlias = Mapping[Any, Sequence[Run]]
Controls: TypeAlias = Series | Literal["erdos-renyi"] | None

# An expected count below this would only stretch the axis.
_LEAST_EXPECTED = 0.1


def draw_simplex_counts(ax: Axes, series: Series, controls: Controls, max_dim: int | None) -> Axes:
    from matplotlib.lines import Line2D

    counted = controls if isinstance(controls, Mapping) else {}
    for label, runs in series.items():
        style, points = next_style(ax), count_points(runs, max_dim)
        draw_points(ax, _above(0, points), _label(label, runs), style)
        if isinstance(controls, str):
            expected = _expected(runs, max(points, default=0))
            draw_points(ax, _above(_LEAST_EXPECTED, expected), None, style, control=True)
        elif label in counted:
            draw_points(
                ax, _above(0, count_points(counted[label], max_dim)), None, style, control=True
            )
    # A log axis without a positive value on it has no limits of its own.
    ax.update_datalim([(0, 1), (0, 10)])
    ax.set_yscale("log")
    name = "Erdős-Rényi, expected" if isinstance(controls, str) else "control"
    key = Line2D([], [], color=GREY, linestyle="--", marker="x", label=name)
    _annotate(ax, "simplices $N_d$", [*series.items(), *counted.items()], max_dim)
    show_legend(ax, [] if controls is None else [key])
    return ax


def draw_contributions(ax: Axes, series: Series, order: int | None, max_dim: int | None) -> Axes:
    ax.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    for label, runs in series.items():
        points = contribution_points(runs, order)
        shown = {d: point for d, point in points.items() if max_dim is None or d <= max_dim}
        draw_points(ax, shown, _label(label, runs), next_style(ax))
        fade(ax, np.array([rests_on_few(runs, d) for d in shown]))
    _annotate(ax, contribution_name(order), series.items(), max_dim)
    show_legend(ax)
    return ax


def contribution_name(order: int | None) -> str:
    if order == 0:
        return "closing probability $p_d$"
    return rf"contribution $\hat{{p}}_d{'' if order is None else f'^{{({order})}}'}$"


def _expected(runs: Sequence[Run], top: int) -> dict[int, Point]:
    each = [erdos_renyi_counts(run, top) for run in runs]
    means = {d: sum(e[d].value for e in each if d in e) / len(each) for d in range(top + 1)}
    return {d: Point(mean, mean, mean) for d, mean in means.items()}


def _above(least: float, points: Mapping[int, Point]) -> dict[int, Point]:
    return {d: point for d, point in points.items() if point.value > least}


def _label(label: Any, runs: Sequence[Run]) -> str | None:
    remarks = [f"n = {len(runs)}"] if len(runs) > 1 else []
    if not all(run.exact for run in runs):
        remarks.append("estimate")
    if label is None:
        return ", ".join(remarks) or None
    return as_text(label) + (f" ({', '.join(remarks)})" if remarks else "")


def draw_points(
    ax: Axes,
    points: Mapping[Any, Point],
    label: str | None,
    style: Mapping[str, Any],
    *,
    control: bool = False,
) -> None:
    d = np.array(list(points))
    value, low, high, estimated = np.array(list(points.values()), dtype=float).reshape(-1, 4).T
    if control:
        style = {**style, "marker": "X" if estimated.any() else "x", "linestyle": "--"}
    ax.plot(d, value, label=label, gid=None if control else "series", markersize=5, **style)
    hollow = estimated.astype(bool)
    if hollow.any():
        marks = {**style, "linestyle": "none", "markerfacecolor": "white", "markersize": 5}
        ax.plot(d[hollow], value[hollow], gid="estimated", zorder=3, **marks)
    wide = high > low
    if wide.any():
        bars = np.maximum([value - low, high - value], 0)[:, wide]
        ax.errorbar(d[wide], value[wide], bars, fmt="none", color=style["color"], capsize=3)


def rests_on_few(runs: Sequence[Run], d: int) -> bool:
    return d > 1 and any(is_a_handful(run, d, getattr(run, "distinct", {})) for run in runs)


def fade(ax: Axes, few: NDArray[np.bool_]) -> None:
    """Make the last line faint at the marked points, whose swings would hide the others."""
    from matplotlib.collections import LineCollection

    if not few.any():
        return
    note(ax, [f"Faint points rest on fewer than {ENOUGH_SIMPLICES} distinct simplices."])
    line = next(line for line in reversed(ax.lines) if line.get_gid() == "series")
    xy, colour = np.asarray(line.get_xydata()), line.get_color()
    line.set_alpha(0.25)
    joined = [xy[at : at + 2] for at in np.flatnonzero(~few[:-1] & ~few[1:])]
    ax.add_collection(LineCollection(joined, colors=[colour], linewidths=line.get_linewidth()))
    marker: Any = line.get_marker()
    ax.scatter(
        xy[~few, 0],
        xy[~few, 1],
        line.get_markersize() ** 2,
        color=colour,
        marker=marker,
        zorder=2.5,
    )


def _annotate(
    ax: Axes, name: str, series: Iterable[tuple[Any, Sequence[Run]]], max_dim: int | None
) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.set(xlabel="dimension $d$", ylabel=name)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    sentences = []
    for label, runs in series:
        if len(runs) > 1:
            sentences.append("Several runs are shown as mean and standard deviation.")
        if not all(run.exact for run in runs):
            bars = "" if len(runs) > 1 else ", with 95% intervals"
            sentences.append(f"Hollow markers are ESTIMATES{bars}.")
        unknown = min((r.unknown_from for r in runs if r.unknown_from is not None), default=None)
        whose = "" if label is None else f"{as_text(label)}: "
        if unknown is not None and (max_dim is None or unknown <= max_dim):
            sentences.append(f"{whose}d ≥ {unknown} is unknown, not zero.")
        cut = min((run.max_dim for run in runs if run.max_dim is not None), default=None)
        if cut is not None and (max_dim is None or cut < max_dim):
            sentences.append(f"Counted up to d = {cut} only.")
    note(ax, sentences)
