"""Delimited text as people save it: its encoding, delimiter, comments and rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from nx_simplex._ext.text.file_bytes import is_plain
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import truncated
from nx_simplex.readwrite._labels import SPREADSHEET_ERRORS
from nx_simplex.readwrite._tables import clean

WHITESPACE = " "
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200


def as_utf8(data: bytes, notes: list[str]) -> bytes:
    """The text in UTF-8, without a byte-order mark and with \\n between lines."""
    plain, most_controls = is_plain(data), 3 + min(len(data), 4096) // 20
    if not plain:
        data = _recoded(data, notes)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:4096])) > most_controls:
        raise GraphFileError("it is neither text nor in a known graph format")
    if not plain and b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")


def _recoded(data: bytes, notes: list[str]) -> bytes:
    head = data[:4096]
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if encoding is None and max(even, odd) > 0.4 * len(head) > 20 * min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        if encoding is not None:
            data = data.decode(encoding).encode()
        elif not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        if encoding is not None or (error.end == len(data) and error.reason.startswith("unexp")):
            raise truncated(f"a broken character at byte {error.start:,}") from None
        if head.startswith(codecs.BOM_UTF8):
            raise truncated(f"byte {error.start:,} is not UTF-8") from None
        notes.append("not UTF-8: read as Windows-1252")
        # Python leaves five of its bytes undefined, which must stay distinct.
        data = data.decode("cp1252", "backslashreplace").encode()
    if b"\0" in data and (data.endswith(b"\0\0") or b"\0" * 256 in data):
        raise truncated("it holds a run of zero bytes, as an interrupted copy leaves")
    return data


def is_comment(line: str) -> bool:
    line = line.lstrip(" \t\ufeff")
    return line.startswith(("#", "%", "```")) and not line.startswith(SPREADSHEET_ERRORS)


class Row(NamedTuple):
    line: int  # the last one, from 1, if quotes hold a line break
    cells: list[str]
    above: int  # the number of lines before its first

    def cleaned(self) -> "Row":
        return Row(self.line, [clean(cell) for cell in self.cells], self.above)


class Text:
    """The rows of UTF-8 text. Python's `csv` module splits them."""

    def __init__(self, data: bytes, delimiter: str | None = None) -> None:
        if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data):
            data, delimiter = b"#" + data, delimiter or declared[1].decode()
        elif re.match(rb"(?:#.*\n)*\S+ \S+ \{(?:'.*)?\}\n", data[:10_000]):
            data = re.sub(rb"(?m)\{.*\}$", _networkx_weight, data)
        self.data = data
        self.delimiter = delimiter or _sniff(self._sample())

    def lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="\n")

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows below line `after`, without comments and empty lines."""
        number, above, between_rows = after, after, True
        delimiter = self.delimiter

        def is_skipped(line: str) -> bool:
            # Bare tabs are a row of blank cells, which in a matrix is a node without edges.
            return is_comment(line) or not (clean(line) or (delimiter == "\t" and "\t" in line))

        def lines() -> Iterator[str]:
            nonlocal number, above, between_rows
            for line in islice(self.lines(), after, None):
                number += 1
                if between_rows and not line[0].isalnum() and is_skipped(line):
                    continue
                if between_rows:
                    above, between_rows = number - 1, False
                yield _single_spaced(line) if delimiter == WHITESPACE else line
            if not between_rows:
                raise truncated("a quotation mark is opened and never closed")

        try:
            for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
                between_rows = True
                yield Row(number, cells, above)
        except csv.Error as error:
            raise truncated(f"line {number}: {error}; is a quotation mark left open?") from None

    def comment_above(self, line: int) -> Row | None:
        """The last comment before `line` as cells, since some programs put the header there."""
        for number, text in reversed(list(enumerate(islice(self.lines(), line - 1), 1))):
            if is_comment(text):
                cells = _split(text.lstrip().lstrip("#% "), self.delimiter)
                return Row(number, cells, number - 1).cleaned()
        return None

    def is_unterminated(self, line: int) -> bool:
        """Whether the text stops within this line."""
        return not self.data.endswith(b"\n") and line > self.data.count(b"\n")

    def _sample(self) -> list[str]:
        lines = (line[:20_000] for line in self.lines() if line.strip() and not is_comment(line))
        return list(islice(lines, _SAMPLE))


def _networkx_weight(found: re.Match[bytes]) -> bytes:
    """`networkx.write_edgelist` ends each line with the edge's attributes."""
    weight = re.search(rb"'weight': (?:np\.\w+\()?([^,})]+)", found[0])
    return weight[1] if weight else b"1"


def _single_spaced(line: str) -> str:
    if "#" in line and '"' not in line:
        line = re.sub(r"\s#\s.*", "", line)
    return line.replace("\t", " ").strip(" \n") + "\n"


def _split(line: str, delimiter: str) -> list[str]:
    line = _single_spaced(line) if delimiter == WHITESPACE else line
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _sniff(lines: list[str]) -> str:
    """The delimiter that gives the most lines one width."""

    def regularity(delimiter: str) -> float:
        widths = [len(_split(line, delimiter)) for line in lines]
        # The sample cuts very long lines short, so their widths say only "many".
        counts = Counter(min(width, 100) for width in widths if width > 1)
        return max(counts.values(), default=0) / max(len(lines), 1)

    shares = {delimiter: regularity(delimiter) for delimiter in "\t;,|"}
    best = max(shares, key=shares.__getitem__)
    spaced = regularity(WHITESPACE)
    if best == "\t" and spaced == 1 > shares[best]:
        return WHITESPACE
    decimals = not any(re.search(r"(?<![0-9]),|,(?![0-9])", line) for line in lines)
    if best == "," and decimals and spaced > 0.9 and len(lines[-1].split()) > 2:
        return WHITESPACE
    if shares[best] >= min(0.5, spaced) and shares[best] > 0:
        return best
    return WHITESPACE if spaced else ","
