"""Reads the edges out of NumPy and SciPy adjacency matrices, without changing them."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._edges import Edges, check_size


def matrix_edges(matrix: Any) -> Edges:
    """The non-zero entries off the diagonal; the row is the source."""
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {shape}")
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")
    check_size(shape[0])
    return _sparse_edges(matrix) if sp.issparse(matrix) else _dense_edges(matrix)


def _dense_edges(matrix: NDArray[Any]) -> Edges:
    if np.ma.is_masked(matrix):
        raise ValueError("the adjacency matrix has masked entries: use .filled(0) for no edge")
    matrix = np.asarray(matrix)
    _refuse_nan(matrix)
    return Edges.from_pairs(len(matrix), *np.nonzero(matrix))


def _sparse_edges(matrix: Any) -> Edges:
    if matrix.format == "bsr":
        matrix = matrix.copy()
        matrix.check_format(full_check=True)
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocoo()
    n, values = matrix.shape[0], matrix.data
    if matrix.format == "coo":
        lengths = {len(matrix.row), len(matrix.col), len(values)}
    else:
        lengths = {len(matrix.indices), len(values)}
    if len(lengths) > 1 or (matrix.format != "coo" and len(matrix.indptr) != n + 1):
        raise ValueError("the sparse matrix is malformed: its arrays do not fit its shape")
    _refuse_nan(values)
    edges = _stored_edges(matrix)
    if len(edges.indices) < np.count_nonzero(values) and _can_cancel(values):
        # SciPy adds up repeated entries. The indices are known to be in range by now.
        summed = matrix.astype(np.result_type(values.dtype, _WIDEST[values.dtype.kind])).tocsr()
        summed.sum_duplicates()
        _refuse_nan(summed.data)
        edges = _stored_edges(summed)
    return edges


_WIDEST = {"i": np.int64, "f": np.float64, "c": np.complex128}


def _stored_edges(matrix: Any) -> Edges:
    keep = None if matrix.data.all() else matrix.data != 0
    if matrix.format == "coo":
        kept = slice(None) if keep is None else keep
        return Edges.from_pairs(matrix.shape[0], matrix.row[kept], matrix.col[kept])
    edges = Edges.from_rows(matrix.indptr, matrix.indices, keep)
    return edges.reversed() if matrix.format == "csc" else edges


def _can_cancel(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "c" or (values.dtype.kind in "if" and bool(values.min() < 0))


def _refuse_nan(values: NDArray[Any]) -> None:
    if values.dtype.kind in "fc" and np.isnan(values).any():
        raise ValueError("the adjacency matrix holds NaN: use 0 for no edge")
