"""A table with a row for each edge or synapse, as a `Listing`."""

import re
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import BOTH_ENDS, listed
from nx_simplex._tables.infer.cells import matching, weight_numbers
from nx_simplex._tables.infer.checks import unnamed_weight
from nx_simplex._tables.infer.headings import (
    TOTAL,
    UNITS,
    end_pairs,
    find_column,
    is_heading,
    is_root_id,
    named_column,
    normalised,
    weight_column,
)
from nx_simplex._tables.infer.labels import number_nodes
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table, objects
from nx_simplex.exceptions import GraphFileError, Option


class _Rows(NamedTuple):
    columns: list[Column]
    weight: Column | None
    keep: NDArray[np.bool_] | None
    # The columns that might say which rows are edges, and that nothing else reads.
    unused: list[int]


def find_ends(names: list[str], request: Request) -> tuple[int, int] | None:
    """The source and target columns, or None if their names do not say."""
    given = [
        None if wanted is None else named_column(names, wanted, option)
        for option, wanted in (("source", request.source), ("target", request.target))
    ]
    source, target = given
    if source is not None and target is not None:
        if source == target:
            raise GraphFileError(*BOTH_ENDS, f" name the same column, {names[source]!r}")
        return source, target
    pairs = [(s, t) for s, t in end_pairs(names) if source in (None, s) and target in (None, t)]
    if len(pairs) > 1:
        options = listed((names[s], names[t]) for s, t in pairs)
        raise GraphFileError(f"the ends of its edges may be {options}; give ", *BOTH_ENDS)
    if not pairs and request.names_ends:
        raise GraphFileError("give both ", *BOTH_ENDS)
    return pairs[0] if pairs else None


def edge_listing(
    table: Table, ends: tuple[int, int], request: Request, weight: int | None = None
) -> Listing:
    """`weight` is the column to use if none is named or recognised."""
    names = table.names
    request.notes.append(f"edges go from column {names[ends[0]]!r} to {names[ends[1]]!r}")
    # Gephi's edge tables, and ours, say "Undirected" in a column "Type".
    kinds = [i for i, name in enumerate(names) if normalised(name) == "type" and i not in ends][:1]
    rows = _read(table, [*ends, *kinds], request, weight)
    sources, targets = _without_missing(rows.columns[:2], [names[end] for end in ends])
    no_source, no_target = sources.blank(), targets.blank()
    data = ~(no_source & no_target)
    _drop_non_data(table, ends, rows, data, request)
    _drop_unassigned(sources, targets, names[ends[0]], data, request.notes)
    keep = data if rows.keep is None else data & rows.keep
    broken = no_source if rows.weight is None else no_source | (no_target & ~rows.weight.blank())
    if (broken & keep).any():
        row = int(np.argmax(broken & keep))
        missing = names[ends[0] if no_source[row] else ends[1]]
        raise GraphFileError(f"{table.place(row)} has nothing in the column {missing!r}")

    is_edge = keep & ~no_target
    n_kept, n_edges = np.count_nonzero(keep), np.count_nonzero(is_edge)
    request.dropped["filtered"] += int(np.count_nonzero(data) - n_kept)
    request.dropped["incomplete"] += int(len(data) - np.count_nonzero(data) + n_kept - n_edges)
    columns = [sources, targets]
    if n_edges < len(data):
        columns = [sources.take(is_edge), targets.take(is_edge), sources.take(keep & no_target)]
    if n_edges < n_kept:
        request.notes.append(f"rows that name a node and no target: {n_kept - n_edges:,}")
    expanded = None if names[ends[1]] == "target" else _partners(columns[0], columns[1])
    if expanded is not None:
        request.notes.append(f"each cell of {names[ends[1]]!r} is a list of targets")
        repeats, columns[1] = expanded
        columns[0], is_edge = columns[0].take(repeats), np.flatnonzero(is_edge)[repeats]
    labels, places = number_nodes(columns, request.notes)
    listing, column = Listing(labels, places[0], places[1], has_all_nodes=False), rows.weight
    may_lack_weight = column is None and request.weight is None and rows.unused and n_edges
    found = (
        unnamed_weight(table, rows.unused, places[:2], len(labels), is_edge)
        if may_lack_weight
        else None
    )
    if found is not None:
        request.notes.append(f"weights are in column {names[found]!r}")
        column = table.read([found], found)[0].filled(0)
    listing.weights = _weights(table, column, is_edge, request)
    if kinds and n_kept:
        _set_direction(listing, rows.columns[2], keep, is_edge, request)
    drop_zero_weights(listing, request)
    return listing


