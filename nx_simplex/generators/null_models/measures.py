"""The quantities of a graph that diagnostics compare, by name."""

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.shuffle.measures import degree_measures, shared_arcs, transposed
from nx_simplex._kernels.space.pairs import squared_distances
from nx_simplex.generators.null_models.problem import Counts, Problem, Quantity
from nx_simplex.graph import Edges
from nx_simplex.signature import Signature

EDGES_KEPT, DEGREE_PRODUCT, LARGEST_DEGREE = "edges kept", "degree product", "largest degree"
EDGE_LENGTH = "edge length"
PAIRS = Quantity.PAIRS.named(0)

Measures = dict[str, float]


def measure(problem: Problem, edges: Edges, signature: Signature, worker: Worker) -> Measures:
    """One graph's quantities by name. A dimension above its `max_dim` has none."""
    found = structure(problem, edges, worker)
    found |= {PAIRS: reciprocal_pairs(edges, worker)} if problem.directed else {}
    columns = signature.probabilities, signature.simplices, signature.almost_simplices
    for quantity, column in zip(Quantity, columns, strict=False):
        found |= {quantity.named(d): value for d, value in column.items()}
    return found


def _free_counts(problem: Problem) -> list[tuple[Quantity, int]]:
    fixed = {c.name for c in problem.constraints if c.side == 0}
    counts = [(Quantity.SIMPLICES, d) for d in range(2, problem.top + 1)]
    if problem.top > 2:
        counts.append((Quantity.ALMOST_SIMPLICES, problem.top))
    if problem.directed:
        counts.append((Quantity.PAIRS, 0))
    return [(quantity, d) for quantity, d in counts if quantity.named(d) not in fixed]


def watched(problem: Problem) -> list[str]:
    """The free quantities that chains trace."""
    names = [quantity.named(d) for quantity, d in _free_counts(problem)]
    names += [DEGREE_PRODUCT] + [LARGEST_DEGREE] * (not problem.fixed_degrees)
    names += [EDGE_LENGTH] * (problem.classes is not None and problem.classes.has_positions)
    return names + [EDGES_KEPT] * (problem.observed is not None)


def structure(problem: Problem, edges: Edges, worker: Worker) -> dict[str, float]:
    """The watched quantities that are no counts. The rows may be unsorted."""
    arcs = max(len(edges.indices), 1)
    largest, products = degree_measures(*edges, worker)
    found = {DEGREE_PRODUCT: products / arcs, LARGEST_DEGREE: largest // (2 - problem.directed)}
    if problem.observed is not None:
        found[EDGES_KEPT] = shared_arcs(*edges, *problem.observed, worker) / arcs
    if problem.classes is not None and problem.classes.has_positions:
        squared = squared_distances(problem.classes.partition.positions, edges.sources(), edges[1])
        # Rounded, or the order of the sum would make a constant vary.
        found[EDGE_LENGTH] = float(np.float32(np.sqrt(squared).sum() / arcs))
    return found


def free_values(problem: Problem, edges: Edges, counts: Counts, worker: Worker) -> Measures:
    """The `watched` quantities. The rows may be unsorted."""
    found = structure(problem, edges, worker)
    found |= {quantity.named(d): quantity.of(d, counts) for quantity, d in _free_counts(problem)}
    return {name: found[name] for name in watched(problem)}


def reciprocal_pairs(edges: Edges, worker: Worker) -> int:
    return shared_arcs(*edges, *transposed(*edges, worker, only_downward=True), worker)
