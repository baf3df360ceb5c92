"""NumPy's .npy and .npz, and SciPy's sparse .npz with the labels that we add to it."""

import io
import json
import math
import zipfile
from typing import IO, Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._tables.errors import check_declared, parsing, truncated
from nx_simplex._tables.infer.headings import end_pairs
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import SimplexGraph, nodes_of
from nx_simplex.readwrite._arrays import (
    array_listing,
    array_table,
    could_be_graph,
    matrix_listing,
)
from nx_simplex.readwrite._formats.json_values import check_distinct, from_json, to_json
from nx_simplex.readwrite._formats.sources import Source

# The member of an .npz that holds JSON with the direction, labels and attributes.
_METADATA = "nx_simplex"
_WRITTEN_AT_ONCE = 1 << 16


def _header(file: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """The shape and type of an array, which NumPy would allocate without checking its size."""
    old = np.lib.format.read_magic(file) == (1, 0)
    reader = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = reader(file)
    check_declared(nodes=min(shape) if len(shape) > 1 else 0, rows=max(shape, default=0))
    needed = math.prod(max(side, 1) for side in shape) * max(dtype.itemsize, 1)
    if needed > size and not dtype.hasobject:
        raise truncated(f"{size:,} bytes cannot hold an array of shape {shape}")
    return shape, dtype


def _load(file: IO[bytes], size: int) -> NDArray[Any]:
    if _header(file, size)[1].hasobject:
        raise GraphFileError(
            "it holds pickled Python objects, which are never loaded because they can run code; "
            "save an array of numbers, or use scipy.sparse.save_npz"
        )
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _npy(source: Source) -> NDArray[Any]:
    with source.open() as file, parsing(".npy"):
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        return _load(file, size)


def read_npy(source: Source, request: Request) -> Listing:
    return array_listing(_npy(source), request)


def npy_table(source: Source, request: Request) -> Table:
    return array_table(_npy(source))


def read_npz(source: Source, request: Request) -> Listing | Table:
    with source.open() as file, parsing(".npz"), zipfile.ZipFile(file) as archive:

        def load(name: str) -> NDArray[Any]:
            with archive.open(f"{name}.npy") as member:
                return _load(member, archive.getinfo(f"{name}.npy").file_size)

        shapes = {
            member.filename.removesuffix(".npy"): _header(archive.open(member), member.file_size)[0]
            for member in archive.infolist()
        }
        names = list(shapes)
        if "shape" in names and {"format", "indptr"} & set(names):
            if "format" in names:
                file.seek(0)
                matrix = sp.load_npz(file)
            else:  # the usual way to save one before SciPy had `save_npz`
                arrays = load("data"), load("indices"), load("indptr")
                matrix = sp.csr_array(arrays, shape=tuple(load("shape")))
            if _METADATA not in names:
                return matrix_listing(matrix, request)
            listing = _with_zeros(matrix, request)
            _restore(listing, json.loads(load(_METADATA).tobytes()))
            return listing
        flat = [name for name in names if len(shapes[name]) == 1]
        if request.part is None and len(flat) > 1 and (request.names_ends or end_pairs(flat)):
            rows = max(shapes[name] for name in flat)
            return Table.of({name: Column.of(load(name)) for name in flat if shapes[name] == rows})
        if request.part is None:
            names = [name for name in names if could_be_graph(shapes[name])] or names
        name = request.choose(names, "array")
        request.notes += [f"read the array {name!r}"] * (len(shapes) > 1)
        return array_listing(load(name), request)


def _with_zeros(matrix: Any, request: Request) -> Listing:
    """In a file that we wrote, a stored 0 or infinity is an edge of that weight."""
    weights = matrix.data
    if weights.all() and not np.isinf(weights).any():
        return matrix_listing(matrix, request)
    matrix.data = np.arange(1, len(weights) + 1)
    listing = matrix_listing(matrix, request)
    listing.weights = weights[np.asarray(listing.weights) - 1]
    return listing


def _restore(listing: Listing, metadata: dict[str, Any]) -> None:
    if metadata["format"] != 1:
        raise GraphFileError("it was written by a later release of nx-simplex; upgrade to read it")
    n = len(listing.labels)
    listing.directed = bool(metadata["directed"])
    if metadata["labels"] is not None:
        listing.labels = from_json(metadata["labels"])
        check_distinct(listing.labels)
    if metadata["attributes"] is not None:
        listing.attributes = [dict(row) for row in from_json(metadata["attributes"])]
    if any(part is not None and len(part) != n for part in (listing.labels, listing.attributes)):
        raise truncated("its labels do not fit its matrix")


def write_npz(graph: SimplexGraph, file: IO[bytes]) -> None:
    """What `scipy.sparse.load_npz` reads, and one more member that it ignores."""
    labels, attributes = nodes_of(graph).labels, nodes_of(graph).attributes
    stored = None if isinstance(labels, range) else to_json(list(labels))
    if stored is not None:
        check_distinct(from_json(stored))
        if all(type(label) is int and label == place for place, label in enumerate(stored)):
            stored = None
    metadata = {
        "format": 1,
        "directed": graph.is_directed(),
        "labels": stored,
        "attributes": None if attributes is None else to_json(list(attributes)),
    }
    matrix = graph.to_scipy(weighted=graph.weights is not None)
    arrays: dict[str, Any] = {
        "format": b"csr",
        "shape": matrix.shape,
        "data": matrix.data,
        "indices": matrix.indices,
        "indptr": matrix.indptr,
        "_is_array": True,
        _METADATA: np.frombuffer(json.dumps(metadata).encode(), np.uint8),
    }
    # `np.savez_compressed` compresses for seconds at a time, and Ctrl-C would have to wait.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, value in arrays.items():
            array = np.asarray(value)
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array_header_1_0(
                    member, np.lib.format.header_data_from_array_1_0(array)
                )
                for start in range(0, array.size, _WRITTEN_AT_ONCE):
                    member.write(array.ravel()[start : start + _WRITTEN_AT_ONCE].tobytes())
