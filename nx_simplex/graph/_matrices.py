"""Validates adjacency matrices, from memory or from a file, and reads them without changes."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex.graph._edges import Edges, check_size


class Entries(NamedTuple):
    """The non-zero entries of a matrix, and the number of zeros that it stores."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]
    zeros: int


def matrix_edges(matrix: Any) -> Edges:
    """The non-zero entries off the diagonal; the row is the source."""
    n = _order(matrix)
    if getattr(matrix, "format", None) == "csr" and matrix.dtype.kind != "c":
        # The usual input needs no conversion, unless entries may be NaN or cancel each other.
        indptr, indices, values = matrix.indptr, matrix.indices, matrix.data
        fits = indptr.shape == (n + 1,) and indices.shape == values.shape
        if fits and values.min(initial=0) == 0:
            return Edges.from_rows(indptr, indices, None if values.all() else values != 0)
    entries = matrix_entries(matrix)
    return Edges.from_pairs(n, entries.rows, entries.columns)


def matrix_entries(matrix: Any) -> Entries:
    """A pair may repeat if its entries cannot cancel. NaN and infinity may be on the diagonal."""
    _order(matrix)
    if np.ma.is_masked(matrix):
        raise ValueError("the adjacency matrix has masked entries: use .filled(0) for no edge")
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        values = np.asarray(matrix)[rows, columns]
    else:
        try:
            stored = _checked_coo(matrix)
        except (ValueError, TypeError, OverflowError) as error:
            raise ValueError(f"the sparse matrix is malformed or damaged: {error}") from None
        if stored.dtype.kind == "c" or (stored.data < 0).any():
            # Repeated entries add up, as in SciPy, in a type that does not wrap around.
            wide = stored.data.astype(np.int64) if stored.dtype.kind == "i" else stored.data
            stored = sp.csr_array((wide, (stored.row, stored.col)), shape=stored.shape).tocoo()
        rows, columns, values = stored.row, stored.col, stored.data
    if values.dtype.kind in "fc" and (unknown := ~np.isfinite(values) & (rows != columns)).any():
        at = np.argmax(unknown)
        held = "NaN" if np.isnan(values[at]) else "infinity"
        raise ValueError(
            f"the matrix holds {held} at row {rows[at]}, column {columns[at]}: use 0 for no edge"
        )
    zeros = int(np.count_nonzero(values == 0))
    kept = values != 0 if zeros else slice(None)
    return Entries(rows[kept], columns[kept], values[kept], zeros)


def _order(matrix: Any) -> int:
    shape: tuple[int, ...] = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {shape}")
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")
    check_size(shape[0])
    return shape[0]


def _checked_coo(matrix: Any) -> Any:
    """SciPy's conversions crash on malformed arrays, so its constructors check them first."""
    if matrix.format == "lil" and list(map(len, matrix.rows)) != list(map(len, matrix.data)):
        raise ValueError("its rows and their values differ in length")
    if matrix.format in ("lil", "dok"):
        matrix = matrix.tocoo()
    names = {"coo": ("row", "col"), "dia": ("offsets",)}.get(matrix.format, ("indices", "indptr"))
    indices = [getattr(matrix, name) for name in names]
    if any(array.dtype.kind not in "iu" for array in indices):
        raise ValueError("its indices are not integers")
    # SciPy computes neither in half precision nor in another byte order.
    dtype = np.promote_types(matrix.dtype, "f4" if matrix.dtype == "e" else "?")
    data, n = np.asarray(matrix.data, dtype), matrix.shape[0]
    if matrix.format != "dia" and not data.all():  # the index of a stored zero may be anything
        is_zero = ~data.reshape(len(data), -1).any(axis=1)
        for axis in range(2 if matrix.format == "coo" else 1):
            indices[axis] = np.where(is_zero, 0, indices[axis])
    if matrix.format == "coo":
        return sp.coo_array((data, tuple(indices)), shape=(n, n))
    if matrix.format == "dia":
        return sp.dia_array((data, indices[0].astype(np.int64).clip(-n, n)), shape=(n, n)).tocoo()
    rebuilt = type(matrix)((data, *indices), shape=(n, n))
    if (rebuilt.indptr[1:] < rebuilt.indptr[:-1]).any():  # SciPy misses this if it ends at 0
        raise ValueError("indptr must not fall")
    rebuilt.check_format(full_check=True)
    return rebuilt.tocoo(copy=False)
