"""Listings of simplices and almost-simplices: lazy, or as an array."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.analysis.listing import has_edge, slots
from nx_simplex._runtime.arguments import optional_flag, whole_number
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.memory import Memory
from nx_simplex.algorithms._visit_cost import rough_simplices
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import AlmostSimplex, FlagComplex, Simplex, coface_pairs
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.graph import GraphLike, SimplexGraph, nodes_of, ranked_of

Rows = NDArray[np.int32]

_BLOCK = 1024
_SECONDS_A_SIMPLEX = 2e-8
# A rough count can be too high by this much.
_ROUGHNESS = 10


def simplex_array(
    G: GraphLike,
    d: int,
    maximal: bool = False,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> Rows:
    """The d-simplices as an array of shape (N_d, d + 1), with the source first in each row.

    A node is given by its number, which is its place in ``list(G)``. An undirected simplex comes
    once, sorted. The order of the rows is the same for any `n_jobs`.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    maximal : bool
        Give only the simplices that are a face of no other.
    memory_limit : float, optional
        In bytes; by default half of the memory. A row takes 4 (d + 1).
    n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Raises
    ------
    MemoryLimitError
        If the array would pass `memory_limit`. It is raised before the array is made.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_array(nx.DiGraph([("b", "c"), ("a", "b"), ("a", "c")]), 2).tolist()
    [[2, 0, 1]]
    """
    d, maximal = whole_number("d", d), bool(optional_flag("maximal", maximal))
    options = Options.checked(d, n_jobs, progress, time_limit, work="listing")
    advice = "Use a larger memory_limit, or simplices or simplex_profile, which store none"
    memory = Memory(memory_limit, f"an array of the {d}-simplices", advice)
    return dispatch(_simplex_array, G, backend, d, maximal, options, memory)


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


def _compiled_array(
    G: SimplexGraph, d: int, maximal: bool, options: Options, memory: Memory
) -> Rows:
    """One pass counts the simplices of each root, and the next writes them to their place."""
    kernel, ranked, starts = (
        load("analysis.simplex_rows"),
        ranked_of(G),
        np.zeros(len(G) + 1, np.int64),
    )

    def predict() -> tuple[float, None] | None:
        count = sum(rough_simplices(G, max(d, 2))[d - 2 :]) / _ROUGHNESS if d > 1 else 0
        memory.require(4 * (d + 1) * count * (not maximal))
        seconds = count * _SECONDS_A_SIMPLEX / options.threads
        return (seconds * _ROUGHNESS, None) if seconds > options.deadline.limit else None

    if d < len(G):
        count = partial(kernel.count, ranked, d + 1, maximal, starts[1:])
        run_watched(count, len(G), "counting", options, predict)
    np.cumsum(starts, out=starts)
    rows: Rows = memory.zeros((starts[-1], d + 1), np.int32)
    if len(rows):
        run_watched(partial(kernel.fill, ranked, maximal, starts, rows), len(G), "listing", options)
    return rows


def _search(
    G: SimplexGraph, d: int, names: NDArray[Any], deadline: Deadline, maximal: bool = False
) -> Iterator[Simplex]:
    """The d-simplices with `names[number]` for each vertex; d = -1 gives the empty face."""
    if d < 0:
        yield ()
    elif d < len(G):
        search = load("analysis.simplex_rows").Search(ranked_of(G), d + 1, maximal)
        rows = np.zeros((_BLOCK, d + 1), np.int32)
        while not search.is_finished:
            deadline.check()
            yield from zip(*names[rows[: search.take(rows)].T].tolist(), strict=True)


def _compiled_simplices(
    G: SimplexGraph, d: int, maximal: bool, deadline: Deadline
) -> Iterator[Simplex]:
    return deadline.timed(_search(G, d, np.fromiter(G, object, len(G)), deadline, maximal))


def _compiled_almost_simplices(
    G: SimplexGraph, d: int, closed: bool | None, deadline: Deadline
) -> Iterator[AlmostSimplex]:
    ranks, label = list(range(len(G))), _labels_by_rank(G).__getitem__
    ranked = ranked_of(G)
    order = None if G.is_directed() else ranked.order.tolist().__getitem__

    def listed() -> Iterator[AlmostSimplex]:
        for face in _search(G, d - 2, ranked.rank, deadline):
            fitting = slots(ranked, face) if face else [ranks]
            for sigma, other, (u, v) in coface_pairs(face, fitting, order):
                if closed is None or closed == has_edge(ranked, u, v):
                    yield (*map(label, sigma),), (*map(label, other),), (label(u), label(v))
                else:
                    deadline.check()

    return deadline.timed(listed())


@dispatchable("simplex_array", _compiled_array)
def _simplex_array(G: nx.Graph[Any], d: int, maximal: bool, *_: Any) -> Rows:
    flag_complex = FlagComplex(nx.convert_node_labels_to_integers(G))
    found = [s for s in flag_complex.simplices(d) if not maximal or flag_complex.is_maximal(s)]
    return np.array(found, np.int32).reshape(-1, d + 1)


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
