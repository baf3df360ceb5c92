"""Delimited text: its delimiter, comments and rows.

pyarrow parses the body of a table. The `csv` module splits the first rows, which need their line
numbers, and bodies that pyarrow would refuse or misread, in which it can name the faulty line.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, filterfalse, islice, pairwise, starmap
from typing import Any

import numpy as np
from pyarrow import ArrowInvalid

from nx_simplex._tables.errors import truncated
from nx_simplex._tables.grid import WHITESPACE, Grid, Row, is_comment
from nx_simplex._tables.request import Request
from nx_simplex._tables.table import Column, Table, clean
from nx_simplex.readwrite._formats.arrow import split_text, text_columns
from nx_simplex.readwrite._formats.sources import Source

_SAMPLE = 200
_BLOCK = 1 << 22
_COMMENT = re.compile(rb"\n[ \t\xef\xbb\xbf]*[#%`].*")


def open_text(source: Source, request: Request) -> Grid:
    text = Text(source.text(request.notes), request.delimiter, request.comments is not False)
    if source.suffix == ".adjlist":
        request.layout = request.layout or "adjacency"
    return text


class Text(Grid):
    """The rows of UTF-8 text."""

    may_be_cut = True

    def __init__(
        self, data: bytes, delimiter: str | None = None, has_comments: bool = True
    ) -> None:
        if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data):
            data, delimiter = data[declared.end() - 1 :], delimiter or declared[1].decode()
        elif re.match(rb"(?:#.*\n)*\S+ \S+ \{(?:'.*)?\}\n", data[:10_000]):
            data = re.sub(rb"(?m)\{.*\}$", _networkx_weight, data)
        self.data, self.has_comments = data, has_comments
        self.delimiter = delimiter or _detect_delimiter(self._sample())

    def lines(self) -> Iterator[str]:
        return (line[0].decode() for line in re.finditer(rb".+\n?|\n", self.data))

    def rows(self, after: int = 0) -> Iterator[Row]:
        number, above, between_rows = after, after, True
        delimiter = self.delimiter

        def is_skipped(line: str) -> bool:
            # Bare tabs are a row of blank cells, which in a matrix is a node without edges.
            is_empty = not (clean(line) or (delimiter == "\t" and "\t" in line))
            return is_empty or (self.has_comments and is_comment(line))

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

    def comments(self) -> Iterator[Row]:
        if not (self.has_comments and (b"#" in self.data or b"%" in self.data)):
            return
        line, at = 1, 0
        for found in _comment_lines(self.data):
            line, at = line + self.data.count(b"\n", at, found.end()), found.end()
            if is_comment(text := found[0].decode().lstrip("\n")):
                yield Row(line, _split(text, self.delimiter), line - 1).cleaned()

    def table(self, names: list[str], after: int) -> Table:
        """R quotes every name, so beside those a bare NA is a blank."""
        marks = b" \t" if self.delimiter == WHITESPACE else re.escape(self.delimiter.encode())
        bare = rb"NA(?<=[%s\n]NA)(?![^%s\n])" % (marks, marks)
        sample = "".join(self._sample())
        unquoted = re.sub(r'"[^"]*"|NA|TRUE|FALSE|[0-9]e', "", sample)
        is_quoted = '"' in sample and not any(map(str.isalpha, unquoted))
        if is_quoted and self.delimiter.isascii() and re.search(bare, self.data):
            self.data = re.sub(rb'("[^"]*")|' + bare, lambda found: found[1] or b'""', self.data)
        return super().table(names, after)

    def is_unterminated(self, line: int) -> bool:
        return self.data[-1:] != b"\n" and line > self.data.count(b"\n")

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
        data, spaced, cuts = self.data, self.delimiter == WHITESPACE, [0]
        for _ in range(after):
            cuts[0] = data.find(b"\n", cuts[0]) + 1 or len(data)
        while cuts[-1] < len(data):
            size = _BLOCK if len(cuts) > 1 else _BLOCK // 8  # the first is parsed twice
            cuts.append(data.find(b"\n", cuts[-1] + size) + 1 or len(data))

        def parse(block: slice) -> Any:
            watched = '"#%`' if self.has_comments else '"'
            marks = {m for m in watched if data.find(m.encode(), block.start, block.stop) >= 0}
            view, quoted, comments = memoryview(data)[block], '"' in marks, 0
            text: Any = b"\n" + view if marks or spaced else view
            if marks - {'"'}:
                text, comments = _COMMENT.subn(_unless_comment, text)
            if quoted:
                text = text.replace(b"\t", b" ") if spaced else text
                misread = (b"#", b"  ", b"\n ", b" \n") if spaced else (b' "',)
                if text.count(b'"') % 2 or any(part in text for part in misread):
                    raise ArrowInvalid("a quotation mark that is not closed, or padding")
            elif spaced:
                text = _single_spaced_body(text)
            try:
                table = split_text(text, self.delimiter, quoted, width, wanted)
            except ArrowInvalid:
                if spaced or text[-1:] != b"\n":
                    raise
                text = _evened(bytes(text), ord(self.delimiter), width, max(wanted) + 1)
                table = split_text(text, self.delimiter, quoted, width, wanted)
            if quoted and comments and len(table) <= text.strip().count(b"\n"):
                raise ArrowInvalid("what looked like a comment may be in a cell of several lines")
            return table

        if width > 1 and self.delimiter.isascii() and len(cuts) > 1:
            with suppress(ArrowInvalid):
                return text_columns(list(starmap(slice, pairwise(cuts))), parse, wanted, numeric)
        return super()._columns(after, width, wanted, numeric)

    def _sample(self) -> list[str]:
        lines = (line[:20_000] for line in self.lines() if line.strip())
        return list(islice(filterfalse(is_comment, lines) if self.has_comments else lines, _SAMPLE))


def _evened(text: bytes, delimiter: int, width: int, needed: int) -> bytes:
    """`Grid.padded` for many lines: blank cells are added or dropped at their ends."""
    codes = np.frombuffer(text, np.uint8)
    is_mark = (codes == delimiter) | (codes == ord("\n"))
    outside_quotes = ~np.logical_xor.accumulate(codes == ord('"')) if b'"' in text else True
    marks = np.flatnonzero(is_mark & outside_quotes)
    last = np.flatnonzero(codes[marks] == ord("\n"))
    ends, cells = marks[last], np.diff(last, prepend=-1)
    extra = (cells - width).clip(0)
    extra[marks[last - extra] != ends - extra] = 0  # not blank
    lacking = (width - cells).clip(0) * (cells >= max(needed, 2))
    evened = np.insert(codes, np.repeat(ends, lacking), delimiter)
    dropped = np.repeat(ends + np.cumsum(lacking) - np.cumsum(extra), extra)
    return np.delete(evened, dropped + np.arange(len(dropped))).tobytes()


def _comment_lines(data: bytes) -> Iterator[re.Match[bytes]]:
    """Searching for a line break first is many times faster than for the start of a line."""
    first = re.match(rb"[ \t]*[#%].*", data)
    return chain([first] if first else [], _COMMENT.finditer(data))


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
