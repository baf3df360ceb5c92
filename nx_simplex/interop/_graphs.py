"""Whole graphs to and from graph-tool, with their labels and attributes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex.exceptions import MissingExtraError
from nx_simplex.graph import (
    GraphLike,
    as_simplex_graph,
    edges_of,
    is_graph_tool,
    nodes_of,
    plain_converter,
)
from nx_simplex.interop._properties import (
    new_map,
    read_map,
    require_graph_tool,
    scalar_type,
    value_type,
)

# The graph property that says which vertex property holds the node labels.
_LABELS = "node_labels"

Rows = Sequence[Mapping[Any, Any]]


def to_graph_tool(G: GraphLike) -> Any:
    """Convert to a new `graph_tool.Graph`, whose vertex i is the i-th node of `G`.

    Direction, isolated nodes, self-loops and parallel edges are kept, and attributes become
    internal property maps. Unless the nodes are 0 to n - 1 in order, their labels go in
    ``g.vp["name"]``, or in ``g.vp["name_"]`` if that is an attribute.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. A matrix gives edges without weights, and the
        weights of a `SimplexGraph` or a table become ``g.ep["weight"]``.

    Returns
    -------
    graph_tool.Graph
        An attribute that is missing in places, or that no type of graph-tool holds exactly, has
        the type ``object``, with None where it is missing.

    Raises
    ------
    MissingExtraError
        If graph-tool is not installed.
    TypeError
        If an attribute's name is not a string.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> g = nxs.to_graph_tool(nx.DiGraph([("a", "b")]))  # doctest: +SKIP
    >>> list(g.vp["name"]), g.get_edges().tolist()  # doctest: +SKIP
    (['a', 'b'], [[0, 1]])
    """
    try:
        import graph_tool
    except ImportError as error:
        raise MissingExtraError(
            f"to_graph_tool needs graph-tool, which did not import ({error}). It is not on PyPI: "
            "install it with `conda install -c conda-forge graph-tool-base`"
        ) from error

    if is_graph_tool(G):
        # graph-tool 2.98 turns the edges round twice when it prunes a reversed, filtered view.
        copy = graph_tool.Graph(graph_tool.GraphView(G, reversed=G.is_reversed()), prune=True)
        copy.set_reversed(G.is_reversed())
        return copy
    graph = G if isinstance(G, nx.Graph) else as_simplex_graph(G)
    labels, node_rows, pairs, edge_rows = _tables(graph)
    g = graph_tool.Graph(directed=graph.is_directed())
    if labels:
        g.add_vertex(len(labels))
    if len(pairs):
        g.add_edge_list(pairs)

    for key, maps, rows in (("v", g.vp, node_rows), ("e", g.ep, edge_rows)):
        for name, column in _columns(rows):
            maps[name] = new_map(g, key, np.arange(len(rows)), column, value_type(column))
    for name, (value,) in _columns([getattr(graph, "graph", {})]):
        g.gp[name] = g.new_gp(value_type([value]))
        g.gp[name] = value.tolist() if isinstance(value, np.ndarray) and value.ndim == 1 else value
    _store_labels(g, labels)
    return g


def _tables(G: Any) -> tuple[list[Any], Rows, NDArray[Any], Rows]:
    """The labels, node attributes, edges as pairs of vertex numbers, and edge attributes."""
    if not isinstance(G, nx.Graph):
        pairs = np.column_stack([edges_of(G).sources(), edges_of(G).indices])
        once = slice(None) if G.is_directed() else pairs[:, 0] < pairs[:, 1]
        weights = () if G.weights is None else G.weights[once].tolist()
        weighted = [{"weight": weight} for weight in weights]
        return list(G), list(nodes_of(G).attributes or ()), pairs[once], weighted
    labels = list(G)
    vertex_of = {label: vertex for vertex, label in enumerate(labels)}
    ends: list[int] = []
    edge_rows = []
    for u, v, attributes in G.edges(data=True):
        ends += (vertex_of[u], vertex_of[v])
        edge_rows.append(attributes)
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return labels, [G.nodes[label] for label in labels], pairs, edge_rows


def _columns(rows: Rows) -> Iterator[tuple[str, list[Any]]]:
    for name in dict.fromkeys(chain.from_iterable(rows)):
        if not isinstance(name, str):
            raise TypeError(f"graph-tool names properties with strings; rename attribute {name!r}")
        yield name, [row.get(name) for row in rows]


def _store_labels(g: Any, labels: list[Any]) -> None:
    kind = scalar_type(labels)
    if not labels or (kind == "int64_t" and labels == list(range(len(labels)))):
        return
    if _LABELS in g.gp:
        raise ValueError(f"the graph attribute {_LABELS!r} is needed for the labels; rename it")
    name = "name"
    while name in g.vp:
        name += "_"
    # Doubles would turn the label 1 into 1.0.
    g.vp[name] = new_map(g, "v", g.get_vertices(), labels, "object" if kind == "double" else kind)
    g.gp[_LABELS] = g.new_gp("string", val=name)


def from_graph_tool(g: Any, labels: str | bool | None = None) -> nx.Graph[Any]:
    """Convert a `graph_tool.Graph`, or what a `GraphView` shows, to a new NetworkX graph.

    Direction, isolated vertices, self-loops and parallel edges are kept, and internal property
    maps become attributes. A value of None is left out.

    Parameters
    ----------
    g : graph_tool.Graph or GraphView
    labels : str or False, optional
        The vertex property that holds the node labels, or False for the vertex indices. By
        default the labels that `to_graph_tool` stored, if any, and else the indices.

    Returns
    -------
    networkx.Graph
        A `DiGraph` or `Graph`, or their multigraph if there are parallel edges.

    Raises
    ------
    ValueError
        If `labels` is not a vertex property, or gives two vertices the same label.

    Examples
    --------
    >>> import graph_tool  # doctest: +SKIP
    >>> import nx_simplex as nxs
    >>> list(nxs.from_graph_tool(graph_tool.Graph([(0, 1), (1, 2)])).edges)  # doctest: +SKIP
    [(0, 1), (1, 2)]
    """
    require_graph_tool(g)
    if not (labels is None or labels is False or isinstance(labels, str)):
        raise TypeError(f"labels must be a vertex property's name, False or None, not {labels!r}")
    vertices, edges = g.get_vertices(), g.get_edges([g.edge_index])
    node_columns = {name: read_map(g, values, vertices) for name, values in g.vp.items()}
    edge_columns = {name: read_map(g, values, edges[:, 2]) for name, values in g.ep.items()}
    attributes = {
        name: plain_converter(values.value_type())(values[g])
        for (key, name), values in g.properties.items()
        if key == "g"
    }
    stored = attributes.get(_LABELS)
    if isinstance(stored, str) and stored in node_columns:
        del attributes[_LABELS]
        labels = stored if labels is None else labels
    nodes = _take_labels(node_columns, labels) if isinstance(labels, str) else vertices.tolist()

    ends = edges[:, :2] if g.is_directed() else np.sort(edges[:, :2], axis=1)
    G = _empty_graph(g.is_directed(), _has_repeats(ends))
    G.graph.update(attributes)
    G.add_nodes_from(nodes)
    for node, row in zip(nodes, _rows(node_columns, len(nodes)), strict=True):
        G.nodes[node].update(row)
    label_of = dict(zip(vertices.tolist(), nodes, strict=True)).__getitem__
    sources, targets = (map(label_of, column) for column in ends.T.tolist())
    G.add_edges_from(zip(sources, targets, _rows(edge_columns, len(ends)), strict=True))
    return G


def _take_labels(columns: dict[str, list[Any]], name: str) -> list[Any]:
    if name not in columns:
        raise ValueError(f"the graph has no vertex property {name!r}; it has {list(columns)}")
    labels = [tuple(label) if isinstance(label, list) else label for label in columns.pop(name)]
    for label, times in Counter(labels).most_common(1):
        if times > 1:
            raise ValueError(
                f"vertex property {name!r} gives {times} vertices the label {label!r}; "
                "pass labels=False to use the vertex indices"
            )
    return labels


def _has_repeats(ends: NDArray[Any]) -> bool:
    codes = np.sort(ends[:, 0].astype(np.int64) << 32 | ends[:, 1].astype(np.int64))
    return bool((codes[1:] == codes[:-1]).any())


def _empty_graph(directed: bool, parallel: bool) -> nx.Graph[Any]:
    if parallel:
        return nx.MultiDiGraph() if directed else nx.MultiGraph()
    return nx.DiGraph() if directed else nx.Graph()


def _rows(columns: dict[str, list[Any]], length: int) -> Iterator[dict[str, Any]]:
    for values in zip(*columns.values(), strict=True) if columns else repeat((), length):
        yield {name: v for name, v in zip(columns, values, strict=True) if v is not None}
