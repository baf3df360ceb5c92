"""Splits a graph into the groups of nodes that share a value."""

from collections.abc import Iterable, Iterator

import numpy as np

from nx_simplex.graph._edges import Edges
from nx_simplex.graph._simplex_graph import SimplexGraph, edges_of, from_parts, nodes_of


def group_subgraphs(G: SimplexGraph, groups: Iterable[list[int]]) -> Iterator[SimplexGraph]:
    """The subgraphs, in time linear in `G` however many there are."""
    groups = list(groups)
    indptr, indices = edges_of(G).induced(np.array([v for g in groups for v in g], dtype=np.int64))
    first = 0
    for members in groups:
        starts = indptr[first : first + len(members) + 1]
        targets = indices[starts[0] : starts[-1]] - np.int32(first)
        inside = (targets >= 0) & (targets < len(members))
        edges = Edges.from_rows(starts - starts[0], targets, inside)
        yield from_parts(nodes_of(G).select(members), edges, G.is_directed())
        first += len(members)
