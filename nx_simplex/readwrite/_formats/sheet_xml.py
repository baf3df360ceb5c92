"""What calamine would give as blanks in an .xlsx or .ods sheet, or run out of memory on."""

import io
import re
import zipfile
from itertools import product
from xml.etree import ElementTree

from nx_simplex._tables.errors import check_declared
from nx_simplex.exceptions import GraphFileError

Place = tuple[int, int]
Span = tuple[Place, Place]

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_CELLS = 200_000_000
_CELL = rb'<(?:\w+:)?c\b(?=[^>]* r="([A-Z]{1,3})([0-9]+)")'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>")
_FORMULA = re.compile(
    _CELL + rb"[^>]*>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>)\s*(<(?:\w+:)?v>[^<])?"
)


def check_sheet(workbook: bytes, sheet: str) -> None:
    """Refuse an .xlsx sheet that is too large, or whose formulas were never worked out."""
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


def ods_marks(workbook: bytes, sheet: str) -> tuple[dict[Place, str], list[Span]] | None:
    """The errors and the merged cells of an .ods sheet. None for other kinds of workbook."""
    if not workbook.startswith(b"PK"):
        return None
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        if "content.xml" not in archive.namelist():
            return None
        tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_ODS}table")
    errors, merged, top = dict[tuple[int, int], str](), [], 0
    for row in next(t for t in tables if t.get(f"{_ODS}name") == sheet).iter(f"{_ODS}table-row"):
        left, rows = 0, _ods_number(row, "rows-repeated")
        for cell in row:
            columns = _ods_number(cell, "columns-repeated")
            height, width = (_ods_number(cell, f"{side}-spanned") for side in ("rows", "columns"))
            if height * width > 1:
                merged.append(((top, left), (top + height - 1, left + width - 1)))
            if cell.get(_ODS_TYPE) == "error":
                places = product(range(top, top + rows), range(left, left + columns))
                text = "".join(cell.itertext())
                errors |= dict.fromkeys(places, text if text.startswith("#") else "#VALUE!")
            left += columns
        top += rows
    return errors, merged


def _ods_number(element: ElementTree.Element, name: str) -> int:
    return int(element.get(f"{_ODS}number-{name}", 1))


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
