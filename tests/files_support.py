"""What the tests of files share."""

import pytest

import nx_simplex as nxs


def edges_of(G):
    return set(G.to_networkx().edges)


def whole(G):
    """All that a graph holds, for comparison."""
    G = nxs.SimplexGraph(G)
    nodes = [(type(label), label, dict(values)) for label, values in G.nodes(data=True)]
    return G.is_directed(), nodes, edges_of(G)


@pytest.fixture
def save(tmp_path):
    def save(content, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, name="graph.csv", **options: nxs.read_graph(
        save(content, name), **options
    )
