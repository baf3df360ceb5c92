"""Edge lists as CSV or TSV: reading any, and writing ones that are safe in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import IO, Any

import numpy as np

from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import edges_of
from nx_simplex.readwrite._edge_tables import edge_listing, find_ends
from nx_simplex.readwrite._labels import escaped
from nx_simplex.readwrite._layout import text_listing
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import Source
from nx_simplex.readwrite._tables import Table, clean
from nx_simplex.readwrite._text import Text, as_utf8
from nx_simplex.readwrite._values import check_distinct

_BATCH = 1 << 13


def open_text(source: Source, request: Request) -> Text:
    return Text(as_utf8(source.read(), request.notes), request.delimiter)


def rows_as_text(rows: Iterable[Iterable[Any]]) -> Text:
    """Cells from another format, so that the rules for the layout of text serve it too."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return Text(buffer.getvalue().encode(errors="replace"), ",")


def table_listing(table: Table, request: Request) -> Listing:
    """An edge list if the names of the columns say so; otherwise judged like text."""
    request.refuse("this format", "header", "delimiter")
    ends = None if request.layout == "matrix" else find_ends(table.names, request)
    if ends is not None:
        return edge_listing(table, ends, request)
    columns = [column.cells() for column in table.read(range(len(table.names)), None)]
    request.header = True
    return text_listing(rows_as_text([table.names, *zip(*columns, strict=True)]), request)


def edge_batches(graph: SimplexGraph) -> Iterator[Iterator[tuple[int, int]]]:
    """The edges between vertex numbers, an undirected one once."""
    sources, targets = edges_of(graph).sources(), edges_of(graph).indices
    if not graph.is_directed():
        sources, targets = sources[sources < targets], targets[sources < targets]
    for start in range(0, len(sources), _BATCH):
        batch = slice(start, start + _BATCH)
        yield zip(sources[batch].tolist(), targets[batch].tolist(), strict=True)


def write_csv(graph: SimplexGraph, file: IO[bytes], delimiter: str = ",") -> None:
    """A row for each edge, then one without a target for each isolated node."""
    check_distinct(clean(str(label)) for label in graph)
    cells = [_cell(label) for label in graph]
    head, end = ["source", "target"], "\n"
    if not graph.is_directed():
        head, end = [*head, "type"], f"{delimiter}Undirected\n"
    file.write(f"{delimiter.join(head)}\n".encode())
    for batch in edge_batches(graph):
        file.write("".join([f"{cells[u]}{delimiter}{cells[v]}{end}" for u, v in batch]).encode())
    isolated = np.diff(edges_of(graph).indptr) == 0
    isolated[edges_of(graph).indices] = False
    file.write("".join([f"{cells[u]}{delimiter}{end}" for u in np.flatnonzero(isolated)]).encode())


def write_tsv(graph: SimplexGraph, file: IO[bytes]) -> None:
    write_csv(graph, file, "\t")


def _cell(label: Any) -> str:
    name = str(label)
    if isinstance(label, Integral):
        return name
    if not name or name != clean(name) or "\r" in name or "\0" in name:
        raise GraphFileError(
            f"the label {name!r} would not read back from text, which loses padding; write .npz"
        )
    name = escaped(name)
    # Spreadsheets in some countries split at semicolons, which would start a new cell.
    needs_quotes = any(mark in name for mark in ',;|\t\n"')
    return '"' + name.replace('"', '""') + '"' if needs_quotes else name
