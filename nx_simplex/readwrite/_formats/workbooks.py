"""Sheets of an Excel workbook."""

import warnings
from typing import Any

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._tables.errors import parsing
from nx_simplex._tables.grid import Grid
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source


def open_sheet(source: Source, request: Request) -> Grid:
    with needs_extra("files", "reading an Excel workbook"):
        import openpyxl
    request.refuse("a workbook", "delimiter")
    with source.open() as file, parsing("xlsx"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # some programs declare too few rows, and some far too many
        names = list(sheets)
        if request.part is None and len(names) > 1:
            names = [name for name in names if _has_cells(sheets[name])]
        name = request.choose(names, "sheet")
        rows = [_cells(row) for row in sheets[name].iter_rows(values_only=True)]
        if any("" in row for row in rows):
            _check_formulas(openpyxl.load_workbook(file, read_only=True)[name], rows)
    request.notes += [f"read the sheet {name!r}"] * (len(sheets) > 1)
    while rows and not any(rows[-1]):
        rows.pop()
    for row in rows:
        while row and not row[-1]:
            row.pop()
    # A table may start anywhere in its sheet.
    left = min((next(j for j, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)
    return Grid([(row + [""] * (width - len(row)))[left:] for row in rows])


def _has_cells(sheet: Any) -> bool:
    return any(cell is not None for row in sheet.iter_rows(values_only=True) for cell in row)


def _cells(row: tuple[Any, ...]) -> list[str]:
    # A number in a cell has 15 digits. Written as a float, a longer one is refused as an id.
    return ["" if cell is None else f"{cell:.15e}" if _is_long(cell) else str(cell) for cell in row]


def _is_long(cell: Any) -> bool:
    return isinstance(cell, int | float) and 10**15 <= abs(cell) < 1e300


def _check_formulas(sheet: Any, rows: list[list[str]]) -> None:
    """A script can save formulas without their results, which would read as blanks."""
    sheet.reset_dimensions()
    uncomputed = None
    for values, cells in zip(rows, sheet.iter_rows(), strict=False):
        for value, cell in zip(values, cells, strict=False):
            if cell.data_type == "f":
                if value:
                    return  # a spreadsheet saved it, so a blank is a formula's result
                uncomputed = uncomputed or cell.coordinate
    if uncomputed:
        raise GraphFileError(
            f"cell {uncomputed} is a formula without a result; open and save the workbook in a "
            "spreadsheet"
        )
