"""What stands at each position of the simplices: the work behind roles and profiles."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._kernels.analysis.participation_dicts import edge_items
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.algorithms._visit_cost import predict_excess
from nx_simplex.algorithms.reference import FlagComplex, by_dimension
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

Floats = NDArray[np.float64]
# By dimension, a row for each node and a column for each position.
Counts = dict[int, NDArray[np.int64]]
# By dimension and positions: the number of known values, their sum, and that of their squares.
Sums = dict[tuple[int, ...], Floats]

# What is added up, by the kernel's numbers.
_VERTEX_COUNTS, _EDGE_MARKS, _EDGE_SUMS = range(3)
_SECONDS_A_SIMPLEX, _SECONDS_A_POSITION = 2e-8, 4e-9
_UNITS_OF_SUMS = 512


def position_counts(G: SimplexGraph, min_dim: int, options: Options) -> Counts:
    """In the dimensions from `min_dim` that have simplices."""
    counts = {0: np.ones((len(G), 1), np.int64)} if len(G) and not min_dim else {}
    tables = _tables(G, max(min_dim, 1), _VERTEX_COUNTS, np.zeros(0), options)
    rank = ranked_of(G).rank
    return counts | {d: t.view(np.int64)[rank] for d, t in sorted(tables.items()) if t.any()}


def edge_sums(G: SimplexGraph, values: Floats, once: bool, options: Options) -> Sums:
    """`values` are in the order of the graph's edges. With `once`, none repeats in a position."""
    edges = edges_of(G)
    items = edge_items(ranked_of(G), edges.sources(), edges.indices)
    if once:
        tables, sums = _tables(G, 1, _EDGE_MARKS, np.zeros(0), options), Sums()
        for d in sorted(tables):
            marks = tables.pop(d)[items]
            for pair, positions in enumerate(_pairs(d)) if marks.any() else ():
                options.deadline.check()
                sums[d, *positions] = sums_of(values[marks[:, pair // 8] & (1 << pair % 8) > 0])
        return sums
    by_item = np.empty(2 * len(values))
    by_item[items] = values
    totals: dict[int, Any] = defaultdict(float)
    for (d, _), of_unit in sorted(_tables(G, 1, _EDGE_SUMS, by_item, options).items()):
        totals[d] += of_unit.reshape(-1, 3)
    return {(d, *p): row for d in totals for p, row in zip(_pairs(d), totals[d], strict=True)}


def sums_of(values: Floats, times: Any = 1) -> Floats:
    is_known = ~np.isnan(values)
    weights, known = is_known * times, np.where(is_known, values, 0)
    return np.array([weights.sum(), (weights * known).sum(), (weights * known**2).sum()])


def _pairs(d: int) -> list[tuple[int, int]]:
    """In the kernel's order."""
    return [(i, j) for j in range(d + 1) for i in range(j)]


def _tables(
    G: SimplexGraph, min_dim: int, kind: int, values: Floats, options: Options
) -> dict[Any, NDArray[Any]]:
    max_dim, tables = options.top_dimension(len(G)), dict[Any, NDArray[Any]]()
    units = min(len(G), _UNITS_OF_SUMS) if kind == _EDGE_SUMS else len(G)

    def seconds_each(d: int) -> float:
        return _SECONDS_A_SIMPLEX + d * _SECONDS_A_POSITION

    if min_dim <= max_dim:
        arguments = ranked_of(G), (min_dim, max_dim), kind, values, units, tables
        kernel = partial(load("analysis.positions").count, *arguments)
        predict = partial(predict_excess, G, max_dim, seconds_each, options)
        run_watched(kernel, units, "positions", options, predict)
    return tables


def reference_position_counts(G: nx.Graph[Any], min_dim: int, options: Options) -> Counts:
    flag_complex, counts = FlagComplex(G), Counts()
    for d, simplex in by_dimension(flag_complex.simplices, min_dim, options.max_dim):
        table = counts.setdefault(d, np.zeros((len(G), d + 1), np.int64))
        table[[flag_complex.position[node] for node in simplex], range(d + 1)] += 1
    return counts


def reference_edge_sums(G: nx.Graph[Any], values: Floats, once: bool, options: Options) -> Sums:
    flag_complex = FlagComplex(nx.convert_node_labels_to_integers(G))
    value_of = dict(zip(sorted(flag_complex.simplices(1)), values, strict=True))
    standing = defaultdict(list)
    for d, simplex in by_dimension(flag_complex.simplices, 1, options.max_dim):
        for i, j in combinations(range(d + 1), 2):
            standing[d, i, j].append((simplex[i], simplex[j]))
    return {
        key: sums_of(np.array([value_of[edge] for edge in (set(edges) if once else edges)]))
        for key, edges in standing.items()
    }
