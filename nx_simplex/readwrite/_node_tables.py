"""Reads a table of nodes from a file of any format."""

from itertools import islice

from nx_simplex.readwrite._formats import format_of, reader
from nx_simplex.readwrite._headings import id_columns
from nx_simplex.readwrite._join import join
from nx_simplex.readwrite._layout import below_title, head_rows, header_names, note_title
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import open_source
from nx_simplex.readwrite._tables import Table, typed
from nx_simplex.readwrite._text import WHITESPACE, Text
from nx_simplex.readwrite._text_tables import text_table


def add_node_table(
    listing: Listing, path: str, key: str | int | None, part: str | None, notes: list[str]
) -> None:
    request = Request(part=part, part_option="node_part", populations=listing.populations)
    source = open_source(path, request)
    found = reader(format_of(source), of_nodes=True)(source, request)
    request.refuse("this file, which has only one part", "part")
    assert not isinstance(found, Listing)
    table = _text_table(found, listing, key, request) if isinstance(found, Text) else found
    join(listing, table, key, request.notes, from_text=isinstance(found, Text))
    notes += [f"node table: {note}" for note in request.notes]


def _text_table(text: Text, listing: Listing, key: str | int | None, request: Request) -> Table:
    """It has a header unless its first row is a node's, by its id or by the number of rows."""
    head = head_rows(text)
    if text.delimiter == WHITESPACE and len({len(row.cells) for row in head[1:]}) > 1:
        text = Text(text.data, ",")  # one column of names, some with spaces in them
        head = head_rows(text)
    first, *others = below_title(head)
    if others and "" in first.cells and id_columns(others[0].cells) and not id_columns(first.cells):
        first = others[0]  # the row above it names groups of columns
    note_title(head, first, request)
    named = bool(id_columns(first.cells)) or (isinstance(key, str) and not key.isdigit())
    if isinstance(listing.labels, range):
        rows = islice(text.rows(first.above), len(listing.labels) + 1)
        is_node = sum(1 for _ in rows) == len(listing.labels)
    else:
        is_node = not set(first.cells[:1]).isdisjoint(map(str, listing.labels))
        is_node |= isinstance(typed(first.cells[0]), int)
    if named or not is_node:
        return text_table(text, header_names(first, head), first.line)
    names = [str(place) for place in range(len(first.cells))]
    if len(names) > 1 and key is None and isinstance(typed(first.cells[0]), int):
        names[0] = "id"
    if len(names) == 1 + (names[0] == "id" or not isinstance(listing.labels, range)):
        names[-1] = "label"
    return text_table(text, names, first.above)
