"""Decides where the header of a table is, and whether it is an edge list or a matrix."""

import re
from collections import Counter
from itertools import islice

from nx_simplex._tables.errors import AS_LISTS, AS_MATRIX, BOTH_ENDS, listed, truncated
from nx_simplex._tables.grid import WHITESPACE, Grid, Row
from nx_simplex._tables.infer.bands import Labels, captions, find_labels, is_plain
from nx_simplex._tables.infer.captions import note_captions
from nx_simplex._tables.infer.cells import looks_numeric
from nx_simplex._tables.infer.checks import (
    check_bare_rows,
    check_first_row,
    check_not_nodes,
    check_skipped,
)
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.infer.headings import (
    VAGUE_WEIGHTS,
    are_default,
    end_pairs,
    find_column,
    is_end,
    normalised,
    weight_column,
)
from nx_simplex._tables.infer.matrices import Shape, matrix_listing, matrix_shape
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError, Option

_HEAD = 60


def table_listing(table: Table, request: Request) -> Listing:
    """An edge list if the names of the columns say so; otherwise its cells decide."""
    request.refuse("this format", "header", "delimiter")
    guesses = request.is_matrix or request.layout == "adjacency"
    ends = None if guesses else find_ends(table.names, request)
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
    if request.layout == "adjacency":
        return _adjacency_lists(grid, head[0].line if request.header else 0, request)
    first, listing = _matrix_or_edges(grid, head, request)
    check_skipped(grid, head, first, listing, request)
    return listing


def _matrix_or_edges(grid: Grid, head: list[Row], request: Request) -> tuple[Row, Listing]:
    """With the first row of the table."""
    if not request.is_list and request.header is not False and grid.delimiter != WHITESPACE:
        labels = find_labels(head)
        if labels is not None and not is_plain(labels, head):
            return labels.header, _banded_matrix(grid, labels, head, request)
    rows, header = below_title(head), None
    if request.header is not False and not request.is_matrix:
        header = _edge_header(grid, head, request)
    # The nodes of a matrix may be called "source" and "target" too.
    if not request.is_list and header in (None, rows[0]):
        shape = matrix_shape(grid, rows, request, only_labelled=header is not None)
        if shape is not None:
            note_title(head, rows[0], request)
            if shape.header is not None and shape.row_labels and rows[0].cells != shape.header:
                _note_captions(Labels(rows[0], 0, []), head, request)
            return rows[0], matrix_listing(grid, rows[0], shape, request)
    if header is None and (_has_header(rows) if request.header is None else request.header):
        header = rows[0]
    note_title(head, header or rows[0], request)
    listing = _edge_list(
        grid, header, [row for row in rows if row.line > (header or rows[0]).above], request
    )
    grid.check_last_line(request.notes)
    return header or rows[0], listing


def _adjacency_lists(grid: Grid, after: int, request: Request) -> Listing:
    """Each row has a node, and then its targets."""
    rows = ([cell for cell in row.cleaned().cells if cell] for row in grid.rows(after))
    pairs = [(row[0], target) for row in rows if row for target in row[1:] or [""]]
    columns = {
        name: Column.of([pair[i] for pair in pairs]) for i, name in enumerate(("node", "list"))
    }
    return edge_listing(Table.of(columns), (0, 1), request)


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
        is_cornerless = below[0] in cells or are_default(cells) or _numbers_rows(head[place + 1 :])
        fits = len(cells) == width or (len(cells) == width - 1 > 1 and is_cornerless)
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


def _numbers_rows(rows: list[Row]) -> bool:
    return len(rows) > 1 and are_default([row.cells[0] for row in rows])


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
    is_usual = any(map(is_end, first)) or weight_column(first) is not None
    if is_usual and not _is_data(rows[0], rows):
        return True
    if header_names(rows[0], rows)[0] == "" and all(first[1:]) and all(row[0] for row in others):
        return True  # pandas and R leave their row names without a name
    if are_default(first) and first[0][0].isalpha():
        return not any(first[0] in row or first[-1] in row for row in others)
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
    """R writes no name above its row names, which never repeat."""
    below = [row.cells for row in head if row.line > header.line]
    is_short = all(len(cells) == len(header.cells) + 1 and cells[-1] for cells in below)
    distinct = len({cells[0] for cells in below}) == len(below) > 1
    return ["", *header.cells] if is_short and distinct else header.cells


def _edge_list(grid: Grid, header: Row | None, rows: list[Row], request: Request) -> Listing:
    """`rows` start with any header. Names that only count are as good as none."""
    if header is not None and grid.is_unterminated(header.line):
        raise truncated("it stops within its header")
    below = [row for row in rows if header is None or row.line > header.line]
    cells = [row.cells for row in below]
    names = header_names(header, below) if header else list(map(str, range(len(cells[0]))))
    table = grid.table(names, header.line if header else rows[0].above)
    used = [
        p
        for p, name in enumerate(names)
        if name and (header or any(any(row[p : p + 1]) for row in cells))
    ]
    is_bare = header is None or are_default([names[place] for place in used])
    ends, weight = find_ends(names, request), None
    if is_guess := ends is None:
        if is_bare:
            _check_bare(below, used, request, has_header=header is not None)
        elif not _are_ends_and_weight(names, used, cells):
            raise GraphFileError(
                f"its columns {listed(names, 30)} do not say which are the ends of an edge; give ",
                *(*BOTH_ENDS, ", or ", AS_MATRIX, " if it is an adjacency matrix"),
            )
    ends = ends or (used[0], used[1])
    others = [place for place in used if place not in ends]
    after = [place for place in others if place > max(ends)]
    if (
        (is_guess or (is_bare and len(after) == 1))
        and after
        and _is_numeric_column(cells, after[0])
    ):
        weight = after[0]
    elif is_bare and request.min_weight is not None and len(others) == 1:
        weight = others[0]
    listing = edge_listing(table, ends, request, weight)
    if header is not None and is_guess:
        check_not_nodes([names[end] for end in ends], listing)
    elif header is None and request.header is None:
        check_first_row(listing, cells, ends, request)
    return listing


def _are_ends_and_weight(names: list[str], used: list[int], cells: list[list[str]]) -> bool:
    """Two columns with unusual names, and perhaps a third that is plainly a weight."""
    if len(used) == 3 and _is_numeric_column(cells, used[2]):
        has_words = not any(_is_numeric_column(cells, place) for place in used[:2])
        is_named = weight_column(names) == used[2] or normalised(names[used[2]]) in VAGUE_WEIGHTS
        used = used[:2] if has_words or is_named else used
    return len(used) == 2 and weight_column(names) not in used and not any(map(is_end, names))


def _check_bare(rows: list[Row], used: list[int], request: Request, has_header: bool) -> None:
    if len(used) < 2:
        raise GraphFileError(
            f"a row has one cell, and an edge needs two: {listed(rows[0].cells if rows else [])}; "
            "if the cells are separated in an unusual way, give ",
            Option("delimiter"),
        )
    if request.layout is None and len(used) > 4:
        raise GraphFileError(
            f"it has {len(used)} columns without names, and is not a square matrix; for an edge "
            "list give the positions of the ends, from 0, with ",
            *(*BOTH_ENDS, ", and for an adjacency list ", AS_LISTS),
        )
    if request.layout is None and not has_header:
        check_bare_rows(rows, used)
