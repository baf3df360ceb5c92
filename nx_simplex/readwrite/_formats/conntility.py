"""The `ConnectivityMatrix` of ConnectomeUtilities: three pandas tables in an HDF5 group."""

from typing import Any

import numpy as np

from nx_simplex._tables.errors import check_declared, truncated
from nx_simplex._tables.infer.attributes import table_records
from nx_simplex._tables.infer.edge_lists import drop_zero_weights, select_edges
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.hdf5_datasets import is_group, text_attribute
from nx_simplex.readwrite._formats.hdf5_pandas import frame_table, index_name


def connectivity_matrices(file: Any) -> list[str]:
    names: list[str] = []

    def visit(name: str, item: Any) -> None:
        if is_group(item) and "NEUROTOP_SHAPE" in item.attrs:
            names.append(name)

    file.visititems(visit)
    return names


def connectivity_listing(file: Any, request: Request) -> Listing:
    group = file[request.choose(connectivity_matrices(file), "connectivity matrix")]
    n, columns = map(int, group.attrs["NEUROTOP_SHAPE"])
    if n != columns:
        raise GraphFileError(f"an adjacency matrix must be square, not {n:,} by {columns:,}")
    check_declared(nodes=n)
    pairs, edges = (frame_table(group[name], request) for name in ("edge_indices", "edges"))
    wanted = [pairs.names.index("row"), pairs.names.index("col")]
    sources, targets = (np.asarray(c.by_row(c.values), np.int64) for c in pairs.read(wanted, None))
    inside = all(((ends >= 0) & (ends < n)).all() for ends in (sources, targets))
    if not inside or edges.read([0], None)[0].size != len(sources):
        raise truncated("its edges do not fit its shape, or their properties")
    listing = Listing(range(n), sources, targets)
    if "vertex_properties" in group:
        nodes = group["vertex_properties"]
        _add_nodes(listing, frame_table(nodes, request), index_name(nodes))

    default = text_attribute(group, "NEUROTOP_DEFAULT_EDGE")
    if request.weight is None and default in edges.names:
        request.weight = default
    drop_zero_weights(select_edges(listing, edges, request), request)
    if listing.weights is not None and listing.weights.dtype == bool and listing.weights.all():
        listing.weights = None
    return listing


def _add_nodes(listing: Listing, table: Table, index: str) -> None:
    """The index holds the ids, and is left out of the table if it only numbers the rows."""
    columns = table.read(range(len(table.names)), None)
    if columns and columns[0].size != len(listing.labels):
        raise truncated("its node properties do not fit its shape")
    if table.names[:1] == [index] and len(set(ids := columns[0].cells())) == len(ids):
        listing.labels = ids
    listing.attributes = table_records(table) or None
