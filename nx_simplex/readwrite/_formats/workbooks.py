"""Sheets of a workbook: .xlsx, .xls, .xlsb or .ods."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._tables.errors import parsing
from nx_simplex._tables.grid import Grid
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._formats.xlsx_cells import error_cells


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
        errors = error_cells(data, name)
        sheet = book.get_sheet_by_name(name, load_merged_cells=False)
        values = sheet.to_python(skip_empty_area=False) if sheet.height else []
    rows = [list(map(_text, row)) for row in values]
    for (row, column), error in errors.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error
    request.notes += [f"read the sheet {name!r}"] * (len(sheets) > 1)
    while rows and not any(rows[-1]):
        rows.pop()
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    # A table may start anywhere in its sheet.
    left = min((next(j for j, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)
    return Grid([(row + [""] * (width - len(row)))[left:] for row in rows])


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
        error_cells(data, name)
    except GraphFileError:
        return True
    return bool(book.get_sheet_by_name(name, load_merged_cells=False).height)


def _text(cell: Any) -> str:
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return str(cell)
    # A number in a cell has 15 digits. Written as a float, a longer one is refused as an id.
    if abs(cell) >= 10**15:
        return f"{cell:.15e}"
    return str(int(cell) if cell % 1 == 0 else cell)
