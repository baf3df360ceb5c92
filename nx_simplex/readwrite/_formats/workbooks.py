"""Sheets of a workbook: .xlsx, .xls, .xlsb or .ods."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._tables.errors import parsing
from nx_simplex._tables.grid import Grid
from nx_simplex._tables.infer.cells import looks_numeric
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sheet_xml import Span, check_sheet, ods_marks
from nx_simplex.readwrite._formats.sources import Source


def open_sheet(source: Source, request: Request) -> Grid:
    with needs_extra("files", "reading a workbook"):
        import python_calamine as calamine
    request.refuse("a workbook", "delimiter")
    data = source.read()
    with parsing("workbook"), _without_panics():
        try:
            book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        except calamine.PasswordError:
            raise GraphFileError("it is protected by a password; save it without one") from None
        worksheet = calamine.SheetTypeEnum.WorkSheet
        sheets = names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == worksheet]
        if request.part is None and len(names) > 1:
            names = [name for name in names if _has_cells(book, data, name)]
        name = request.choose(names, "sheet")
        check_sheet(data, name)
        marks = ods_marks(data, name)
        sheet = book.get_sheet_by_name(name, load_merged_cells=marks is None)
        values = (
            sheet.to_python(skip_empty_area=False, preserve_errors=True) if sheet.height else []
        )
        rows = [list(map(_text, row)) for row in values]
        errors, merged = marks or ({}, sheet.merged_cell_ranges)
    for (row, column), error in errors.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error
    _fill_merged(rows, merged)
    request.notes += [f"read the sheet {name!r}"] * (len(sheets) > 1)
    while rows and not any(rows[-1]):
        rows.pop()
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    # A table may start anywhere in its sheet.
    left = min((next(j for j, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)
    grid = Grid([(row + [""] * (width - len(row)))[left:] for row in rows])
    grid.has_comments = request.comments is not False
    return grid


def _fill_merged(rows: list[list[str]], merged: list[Span]) -> None:
    """A merged cell holds for all its rows. Across columns only a number does: text is a title."""
    for (top, left), (bottom, right) in merged:
        value = "".join(cell for row in rows[top : top + 1] for cell in row[left : left + 1])
        for row in rows[top : bottom + 1]:
            stop = min(right + 1 if looks_numeric(value) else left + 1, len(row))
            row[left:stop] = [value] * (stop - left)


@contextmanager
def _without_panics() -> Iterator[None]:
    """A panic in calamine is not an `Exception`, and its class cannot be imported."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from None
        raise


def _has_cells(book: Any, data: bytes, name: str) -> bool:
    try:
        check_sheet(data, name)
    except GraphFileError:
        return True
    return bool(book.get_sheet_by_name(name, load_merged_cells=False).height)


def _text(cell: Any) -> str:
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return str(getattr(cell, "value", cell))  # An error has its text there.
    # A number in a cell has 15 digits. Written as a float, a longer one is refused as an id.
    if abs(cell) >= 10**15:
        return f"{cell:.15e}"
    return str(int(cell) if cell % 1 == 0 else cell)
