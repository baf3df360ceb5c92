"""The edges of a simple graph on the vertices 0 to n - 1, as the kernels take them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._ext.graph import rows
from nx_simplex._runtime.threads import map_on_threads

MAX_NODES = 2**31 - 1
_THREADED_FROM = 1 << 18
T = TypeVar("T")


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
    def from_pairs(cls, n: int, sources: NDArray[Any], targets: NDArray[Any]) -> Edges:
        """From one entry an edge, in any order and with any loops and repeats."""
        check_size(n)
        if any(len(ends) and not 0 <= ends.min() <= ends.max() < n for ends in (sources, targets)):
            raise ValueError(f"an edge has an index outside 0 to {n - 1}")
        # NumPy's vectorised sort takes half the time of SciPy's `tocsr`.
        pairs = np.left_shift(sources, 32, dtype=np.int64, casting="unsafe")
        np.bitwise_or(pairs, targets, out=pairs, dtype=np.int64, casting="unsafe")
        if (pairs[1:] < pairs[:-1]).any():
            pairs.partition(len(pairs) // 2)
            on_halves(lambda half: pairs[half].sort(), len(pairs))
        starts = np.searchsorted(pairs, np.arange(n + 1, dtype=np.int64) << 32)
        return cls.from_rows(starts, pairs.astype(np.int32))

    def to_scipy(self) -> sp.csr_array[np.bool_]:
        """A boolean matrix that shares no memory with the edges."""
        index_type: Any = np.int32 if len(self.indices) < 2**31 else np.int64
        indices, indptr = self.indices.astype(index_type), self.indptr.astype(index_type)
        return sp.csr_array((np.ones(len(indices), bool), indices, indptr), shape=(self.n, self.n))

    def sources(self) -> NDArray[np.int32]:
        """The source of each entry of `indices`."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.indptr))

    def isolated(self) -> NDArray[np.bool_]:
        """Marks the vertices without an edge."""
        marks: NDArray[np.bool_] = np.diff(self.indptr) == 0
        if marks.any():
            marks[self.indices] = False
        return marks

    def reversed(self) -> Edges:
        matrix = self.to_scipy().tocsc()
        return Edges.from_rows(matrix.indptr, matrix.indices)

    def symmetrised(self) -> Edges:
        matrix = self.to_scipy()
        matrix = matrix + matrix.T
        return Edges.from_rows(matrix.indptr, matrix.indices)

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


def on_halves(work: Callable[[slice], T], size: int) -> list[T]:
    """The results for both halves of an array, on two threads if it is long."""
    halves = slice(size // 2), slice(size // 2, None)
    return map_on_threads(work, halves) if size >= _THREADED_FROM else list(map(work, halves))


def check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(f"a graph can have at most {MAX_NODES:,} nodes, not {n:,}")


def _as_indices(array: NDArray[Any], wide: bool = False) -> NDArray[Any]:
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError("the indices of a sparse matrix must be a flat array of integers")
    dtype = np.int32 if array.dtype == np.int32 and not wide else np.int64
    return np.require(array, dtype, ["C", "A"])
