"""GraphML, streamed through the standard library's XML parser.

NetworkX's reader builds a whole graph first and refuses the value types that graph-tool writes.
"""

import json
import re
from typing import IO, Any, NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from nx_simplex._tables.errors import parsing
from nx_simplex._tables.infer.labels import ids_as_labels
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import clean
from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import SimplexGraph, nodes_of
from nx_simplex.readwrite._formats.json_values import check_distinct, from_json, to_json
from nx_simplex.readwrite._formats.records import Records
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._formats.text_writers import edge_batches

# Keys whose ids start like this hold JSON, for values that GraphML has no type for.
_JSON = "nx_simplex_json"
_LABEL = "nx_simplex_label"
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_WEIGHT_KEY = '  <key id="weight" for="edge" attr.name="weight" attr.type="{}"/>\n'


class _Key(NamedTuple):
    name: str
    kind: str
    scope: str


def read_graphml(source: Source, request: Request) -> Listing:
    with parsing("GraphML"):
        graphs = _parse(source, request)
        graph = graphs[request.choose(list(graphs), "graph")]
        names = list(graph.nodes)
        labels = [
            attributes.pop(_LABEL, label)
            for label, attributes in zip(ids_as_labels(names), graph.nodes.values(), strict=True)
        ]
        check_distinct(labels)
    return graph.listing(labels, request)


def xml_body(source: Source, request: Request) -> bytes:
    """UTF-8 without the declaration. Editors change a file's encoding and leave that."""
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", source.head())
    if declared and not declared[1].lower().startswith(b"utf"):
        source = Source(source.name, source.read().decode(declared[1].decode()).encode())
    return re.sub(rb"\A\s*(<\?xml[^>]*>)?", b"", source.text(request.notes), count=1)


def _events(source: Source, request: Request) -> Any:
    data = xml_body(source, request)
    parser: Any = ElementTree.XMLPullParser(("start", "end"))
    for start in range(0, len(data), 1 << 16):
        parser.feed(data[start : start + (1 << 16)])
        yield from parser.read_events()
    parser.close()
    yield from parser.read_events()


def _parse(source: Source, request: Request) -> dict[str, Records]:
    keys: dict[str, _Key] = {}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    graphs: dict[str, Records] = {}
    open_graphs: list[Any] = []
    graph = Records(True)
    for event, element in _events(source, request):
        tag = _tag(element)
        if event == "start":
            if tag == "graph":
                if not open_graphs:
                    graph = Records(element.get("edgedefault") != "undirected")
                    name = element.get("id", "")
                    graphs[name if name and name not in graphs else str(len(graphs))] = graph
                open_graphs.append(element)
        elif tag == "graph":
            open_graphs.pop()
        elif tag == "key":
            name = element.attrib["id"]
            kind = "json" if name.startswith(_JSON) else element.get("attr.type", "string")
            keys[name] = key = _Key(element.get("attr.name", name), kind, element.get("for", "all"))
            for child in element:
                for scope, values in defaults.items():
                    if _tag(child) == "default" and child.text and key.scope in (scope, "all"):
                        values[key.name] = _value(child.text, kind)
        elif tag == "hyperedge":
            raise GraphFileError("it has hyperedges, which a graph cannot hold")
        elif tag in defaults and open_graphs:
            values = defaults[tag] | _data(element, keys)
            if tag == "node":
                graph.nodes.setdefault(clean(element.attrib["id"]), {}).update(values)
            else:
                ends = clean(element.attrib["source"]), clean(element.attrib["target"])
                default = str(open_graphs[-1].get("edgedefault") != "undirected")
                one_way = element.get("directed", default).lower() in ("true", "1")
                graph.add_edge(*ends, values, one_way)
            del open_graphs[-1][:]  # what has been read need not stay in memory
    return graphs


def _tag(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _data(element: Any, keys: dict[str, _Key]) -> dict[str, Any]:
    values = {}
    for child in element:
        if _tag(child) == "data" and not len(child):
            name = child.attrib["key"]
            key = keys.get(name, _Key(name, "string", "all"))
            if key.kind != "python::object" and (child.text or key.kind == "string"):
                values[key.name] = _value(child.text or "", key.kind)
    return values


def _value(text: str, kind: str) -> Any:
    if kind == "json":
        return from_json(json.loads(text))
    if kind == "boolean":
        return text.strip().lower() in ("true", "1")
    try:
        if kind in ("short", "int", "integer", "long"):
            return int(text)
        if kind in ("float", "double"):
            return float.fromhex(text) if "x" in text else float(text)
    except ValueError:
        pass
    return text


def write_graphml(graph: SimplexGraph, file: IO[bytes]) -> None:
    ids = [clean(_NOT_XML.sub("", str(label))) for label in graph]
    if len(set(ids)) < len(ids):
        ids = [f"n{place}" for place in range(len(ids))]
    labels = from_json(to_json(list(graph)))
    check_distinct(labels)
    keys: dict[tuple[str, str], str] = {}
    quoted = list(map(quoteattr, ids))
    nodes, attributes = [], nodes_of(graph).attributes
    for place, (label, plain) in enumerate(zip(labels, ids_as_labels(ids), strict=True)):
        values = attributes[place] if attributes else {}
        data = [_element(name, value, keys) for name, value in values.items()]
        if type(label) is not type(plain) or label != plain:
            data.append(_element(_LABEL, label, keys))
        nodes.append(f"    <node id={quoted[place]}>{''.join(data)}</node>\n")
    weight_type = int if graph.weights is not None and graph.weights.dtype.kind == "i" else float
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>\n',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n',
        *(
            f'  <key id="{key}" for="node" attr.name={quoteattr(name)} '
            f'attr.type="{kind or "string"}"/>\n'
            for (name, kind), key in keys.items()
        ),
        *([] if graph.weights is None else [_WEIGHT_KEY.format(_TYPES[weight_type])]),
        f'  <graph edgedefault="{"directed" if graph.is_directed() else "undirected"}">\n',
    ]
    file.write("".join(head + nodes).encode())
    for batch in edge_batches(graph, '><data key="weight">{}</data></edge>', "/>"):
        edges = [f"    <edge source={quoted[u]} target={quoted[v]}{end}\n" for u, v, end in batch]
        file.write("".join(edges).encode())
    file.write(b"  </graph>\n</graphml>\n")


def _element(name: Any, value: Any, keys: dict[tuple[str, str], str]) -> str:
    value = to_json(value)
    kind = _TYPES.get(type(value), "")
    if (kind == "string" and _NOT_XML.search(value)) or (kind == "long" and abs(value) >= 2**63):
        kind = ""
    text = value if kind == "string" else repr(value) if kind == "double" else json.dumps(value)
    key = keys.setdefault(
        (_NOT_XML.sub("", str(name)), kind), f"{'d' if kind else _JSON}{len(keys)}"
    )
    return f'<data key="{key}">{escape(text)}</data>'
