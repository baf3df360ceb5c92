"""Joins a table of nodes to a graph, as node attributes and isolated nodes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.cells import looks_numeric, plain_numbers, typed
from nx_simplex._tables.infer.headings import TOTAL, UNITS, id_columns, is_heading, named_column
from nx_simplex._tables.infer.labels import number_nodes
from nx_simplex._tables.request import Listing
from nx_simplex._tables.table import SPREADSHEET_ERRORS, Column, Table, objects
from nx_simplex.exceptions import GraphFileError, Option

_MISSING = ("NA", "NaN", "nan", "N/A", "n/a", "NULL", "None", *SPREADSHEET_ERRORS)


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
    if from_text and not (by_position and columns[0].size == len(listing.labels)):
        columns = _without_units_and_total(columns, listing.labels, notes)
    records = _records(names, columns, from_text, bool(table.decimal_comma))
    given = None if key is None else named_column(names, key, "node_id")
    listing.attributes = listing.attributes or [{} for _ in listing.labels]
    if match := _matching_names(listing, names, columns, given):
        attribute, at = match
        notes.append(f"its column {names[at]!r} was matched to the node attribute {attribute!r}")
        own = [values.get(attribute) for values in listing.attributes]
        _join_by_id(replace(listing, labels=own), _ids(columns[at]), records, notes)
        if by_position and given is not None and None not in own and len(set(own)) == len(own):
            listing.labels = own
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


def table_records(table: Table, from_text: bool = False) -> list[dict[str, Any]]:
    """Each row's values by name, without the blank ones."""
    columns = table.read(range(len(table.names)), None)
    return _records(table.names, columns, from_text, bool(table.decimal_comma))


def _records(
    names: list[str], columns: list[Column], from_text: bool, decimal_comma: bool
) -> list[dict[str, Any]]:
    values = [_attribute(column, from_text, decimal_comma) for column in columns]
    return [
        {name: value for name, value in zip(names, row, strict=True) if name and value is not None}
        for row in zip(*values, strict=True)
    ]


def node_names(listing: Listing) -> dict[Any, set[str]]:
    """The attributes that name the nodes of a whole graph, as igraph's "name" does."""
    rows = listing.attributes if listing.has_all_nodes and listing.attributes else []
    found = {}
    for attribute in {name: None for row in rows for name in row}:
        kinds = str | int if is_heading(str(attribute)) else str
        names = {str(value) for row in rows if isinstance(value := row.get(attribute), kinds)}
        if len(names) > len(rows) / 2:
            found[attribute] = names
    return found


def _matching_names(
    listing: Listing, names: list[str], columns: list[Column], given: int | None
) -> tuple[Any, int] | None:
    """The node attribute and the column that share most names, unless the labels share more."""
    own = node_names(listing)
    if not own:
        return None
    places = _unique(columns) if given is None else [given]
    shared = {(a, p): _shared(values, columns, p) for a, values in own.items() for p in places}
    most = max(shared.values(), default=0)
    if not isinstance(listing.labels, range):
        labels = set(map(str, listing.labels))
        by_label = max((_shared(labels, columns, place) for place in places), default=0)
        # Numbers may agree by chance, as names cannot.
        if by_label >= most and not all(isinstance(label, int) for label in listing.labels):
            return None
    enough = min(len(listing.labels), columns[0].size) / 2
    return max(shared, key=shared.__getitem__) if most >= enough else None


def _unique(columns: list[Column]) -> list[int]:
    return [p for p, c in enumerate(columns) if len(set(map(str, c.cells()))) > 0.9 * c.size]


def _shared(wanted: set[str], columns: list[Column], place: int) -> int:
    cells = columns[place].values.tolist()
    whole = (int(v) if isinstance(v, float) and v.is_integer() else v for v in map(typed, cells))
    return len(wanted & {*map(str, cells), *map(str, whole)})


def _without_units_and_total(
    columns: list[Column], labels: Sequence[Any], notes: list[str]
) -> list[Column]:
    """Units below the header and a total at the foot would become isolated nodes."""
    keep = np.ones(columns[0].size, bool)
    if len(keep) < 2:
        return columns
    first, last = ([str(column.cell(row)) for column in columns] for row in (0, len(keep) - 1))
    known = set() if isinstance(labels, range) else set(labels)
    if all(map(UNITS.fullmatch, first)) and known.isdisjoint(first):
        notes.append("skipped the first row, which holds units")
        keep[0] = False
    name, *sums = [cell for cell in last if cell] or [""]
    if TOTAL.fullmatch(name) and name not in known and all(map(looks_numeric, sums)):
        notes.append("skipped the last row, which is a total")
        keep[-1] = False
    return columns if keep.all() else [column.take(keep) for column in columns]


def _attribute(column: Column, from_text: bool, decimal_comma: bool) -> list[Any]:
    """Each row's value, or None. A column of text becomes numbers only if all of it does."""
    values = column.values.tolist()
    if from_text and column.values.dtype == object:
        spelled = plain_numbers(values, decimal_comma)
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
    shared, usual = partial(_shared, wanted, columns), id_columns(names)
    for candidates in [[given]] if given is not None else [usual, _unique(columns)]:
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
        f"{listed(searched)}; name the column of ids with ",
        Option("node_id"),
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
    known = set(map(str, labels))
    if absent := [label for label in labels if str(label) not in rows]:
        notes.append(f"nodes that it lacks, kept: {len(absent):,} ({listed(absent, 3)})")
    for label, own in zip(labels, attributes, strict=True):
        if str(label) in rows:
            own.update(rows[str(label)][1])
    new = [row for name, row in rows.items() if name not in known]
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
            raise GraphFileError(Option("node_id"), " names a column with blanks or repeats")
        listing.labels = [ids[row] for row in order]
