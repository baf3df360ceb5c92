"""Decides where the header of a table is, and whether it is an edge list or a matrix."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from nx_simplex._tables.errors import AS_MATRIX, BOTH_ENDS, listed, truncated
from nx_simplex._tables.grid import WHITESPACE, Grid, Row
from nx_simplex._tables.infer.bands import Labels, captions, find_labels, is_plain
from nx_simplex._tables.infer.captions import note_captions
from nx_simplex._tables.infer.cells import looks_numeric
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.infer.headings import (
    describes_nodes,
    end_pairs,
    find_column,
    is_end,
    is_heading,
    weight_column,
)
from nx_simplex._tables.infer.matrices import Shape, matrix_listing, matrix_shape
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError, Option

_HEAD = 60


def table_listing(table: Table, request: Request) -> Listing:
    """An edge list if the names of the columns say so; otherwise its cells decide."""
    request.refuse("this format", "header", "delimiter")
    ends = None if request.layout == "matrix" else find_ends(table.names, request)
    if ends is not None:
        return edge_listing(table, ends, request)
    # NaN is a missing id in an edge list, but must be refused in a matrix.
    nan = "" if sum(map(bool, table.names)) <= 3 else "nan"
    columns = [
        [str(cell) if cell == cell else nan for cell in column.cells()]
        for column in table.read(range(len(table.names)), None)
    ]
    request.header = True
    return grid_listing(Grid([table.names, *map(list, zip(*columns, strict=True))]), request)


def grid_listing(grid: Grid, request: Request) -> Listing:
    head = head_rows(grid)
    may_be_matrix = request.layout != "edges" and not request.names_ends
    labels = None
    if may_be_matrix and request.header is not False and grid.delimiter != WHITESPACE:
        labels = find_labels(head)
    if labels is not None and not is_plain(labels, head):
        return _banded_matrix(grid, labels, head, request)
    rows = below_title(head)
    header = None
    if request.header is not False and request.layout != "matrix":
        header = _edge_header(grid, head, request)
    # The nodes of a matrix may be called "source" and "target" too.
    if may_be_matrix and (header in (None, rows[0])):
        shape = matrix_shape(grid, rows, request, only_labelled=header is not None)
        if shape is not None:
            note_title(head, rows[0], request)
            if shape.header is not None and shape.row_labels and rows[0].cells != shape.header:
                _note_captions(Labels(rows[0], 0, []), head, request)
            return matrix_listing(grid, rows[0], shape, request)
    if header is None and (_has_header(rows) if request.header is None else request.header):
        header = rows[0]
    note_title(head, header or rows[0], request)
    if header is None:
        listing = _without_header(grid, rows, request)
    else:
        listing = _with_header(grid, header, head, request)
    grid.check_last_line(request.notes)
    return listing


def _banded_matrix(grid: Grid, labels: Labels, head: list[Row], request: Request) -> Listing:
    header = labels.header
    request.notes.append(
        f"the labels are in line {header.line} and in cell {labels.column + 1} of each row; "
        "cells outside them, and columns without a label, were skipped"
    )
    _note_captions(labels, head, request)
    names = [header.cells[place] for place in labels.places]
    return matrix_listing(grid, header, Shape(names, True, len(names), labels), request)


def _note_captions(labels: Labels, head: list[Row], request: Request) -> None:
    """Where the labels meet is the caption of the rows, or both as "rows\\columns"."""
    beside, above, corner = captions(labels, head)
    of_rows, _, of_columns = labels.header.cells[labels.column].partition("\\")
    note_captions([*beside, of_rows], [*above, of_columns], request, corner)


def head_rows(grid: Grid) -> list[Row]:
    head = [row.cleaned() for row in islice(grid.rows(), _HEAD)]
    if not head:
        raise GraphFileError("it is empty, or holds only comments")
    if re.match(r"(?i)<!doctype html|<html|version https://git-lfs", " ".join(head[0].cells)):
        raise GraphFileError(
            "it is a web page or a Git LFS pointer, not the data; download it again"
        )
    return head


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in reversed(rows[:-1] or rows)).most_common(1)[0][0]


def below_title(head: list[Row]) -> list[Row]:
    """The rows from the first that belongs to the table."""
    width, start = _usual_width(head[len(head) // 2 :]), 0
    for place, (_, cells, _) in enumerate(head[:-1]):
        filled = [cell for cell in cells if cell]
        if not filled:
            start += 0 < start == place
            continue
        below = head[place + 1].cells
        # R leaves the corner out of a matrix's header, and so does any whitespace format.
        fits = len(cells) == width or (len(cells) == width - 1 > 1 and below[0] in cells)
        lone = width > 1 and (filled == cells[:1] or (filled[0].endswith(":") and len(filled) == 2))
        if all(map(looks_numeric, filled)) or _heads_matrix(head[place:]):
            break
        groups_labels = "" in cells and all(below[1:]) and _heads_matrix(head[place + 1 :])
        if fits and not lone and not groups_labels:
            break
        if fits and not place and any(below) and all(map(looks_numeric, below[1:])) and below[0]:
            break  # a labelled row whose zeros are blank
        start = place + 1
    while start < len(head) - 1 and not any(head[start].cells) and _has_words(head[start + 1 :]):
        start += 1
    return head[start:]


def _heads_matrix(rows: list[Row]) -> bool:
    """Whether the first row has a blank corner, and the label of the next row."""
    first, *others = (row.cells for row in rows[:2])
    return bool(others and others[0][0]) and not first[0] and others[0][0] in first


def _has_words(rows: list[Row]) -> bool:
    first = next((row for row in rows if any(row.cells)), rows[0])
    return not all(map(looks_numeric, first.cells))


def note_title(head: list[Row], first: Row, request: Request) -> None:
    if above := [" ".join(r.cells).strip() for r in head if r.line < first.line and any(r.cells)]:
        request.notes.append(f"skipped above the table: {listed(above, 3)}")


def _edge_header(grid: Grid, head: list[Row], request: Request) -> Row | None:
    """The first row that names both ends, unless data come before it."""
    given = [n for n in (request.source, request.target) if isinstance(n, str) and not n.isdigit()]
    width = _usual_width(head[len(head) // 2 :])
    comment = grid.comment_above(head[0].line)
    candidates = head[:30] + ([comment] if comment and len(comment.cells) == width else [])
    full_rows = 0
    for row in candidates:
        named = all(find_column(row.cells, name) is not None for name in given)
        # Neurons may be called "pre1" and "post1", so below two full rows only plain names count.
        sure = bool(given) or (len(row.cells) < 500 and any(map(is_end, row.cells)))
        likely = sure or (full_rows < 2 and len(row.cells) < 500 and not _is_data(row, head))
        if named and likely and (given or end_pairs(row.cells)):
            below = [len(other.cells) for other in head if other.line > row.line][:1]
            # "Edges from A to B" is a title.
            if grid.delimiter != WHITESPACE or not below or below[0] - len(row.cells) in (0, 1):
                return row
        full_rows += sum(map(bool, row.cells)) >= max(width, 2)
    return None


def _is_data(row: Row, head: list[Row]) -> bool:
    """Whether a cell is a number or comes again in another row, as "node1" does."""
    others = {cell for other in head if other.cells != row.cells for cell in other.cells}
    alike = {re.sub(r"[0-9]+", "0", cell) for cell in others}
    filled = [cell for cell in row.cells if cell]
    return any(looks_numeric(cell) or re.sub(r"[0-9]+", "0", cell) in alike for cell in filled)


def _has_header(rows: list[Row]) -> bool:
    """Whether the first row has a word above a column of numbers, or a usual name."""
    first, *others = (row.cells for row in rows)
    if any(map(is_end, first)) and not _is_data(rows[0], rows):
        return True
    if weight_column(first) is not None and not _is_data(rows[0], rows):
        return True
    if not first[0] and all(first[1:]) and all(row[0] for row in others):
        return True  # pandas leaves its index without a name
    nodes = {cell for row in others if row != first for cell in row[:2] if cell}
    if not nodes.isdisjoint(first[:2]):
        return False  # an edge whose weight is a word, such as NaN
    return not any(cell and looks_numeric(cell) for cell in first) and any(
        cell and _is_numeric_column(others, place) for place, cell in enumerate(first)
    )


def _is_numeric_column(rows: list[list[str]], place: int) -> bool:
    cells = [row[place] for row in rows if place < len(row) and row[place]]
    return bool(cells) and all(map(looks_numeric, cells))


def header_names(header: Row, head: list[Row]) -> list[str]:
    """R writes no name above its row numbers."""
    below = [row.cells for row in head if row.line > header.line]
    numbered = bool(below) and all(
        len(cells) == len(header.cells) + 1 and cells[0].isdigit() and cells[-1] for cells in below
    )
    distinct = len({cells[0] for cells in below}) == len(below) > 1
    return ["", *header.cells] if numbered and distinct else header.cells


def _with_header(grid: Grid, header: Row, head: list[Row], request: Request) -> Listing:
    names = header_names(header, head)
    if grid.is_unterminated(header.line):
        raise truncated("it stops within its header")
    ends = find_ends(names, request)
    if ends is None:
        below, weight = [row.cells for row in head if row.line > header.line], None
        named = [place for place, name in enumerate(names) if name]
        if len(named) == 3 and _is_numeric_column(below, named[2]):
            words = not any(_is_numeric_column(below, place) for place in named[:2])
            weight = named.pop() if words or weight_column(names) == named[2] else None
        if len(named) != 2 or weight_column(names) in named or any(map(is_end, names)):
            raise GraphFileError(
                f"its columns {listed(names, 30)} do not say which are the ends of an edge; give ",
                *(*BOTH_ENDS, ", or ", AS_MATRIX, " if it is an adjacency matrix"),
            )
        listing = edge_listing(
            grid.table(names, header.line), (named[0], named[1]), request, weight
        )
        _check_not_nodes([names[place] for place in named], listing)
        return listing
    return edge_listing(grid.table(names, header.line), ends, request)


def _check_not_nodes(names: list[str], listing: Listing) -> None:
    """A node table has a row for each id, which would read as an edge to its first attribute."""
    if describes_nodes(names) and np.bincount(listing.sources).max(initial=0) <= 1:
        raise GraphFileError(
            f"with the columns {listed(names)} and no id twice, it looks like a table of nodes; "
            "give it as ",
            *(Option("nodes"), " beside the edges, or if it is an edge list give ", *BOTH_ENDS),
        )


def _without_header(grid: Grid, rows: list[Row], request: Request) -> Listing:
    cells = [row.cells for row in rows]
    names = [str(place) for place in range(len(cells[0]))]
    used = [p for p in range(len(names)) if any(p < len(row) and row[p] for row in cells)]
    ends = find_ends(names, request)
    if ends is None:
        if len(used) < 2:
            raise GraphFileError(
                f"line {rows[0].line} has one cell, and an edge needs two: {listed(cells[0])}; "
                "if the cells are separated in an unusual way, give ",
                Option("delimiter"),
            )
        if len(used) > 4 and request.layout is None:
            raise GraphFileError(
                f"it has {len(used)} columns and no header, and is not a square matrix; for an "
                "edge list give the positions of the ends, from 0, with ",
                *BOTH_ENDS,
            )
        ends = used[0], used[1]
    others = [place for place in used if place not in ends]
    third = others[0] if others and others[0] > max(ends) and not request.names_ends else None
    if request.min_weight is not None and len(others) == 1:
        third = others[0]
    elif third is not None and not _is_numeric_column(cells, third):
        third = None
    listing = edge_listing(grid.table(names, rows[0].above), ends, request, third)
    if request.header is None and not any(cell and looks_numeric(cell) for cell in cells[0]):
        _check_first_row(listing, cells, ends, request)
    return listing


def _check_first_row(
    listing: Listing, cells: list[list[str]], columns: tuple[int, int], request: Request
) -> None:
    """Two names that never come again may be an unusual header.

    That is likely if nearly all others do come again, or if the two are not like the others.
    """
    first = [cells[0][column] for column in columns]
    ends = np.concatenate([listing.sources, listing.targets])
    once = np.flatnonzero(np.bincount(ends, minlength=len(listing.labels)) == 1)
    if set(first) <= {listing.labels[place] for place in once.tolist()}:
        others = {_pattern(row[c]) for row in cells[1:] for c in columns if c < len(row)}
        stand_out = len(cells) > 3 and others.isdisjoint(map(_pattern, first))
        others_recur = len(ends) > 6 and len(once) - 2 <= (len(listing.labels) - 2) // 4
        if others_recur or stand_out or any(map(is_heading, cells[0])):
            _check_not_nodes(first, listing)
            raise GraphFileError(
                f"its first row, {listed(first)}, may be a header or an edge; say which with ",
                *(Option("header", True), " or ", Option("header", False)),
            )
        request.notes.append(f"the first row, {listed(first)}, was read as an edge, not a header")


def _pattern(name: str) -> frozenset[str]:
    """Which of small letters, capitals and digits it has."""
    return frozenset(kind for kind in ("[a-z]", "[A-Z]", "[0-9]") if re.search(kind, name))
