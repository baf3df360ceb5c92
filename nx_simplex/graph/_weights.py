"""One weight for each entry of `Edges.indices`: integers if all are whole, and else floats."""

from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.graph.rows import add_repeats
from nx_simplex.graph._edges import Edges, check_size, sort_pairs

Weights: TypeAlias = NDArray[Any]


def summed(
    n: int, sources: NDArray[Any], targets: NDArray[Any], weights: Weights | None
) -> tuple[Edges, Weights]:
    """The pairs of distinct vertices below n, and the total weight of each one's rows.

    Without `weights` a row weighs 1.
    """
    check_size(n)
    weights = None if weights is None else _plain(weights)
    indptr, indices, sums = add_repeats(n, *_sorted_keys(n, sources, targets, weights))
    # The type says how closely `at_least` can compare.
    is_single = weights is not None and weights.dtype == np.float32
    return Edges(indptr, indices), sums.astype(np.float32) if is_single else sums


def _plain(weights: Weights) -> Weights:
    """As signed integers if they are whole and their sum fits, and else as floats."""
    if weights.dtype.kind == "c":
        weights = np.abs(weights)
    largest = max(float(weights.max(initial=0)), -float(weights.min(initial=0)))
    if largest * len(weights) < 2**62:
        if weights.dtype.kind == "i":
            return weights
        if np.array_equal(whole := weights.astype(np.int64), weights):
            return whole
    is_single = weights.dtype.kind == "f" and weights.dtype.itemsize <= 4
    return weights.astype(np.float32 if is_single else np.float64, copy=False)


def _sorted_keys(
    n: int, sources: NDArray[Any], targets: NDArray[Any], weights: Weights | None
) -> tuple[NDArray[np.int64], int, Weights | None]:
    """`sort_pairs`, and the weights in 64 bits unless the keys hold them."""
    if weights is None:
        return *sort_pairs(n, sources, targets), None
    if weights.dtype.kind == "i" and weights.min(initial=0) == 0:
        # Counts of synapses are sorted along with their pairs, which saves looking them up.
        with suppress(OverflowError):
            return *sort_pairs(n, sources, targets, weights), None
    wide = np.ascontiguousarray(weights, np.int64 if weights.dtype.kind == "i" else np.float64)
    with suppress(OverflowError):
        return *sort_pairs(n, sources, targets, np.arange(len(wide))), wide
    order = np.argsort(sources.astype(np.int64) * n + targets.astype(np.int64), kind="stable")
    return *sort_pairs(n, sources[order], targets[order]), wide[order]


def symmetrised(edges: Edges, weights: Weights | None, add: bool) -> tuple[Edges, Weights | None]:
    """A reciprocal pair gets the sum of its two weights, or without `add` the larger."""
    if weights is None:
        return edges.symmetrised(), None
    sources, targets = edges.sources(), edges.indices
    if not add:
        reverse = edges.reverse_entries()
        weights = np.where(reverse < 0, weights, np.maximum(weights, weights[reverse]))
        once = (reverse < 0) | (sources < targets)
        sources, targets, weights = sources[once], targets[once], weights[once]
    forward, backward = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    return summed(edges.n, forward, backward, np.tile(weights, 2))


def induced_weights(
    edges: Edges, weights: Weights, vertices: NDArray[np.integer[Any]]
) -> tuple[Edges, Weights]:
    """`Edges.induced` and its weights."""
    indptr, targets, entries = edges.rows_of(vertices)
    sources, inside = np.repeat(np.arange(len(vertices)), np.diff(indptr)), targets >= 0
    return summed(len(vertices), sources[inside], targets[inside], weights[entries[inside]])


def at_least(weights: Weights, least: float) -> NDArray[np.bool_]:
    # 0.7 + 0.1 falls just short of 0.8, and a 0.7 in single precision short of 0.7.
    tolerance = abs(least) * (1e-7 if weights.dtype == np.float32 else 1e-13)
    return weights >= np.float64(least - tolerance)
