"""Lazy listings of simplices and almost-simplices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_simplex._kernels.analysis.listing import SimplexCursor, has_edge, slots
from nx_simplex._runtime.arguments import optional_flag, whole_number
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import AlmostSimplex, FlagComplex, Simplex, coface_pairs
from nx_simplex.graph import GraphLike, SimplexGraph, nodes_of, ranked_of

_BLOCK = 1024


def simplices(
    G: GraphLike,
    d: int,
    maximal: bool = False,
    *,
    time_limit: float | None = None,
    backend: str | None = None,
) -> Iterator[Simplex]:
    """Iterate over the d-simplices, as tuples of nodes with the source first.

    With `maximal`, only those that are a face of no other simplex.

    An undirected simplex comes once, with its nodes in the graph's order. The simplices
    themselves come in no promised order, and are not stored. With a `time_limit`, iterating raises
    `TooExpensiveError` once the search has taken that many seconds; time that the caller spends
    between items does not count.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> list(nxs.simplices(nx.DiGraph([("b", "c"), ("a", "b"), ("a", "c")]), 2))
    [('a', 'b', 'c')]
    """
    d, maximal = whole_number("d", d), bool(optional_flag("maximal", maximal))
    return dispatch(_simplices, G, backend, d, maximal, Deadline(time_limit, "listing"))


def almost_simplices(
    G: GraphLike,
    d: int,
    closed: bool | None = None,
    *,
    time_limit: float | None = None,
    backend: str | None = None,
) -> Iterator[AlmostSimplex]:
    """Iterate over the almost-d-simplices, as ``(sigma, sigma_prime, (u, v))``.

    `sigma` and `sigma_prime` are (d - 1)-simplices that differ in one node, u in the first and
    v in the second. The edge from u to v makes a d-simplex of them. ``closed=True`` keeps those
    whose edge is in the graph, and ``closed=False`` the others. `time_limit` is as for `simplices`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> list(nxs.almost_simplices(nx.DiGraph([("a", "b"), ("b", "c")]), 2))
    [(('a', 'b'), ('b', 'c'), ('a', 'c'))]
    """
    closed = optional_flag("closed", closed)
    d, deadline = whole_number("d", d, least=1), Deadline(time_limit, "listing")
    return dispatch(_almost_simplices, G, backend, d, closed, deadline)


def _labels_by_rank(G: SimplexGraph) -> list[Any]:
    return [nodes_of(G).labels[vertex] for vertex in ranked_of(G).order.tolist()]


def _search(
    G: SimplexGraph, d: int, names: list[Any], deadline: Deadline, maximal: bool = False
) -> Iterator[Simplex]:
    """The d-simplices with `names[rank]` for each vertex; d = -1 gives the empty face."""
    if d < 0:
        yield ()
    elif d < len(G):
        cursor = SimplexCursor(ranked_of(G), d + 1, maximal)
        while not cursor.is_finished:
            deadline.check()
            yield from cursor.take(_BLOCK, names)


def _compiled_simplices(
    G: SimplexGraph, d: int, maximal: bool, deadline: Deadline
) -> Iterator[Simplex]:
    if G.is_directed():
        return deadline.timed(_search(G, d, _labels_by_rank(G), deadline, maximal))
    labels = nodes_of(G).labels
    cliques = deadline.timed(_search(G, d, ranked_of(G).order.tolist(), deadline, maximal))
    return (tuple([labels[vertex] for vertex in sorted(clique)]) for clique in cliques)


def _compiled_almost_simplices(
    G: SimplexGraph, d: int, closed: bool | None, deadline: Deadline
) -> Iterator[AlmostSimplex]:
    ranks, label = list(range(len(G))), _labels_by_rank(G).__getitem__
    ranked = ranked_of(G)
    order = None if G.is_directed() else ranked.order.tolist().__getitem__

    def listed() -> Iterator[AlmostSimplex]:
        for face in _search(G, d - 2, ranks, deadline):
            fitting = slots(ranked, face) if face else [ranks]
            for sigma, other, (u, v) in coface_pairs(face, fitting, order):
                if closed is None or closed == has_edge(ranked, u, v):
                    yield (*map(label, sigma),), (*map(label, other),), (label(u), label(v))
                else:
                    deadline.check()

    return deadline.timed(listed())


@dispatchable("simplices", _compiled_simplices)
def _simplices(G: nx.Graph[Any], d: int, maximal: bool, deadline: Deadline) -> Iterator[Simplex]:
    flag_complex = FlagComplex(G)
    return (s for s in flag_complex.simplices(d) if not maximal or flag_complex.is_maximal(s))


@dispatchable("almost_simplices", _compiled_almost_simplices)
def _almost_simplices(
    G: nx.Graph[Any], d: int, closed: bool | None, deadline: Deadline
) -> Iterator[AlmostSimplex]:
    flag_complex = FlagComplex(G)
    return (
        (sigma, sigma_prime, (u, v))
        for sigma, sigma_prime, (u, v) in flag_complex.almost_simplices(d)
        if closed is None or closed == (v in flag_complex.out[u])
    )
