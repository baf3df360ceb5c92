"""GML: pairs of a key and a value, where a value is a number, a string or a list of pairs.

NetworkX's parser reads igraph's 1e-05 as 1, refuses graph-tool's keys such as _pos, and loses
which way an edge goes if only the edge says so, as in Gephi's files.
"""

import html
import re
from contextlib import suppress
from typing import Any

from nx_simplex._tables.errors import listed, truncated
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.records import Records
from nx_simplex.readwrite._formats.sources import Source

_TOKEN = re.compile(r'#.*|("[^"]*"|[\[\]"]|[^\s\[\]"]+)')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w+;")
_DEEPEST = 100
# NetworkX writes a list as a repeated key, and puts this first if there is one item.
_LIST_START = "_networkx_list_start"

Pairs = dict[str, list[Any]]


def read_gml(source: Source, request: Request) -> Listing:
    graphs = _lists(_parse(source.text(request.notes).decode()), "graph")
    by_number = {str(number): graph for number, graph in enumerate(graphs)}
    graph = by_number[request.choose(list(by_number), "graph")]
    records = Records(_is_set(graph.get("directed", [0])[0]))
    for node in _lists(graph, "node"):
        values = _attributes(node)
        name = _take_id(values, "id", "a node")
        if records.nodes.setdefault(name, values) is not values:
            raise GraphFileError(f"two nodes have the id {listed([name])}")
    for edge in _lists(graph, "edge"):
        values = _attributes(edge)
        ends = _take_id(values, "source", "an edge"), _take_id(values, "target", "an edge")
        if "directed" not in graph | values and (arrows := _arrows(values.get("graphics"))):
            for end in arrows:
                records.add_edge(ends[1 - end], ends[end], values, True)
        else:
            records.add_edge(*ends, values, _is_set(values.pop("directed", records.directed)))
    labels = records.take_labels(request.notes) or records.names("name", request.notes)
    return records.listing(labels or list(records.nodes), request, weight="value")


def _arrows(graphics: Any) -> list[int]:
    """The ends that have one, 0 for the source. CATMAID and Cytoscape show direction only so."""
    drawn = graphics if isinstance(graphics, dict) else {}
    keys = ("source_arrow", "sourceArrow", "first"), ("target_arrow", "targetArrow", "last")
    return [
        end
        for end, (*names, side) in enumerate(keys)
        if drawn.get("arrow") in (side, "both")
        or any(_is_set(drawn.get(name, 0)) and drawn[name] != "none" for name in names)
    ]


def _parse(text: str) -> Pairs:
    """Each key's values, since a key may repeat."""
    opened: list[Pairs] = [{}]
    tokens = filter(None, _TOKEN.findall(text))
    for key in tokens:
        if key == "]" and len(opened) > 1:
            opened.pop()
            continue
        token = next(tokens, "]")
        if not _KEY.fullmatch(key) or token in ("]", '"') or len(opened) > _DEEPEST:
            raise truncated(f"it has {listed([key, token])} where GML has a key and its value")
        value = {} if token == "[" else _value(token)
        opened[-1].setdefault(key, []).append(value)
        if token == "[":
            opened.append(value)
    if len(opened) > 1:
        raise truncated("a bracket is opened and never closed")
    return opened[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return unescaped(token[1:-1])
    with suppress(ValueError):
        return int(token)
    with suppress(ValueError, OverflowError):
        return float.fromhex(token) if "0x" in token else float(token)
    return token


def unescaped(text: str) -> str:
    """With characters for entities. Without its semicolon, "&micro" stays as it is."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _lists(pairs: Pairs, key: str) -> list[Pairs]:
    found = pairs.get(key, [])
    if not all(isinstance(value, dict) for value in found):
        raise truncated(f"{key!r} is not followed by a bracket")
    return found


def _attributes(pairs: Pairs) -> dict[str, Any]:
    found = {}
    for key, values in pairs.items():
        items = [_attributes(v) if isinstance(v, dict) else v for v in values if v != _LIST_START]
        found[key] = items[0] if len(values) == len(items) == 1 else items
    return found


def _take_id(values: dict[str, Any], key: str, owner: str) -> Any:
    found = values.pop(key, None)
    if not isinstance(found, int | str | float) or found != found:
        raise GraphFileError(f"{owner} has no {key!r}, or more than one")
    return found


def _is_set(value: Any) -> bool:
    return str(value).lower() not in ("0", "0.0", "false", "")
