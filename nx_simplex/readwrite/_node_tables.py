"""Joins a table of nodes to a graph, as node attributes and isolated nodes."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import listed
from nx_simplex.readwrite._formats import format_of, reader
from nx_simplex.readwrite._headings import id_columns, named_column
from nx_simplex.readwrite._labels import number_nodes
from nx_simplex.readwrite._layout import below_title, head_rows, header_names, note_title
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import open_source
from nx_simplex.readwrite._tables import Column, Table, objects, typed
from nx_simplex.readwrite._text import WHITESPACE, Text
from nx_simplex.readwrite._text_tables import text_table

_MISSING = ("NA", "NaN", "nan", "N/A", "NULL", "None")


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
    first = below_title(head)[0]
    note_title(head, first, request)
    named = bool(id_columns(first.cells)) or (isinstance(key, str) and not key.isdigit())
    if isinstance(listing.labels, range):
        rows = islice(text.rows(first.line - 1), len(listing.labels) + 1)
        is_node = sum(1 for _ in rows) == len(listing.labels)
    else:
        is_node = not set(first.cells[:1]).isdisjoint(map(str, listing.labels))
        is_node |= isinstance(typed(first.cells[0]), int)
    if named or not is_node:
        return text_table(text, header_names(first, head), first.line)
    names = [str(place) for place in range(len(first.cells))]
    if len(names) == 1 + (not isinstance(listing.labels, range)):
        names[-1] = "label"
    return text_table(text, names, first.line - 1)


def join(
    listing: Listing, table: Table, key: str | int | None, notes: list[str], from_text: bool = False
) -> None:
    names = table.names
    columns = table.read(range(len(names)), None)
    if not columns or not columns[0].size:
        raise GraphFileError("the node table has no rows")
    by_position = isinstance(listing.labels, range)
    used = ~np.logical_and.reduce([column.blank() for column in columns])
    if not used.all() and not (by_position and len(used) == len(listing.labels)):
        columns = [column.take(used) for column in columns]
    values = [_attribute(c, from_text, table.decimal_comma) for c in columns]
    records = [
        {name: value for name, value in zip(names, row, strict=True) if name and value is not None}
        for row in zip(*values, strict=True)
    ]
    given = None if key is None else named_column(names, key, "node_id")
    attributes = listing.attributes = listing.attributes or [{} for _ in listing.labels]
    if "node_type_id" in names and not id_columns(names) and any(attributes):
        # SONATA keeps what the nodes of one type share in a table of its own.
        of_type = {record.get("node_type_id"): record for record in records}
        listing.attributes = [of_type.get(own.get("node_type_id"), {}) | own for own in attributes]
    elif by_position:
        _join_by_position(listing, columns, id_columns(names), given, records, notes)
    else:
        place, ids = _key(listing.labels, names, columns, given)
        notes.append(f"ids are {'row numbers' if place is None else f'in column {names[place]!r}'}")
        for record in records if place is not None else ():
            record.pop(names[place or 0], None)
        _join_by_id(listing, ids, records, notes)
    known = {name: None for record in records for name in record}
    notes.append(f"attributes {listed(known)}" if known else "no attributes")


def _attribute(column: Column, from_text: bool, decimal_comma: bool) -> list[Any]:
    """Each row's value, or None. A column of text becomes numbers only if all of it does."""
    values = column.values.tolist()
    if from_text and column.values.dtype == object:
        spelled = [v.replace(",", ".") for v in values] if decimal_comma else values
        read = ["" if value in _MISSING else typed(value) for value in spelled]
        if not any(isinstance(v, str) and v for v in read) and any(v != "" for v in read):
            values = read
    values = [None if v != v or v == "" else v for v in values]
    return list(column.by_row(objects(values)).tolist())


def _ids(column: Column) -> list[Any]:
    """Each row's label, or None where it is blank."""
    filled = ~column.blank()
    labels, (places,) = number_nodes([column.take(filled)], [])
    found = iter(places.tolist())
    return [labels[next(found)] if is_filled else None for is_filled in filled.tolist()]


