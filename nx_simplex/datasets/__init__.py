"""Graphs that come with the package."""

from __future__ import annotations

import csv
from importlib.resources import files

import networkx as nx

__all__ = ["celegans"]


def celegans() -> nx.DiGraph[str]:
    """The chemical synapses of the *C. elegans* hermaphrodite: 279 neurons and 2,194 edges.

    Nodes are neuron names, and the edge attribute ``weight`` is the number of synapses. The data
    are those of Varshney, Chen, Paniagua, Hall and Chklovskii (2011), "Structural properties of
    the Caenorhabditis elegans neuronal network", PLoS Computational Biology 7(2): e1001066, as
    distributed by OpenWorm under the MIT licence.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> len(G), G.number_of_edges()
    (279, 2194)
    """
    lines = files(__name__).joinpath("celegans.csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    G: nx.DiGraph[str] = nx.DiGraph(name="C. elegans (Varshney et al. 2011)")
    G.add_nodes_from(sorted({neuron for row in rows for neuron in row[:2]}))
    G.add_weighted_edges_from((source, target, int(synapses)) for source, target, synapses in rows)
    return G
