"""A guess stands only if it accounts for the whole table. These refuse one that leaves something
over, and name the option that settles it.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import AS_LISTS, BOTH_ENDS, EDGES_OR_MATRIX, listed
from nx_simplex._tables.grid import Grid, Row
from nx_simplex._tables.infer.cells import looks_numeric, numbers
from nx_simplex._tables.infer.headings import (
    VAGUE_WEIGHTS,
    are_default,
    describes_nodes,
    is_heading,
    normalised,
)
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError, Option


def _either(option: str) -> tuple[str | Option, ...]:
    return "say which with ", Option(option, True), " or ", Option(option, False)


def unnamed_weight(
    table: Table,
    unused: Sequence[int],
    ends: list[NDArray[Any]],
    n: int,
    is_edge: NDArray[np.bool_],
) -> int | None:
    """The column that says which rows are edges. Without it, a table of counts is complete."""
    sample = ends[0][:100_000].astype(np.int64) * n + ends[1][:100_000]
    are_synapses = len(np.unique(sample)) < len(sample)
    if are_synapses and len(unused) > 3:
        return None
    fewer, more = sorted(np.count_nonzero(np.bincount(end)) for end in ends)
    is_complete = not are_synapses and fewer > 2 and len(ends[0]) >= fewer * (more - 1)
    try:
        columns = table.read(unused, None)
    except GraphFileError:  # Notes that only some rows have.
        return None
    found = {}
    for place, column in zip(unused, columns, strict=True):
        values, blank = numbers(column, table.decimal_comma, exact=False)[is_edge], column.blank()
        is_numeric = not (np.isnan(values[~blank[is_edge]]).any() or blank.all())
        if is_numeric and normalised(table.names[place]) in VAGUE_WEIGHTS:
            return place
        # Numbers of rows or of edges may well start with 0.
        counts_rows = np.array_equal(values, np.arange(len(values)))
        has_zeros = is_numeric and not counts_rows and not np.nan_to_num(values).all()
        if has_zeros or (is_complete and len(set(map(str, column.values))) > 1):
            found[place] = has_zeros
    if is_complete and list(found.values()) == [True]:
        return next(iter(found))
    if found:
        name = table.names[max(found, key=found.__getitem__)]
        cause = "it lists every pair" if is_complete else f"its column {name!r} has zeros"
        raise GraphFileError(
            f"{cause}, so some rows may be no edges; say which are with ", Option("weight", name),
            " or ", Option("where"), ", or keep all with ", Option("weight", False),
        )  # fmt: skip
    return None


def check_skipped(
    grid: Grid, head: list[Row], first: Row, listing: Listing, request: Request
) -> None:
    """Lines that were taken for a title above `first`, or for comments, must not look like rows."""
    known = set[str]()

    def names_nodes(cells: list[str], share: float) -> bool:
        known.update(() if known else map(str, listing.labels))
        filled = [cell for cell in cells if cell]
        return len(filled) > 1 and sum(cell in known for cell in filled) > share * len(filled)

    for row in grid.comments() if request.comments is None else ():
        has_its_shape = len(row.cells) == len(first.cells) and re.match(r"[#%]\w", row.cells[0])
        if has_its_shape and (
            row.line > first.line or (row.line < first.line and names_nodes(row.cells, 0))
        ):
            raise GraphFileError(
                f"line {row.line}, {listed(row.cells, 4)}, may be a comment or data; ",
                *_either("comments"),
            )
    for row in head if request.layout is None and not listing.is_matrix else ():
        if row.line < first.line and all(row.cells[:2]) and names_nodes(row.cells, 0.5):
            raise _uneven(row, first)


def check_bare_rows(rows: list[Row], used: list[int]) -> None:
    """Without a header, the first two columns are the ends only if no other could be one."""
    lengths = ((max((j for j, c in enumerate(r.cells) if c), default=0), r) for r in rows)
    by_length = {length: row for length, row in reversed(list(lengths)) if length}
    if len(by_length) > 1:
        first_row, other, *_ = sorted(by_length.values())
        raise _uneven(other, first_row)
    if len(used) < 3:
        return
    first, second, third = (
        [row.cells[place] for row in rows if place < len(row.cells)] for place in used[:3]
    )
    names = {cell for cell in third if not looks_numeric(cell)}
    if are_default(first) and len(rows) > 2:
        cause = "its first column may only number the rows"
    elif not names.isdisjoint(first + second) or len(names) > len(set(second)):
        cause = "its third column may hold nodes too, as in an adjacency list or Cytoscape's SIF"
    else:
        return
    raise GraphFileError(
        f"{cause}; give the positions of the ends, from 0, with ", *BOTH_ENDS, ", or ", AS_LISTS
    )


def _uneven(row: Row, other: Row) -> GraphFileError:
    return GraphFileError(
        f"line {row.line}, {listed(row.cells, 4)}, differs in length from line {other.line}; for "
        "an adjacency list give ",
        *(AS_LISTS, ", and otherwise ", Option("layout", "edges")),
    )


def check_first_row(
    listing: Listing, cells: list[list[str]], columns: tuple[int, int], request: Request
) -> None:
    """Two names that never come again may be a header.

    That is likely if nearly all others do come again, or if the two are not like the others.
    """
    first, is_default = [cells[0][column] for column in columns], are_default(cells[0])
    if any(cell and looks_numeric(cell) for cell in cells[0]) and not is_default:
        return
    ends = np.concatenate([listing.sources, listing.targets])
    once = np.flatnonzero(np.bincount(ends, minlength=len(listing.labels)) == 1)
    are_lone = set(first) <= {str(listing.labels[place]) for place in once.tolist()}
    if is_default:
        is_likely = len(cells) > 1 and (
            are_lone or first in ([row[c] for c in columns if c < len(row)] for row in cells[1:])
        )
    else:
        others = {_pattern(row[c]) for row in cells[1:] for c in columns if c < len(row)}
        stand_out = len(cells) > 3 and others.isdisjoint(map(_pattern, first))
        others_recur = len(ends) > 6 and len(once) - 2 <= (len(listing.labels) - 2) // 4
        is_likely = are_lone and (others_recur or stand_out or any(map(is_heading, cells[0])))
    if is_likely:
        check_not_nodes(first, listing)
        raise GraphFileError(
            f"its first row, {listed(first)}, may be a header or an edge; ", *_either("header")
        )
    if are_lone or is_default:
        request.notes.append(f"the first row, {listed(first)}, was read as an edge, not a header")


def _pattern(name: str) -> frozenset[str]:
    """Which of small letters, capitals and digits it has."""
    return frozenset(kind for kind in ("[a-z]", "[A-Z]", "[0-9]") if re.search(kind, name))


def check_not_nodes(names: list[str], listing: Listing) -> None:
    """A node table has a row for each id, which would read as an edge to its first attribute."""
    if describes_nodes(names) and np.bincount(listing.sources).max(initial=0) <= 1:
        raise GraphFileError(
            f"with the columns {listed(names)} and no id twice, it looks like a table of nodes; "
            "give it as ",
            *(Option("nodes"), " beside the edges, or if it is an edge list give ", *BOTH_ENDS),
        )


def check_small_square(array: NDArray[Any]) -> None:
    """It may have ids in two columns, if as a matrix it would have a self-loop."""
    if array.shape in ((2, 2), (3, 3)) and array.dtype.kind in "iuf":
        ends = array[:, :2]
        are_ids = (ends >= 0).all() and (ends == np.floor(ends)).all() and ends.max() > 1
        is_weighted = len(array) == 2 or np.count_nonzero(array[:, 2]) > 1
        if are_ids and is_weighted and array.diagonal().any():
            raise GraphFileError(
                f"it may be an edge list or a {len(array)} by {len(array)} matrix", *EDGES_OR_MATRIX
            )
