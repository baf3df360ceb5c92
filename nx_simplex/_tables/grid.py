"""Rows of text cells, before it is known which are a title, a header or data."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice, takewhile
from typing import NamedTuple

import numpy as np

from nx_simplex._tables.errors import listed, truncated
from nx_simplex._tables.table import SPREADSHEET_ERRORS, Column, Table, clean
from nx_simplex.exceptions import GraphFileError, Option

WHITESPACE = " "
_BATCH = 512


def is_comment(line: str) -> bool:
    line = line.lstrip(" \t\ufeff")
    return line.startswith(("#", "%", "```")) and not line.startswith(SPREADSHEET_ERRORS)


class Row(NamedTuple):
    line: int  # the last one, from 1, if quotes hold a line break
    cells: list[str]
    above: int  # the number of lines before its first

    def cleaned(self) -> "Row":
        return Row(self.line, [clean(cell) for cell in self.cells], self.above)


class Grid:
    """The cells of a sheet. `Text` is the same for delimited text."""

    delimiter = ","
    # Whether a cut at the end of a row would go unseen.
    may_be_cut = False
    has_comments = True

    def __init__(self, cells: list[list[str]]) -> None:
        self._cells = cells

    @property
    def decimal_comma(self) -> bool | None:
        return {";": True, "\t": None}.get(self.delimiter, False)

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows below line `after`, without comments and empty lines."""
        for above, cells in enumerate(islice(self._cells, after, None), after):
            if cells and not (self.has_comments and is_comment(cells[0])):
                yield Row(above + 1, cells, above)

    def comments(self) -> Iterator[Row]:
        """The lines that `rows` leaves out as comments, with their marks."""
        for above, cells in enumerate(self._cells if self.has_comments else ()):
            if cells and is_comment(cells[0]):
                yield Row(above + 1, cells, above).cleaned()

    def comment_above(self, line: int) -> Row | None:
        """The comment before `line` as cells, since some programs put the header there."""
        above = list(takewhile(lambda row: row.line < line, self.comments()))
        if not above:
            return None
        first, *others = above[-1].cells
        first = first.lstrip("#% ")
        return above[-1]._replace(
            cells=[first] * bool(first or self.delimiter != WHITESPACE) + others
        )

    def is_unterminated(self, line: int) -> bool:
        """Whether the file stops within this line."""
        return False

    def check_last_line(self, notes: list[str]) -> None:
        """Look for signs that the file was cut short. A sheet shows none."""

    def table(self, names: list[str], after: int) -> Table:
        """The rows below line `after`, in columns with these names."""
        return Table(
            names,
            partial(self._columns, after, len(names)),
            lambda row: f"line {next(islice(self.rows(after), row, None)).line}",
            self.decimal_comma,
        )

    def _columns(
        self, after: int, width: int, wanted: Sequence[int], numeric: int | None
    ) -> list[Column]:
        needed = max(wanted, default=0) + 1
        rows = (self.padded(row, width, needed) for row in self.rows(after))
        code_of = [defaultdict[str, int](count().__next__) for _ in wanted]
        codes = [[np.zeros(0, np.int32)] for _ in wanted]
        while batch := list(islice(rows, _BATCH)):
            for place, known, parts in zip(wanted, code_of, codes, strict=True):
                parts.append(np.array([known[cells[place]] for cells in batch], np.int32))
        return [Column.of(list(k), np.concatenate(p)) for k, p in zip(code_of, codes, strict=True)]

    def padded(self, row: Row, width: int, needed: int) -> list[str]:
        """The row as `width` cells, if the first `needed` are unambiguous."""
        cells = row.cells
        if len(cells) == width:
            return cells
        if self.delimiter == "\t" and len(cells) == 1 and len(cells[0].split()) == width:
            return cells[0].split()  # editors turn some tabs into spaces
        if len(cells) > width:
            if not any(map(clean, cells[width:])):
                return cells[:width]
        elif not any(map(clean, cells)):
            return [""] * width
        elif self.is_unterminated(row.line):
            raise truncated(f"the last line, {row.line}, stops after {len(cells)} of {width} cells")
        elif len(cells) >= needed and self.delimiter != WHITESPACE:
            return cells + [""] * (width - len(cells))
        raise GraphFileError(
            f"line {row.line} has {len(cells)} cells where {width} are expected: "
            f"{listed(cells, 6)}; correct it, start it with # if it is a comment, or give ",
            Option("delimiter"),
            f" if that is not {self.delimiter!r}",
        )
