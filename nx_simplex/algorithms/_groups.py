"""Splits a graph into the groups of nodes that share a value."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._simplex_graph import edges_of, from_parts, nodes_of


def group_members(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> dict[Any, list[int]]:
    """The members of each group, by their place in `nodes`."""
    groups: dict[Any, list[int]] = {}
    for place, (node, value) in enumerate(zip(nodes, _values(nodes, attribute), strict=True)):
        if not isinstance(value, Hashable):
            raise TypeError(f"node {node!r} has the value {value!r}, which cannot name a group")
        if not _is_missing(value):
            groups.setdefault(value, []).append(place)
    if nodes and not groups:
        if hasattr(attribute, "items"):
            first = next(iter(nodes))
            raise ValueError(f"the mapping has a value for none of the nodes, such as {first!r}")
        names = sorted({repr(name) for attributes in nodes.values() for name in attributes})
        raise ValueError(
            f"no node has a value for the attribute {attribute!r}; "
            + (f"the nodes have {', '.join(names)}" if names else "the nodes have no attributes")
        )
    with suppress(TypeError):
        return {value: groups[value] for value in sorted(groups)}
    return groups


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


def _values(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> Iterable[Any]:
    if hasattr(attribute, "items"):
        value_of: dict[Any, Any] = {}
        for node, value in attribute.items():
            # Unlike a dict, a Series can name a node twice.
            if not _is_missing(value):
                if node in value_of and value_of[node] != value:
                    raise ValueError(f"node {node!r} is both {value_of[node]!r} and {value!r}")
                value_of[node] = value
        return map(value_of.get, nodes)
    if not isinstance(attribute, Hashable):
        raise TypeError(
            "attribute must be the name of a node attribute or a {node: value} mapping, "
            f"not {type(attribute).__name__}; for values in node order use dict(enumerate(values)) "
            "with a matrix, or dict(zip(G, values)) with a graph"
        )
    return (attributes.get(attribute) for attributes in nodes.values())


def _is_missing(value: Any) -> bool:
    try:
        return value is None or (isinstance(value, Hashable) and bool(value != value))
    except TypeError:  # pandas.NA is neither equal nor unequal to itself.
        return True
