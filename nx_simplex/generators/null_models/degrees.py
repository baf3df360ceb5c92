"""A graph with given degrees, or with those of another graph on a new number of nodes."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import issparse

from nx_simplex.exceptions import ArgumentError, InfeasibleTargetError
from nx_simplex.generators.null_models.classes import Integers
from nx_simplex.graph import Edges, SimplexGraph, edges_of, is_graph_tool

# How often degrees are resampled, if they fit no simple graph.
_DRAWS = 20
# The nodes that are tried in each other's place, for each one that is exchanged.
_TRIES = 64


def graph_with_degrees(degrees: Any, n: int, directed: bool, rng: np.random.Generator) -> Edges:
    """It is not random: it has to be shuffled."""
    if not _is_graph(degrees):
        if (edges := _realised(_checked(degrees, n, directed), directed)) is None:
            raise InfeasibleTargetError("no simple graph has these degrees")
        return edges
    indptr, indices = edges_of(SimplexGraph(degrees, directed=directed, weight=False))
    pairs = np.array([np.bincount(indices, minlength=len(indptr) - 1), np.diff(indptr)])
    if not pairs.size:
        raise ArgumentError("degrees", "is a graph without nodes")
    for _ in range(_DRAWS):
        if (edges := _realised(_resampled(pairs, n, directed, rng), directed)) is not None:
            return edges
    raise InfeasibleTargetError(
        f"these degrees, which reach {pairs.max():,}, fit no simple graph on {n:,} nodes",
        advice="Use more nodes",
    )


def _is_graph(degrees: Any) -> bool:
    """Two sequences of two degrees would pass for a matrix, and are taken for sequences."""
    if isinstance(degrees, np.ndarray):
        return degrees.ndim == 2 and 2 < degrees.shape[0] == degrees.shape[1]
    is_table = hasattr(degrees, "columns") or issparse(degrees)
    return is_table or is_graph_tool(degrees) or isinstance(degrees, nx.Graph | SimplexGraph)


def _checked(degrees: Any, n: int, directed: bool) -> Integers:
    """A row of in-degrees and one of out-degrees."""
    wanted = "the in-degrees and the out-degrees" if directed else "the degrees"
    wrong = ArgumentError(
        "degrees", f"must be a graph, or {wanted} of {n:,} nodes as whole numbers"
    )
    try:
        rows = np.array(degrees, float)
    except (TypeError, ValueError):
        raise wrong from None
    if not directed and rows.ndim == 1:
        rows = np.array([rows, rows])
    if rows.shape != (2, n) or not ((rows >= 0) & (rows < 2**31) & (rows == np.floor(rows))).all():
        raise wrong
    if not (directed or np.array_equal(*rows)):
        raise ArgumentError("degrees", "must be one sequence for an undirected graph")
    return rows.astype(np.int64)


def _resampled(pairs: Integers, n: int, directed: bool, rng: np.random.Generator) -> Integers:
    """Every node is taken about equally often. Some are then exchanged until the ends match up."""
    size = pairs.shape[1]
    chosen = np.concatenate([np.arange(n - n % size) % size, rng.choice(size, n % size, False)])
    surplus = pairs[0] - pairs[1] if directed else pairs[0]
    for _ in range(n):
        if not (total := surplus[chosen].sum() if directed else surplus[chosen].sum() % 2):
            break
        places, others = rng.integers(n, size=_TRIES), rng.integers(size, size=_TRIES)
        totals = total - surplus[chosen[places]] + surplus[others]
        # The first that helps, and not the best, which would always be a hub.
        for i in np.flatnonzero(np.abs(totals if directed else totals % 2) < abs(total))[:1]:
            chosen[places[i]] = others[i]
    return pairs[:, chosen]


def _realised(degrees: Integers, directed: bool) -> Edges | None:
    # Those without edges go last, as NetworkX numbers the nodes of an undirected graph so.
    order = np.argsort(~degrees.any(axis=0), kind="stable")
    into, out = degrees[:, order].tolist()
    try:
        G = nx.directed_havel_hakimi_graph(into, out) if directed else nx.havel_hakimi_graph(out)
    except nx.NetworkXException:
        return None
    edges = Edges.from_pairs(len(order), *order[np.array(G.edges, int).reshape(-1, 2).T])
    return edges if directed else edges.symmetrised()