def _without_missing(ends: list[Column], names: list[str]) -> list[Column]:
    """Among ids that are all numbers, R's NA is a blank. In files that we write it is a name."""
    if names == ["source", "target"] or all(end.values.dtype != object for end in ends):
        return ends
    if all(str(value).isdigit() or value in ("NA", "") for end in ends for value in end.values):
        return [
            Column.of(["" if value == "NA" else value for value in end.values], end.codes)
            for end in ends
        ]
    return ends


def _drop_unassigned(
    sources: Column, targets: Column, name: str, data: NDArray[np.bool_], notes: list[str]
) -> None:
    """In CAVE the id 0 is no neuron. Its other ids have 18 digits."""
    ends = sources, targets
    if name != "source" and (is_root_id(name) or all(map(_are_long, ends))):
        zeros = [np.isin(end.values, objects([0, "0"])) for end in ends]
        if any(found.any() for found in zeros):
            rows = sources.by_row(zeros[0]) | targets.by_row(zeros[1])
            notes.append(f"rows with CAVE's id 0, which is no neuron, dropped: {rows.sum():,}")
            data &= ~rows


def _are_long(ids: Column) -> bool:
    some = set(map(str, ids.values[:100])) - {"0"}
    return bool(some) and all(re.fullmatch("[0-9]{18}", value) for value in some)


def _partners(sources: Column, targets: Column) -> tuple[NDArray[Any], Column] | None:
    """If each target is a list, as in pymaid's connectors: a row for each item, and the items."""
    if targets.values.dtype != object or not targets.size or str(sources.cell(0))[:1] == "[":
        return None
    if not all(str(cell)[:1] == "[" and str(cell)[-1:] == "]" for cell in targets.values):
        return None
    lists = [re.findall(r"[^\s,'\"\[\]]+", str(cell)) for cell in targets.cells()]
    return np.repeat(np.arange(len(lists)), list(map(len, lists))), Column.of([*chain(*lists)])


def select_edges(
    listing: Listing, table: Table, request: Request, weight: int | None = None
) -> Listing:
    """Apply `where` and `weight` to a graph whose edges have the attributes in `table`.

    An edge without a weight weighs 1, as in NetworkX and Gephi.
    """
    request.refuse("this format", "source", "target", "layout", "header", "delimiter")
    rows = _read(table, [], request, weight)
    keep = np.ones(len(listing.sources), bool) if rows.keep is None else rows.keep
    _keep_rows(listing, keep, "filtered", request)
    column = rows.weight
    if column is not None and (blank := column.blank()).any():
        request.notes.append(f"edges without a weight, which weigh 1: {np.count_nonzero(blank):,}")
        column = column.filled(1)
    listing.weights = _weights(table, column, keep, request)
    return listing


def drop_zero_weights(listing: Listing, request: Request) -> None:
    """Unless `min_weight` decides."""
    if request.min_weight is None and listing.weights is not None:
        _keep_rows(listing, listing.weights != 0, "zero_weight", request)


def _keep_rows(listing: Listing, keep: NDArray[np.bool_], reason: str, request: Request) -> None:
    if not keep.all():
        request.dropped[reason] += int(len(keep) - np.count_nonzero(keep))
        listing.sources, listing.targets = listing.sources[keep], listing.targets[keep]
        listing.weights = None if listing.weights is None else listing.weights[keep]


