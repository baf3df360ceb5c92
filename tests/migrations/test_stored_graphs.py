"""Graph files that releases wrote."""

import networkx as nx
import pytest
from stored import FIRST, NEWEST, WRITTEN, labelled_graph, weighted_graph

import nx_simplex as nxs


@pytest.mark.parametrize("name", WRITTEN)
@pytest.mark.parametrize(("folder", "make"), [(FIRST, labelled_graph), (NEWEST, weighted_graph)])
def test_written_graphs(folder, make, name):
    expected = make(directed="undirected" not in name)
    # These formats do not say whether a graph is directed.
    says_kind = name.endswith(("npz", "graphml"))
    options = {} if says_kind or expected.is_directed() else {"directed": False}
    graph = nxs.read_graph(folder / name, **options)
    G = graph.to_networkx(weighted=graph.weights is not None)
    if name.endswith("flag"):
        expected = nx.convert_node_labels_to_integers(expected)
    assert G.is_directed() == expected.is_directed()
    assert G.adj == expected.adj
    if says_kind:
        assert list(G.nodes(data=True)) == list(expected.nodes(data=True))
