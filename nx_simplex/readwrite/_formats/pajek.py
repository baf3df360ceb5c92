"""Pajek's networks: vertices numbered from 1, then arcs and edges as pairs, lists or a matrix.

NetworkX's parser reads edges that follow arcs as arcs, takes lists for weighted pairs, and merges
vertices that share a label, all without a word.
"""

import re
from collections.abc import Iterator
from typing import Any

from nx_simplex._tables.errors import check_declared, listed, truncated
from nx_simplex._tables.infer.cells import looks_numeric, typed
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.gml import unescaped
from nx_simplex.readwrite._formats.records import Records
from nx_simplex.readwrite._formats.sources import Source

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")

Line = tuple[int, list[str]]
Section = tuple[str, Line, list[Line]]


def read_pajek(source: Source, request: Request) -> Listing:
    text = source.text(request.notes).decode()
    sections = list(_sections(text))
    if not sections or sections[0][0] != "vertices":
        raise GraphFileError("it does not begin with *Vertices, as a Pajek network does")
    (_, (line, sizes), vertices), *others = sections
    n, first_mode = (_number(word, line) for word in [*sizes, "0"][:2]) if sizes else (0, 0)
    check_declared(nodes=n)
    if not others and len(vertices) < max(n, 1):
        raise truncated("it stops before its arcs or edges")
    others = _of_one_relation(others, request)
    is_directed = not others or any(not kind.startswith("edges") for kind, *_ in others)
    records = Records(is_directed, {vertex: {} for vertex in range(1, n + 1)})
    for line, (vertex, *words) in vertices:
        if _number(vertex, line) not in records.nodes:
            raise GraphFileError(f"line {line} has the vertex {vertex}, but there are {n:,}")
        records.nodes[int(vertex)] = _vertex(words)
    for kind, _, lines in others:
        if kind not in _LINES:
            raise GraphFileError(f"its section {listed([f'*{kind}'])} is not read")
        if kind == "matrix":
            _add_matrix(records, [word for _, words in lines for word in words], first_mode)
        else:
            _add_lines(records, lines, kind)
    if not text.endswith("\n"):
        request.notes.append("the last line has no line break: check that the file is complete")
    return records.listing(records.take_labels(request.notes) or list(records.nodes), request)


def _of_one_relation(sections: list[Section], request: Request) -> list[Section]:
    """A heading such as *Arcs :2 "advice" starts a relation, which goes by its name or number."""
    numbers = [re.match(r": ?([0-9]+) ?(.*)", " ".join(words)) for _, (_, words), _ in sections]
    names = {found[1]: found[2] for found in numbers if found and found[2]}
    relations = [found and names.get(found[1], found[1]) for found in numbers]
    if not any(relations):
        return sections
    request.part = request.part and names.get(request.part, request.part)
    chosen = request.choose([name for name in dict.fromkeys(relations) if name], "relation")
    return [each for each, name in zip(sections, relations, strict=True) if name in (chosen, None)]


def _sections(text: str) -> Iterator[Section]:
    """Each one's keyword, the rest of its heading, and its lines, which are filled in later."""
    lines: list[Line] = []
    networks, is_ours = 0, True
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if not words or line.lstrip().startswith("%"):
            continue
        if not line.lstrip().startswith("*"):
            lines.append((number, words))
            continue
        kind, lines = words[0][1:].lower(), []
        if kind in ("network", "partition", "vector", "permutation", "cluster", "hierarchy"):
            is_ours = kind == "network"
        elif is_ours:
            networks += kind == "vertices"
            if networks > 1:
                raise GraphFileError("it holds more than one network; save one as a .net file")
            yield kind, (number, words[1:]), lines


def _number(word: str, line: int) -> int:
    if not re.fullmatch("[0-9]{1,18}", word):
        raise GraphFileError(f"line {line} has {listed([word])} where a whole number is expected")
    return int(word)


def _vertex(words: list[str]) -> dict[str, Any]:
    """A label, coordinates, perhaps a shape, and then names with their values."""
    values: dict[str, Any] = {"label": unescaped(words.pop(0))} if words else {}
    for axis in "xyz":
        if words and looks_numeric(words[0]):
            values[axis] = typed(words.pop(0))
    if len(words) % 2:
        values["shape"] = words.pop(0)
    return values | _named(words)


def _named(words: list[str]) -> dict[str, Any]:
    return dict(zip(words[::2], map(typed, words[1::2]), strict=False))


def _add_lines(records: Records, lines: list[Line], kind: str) -> None:
    one_way = kind.startswith("arcs")
    for line, (first, *words) in lines:
        source = _number(first, line)
        if kind.endswith("list"):
            for word in words:
                records.add_edge(source, _number(word, line), {}, one_way)
        elif not words:
            raise truncated(f"line {line} has one end of an edge")
        else:
            target, values = _number(words.pop(0), line), {}
            if words and looks_numeric(words[0]):
                values["weight"] = words.pop(0)
            records.add_edge(source, target, _named(words) | values, one_way)


def _add_matrix(records: Records, cells: list[str], first_mode: int) -> None:
    """In a two-mode network the rows are the first vertices, and the columns the others."""
    n = len(records.nodes)
    height, width = first_mode or n, n - first_mode
    if len(cells) != height * width:
        raise truncated(f"its matrix has {len(cells):,} entries, not {height:,} by {width:,}")
    for place, cell in enumerate(cells):
        if not looks_numeric(cell):
            raise GraphFileError(f"its matrix holds {listed([cell])}, not a number")
        if cell != "0" and typed(cell) != 0:
            row, column = divmod(place, width)
            records.add_edge(row + 1, first_mode + column + 1, {"weight": cell}, not first_mode)
