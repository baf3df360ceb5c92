"""How many simplices of each dimension contain each node or edge."""

from __future__ import annotations

import itertools
import math
from functools import partial
from typing import Any

import networkx as nx

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._ext.analysis.participation_dicts import by_edge, by_node
from nx_simplex._ext.core.schedule import Schedule
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms._dispatch import dispatch, dispatchable
from nx_simplex.algorithms._reference import FlagComplex, by_dimension
from nx_simplex.algorithms._visit_cost import SECONDS_BEFORE_PREDICTING, predict_excess
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.graph._simplex_graph import edges_of, ranked_of

Participation = dict[Any, dict[int, int]]

# What one thread takes for a simplex, and for each of its edges that it credits.
_SECONDS_A_SIMPLEX, _SECONDS_AN_EDGE = 2e-8, 4e-9


def node_participation(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[Any, dict[int, int]]:
    """For each node, the number of simplices of each dimension that contain it.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    max_dim, n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Returns
    -------
    dict
        ``{node: {d: count}}`` in the graph's node order, with d from 0 to the highest dimension
        that the node takes part in. Over all nodes the counts add up to (d + 1) N_d.

    Raises
    ------
    TooExpensiveError
        If visiting every simplex passes `time_limit`, or is predicted to. Try `max_dim`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> counts = nxs.node_participation(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)]))
    >>> counts[2], counts[3]
    ({0: 1, 1: 3, 2: 1}, {0: 1, 1: 1})
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    return dispatch(_node_participation, G, backend, options)


def edge_participation(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[tuple[Any, Any], dict[int, int]]:
    """For each edge, the number of simplices of each dimension that contain it.

    A directed simplex contains the edges from each of its nodes to the later ones, and not their
    reverses. Options and errors are those of `node_participation`.

    Returns
    -------
    dict
        ``{(u, v): {d: count}}``, with d from 1 to the highest dimension that the edge takes part
        in. An undirected edge comes once, with its nodes in the graph's order, as in ``G.edges``.
        Over all edges the counts add up to C(d + 1, 2) N_d.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.edge_participation(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 0)]))
    {(0, 1): {1: 1, 2: 1}, (0, 2): {1: 1, 2: 1}, (1, 2): {1: 1, 2: 1}, (2, 0): {1: 1}}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    return dispatch(_edge_participation, G, backend, options)


def _compiled(G: SimplexGraph, options: Options, of_edges: bool) -> Participation:
    max_dim, deadline = options.top_dimension(len(G)), options.deadline
    tables: dict[int, Any] = {}
    predict_at = min(deadline.elapsed() + SECONDS_BEFORE_PREDICTING, deadline.limit)

    def seconds_each(d: int) -> float:
        return _SECONDS_A_SIMPLEX + of_edges * d * _SECONDS_AN_EDGE

    def watch(schedule: Schedule) -> None:
        nonlocal predict_at
        if deadline.elapsed() >= predict_at:
            predict_at = math.inf
            if excess := predict_excess(G, max_dim, seconds_each, options):
                raise deadline.error(*excess, detail="it visits every simplex")
        deadline.check()
        bar.show(schedule.done / schedule.units)

    with ProgressBar("participation", options.progress) as bar:
        if max_dim > 1:
            kernel = partial(
                load("analysis.participation").count, ranked_of(G), max_dim, of_edges, tables
            )
            run_threads(kernel, len(G), options.threads, watch)
    finished = ranked_of(G), tables, list(G), max_dim
    return by_edge(*finished, *edges_of(G)) if of_edges else by_node(*finished)


@dispatchable("node_participation", partial(_compiled, of_edges=False))
def _node_participation(G: nx.Graph[Any], options: Options) -> Participation:
    counts: Participation = {node: {} for node in G}
    for d, simplex in by_dimension(FlagComplex(G).simplices, 0, options.max_dim):
        for node in simplex:
            counts[node][d] = counts[node].get(d, 0) + 1
    return counts


@dispatchable("edge_participation", partial(_compiled, of_edges=True))
def _edge_participation(G: nx.Graph[Any], options: Options) -> Participation:
    counts: Participation = {edge: {} for edge in FlagComplex(G).simplices(1)}
    for d, simplex in by_dimension(FlagComplex(G).simplices, 1, options.max_dim):
        for edge in itertools.combinations(simplex, 2):
            counts[edge][d] = counts[edge].get(d, 0) + 1
    return counts
