"""Draws closing probabilities with their errors, and their ratios between graphs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.drawing.axes import GREY, MARKERS, as_text, next_style, note, require_matplotlib
from nx_simplex.stats.graph_comparison import (
    MATCHINGS,
    GraphComparison,
    Pair,
    depends_on_matching,
    pairs_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNRELIABLE = "Faint bars cannot be trusted: a few nodes carry half of the simplices."
_MOST_COLUMNS = 3

# A place, a value, its interval, and whether that is reliable.
Bar = tuple[float, float, float, float, bool]


def draw_errors(ax: Axes, bars: Sequence[Bar]) -> Axes:
    """Of p_d."""
    from matplotlib.ticker import MaxNLocator

    style = next_style(ax)
    ax.plot(*np.reshape(bars, (-1, 5)).T[:2], color=style["color"], alpha=0.25, gid="series")
    _draw_bars(ax, bars, style)
    highest = max((high if reliable else p for _, p, _, high, reliable in bars), default=0)
    ax.set_ylim(0, max(1.3 * highest, 1e-9, *[ax.get_ylim()[1]] * (style["color"] != "C0")))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="dimension $d$", ylabel="closing probability $p_d$")
    note(ax, ["Bars are 95% intervals for a different draw of neurons."])
    note(ax, [_UNRELIABLE] * (not all(bar[-1] for bar in bars)))
    return ax


def plot_ratios(comparison: GraphComparison, figure: Figure | None = None) -> Figure:
    require_matplotlib()
    from matplotlib.lines import Line2D

    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure(layout="constrained")
    pairs = pairs_of(comparison)
    columns = min(len(pairs), _MOST_COLUMNS)
    rows = math.ceil(len(pairs) / columns)
    figure.set_size_inches(max(7.0, 4.6 * columns), 3.6 * rows + 0.9)
    styles: list[Any] = [{"color": f"C{i}", "marker": MARKERS[i]} for i in range(len(MATCHINGS))]
    for place, pair in enumerate(pairs, 1):
        _draw_pair(figure.add_subplot(rows, columns, place), pair, styles)
    keys = [Line2D([], [], linestyle="none", **style) for style in styles]
    figure.legend(keys, MATCHINGS.values(), loc="outside upper center", ncols=3, frameon=False)
    sentences = ["Bars are 95% intervals."]
    threes = [three for pair in pairs for three in pair]
    if any(depends_on_matching(three) and three[0].reliable for three in threes):
        sentences[0] += " In a shaded dimension, the conclusion depends on the matching."
    sentences += [_UNRELIABLE] * (not all(three[0].reliable for three in threes))
    figure.supxlabel("\n".join(sentences), fontsize="small", color=GREY)
    return figure


def _draw_pair(ax: Axes, pair: Pair, styles: Sequence[dict[str, Any]]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    ax.set_yscale("log")
    ax.axhline(1, color="0.6", linewidth=0.8, zorder=0)
    extent = [0.8, 1.25]
    for i, style in enumerate(styles):
        # At d = 1 the matched ratios say nothing.
        ratios = [three[i] for three in pair[bool(i) :] if 0 < three[i].ratio < math.inf]
        bars = [
            (r.d + 0.2 * (i - 1) * (r.d > 1), r.ratio, r.low, r.high, r.reliable) for r in ratios
        ]
        _draw_bars(ax, bars, style)
        extent += [x for r in ratios for x in ((r.low, r.high) if r.reliable else (r.ratio,))]
    for three in pair:
        if depends_on_matching(three) and three[0].reliable:
            ax.axvspan(three[0].d - 0.4, three[0].d + 0.4, color="0.93", zorder=-1)
    ax.set_ylim(min(extent) / 1.4, max(extent) * 1.4)
    span = max(extent) / min(extent)
    steps = [1] if span > 300 else [1, 2, 5] if span > 5 else [1, 1.5, 2, 3, 5, 7]
    ax.yaxis.set_major_locator(LogLocator(subs=steps))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.set_xticks([three[0].d for three in pair])
    ax.set(xlabel="dimension $d$", ylabel="ratio of $p_d$", xlim=(0.5, pair[-1][0].d + 0.5))
    ax.set_title(f"{as_text(pair[0][0].first)} over {as_text(pair[0][0].second)}", wrap=True)
    ax.spines[["top", "right"]].set_visible(False)


def _draw_bars(ax: Axes, bars: Sequence[Bar], style: dict[str, Any]) -> None:
    for is_reliable in True, False:
        if chosen := [bar[:4] for bar in bars if bar[-1] == is_reliable]:
            x, value, low, high = np.clip(chosen, 1e-12, 1e12).T
            lengths = np.maximum([value - low, high - value], 0)
            alpha = 1 if is_reliable else 0.3
            ax.errorbar(x, value, lengths, linestyle="none", capsize=3, alpha=alpha, **style)
