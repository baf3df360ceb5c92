"""Finds the header of a node table."""

from itertools import islice

from nx_simplex._tables.grid import WHITESPACE, Grid
from nx_simplex._tables.infer.cells import typed
from nx_simplex._tables.infer.checks import check_skipped
from nx_simplex._tables.infer.headings import id_columns
from nx_simplex._tables.infer.join import node_names
from nx_simplex._tables.infer.layout import below_title, head_rows, header_names, note_title
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table


def grid_table(grid: Grid, listing: Listing, key: str | int | None, request: Request) -> Table:
    """It has a header unless its first row is a node's, by its id or by the number of rows."""
    head = head_rows(grid)
    if grid.delimiter == WHITESPACE and len({len(row.cells) for row in head[1:]}) > 1:
        grid.delimiter = ","  # one column of names, some with spaces in them
        head = head_rows(grid)
    first, *others = below_title(head)
    if others and "" in first.cells and id_columns(others[0].cells) and not id_columns(first.cells):
        first = others[0]  # the row above it names groups of columns
    note_title(head, first, request)
    check_skipped(grid, [], first, listing, request)
    named = bool(id_columns(first.cells)) or (isinstance(key, str) and not key.isdigit())
    if any(first.cells[0] in names for names in node_names(listing).values()):
        is_node = True
    elif isinstance(listing.labels, range):
        rows = islice(grid.rows(first.above), len(listing.labels) + 1)
        is_node = sum(1 for _ in rows) == len(listing.labels)
    else:
        is_node = not set(first.cells[:1]).isdisjoint(map(str, listing.labels))
        is_node |= isinstance(typed(first.cells[0]), int)
    if named or not is_node:
        return grid.table(header_names(first, head), first.line)
    names = [str(place) for place in range(len(first.cells))]
    if len(names) > 1 and key is None and isinstance(typed(first.cells[0]), int):
        names[0] = "id"
    if len(names) == 1 + (names[0] == "id" or not isinstance(listing.labels, range)):
        names[-1] = "label"
    return grid.table(names, first.above)
