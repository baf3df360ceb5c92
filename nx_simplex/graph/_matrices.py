"""Reads the edges out of NumPy and SciPy adjacency matrices, without changing them.

A sparse matrix's arrays can be anything, and SciPy's compiled conversions trust them. So no SciPy
kernel sees them before they have been checked.
"""

from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex.graph._edges import Edges, check_size

# The row, column and value of each stored entry.
Entries: TypeAlias = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]

_WIDEST = {"i": np.int64, "f": np.float64, "c": np.complex128}


def matrix_edges(matrix: Any) -> Edges:
    """The non-zero entries off the diagonal; the row is the source."""
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {shape}")
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")
    check_size(shape[0])
    if isinstance(matrix, np.ndarray):
        return _dense_edges(matrix)
    if matrix.format in ("csr", "csc"):
        edges = _compressed_edges(matrix)
        return edges.reversed() if matrix.format == "csc" else edges
    return _entry_edges(shape[0], *_ENTRIES[matrix.format](matrix))


def _dense_edges(matrix: NDArray[Any]) -> Edges:
    if np.ma.is_masked(matrix):
        raise ValueError("the adjacency matrix has masked entries: use .filled(0) for no edge")
    matrix = np.asarray(matrix)
    _refuse_nan(matrix)
    rows, columns = np.nonzero(matrix)
    return Edges.from_pairs(len(matrix), rows, columns)


def _compressed_edges(matrix: Any) -> Edges:
    n, indptr, indices, values = matrix.shape[0], matrix.indptr, matrix.indices, matrix.data
    _check_fit(indptr.shape == (n + 1,) and values.ndim == 1 and indices.shape == values.shape)
    _refuse_nan(values)
    edges = Edges.from_rows(indptr, indices, None if values.all() else values != 0)
    if _may_have_cancelled(edges, values):
        rows = _expanded(indptr, len(indices))
        return _summed_edges(n, rows, indices[: len(rows)], values[: len(rows)])
    return edges


def _entry_edges(n: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> Edges:
    _check_fit(values.ndim == 1 and rows.shape == columns.shape == values.shape)
    _refuse_nan(values)
    kept = slice(None) if values.all() else values != 0
    edges = Edges.from_pairs(n, rows[kept], columns[kept])
    return _summed_edges(n, rows, columns, values) if _may_have_cancelled(edges, values) else edges


def _may_have_cancelled(edges: Edges, values: NDArray[Any]) -> bool:
    """Repeated entries add up, as in SciPy."""
    if values.dtype.kind not in _WIDEST or len(edges.indices) == np.count_nonzero(values):
        return False
    return values.dtype.kind == "c" or bool(values.min() < 0)


def _summed_edges(n: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> Edges:
    """Only the indices of the non-zero entries are known to be in range."""
    kept = values != 0
    wide = values[kept].astype(np.result_type(values.dtype, _WIDEST[values.dtype.kind]))
    sums = sp.coo_array((wide, (rows[kept], columns[kept])), shape=(n, n)).tocsr()
    _refuse_nan(sums.data)
    return Edges.from_rows(sums.indptr, sums.indices, sums.data != 0)


def _expanded(indptr: NDArray[Any], stored: int) -> NDArray[Any]:
    """The row of each entry."""
    _check_fit(indptr.dtype.kind in "iu" and indptr[0] == 0 and indptr[-1] <= stored)
    _check_fit(bool((indptr[:-1] <= indptr[1:]).all()))
    lengths: NDArray[Any] = np.diff(indptr.astype(np.int64))
    return np.repeat(np.arange(len(lengths)), lengths)


def _coo_entries(matrix: Any) -> Entries:
    return matrix.row, matrix.col, matrix.data


def _bsr_entries(matrix: Any) -> Entries:
    n, blocks, indices = matrix.shape[0], matrix.data, matrix.indices
    _check_fit(blocks.ndim == 3 and indices.shape == blocks.shape[:1])
    _, height, width = blocks.shape
    _check_fit(height > 0 and width > 0 and n % height == n % width == 0)
    _check_fit(matrix.indptr.shape == (n // height + 1,) and indices.dtype.kind in "iu")
    rows = _expanded(matrix.indptr, len(blocks))
    # Clipped, an index that is out of range cannot wrap into it.
    columns = indices.astype(np.int64).clip(-1, n)
    block, i, j = np.nonzero(blocks[: len(rows)])
    return rows[block] * height + i, columns[block] * width + j, blocks[block, i, j]


def _dia_entries(matrix: Any) -> Entries:
    n, diagonals, offsets = matrix.shape[0], matrix.data, matrix.offsets
    _check_fit(diagonals.ndim == 2 and offsets.shape == diagonals.shape[:1])
    _check_fit(offsets.dtype.kind == "i")
    diagonal, columns = np.nonzero(diagonals[:, :n])
    rows = columns - offsets[diagonal]
    inside = (rows >= 0) & (rows < n)
    return rows[inside], columns[inside], diagonals[diagonal, columns][inside]


def _lil_entries(matrix: Any) -> Entries:
    lengths = list(map(len, matrix.rows))
    _check_fit(len(lengths) == matrix.shape[0] and lengths == list(map(len, matrix.data)))
    rows = np.repeat(np.arange(len(lengths)), np.array(lengths, np.int64))
    values = np.array(list(chain.from_iterable(matrix.data)), matrix.dtype)
    return rows, _indices(list(chain.from_iterable(matrix.rows))), values


def _dok_entries(matrix: Any) -> Entries:
    rows, columns = (_indices([key[axis] for key in matrix.keys()]) for axis in (0, 1))  # noqa: SIM118
    return rows, columns, np.array(list(matrix.values()), matrix.dtype)


_ENTRIES = {
    "coo": _coo_entries,
    "bsr": _bsr_entries,
    "dia": _dia_entries,
    "lil": _lil_entries,
    "dok": _dok_entries,
}


def _indices(numbers: list[Any]) -> NDArray[Any]:
    """Without a cast, so that what is no integer is refused later."""
    return np.array(numbers, None if numbers else np.int64)


def _check_fit(fits: bool) -> None:
    if not fits:
        raise ValueError("the sparse matrix is malformed: its arrays do not fit its shape")


def _refuse_nan(values: NDArray[Any]) -> None:
    if values.dtype.kind in "fc" and np.isnan(values).any():
        raise ValueError("the adjacency matrix holds NaN: use 0 for no edge")
