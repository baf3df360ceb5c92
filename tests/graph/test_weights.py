"""Weights, and the views of edges and degrees, against NetworkX."""

import pickle
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_simplex as nxs


def weights_of(G):
    ends = tuple if G.is_directed() else frozenset
    return {ends((u, v)): weight for u, v, weight in G.edges(data="weight")}


def random_multigraph(kind):
    G = kind()
    G.add_nodes_from("zyxwvutsrq")
    rows = np.random.default_rng(0).integers([9, 9, 4], size=(70, 3)).tolist()
    G.add_weighted_edges_from(("zyxwvutsr"[u], "zyxwvutsr"[v], w - 1) for u, v, w in rows)
    return G


@pytest.mark.parametrize("directed", [None, False])
@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_weights_add_up_and_follow_their_edges(kind, directed):
    G = random_multigraph(kind)
    graph = nxs.SimplexGraph(G, directed, weight="weight")
    ends, expected = tuple if graph.is_directed() else frozenset, Counter()
    for u, v, weight in G.edges(data="weight"):
        if u != v:
            expected[ends((u, v))] += weight
    assert 0 in expected.values()
    assert weights_of(graph) == weights_of(graph.to_networkx(weighted=True)) == dict(expected)
    assert weights_of(pickle.loads(pickle.dumps(graph))) == dict(expected)
    assert weights_of(graph.threshold(2)) == {e: w for e, w in expected.items() if w >= 2}
    inside = {e: w for e, w in expected.items() if set(e) <= set("rtvxz")}
    assert weights_of(graph.subgraph("rtvxz")) == inside
    assert weights_of(graph.sample_edges(9, seed=1)).items() < expected.items()
    assert list(graph.threshold(99)) == list(graph.sample_edges(0)) == list(G)
    matrix = graph.to_scipy(weighted=True)
    assert np.array_equal(matrix.data, graph.weights)
    assert np.array_equal(matrix.indices, graph.to_scipy().indices)
    assert nxs.simplex_signature(graph) == nxs.simplex_signature(nxs.SimplexGraph(G, directed))


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_views_are_those_of_networkx(kind, weight):
    graph = nxs.SimplexGraph(random_multigraph(kind), weight=weight)
    G = graph.to_networkx(weighted=weight is not None)
    assert list(graph.edges(data=True)) == list(G.edges(data=True))
    assert (len(graph.edges), list(graph.edges("z"))) == (len(G.edges), list(G.edges("z")))
    assert [(u, v) in graph.edges for u in G for v in G] == [G.has_edge(u, v) for u in G for v in G]
    for name in "degree", "in_degree", "out_degree":
        ours, theirs = getattr(graph, name), getattr(G, name, G.degree)
        assert (dict(ours), ours["z"]) == (dict(theirs), theirs["z"])
        assert dict(ours(weight="weight")) == dict(theirs(weight="weight"))


@pytest.mark.parametrize("kind", [np.array, sp.csr_array, sp.coo_array])
def test_the_values_of_a_matrix(kind):
    matrix = kind(np.array([[np.nan, 2, -1], [0.5, 0, 0], [0, 0, 0]]))
    assert nxs.SimplexGraph(matrix).weights is None
    assert nxs.SimplexGraph(matrix, weight=True).weights.tolist() == [2, -1, 0.5]
    assert nxs.SimplexGraph(matrix, False, weight=True).weights.tolist() == [2, -1, 2, -1]


def test_thresholds_allow_for_rounding():
    single = nxs.SimplexGraph(np.array([[0, 0.7], [0.6, 0]], np.float32), weight=True)
    assert list(single.threshold(0.7).edges) == [(0, 1)]
    G = nx.MultiDiGraph([(0, 1, {"w": 0.7}), (0, 1, {"w": 0.1}), (1, 2)])
    assert weights_of(nxs.SimplexGraph(G, weight="w").threshold(0.8)).keys() == {(0, 1), (1, 2)}


def test_sums_do_not_wrap_around():
    G = nx.MultiDiGraph([(0, 1, {"weight": 2**62})] * 4)
    assert nxs.SimplexGraph(G, weight=True).weights.tolist() == [2**64]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_edges_are_sampled_uniformly(kind):
    graph, rng = nxs.SimplexGraph(nx.cycle_graph(4, kind)), np.random.default_rng(0)
    seen = Counter(tuple(graph.sample_edges(2, rng).edges) for _ in range(600))
    assert len(seen) == 6
    assert min(seen.values()) > 65
    assert list(graph.sample_edges(2, 5).edges) == list(graph.sample_edges(2, 5).edges)
    with pytest.raises(ValueError, match="at most 4"):
        graph.sample_edges(5)


def test_weights_appear_only_where_they_are_asked_for(celegans):
    graph = nxs.SimplexGraph(celegans, weight=True)
    assert nxs.SimplexGraph(graph).weights is graph.weights
    assert not graph.weights.flags.writeable
    assert (
        nxs.SimplexGraph(celegans).weights is nxs.SimplexGraph(graph, weight=False).weights is None
    )
    assert not nx.get_edge_attributes(graph.to_networkx(), "weight")
    sample = nxs.null_models(graph, 1, preserve=["degrees"], seed=1)[0]
    assert not nx.get_edge_attributes(sample, "weight")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: nxs.SimplexGraph(nx.path_graph(2)).threshold(1), "no weights"),
        (lambda: nxs.SimplexGraph(nx.path_graph(2)).to_scipy(weighted=True), "no weights"),
        (lambda: nxs.SimplexGraph(nx.Graph([(0, 1, {"n": 1})]), weight="w"), "they have 'n'"),
        (lambda: nxs.SimplexGraph(nx.Graph([(0, 1, {"w": "3"})]), weight="w"), "not a number"),
        (lambda: nxs.SimplexGraph(nx.Graph([(0, 1, {"w": np.nan})]), weight="w"), "not a number"),
        (lambda: nxs.SimplexGraph(np.eye(2), weight="w"), "weight=True"),
    ],
)
def test_missing_weights_are_an_error(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("directed", [True, False])
def test_a_skeleton_keeps_its_weights(directed):
    graph = nxs.SimplexGraph(random_multigraph(nx.MultiDiGraph), directed, True).threshold(2)
    skeleton = nxs.skeleton_subgraph(graph, 2)
    assert skeleton.number_of_edges()
    assert weights_of(skeleton).items() <= weights_of(graph).items()


def test_networkx_sees_the_weights_when_it_converts_the_graph(celegans, monkeypatch):
    monkeypatch.setattr(nx.config, "fallback_to_nx", True)
    graph = nxs.SimplexGraph(celegans, weight=True)
    for measure in nx.pagerank, lambda G: nx.average_clustering(G, weight="weight"):
        assert measure(graph) == pytest.approx(measure(celegans))
