"""Writes flagser's format, and CSV or TSV that is safe to open in a spreadsheet."""

from collections.abc import Iterator
from numbers import Integral
from typing import IO, Any

import numpy as np

from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import edges_of
from nx_simplex.readwrite._formats.json_values import check_distinct
from nx_simplex.readwrite._infer.labels import escaped
from nx_simplex.readwrite._table import clean

_BATCH = 1 << 13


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
    isolated = np.flatnonzero(edges_of(graph).isolated())
    file.write("".join([f"{cells[u]}{delimiter}{end}" for u in isolated]).encode())


def write_flag(graph: SimplexGraph, file: IO[bytes]) -> None:
    """Vertices are numbered in the order of the nodes. An undirected edge goes both ways."""
    file.write(f"dim 0\n{' '.join('0' * len(graph))}\ndim 1\n".encode())
    for batch in edge_batches(SimplexGraph(graph, directed=True)):
        file.write("".join([f"{u} {v} 1\n" for u, v in batch]).encode())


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
