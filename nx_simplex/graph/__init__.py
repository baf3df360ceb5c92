"""`SimplexGraph`, and every way into it from memory."""

from nx_simplex.graph._simplex_graph import GraphLike, SimplexGraph, as_simplex_graph

__all__ = ["GraphLike", "SimplexGraph", "as_simplex_graph"]
