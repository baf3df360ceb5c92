"""Reading and writing graph files.

A file goes one way: bytes (`_sources`), then a format's reader (`_formats`), then a `Listing` of
its nodes and rows, which `_node_tables` annotates and `_assemble` turns into a `SimplexGraph`.
"""

from nx_simplex.readwrite._read import read_graph
from nx_simplex.readwrite._write import write_graph

__all__ = ["read_graph", "write_graph"]
