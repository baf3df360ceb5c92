"""Conversion to and from graph-tool."""

from nx_simplex.interop._graphs import from_graph_tool, to_graph_tool
from nx_simplex.interop._participation import to_property_maps

__all__ = ["from_graph_tool", "to_graph_tool", "to_property_maps"]