def _read(table: Table, wanted: list[int], request: Request, weight: int | None) -> _Rows:
    """Read all that is needed in one pass. Conditions on other columns are left for the nodes."""
    if request.weight is False:
        weight = None
    elif request.weight is not None:
        weight = named_column(table.names, request.weight, "weight")
    elif (usual := weight_column(table.names)) is not None and usual not in wanted:
        weight = usual
    conditions = [
        (place, request.where.pop(name))
        for name in list(request.where)
        if (place := find_column(table.names, name)) is not None
    ]
    request.edge_columns = table.names
    exact = list(dict.fromkeys(wanted + [place for place, _ in conditions]))
    numeric = None if weight in exact else weight
    places = exact if numeric is None else [*exact, numeric]
    column = dict(zip(places, table.read(places, numeric), strict=True))
    keep = None
    for place, values in conditions:
        matches = matching(column[place], values, table.names[place], request.notes)
        keep = matches if keep is None else keep & matches
    if weight is not None and request.weight is None and column[weight].blank().all():
        weight = None
    if weight is not None:
        request.notes.append(f"weights are in column {table.names[weight]!r}")
    unused = [
        p for p, name in enumerate(table.names) if p not in column and name and not is_heading(name)
    ]
    return _Rows(
        [column[p] for p in wanted], None if weight is None else column[weight], keep, unused
    )


def _drop_non_data(
    table: Table, ends: tuple[int, int], rows: _Rows, data: NDArray[np.bool_], request: Request
) -> None:
    """Unmark the header of a second file, units below the header, and a total at the foot."""
    sources, targets = rows.columns[:2]
    if sources.values.dtype != object or not data.any():
        return
    named = sources.values == table.names[ends[0]]
    if named.any() and targets.values.dtype == object and not table.names[ends[0]].isdigit():
        again = sources.by_row(named) & targets.by_row(targets.values == table.names[ends[1]])
        request.notes += ["skipped a repeat of the header"] * bool(again.any())
        data &= ~again
    first, last = int(np.argmax(data)), len(data) - 1 - int(np.argmax(data[::-1]))
    in_brackets = all(UNITS.fullmatch(str(c.cell(first))) for c in rows.columns[:2])
    if in_brackets and last > first and str(sources.cell(last))[:1] not in "([":
        request.notes.append(f"skipped {table.place(first)}, which holds units")
        data[first] = False
    total = TOTAL.fullmatch(str(sources.cell(last)))
    if total and targets.cell(last) == "" and rows.weight is not None:
        request.notes.append(f"skipped {table.place(last)}, which is a total")
        data[last] = False


def _weights(
    table: Table, column: Column | None, keep: NDArray[Any], request: Request
) -> NDArray[Any] | None:
    if column is None:
        return None
    weights = weight_numbers(column, table.decimal_comma, request)
    rows = (
        np.arange(len(weights))[keep]
        if weights.dtype.kind == "f" and np.isnan(weights).any()
        else []
    )
    if len(unreadable := np.compress(np.isnan(weights[rows]), rows)):
        row = int(unreadable[0])
        problem = f"the weight in {table.place(row)}, {listed([column.cell(row)])}, is not a number"
        if request.min_weight is not None or request.weight is not None:
            raise GraphFileError(f"{problem}; correct it, or name a column with ", Option("weight"))
        request.notes.append(f"{problem}; such rows were kept as edges, and no weights were kept")
        request.has_unclear_weights = True
    return weights if keep.dtype == bool and keep.all() else weights[keep]


def _set_direction(
    listing: Listing, kinds: Column, keep: NDArray[Any], is_edge: NDArray[Any], request: Request
) -> None:
    """An undirected row among directed ones goes both ways."""
    both = kinds.by_row(np.array([str(kind).casefold() == "undirected" for kind in kinds.values]))
    listing.directed = not both[keep].all()
    if (
        listing.directed
        and request.directed is not False
        and len(again := np.flatnonzero(both[is_edge]))
    ):
        request.notes.append(
            f"undirected edges among directed ones, read both ways: {len(again):,}"
        )
        ends = listing.sources, listing.targets
        listing.sources, listing.targets = (np.append(a, b[again]) for a, b in (ends, ends[::-1]))
        if listing.weights is not None:
            listing.weights = np.append(listing.weights, listing.weights[again])
