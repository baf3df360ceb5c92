"""Gives a statistic the user's graph with its edge data, and the samples with those shuffled."""

from typing import Any

import networkx as nx
import numpy as np

from nx_simplex.generators.null_models.weights import (
    DealSeed,
    dealt,
    is_listed,
    with_any_weights,
    with_dealt,
)
from nx_simplex.graph import GraphLike, SimplexGraph, edges_of


class EdgeData:
    """Edge attributes pass from NetworkX to NetworkX. Otherwise there are only weights."""

    def __init__(self, G: GraphLike, as_networkx: bool) -> None:
        self.graph, self._as_networkx = with_any_weights(G), as_networkx
        self._G = G if self._is_simple_networkx(G) else None
        self._attributes = [G.edges[edge] for edge in _listed(self.graph)] if self._G else []
        weights = self.graph.weights
        self._weights = None if weights is None else weights[is_listed(self.graph)]

    def observed(self) -> Any:
        return self._converted(self.graph) if self._G is None else _without_loops(self._G)

    def own(self, model: GraphLike) -> Any:
        """A sample of the user's that has edge data keeps them. None if it has none."""
        if self._is_simple_networkx(model) and any(data for *_, data in model.edges(data=True)):
            return _without_loops(model)
        graph = with_any_weights(model)
        # The ones of an adjacency matrix are no weights.
        return (
            None if graph.weights is None or np.all(graph.weights == 1) else self._converted(graph)
        )

    def dealt_to(self, sample: SimplexGraph, seed: DealSeed) -> Any:
        if self._G is None:
            if self._weights is not None and len(self._weights):
                sample = with_dealt(self._weights, sample, seed)
            return self._converted(sample)
        H = sample.to_networkx()
        H.graph.update(self._G.graph)
        if any(self._attributes):
            places = dealt(len(self._attributes), sample, seed).tolist()
            for edge, place in zip(_listed(sample), places, strict=True):
                H.edges[edge].update(self._attributes[place])
        return H

    def _is_simple_networkx(self, G: GraphLike) -> bool:
        return self._as_networkx and isinstance(G, nx.Graph) and not G.is_multigraph()

    def _converted(self, graph: SimplexGraph) -> Any:
        return graph.to_networkx(weighted=graph.weights is not None) if self._as_networkx else graph


def _listed(graph: SimplexGraph) -> list[tuple[Any, Any]]:
    """In the order in which weights are dealt."""
    labels, edges, listed = list(graph), edges_of(graph), is_listed(graph)
    ends = edges.sources()[listed].tolist(), edges.indices[listed].tolist()
    return [(labels[u], labels[v]) for u, v in zip(*ends, strict=True)]


def _without_loops(G: Any) -> Any:
    """A copy, which the statistic may change."""
    H = G.copy()
    H.remove_edges_from(list(nx.selfloop_edges(H)))
    return H
