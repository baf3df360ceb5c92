"""The cells of an .xlsx sheet that calamine would give as blanks, or run out of memory on."""

import io
import re
import zipfile
from xml.etree import ElementTree

from nx_simplex._tables.errors import check_declared
from nx_simplex.exceptions import GraphFileError

_MOST_CELLS = 200_000_000
_CELL = rb'<(?:\w+:)?c\b(?=[^>]* r="([A-Z]{1,3})([0-9]+)")'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>")
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*(?<!/)>(?:(?!</(?:\w+:)?c>).)*?v>(#[^<]*)<', re.S)
_FORMULA = re.compile(
    _CELL + rb"[^>]*>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>)\s*(<(?:\w+:)?v>[^<])?"
)


def error_cells(workbook: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Values such as #N/A, by row and column from 0. Other kinds of workbook give none."""
    xml = _sheet_xml(workbook, sheet)
    filled = _FILLED.findall(xml)
    rows = max((int(row) for _, row in filled), default=0)
    columns = max(map(_column_number, {column for column, _ in filled}), default=0)
    if rows * columns > _MOST_CELLS:
        raise GraphFileError(
            f"the sheet {sheet!r} spans {rows:,} rows and {columns:,} columns, which is too large; "
            "delete any stray cell, or save it as CSV"
        )
    # A script can save formulas without results. If any has one, a blank is a result too.
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f\b", xml) else []
    if formulas and not any(result for *_, result in formulas):
        cell = b"".join(formulas[0]).decode()
        raise GraphFileError(
            f"cell {cell} is a formula without a result; open and save the workbook in a "
            "spreadsheet"
        )
    errors = _ERROR.findall(xml) if b't="e"' in xml else []
    return {(int(row) - 1, _column_number(column) - 1): e.decode() for column, row, e in errors}


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))


def _sheet_xml(workbook: bytes, sheet: str) -> bytes:
    if not workbook.startswith(b"PK"):
        return b""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return b""
        sheets, links = (
            ElementTree.fromstring(archive.read(f"xl/{name}"))
            for name in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        entry = next(s for s in sheets.iterfind("{*}sheets/*") if s.get("name") == sheet)
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        path = target[1:] if target.startswith("/") else f"xl/{target}"
        member = next(m for m in archive.infolist() if m.filename.lower() == path.lower())
        check_declared(size=member.file_size)
        return archive.read(member)
