"""Null models as the kernels take them, whether the package drew them or the user."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import networkx as nx
from scipy.sparse import issparse

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.models import NullModels
from nx_simplex.graph import GraphLike, SimplexGraph


def checked_samples(name: str, models: Any) -> Sequence[GraphLike]:
    is_one = isinstance(models, nx.Graph | SimplexGraph) or issparse(models)
    if is_one or isinstance(models, str | Mapping) or not isinstance(models, Iterable):
        raise TypeError(f"{name} must be a sequence of graphs, not a {type(models).__name__}")
    samples = models if isinstance(models, Sequence) else list(models)
    if not samples:
        raise ValueError(f"{name} holds no graph")
    return samples


def simplex_graphs(models: Sequence[GraphLike], observed: SimplexGraph) -> Iterator[SimplexGraph]:
    for i, model in enumerate(
        models.simplex_graphs() if isinstance(models, NullModels) else models
    ):
        # A new object even for a SimplexGraph, which would keep the lists that counting builds.
        sample = SimplexGraph(model, weight=False)
        if sample.is_directed() != observed.is_directed():
            kinds = ["undirected", "directed"]
            raise ValueError(
                f"null model {i} is {kinds[sample.is_directed()]} and the graph is "
                f"{kinds[observed.is_directed()]}, so their simplices differ in meaning. "
                f"Convert it with SimplexGraph(model, directed={observed.is_directed()})"
            )
        yield sample


def diagnostics_of(models: Sequence[GraphLike]) -> Diagnostics | None:
    return models.diagnostics if isinstance(models, NullModels) else None
