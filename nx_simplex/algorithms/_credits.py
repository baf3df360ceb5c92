"""Credits each simplex to its nodes or edges: the work behind participation and skeletons."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._kernels.analysis.participation_dicts import edge_items
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.algorithms._by_position import position_counts
from nx_simplex.algorithms._visit_cost import predict_excess
from nx_simplex.algorithms.reference import FlagComplex, by_dimension
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.exceptions import ArgumentError, CountOverflowError
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

Participation = dict[Any, dict[int, int]]
Column = NDArray[np.int64]

# Who gets the credit. The first two are the kernel's numbers.
NODES, EDGES, SOURCE, SINK = range(4)
# What one thread takes for a simplex, for each of its edges that it credits, and for each of its
# nodes as a candidate of the face without it.
_SECONDS_A_SIMPLEX, _SECONDS_AN_EDGE, _SECONDS_A_CANDIDATE = 2e-8, 4e-9, 5e-9


class EdgeColumns(NamedTuple):
    """The edges by the places of their nodes, sorted, and their counts from dimension 1."""

    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    counts: dict[int, Column]


def credit(G: SimplexGraph, to: int, options: Options) -> dict[int, NDArray[np.uint64]]:
    """The kernel's tables, from dimension 2."""
    _check_roles(G.is_directed(), to)
    if to in (SOURCE, SINK):
        order, place = ranked_of(G).order, 0 if to == SOURCE else -1
        return {
            d: t[order, place].view(np.uint64) for d, t in position_counts(G, 2, options).items()
        }
    max_dim, tables = options.top_dimension(len(G)), dict[int, NDArray[np.uint64]]()

    def seconds_each(d: int) -> float:
        return _SECONDS_A_SIMPLEX + (to == EDGES) * d * _SECONDS_AN_EDGE

    if max_dim > 1:
        kernel = partial(load("analysis.participation").count, ranked_of(G), max_dim, to, tables)
        predict = partial(predict_excess, G, max_dim, seconds_each, options)
        run_watched(kernel, len(G), "participation", options, predict)
    return dict(sorted(tables.items()))


def seconds_for_both(d: int) -> float:
    return _SECONDS_A_SIMPLEX + d * _SECONDS_A_CANDIDATE


def both_columns(G: SimplexGraph, options: Options) -> dict[int, tuple[Column, Column]]:
    """The nodes' simplices and almost-simplices, in each dimension that has the latter."""
    n, max_dim, tables = len(G), options.top_dimension(len(G)), dict[int, NDArray[np.uint64]]()
    if n < 2 or not max_dim:
        return {}
    kernel = partial(load("analysis.almost_participation").count, ranked_of(G), max_dim, tables)
    predict = partial(predict_excess, G, max_dim, seconds_for_both, options)
    if sum(run_watched(kernel, n, "almost-simplices", options, predict)) >= 2**63:
        raise CountOverflowError("a node may be in over 2^63 almost-simplices")
    by_node = {d: table[ranked_of(G).rank].view(np.int64).T for d, table in sorted(tables.items())}
    almost = {1: np.full(n, (n - 1) * (1 + G.is_directed()))}
    almost |= {d + 1: both[1] for d, both in by_node.items() if both[1].any()}
    return {d: (by_node[d][0], column) for d, column in almost.items()}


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


def reference_both_columns(G: nx.Graph[Any], options: Options) -> dict[int, tuple[Column, Column]]:
    counts = {node: Counter[int]() for node in G}
    for d, (sigma, other, _) in by_dimension(FlagComplex(G).almost_simplices, 1, options.max_dim):
        for node in {*sigma, *other}:
            counts[node][d] += 1
    simplices, almost = reference_node_columns(G, NODES, options), _as_columns([*counts.values()])
    return {d: (simplices.get(d, 0 * column), column) for d, column in almost.items()}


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
