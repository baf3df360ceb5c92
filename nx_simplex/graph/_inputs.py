"""The nodes, edges and direction of each kind of graph that the package accepts."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import scipy.sparse as sp

from nx_simplex._ext.graph.rows import from_adjacency
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._graph_tool_input import is_graph_tool, nodes_and_edges
from nx_simplex.graph._matrices import matrix_edges
from nx_simplex.graph._nodes import NodeTable


class Parts(NamedTuple):
    nodes: NodeTable
    edges: Edges
    directed: bool


def graph_parts(G: Any) -> Parts:
    if isinstance(G, np.ndarray) or sp.issparse(G):
        edges = matrix_edges(G)
        return Parts(NodeTable(range(edges.n)), edges, directed=True)
    if isinstance(G, nx.Graph):
        return _networkx_parts(G)
    if is_graph_tool(G):
        return Parts(*nodes_and_edges(G), G.is_directed())
    raise TypeError(
        "expected a NetworkX or graph-tool graph, a SciPy sparse matrix, a square NumPy array or "
        f"a SimplexGraph, not {type(G).__name__}{_hint(G)}"
    )


def _networkx_parts(G: Any) -> Parts:
    labels = list(G)
    attributes = [G._node[label] for label in labels]
    nodes = NodeTable(labels, [dict(row) for row in attributes] if any(attributes) else None)
    return Parts(nodes, Edges.from_rows(*from_adjacency(labels, G._adj)), G.is_directed())


def _hint(G: object) -> str:
    if isinstance(G, str) or hasattr(G, "__fspath__"):
        return "; read a file with read_graph"
    if hasattr(G, "columns"):
        return "; convert a table with nx.from_pandas_edgelist or nx.from_pandas_adjacency"
    return ""
