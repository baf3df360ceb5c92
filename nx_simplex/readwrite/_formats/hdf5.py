"""Detects the layout of an HDF5 file, and reads those that are matrices."""

from itertools import accumulate
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._tables.errors import check_declared, truncated
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table, objects
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.readwrite._arrays import (
    add_variables,
    array_listing,
    could_be_graph,
    has_a_row_for_each,
    matrix_listing,
)
from nx_simplex.readwrite._formats.conntility import connectivity_listing, connectivity_matrices
from nx_simplex.readwrite._formats.hdf5_datasets import (
    groups,
    is_dataset,
    is_group,
    load,
    open_hdf5,
    row_blocks,
    text_attribute,
)
from nx_simplex.readwrite._formats.hdf5_pandas import frame_table, is_frame
from nx_simplex.readwrite._formats.sonata import edge_populations, sonata_edges, sonata_nodes
from nx_simplex.readwrite._formats.sources import Source

# MATLAB stores text and objects as numbers too.
_MATLAB_DATA = (
    None, "struct", "double", "single", "logical",
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)),
)  # fmt: skip


def read_hdf5(source: Source, request: Request) -> Listing | Table:
    with open_hdf5(source) as file:
        if edge_populations(file):
            return sonata_edges(file, source, request)
        blocks = file.get("connectivity")
        if any(f"{name}/{name}/cMat" in blocks for name in groups(blocks)):
            return _blue_brain(file, request)
        if connectivity_matrices(file):
            return connectivity_listing(file, request)
        if _is_sonata_nodes(file):
            raise GraphFileError(
                "it holds SONATA nodes; read the edge file, and give this as ", Option("nodes")
            )
        found = _contents(file)
        names = list(found)
        if request.part is None:
            likely = [n for n in names if is_group(found[n]) or could_be_graph(found[n].shape)]
            names = likely or names
        name = request.choose(names, "matrix or table")
        request.notes.append(f"read {name!r}")
        item = found[name]
        if is_frame(item):
            return frame_table(item, request)
        if is_group(item):
            listing = matrix_listing(_matlab_sparse(item), request)
        else:  # MATLAB stores by column, which HDF5 shows as the transpose.
            listing = array_listing(
                load(item).T if "MATLAB_class" in item.attrs else load(item), request
            )
        add_variables(listing, _matlab_variables(item.parent, len(listing.labels)), request)
        return listing


def hdf5_node_table(source: Source, request: Request) -> Table:
    with open_hdf5(source) as file:
        if _is_sonata_nodes(file):
            return sonata_nodes(file, request)
        frames = {name: item for name, item in _contents(file).items() if is_frame(item)}
        name = request.choose(list(frames), "SONATA node population or pandas table")
        return frame_table(frames[name], request)


def _is_sonata_nodes(file: Any) -> bool:
    return any("node_type_id" in file["nodes"][name] for name in groups(file.get("nodes")))


def _contents(file: Any) -> dict[str, Any]:
    """The pandas tables, sparse matrices and two-dimensional datasets, by path."""
    found: dict[str, Any] = {}

    def visit(name: str, item: Any) -> None:
        if name.startswith("#") or any(name.startswith(f"{outer}/") for outer in composites):
            return
        if text_attribute(item, "MATLAB_class") not in _MATLAB_DATA or "MATLAB_empty" in item.attrs:
            composites.append(name)
        elif is_frame(item) or "MATLAB_sparse" in item.attrs:
            composites.append(name)
            found[name] = item
        elif is_dataset(item) and item.ndim == (1 if item.dtype.names else 2):
            found[name] = item

    composites: list[str] = []
    file.visititems(visit)
    return found


def _matlab_variables(group: Any, n: int) -> dict[str, Any]:
    """Those that may have a row for each of `n` nodes, as SciPy gives them for older versions."""

    def value(item: Any) -> Any:
        kind = text_attribute(item, "MATLAB_class")
        if not is_dataset(item) or "MATLAB_empty" in item.attrs:
            return np.zeros(0)
        if kind == "char":
            return np.array(["".join(map(chr, row)) for row in load(item).T.tolist()])
        if kind == "cell":
            cells = [value(group.file[reference]) for reference in load(item).T.ravel()]
            return objects(cells).reshape(item.shape[::-1])
        return load(item).T if kind and kind in _MATLAB_DATA else np.zeros(0)

    def fits(item: Any) -> bool:
        is_text = text_attribute(item, "MATLAB_class") == "char"
        return has_a_row_for_each(n, item.shape[:0:-1] if is_text else item.shape[::-1])

    items = {name: group.get(name) for name in group}
    return {name: value(item) for name, item in items.items() if is_dataset(item) and fits(item)}


def _matlab_sparse(group: Any) -> Any:
    indptr = load(group["jc"])
    indices = load(group["ir"]) if "ir" in group else np.zeros(0, np.int64)
    data = load(group["data"]) if "data" in group else np.zeros(0)
    shape = int(group.attrs["MATLAB_sparse"]), len(indptr) - 1
    return sp.csc_array((data, indices.astype(np.int64), indptr.astype(np.int64)), shape=shape)


def _blue_brain(file: Any, request: Request) -> Listing:
    """Dense blocks at /connectivity/<pre>/<post>/cMat. Nodes are numbered type by type."""
    blocks = file["connectivity"]
    types = groups(blocks)
    if request.part is not None:
        types = [request.choose(types, "population")]
    if absent := [f"{a}/{b}" for a in types for b in types if f"{a}/{b}/cMat" not in blocks]:
        raise truncated(f"it lacks the block {f'connectivity/{absent[0]}/cMat'!r}")
    sizes = {name: len(blocks[name][name]["cMat"]) for name in types}
    check_declared(nodes=sum(sizes.values()))
    first = dict(zip(types, accumulate(sizes.values(), initial=0), strict=False))
    parts: list[tuple[NDArray[Any], ...]] = [(np.zeros(0, np.int32),) * 2 + (np.zeros(0, bool),)]
    for pre in types:
        for post in types:
            block = blocks[pre][post]["cMat"]
            if block.shape != (sizes[pre], sizes[post]):
                expected = sizes[pre], sizes[post]
                raise truncated(f"{block.name!r} has the shape {block.shape}, not {expected}")
            for start, cells in row_blocks(block):
                rows, columns = np.nonzero(cells)
                ends = rows + first[pre] + start, columns + first[post]
                parts.append((*(end.astype(np.int32) for end in ends), cells[rows, columns]))
    sources, targets, weights = map(np.concatenate, zip(*parts, strict=True))
    attributes = [row for name in types for row in _cells(file, name, sizes[name])]
    request.notes.append("nodes are numbered type by type, and have the attribute 'mtype'")
    n = len(attributes)
    listing = matrix_listing(sp.coo_array((weights, (sources, targets)), shape=(n, n)), request)
    listing.attributes = attributes
    return listing


def _cells(file: Any, mtype: str, size: int) -> list[dict[str, Any]]:
    cells: list[dict[str, Any]] = [{"mtype": mtype} for _ in range(size)]
    locations = file.get(f"populations/{mtype}/locations")
    if is_dataset(locations) and locations.shape == (size, 3):
        for cell, place in zip(cells, load(locations).tolist(), strict=True):
            cell.update(zip("xyz", place, strict=True))
    return cells
