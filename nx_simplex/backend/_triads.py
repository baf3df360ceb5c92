"""NetworkX's triad census, from the triangles and the degrees."""

from __future__ import annotations

from functools import cache, partial
from itertools import combinations, combinations_with_replacement, product
from math import comb
from typing import Any

import networkx as nx
from networkx.algorithms.triads import TRIAD_NAMES

from nx_simplex._runtime.arguments import thread_count
from nx_simplex._runtime.instruction_sets import load
from nx_simplex._runtime.threads import run_threads
from nx_simplex.backend._nodes import chosen_nodes
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

# The kernel's ways for a node to be joined to an earlier one: by an edge to it, from it, or both.
_KINDS = _TO, _FROM, _BOTH = range(3)


def triadic_census(G: SimplexGraph, nodelist: Any = None) -> dict[str, int]:
    if nodelist is None:
        return _census(G)
    chosen = set(chosen_nodes(G, nodelist))
    if len(nodelist) != len(chosen):
        raise ValueError("nodelist includes duplicate nodes or nodes not in G")
    without = _census(G.subgraph(node for node in G if node not in chosen))
    return {name: count - without[name] for name, count in _census(G).items()}


def _census(G: SimplexGraph) -> dict[str, int]:
    n, census = len(G), dict.fromkeys(TRIAD_NAMES, 0)
    kernel = partial(load("analysis.triangles").triads, ranked_of(G))
    for wedges, triangles in run_threads(kernel, n, thread_count(None)):
        for i, j in combinations_with_replacement(_KINDS, 2):
            census[_name(i, j, None)] += wedges[i][j] // (2 if i == j else 1)
        for i, j, k in product(_KINDS, repeat=3):
            census[_name(i, j, k)] += triangles[i][j][k]
            for wedge in _wedges_of(i, j, k):  # These were counted above as if they were open.
                census[wedge] -= triangles[i][j][k]
    # A joined pair is in n - 2 triads. A name starts with its mutual and its one-way pairs.
    matrix = G.to_scipy()
    mutual = int(matrix.multiply(matrix.T).count_nonzero()) // 2
    one_way = len(edges_of(G).indices) - 2 * mutual
    for name, digit, pairs in ("102", 0, mutual), ("012", 1, one_way):
        census[name] = pairs * (n - 2) - sum(int(t[digit]) * count for t, count in census.items())
    census["003"] = comb(n, 3) - sum(census.values())
    return census


def _wedges_of(i: int, j: int, k: int) -> list[str]:
    return [_name(None, j, k), _name(i, None, k), _name(i, j, None)]


@cache
def _name(*kinds: int | None) -> str:
    """Of the triad whose three pairs are joined in these ways; None is not at all."""
    triad: nx.DiGraph[int] = nx.DiGraph()
    for (earlier, later), kind in zip(combinations(range(3), 2), kinds, strict=True):
        if kind in (_TO, _BOTH):
            triad.add_edge(later, earlier)
        if kind in (_FROM, _BOTH):
            triad.add_edge(earlier, later)
    return str(nx.triad_type(triad, backend="networkx"))
