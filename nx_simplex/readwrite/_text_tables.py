"""The columns of delimited text, split by a kernel if it is regular and otherwise by `csv`."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, count, islice, pairwise

import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._ext.text.plain_text import Piece, close_gaps, merge
from nx_simplex._runtime.arguments import thread_count
from nx_simplex._runtime.threads import for_each
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import listed, truncated
from nx_simplex.readwrite._tables import Column, Table, clean
from nx_simplex.readwrite._text import WHITESPACE, Row, Text

_BATCH = 512
# Each piece repeats the distinct cells, so it pays to have few.
_SMALLEST_PIECE, _MOST_PIECES = 1 << 23, 8


def text_table(text: Text, names: list[str], after: int, ends: Collection[int] = ()) -> Table:
    """The rows below line `after`, in columns with these names.

    The columns at `ends` hold the same ids, so they may come back with one array of values.
    """

    def read(wanted: Sequence[int], numeric: int | None) -> list[Column]:
        # Weights with decimal commas or blanks are still regular text.
        for floats in [-1] if numeric is None else [numeric, -1]:
            columns = _scanned(text, after, len(names), wanted, floats, ends)
            if columns is None:
                continue
            if floats not in wanted or text.delimiter != ";":
                return columns
            # Where commas mark decimals, 1.250 may be 1250, which only its spelling can tell.
            weights = columns[wanted.index(floats)].values
            if (np.abs(weights) >= 1000).any() or (weights.round(3) != weights).any():
                return columns
        return _columns(_fitted(text, after, len(names), max(wanted, default=0) + 1), wanted)

    def place(row: int) -> str:
        return f"line {next(islice(text.rows(after), row, None)).line}"

    return Table(names, read, place, decimal_comma=text.delimiter == ";")


def _scanned(
    text: Text, after: int, width: int, wanted: Sequence[int], numeric: int, ends: Collection[int]
) -> list[Column] | None:
    data, start = text.data, 0

    def next_line(at: int) -> int:
        return data.find(b"\n", at) + 1 or len(data)

    for _ in range(after):
        start = next_line(start)
    size = len(data) - start
    n = min(thread_count(None), _MOST_PIECES, 1 + size // _SMALLEST_PIECE)
    cuts = [start, *(next_line(start + size * i // n) for i in range(1, n)), len(data)]
    pieces = [Piece(data, *bounds) for bounds in pairwise(cuts)]

    for_each(lambda i, worker: pieces[i].measure(worker), n, n)
    *first_rows, room = accumulate((piece.most_rows for piece in pieces), initial=0)
    cells = {place: np.empty(room, float if place == numeric else np.int32) for place in wanted}
    coded = [place for place in cells if place != numeric]
    groups = [[place for place in coded if place in ends], *([p] for p in coded if p not in ends)]

    def scan(i: int, worker: Worker) -> bool:
        delimiter = text.delimiter.encode()[0]
        return pieces[i].scan(worker, delimiter, width, cells, groups, first_rows[i])

    if not all(for_each(scan, n, n)):
        return None
    distinct = [Column.of(merge(pieces, group)).values for group in range(len(groups))]
    for_each(lambda i, worker: pieces[i].recode(worker), n, n)
    values = {p: shared for group, shared in zip(groups, distinct, strict=True) for p in group}
    rows = {place: close_gaps(pieces, array) for place, array in cells.items()}
    return [Column(values[p], rows[p]) if p in values else Column(rows[p]) for p in wanted]


def _columns(rows: Iterator[list[str]], wanted: Sequence[int]) -> list[Column]:
    code_of = [defaultdict[str, int](count().__next__) for _ in wanted]
    codes = [[np.zeros(0, np.int32)] for _ in wanted]
    while batch := list(islice(rows, _BATCH)):
        for place, known, parts in zip(wanted, code_of, codes, strict=True):
            parts.append(np.array([known[cells[place]] for cells in batch], np.int32))
    return [Column.of(list(k), np.concatenate(p)) for k, p in zip(code_of, codes, strict=True)]


def _fitted(text: Text, after: int, width: int, needed: int) -> Iterator[list[str]]:
    for row in text.rows(after):
        yield row.cells if len(row.cells) == width else fit(text, row, width, needed)


def fit(text: Text, row: Row, width: int, needed: int) -> list[str]:
    """A row of another length as `width` cells, if the first `needed` are beyond doubt."""
    cells = row.cells
    if text.delimiter == "\t" and len(cells) == 1 and len(cells[0].split()) == width:
        return cells[0].split()  # editors turn the odd tab into spaces
    if len(cells) > width:
        if not any(map(clean, cells[width:])):
            return cells[:width]
    elif not any(map(clean, cells)):
        return [""] * width
    elif text.is_unterminated(row.line):
        raise truncated(f"the last line, {row.line}, stops after {len(cells)} of {width} cells")
    elif len(cells) >= needed and text.delimiter != WHITESPACE:
        return cells + [""] * (width - len(cells))
    raise GraphFileError(
        f"line {row.line} has {len(cells)} cells where {width} are expected: {listed(cells, 6)}; "
        f"mend it, start it with # if it is a comment, or give delimiter= if that is not "
        f"{text.delimiter!r}"
    )
