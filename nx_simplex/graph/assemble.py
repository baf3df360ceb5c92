"""From the rows of a file or table to a graph's parts, and a report of what became of each row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.cells import matching
from nx_simplex._tables.infer.headings import find_column
from nx_simplex._tables.report import ReadReport
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._node_table import NodeTable
from nx_simplex.graph._parts import Parts
from nx_simplex.graph._weights import Weights, at_least, summed, symmetrised


def assemble(listing: Listing, request: Request, path: str, kind: str) -> Parts:
    if request.where:
        _filter_nodes(listing, request)
    directed = listing.directed if request.directed is None else request.directed
    sources, targets = _ends(listing, request)
    loops = int(np.count_nonzero(sources == targets))
    unordered = not (listing.directed and directed)
    adds = not (listing.is_matrix or listing.lists_both_ways)
    if unordered and adds:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    edges, weights, weak = _edges(listing, sources, targets, len(sources) - loops, request)
    if unordered:
        edges, weights = symmetrised(edges, weights, add=adds)
    distinct = len(edges.indices) // (2 if unordered else 1)
    if directed and unordered:
        request.notes.append("each undirected edge became two directed ones")

    report = ReadReport(
        path=path,
        format=kind,
        directed=directed,
        nodes=edges.n,
        isolated_nodes=int(np.count_nonzero(edges.isolated())),
        rows=len(sources) + request.dropped.total(),
        edges=len(edges.indices) if directed else distinct,
        filtered=request.dropped["filtered"],
        incomplete=request.dropped["incomplete"],
        zero_weight=request.dropped["zero_weight"],
        self_loops=loops,
        merged=len(sources) - loops - weak - distinct,
        below_min_weight=weak,
        notes=tuple(request.notes),
    )
    attributes = listing.attributes if any(listing.attributes or ()) else None
    return Parts(NodeTable(listing.labels, attributes), edges, directed, report, weights)


def _ends(listing: Listing, request: Request) -> tuple[NDArray[Any], NDArray[Any]]:
    """The sources and targets. The readers of a matrix take its rows for the sources."""
    if not listing.is_matrix:
        request.refuse("an edge list", "rows")
    elif request.rows == "targets":
        request.notes.append("the columns of the matrix are the sources")
        return listing.targets, listing.sources
    return listing.sources, listing.targets


def _edges(
    listing: Listing, sources: NDArray[Any], targets: NDArray[Any], rows: int, request: Request
) -> tuple[Edges, Weights | None, int]:
    """The pairs that reach `min_weight`, their weights, and the number of other pairs.

    `rows` is the number of rows that are not loops.
    """
    n, least, given = len(listing.labels), request.min_weight, listing.weights
    is_boolean = given is not None and given.dtype.kind == "b" and listing.is_matrix
    if request.has_unclear_weights or is_boolean:
        return Edges.from_pairs(n, sources, targets), None, 0
    edges, weights = summed(n, sources, targets, given)
    if given is None and len(weights) == rows:
        if n and (least or 0) > 1:
            among = f" among {listed(request.edge_columns, 30)}" if request.edge_columns else ""
            cause = " would drop every edge: no weights were found and no pair repeats"
            remedy = f"; name a column{among} with "
            raise GraphFileError(Option("min_weight"), cause + remedy, Option("weight"))
        return edges, None, 0
    if given is None:
        request.notes.append("no weights were found: each row weighs 1")
    if least is None:
        return edges, weights, 0
    if given is not None and least >= 0 > given.min(initial=1):
        request.notes.append("some weights are negative, and were compared with their sign")
    strong = at_least(weights, least)
    kept = np.compress(strong, weights)
    return edges.selected(strong), kept, len(weights) - len(kept)


def _filter_nodes(listing: Listing, request: Request) -> None:
    """Conditions that name no column of the edges apply to the attributes of the nodes."""
    attributes = listing.attributes or []
    table = Table.of_records([{str(k): v for k, v in row.items()} for row in attributes])
    keep = np.ones(len(listing.labels), bool)
    for name, values in request.where.items():
        place = find_column(table.names, name) if isinstance(name, str) else None
        if place is None:
            known = [*request.edge_columns, *table.names]
            there = f"there are {listed(known, 30)}" if known else "there are none"
            problem = f" names no column or node attribute: {name!r}; {there}"
            raise GraphFileError(Option("where"), problem)
        keep &= matching(table.read([place], None)[0], values, table.names[place], request.notes)
    kept = np.flatnonzero(keep).tolist()
    request.notes.append(f"nodes dropped by the filter: {len(keep) - len(kept):,}")
    rows = keep[listing.sources] & keep[listing.targets]
    request.dropped["filtered"] += len(rows) - int(np.count_nonzero(rows))
    renumbered = np.cumsum(keep) - 1
    listing.sources = renumbered[listing.sources[rows]]
    listing.targets = renumbered[listing.targets[rows]]
    listing.weights = None if listing.weights is None else listing.weights[rows]
    listing.labels = [listing.labels[node] for node in kept]
    listing.attributes = [attributes[node] for node in kept]
