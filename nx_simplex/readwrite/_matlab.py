"""MATLAB files up to version 7. Those of version 7.3 are HDF5."""

import warnings
from typing import Any

import numpy as np
import scipy.io

from nx_simplex.readwrite._arrays import array_listing, compressed, could_be_graph
from nx_simplex.readwrite._errors import check_declared, parsing
from nx_simplex.readwrite._matlab_structure import check_structure
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import Source
from nx_simplex.readwrite._tables import clean


def read_mat(source: Source, request: Request) -> Listing:
    file: Any = source.open()
    with file, parsing("MATLAB"), warnings.catch_warnings():
        warnings.simplefilter("error")  # SciPy only warns of a variable that it cannot read
        check_structure(source.read())
        for _, shape, kind in scipy.io.whosmat(file):
            check_declared(nodes=max(shape) if kind == "sparse" else 0, rows=max(shape, default=0))
        file.seek(0)
        variables = dict(_flattened(scipy.io.loadmat(file), ""))
    names = [name for name, value in variables.items() if value.dtype.kind in "biufc"]
    if request.part is None:
        names = [name for name in names if could_be_graph(variables[name].shape)] or names
    name = request.choose(names, "variable of numbers")
    request.notes.append(f"read the variable {name!r}")
    array = variables[name]
    with parsing("MATLAB"):
        if getattr(array, "format", None) == "csc":
            array = compressed(array.shape, array.data, array.indices, array.indptr, by_column=True)
        listing = array_listing(array, request)
    if listing.is_matrix:
        _add_names(listing, variables, request)
    return listing


def _flattened(fields: dict[str, Any], prefix: str) -> list[tuple[str, Any]]:
    """The arrays, with the fields of a struct as "struct/field"."""
    found = []
    for name, value in fields.items():
        if name.startswith("__") or not hasattr(value, "dtype"):
            continue
        if value.dtype.names and value.size == 1:
            inner = dict(zip(value.dtype.names, value.item(), strict=True))
            found += _flattened(inner, f"{prefix}{name}/")
        else:
            found.append((prefix + name, value))
    return found


def _add_names(listing: Listing, variables: dict[str, Any], request: Request) -> None:
    """Each list of as many strings as nodes is an attribute."""
    n = len(listing.labels)
    for name, value in variables.items():
        if value.dtype.kind not in "OU" or value.size != n or n not in value.shape:
            continue
        cells = [np.asarray(cell) for cell in value.flat]
        if all(cell.dtype.kind == "U" and cell.size == 1 for cell in cells):
            listing.attributes = listing.attributes or [{} for _ in range(n)]
            for attributes, cell in zip(listing.attributes, cells, strict=True):
                attributes[name.rpartition("/")[2]] = clean(cell.item())
            request.notes.append(f"the variable {name!r} is a node attribute")
