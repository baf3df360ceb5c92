"""A small circuit whose structure comes from distance alone."""

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist


def cortex(n, seed):
    """Its nodes have `x`, `y`, and a `layer` of 2 or 3."""
    rng = np.random.default_rng(seed)
    places = rng.random((n, 2))
    is_edge = rng.random((n, n)) < 0.7 * np.exp(-((cdist(places, places) / 0.3) ** 2))
    np.fill_diagonal(is_edge, False)
    G = nx.DiGraph(is_edge)
    for node, (x, y) in enumerate(places.tolist()):
        G.add_node(node, x=x, y=y, layer=2 + (y > 0.5))
    return G
