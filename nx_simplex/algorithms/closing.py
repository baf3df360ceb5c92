"""How many almost-simplices an edge closes, in the manner of NetworkX's link prediction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator
from typing import Any

import networkx as nx

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex.algorithms._closing_blocks import ClosingBlocks, Pair, Scored
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex
from nx_simplex.graph import GraphLike, SimplexGraph


def closing_counts(
    G: GraphLike,
    d: int,
    ebunch: Iterable[Any] | None = None,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> Iterator[tuple[Any, Any, int]]:
    """Iterate over ``(u, v, count)``: the almost-d-simplices that the edge from u to v closes.

    That is the number of d-simplices that contain the edge once it is added. Over all ordered
    pairs, or unordered pairs if the graph is undirected, the counts add up to A_d.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    d : int
        The dimension, at least 1.
    ebunch : iterable of node pairs, optional
        The pairs to count, edges or not; each is returned in this order, even with a count of 0.
        By default the non-edges that close any, in the graph's node order.
    n_jobs, progress, backend
        As for `simplex_signature`.
    time_limit : float or None
        Refuse work that is predicted to take more seconds than this, and stop work that does.
        Time that the caller spends between items does not count. None lifts the limit.

    Raises
    ------
    networkx.NodeNotFound
        If `ebunch` names a node that is not in the graph.
    TooExpensiveError
        While iterating, because of `time_limit`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nx.DiGraph([("a", "b"), ("b", "d"), ("a", "c"), ("c", "d")])
    >>> list(nxs.closing_counts(G, 2))
    [('a', 'd', 2), ('b', 'c', 2), ('c', 'b', 2)]
    >>> list(nxs.closing_counts(G, 2, [("d", "a")]))
    [('d', 'a', 0)]
    """
    d = whole_number("d", d, least=1)
    options = Options.checked(None, n_jobs, progress, time_limit, work=f"closing_counts for d={d}")
    if ebunch is not None and not isinstance(ebunch, Iterable):
        raise TypeError(f"ebunch must be an iterable of node pairs, not {ebunch!r}")
    return dispatch(_closing_counts, G, backend, d, ebunch, options)


def _pair(nodes: Container[Any], item: Any) -> Pair:
    try:
        u, v, *key_and_data = item
    except (TypeError, ValueError):
        key_and_data = None
    if key_and_data is None or len(key_and_data) > 2 or isinstance(item, str):
        raise TypeError(f"ebunch must hold pairs of nodes, such as [(u, v)], not {item!r}")
    for node in (u, v):
        if node not in nodes:
            raise nx.NodeNotFound(f"node {node!r} is not in the graph")
    return u, v


def _pairs(nodes: Container[Any], ebunch: Iterable[Any]) -> Iterable[Pair]:
    """A collection is checked at once. An iterator may be too long to hold, so it stays lazy."""
    pairs = (_pair(nodes, item) for item in ebunch)
    return list(pairs) if isinstance(ebunch, Collection) else pairs


def _compiled(
    G: SimplexGraph, d: int, ebunch: Iterable[Any] | None, options: Options
) -> Iterator[Scored]:
    counter = ClosingBlocks(G, d, options)
    blocks = counter.non_edges() if ebunch is None else counter.pairs(_pairs(G, ebunch))
    return (scored for block in options.deadline.timed(blocks) for scored in block)


@dispatchable("closing_counts", _compiled)
def _closing_counts(
    G: nx.Graph[Any], d: int, ebunch: Iterable[Any] | None, options: Options
) -> Iterator[Scored]:
    flag_complex = FlagComplex(G)
    place = flag_complex.position
    pairs = None if ebunch is None else _pairs(G, ebunch)

    def scored() -> Iterator[Scored]:
        closed = Counter(edge for _, _, edge in flag_complex.almost_simplices(d))
        if pairs is None:
            for u, v in sorted(closed, key=lambda edge: (place[edge[0]], place[edge[1]])):
                if v not in flag_complex.out[u]:
                    yield u, v, closed[u, v]
        else:
            for u, v in pairs:
                yield u, v, closed[u, v] + (0 if flag_complex.directed else closed[v, u])

    return scored()
