"""Matrices and edge lists held as arrays."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._tables.errors import AS_MATRIX, BOTH_ENDS, check_declared
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph import matrix_entries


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
            if _could_be_edges(array):
                raise GraphFileError(
                    f"it may be an edge list or a {shape[0]} by {shape[0]} matrix; say which with ",
                    *(Option("layout", "edges"), " or ", AS_MATRIX),
                )
            return matrix_listing(array, request)
    table = array_table(array)
    if len(table.names) < 2:
        raise GraphFileError(f"an array of shape {shape} is neither a matrix nor an edge list")
    ends = find_ends(table.names, request) or (0, 1)
    third = 2 if len(table.names) == 3 and 2 not in ends else None
    return edge_listing(table, ends, request, third)


def _could_be_edges(array: NDArray[Any]) -> bool:
    """Whether a small square has ids in two columns, and as a matrix would have a self-loop."""
    if array.shape not in ((2, 2), (3, 3)) or array.dtype.kind not in "iuf":
        return False
    ends = array[:, :2]
    are_ids = (ends >= 0).all() and (ends == np.floor(ends)).all() and ends.max() > 1
    is_weighted = len(array) == 2 or np.count_nonzero(array[:, 2]) > 1
    return bool(are_ids and is_weighted and array.diagonal().any())


def matrix_listing(matrix: Any, request: Request) -> Listing:
    request.refuse("a matrix", "source", "target", "weight", "header", "delimiter")
    check_declared(nodes=min(matrix.shape, default=0))
    try:
        sources, targets, weights, zeros = matrix_entries(matrix)
    except (TypeError, ValueError) as error:
        remedy = "; for an edge list give the positions of its ends, from 0, with ", *BOTH_ENDS
        is_oblong = len(set(matrix.shape)) > 1
        raise GraphFileError(str(error), *(remedy if is_oblong else ())) from None
    request.dropped["zero_weight"] += zeros
    if weights.dtype.kind == "b" and (request.min_weight or 0) > 1:
        raise GraphFileError(Option("min_weight"), " would drop every edge: the matrix is boolean")
    weights = np.abs(weights) if weights.dtype.kind == "c" else weights
    return Listing(range(matrix.shape[0]), sources, targets, weights, is_matrix=True)
