"""Draws barcodes, persistence diagrams and Betti curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.drawing.axes import (
    GREY,
    MARKERS,
    axes_or_new,
    note,
    require_matplotlib,
    show_legend,
)
from nx_simplex.exceptions import ArgumentError
from nx_simplex.stats.null_result import NullTest

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 2000
_BESIDE: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1)}


def plot_persistence(
    diagrams: Mapping[int, Any], kind: str = "barcode", *, ax: Axes | None = None
) -> Axes:
    """Draw a result of `persistence`, or some of its dimensions, as a "barcode" or a "diagram".

    Weights run in the order in which edges enter. A barcode has a band for each dimension, with its
    2,000 longest bars. In a diagram a marker grows with the number of classes that it stands for.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> diagrams = nxs.persistence(nxs.datasets.celegans(), max_dim=2)
    >>> nxs.plot_persistence(diagrams, ax=Figure().subplots()).get_xlabel()
    'weight'
    """
    require_matplotlib()
    if kind not in ("barcode", "diagram"):
        raise ArgumentError("kind", f"must be 'barcode' or 'diagram', not {kind!r}")
    if not isinstance(diagrams, Mapping):
        raise TypeError("diagrams must be a result of persistence: {d: array of births and deaths}")
    bars = {d: np.reshape(rows, (-1, 2)) for d, rows in diagrams.items() if len(rows)}
    if not bars:
        raise ValueError("there is nothing to plot: the diagrams have no bars")
    every = np.concatenate(list(bars.values()))
    finite, sign = every[np.isfinite(every)], 1 if every[0, 1] > every[0, 0] else -1
    first, last = (finite.min(), finite.max())[::sign]
    margin = sign * 0.04 * (abs(last - first) or 1)
    never, ax = last + 2 * margin, axes_or_new(ax)
    bars = {d: np.where(np.isinf(rows), never, rows) for d, rows in bars.items()}
    ax.set_xlim(first - margin, never + margin)
    if kind == "barcode":
        _barcode(ax, bars, sign)
        ax.axvline(never, color=GREY, linestyle=":", linewidth=0.8)
    else:
        _diagram(ax, bars)
        ax.plot([first, last], [first, last], color="0.7", linewidth=0.8, zorder=0)
        ax.axhline(never, color=GREY, linestyle=":", linewidth=0.8)
        ax.set_ylim(ax.get_xlim())
    note(ax, ["A class that reaches the dotted line never dies."])
    return ax


def _barcode(ax: Axes, bars: Mapping[int, Any], sign: int) -> None:
    for band, (d, rows) in enumerate(bars.items()):
        longest = rows[np.argsort(sign * (rows[:, 0] - rows[:, 1]), kind="stable")[:_MOST_BARS]]
        longest = longest[np.lexsort((sign * longest).T[::-1])]
        heights = band - 0.45 + 0.9 * (np.arange(len(longest)) + 0.5) / len(longest)
        width = np.clip(150 / len(bars) / len(longest), 0.5, 3)
        ax.hlines(heights, longest[:, 0], longest[:, 1], colors=f"C{d}", linewidth=width)
        note(
            ax,
            [f"Only the {_MOST_BARS:,} longest of a dimension are drawn."]
            * (len(rows) > _MOST_BARS),
        )
    ax.set_yticks(range(len(bars)), [f"d = {d}\n({len(rows):,})" for d, rows in bars.items()])
    ax.set(xlabel="weight", ylim=(-0.5, len(bars) - 0.5))


def _diagram(ax: Axes, bars: Mapping[int, Any]) -> None:
    for d, rows in bars.items():
        points, times = np.unique(rows, axis=0, return_counts=True)
        style: Any = {
            "marker": MARKERS[d % len(MARKERS)],
            "edgecolors": f"C{d}",
            "facecolors": "none",
        }
        ax.scatter(
            points[:, 0],
            points[:, 1],
            s=14 * times**0.45,
            label=f"d = {d}",
            rasterized=len(points) > 5000,
            **style,
        )
    ax.set(xlabel="birth", ylabel="death")
    show_legend(ax, **_BESIDE)
    for key in getattr(ax.get_legend(), "legend_handles", ()):
        key.set_sizes([25])


def plot_betti_curves(
    curves: Any, dimensions: Sequence[int] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw a table from `betti_curves`, or its `null_test` with the band of the null models.

    The band spans their central 95% at each threshold. A point has a marker if it differs from them
    at 5%, corrected for all points of the test.

    Parameters
    ----------
    curves : pandas.DataFrame or NullTest
    dimensions : list of int, optional
        By default those from 1 that have cavities.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> curves = nxs.betti_curves(nxs.datasets.celegans(), max_dim=2)
    >>> len(nxs.plot_betti_curves(curves, ax=Figure().subplots()).lines)
    2
    """
    require_matplotlib()
    if not isinstance(curves, NullTest):
        if getattr(getattr(curves, "index", None), "name", None) != "threshold":
            raise TypeError("curves must be a table from betti_curves, or a null_test of that")
        return draw_curves(axes_or_new(ax), list(curves.index), dict(curves.items()), dimensions)
    keys = curves.observed if isinstance(curves.observed, dict) else [None]
    if not all(isinstance(key, tuple) and len(key) == 2 for key in keys):
        raise TypeError("the statistic of that null_test is not betti_curves")
    table = curves.to_pandas()
    table[["threshold", "d"]] = table["key"].tolist()
    by_dimension: Any = {int(d): rows.sort_values("threshold") for d, rows in table.groupby("d")}  # type: ignore[arg-type]
    heights = {d: rows[["observed", "high"]].to_numpy() for d, rows in by_dimension.items()}
    shown, observed = _shown(heights, dimensions), {d: both[:, 0] for d, both in heights.items()}
    ax = draw_curves(axes_or_new(ax), sorted(set(table["threshold"])), observed, shown)
    for d in shown:
        rows = by_dimension[d]
        ax.fill_between(
            rows["threshold"], rows["low"], rows["high"], color=f"C{d}", alpha=0.25, lw=0
        )
        rows = rows[rows["p_adjusted"] <= 0.05]
        ax.scatter(rows["threshold"], rows["observed"], s=22, color=f"C{d}", zorder=3)
    whole = f"for all curves together, p = {table['p_adjusted'].min():.2g}"
    note(
        ax,
        [
            "Bands are the central 95% of the null models.",
            f"Dots differ at 5% after correction; {whole}.",
        ],
    )
    return ax


