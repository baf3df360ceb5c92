"""What a `SimplexGraph` is made of."""

from __future__ import annotations

from typing import NamedTuple

from nx_simplex._tables.report import ReadReport
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._node_table import NodeTable
from nx_simplex.graph._weights import Weights


class Parts(NamedTuple):
    """In the order of the arguments of `from_parts`."""

    nodes: NodeTable
    edges: Edges
    directed: bool
    report: ReadReport | None = None
    weights: Weights | None = None
