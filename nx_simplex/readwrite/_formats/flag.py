"""flagser's format: "dim 0", a weight for each vertex, "dim 1", and a line for each edge."""

import re

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import check_declared, listed, truncated
from nx_simplex._tables.grid import WHITESPACE, is_comment
from nx_simplex._tables.infer.cells import looks_numeric, numbers
from nx_simplex._tables.infer.edge_lists import select_edges
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._formats.text import Text

_SECTION = re.compile(r"(?i)dim\s*([0-9]+)\s*:?")


def read_flag(source: Source, request: Request) -> Listing:
    text = Text(source.text(request.notes), WHITESPACE)
    n, after = _vertices(text)
    first = next(text.rows(after), None)
    names = ["source", "target", "weight"][: 3 if first and len(first.cells) > 2 else 2]
    table = text.table(names, after)
    columns = table.read(range(len(names)), 2)
    ends = [_vertex_numbers(table, column, n) for column in columns[:2]]
    text.check_last_line(request.notes)
    # The third number is a filtration value, so 0 does not mean "no edge".
    weights: dict[str, Column] = dict(zip(names[2:], columns[2:], strict=True))
    is_needed = request.weight is not None or request.min_weight is not None or request.where
    if weights and not is_needed and (numbers(columns[2], False, exact=False) == 1).all():
        weights = {}  # a graph without weights is written with a 1 for each edge
    listing = Listing(range(n), ends[0], ends[1], lists_both_ways=True)
    return select_edges(listing, Table.of(weights), request)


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


def _vertex_numbers(table: Table, column: Column, n: int) -> NDArray[np.int32]:
    vertices = numbers(column, decimal_comma=False, exact=False)
    wrong = ~((vertices >= 0) & (vertices < n) & (vertices == np.floor(vertices))) | column.blank()
    if wrong.any():
        row = int(np.argmax(wrong))
        raise GraphFileError(
            f"{table.place(row)} has {listed([column.cell(row)])}, which is none of the {n:,} "
            "vertices, numbered from 0"
        )
    return vertices.astype(np.int32)
