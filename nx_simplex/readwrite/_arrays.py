"""Matrices and edge lists held as arrays."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._tables.errors import BOTH_ENDS, check_declared
from nx_simplex._tables.infer.checks import check_small_square
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table, clean_cell
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph import matrix_entries

_WIDEST = 100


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
    if sp.issparse(array) or request.is_matrix:
        return matrix_listing(array, request)
    if len(shape) == 2 and not request.is_list:
        if shape[0] == 2 and shape[1] > 3:
            array = array.T
        elif shape[1] not in (2, 3) or (shape[0] == shape[1] and array.dtype.kind not in "SU"):
            check_small_square(array)
            return matrix_listing(array, request)
    table = array_table(array)
    if len(table.names) < 2:
        raise GraphFileError(f"an array of shape {shape} is neither a matrix nor an edge list")
    ends = find_ends(table.names, request) or (0, 1)
    third = 2 if len(table.names) == 3 and 2 not in ends else None
    return edge_listing(table, ends, request, third)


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


def has_a_row_for_each(n: int, shape: tuple[int, ...]) -> bool:
    """As a list of names or a table of positions has, and another matrix has not."""
    is_list = n in shape and math.prod(shape) == n
    return is_list or (len(shape) == 2 and shape[0] == n and 1 < shape[1] <= min(n - 1, _WIDEST))


def add_variables(listing: Listing, variables: Mapping[str, Any], request: Request) -> None:
    """Those of a MATLAB file that have a row for each node of its matrix become attributes."""
    n = len(listing.labels)
    for name, value in variables.items() if listing.is_matrix and n > 1 else ():
        if sp.issparse(value) or not has_a_row_for_each(n, value.shape):
            continue
        rows = [[np.asarray(cell) for cell in row] for row in value.reshape(n, -1)]
        if all(cell.dtype.kind in "biufU" and cell.size <= 1 for row in rows for cell in row):
            listing.attributes = listing.attributes or [{} for _ in range(n)]
            for attributes, row in zip(listing.attributes, rows, strict=True):
                cells = [clean_cell(cell.item()) for cell in row if cell.size]
                if any(cell == cell and cell != "" for cell in cells):
                    attributes[name.rpartition("/")[2]] = cells if len(row) > 1 else cells[0]
            request.notes.append(f"the variable {name!r} is a node attribute")
