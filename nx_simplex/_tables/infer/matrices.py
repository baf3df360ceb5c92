"""Adjacency matrices in text or a sheet, with or without labels."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from nx_simplex._tables.errors import AS_MATRIX, BOTH_ENDS, EDGES_OR_MATRIX, listed, truncated
from nx_simplex._tables.grid import WHITESPACE, Grid, Row
from nx_simplex._tables.infer.bands import Labels
from nx_simplex._tables.infer.cells import looks_numeric, typed, weight_numbers
from nx_simplex._tables.infer.headings import are_default, end_role, weight_column
from nx_simplex._tables.infer.labels import labels_of
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, clean
from nx_simplex.exceptions import GraphFileError, Option

_ZEROS = frozenset(["", "0", "0.0", "0,0", "0.000000000000000000e+00", "0.0000000e+00"])
_UNKNOWN = frozenset(["NaN", "nan", "NA", "#N/A"])


class Shape(NamedTuple):
    """`header` has the labels of the columns, if there are any."""

    header: list[str] | None
    row_labels: bool
    columns: int
    # Set if there are bands of captions, or other cells that are no part of the matrix.
    bands: Labels | None = None


def matrix_shape(
    grid: Grid, rows: list[Row], request: Request, only_labelled: bool
) -> Shape | None:
    """The shape of the matrix that starts with `rows`, or None if they are an edge list."""
    first, *others = cells = [row.cells for row in rows]
    forced = request.is_matrix
    if request.header is not False and (shape := _labelled(first, others, forced, only_labelled)):
        return shape
    if only_labelled:
        return None
    width = len(first)
    filled = [row for row in cells if any(row)]
    if not forced and not _mostly_numbers([row[1:] for row in filled[1:] or filled]):
        return None
    # Only a short file can be square, so a long one is never counted to its end.
    counted = [any(map(clean, r.cells)) for r in islice(grid.rows(rows[0].above), 2 * width + 60)]
    height = max((place + 1 for place, used in enumerate(counted) if used), default=0)
    if all(len(row) == width and not row[-1] for row in cells) and len(counted) == width - 1:
        width -= 1  # a delimiter ends each line
    if height < width <= len(counted):
        height = width  # the last rows are all zeros, saved as blanks

    words_above = not all(map(looks_numeric, first[1:]))
    words_left = not all(looks_numeric(row[0]) for row in others)
    distinct = len(set(first[:width])) == width and all(first[:width])
    ids_left = height == width - 1 > 3 and _label_a_square([row[0] for row in filled], filled)
    if (words_left or ids_left) and not words_above:
        shape, square = Shape(None, True, width - 1), height == width - 1
    elif request.header or words_above or (distinct and height == width + 1 > 4):
        shape, square = Shape(first[:width], False, width), height == width + 1
    else:
        shape, square = Shape(None, False, width), height == width
    if forced:
        return shape
    if words_left and (words_above or width < 4):
        return None
    data = filled[shape.header is not None :]
    could_be_edges = all(isinstance(typed(c), int) or _is_whole(c) for r in data for c in r[:2])
    if width == 1 and not looks_numeric(first[0]):
        return None
    if square and (width > 3 or not could_be_edges):
        return shape
    binary = len(data) > 1 and all(cell in ("0", "1") for row in data for cell in row)
    if shape.header and weight_column(first) is not None:
        return None
    if (square and width > 1) or (binary and height < width):
        raise GraphFileError(
            f"it may be an edge list or a {width} by {width} matrix", *EDGES_OR_MATRIX
        )
    if width > 3 and height < width and not (shape.header and width < 10):
        raise GraphFileError(
            f"as a matrix it is truncated: {height:,} lines for {width:,} columns; if it is an "
            "edge list, give ",
            *BOTH_ENDS,
        )
    return None


def _label_a_square(left: list[str], rows: list[list[str]]) -> bool:
    """Whether these first cells all differ, and only count or stand beside a diagonal of zeros."""
    return len(set(left)) == len(left) and (are_default(left) or _has_no_loops(rows))


def _has_no_loops(rows: list[list[str]]) -> bool:
    return all(set(row[r : r + 1]) <= _ZEROS | {"FALSE", "False"} for r, row in enumerate(rows, 1))


def _is_whole(cell: str) -> bool:
    number = typed(cell)
    return isinstance(number, float) and number.is_integer()


def _mostly_numbers(rows: list[list[str]]) -> bool:
    """A stray word, or a mark on the diagonal, does not make a matrix an edge list."""
    cells = [c for r, row in enumerate(rows) for j, c in enumerate(row[:50]) if j != r]
    words = sum(not looks_numeric(cell) for cell in cells if cell not in _ZEROS | _UNKNOWN)
    return words <= len(cells) // 20


def _labelled(first: list[str], others: list[list[str]], forced: bool, exact: bool) -> Shape | None:
    """The shape if labels head both the rows and the columns."""
    others = [row for row in others if any(row)]
    if not others:
        return None
    cornerless = len(first) == len(others[0]) - 1 and bool(first[0] and others[0][-1])
    header = first if cornerless else first[1:]
    while header and not header[-1]:
        header = header[:-1]
    left = [row[0] for row in others]
    shape = Shape(header, True, len(header))
    has_default_header, header = are_default(header), _respelled(header, left)
    if not header or not all(header) or not all(left):
        return None
    in_order = header[: len(left)] == left[: len(header)]
    if not cornerless and first[0] and looks_numeric(first[0]):
        return shape if in_order and len(set(header)) == len(header) == len(left) > 3 else None
    if exact:
        return shape if len(left) == len(header) and set(left) == set(header) else None
    names_left, ids_above = not any(map(looks_numeric, left)), all(map(looks_numeric, header))
    are_distinct = len(set(header)) == len(header) and len(set(left)) == len(left)
    if (
        are_distinct
        and (cornerless or not first[0])
        and _mostly_numbers([row[1:] for row in others])
    ):
        if len(header) > 3 or (len(header) == len(left) and _has_no_loops(others)):
            # Blank entries on the diagonal are those of a matrix without labels.
            return shape if any(others[0][1:2]) or in_order or not ids_above else None
        if has_default_header and not forced:
            if len(header) == len(left):
                raise GraphFileError(
                    f"it may be an edge list or a {len(left)} by {len(left)} matrix",
                    *EDGES_OR_MATRIX,
                )
            return None
    if are_distinct and ids_above and end_role(first[0]):
        return shape
    if ids_above and (names_left or len(set(header)) < len(header)):
        return None  # the first row of a matrix that has no labels above
    if not _mostly_numbers([row[1:] for row in others]):
        return shape if forced or (in_order and not first[0]) else None
    # In an edge list without a header, the first target may well be a source too.
    numbers_in_header = any(map(looks_numeric, header)) and not ids_above
    if (in_order and (len(left) > 1 or not first[0])) or (
        set(left) & set(header) and len(header) > 2 and not numbers_in_header
    ):
        return shape
    if set(left) == set(header):
        return shape
    if forced and (not first[0] or cornerless or not all(map(looks_numeric, left))):
        return shape
    return None


def _respelled(above: list[str], left: list[str]) -> list[str]:
    """The labels above, spelled as on the left if only their case differs or R rewrote them."""
    known, spellings = set(left), dict[str, str]()
    for name in left:
        by_r = re.sub(
            r"[^\w.]", ".", name if re.match(r"[^\W\d_]|\.(?![0-9])", name) else f"X{name}"
        )
        spellings |= dict.fromkeys([name.casefold(), by_r.casefold()], name)
    return [name if name in known else spellings.get(name.casefold(), name) for name in above]


def matrix_listing(grid: Grid, first: Row, shape: Shape, request: Request) -> Listing:
    request.refuse("a matrix, whose entries are the weights", "weight")
    skip, n = int(shape.row_labels), shape.columns
    where = range(skip, n + skip) if shape.bands is None else shape.bands.places
    names: list[str] = []
    lines: list[int] = []
    filled: list[list[int]] = []
    entries: list[str] = []
    is_whole = not grid.may_be_cut
    for line, name, cells in _rows(grid, first, shape):
        if (shape.row_labels or len(lines) >= n) and not (name or any(map(clean, cells))):
            continue
        if shape.header is not None and shape.row_labels and not name:
            if lines and _repeats(shape.header, cells):
                request.notes.append(f"line {line} repeats the labels, and ends the matrix")
                is_whole = True
                break
            if shape.bands and not lines and _is_numbering(cells):
                continue
        places = [j for j, cell in enumerate(cells) if cell not in _ZEROS]
        entries += [cells[j] for j in places]
        filled.append(places)
        names.append(name)
        lines.append(line)

    if shape.header is not None and shape.row_labels:
        labels, row_place, column_place = _union(names, shape.header, lines, request)
        if request.layout is None:
            is_explained = shape.bands is not None or bool(
                end_role(first.cells[0].partition("\\")[0])
            )
            _check_rectangle(row_place, column_place, is_whole, is_explained)
    elif len(lines) != n:
        cause = f"the matrix has {len(lines):,} rows and {n:,} columns"
        raise truncated(cause) if len(lines) < n else GraphFileError(f"{cause}, and no labels")
    else:
        named = names if shape.row_labels else shape.header
        labels = range(n) if named is None else _distinct(labels_of(named))
        row_place = column_place = np.arange(n)
    rows = np.repeat(np.arange(len(filled)), [len(places) for places in filled])
    columns = np.array([j for places in filled for j in places], np.int64)
    sources, targets = row_place[rows], column_place[columns]

    code_of: dict[str, int] = {}
    codes = np.array([code_of.setdefault(entry, len(code_of)) for entry in entries], np.int64)
    column = Column.of(list(code_of), codes)
    weights = weight_numbers(column, grid.decimal_comma, request)
    if (unreadable := ~np.isfinite(weights) & (sources != targets)).any():
        at = int(np.argmax(unreadable))
        raise GraphFileError(
            f"line {lines[rows[at]]}, cell {where[columns[at]] + 1} of the matrix is "
            f"{listed([entries[at]])}, not a number; write 0 or nothing for no edge"
        )
    keep = (weights != 0) & np.isfinite(weights)
    request.notes.append(
        "read as an adjacency matrix" + " whose rows are the sources" * (request.rows != "targets")
    )
    return Listing(labels, sources[keep], targets[keep], weights[keep], is_matrix=True)


def _rows(grid: Grid, first: Row, shape: Shape) -> Iterator[tuple[int, str, list[str]]]:
    """Each row's line, its label if rows have one, and its entries."""
    skip, bands = int(shape.row_labels), shape.bands
    width = shape.columns + skip if bands is None else bands.places[-1] + 1
    needed = width if grid.delimiter == WHITESPACE or not shape.row_labels else 1
    for row in grid.rows(first.line if shape.header is not None else first.above):
        if bands is None:
            cells = grid.padded(row, width, needed)
            yield row.line, clean(cells[0]) * skip, cells[skip:]
        else:
            cells = grid.padded(Row(row.line, row.cells[:width], row.above), width, needed)
            yield row.line, clean(cells[bands.column]), [cells[place] for place in bands.places]


