"""The signature of each subpopulation, such as the excitatory and the inhibitory neurons."""

from __future__ import annotations

import dataclasses
import hashlib
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.checkpoint import Path, beside
from nx_simplex.algorithms import _count_backends as backends
from nx_simplex.algorithms._dispatch import dispatch, dispatchable
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._simplex_graph import edges_of, from_parts, nodes_of
from nx_simplex.signature import Signature

Attribute = Hashable | Mapping[Any, Hashable]


def signatures_by(
    G: GraphLike,
    attribute: Attribute,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[Any, Signature]:
    """The signature of the subgraph that each group of nodes induces.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    attribute : name or mapping
        The name of a node attribute, or ``{node: value}`` (a pandas Series will do). A node with
        no value, None or NaN is in no group. Keys that are not nodes of `G` are ignored.
    checkpoint : path, optional
        Each group has its own file, beside this path and named after it and the group.
    max_dim, n_jobs, progress, time_limit, client, backend
        As for `simplex_signature`, and applied to each group.

    Returns
    -------
    dict
        ``{value: Signature}``, sorted by value if the values can be compared.

    Raises
    ------
    ValueError
        If the graph has nodes and none of them has a value.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> groups = nxs.signatures_by(nx.karate_club_graph(), "club", max_dim=2)
    >>> {club: signature.simplices for club, signature in groups.items()}
    {'Mr. Hi': {0: 17, 1: 35, 2: 26}, 'Officer': {0: 17, 1: 32, 2: 15}}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    return dispatch(_signatures_by, G, backend, attribute, options)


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


def _groups(nodes: Mapping[Any, Mapping[Any, Any]], attribute: Any) -> dict[Any, list[int]]:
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


def _induced(G: SimplexGraph, groups: Iterable[list[int]]) -> Iterator[SimplexGraph]:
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


def _options_of_group(options: Options, value: Any, members: list[int]) -> Options:
    if options.checkpoint is None:
        return options
    # The members tell apart values that read alike, and are the same in the next process.
    digest = hashlib.sha256(np.array(members, "<i8").tobytes()).hexdigest()[:12]
    readable = isinstance(value, str | int | float | np.generic)
    name = re.sub(r"[^A-Za-z0-9]+", "_", str(value))[:32] if readable else "group"
    return dataclasses.replace(options, checkpoint=beside(options.checkpoint, f"{name}-{digest}"))


def _compiled(G: SimplexGraph, attribute: Attribute, options: Options) -> dict[Any, Signature]:
    groups = _groups(nodes_of(G), attribute)
    signatures = {}
    for (value, members), graph in zip(groups.items(), _induced(G, groups.values()), strict=True):
        try:
            own_options = _options_of_group(options, value, members)
            signatures[value] = dispatch(backends.simplex_signature, graph, "simplex", own_options)
        except TooExpensiveError as error:
            raise TooExpensiveError(f"group {value!r}: {error}", error.max_dim) from None
    return signatures


@dispatchable("signatures_by", _compiled)
def _signatures_by(
    G: nx.Graph[Any], attribute: Attribute, options: Options
) -> dict[Any, Signature]:
    nodes = list(G)
    return {
        value: dispatch(
            backends.simplex_signature, G.subgraph(nodes[v] for v in members), "networkx", options
        )
        for value, members in _groups(G.nodes, attribute).items()
    }
