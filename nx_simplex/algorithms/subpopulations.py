"""The signature of each subpopulation, such as the excitatory and the inhibitory neurons."""

from __future__ import annotations

import dataclasses
import hashlib
import re
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.checkpoint import Path, beside
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import reference_signature
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import GraphLike, SimplexGraph, group_members, group_subgraphs, nodes_of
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
    time_limit : float or None
        As for `simplex_signature`, for all groups together.
    max_dim, n_jobs, progress, client, backend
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


def _options_of_group(options: Options, value: Any, members: list[int]) -> Options:
    if options.checkpoint is None:
        return options
    # The members tell apart values that read alike, and are the same in the next process.
    digest = hashlib.sha256(np.array(members, "<i8").tobytes()).hexdigest()[:12]
    readable = isinstance(value, str | int | float | np.generic)
    name = re.sub(r"[^A-Za-z0-9]+", "_", str(value))[:32] if readable else "group"
    return dataclasses.replace(options, checkpoint=beside(options.checkpoint, f"{name}-{digest}"))


def _compiled(G: SimplexGraph, attribute: Attribute, options: Options) -> dict[Any, Signature]:
    groups = group_members(nodes_of(G), attribute)
    graphs, signatures = group_subgraphs(G, groups.values()), {}
    for (value, members), graph in zip(groups.items(), graphs, strict=True):
        try:
            options.deadline.check()  # A short count ends before it looks at the clock.
            signatures[value] = count_signature(graph, _options_of_group(options, value, members))
        except TooExpensiveError as error:
            error.prefix(f"group {value!r}: ")
            raise
    return signatures


@dispatchable("signatures_by", _compiled)
def _signatures_by(
    G: nx.Graph[Any], attribute: Attribute, options: Options
) -> dict[Any, Signature]:
    nodes = list(G)
    return {
        value: reference_signature(G.subgraph(nodes[v] for v in members), options)
        for value, members in group_members(G.nodes, attribute).items()
    }