def _repeats(header: list[str], cells: list[str]) -> bool:
    pairs = zip(header, cells, strict=True)
    same = sum(a.casefold() == clean(b).casefold() and not looks_numeric(a) for a, b in pairs)
    return 2 * same > len(header)


def _is_numbering(cells: list[str]) -> bool:
    return all(isinstance(typed(clean(cell)), int) for cell in cells) and len({*cells}) == len(
        cells
    )


def _check_rectangle(rows: Any, columns: Any, is_whole: bool, is_explained: bool) -> None:
    """Rows and columns that differ need a caption, or a shape that nothing else would have."""
    if set(rows) == set(columns):
        return
    if len(rows) == len(columns) and not is_explained:
        raise GraphFileError(
            "the matrix is square, but its rows and columns have different labels; if they are the "
            "same nodes in the same order give ",
            *(Option("layout", "square"), ", and if they are different nodes ", AS_MATRIX),
        )
    if len(columns) <= 3 and not is_explained:
        remedy = "give ", AS_MATRIX, ", or ", *BOTH_ENDS, " for an edge list"
        raise GraphFileError("it may be a rectangular matrix; if it is, ", *remedy)
    place = {node: at for at, node in enumerate(columns.tolist())}
    order = [place.get(node, -1) for node in rows.tolist()]
    has_gaps = order == sorted(order) and order != list(range(len(order)))
    if not (is_whole or has_gaps or -1 in order):
        raise GraphFileError(
            f"the matrix has {len(rows):,} rows for {len(columns):,} columns, so it may be "
            "truncated; if it is complete, give ",
            AS_MATRIX,
        )


