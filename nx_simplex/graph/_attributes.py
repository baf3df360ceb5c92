"""The groups of nodes, from their attributes or from the user's own values."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.graph._simplex_graph import SimplexGraph, nodes_of


def group_members(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> dict[Any, list[int]]:
    """The members of each group, by their place in `nodes`."""
    groups: dict[Any, list[int]] = {}
    for place, (node, value) in enumerate(zip(nodes, _values(nodes, attribute), strict=True)):
        if not isinstance(value, Hashable):
            raise TypeError(f"node {node!r} has the value {value!r}, which cannot name a group")
        if not is_missing(value):
            groups.setdefault(value, []).append(place)
    if nodes and not groups:
        if hasattr(attribute, "items"):
            first = next(iter(nodes))
            raise ValueError(f"the mapping has a value for none of the nodes, such as {first!r}")
        raise unknown_attribute(nodes, attribute)
    with suppress(TypeError):
        return {value: groups[value] for value in sorted(groups)}
    return groups


def group_numbers(graph: SimplexGraph, groups: Any) -> tuple[NDArray[np.int32], list[Any]]:
    """Each node's group as a number, and the groups' values; tuples, for several attributes."""
    nodes = nodes_of(graph)
    if isinstance(groups, np.ndarray):
        groups = by_node(graph, groups.tolist(), "groups")
    names = list(groups) if isinstance(groups, list | tuple) else [groups]
    if not names:
        raise ValueError("groups must name at least one node attribute")
    numbers, values = np.zeros(len(graph), np.int64), list[tuple[Any, ...]]([()])
    for name in names:
        members, column = group_members(nodes, name), np.full(len(graph), -1)
        for number, places in enumerate(members.values()):
            column[places] = number
        if len(lacking := np.flatnonzero(column < 0)):
            what = "group" if hasattr(name, "items") else f"value for {name!r}"
            raise node_error(graph, lacking, f"has no {what}", 'a group, such as "unknown"')
        used, numbers = np.unique(numbers * len(members) + column, return_inverse=True)
        keys = list(members)
        values = [(*values[i // len(keys)], keys[i % len(keys)]) for i in used.tolist()]
    return numbers.astype(np.int32), [value if len(names) > 1 else value[0] for value in values]


def by_node(graph: SimplexGraph, values: Any, name: str) -> dict[Any, Any]:
    if len(values) != len(graph):
        raise ValueError(
            f"{name} has {len(values):,} entries, and the graph has {len(graph):,} nodes: give one "
            f"for each node, in the graph's order"
        )
    return dict(zip(graph, values, strict=True))


def node_error(graph: SimplexGraph, places: Any, fault: str, needed: str) -> ValueError:
    more = f" (and so have {len(places) - 1:,} more)" if len(places) > 1 else ""
    return ValueError(
        f"node {nodes_of(graph).labels[places[0]]!r} {fault}{more}. Give it {needed}, or leave it "
        "out of the graph with G.subgraph"
    )


def unknown_attribute(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> ValueError:
    names = sorted({repr(name) for attributes in nodes.values() for name in attributes})
    return ValueError(
        f"no node has a value for the attribute {attribute!r}; "
        + (f"the nodes have {', '.join(names)}" if names else "the nodes have no attributes")
    )


def _values(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> Iterable[Any]:
    if hasattr(attribute, "items"):
        value_of: dict[Any, Any] = {}
        for node, value in attribute.items():
            # Unlike a dict, a Series can name a node twice.
            if not is_missing(value):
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


def is_missing(value: Any) -> bool:
    try:
        return value is None or (isinstance(value, Hashable) and bool(value != value))
    except TypeError:  # pandas.NA is neither equal nor unequal to itself.
        return True
