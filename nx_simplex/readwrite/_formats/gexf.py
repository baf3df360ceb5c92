"""GEXF, through NetworkX."""

import io
from typing import Any
from xml.etree import ElementTree

import networkx as nx

from nx_simplex._tables.errors import parsing, unsupported
from nx_simplex._tables.infer.labels import ids_as_labels
from nx_simplex._tables.request import Listing, Request
from nx_simplex.readwrite._formats.graphml import xml_body
from nx_simplex.readwrite._formats.records import Records
from nx_simplex.readwrite._formats.sources import Source

_NAMESPACE = "{http://www.gexf.net/1.2draft}"
# The types that version 1.3 added, as those of 1.2.
_TYPES = {"short": "long", "byte": "long", "biginteger": "long", "bigdecimal": "double"}
_KNOWN = ("integer", "long", "float", "double", "boolean")


def read_gexf(source: Source, request: Request) -> Listing:
    with parsing("GEXF"):
        root = ElementTree.fromstring(xml_body(source, request))
    with unsupported("GEXF"):
        directed, kinds = _simplify(root)
        G = nx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    records = Records(directed)
    for node, values in G.nodes(data=True):
        if values:  # NetworkX adds the unknown end of an edge, without even a label
            own = {name: value for name, value in values.items() if value is not None}
            records.nodes[node] = G.graph.get("node_default", {}) | own
    for u, v, values in G.edges(data=True):
        number = int(values.pop("id"))
        values = G.graph["edge_default"] | values
        records.add_edge(u, v, values, kinds[number] != "undirected")
        if kinds[number] == "mutual":
            records.add_edge(v, u, values, True)
    ids = ids_as_labels(list(records.nodes))
    # Gephi numbers the nodes and keeps their names as labels. NetworkX repeats the ids there.
    are_numbered = all(isinstance(node, int) and 0 <= node <= len(ids) for node in ids)
    are_same = all(values.get("label") == node for node, values in records.nodes.items())
    labels = records.take_labels(request.notes) if are_numbered or are_same else None
    return records.listing(labels or ids, request)


def _simplify(root: Any) -> tuple[bool, list[str]]:
    """Make it a directed graph of version 1.2, as NetworkX refuses mixed ones and later types.

    Returns whether it was directed by default, and the type of each edge, by its new id.
    """
    for element in root.iter():
        element.tag = _NAMESPACE + element.tag.rpartition("}")[2]
    for attribute in root.iter(f"{_NAMESPACE}attribute"):
        kind = attribute.get("type", "string").lower()
        attribute.set("type", kind if kind in _KNOWN else _TYPES.get(kind, "string"))
    (graph,) = root.findall(f"{_NAMESPACE}graph")
    default, kinds = graph.get("defaultedgetype", "undirected"), list[str]()
    graph.set("defaultedgetype", "directed")
    for edge in graph.iter(f"{_NAMESPACE}edge"):
        edge.set("id", str(len(kinds)))
        kinds.append(edge.attrib.pop("type", default).lower())
    return default != "undirected", kinds