def _distinct(labels: list[Any]) -> list[Any]:
    if repeated := [label for label, times in Counter(labels).items() if times > 1]:
        raise GraphFileError(f"the matrix has more than one row or column for {listed(repeated)}")
    return labels


def _union(
    left: list[str], above: list[str], lines: list[int], request: Request
) -> tuple[Any, ...]:
    """The nodes, and the place of each row and column among them. Their order may differ."""
    if "" in left:
        raise GraphFileError(f"line {lines[left.index('')]} of the matrix has no label")
    given, above = (left, above), _respelled(above, left)
    if len(left) == len(above) and set(left) != set(above):
        # Numbers on both sides may well be those of two populations.
        has_words = not all(map(looks_numeric, left + above))
        if (
            are_default(left)
            and not are_default(above)
            and (has_words or request.layout == "square")
        ):
            left = above
        elif request.layout == "square" or (are_default(above) and has_words):
            above = left
    elif request.layout == "square" and len(left) != len(above):
        raise GraphFileError(
            f"the matrix has {len(left):,} rows and {len(above):,} columns, and is not square"
        )
    if (left, above) != given:
        request.notes.append(
            "rows and columns were taken for the same nodes, though their labels differ"
        )
    both = labels_of(left + above)
    rows, columns = _distinct(both[: len(left)]), _distinct(both[len(left) :])
    place = {label: at for at, label in enumerate(dict.fromkeys(both))}
    if totals := [n for n in left + above if n.casefold() in ("total", "sum", "grand total")]:
        raise GraphFileError(f"the matrix has a margin {totals[0]!r}, which is no node; remove it")
    if not len(rows) == len(columns) == len(place):
        size = f"{len(rows):,} rows and {len(columns):,} columns"
        request.notes.append(f"the matrix has {size}; its nodes are the labels of both")
    return list(place), *(np.array([place[n] for n in side], np.int64) for side in (rows, columns))
