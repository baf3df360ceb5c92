"""Draws simplices themselves, with their nodes' names."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex.drawing.axes import GREY, as_text, axes_or_new, require_matplotlib
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, edges_of, vertex_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NODES = 100
_ONE_WAY, _BOTH_WAYS, _FILL = "0.25", "C3", "C0"


def draw_simplices(G: GraphLike, simplices: Any, ax: Axes | None = None) -> Axes:
    """Draw simplices with their nodes' names, with sources on the left and sinks on the right.

    Each simplex is shaded, and has its edges as arrows. A pair that the simplices use both ways is
    red. The nodes lie on a ring, in the order of their mean position, so that no arrow hides one.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    simplices : tuple, iterable of tuples, or array
        One simplex or several, on up to 100 nodes. A NumPy array of integers has the nodes'
        numbers, as from `simplex_array`, and anything else has the nodes themselves.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Raises
    ------
    ValueError
        If one of them is no simplex of the graph.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> G = nxs.datasets.celegans()
    >>> ax = nxs.draw_simplices(G, nxs.simplex_array(G, 7), Figure().subplots())
    """
    require_matplotlib()
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import FancyArrowPatch

    graph = as_simplex_graph(G)
    rows, labels = _checked(graph, simplices), list(graph)
    angles, ax = _angles(rows), axes_or_new(ax)
    xy = {v: (np.cos(angle), 0.8 * np.sin(angle)) for v, angle in angles.items()}
    shapes = {tuple(sorted(row, key=angles.__getitem__)) for row in rows if len(row) > 2}
    corners = [[xy[v] for v in shape] for shape in sorted(shapes)]
    alpha = max(0.15 / max(len(shapes), 1) ** 0.6, 0.01)
    ax.add_collection(PolyCollection(corners, facecolors=_FILL, alpha=alpha, linewidths=0))
    used = {edge for row in rows for edge in combinations(row, 2)}
    scale = min(1.0, (12 / len(xy)) ** 0.5)
    for u, v in sorted(used):
        is_both = (v, u) in used and graph.is_directed()
        if u < v or (v, u) not in used:
            style = "-" if not graph.is_directed() else "<|-|>" if is_both else "-|>"
            gaps: Any = {"shrinkA": 9 * scale, "shrinkB": 9 * scale, "mutation_scale": 12 * scale}
            colour = _BOTH_WAYS if is_both else _ONE_WAY
            ax.add_patch(
                FancyArrowPatch(xy[u], xy[v], arrowstyle=style, color=colour, lw=scale, **gaps)
            )
    x, y = np.transpose(list(xy.values()))
    ax.scatter(x, y, s=70 * scale**2, color="black", zorder=3)
    for v, angle in angles.items():
        _name(ax, as_text(labels[v]), xy[v], angle, is_crowded=len(xy) > 16)
    ax.set(xlim=(-1.45, 1.45), ylim=(-1.25, 1.2), aspect="equal")
    ax.set_axis_off()
    if graph.is_directed():
        caption = "sources → sinks" + "; red: both ways" * any((v, u) in used for u, v in used)
        ax.annotate(caption, (0.5, 0), xycoords="axes fraction", ha="center", va="top", color=GREY)
    return ax


def _checked(graph: SimplexGraph, simplices: Any) -> list[tuple[int, ...]]:
    """As tuples of vertices."""
    if isinstance(simplices, np.ndarray) and simplices.dtype.kind in "iu":
        if simplices.size and not 0 <= simplices.min() <= simplices.max() < len(graph):
            raise ValueError(f"an array must hold numbers of nodes, from 0 to {len(graph) - 1}")
        given: Any = map(tuple, np.atleast_2d(simplices))
    else:
        is_one = isinstance(simplices, tuple | list) and all(node in graph for node in simplices)
        several = [simplices] if is_one and simplices else simplices
        given = (tuple(vertex_of(graph, node) for node in simplex) for simplex in several)
    rows, vertices = [], set[int]()
    for row in given:
        rows.append(row)
        vertices.update(row)
        if len(vertices) > _MOST_NODES:
            raise ValueError(f"the simplices have over {_MOST_NODES} nodes, too many to read")
    if not vertices:
        raise ValueError("there is no simplex to draw")
    edges = edges_of(graph)
    targets = {
        v: set(edges.indices[edges.indptr[v] : edges.indptr[v + 1]].tolist()) for v in vertices
    }
    for u, v in {edge for row in rows for edge in combinations(row, 2)}:
        if v not in targets[u]:
            labels = list(graph)
            raise ValueError(
                f"one is no simplex: there is no edge from {labels[u]!r} to {labels[v]!r}"
            )
    return rows


def _angles(rows: list[tuple[int, ...]]) -> dict[int, float]:
    """From the left of the ring to its right, above and below in turn."""
    places = defaultdict(list)
    for row in rows:
        for place, vertex in enumerate(row):
            places[vertex].append((place + 0.5) / len(row))
    order = sorted(places, key=lambda vertex: (np.mean(places[vertex]), vertex))
    turns = np.linspace(np.pi, 0, len(order))
    return {
        v: turn * (-1) ** i % (2 * np.pi)
        for i, (v, turn) in enumerate(zip(order, turns, strict=True))
    }


def _name(ax: Axes, name: str, xy: Any, angle: float, is_crowded: bool) -> None:
    """Outside the ring, and along its radius where the names would touch."""
    x, y = np.cos(angle), np.sin(angle)
    style: dict[str, Any] = {"ha": "right" if x < 0 else "left", "va": "center"}
    if is_crowded:
        turned = np.degrees(angle) + 180 * (x < 0)
        style |= {"rotation": turned, "rotation_mode": "anchor", "fontsize": "x-small"}
    elif abs(x) < 0.6:
        style = {"ha": "center", "va": "bottom" if y > 0 else "top"}
    ax.annotate(name, xy, (8 * x, 8 * y), textcoords="offset points", **style)