def draw_curves(
    ax: Axes,
    thresholds: Sequence[float],
    columns: Mapping[int, Any],
    dimensions: Sequence[int] | None = None,
) -> Axes:
    from matplotlib.ticker import StrMethodFormatter

    for d in _shown(columns, dimensions):
        marker = "." * (len(thresholds) == 1)
        ax.plot(thresholds, columns[d], color=f"C{d}", marker=marker, label=rf"$\beta_{{{d}}}$")
    # Counts of synapses change most at the low end.
    if (
        len(thresholds)
        and thresholds[-1] >= 10 * thresholds[0] > 0
        and all(t % 1 == 0 for t in thresholds)
    ):
        ax.set_xscale("log")
        ax.set_xticks(
            [
                t
                for k in range(20)
                for s in (1, 2, 5)
                if thresholds[0] <= (t := s * 10**k) <= thresholds[-1]
            ]
        )
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.set(xlabel="threshold", ylabel="cavities")
    show_legend(ax, **_BESIDE)
    return ax


def _shown(columns: Mapping[int, Any], dimensions: Sequence[int] | None) -> list[int]:
    if dimensions is None:
        return [d for d, column in columns.items() if d and np.any(column)] or list(columns)[:1]
    if lacking := [d for d in dimensions if d not in columns]:
        raise ArgumentError(
            "dimensions", f"has {lacking[0]!r}, and the curves have {list(columns)}"
        )
    return list(dimensions)
