"""The connection probability against distance."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.algorithms.space import connection_probability
from nx_simplex.drawing.axes import (
    as_text,
    axes_or_new,
    next_style,
    note,
    require_matplotlib,
    show_legend,
)
from nx_simplex.graph.partition import DEFAULT_BINS, Bins

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The last bin has no end, and is drawn this share of all others wide.
_LAST_WIDTH = 0.2


def plot_connection_probability(
    G: Any,
    positions: Any = None,
    bins: Bins = DEFAULT_BINS,
    *,
    label: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the connection probability in each bin of distance, as steps.

    A null model that preserves "distances" keeps these steps. A large step between two bins shows
    where they are too wide.

    Parameters
    ----------
    G : graph, or result of `connection_probability`
    positions, bins
        For a graph, as in `connection_probability`.
    label : optional
        The name in the legend, for several graphs on one `ax`.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> G = nx.soft_random_geometric_graph(200, 0.5, seed=1)
    >>> nxs.plot_connection_probability(G, "pos", ax=Figure().subplots()).get_xlabel()
    'distance'
    """
    require_matplotlib()
    is_table = positions is None and "probability" in getattr(G, "columns", ())
    table = G if is_table else connection_probability(G, positions, bins)
    ax, low = axes_or_new(ax), table["low"].to_numpy()
    x = np.append(low, low[-1] * (1 + _LAST_WIDTH) or 1)
    y = np.append(table["probability"], table["probability"].iloc[-1])
    name = None if label is None else as_text(label)
    ax.plot(x, y, drawstyle="steps-post", color=next_style(ax)["color"], label=name, gid="series")
    ax.set(xlabel="distance", ylabel="connection probability")
    ax.autoscale()
    ax.set(xlim=(0, None), ylim=(0, None))
    show_legend(ax)
    note(ax, ["The last bin has no upper end."])
    return ax