def _key(
    labels: Sequence[Any], names: list[str], columns: list[Column], given: int | None
) -> tuple[int | None, list[Any]]:
    """The column that holds most of the graph's labels, looking first at the usual names."""
    wanted = set(map(str, labels))

    def shared(place: int) -> int:
        cells = columns[place].values.tolist()
        whole = (
            int(v) if isinstance(v, float) and v.is_integer() else v for v in map(typed, cells)
        )
        return len(wanted & {*map(str, cells), *map(str, whole)})

    usual = id_columns(names)
    unique = [p for p, c in enumerate(columns) if len(set(map(str, c.cells()))) > 0.9 * c.size]
    for candidates in [[given]] if given is not None else [usual, unique]:
        best = max(candidates, key=shared, default=None)
        if best is not None and (shared(best) or not wanted):
            return best, _ids(columns[best])
    rows = columns[0].size
    if given is None and all(isinstance(label, int) and 0 <= label < rows for label in labels):
        return None, list(range(rows))
    for place in usual[:1] if given is None else [given]:
        _ids(columns[place])  # raises if they match nothing because they were rounded
    searched = names if given is None else [names[given]]
    raise GraphFileError(
        f"the graph's nodes, such as {listed(labels, 3)}, are in none of the columns "
        f"{listed(searched)}; name the column of ids with node_id="
    )


def _join_by_id(
    listing: Listing, ids: list[Any], records: list[dict[str, Any]], notes: list[str]
) -> None:
    labels, attributes = listing.labels, listing.attributes or []
    if None in ids:
        notes.append(f"rows without an id, skipped: {ids.count(None):,}")
    rows: dict[str, tuple[Any, dict[str, Any]]] = {}
    for label, record in zip(ids, records, strict=True):
        if label is not None and rows.setdefault(str(label), (label, record))[1] != record:
            raise GraphFileError(f"the node {label!r} has two rows that differ; keep one")
    place = {str(label): at for at, label in enumerate(labels)}
    if absent := [label for label in labels if str(label) not in rows]:
        notes.append(f"nodes that it lacks, kept: {len(absent):,} ({listed(absent, 3)})")
    for name, (_, record) in rows.items():
        if name in place:
            attributes[place[name]].update(record)
    new = [row for name, row in rows.items() if name not in place]
    if listing.has_all_nodes:
        notes += [f"rows for nodes that the graph lacks, skipped: {len(new):,}"] * bool(new)
        return
    notes += [f"nodes without edges, added: {len(new):,}"] * bool(new)
    labels = [*labels, *(label for label, _ in new)]
    attributes += [record for _, record in new]
    if len(set(map(type, labels))) > 1:
        labels = list(map(str, labels))
    # The table's order, then the nodes that it lacks.
    rank = {name: at for at, name in enumerate(rows)}
    order = sorted(range(len(labels)), key=lambda at: rank.get(str(labels[at]), len(rank)))
    moved = np.argsort(np.array(order, np.int64)).astype(np.int32)
    listing.labels = [labels[at] for at in order]
    listing.attributes = [attributes[at] for at in order]
    listing.sources, listing.targets = moved[listing.sources], moved[listing.targets]


def _join_by_position(
    listing: Listing,
    columns: list[Column],
    usual: list[int],
    given: int | None,
    records: list[dict[str, Any]],
    notes: list[str],
) -> None:
    """The rows describe the nodes in order, unless they are numbered in another."""
    n = len(listing.labels)
    if len(records) != n:
        raise GraphFileError(
            f"the node table has {len(records):,} rows, but the graph has {n:,} nodes and no "
            "labels to match them by"
        )
    order = list(range(n))
    for place in usual[:1] if given is None else [given]:
        numbers = list(map(typed, columns[place].cells()))
        if all(type(x) is int for x in numbers) and sorted(numbers) in (order, [*order[1:], n]):
            order.sort(key=numbers.__getitem__)
    notes.append(f"rows were matched to nodes {'in order' if order == sorted(order) else 'by id'}")
    for own, row in zip(listing.attributes or [], order, strict=True):
        own.update(records[row])
    if given is not None:
        ids = _ids(columns[given])
        if None in ids or len(set(ids)) < n:
            raise GraphFileError("node_id= names a column with blanks or repeats")
        listing.labels = [ids[row] for row in order]
