import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import random_digraph, random_matrix

import nx_simplex as nxs


def edges(G, **options):
    return set(nxs.SimplexGraph(G, **options).to_networkx().edges)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("kind", [sp.csr_array, sp.csr_matrix])
def test_the_row_is_the_source_in_every_sparse_format(form, kind):
    matrix = kind([[5, -2.0, 0], [0, 0, 1e-300], [0, 0, 0]]).asformat(form)
    assert edges(matrix) == {(0, 1), (1, 2)}


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float16, complex])
def test_dense_matrices(dtype):
    matrix = np.array([[1, 1, 0], [0, 0, 1], [0, 0, 0]], dtype)
    assert edges(matrix) == {(0, 1), (1, 2)}
    assert edges(matrix.T) == {(1, 0), (2, 1)}


def test_stored_zeros_are_no_edges_and_stay_stored():
    matrix = sp.csr_array(([0.0, 1.0], [1, 0], [0, 1, 2]))
    for form in matrix, matrix.tocoo(), matrix.tocsc():
        assert edges(form) == {(1, 0)}
        assert form.nnz == 2


def test_repeated_entries_add_up_without_wrapping():
    assert edges(sp.coo_array(([1, -1, -3], ([0, 0, 1], [1, 1, 0])))) == {(1, 0)}
    for dtype, value in (np.uint8, 1), (np.int8, -1):
        many = np.full(256, value, dtype), (np.zeros(256, int), np.ones(256, int))
        assert edges(sp.coo_array(many, shape=(2, 2))) == {(0, 1)}


def test_unsorted_input_is_left_unsorted():
    matrix = sp.csr_array(([1, -1, 1], [2, 1, 2], [0, 3, 3, 3]), shape=(3, 3))
    assert edges(matrix) == {(0, 1), (0, 2)}
    assert matrix.indices.tolist() == [2, 1, 2]


@pytest.mark.parametrize(
    ("G", "error", "cause"),
    [
        (np.ones((2, 3)), ValueError, "square"),
        (sp.csr_array((3, 2)), ValueError, "square"),
        (np.ones(4), ValueError, "square"),
        (np.array([[0, np.nan], [0, 0]]), ValueError, "NaN"),
        (sp.csr_array([[0, np.nan], [0, 0]]), ValueError, "NaN"),
        (np.ma.masked_equal(np.eye(2), 1), ValueError, "masked"),
        (np.array([["a"]]), TypeError, "numbers"),
        (sp.coo_array((2**31, 2**31)), ValueError, "at most"),
        ("edges.csv", TypeError, "read_graph"),
        ([(0, 1)], TypeError, "list"),
    ],
)
def test_bad_input_names_its_cause(G, error, cause):
    with pytest.raises(error, match=cause):
        nxs.simplex_counts(G)


@pytest.mark.parametrize("form", ["dense", "csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
def test_nan_on_the_diagonal_is_ignored(form):
    matrix = np.array([[np.nan, 2], [0, np.nan]])
    assert edges(matrix if form == "dense" else sp.coo_array(matrix).asformat(form)) == {(0, 1)}


def test_loops_parallel_edges_and_weights_change_nothing(backend):
    G = random_digraph(8, 0.7, 0.3, 1)
    noisy = nx.MultiDiGraph(G)
    noisy.add_edges_from([*G.edges, *zip(G, G, strict=True)], weight=0)
    nx.set_edge_attributes(noisy, 0, "weight")
    assert nxs.simplex_signature(noisy, backend=backend) == nxs.simplex_signature(G)


def test_isolated_nodes_change_p_1():
    G = nx.DiGraph([(0, 1)])
    G.add_node("alone")
    assert nxs.simplex_closing_probabilities(G) == {1: 1 / 6}


def test_directed_overrides_the_kind():
    assert nxs.SimplexGraph(np.array([[0, 1], [0, 0]]), directed=False).to_scipy().nnz == 2
    assert nxs.SimplexGraph(nx.DiGraph([(0, 1), (1, 0)]), directed=False).number_of_edges() == 1
    assert edges(nx.path_graph(2), directed=True) == {(0, 1), (1, 0)}


def test_views():
    G = random_digraph(9, 0.7, 0.3, 2)
    for view in G.reverse(copy=False), G.subgraph([8, 1, 5, 3]), nx.restricted_view(G, [0], []):
        assert edges(view) == set(view.edges)
    assert nx.utils.edges_equal(edges(G.to_undirected(as_view=True)), G.to_undirected().edges)


def test_labels_that_equal_integers():
    G = nx.DiGraph()
    G.add_nodes_from(range(3))
    G.add_edges_from([(0, np.int64(2)), (2, 1.0), (0, True)])
    assert edges(G) == {(0, 2), (2, 1), (0, 1)}


def test_labels_and_attributes_survive_and_are_copies():
    G = nx.DiGraph([("b", (1, 2)), ((1, 2), 7)])
    G.nodes["b"].update({"type": "motor", 3: None})
    graph = pickle.loads(pickle.dumps(nxs.SimplexGraph(G)))
    G.nodes["b"]["type"] = "changed"
    assert list(graph.nodes) == ["b", (1, 2), 7]
    assert graph.nodes["b"] == graph.to_networkx().nodes["b"] == {"type": "motor", 3: None}
    assert dict(graph.subgraph([7, "b"]).nodes(data="type")) == {"b": "motor", 7: None}


def test_subgraph():
    G = random_digraph(20, 0.5, 0.3, 3)
    chosen = [17, 2, 9, 4, 2, 11]
    assert edges(nxs.SimplexGraph(G).subgraph(chosen)) == set(G.subgraph(chosen).edges)
    assert len(nxs.SimplexGraph(G).subgraph([])) == 0
    with pytest.raises(nx.NodeNotFound, match="99"):
        nxs.SimplexGraph(G).subgraph([99])


def test_it_is_immutable_and_independent_of_its_source():
    dense = random_matrix(9, 0.5, 0.3, 4)
    matrix = sp.csr_array(dense)
    graph = nxs.SimplexGraph(matrix)
    matrix.indices[:] = 0
    graph.to_scipy().indices[:] = 0
    assert np.array_equal(graph.to_scipy().toarray(), dense)
    with pytest.raises(AttributeError, match="immutable"):
        graph.name = "x"
    with pytest.raises(TypeError):
        graph.nodes[0]["x"] = 1
