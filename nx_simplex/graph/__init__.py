"""`SimplexGraph`, every way into it from memory, and its parts.

`frames`, `assemble`, `positions` and `partition` are slow to load, and are imported where used.
"""

from nx_simplex.graph._attributes import group_members, group_numbers
from nx_simplex.graph._edges import MAX_NODES, Edges, check_size
from nx_simplex.graph._graph_tool_input import is_graph_tool, plain_converter
from nx_simplex.graph._groups import group_subgraphs
from nx_simplex.graph._matrices import matrix_entries
from nx_simplex.graph._node_table import NodeTable
from nx_simplex.graph._simplex_graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    from_parts,
    induced,
    nodes_of,
    ranked_of,
    vertex_of,
    with_edges,
)
from nx_simplex.graph._thresholds import checked_thresholds

__all__ = [
    "MAX_NODES",
    "Edges",
    "GraphLike",
    "NodeTable",
    "SimplexGraph",
    "as_simplex_graph",
    "check_size",
    "checked_thresholds",
    "edges_of",
    "from_parts",
    "group_members",
    "group_numbers",
    "group_subgraphs",
    "induced",
    "is_graph_tool",
    "matrix_entries",
    "nodes_of",
    "plain_converter",
    "ranked_of",
    "vertex_of",
    "with_edges",
]
