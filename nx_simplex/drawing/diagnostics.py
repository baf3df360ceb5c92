"""The figure of `Diagnostics.plot`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from nx_simplex.drawing.axes import GREY, require_matplotlib
from nx_simplex.graph.partition import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_COLUMNS = 4
_PANEL_INCHES = 2.9, 1.7
_MOST_POINTS = 400


def plot_diagnostics(
    title: str,
    traces: Mapping[str, Floats],
    mixing: Mapping[str, tuple[float, float]],
    compared: Mapping[str, tuple[float, Sequence[float]]],
) -> Figure:
    """`mixing` has R-hat and ESS, and `compared` the observed value and those of the samples."""
    require_matplotlib()
    import matplotlib.pyplot as plt

    heights = [math.ceil(len(group) / _COLUMNS) + 0.2 for group in (traces, compared) if group]
    size = _COLUMNS * _PANEL_INCHES[0], sum(heights) * _PANEL_INCHES[1] + 0.4
    figure = plt.figure(figsize=size, layout="constrained")
    figure.suptitle(title)
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    if traces:
        panels = _panels(parts[0], "Traces, with a colour for each chain", len(traces))
        for ax, (name, rows) in zip(panels, traces.items(), strict=True):
            points = np.arange(0, rows.shape[1], math.ceil(rows.shape[1] / _MOST_POINTS))
            ax.plot(points, rows.T[points], linewidth=0.7, alpha=0.8)
            r_hat, ess = mixing[name]
            verdict = "constant" if math.isnan(r_hat) else f"R-hat {r_hat:.3f}, ESS {ess:.0f}"
            ax.set_title(f"{name}: {verdict}", fontsize="small")
    panels = _panels(parts[-1], "Samples, with a line at the observed value", len(compared))
    for ax, (name, (observed, samples)) in zip(panels, compared.items(), strict=True):
        _draw_samples(ax, observed, np.array(samples, float))
        ax.set_title(name, fontsize="small")
    return figure


def _panels(part: SubFigure, title: str, count: int) -> list[Axes]:
    part.suptitle(title, fontsize="medium", color=GREY)
    panels = [part.add_subplot(math.ceil(count / _COLUMNS), _COLUMNS, i + 1) for i in range(count)]
    for ax in panels:
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize="x-small")
    return panels


def _draw_samples(ax: Axes, observed: float, samples: Floats) -> None:
    known = samples[np.isfinite(samples)]
    if len(known):
        # Equal values get a bar that is narrow, but can be seen.
        half = max(np.ptp(known) / 2, abs(np.nan_to_num(observed - known[0])) / 50)
        if not half:
            half = 0.02
            ax.set_xlim(known[0] - 1, known[0] + 1)
        middle = (known.min() + known.max()) / 2
        bins = min(20, len(np.unique(known)))
        ax.hist(known, bins, range=(middle - 1.001 * half, middle + 1.001 * half), color="0.65")
    if math.isfinite(observed):
        ax.axvline(observed, color="black")
    ax.locator_params(axis="x", nbins=4)
    ax.set_yticks([])
