"""flagser's format: "dim 0", a weight for each vertex, "dim 1", and a line for each edge."""

import re
from typing import IO

from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import SimplexGraph
from nx_simplex.readwrite._arrays import vertex_numbers
from nx_simplex.readwrite._csv import edge_batches
from nx_simplex.readwrite._edge_tables import select_edges
from nx_simplex.readwrite._errors import check_declared, listed, truncated
from nx_simplex.readwrite._layout import check_last_line
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import Source
from nx_simplex.readwrite._tables import Column, Table, looks_numeric
from nx_simplex.readwrite._text import WHITESPACE, Text, as_utf8, is_comment
from nx_simplex.readwrite._text_tables import text_table

_SECTION = re.compile(r"(?i)dim\s*([0-9]+)\s*:?")


def read_flag(source: Source, request: Request) -> Listing:
    text = Text(as_utf8(source.read(), request.notes), WHITESPACE)
    n, after = _vertices(text)
    first = next(text.rows(after), None)
    names = ["source", "target", "weight"][: 3 if first and len(first.cells) > 2 else 2]
    table = text_table(text, names, after)
    columns = table.read(range(len(names)), 2)
    ends = [vertex_numbers(table, column, n, first=0) for column in columns[:2]]
    check_last_line(text, request)
    # The third number is a filtration value, so 0 does not mean "no edge".
    weights: dict[str, Column] = dict(zip(names[2:], columns[2:], strict=True))
    return select_edges(Listing(range(n), ends[0], ends[1]), Table.of(weights), request)


def _vertices(text: Text) -> tuple[int, int]:
    """Their number, and the line that says "dim 1"."""
    n, started = 0, False
    for number, line in enumerate(text.lines(), 1):
        if not line.strip() or is_comment(line):
            continue
        section = _SECTION.fullmatch(line.strip())
        if section and section[1] == str(int(started)):
            if started:
                return n, number
            started = True
        elif started and all(map(looks_numeric, set(weights := line.split()))):
            n += len(weights)
            check_declared(nodes=n)
        else:
            expected = 'the weights of the vertices or "dim 1"' if started else '"dim 0"'
            raise GraphFileError(f"line {number} has {listed([line.strip()])}, not {expected}")
    raise truncated('it has no line "dim 1"')


def write_flag(graph: SimplexGraph, file: IO[bytes]) -> None:
    """Vertices are numbered in the order of the nodes. An undirected edge goes both ways."""
    file.write(f"dim 0\n{' '.join('0' * len(graph))}\ndim 1\n".encode())
    for batch in edge_batches(SimplexGraph(graph, directed=True)):
        file.write("".join([f"{u} {v} 1\n" for u, v in batch]).encode())
