"""Reads an argument that names nodes, by NetworkX's own rules."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from nx_simplex.graph import SimplexGraph


def chosen_nodes(G: SimplexGraph, nodes: Any) -> list[Any]:
    """Skip what is not a node, and raise NetworkX's error for what is no sequence."""
    if nodes in G:
        return [nodes]
    nodes = list(nodes) if isinstance(nodes, Iterable) else nodes
    list(nx.Graph().nbunch_iter(nodes))
    return [node for node in nodes if node in G]
