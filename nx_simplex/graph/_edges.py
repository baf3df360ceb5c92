"""The edges of a simple graph on the vertices 0 to n - 1, as the kernels take them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._kernels.graph import rows
from nx_simplex._runtime.threads import map_on_threads

MAX_NODES = 2**31 - 1
_CACHED = 1 << 16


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
        return cls(*rows.add_repeats(n, *sort_pairs(n, sources, targets), None)[:2])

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

    def selected(self, keep: NDArray[np.bool_]) -> Edges:
        """The entries of `indices` that `keep` marks."""
        return Edges.from_rows(self.indptr, self.indices, keep)

    def entries(self, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[np.int64]:
        """Where each of these pairs is in `indices`, or -1."""
        keys = self.sources().astype(np.int64) * self.n + self.indices
        wanted = sources.astype(np.int64) * self.n + targets
        found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[found] == wanted, found, -1)

    def reverse_entries(self) -> NDArray[np.int64]:
        return self.entries(self.indices, self.sources())

    def induced(self, vertices: NDArray[np.integer[Any]]) -> Edges:
        """The edges among distinct `vertices`, which are numbered by their place in it."""
        indptr, targets, _ = self.rows_of(vertices)
        return Edges.from_rows(indptr, targets, targets >= 0)

    def rows_of(self, vertices: NDArray[np.integer[Any]]) -> tuple[NDArray[Any], ...]:
        """Their compressed rows, numbered as in `induced` or -1, and the entries that those are."""
        place = np.full(self.n, -1, dtype=np.int32)
        place[vertices] = np.arange(len(vertices), dtype=np.int32)
        starts = self.indptr[vertices]
        lengths = self.indptr[vertices + 1] - starts
        indptr = np.concatenate([[0], np.cumsum(lengths)])
        entries = np.repeat(starts - indptr[:-1], lengths) + np.arange(indptr[-1])
        return indptr, place[self.indices[entries]], entries


def sort_pairs(
    n: int, sources: NDArray[Any], targets: NDArray[Any], tags: NDArray[Any] | None = None
) -> tuple[NDArray[np.int64], int]:
    """Sorted keys, each a source, a target and a tag from 0, and the number of bits in a tag.

    NumPy's vectorised sort of such integers is several times faster than its `argsort` and than
    SciPy's `tocsr`. Raises OverflowError if the three do not fit in one.
    """
    size, node_bits = len(sources), n.bit_length()
    tag_bits = 0 if tags is None else int(tags.max(initial=1)).bit_length()
    if 2 * node_bits + tag_bits > 63:
        raise OverflowError
    keys = np.empty(size, np.int64)

    def pack(part: slice) -> None:
        key = keys[part]
        key[:] = sources[part]
        key <<= node_bits
        np.bitwise_or(key, targets[part], out=key, dtype=np.int64, casting="unsafe")
        if tags is not None:
            key <<= tag_bits
            key |= tags[part]

    map_on_threads(pack, [slice(start, start + _CACHED) for start in range(0, size, _CACHED)])
    if (keys[1:] < keys[:-1]).any():
        keys.partition(size // 2)
        map_on_threads(np.ndarray.sort, np.split(keys, [size // 2] * (size > _CACHED)))
    return keys, tag_bits


def check_size(n: int) -> None:
    if n > MAX_NODES:
        raise ValueError(f"a graph can have at most {MAX_NODES:,} nodes, not {n:,}")


def _as_indices(array: NDArray[Any], wide: bool = False) -> NDArray[Any]:
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise ValueError("the indices of a sparse matrix must be a flat array of integers")
    dtype = np.int32 if array.dtype == np.int32 and not wide else np.int64
    return np.require(array, dtype, ["C", "A"])
