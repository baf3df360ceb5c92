"""From the rows of a file to a `SimplexGraph` and a report of what became of each row."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._edges import Edges, sort_pairs
from nx_simplex.graph._nodes import NodeTable
from nx_simplex.graph._simplex_graph import from_parts
from nx_simplex.readwrite._errors import listed
from nx_simplex.readwrite._infer.cells import matching
from nx_simplex.readwrite._infer.headings import find_column
from nx_simplex.readwrite._report import ReadReport
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._table import Table


def assemble(
    listing: Listing, request: Request, directed: bool | None, path: str, kind: str
) -> SimplexGraph:
    if request.where:
        _filter_nodes(listing, request)
    directed = listing.directed if directed is None else directed
    n, sources, targets = len(listing.labels), listing.sources, listing.targets
    loops = int(np.count_nonzero(sources == targets))
    unordered = not (listing.directed and directed)
    if unordered and not listing.is_matrix:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    if request.min_weight is None or not n:
        edges, weak = Edges.from_pairs(n, sources, targets), 0
    else:
        edges, weak = _strong_edges(n, sources, targets, listing.weights, request)
    if unordered:
        edges = edges.symmetrised()
    distinct = len(edges.indices) // (2 if unordered else 1)
    if directed and unordered:
        request.notes.append("each undirected edge became two directed ones")

    report = ReadReport(
        path=path,
        format=kind,
        directed=directed,
        nodes=n,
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
    return from_parts(NodeTable(listing.labels, attributes), edges, directed, report)


def _strong_edges(
    n: int,
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: NDArray[Any] | None,
    request: Request,
) -> tuple[Edges, int]:
    """The pairs whose rows add up to `min_weight`, and the number of other pairs."""
    least, unweighted = request.min_weight or 0.0, weights is None
    if weights is None:
        weights = np.ones(len(sources), np.int16)
    if least >= 0 > weights.min(initial=1):
        request.notes.append("some weights are negative, and were compared with their sign")
    # 0.7 + 0.1 falls just short of 0.8, and a 0.7 in single precision short of 0.7.
    tolerance = abs(least) * (1e-7 if weights.dtype == np.float32 else 1e-13)
    sums = _summed(n, sources, targets, weights)
    if unweighted and least > 1 and sums.nnz == len(sources):
        among = f" among {listed(request.edge_columns, 30)}" if request.edge_columns else ""
        cause = " would drop every edge: no weights were found and no pair repeats"
        remedy = f"; name a column{among} with "
        raise GraphFileError(Option("min_weight"), cause + remedy, Option("weight"))
    request.notes += ["no weights were found: each row weighs 1"] * unweighted
    edges = Edges.from_rows(sums.indptr, sums.indices, sums.data >= least - tolerance)
    loops = len(np.unique(sources[sources == targets]))
    return edges, sums.nnz - loops - len(edges.indices)


def _summed(n: int, sources: NDArray[Any], targets: NDArray[Any], weights: NDArray[Any]) -> Any:
    """The matrix of each pair's total weight, with the totals that are 0."""
    # Counts of synapses are sorted along with their pairs, which saves looking them up.
    are_counts = weights.dtype == np.int16 and weights.min(initial=0) == 0
    try:
        tags = weights if are_counts else np.arange(len(weights))
        indptr, indices, tags = sort_pairs(n, sources, targets, tags)
    except OverflowError:
        return sp.csr_array((weights.astype(float), (sources, targets)), shape=(n, n))
    values = tags if are_counts else weights[tags].astype(float, copy=False)
    sums = sp.csr_array((values, indices, indptr), shape=(n, n))
    sums.sum_duplicates()
    return sums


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
