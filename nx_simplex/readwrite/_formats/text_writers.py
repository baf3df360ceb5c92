"""Writes flagser's format, and CSV or TSV that is safe to open in a spreadsheet."""

import re
from collections.abc import Iterator
from numbers import Integral
from typing import IO, Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex._tables.spreadsheets import text_cell
from nx_simplex._tables.table import clean
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph import SimplexGraph, edges_of
from nx_simplex.readwrite._formats.json_values import check_distinct

_BATCH = 1 << 13
# The reader looks for the delimiter in the first 20,000 characters of a line.
_LONGEST_LABEL = 4000
_NOT_TEXT = re.compile("[\x01-\x08\x0e-\x1a\ud800-\udfff]")


def edge_batches(graph: SimplexGraph, weighted: str, plain: str = "") -> Iterator[Iterator[Any]]:
    """The edges between vertex numbers, an undirected one once, each with text for its weight.

    That is `weighted` with the weight in place of {}, or `plain` if the graph has none.
    """
    sources, targets, weights = edges_of(graph).sources(), edges_of(graph).indices, graph.weights
    for start in range(0, len(sources), _BATCH):
        batch = np.arange(start, min(start + _BATCH, len(sources)))
        if not graph.is_directed():
            batch = batch[sources[batch] < targets[batch]]
        if weights is None:
            texts = [plain] * len(batch)
        else:
            texts = list(map(weighted.format, weights[batch].astype(str).tolist()))
        yield zip(sources[batch].tolist(), targets[batch].tolist(), texts, strict=True)


def write_csv(graph: SimplexGraph, file: IO[bytes], delimiter: str = ",") -> None:
    """A row for each edge, then one without a target for each isolated node."""
    check_distinct(clean(str(label)) for label in graph)
    _check_for_text(graph)
    cells = [_cell(label) for label in graph]
    head, no_weight, end = ["source", "target"], "", "\n"
    if graph.weights is not None:
        head, no_weight = [*head, "weight"], delimiter
    if not graph.is_directed():
        head, end = [*head, "type"], f"{delimiter}Undirected\n"
    file.write(f"{delimiter.join(head)}\n".encode())
    for batch in edge_batches(graph, f"{delimiter}{{}}{end}", end):
        rows = [f"{cells[u]}{delimiter}{cells[v]}{rest}" for u, v, rest in batch]
        file.write("".join(rows).encode())
    isolated = np.flatnonzero(edges_of(graph).isolated())
    file.write("".join([f"{cells[u]}{delimiter}{no_weight}{end}" for u in isolated]).encode())


def _check_for_text(graph: SimplexGraph) -> None:
    if not len(graph) and not graph.is_directed():
        raise GraphFileError("text without rows cannot say that it is undirected; write .npz")
    if graph.weights is not None and not graph.weights.all():
        raise GraphFileError(
            "an edge of weight 0 would not read back from text; write .npz, or give ",
            Option("weight", False),
        )


def write_flag(graph: SimplexGraph, file: IO[bytes]) -> None:
    """Vertices are numbered in the order of the nodes. An undirected edge goes both ways."""
    file.write(f"dim 0\n{' '.join('0' * len(graph))}\ndim 1\n".encode())
    for batch in edge_batches(SimplexGraph(graph, directed=True), "{}", "1"):
        file.write("".join([f"{u} {v} {weight}\n" for u, v, weight in batch]).encode())


def _cell(label: Any) -> str:
    name = str(label)
    if isinstance(label, Integral):
        return name
    if not name or name != clean(name) or "\r" in name or "\0" in name:
        raise GraphFileError(
            f"the label {name!r} would not read back from text, which loses padding; write .npz"
        )
    if len(name) > _LONGEST_LABEL or _NOT_TEXT.search(name):
        raise GraphFileError(
            f"the label {listed([name])} would not read back from text: it is too long, or holds "
            "a character that is not text; write .npz"
        )
    return text_cell(name)
