"""Delimited text: its delimiter, comments and rows.

pyarrow parses the body of a table. The `csv` module splits the first rows, which need their line
numbers, and bodies that pyarrow cannot: ragged rows, and quotes that it would misread.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from mmap import mmap

import numpy as np

from nx_simplex.readwrite._errors import truncated
from nx_simplex.readwrite._formats.arrow import split_text
from nx_simplex.readwrite._formats.decoding import as_utf8
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._grid import WHITESPACE, Grid, Row, is_comment
from nx_simplex.readwrite._request import Request
from nx_simplex.readwrite._table import Column, clean

_SAMPLE = 200
_CACHED = 1 << 18  # bytes that stay in the cache from one search to the next
_COMMENT = re.compile(rb"\n[ \t\xef\xbb\xbf]*[#%`].*")


def open_text(source: Source, request: Request) -> Grid:
    return Text(as_utf8(source.mapped(), request.notes), request.delimiter)


class Text(Grid):
    """The rows of UTF-8 text."""

    def __init__(self, data: bytes | mmap, delimiter: str | None = None) -> None:
        if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data):
            data, delimiter = b"#" + data[:], delimiter or declared[1].decode()
        elif re.match(rb"(?:#.*\n)*\S+ \S+ \{(?:'.*)?\}\n", data[:10_000]):
            data = re.sub(rb"(?m)\{.*\}$", _networkx_weight, data)
        self.data = data
        self.delimiter = delimiter or _detect_delimiter(self._sample())

    def lines(self) -> Iterator[str]:
        return (line[0].decode() for line in re.finditer(rb".+\n?|\n", self.data))

    def rows(self, after: int = 0) -> Iterator[Row]:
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
        for number, text in reversed(list(enumerate(islice(self.lines(), line - 1), 1))):
            if is_comment(text):
                cells = _split(text.lstrip().lstrip("#% "), self.delimiter)
                return Row(number, cells, number - 1).cleaned()
        return None

    def is_unterminated(self, line: int) -> bool:
        return self.data[-1:] != b"\n" and line > self.data[:].count(b"\n")

    def check_last_line(self, notes: list[str]) -> None:
        *lines, last = self.data[-4096:].decode(errors="replace").split("\n")
        if not last.strip(" \t,;") or is_comment(last):
            return
        *above, cell = (row.split(self.delimiter)[-1].strip() for row in [*lines[1:][-20:], last])
        lengths = set(map(len, above))
        long_ids = len(lengths) == 1 and all(other.isdigit() and len(other) > 8 for other in above)
        missing = not cell and self.delimiter != WHITESPACE
        if above and all(above) and (missing or (long_ids and 0 < len(cell) < min(lengths))):
            raise truncated("its last line stops before the end of its last cell")
        notes.append("the last line has no line break: check that the file is complete")

    def _columns(
        self, after: int, width: int, wanted: Sequence[int], numeric: int | None
    ) -> list[Column]:
        data, start, spaced = self.data, 0, self.delimiter == WHITESPACE
        for _ in range(after):
            start = data.find(b"\n", start) + 1 or len(data)
        blocks = range(start, len(data), _CACHED)
        marks = {m for at in blocks for m in '"#%`' if data.find(m.encode(), at, at + _CACHED) >= 0}
        quoted, columns = '"' in marks, None
        if commented := marks - {'"'} and _COMMENT.search(data, max(start - 1, 0)):
            data, start = _COMMENT.sub(_unless_comment, data[max(start - 1, 0) :]), 0
        irregular = False
        if quoted:
            # pyarrow would misread a quotation mark that is never closed, and padding.
            data, start = b"\n%b\n" % data[start:].replace(b"\t", b" " if spaced else b"\t"), 0
            misread = (b"#", b"  ", b"\n ", b" \n") if spaced else (b' "',)
            irregular = data.count(b'"') % 2 == 1 or any(part in data for part in misread)
        elif spaced:
            data, start = _single_spaced_body(data[start:]), 0
        if width > 1 and self.delimiter.isascii() and not irregular:
            body = memoryview(data)[start:]
            columns = split_text(body, self.delimiter, quoted, width, wanted, numeric)
        # Within a cell of several lines, what looked like a comment was none.
        if columns and quoted and commented and columns[0].size <= data[:].strip().count(b"\n"):
            columns = None
        return columns or super()._columns(after, width, wanted, numeric)

    def _sample(self) -> list[str]:
        lines = (line[:20_000] for line in self.lines() if line.strip() and not is_comment(line))
        return list(islice(lines, _SAMPLE))


def _unless_comment(line: re.Match[bytes]) -> bytes:
    return b"" if is_comment(line[0][1:].decode()) else line[0]


def _networkx_weight(found: re.Match[bytes]) -> bytes:
    """`networkx.write_edgelist` ends each line with the edge's attributes."""
    weight = re.search(rb"'weight': (?:np\.\w+\()?([^,})]+)", found[0])
    return weight[1] if weight else b"1"


def _single_spaced(line: str) -> str:
    if "#" in line and '"' not in line:
        line = re.sub(r"\s#\s.*", "", line)
    return line.replace("\t", " ").strip(" \n") + "\n"


def _single_spaced_body(body: bytes) -> bytes:
    """`_single_spaced` for many lines without quotes."""
    body = b"\n" + body.replace(b"\t", b" ")
    codes = np.frombuffer(re.sub(rb" #(?: .*)?(?=\n)", b"", body) if b"#" in body else body, "u1")
    for side in 1, -1:  # drop the spaces that follow a space or line break, then those before one
        beside = np.roll(codes, side)
        extra = (codes == ord(" ")) & ((beside == ord(" ")) | (beside == ord("\n")))
        codes = codes[~extra] if extra.any() else codes
    return codes.tobytes()


def _split(line: str, delimiter: str) -> list[str]:
    line = _single_spaced(line) if delimiter == WHITESPACE else line
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _detect_delimiter(lines: list[str]) -> str:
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
