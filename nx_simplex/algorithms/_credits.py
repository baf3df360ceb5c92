"""Credits each simplex to its nodes or edges: the work behind participation and skeletons."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._kernels.analysis.participation_dicts import edge_items
from nx_simplex._kernels.core.schedule import Schedule
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms._visit_cost import SECONDS_BEFORE_PREDICTING, predict_excess
from nx_simplex.algorithms.reference import FlagComplex, by_dimension
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

Participation = dict[Any, dict[int, int]]
Column = NDArray[np.int64]

# Who gets the credit, by the kernel's numbers.
NODES, EDGES, SOURCE, SINK = range(4)
# What one thread takes for a simplex, and for each of its edges that it credits.
_SECONDS_A_SIMPLEX, _SECONDS_AN_EDGE = 2e-8, 4e-9


class EdgeColumns(NamedTuple):
    """The edges by the places of their nodes, sorted, and their counts from dimension 1."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    counts: dict[int, Column]


def credit(G: SimplexGraph, to: int, options: Options) -> dict[int, NDArray[np.uint64]]:
    """The kernel's tables, from dimension 2."""
    _check_roles(G.is_directed(), to)
    max_dim, deadline = options.top_dimension(len(G)), options.deadline
    tables: dict[int, NDArray[np.uint64]] = {}
    predict_at = min(deadline.elapsed() + SECONDS_BEFORE_PREDICTING, deadline.limit)

    def seconds_each(d: int) -> float:
        return _SECONDS_A_SIMPLEX + (to == EDGES) * d * _SECONDS_AN_EDGE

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
                load("analysis.participation").count, ranked_of(G), max_dim, to, tables
            )
            run_threads(kernel, len(G), options.threads, watch)
    return dict(sorted(tables.items()))


def edges_at_nodes(G: SimplexGraph, to: int, options: Options) -> Column:
    """The nodes' counts of dimension 1."""
    edges, degrees = edges_of(G), np.zeros(len(G), np.int64)
    if options.max_dim != 0:
        if to != SINK:
            degrees += np.diff(edges.indptr)
        if to != SOURCE and G.is_directed():
            degrees += np.bincount(edges.indices, minlength=len(G))
    return degrees


def node_columns(G: SimplexGraph, to: int, options: Options) -> dict[int, Column]:
    """For each dimension that has simplices, the counts of all nodes."""
    columns = {0: np.ones(len(G), np.int64)} if len(G) else {}
    if (degrees := edges_at_nodes(G, to, options)).any():
        columns[1] = degrees
    rank = ranked_of(G).rank
    return columns | {d: table[rank].view(np.int64) for d, table in credit(G, to, options).items()}


def edge_columns(G: SimplexGraph, options: Options) -> EdgeColumns:
    """An undirected edge comes once."""
    sources, targets = edges_of(G).sources(), edges_of(G).indices
    if not G.is_directed():
        sources, targets = sources[sources < targets], targets[sources < targets]
    counts = {1: np.ones(len(sources), np.int64)} if len(sources) and options.max_dim != 0 else {}
    tables, items = credit(G, EDGES, options), edge_items(ranked_of(G), sources, targets)
    for d in list(tables):
        counts[d] = tables.pop(d)[items].view(np.int64)
    return EdgeColumns(sources, targets, counts)


def reference_participation(G: nx.Graph[Any], to: int, options: Options) -> Participation:
    def credited(simplex: tuple[Any, ...]) -> Iterator[Any]:
        if to == EDGES:
            return combinations(simplex, 2)
        return iter({NODES: simplex, SOURCE: simplex[:1], SINK: simplex[-1:]}[to])

    _check_roles(G.is_directed(), to)
    simplices = FlagComplex(G).simplices
    counts: Participation = {item: {} for item in (simplices(1) if to == EDGES else G)}
    for d, simplex in by_dimension(simplices, 0, options.max_dim):
        for item in credited(simplex):
            counts[item][d] = counts[item].get(d, 0) + 1
    return counts


def reference_node_columns(G: nx.Graph[Any], to: int, options: Options) -> dict[int, Column]:
    return _as_columns(list(reference_participation(G, to, options).values()))


def reference_edge_columns(G: nx.Graph[Any], options: Options) -> EdgeColumns:
    by_place = reference_participation(nx.convert_node_labels_to_integers(G), EDGES, options)
    edges = sorted(by_place)
    sources, targets = np.array(edges, np.int32).reshape(-1, 2).T
    return EdgeColumns(sources, targets, _as_columns([by_place[edge] for edge in edges]))


def _check_roles(directed: bool, to: int) -> None:
    if to in (SOURCE, SINK) and not directed:
        raise ArgumentError("role", "needs a directed graph: a clique has no source or sink")


def _as_columns(rows: list[dict[int, int]]) -> dict[int, Column]:
    dimensions = sorted({d for row in rows for d in row})
    return {d: np.array([row.get(d, 0) for row in rows], np.int64) for d in dimensions}
