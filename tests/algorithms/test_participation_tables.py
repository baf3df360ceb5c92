"""Roles, participation as a table, and the skeletons that follow from it."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import brute_simplices, random_digraph, random_matrix

import nx_simplex as nxs


def labelled(seed):
    """With tuples for labels, in no sorted order, and an isolated node."""
    G = nx.relabel_nodes(random_digraph(7, 0.85, seed % 3 / 3, seed), lambda v: (v % 2, -v))
    G.add_node("isolated", kind="glia")
    return G


def as_dicts(table):
    rows = zip(table.index, table.to_numpy().tolist(), strict=True)
    return {item: dict(+Counter(dict(zip(table.columns, row, strict=True)))) for item, row in rows}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("role", "end"), [("source", 0), ("sink", -1)])
def test_roles_against_brute_force(seed, role, end, backend):
    G = labelled(seed)
    simplices = [simplex for d in range(7) for simplex in brute_simplices(G, d)]
    expected = {v: Counter(len(s) - 1 for s in simplices if s[end] == v) for v in G}
    assert nxs.node_participation(G, role, backend=backend) == expected
    assert as_dicts(nxs.participation_table(G, role=role, backend=backend)) == expected


@pytest.mark.usefixtures("instruction_set")
def test_a_source_has_the_simplices_of_its_targets():
    matrix = random_matrix(200, 0.42, 0.15, 1)
    graph = nxs.SimplexGraph(matrix)
    for role, rows in ("source", matrix), ("sink", matrix.T):
        found = nxs.node_participation(graph, role, max_dim=3, n_jobs=3)
        for v in 0, 77, 199:
            counts = nxs.simplex_counts(graph.subgraph(np.flatnonzero(rows[v])), max_dim=2)
            assert found[v] == {0: 1} | {d + 1: count for d, count in counts.items()}


@pytest.mark.parametrize("max_dim", [None, 0, 1, 2])
@pytest.mark.parametrize("directed", [True, False])
def test_tables_have_the_numbers_of_the_dicts(max_dim, directed, backend):
    graph = nxs.SimplexGraph(labelled(1), directed)
    dimensions = list(nxs.simplex_counts(graph, max_dim=max_dim))
    for of, dicts in ("nodes", nxs.node_participation), ("edges", nxs.edge_participation):
        table = nxs.participation_table(graph, of, max_dim=max_dim, backend=backend)
        assert list(as_dicts(table).items()) == list(dicts(graph, max_dim=max_dim).items())
        assert list(table.columns) == dimensions[of == "edges" :]
        assert set(table.dtypes) <= {np.dtype(np.int64)}
    assert table.index.names == ["source", "target"]


@pytest.mark.parametrize("n", [0, 3])
def test_graphs_without_edges(n, backend):
    G = nx.empty_graph(n, nx.DiGraph)
    assert nxs.participation_table(G, backend=backend).shape == (n, min(n, 1))
    assert nxs.participation_table(G, "edges", backend=backend).shape == (0, 0)
    assert nxs.skeleton_edge_counts(G, backend=backend) == {}
    assert len(nxs.skeleton_subgraph(G, 1, backend=backend)) == n


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"role": "target"}, "'source', 'sink' or None"),
        ({"role": "sink"}, "needs a directed graph"),
        ({"of": "edge"}, "'nodes' or 'edges'"),
        ({"of": "edges", "role": "sink"}, "is for nodes"),
    ],
)
def test_wrong_arguments(options, message, backend):
    with pytest.raises(ValueError, match=message):
        nxs.participation_table(nx.path_graph(3), backend=backend, **options)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("directed", [True, False])
def test_skeletons_against_brute_force(seed, directed, backend):
    G = labelled(seed) if directed else labelled(seed).to_undirected()
    expected = {}
    for d in range(8):
        edges = {edge for s in brute_simplices(G, d) for edge in combinations(s, 2)}
        subgraph = nxs.skeleton_subgraph(G, d, backend=backend).to_networkx()
        assert set(subgraph.to_directed().edges) == edges
        assert list(subgraph.nodes(data=True)) == list(G.nodes(data=True))
        assert subgraph.is_directed() == directed
        if edges:
            back = sum(G.has_edge(v, u) for u, v in edges)
            expected[d] = (len(edges), back) if directed else (len(edges) // 2, back // 2)
    assert nxs.skeleton_edge_counts(G, backend=backend) == expected
    assert nxs.skeleton_edge_counts(G, max_dim=1, backend=backend) == {1: expected[1]}
