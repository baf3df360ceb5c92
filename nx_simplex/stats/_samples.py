"""Null models as the kernels take them, whether the package drew them or the user."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import issparse

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.models import NullModels, drawn_of
from nx_simplex.graph import GraphLike, SimplexGraph, edges_of, from_parts, nodes_of

_TO_SEE_A_FIXED_SIZE = 5


def checked_samples(name: str, models: Any) -> Sequence[GraphLike]:
    is_one = isinstance(models, nx.Graph | SimplexGraph) or issparse(models)
    if is_one or isinstance(models, str | Mapping) or not isinstance(models, Iterable):
        raise TypeError(f"{name} must be a sequence of graphs, not a {type(models).__name__}")
    samples = models if isinstance(models, Sequence) else list(models)
    if not samples:
        raise ValueError(f"{name} holds no graph")
    return samples


def simplex_graphs(
    models: Sequence[GraphLike], observed: SimplexGraph, are_parts: bool = False
) -> Iterator[SimplexGraph]:
    """Without weights. Unless they `are_parts` of samples, those of another graph are refused."""
    is_ours, sizes = isinstance(models, NullModels), set()
    graphs = (
        [drawn.graph for drawn in drawn_of(models)] if isinstance(models, NullModels) else models
    )
    for i, model in enumerate(graphs):
        # A new object even for a SimplexGraph, which would keep the lists that counting builds.
        sample = SimplexGraph(model, weight=False)
        if sample.is_directed() != observed.is_directed():
            kinds = ["undirected", "directed"]
            raise ValueError(
                f"null model {i} is {kinds[sample.is_directed()]} and the graph is "
                f"{kinds[observed.is_directed()]}, so their simplices differ in meaning. "
                f"Convert it with SimplexGraph(model, directed={observed.is_directed()})"
            )
        sample = _on_nodes_of(observed, sample, i)
        sizes.add(sample.number_of_edges())
        # Some models, such as G(n, p), let the number vary, and then rightly differ in it.
        is_fixed = is_ours or (i + 1 == _TO_SEE_A_FIXED_SIZE and len(sizes) == 1)
        if is_fixed and not are_parts and sizes != {observed.number_of_edges()}:
            raise _of_another_graph(
                f"they have {max(sizes):,} edges, and it has {observed.number_of_edges():,}"
            )
        if not i and (diagnostics := diagnostics_of(models)):
            _check_preserved(diagnostics.preserve, observed, sample)
        yield sample


def _on_nodes_of(observed: SimplexGraph, sample: SimplexGraph, i: int) -> SimplexGraph:
    """Nodes that are only numbered, as those of a matrix are, stand for the others in order."""
    if len(sample) != len(observed):
        raise _of_another_graph(
            f"number {i} has {len(sample):,} nodes, and it has {len(observed):,}, "
            "with any isolated ones"
        )
    if nodes_of(sample) is nodes_of(observed) or all(node in observed for node in sample):
        return sample
    if not any(list(graph) == list(range(len(graph))) for graph in (sample, observed)):
        stranger = next(node for node in sample if node not in observed)
        raise _of_another_graph(f"number {i} has a node {stranger!r}, and it has none")
    return from_parts(nodes_of(observed), edges_of(sample), sample.is_directed())


def _check_preserved(preserve: Sequence[str], observed: SimplexGraph, sample: SimplexGraph) -> None:
    """What is kept exactly. The graph need not be the original: it may be one of its samples."""
    order = [nodes_of(sample).vertex_of[node] for node in observed]
    matrices = observed.to_scipy(), sample.to_scipy()[order][:, order]
    measures: dict[str, Callable[[Any], Any]] = {
        "degrees": lambda A: np.append(A.sum(axis=0), A.sum(axis=1)),
        "reciprocity": lambda A: A.multiply(A.T).nnz,
        "skeleton": lambda A: np.sort(np.ravel_multi_index((A + A.T).nonzero(), A.shape)),
        "edges": lambda A: np.sort(np.ravel_multi_index(A.nonzero(), A.shape)),
    }
    for name in preserve if observed.number_of_edges() else ():
        if name in measures and not np.array_equal(*map(measures[name], matrices)):
            raise _of_another_graph(f'they preserve "{name}", and it differs from them in that')


def _of_another_graph(detail: str) -> ValueError:
    return ValueError(f"the null models are not those of this graph: {detail}")


def diagnostics_of(models: Sequence[GraphLike]) -> Diagnostics | None:
    return models.diagnostics if isinstance(models, NullModels) else None
