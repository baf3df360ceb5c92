"""Draws a profile: values by their position in simplices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.drawing.axes import (
    MARKERS,
    as_text,
    axes_or_new,
    note,
    require_matplotlib,
    show_legend,
)
from nx_simplex.signature.points import ENOUGH_SIMPLICES

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def plot_profile(profile: pd.DataFrame, *, ylabel: str = "mean", ax: Axes | None = None) -> Axes:
    """Draw a table from `simplex_profile`, with a line for each dimension from source to sink.

    Of edges it draws those between consecutive positions, the simplex's spine. Means of fewer than
    10 values are left out.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> profile = nxs.simplex_profile(nxs.datasets.celegans(), edge_values="reciprocal", max_dim=3)
    >>> len(nxs.plot_profile(profile, ax=Figure().subplots()).lines)
    3
    """
    require_matplotlib()
    from matplotlib import colormaps

    columns = set(getattr(profile, "columns", ()))
    if not ({"d", "mean", "count"} <= columns and {"position", "source_position"} & columns):
        raise TypeError("profile must be a table from simplex_profile")
    ax, of_nodes = axes_or_new(ax), "position" in columns
    if not of_nodes:
        profile = profile[profile["target_position"] == profile["source_position"] + 1]
    has_enough = profile["count"] >= ENOUGH_SIMPLICES
    shown = profile[has_enough] if has_enough.any() else profile
    groups: list[Any] = list(shown.groupby("d"))
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(groups)))
    for (d, rows), colour in zip(groups, colours, strict=True):
        places = rows["position"] if of_nodes else rows["source_position"] + 0.5
        style = {"color": colour, "marker": MARKERS[d % len(MARKERS)], "markersize": 5}
        ax.plot(places / d if d else [0.5], rows["mean"], label=f"d = {d}", **style)
    ax.set_xticks([0, 1], ["source", "sink"])
    ax.set(xlim=(-0.04, 1.04), ylabel=as_text(ylabel))
    ax.set_xlabel("position of the node" if of_nodes else "position of the edge on the spine")
    note(
        ax,
        [f"Means of fewer than {ENOUGH_SIMPLICES} values are left out."]
        * (len(shown) < len(profile)),
    )
    show_legend(ax, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(groups) // 19)
    return ax
