"""Exact counts of simplices and almost-simplices, and what follows from them."""

from __future__ import annotations

from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_signature, count_simplices
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import optional_flag, optional_whole_number
from nx_simplex._runtime.checkpoint import Path
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.distinct import count_distinct, reference_distinct
from nx_simplex.algorithms.reference import reference_counts, reference_signature
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.signature import Signature


def _compiled_counts(G: SimplexGraph, options: Options, distinct: bool) -> dict[int, int]:
    return (count_distinct if distinct else count_simplices)(G, options)


# Each call has its own name in NetworkX, so that it can have its own priority.
@dispatchable("simplex_counts", _compiled_counts)
def _counts(G: nx.Graph[Any], options: Options, distinct: bool) -> dict[int, int]:
    return (reference_distinct if distinct else reference_counts)(G, options)


_signature = dispatchable("simplex_signature", count_signature)(reference_signature)
_almost = dispatchable("almost_simplex_counts", count_signature)(reference_signature)
_probabilities = dispatchable("simplex_closing_probabilities", count_signature)(reference_signature)
_contributions = dispatchable("simplex_closing_contributions", count_signature)(reference_signature)


def simplex_signature(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> Signature:
    """Count simplices and almost-simplices in one pass, and give the closing probabilities.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. Self-loops are ignored and parallel edges count once.
    max_dim : int, optional
        The highest dimension to report. No work is done above it.
    n_jobs : int, optional
        Threads; by default every core that the process may use. The result is the same for any.
    progress : bool, optional
        Whether to show a bar on standard error. By default long work shows one in a terminal or
        notebook.
    time_limit : float or None
        Refuse work that is predicted to take more seconds than this. None lifts the limit.
    client : dask.distributed.Client, optional
        Count on this cluster. The result is the same as without it.
    checkpoint : path, optional
        Save finished work to this file, and resume from it if it exists.
    backend : {"simplex", "networkx"}, optional
        The compiled kernels or the plain Python reference, which has one thread and no time
        limit, and refuses `client` and `checkpoint`. By default the first of these in
        ``nx.config.backend_priority``, else "simplex".

    Returns
    -------
    Signature
        Exact counts, never an estimate.

    Raises
    ------
    TooExpensiveError
        If counting is predicted to pass `time_limit`. Try `max_dim` or `estimate_signature`.
    CountOverflowError
        If a count does not fit in 128 bits.
    CheckpointError
        If `checkpoint` is damaged, belongs to other work, or cannot be saved.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_signature(nx.complete_graph(3, nx.DiGraph)).simplices
    {0: 3, 1: 6, 2: 6}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    return signature_with(G, options, backend)


def signature_with(G: GraphLike, options: Options, backend: str | None) -> Signature:
    """`simplex_signature`, for calls that count several graphs within one time limit."""
    return dispatch(_signature, G, backend, options)


def simplex_counts(
    G: GraphLike,
    distinct: bool = False,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[int, int]:
    """``{d: N_d}``, the number of d-simplices, from 0 to the top dimension.

    A d-simplex is a sequence of d + 1 nodes with an edge from each to every later one, or in an
    undirected graph a clique of that size. Options and errors are those of `simplex_signature`.

    With `distinct`, it counts the sets of d + 1 nodes that hold at least one d-simplex. Reciprocal
    edges let one set hold many. That takes no `client` or `checkpoint`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_counts(nx.DiGraph([(0, 1), (1, 2), (0, 2)]))
    {0: 3, 1: 3, 2: 1}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    if optional_flag("distinct", distinct) and not (client is None and checkpoint is None):
        raise ValueError("distinct sets are counted without client and checkpoint")
    return dispatch(_counts, G, backend, options, bool(distinct))


def almost_simplex_counts(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[int, int]:
    """``{d: A_d}``, the number of almost-d-simplices, from 1 to the last d that has any.

    An almost-d-simplex is a d-simplex short of one named edge, whether or not the graph has that
    edge. Options and errors are those of `simplex_signature`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.almost_simplex_counts(nx.DiGraph([(0, 1), (1, 2)]))
    {1: 6, 2: 1}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    return dispatch(_almost, G, backend, options).almost_simplices


def simplex_closing_probabilities(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[int, float]:
    """``{d: p_d}``, the share of the almost-d-simplices whose missing edge is in the graph.

    p_1 is the density, and in an undirected graph p_2 is the transitivity. Options and errors
    are those of `simplex_signature`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_closing_probabilities(nx.path_graph(4))
    {1: 0.5, 2: 0.0}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    return dispatch(_probabilities, G, backend, options).probabilities


def simplex_closing_contributions(
    G: GraphLike,
    order: int | None = None,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[int, float]:
    """``{d: p-hat_d}``, the part of each p_d that the lower dimensions do not explain.

    ``order=k`` subtracts only the dimensions up to k, so ``order=2`` gives the paper's
    p-hat^(2). Other options and errors are those of `simplex_signature`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_closing_contributions(nx.path_graph(4))
    {1: 0.5, 2: -0.5}
    """
    order = optional_whole_number("order", order)
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    return dispatch(_contributions, G, backend, options).contributions(order)
