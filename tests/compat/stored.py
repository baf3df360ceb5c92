"""What the stored files of a release were made from."""

from pathlib import Path

import networkx as nx
import numpy as np

import nx_simplex as nxs

FOLDER = Path(__file__).with_name("format_1")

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
