"""Node-link JSON, as NetworkX and D3 write it, through NetworkX."""

import json

import networkx as nx

from nx_simplex._tables.errors import listed, parsing, unsupported
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.records import Records
from nx_simplex.readwrite._formats.sources import Source


def read_node_link(source: Source, request: Request) -> Listing:
    text = source.text(request.notes).decode()
    if text.lstrip().startswith("{") and text.partition("\n")[2].startswith("{"):
        raise GraphFileError("it holds JSON lines, which are not read; convert it to CSV")
    with parsing("JSON"):
        data = json.loads(text)
    lists = [k for k, v in data.items() if isinstance(v, list)] if isinstance(data, dict) else []
    key = next((key for key in ("edges", "links") if key in lists), None)
    if key is None or "nodes" not in lists:
        raise GraphFileError(
            'it is JSON without the lists "nodes" and "edges" or "links"; convert it to CSV'
        )
    # As a directed multigraph without keys, no edge is turned round or replaces another.
    with unsupported("node-link JSON"):
        edges = [edge | {"key": None} for edge in data[key]]
        parts = {"nodes": data["nodes"], "edges": edges}
        G = nx.node_link_graph(parts, directed=True, multigraph=True, edges="edges")
    if len(G) > len(data["nodes"]):
        end = listed(list(G)[-1:])
        raise GraphFileError(f"an edge ends at {end}, which is not the id of one of its nodes")
    records = Records(bool(data.get("directed", True)), dict(G.nodes(data=True)))
    for u, v, values in G.edges(data=True):
        records.add_edge(u, v, values, records.directed)
    return records.listing(list(G), request, weight="value")
