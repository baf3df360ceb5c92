"""From an observed graph and what to preserve of it, to the problem of its null models."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.generators._null_models.cost import ChainCost
from nx_simplex.generators._null_models.problem import EdgeList, Goal, Problem
from nx_simplex.generators._null_models.run import count
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import edges_of
from nx_simplex.signature import Signature

PROPERTIES = ("degrees", "reciprocity", "signature", "simplex_counts")
DEFAULT_PRESERVE = ("degrees", "signature")

# Counts that are no target are only for the diagnostics, and must not cost more than the samples.
_UNTARGETED_MAX_DIM = 3


def preserved(preserve: Any) -> tuple[str, ...]:
    """The names in `preserve`, checked and in the order of `PROPERTIES`."""
    if not isinstance(preserve, Iterable):
        raise TypeError(f"preserve must be a collection of names, or (), not {preserve!r}")
    names = [preserve] if isinstance(preserve, str) else list(preserve)
    for name in names:
        if name not in PROPERTIES:
            raise ValueError(f"cannot preserve {name!r}; choose from {', '.join(PROPERTIES)}")
    return tuple(name for name in PROPERTIES if name in names)


def degrees(graph: SimplexGraph) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The out-degrees and the in-degrees, which are the same if `graph` is undirected."""
    indptr, indices = edges_of(graph)
    return np.diff(indptr), np.bincount(indices, minlength=len(graph))


def shared_edges(one: SimplexGraph, other: SimplexGraph) -> int:
    return int(one.to_scipy().multiply(other.to_scipy()).nnz) // (1 if one.is_directed() else 2)


def reciprocal_pairs(graph: SimplexGraph) -> int:
    matrix = graph.to_scipy()
    return int(matrix.multiply(matrix.T).nnz) // 2


def problem_of(
    graph: SimplexGraph,
    kept: tuple[str, ...],
    max_dim: int | None,
    rtol: float,
    sweeps: float | None,
    seconds: float,
    threads: int,
) -> tuple[Problem, Signature]:
    """The problem, and the graph's signature as far as its samples are to be recounted."""
    directed, m = graph.is_directed(), graph.number_of_edges()
    out_degrees, in_degrees = degrees(graph)
    total = (out_degrees + in_degrees * directed).astype(float)
    cost = ChainCost(m, float(total @ total) / max(2 * m, 1), directed)
    goals: tuple[Goal, ...] = ()
    if "signature" in kept or "simplex_counts" in kept:
        signature = _affordable_signature(graph, max_dim, cost, seconds, threads)
        goals = _goals(signature, kept, rtol)
    else:
        highest = _UNTARGETED_MAX_DIM if max_dim is None else min(max_dim, _UNTARGETED_MAX_DIM)
        signature = count(graph, highest, threads)
    problem = Problem(
        n=len(graph),
        m=m,
        directed=directed,
        goals=goals,
        sweeps=cost.sweeps(sweeps, signature.simplices, len(goals) + 1),
        seconds=seconds,
        observed=EdgeList.of(edges_of(graph), directed),
        fixed_degrees="degrees" in kept,
        pairs=reciprocal_pairs(graph) if directed and "reciprocity" in kept else None,
        hints=signature.simplices,
    )
    return problem, signature


def _affordable_signature(
    graph: SimplexGraph, max_dim: int | None, cost: ChainCost, seconds: float, threads: int
) -> Signature:
    """Count one more dimension at a time, so that a graph too rich to sample is refused early."""
    d = 2
    while max_dim is None or d < max_dim:
        simplices = count(graph, d, threads).simplices
        if d not in simplices:
            break
        d += 1
        cost.refuse_too_rich(simplices, d, seconds)
    return count(graph, max_dim, threads)


def _goals(signature: Signature, kept: tuple[str, ...], rtol: float) -> tuple[Goal, ...]:
    simplices, probabilities = signature.simplices, signature.probabilities
    # The first empty dimension has to stay empty, which keeps all above it empty too.
    top = len(simplices) if signature.max_dim is None else min(len(simplices), signature.max_dim)
    return tuple(
        Goal(
            d,
            rtol,
            probabilities.get(d, 0.0) if "signature" in kept else None,
            simplices.get(d, 0) if "simplex_counts" in kept else None,
            needs_almost="signature" in kept and d in probabilities,
        )
        for d in range(2, top + 1)
    )
