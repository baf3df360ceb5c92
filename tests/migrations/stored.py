"""What the stored files of a release were made from."""

import json
from pathlib import Path

import networkx as nx
import numpy as np

import nx_simplex as nxs

FIRST, NEWEST = (Path(__file__).with_name(name) for name in ("format_1", "format_1_chains"))

WRITTEN = [
    f"{stem}.{extension}"
    for stem in ("graph", "undirected")
    for extension in ("npz", "graphml", "csv", "flag", "tsv", "csv.gz")
]
NULL_MODEL_OPTIONS = {
    "direct": {"preserve": ["reciprocity"], "seed": 1},
    "degrees": {"preserve": ["degrees"], "seed": 2},
    "pairs": {"preserve": ["degrees", "reciprocity"], "seed": 3, "sweeps": 20},
    "signature": {"max_dim": 2, "rtol": 0.05, "seed": 4},
}
# The newest release's checkpoints have these too.
MORE_OPTIONS = {
    "default": {"rtol": 0.2, "seed": 5, "sweeps": 10},
    "counts": {"preserve": ["degrees", "simplex_counts"], "max_dim": 3, "rtol": 0.2, "sweeps": 10},
    "groups": {"preserve": ["groups"], "groups": {v: v % 3 for v in range(60)}, "seed": 6},
    "distances": {
        "preserve": ["degrees", "distances"],
        "positions": {v: [float(v)] for v in range(60)},
        "bins": 3,
        "seed": 7,
    },
}
NULLS = {
    "density": (),
    "degrees": ["degrees"],
    "p_3": {"preserve": ["degrees", "signature"], "max_dim": 3, "rtol": 0.2, "sweeps": 10},
}


def stored_json(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def edge_lists(models):
    return [sorted(map(list, G.edges)) for G in models]


def ring_with_a_clique(directed=True):
    """By formula, since a random generator's stream may change."""
    u, v = np.indices((60, 60))
    ring = np.isin((v - u) % 60, [1, 2, 3, 7, 58]) & ((u * v) % 11 != 3)
    return nxs.SimplexGraph(ring | ((u < 7) & (v < 7) & (u + v != 5)), directed=directed)


def labelled_graph(directed=True):
    """With names that need quoting or escaping, attributes, and an isolated node."""
    names = ["AVAL", "=1+1", "a, b", 'say "x"', "Müller", "007", "720575940600000001", "alone"]
    G = nx.DiGraph() if directed else nx.Graph()
    for i, name in enumerate(names):
        G.add_node(name, layer=i % 3, depth=i / 4, kind="EI"[i % 2])
    G.add_edges_from(
        (names[u], names[v]) for u in range(7) for v in range(7) if u != v and (u + 2 * v) % 3
    )
    return G


def weighted_graph(directed=True):
    G = labelled_graph(directed)
    for i, (_, _, data) in enumerate(G.edges(data=True)):
        data["weight"] = 1 + i % 5 if directed else 0.1 + i / 3
    return G
