"""Simplex counts and closing contributions by dimension: the paper's Figures 3, 4, 5 and 7."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex._runtime.arguments import optional_whole_number
from nx_simplex.drawing._axes import (
    GREY,
    as_text,
    axes_or_new,
    next_style,
    note,
    require_matplotlib,
    show_legend,
)
from nx_simplex.drawing._series import (
    Point,
    contribution_points,
    count_points,
    erdos_renyi_counts,
    labelled_signatures,
)
from nx_simplex.signature import Signature

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ERDOS_RENYI = "erdos-renyi"
# An expected count below this would only stretch the axis.
_LEAST_EXPECTED = 0.1


def plot_simplex_counts(
    graphs: Any,
    *,
    control: Any = _ERDOS_RENYI,
    max_dim: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the number of simplices by dimension on a log scale, against a control (Figure 3).

    Parameters
    ----------
    graphs : graph, Signature, list or dict
        One graph or signature; a list of them, drawn as their mean and standard deviation; or a
        dict from labels to either. Estimated values get hollow markers and their 95% interval.
    control : "erdos-renyi", None, or like `graphs`
        Drawn dashed in the colour of its graph. The default is the exact expectation for a random
        graph with as many nodes and edges, down to 0.1. A dict must use the labels of `graphs`.
    max_dim : int, optional
        The highest dimension to count and draw.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> ax = nxs.plot_simplex_counts(nxs.datasets.celegans(), ax=Figure().subplots())
    >>> ax.get_yscale()
    'log'
    """
    require_matplotlib()
    max_dim = optional_whole_number("max_dim", max_dim)
    if isinstance(control, str) and control != _ERDOS_RENYI:
        raise ValueError(f"control must be {_ERDOS_RENYI!r}, None or graphs, not {control!r}")
    series = labelled_signatures(graphs, max_dim)
    controls = {} if control is None or isinstance(control, str) else _of(series, control, max_dim)
    ax = axes_or_new(ax)
    from matplotlib.lines import Line2D

    for label, runs in series.items():
        style, points = next_style(ax), count_points(runs, max_dim)
        _draw(ax, _above(0, points), _label(label, runs), style)
        if isinstance(control, str):
            expected = _expected(runs, max(points, default=0))
            _draw(ax, _above(_LEAST_EXPECTED, expected), None, style, control=True)
        elif label in controls:
            counted = count_points(controls[label], max_dim)
            _draw(ax, _above(0, counted), None, style, control=True)
    # A log axis without a positive value on it has no limits of its own.
    ax.update_datalim([(0, 1), (0, 10)])
    ax.set_yscale("log")
    name = "Erdős-Rényi, expected" if isinstance(control, str) else "control"
    key = Line2D([], [], color=GREY, linestyle="--", marker="x", label=name)
    _finish(ax, "simplices $N_d$", [*series.items(), *controls.items()], max_dim)
    show_legend(ax, [] if control is None else [key])
    return ax


def plot_contributions(
    graphs: Any,
    *,
    order: int | None = None,
    max_dim: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the closing contributions by dimension, with error bars (Figures 4, 5 and 7).

    Parameters
    ----------
    graphs : graph, Signature, list or dict
        As for `plot_simplex_counts`. A list is drawn in the dimensions that all of its graphs have.
    order : int, optional
        None draws p-hat, 2 draws p-hat^(2), and 0, which subtracts nothing, draws p itself.
    max_dim : int, optional
        The highest dimension to count and draw. p-hat swings widely in the top dimensions, so the
        paper stops at 5.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> graphs = {"worm": nxs.datasets.celegans()}
    >>> ax = nxs.plot_contributions(graphs, order=2, max_dim=5, ax=Figure().subplots())
    >>> ax.get_legend().get_texts()[0].get_text()
    'worm'
    """
    require_matplotlib()
    order = optional_whole_number("order", order)
    max_dim = optional_whole_number("max_dim", max_dim)
    series = labelled_signatures(graphs, max_dim)
    ax = axes_or_new(ax)
    ax.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    for label, runs in series.items():
        points = contribution_points(runs, order)
        shown = {d: point for d, point in points.items() if max_dim is None or d <= max_dim}
        _draw(ax, shown, _label(label, runs), next_style(ax))
    if order == 0:
        name = "closing probability $p_d$"
    else:
        name = rf"contribution $\hat{{p}}_d{'' if order is None else f'^{{({order})}}'}$"
    _finish(ax, name, series.items(), max_dim)
    show_legend(ax)
    return ax


def _of(series: Mapping[Any, Any], control: Any, max_dim: int | None) -> dict[Any, list[Signature]]:
    """The controls, by the label of the series that each belongs to."""
    controls = labelled_signatures(control, max_dim)
    if len(series) == 1 and list(controls) == [None]:
        return {next(iter(series)): controls[None]}
    if not controls.keys() <= series.keys():
        raise ValueError(f"control must be a dict with labels from {list(series)}")
    return controls


def _expected(runs: Sequence[Signature], top: int) -> dict[int, Point]:
    each = [erdos_renyi_counts(run, top) for run in runs]
    means = {d: sum(e[d].value for e in each if d in e) / len(each) for d in range(top + 1)}
    return {d: Point(mean, mean, mean) for d, mean in means.items()}


def _above(least: float, points: Mapping[int, Point]) -> dict[int, Point]:
    return {d: point for d, point in points.items() if point.value > least}


def _label(label: Any, runs: Sequence[Signature]) -> str | None:
    remarks = [f"n = {len(runs)}"] if len(runs) > 1 else []
    if not all(run.exact for run in runs):
        remarks.append("estimate")
    if label is None:
        return ", ".join(remarks) or None
    return as_text(label) + (f" ({', '.join(remarks)})" if remarks else "")


def _draw(
    ax: Axes,
    points: Mapping[int, Point],
    label: str | None,
    style: Mapping[str, Any],
    *,
    control: bool = False,
) -> None:
    d = np.array(list(points), dtype=int)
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


def _finish(
    ax: Axes, name: str, series: Iterable[tuple[Any, list[Signature]]], max_dim: int | None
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
