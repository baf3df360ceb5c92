"""A table with a row for each edge or synapse, as a `Listing`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import BOTH_ENDS, listed
from nx_simplex._tables.infer.cells import matching, weight_numbers
from nx_simplex._tables.infer.headings import (
    TOTAL,
    UNITS,
    end_pairs,
    find_column,
    named_column,
    normalised,
    weight_column,
)
from nx_simplex._tables.infer.labels import number_nodes
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError, Option


class _Rows(NamedTuple):
    columns: list[Column]
    weight: Column | None
    keep: NDArray[np.bool_] | None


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
    sources, targets = rows.columns[:2]
    no_source, no_target = sources.blank(), targets.blank()
    data = ~(no_source & no_target)
    _drop_non_data(table, ends, rows, data, request)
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
    labels, places = number_nodes(columns, request.notes)
    _note_unassigned(labels, places, names[ends[0]], request.notes)
    listing = Listing(labels, places[0], places[1], has_all_nodes=False)
    listing.weights = _weights(table, rows.weight, is_edge, request)
    drop_zero_weights(listing, request)
    if kinds and n_kept:
        _set_direction(listing, rows.columns[2].take(keep), request)
    return listing


def _note_unassigned(
    labels: Sequence[Any], places: list[NDArray[Any]], name: str, notes: list[str]
) -> None:
    """CAVE's other ids have 18 digits."""
    if len(labels) > 1 and labels[0] == 0 and (labels[1] > 10**15 or "rootid" in normalised(name)):
        rows = np.count_nonzero((places[0] == 0) | (places[1] == 0))
        notes.append(
            f'rows with the id 0, which in CAVE means "unassigned": {rows:,}; it was kept as one '
            "node, which joins unrelated neurons, so drop those rows first"
        )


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
    if request.weight is not None:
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
    return _Rows([column[p] for p in wanted], None if weight is None else column[weight], keep)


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
    table: Table, column: Column | None, keep: NDArray[np.bool_], request: Request
) -> NDArray[Any] | None:
    if column is None:
        return None
    weights = weight_numbers(column, table.decimal_comma, request)
    if weights.dtype.kind == "f" and (unreadable := np.isnan(weights) & keep).any():
        row = int(np.argmax(unreadable))
        problem = f"the weight in {table.place(row)}, {listed([column.cell(row)])}, is not a number"
        if request.min_weight is not None or request.weight is not None:
            raise GraphFileError(f"{problem}; correct it, or name a column with ", Option("weight"))
        request.notes.append(f"{problem}; such rows were kept as edges, and no weights were kept")
        request.has_unclear_weights = True
    return weights if keep.all() else weights[keep]


def _set_direction(listing: Listing, kinds: Column, request: Request) -> None:
    said = {str(kind).casefold() for kind in kinds.values[:3]}
    listing.directed = said != {"undirected"}
    if listing.directed and "undirected" in said:
        request.notes.append("only some rows are marked undirected: all were read as one-way")
