"""Counts the simplices that are a face of no other."""

from __future__ import annotations

from functools import partial
from itertools import zip_longest
from typing import Any

import networkx as nx

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex, by_dimension
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.graph import GraphLike, SimplexGraph, ranked_of


def maximal_simplex_counts(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[int, int]:
    """``{d: the d-simplices that are a face of no other}``, from 0 to the top dimension.

    In an undirected graph these are the maximal cliques. ``simplices(G, d, maximal=True)`` lists
    them.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    max_dim : int, optional
        The highest dimension to report. A face of a higher simplex is still not maximal.
    time_limit : float or None
        Raise `TooExpensiveError` after this many seconds. None lifts the limit.
    n_jobs, progress, backend
        As for `simplex_signature`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.maximal_simplex_counts(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)]))
    {0: 0, 1: 1, 2: 1}
    """
    work = "counting maximal simplices"
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work=work)
    return dispatch(_maximal_simplex_counts, G, backend, options)


def _compiled(G: SimplexGraph, options: Options) -> dict[int, int]:
    kernel = partial(load("analysis.maximal").count, ranked_of(G), options.top_dimension(len(G)))
    shares = run_watched(kernel, len(G), "maximal simplices", options)
    return dict(enumerate(map(sum, zip_longest(*shares, fillvalue=0))))


@dispatchable("maximal_simplex_counts", _compiled)
def _maximal_simplex_counts(G: nx.Graph[Any], options: Options) -> dict[int, int]:
    flag_complex, counts = FlagComplex(G), dict[int, int]()
    for d, simplex in by_dimension(flag_complex.simplices, 0, options.max_dim):
        counts[d] = counts.get(d, 0) + flag_complex.is_maximal(simplex)
    return counts
