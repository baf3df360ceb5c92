"""GML, through NetworkX's parser."""

import re

import networkx as nx
import numpy as np

from nx_simplex._tables.errors import parsing
from nx_simplex._tables.infer.edge_lists import select_edges
from nx_simplex._tables.infer.labels import ids_as_labels
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table, clean
from nx_simplex.readwrite._formats.sources import Source


def read_gml(source: Source, request: Request) -> Listing:
    text = source.text(request.notes)[:].decode()
    # NetworkX refuses a repeated edge unless the file declares a multigraph.
    text = re.sub(
        r'(?m)^(?:[^"#\n]|"[^"\n]*")*?\bgraph\s*\[', r"\g<0> multigraph 1 ", text, count=1
    )
    with parsing("GML"):
        G = nx.parse_gml(text, label="id")
    attributes = [dict(G.nodes[node]) for node in G]
    labels = list(G)
    names = [clean(str(values.get("label", ""))) for values in attributes]
    if all(names) and len(set(names)) == len(names):
        labels = ids_as_labels(names)
        for values in attributes:
            del values["label"]
    elif any(names):
        request.notes.append("labels are missing or repeated, so nodes go by their ids")
    place = {node: at for at, node in enumerate(G)}
    edges = list(G.edges(data=True))
    pairs = np.array([(place[u], place[v]) for u, v, _ in edges], np.int32).reshape(-1, 2)
    listing = Listing(labels, pairs[:, 0], pairs[:, 1], None, G.is_directed(), attributes)
    return select_edges(listing, Table.of_records([values for *_, values in edges]), request)
