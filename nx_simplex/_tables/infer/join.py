"""Joins a table of nodes to a graph, as node attributes and isolated nodes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.attributes import RESOLUTION, Record, merged, records_of
from nx_simplex._tables.infer.cells import looks_numeric, typed
from nx_simplex._tables.infer.headings import (
    TOTAL,
    UNITS,
    id_columns,
    is_heading,
    is_root_id,
    named_column,
)
from nx_simplex._tables.infer.labels import number_nodes
from nx_simplex._tables.request import Listing
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError, Option

# For `node_id`: the nodes are the numbers of the rows, from 0 or from 1.
_BY_ROW = "row0", "row1"
_EITHER_ROW = Option("node_id", _BY_ROW[0]), " or ", Option("node_id", _BY_ROW[1])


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
    records = records_of(table, columns, from_text)
    for record in records if np.shape(table.resolution) == (3,) else ():
        record[RESOLUTION] = np.asarray(table.resolution, float).tolist()
    listing.attributes = listing.attributes or [{} for _ in listing.labels]
    is_by_row = key in _BY_ROW and key not in names
    given = None if key is None or is_by_row else named_column(names, key, "node_id")
    if not is_by_row and (match := _matching_names(listing, names, columns, given)):
        attribute, at = match
        notes.append(f"its column {names[at]!r} was matched to the node attribute {attribute!r}")
        own = [values.get(attribute) for values in listing.attributes]
        _join_by_id(replace(listing, labels=own), _ids(columns[at]), records, notes)
        if by_position and given is not None and None not in own and len(set(own)) == len(own):
            listing.labels = own
    elif by_position:
        usual = [] if is_by_row else id_columns(names)
        _join_by_position(listing, columns, usual, given, records, notes)
    elif is_by_row or (place := _key(listing.labels, names, columns, given)) is None:
        first = _BY_ROW.index(str(key)) if is_by_row else _first_row(listing, records)
        notes.append(f"ids are row numbers, from {first}")
        _join_by_id(listing, list(range(first, first + len(records))), records, notes)
    else:
        notes.append(f"ids are in column {names[place]!r}")
        ids = _ids(columns[place])
        if is_root_id(names[place]) and 0 in ids and 0 not in listing.labels:
            notes.append(f"rows with CAVE's id 0, which is no neuron, dropped: {ids.count(0):,}")
            records, ids = (
                [r for r, label in zip(records, ids, strict=True) if label != 0],
                [label for label in ids if label != 0],
            )
        for record in records:
            record.pop(names[place], None)
        _join_by_id(listing, ids, records, notes)
    known = {name: None for record in records for name in record}
    notes.append(f"attributes {listed(known)}" if known else "no attributes")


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


def _ids(column: Column) -> list[Any]:
    """Each row's label, or None where it is blank."""
    filled = ~column.blank()
    labels, (places,) = number_nodes([column.take(filled)], [])
    found = iter(places.tolist())
    return [labels[next(found)] if is_filled else None for is_filled in filled.tolist()]


def _key(
    labels: Sequence[Any], names: list[str], columns: list[Column], given: int | None
) -> int | None:
    """The column that holds most of the graph's labels, or None if they are numbers of rows."""
    wanted, rows, usual = set(map(str, labels)), columns[0].size, id_columns(names)
    candidates = [given] if given is not None else [*usual, *_unique(columns)]
    shared = {place: _shared(wanted, columns, place) for place in candidates}
    best = max(shared, key=shared.__getitem__, default=None)
    most = max(shared.values(), default=0)
    are_rows = given is None and all(
        isinstance(label, int) and 0 <= label <= rows for label in labels
    )
    are_rows = are_rows and not {"0", str(rows)} <= wanted
    if best is not None and most == len(wanted):
        return best
    if are_rows and best in usual and 2 * most > len(wanted):
        raise GraphFileError(
            f"its column {names[best or 0]!r} lacks some of the graph's nodes, which could also be "
            "numbers of its rows; say which with ",
            *(Option("node_id", names[best or 0]), ", ", *_EITHER_ROW),
        )
    if are_rows:
        return None
    # A few numbers may agree by chance.
    if most and (best in (given, *usual) or 2 * most > min(len(wanted), rows)):
        return best
    for place in usual[:1] if given is None else [given]:
        _ids(columns[place])  # raises if they match nothing because they were rounded
    searched = names if given is None else [names[given]]
    raise GraphFileError(
        f"the graph's nodes, such as {listed(labels, 3)}, are in none of the columns "
        f"{listed(searched)}; name the column of ids with ",
        Option("node_id"),
    )


def _first_row(listing: Listing, records: list[Record]) -> int:
    """The number that the first row has. If no edge shows it, a column of degrees may."""
    labels = np.array(listing.labels, int)
    if not len(labels) or labels.min() == 0 or labels.max() == len(records):
        return int(labels.max(initial=0) == len(records))
    zeros = [[record.get(name) == 0 for record in records] for name in records[0]]
    lacking = [(~np.isin(np.arange(len(records)) + first, labels)).tolist() for first in (0, 1)]
    if len(found := [first for first in (0, 1) if lacking[first] in zeros]) != 1:
        raise GraphFileError(
            "the graph's nodes seem to be numbers of its rows, which could start from 0 or from 1; "
            "say which with ",
            *_EITHER_ROW,
        )
    return found[0]


def _join_by_id(
    listing: Listing, ids: list[Any], records: list[dict[str, Any]], notes: list[str]
) -> None:
    labels, attributes = listing.labels, listing.attributes or []
    if None in ids:
        notes.append(f"rows without an id, skipped: {ids.count(None):,}")
    by_id: dict[Any, list[Record]] = {}
    for label, record in zip(ids, records, strict=True):
        by_id.setdefault(label, []).append(record)
    rows, several = {}, 0
    for label, own in by_id.items():
        if label is not None:
            if (one := own[0] if len(own) == 1 else merged(own)) is None:
                raise GraphFileError(f"the node {label!r} has two rows that differ; keep one")
            rows[str(label)], several = (label, one), several + (one != own[0])
    if several:
        notes.append(
            "nodes with several positions, which got their mean and lost any other value that "
            f"differs: {several:,}"
        )
    known = set(map(str, labels))
    if absent := [label for label in labels if str(label) not in rows]:
        notes.append(f"nodes that it lacks, kept: {len(absent):,} ({listed(absent, 3)})")
    for label, values in zip(labels, attributes, strict=True):
        if str(label) in rows:
            values.update(rows[str(label)][1])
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
