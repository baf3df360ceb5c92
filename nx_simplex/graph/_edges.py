"""The edges of a simple graph on the vertices 0 to n - 1, as the kernels take them."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.graph import rows
from nx_simplex._runtime.threads import for_each, run_threads

MAX_NODES = 2**31 - 1

# Each part of a list of pairs has a thread, and a count for every bucket.
_SMALLEST_PART, _MOST_PARTS = 1 << 19, 8


class Edges(NamedTuple):
    """Compressed rows: sorted, without loops or repeats, and symmetric if undirected."""

    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]

    @property
    def n(self) -> int:
        return len(self.indptr) - 1

    @classmethod
    def from_rows(
        cls, indptr: NDArray[Any], indices: NDArray[Any], keep: NDArray[np.bool_] | None = None
    ) -> Edges:
        """From compressed rows in any state; `keep` marks the entries that are edges."""
        check_size(len(indptr) - 1)
        mask = None if keep is None else np.ascontiguousarray(keep).view(np.uint8)
        return cls(*rows.simplify(_as_indices(indptr, wide=True), _as_indices(indices), mask))

    @classmethod
    def from_pairs(
        cls, n: int, sources: NDArray[Any], targets: NDArray[Any], threads: int = 1
    ) -> Edges:
        """From one entry an edge, in any order and with any loops and repeats."""
        return cls.from_weighted_pairs(n, sources, targets, None, 0, threads)[0]

    @classmethod
    def from_weighted_pairs(
        cls,
        n: int,
        sources: NDArray[Any],
        targets: NDArray[Any],
        weights: NDArray[Any] | None,
        least: float,
        threads: int = 1,
    ) -> tuple[Edges, int]:
        """The pairs whose `weights` add up to `least`, and the number of all distinct pairs."""
        check_size(n)
        wide = sources.dtype != targets.dtype
        ends = _as_indices(sources, wide), _as_indices(targets, wide)
        weights = None if weights is None else np.require(weights, float, ["C", "A"])
        parts = min(threads, _MOST_PARTS, 1 + len(sources) // _SMALLEST_PART)
        pairs = rows.Pairs(n, len(sources), parts, weights is not None)
        for_each(partial(pairs.count, *ends), parts, parts)
        pairs.finish_counting()
        for_each(partial(pairs.deal, *ends, weights), parts, parts)
        distinct = sum(run_threads(partial(pairs.merge, least), pairs.buckets, parts))
        return cls(*pairs.rows()), distinct

    def sources(self) -> NDArray[np.int32]:
        """The source of each entry of `indices`."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.indptr))

    def reversed(self) -> Edges:
        return Edges.from_pairs(self.n, self.indices, self.sources())

    def symmetrised(self) -> Edges:
        ends = self.sources(), self.indices
        return Edges.from_pairs(self.n, np.concatenate(ends), np.concatenate(ends[::-1]))

    def induced(self, vertices: NDArray[np.integer[Any]]) -> Edges:
        """The edges among distinct `vertices`, which are numbered by their place in it."""
        place = np.full(self.n, -1, dtype=np.int32)
        place[vertices] = np.arange(len(vertices), dtype=np.int32)
        starts = self.indptr[vertices]
        lengths = self.indptr[vertices + 1] - starts
        indptr = np.concatenate([[0], np.cumsum(lengths)])
        entries = np.repeat(starts - indptr[:-1], lengths) + np.arange(indptr[-1])
        targets = place[self.indices[entries]]
        return Edges.from_rows(indptr, targets, targets >= 0)


def check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(f"a graph can have at most {MAX_NODES:,} nodes, not {n:,}")


def _as_indices(array: NDArray[Any], wide: bool = False) -> NDArray[Any]:
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError("the indices of a sparse matrix must be a flat array of integers")
    dtype = np.int32 if array.dtype == np.int32 and not wide else np.int64
    return np.require(array, dtype, ["C", "A"])
