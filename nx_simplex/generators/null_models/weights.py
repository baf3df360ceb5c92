"""Deals the weights of the observed edges out among the edges of a sample."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    from_parts,
    nodes_of,
)

# The entropy of a call, and a sample's number.
DealSeed = tuple[int, int]


def with_any_weights(G: GraphLike) -> SimplexGraph:
    """With the attribute "weight" or the values of a matrix, if there are such numbers."""
    with suppress(ValueError):
        return SimplexGraph(G, weight=True)
    return as_simplex_graph(G)


def is_listed(graph: SimplexGraph) -> NDArray[np.bool_]:
    """Marks one entry for each edge. An undirected edge has two."""
    edges = edges_of(graph)
    return graph.is_directed() | (edges.sources() < edges.indices)


def dealt(size: int, sample: SimplexGraph, seed: DealSeed) -> NDArray[np.int64]:
    """For each edge of `sample`, one of `size` observed edges: all of them, if they are as many."""
    m = sample.number_of_edges()
    return np.random.default_rng(seed).choice(size, m, replace=m > size)


def with_dealt(weights: NDArray[Any], sample: SimplexGraph, seed: DealSeed) -> SimplexGraph:
    """`weights` has one for each observed edge."""
    edges, listed = edges_of(sample), is_listed(sample)
    own = np.zeros(len(listed), weights.dtype)
    own[listed] = weights[dealt(len(weights), sample, seed)]
    if not sample.is_directed():
        own = np.where(listed, own, own[edges.reverse_entries()])
    return from_parts(nodes_of(sample), edges, sample.is_directed(), None, own)
