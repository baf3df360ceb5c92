"""Finds the labels of a matrix among bands of captions, as journals print it."""

from typing import NamedTuple

from nx_simplex._tables.grid import Row
from nx_simplex._tables.infer.cells import looks_numeric

_MOST_BANDS = 8


class Labels(NamedTuple):
    """The row that labels the columns, the column that labels the rows, and those of entries."""

    header: Row
    column: int
    places: list[int]


def find_labels(head: list[Row]) -> Labels | None:
    """The row and the column that share the most names, if numbers lie between them."""
    best, most = None, 2
    for column in range(_MOST_BANDS):
        names = [_name(row, column) for row in head]
        for at, header in enumerate(head[:_MOST_BANDS]):
            left = set(names[at + 1 :]) - {""}
            above = {cell for cell in header.cells[column + 1 :] if cell}
            shared = len(left & above)
            # R leaves the corner out, so there the header starts with a label.
            if shared >= max(most, min(len(left), len(above)) / 2) and names[at] not in left:
                rows = [row for row in head[at + 1 :] if _name(row, column)]
                places = _places(header, column, rows)
                if len(places) > 1 and _are_numbers(rows, places):
                    best, most = Labels(header, column, places), shared
    return best


def _cell(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _name(row: Row, column: int) -> str:
    cell = _cell(row, column)
    return "" if looks_numeric(cell) else cell


def _places(header: Row, column: int, rows: list[Row]) -> list[int]:
    """The columns that have a label above, and do not repeat those of the rows."""
    return [
        place
        for place in range(column + 1, len(header.cells))
        if header.cells[place] and any(_cell(row, place) != row.cells[column] for row in rows)
    ]


def _are_numbers(rows: list[Row], places: list[int]) -> bool:
    """One word in each row may mark the diagonal, if no column is all words."""
    words = [[p for p in places[:50] if _name(row, p)] for row in rows]
    return max(map(len, words)) <= 1 and not set.intersection(*map(set, words))


def is_plain(labels: Labels, head: list[Row]) -> bool:
    """Whether nothing lies beside the labels and the entries."""
    below, last = [row for row in head if row.line > labels.header.line], labels.places[-1]
    repeats = any(_name(row, 0) and row.cells[0] in row.cells[last + 1 :] for row in below)
    return labels.places == list(range(1, last + 1)) and not repeats


def captions(labels: Labels, head: list[Row]) -> tuple[list[str], list[str], list[str]]:
    """The text beside the rows' labels, that above the columns', and that in the corner."""
    line, edge = labels.header.line, labels.column + 1
    beside = [cell for row in head if row.line > line for cell in row.cells[: labels.column]]
    above = [cell for row in head if row.line < line for cell in row.cells[edge:]]
    corner = [cell for row in head if row.line < line for cell in row.cells[:edge]]
    return [*beside, *labels.header.cells[: labels.column]], above, corner
