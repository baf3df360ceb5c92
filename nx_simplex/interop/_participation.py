"""Counts by node or by edge as graph-tool property maps."""

from collections.abc import Mapping
from typing import Any

import networkx as nx

from nx_simplex.interop._properties import new_map, require_graph_tool, scalar_type


def to_property_maps(g: Any, participation: Mapping[Any, Mapping[int, int]]) -> dict[int, Any]:
    """Turn `node_participation` or `edge_participation` of `g` into one property map for each d.

    Parameters
    ----------
    g : graph_tool.Graph or GraphView
        The graph that was counted. It is not changed: store a map with ``g.vp[name] = ...``.
    participation : dict
        ``{vertex index: {d: count}}`` or ``{(source, target): {d: count}}``.

    Returns
    -------
    dict
        ``{d: vertex or edge property map}``, of 64-bit integers, or of Python's if a count needs
        more. Parallel edges each get their pair's count. Self-loops, and whatever
        `participation` leaves out, get 0.

    Raises
    ------
    networkx.NetworkXError
        If `participation` has a vertex or an edge that `g` does not show.

    Examples
    --------
    >>> import graph_tool  # doctest: +SKIP
    >>> import nx_simplex as nxs
    >>> g = graph_tool.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])  # doctest: +SKIP
    >>> list(nxs.to_property_maps(g, nxs.node_participation(g))[2])  # doctest: +SKIP
    [1, 1, 1, 0]
    """
    require_graph_tool(g)
    if not isinstance(participation, Mapping) or not all(
        isinstance(counts, Mapping) for counts in participation.values()
    ):
        raise TypeError("participation must be a dict {node or edge: {dimension: count}}")
    if isinstance(next(iter(participation), None), tuple):
        edges = g.get_edges([g.edge_index])
        key, indices, items = "e", edges[:, 2], list(zip(*edges[:, :2].T.tolist(), strict=True))
        if not g.is_directed():
            items = [item if item in participation else item[::-1] for item in items]
    else:
        key, indices = "v", g.get_vertices()
        items = indices.tolist()
    for unknown in participation.keys() - set(items):
        raise nx.NetworkXError(
            f"{unknown!r} is not {'an edge' if key == 'e' else 'a vertex index'} of this graph; "
            "count the same graph or view that the maps are for"
        )
    rows = [participation.get(item, {}) for item in items]
    columns = {d: [row.get(d, 0) for row in rows] for d in sorted(set().union(*rows))}
    return {d: new_map(g, key, indices, col, scalar_type(col)) for d, col in columns.items()}
