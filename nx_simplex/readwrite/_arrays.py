"""Matrices and edge lists held as arrays."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._edge_tables import edge_listing, find_ends
from nx_simplex.readwrite._errors import check_declared, listed, truncated
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._tables import Column, Table, numbers


def array_table(array: NDArray[Any]) -> Table:
    """Its fields, or its columns by position."""
    if array.dtype.names and array.ndim == 1:
        return Table.of({name: Column.of(array[name]) for name in array.dtype.names})
    if array.ndim == 1:
        return Table.of({"label": Column.of(array)})
    if array.ndim != 2 or array.shape[1] > 10_000:
        raise GraphFileError(f"an array of shape {array.shape} is not a table")
    return Table.of({str(j): Column.of(array[:, j]) for j in range(array.shape[1])})


def could_be_graph(shape: tuple[int, ...]) -> bool:
    return len(shape) == 2 and shape[0] > 1 and (shape[0] == shape[1] or shape[1] in (2, 3))


def array_listing(array: Any, request: Request) -> Listing:
    """A square array is a matrix; two or three columns are an edge list."""
    request.refuse("an array", "header", "delimiter")
    shape = array.shape
    as_edges = request.layout == "edges" or request.names_ends
    if sp.issparse(array) or request.layout == "matrix":
        return matrix_listing(array, request)
    if len(shape) == 2 and not as_edges:
        if shape[0] == 2 and shape[1] > 3:
            array = array.T
        elif shape[1] not in (2, 3) or (shape[0] == shape[1] and array.dtype.kind not in "SU"):
            return matrix_listing(array, request)
    table = array_table(array)
    if len(table.names) < 2:
        raise GraphFileError(f"an array of shape {shape} is neither a matrix nor an edge list")
    ends = find_ends(table.names, request) or (0, 1)
    third = 2 if len(table.names) == 3 and 2 not in ends else None
    return edge_listing(table, ends, request, third)


def matrix_listing(matrix: Any, request: Request) -> Listing:
    """The non-zero entries. The indices of a sparse matrix must be valid."""
    request.refuse("a matrix", "source", "target", "weight", "header", "delimiter")
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise GraphFileError(
            f"an adjacency matrix must be square, but this one has shape {shape}; for an edge "
            "list give the positions of its ends, from 0, with source= and target="
        )
    check_declared(nodes=shape[0])
    if matrix.dtype.kind not in "biufc":
        raise GraphFileError(f"an adjacency matrix must hold numbers, not {matrix.dtype}")
    sources: NDArray[Any]
    targets: NDArray[Any]
    if not isinstance(matrix, np.ndarray):
        entries = sp.coo_array(matrix)
        if entries.dtype.kind != "b" and (entries.data.real < 0).any():
            entries.sum_duplicates()  # they may cancel
        sources, targets, weights = entries.row, entries.col, entries.data
        if not (stored := weights != 0).all():
            request.dropped["zero_weight"] += len(stored) - int(np.count_nonzero(stored))
            sources, targets, weights = sources[stored], targets[stored], weights[stored]
    else:
        sources, targets = np.nonzero(matrix)
        weights = matrix[sources, targets]
    if weights.dtype.kind == "c":
        weights = np.abs(weights)
    if weights.dtype.kind == "f" and (unknown := np.isnan(weights) & (sources != targets)).any():
        at = np.argmax(unknown)
        raise GraphFileError(
            f"the matrix holds NaN at row {sources[at]}, column {targets[at]}; use 0 for no edge"
        )
    if weights.dtype.kind == "b" and (request.min_weight or 0) > 1:
        raise GraphFileError("min_weight= would drop every edge: the matrix is true or false")
    return Listing(range(shape[0]), sources, targets, weights, is_matrix=True)


def compressed(
    shape: tuple[int, int], data: Any, indices: Any, indptr: Any, by_column: bool
) -> Any:
    """A sparse matrix from arrays that nothing has checked. SciPy's kernels trust their input."""
    check_declared(nodes=max(shape))
    if indices.dtype.kind not in "iu" or indptr.dtype.kind not in "iu":
        raise truncated("the indices of the sparse matrix are not integers")
    indptr = indptr.astype(np.int64)
    lengths = np.diff(indptr)
    fits = len(indptr) == shape[by_column] + 1 and indptr[0] == 0
    if not fits or (lengths < 0).any() or indptr.max() > min(len(indices), len(data)):
        raise truncated("the arrays of the sparse matrix do not fit its shape")
    major = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    minor = indices[: indptr[-1]]
    places = (minor, major) if by_column else (major, minor)
    return sp.coo_array((data[: indptr[-1]], places), shape=shape)


def vertex_numbers(table: Table, column: Column, n: int, first: int) -> NDArray[np.int32]:
    """From 0, for a column that numbers `n` vertices from `first`."""
    vertices: NDArray[Any] = numbers(column, decimal_comma=False, exact=False) - first
    wrong = ~((vertices >= 0) & (vertices < n) & (vertices == np.floor(vertices))) | column.blank()
    if wrong.any():
        row = int(np.argmax(wrong))
        raise GraphFileError(
            f"{table.place(row)} has {listed([column.cell(row)])} where one of the {n:,} "
            f"vertices, numbered from {first}, belongs"
        )
    return vertices.astype(np.int32)
