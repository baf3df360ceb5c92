"""From an observed graph and what to preserve of it, to the problem of its null models."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import ArgumentError
from nx_simplex.generators.null_models.classes import Classes
from nx_simplex.generators.null_models.cost import refuse_too_rich
from nx_simplex.generators.null_models.measures import reciprocal_pairs
from nx_simplex.generators.null_models.problem import (
    Constraint,
    Problem,
    Quantity,
    counts_of,
    no_simplices,
)
from nx_simplex.generators.null_models.reciprocal import ReciprocalPairs
from nx_simplex.generators.null_models.weights import with_any_weights
from nx_simplex.graph import GraphLike, SimplexGraph, edges_of
from nx_simplex.graph.partition import Bins, Partition, partition_of
from nx_simplex.signature import Signature

PROPERTIES = (
    *("degrees", "reciprocity", "signature", "simplex_counts"),
    *("groups", "distances", "skeleton", "edges"),
)
DEFAULT_PRESERVE = ("degrees", "signature", "simplex_counts")
METHODS = ("closure", "uniform")

# The signature of a graph up to a dimension.
Count = Callable[[SimplexGraph, int | None], Signature]


def preserved(preserve: Any) -> tuple[str, ...]:
    """The names in `preserve`, checked and in the order of `PROPERTIES`. "edges" has all."""
    if not isinstance(preserve, Iterable):
        raise TypeError(f"preserve must be a collection of names, or (), not {preserve!r}")
    names = [preserve] if isinstance(preserve, str) else list(preserve)
    for name in names:
        if name not in PROPERTIES:
            raise ValueError(f"cannot preserve {name!r}; choose from {', '.join(PROPERTIES)}")
    return ("edges",) if "edges" in names else tuple(name for name in PROPERTIES if name in names)


def keeps_counts(kept: tuple[str, ...]) -> bool:
    return "signature" in kept or "simplex_counts" in kept


def checked_method(method: str | None) -> str | None:
    if method is not None and method not in METHODS:
        raise ArgumentError("method", f'must be "closure" or "uniform", not {method!r}')
    return method


def method_for(method: str | None, kept: tuple[str, ...], max_dim: int | None) -> str:
    """With nothing to close, samples are uniform. With only triangles they are by default."""
    if not keeps_counts(kept) or (max_dim is not None and max_dim < (2 if method else 3)):
        return "uniform"
    return method or "closure"


def graph_to_sample(G: GraphLike, kept: tuple[str, ...], weights: str | None) -> SimplexGraph:
    """With weights if they are to be shuffled."""
    if weights not in (None, "shuffle"):
        raise ArgumentError("weights", f'must be "shuffle" or None, not {weights!r}')
    if weights is None and "edges" not in kept:
        return SimplexGraph(G, weight=False)
    if (graph := with_any_weights(G)).weights is None and weights:
        raise ArgumentError("weights", 'cannot be shuffled: the edges have no numbers as "weight"')
    return graph


def partition_for(
    graph: SimplexGraph, kept: tuple[str, ...], groups: Any, positions: Any, bins: Bins
) -> Partition | None:
    if "groups" in kept and groups is None:
        raise ArgumentError("groups", 'must say which group each node is in, to preserve "groups"')
    if "distances" in kept and positions is None:
        raise ArgumentError("positions", 'must say where each node is, to preserve "distances"')
    if not {"groups", "distances", "skeleton"} & set(kept):
        return None
    groups = groups if "groups" in kept else None
    return partition_of(graph, groups, positions if "distances" in kept else None, bins)


def with_classes(
    problem: Problem,
    partition: Partition,
    keeps_skeleton: bool,
    rtol: float,
    threads: int,
    worker: Worker,
) -> Problem:
    assert problem.observed is not None
    classes = Classes.of(
        partition, problem.observed, problem.directed, keeps_skeleton, rtol, threads, worker
    )
    has_pairs = problem.directed and not problem.fixed_degrees
    return replace(
        problem,
        constraints=problem.constraints + (Constraint(Quantity.EXCESS, 0, 0),) * problem.may_exceed,
        classes=classes,
        pairs_by_class=ReciprocalPairs(classes, problem.pairs, worker) if has_pairs else None,
    )


def problem_of(
    graph: SimplexGraph,
    kept: tuple[str, ...],
    max_dim: int | None,
    rtol: float,
    free_above: bool,
    count: Count,
    seconds: float,
) -> Problem:
    directed, edges = graph.is_directed(), edges_of(graph)
    pairs = run_alone(partial(reciprocal_pairs, edges)) if directed else 0
    constraints, top, signature = [], 1, Signature({}, {})
    if keeps_counts(kept) and (max_dim is None or max_dim >= 2):
        signature = _affordable_signature(graph, max_dim, count, seconds)
        # The first empty dimension has to stay empty, which keeps all above it empty too.
        last = max(2, min(len(signature.simplices), max_dim or len(graph)))
        for d in range(2, last + 1):
            constraints += _in_dimension(signature, d, kept, rtol)
        top = last + (last in signature.simplices)
        if top > last and not free_above:
            almost = signature.almost_simplices.get(top, 0)
            constraints.append(Constraint(Quantity.ALMOST_SIMPLICES, top, almost, rtol))
    if directed and "reciprocity" in kept:
        constraints.append(Constraint(Quantity.PAIRS, 0, pairs))
    return Problem(
        n=len(graph),
        m=graph.number_of_edges(),
        directed=directed,
        constraints=tuple(constraints),
        top=top,
        hints=signature.simplices,
        fixed_degrees="degrees" in kept,
        observed=edges,
        observed_counts=counts_of(signature, pairs, top),
    )


def _affordable_signature(
    graph: SimplexGraph, max_dim: int | None, count: Count, seconds: float
) -> Signature:
    """Count one more dimension at a time, so that a graph too rich to sample is refused early."""
    d, signature = 2, count(graph, 2)
    while d in signature.simplices and (max_dim is None or d <= max_dim):
        d += 1
        refuse_too_rich(signature.simplices, d, graph.is_directed(), seconds)
        signature = count(graph, d)
    return signature


def _in_dimension(
    signature: Signature, d: int, kept: tuple[str, ...], rtol: float
) -> list[Constraint]:
    if d not in signature.simplices:
        return no_simplices(d, "signature" in kept and d in signature.almost_simplices)
    targets = {
        "signature": (Quantity.PROBABILITY, d, signature.probabilities[d]),
        "simplex_counts": (Quantity.SIMPLICES, d, signature.simplices[d]),
    }
    return [Constraint(*targets[name], rtol) for name in targets if name in kept]
