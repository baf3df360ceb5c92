"""NetworkX's own triangle and clustering functions, with the very same results."""

from __future__ import annotations

from collections.abc import Callable, Sized
from functools import partial
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.exact import count_simplices
from nx_simplex._counting.options import Options
from nx_simplex._runtime.arguments import thread_count
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.threads import run_threads
from nx_simplex.backend._nodes import chosen_nodes
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of, vertex_of

T = TypeVar("T")

# NetworkX visits only the nodes asked for, which is faster than converting when they are this rare.
_FEW = 1 / 100
# The kernel counts a triangle of undirected edges twice, in each of 8 directions.
_UNDIRECTED_TRIANGLE = 16

# A loop over the nodes of one SimplexGraph counts only once.
_counted: WeakKeyDictionary[SimplexGraph, NDArray[np.uint64]] = WeakKeyDictionary()


def triangles(G: SimplexGraph, nodes: Any = None) -> int | dict[Any, int]:
    return _for_nodes(G, nodes, lambda closed, _: closed // _UNDIRECTED_TRIANGLE)


def clustering(G: SimplexGraph, nodes: Any = None, weight: None = None) -> Any:
    return _for_nodes(G, nodes, lambda closed, possible: closed and closed / possible)


def average_clustering(
    G: SimplexGraph, nodes: Any = None, weight: None = None, count_zeros: bool = True
) -> float:
    values: list[float] = [c for c in clustering(G, nodes).values() if c or count_zeros]
    return sum(values) / len(values)


def transitivity(G: SimplexGraph) -> float:
    """In a directed graph NetworkX looks at the pairs of successors of each node."""
    found = count_simplices(G, Options.checked(max_dim=2, progress=False, time_limit=None))
    closed = found.get(2, 0) * (1 if G.is_directed() else 6)
    degrees, nodes = np.unique(np.diff(edges_of(G).indptr), return_counts=True)
    pairs: int = sum(k * d * (d - 1) for d, k in zip(degrees.tolist(), nodes.tolist(), strict=True))
    return closed and closed / pairs


def are_few(G: nx.Graph[Any], nodes: Any) -> bool:
    if nodes is None:
        return False
    return nodes in G or (isinstance(nodes, Sized) and len(nodes) < _FEW * len(G))


def _for_nodes(G: SimplexGraph, nodes: Any, value: Callable[[int, int], T]) -> T | dict[Any, T]:
    table = _closed_and_possible(G)
    if nodes is None:
        return dict(zip(G, map(value, *table.tolist()), strict=True))
    if nodes in G:
        return value(*table[:, vertex_of(G, nodes)].tolist())
    chosen = chosen_nodes(G, nodes)
    columns = table[:, [vertex_of(G, node) for node in chosen]]
    return dict(zip(chosen, map(value, *columns.tolist()), strict=True))


def _closed_and_possible(G: SimplexGraph) -> NDArray[np.uint64]:
    if G not in _counted:
        by_rank = np.zeros((2, len(G)), np.uint64)
        kernel = partial(load("analysis.triangles").at_vertices, ranked_of(G), *by_rank)
        run_threads(kernel, len(G), thread_count(None))
        _counted[G] = by_rank[:, ranked_of(G).rank]
    return _counted[G]
