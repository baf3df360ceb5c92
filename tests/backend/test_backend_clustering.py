"""NetworkX's own functions, as the backend serves them."""

import logging

import networkx as nx
import pytest
import scipy.sparse as sp
from support import random_digraph

import nx_simplex as nxs

GRAPHS = {
    "sparse": lambda: nx.relabel_nodes(random_digraph(40, 0.1, 0.3, 0), lambda v: f"n{v}"),
    "two words": lambda: random_digraph(70, 0.97, 0.3, 1),
    "loops": lambda: nx.DiGraph([(0, 0), (0, 1), (1, 2), (0, 2), (2, 0), (3, 3)]),
    "no triangle": lambda: nx.path_graph(3, nx.DiGraph),
}


def typed(result):
    """NetworkX gives the int 0 where there is no triangle, and keeps the order of the nodes."""
    return repr(result)


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("directed", [True, False])
def test_results_are_those_of_networkx(graph, directed, instruction_set):
    G = GRAPHS[graph]() if directed else GRAPHS[graph]().to_undirected()
    first, second, *_ = G
    some = [second, "absent", first]
    calls = [(nx.transitivity,), (nx.average_clustering,), (nx.average_clustering, some)]
    for function in [nx.clustering] if directed else [nx.clustering, nx.triangles]:
        calls += [(function,), (function, first), (function, some), (function, [])]
    for function, *arguments in calls:
        expected = typed(function(G, *arguments, backend="networkx"))
        assert typed(function(G, *arguments, backend="simplex")) == expected
        assert typed(function(nxs.SimplexGraph(G), *arguments)) == expected


def test_zeros_can_be_left_out_of_the_average():
    G = nx.lollipop_graph(3, 2)
    assert nx.average_clustering(G, count_zeros=False, backend="simplex") == pytest.approx(7 / 9)


def test_the_empty_graph():
    assert nx.triangles(nx.Graph(), backend="simplex") == {}
    assert nx.transitivity(nx.Graph(), backend="simplex") == 0


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda **b: nx.triangles(nx.DiGraph([(0, 1)]), **b), nx.NetworkXNotImplemented),
        (lambda **b: nx.triangles(nx.path_graph(2), 5, **b), nx.NetworkXError),
        (lambda **b: nx.clustering(nx.path_graph(2), [[0]], **b), nx.NetworkXError),
        (lambda **b: nx.average_clustering(nx.Graph(), **b), ZeroDivisionError),
    ],
)
def test_errors_are_those_of_networkx(call, error, backend):
    with pytest.raises(error):
        call(backend=backend)


def test_weights_and_multigraphs_are_left_to_networkx():
    G = nx.karate_club_graph()
    weighted = nx.clustering(G, weight="weight")
    for declined in [
        lambda: nx.clustering(G, None, "weight", backend="simplex"),
        lambda: nx.average_clustering(nxs.SimplexGraph(G), weight="weight"),
        lambda: nx.transitivity(nx.MultiGraph(G), backend="simplex"),
    ]:
        with nx.config(fallback_to_nx=False), pytest.raises(NotImplementedError, match="simplex"):
            declined()
    with nx.config(backend_priority=["simplex"]):
        assert nx.clustering(G, weight="weight") == weighted
        with pytest.raises(nx.NetworkXNotImplemented):
            nx.clustering(nx.MultiGraph(G))


@pytest.mark.parametrize(
    ("nodes", "is_served"), [(None, True), (range(100), True), ([0], False), (0, False)]
)
def test_a_priority_does_not_convert_a_graph_for_a_few_nodes(nodes, is_served, caplog):
    caplog.set_level(logging.DEBUG, "networkx")
    with nx.config(backend_priority=["simplex"]):
        nx.triangles(nx.path_graph(200), nodes)
    assert ("Using backend 'simplex'" in caplog.text) == is_served


def test_a_hub_with_more_wedges_than_could_be_visited():
    n = 200_000
    star = sp.coo_array(([1] * (n + 1), ([0] * n + [1], [*range(1, n + 1), 2])), (n + 1, n + 1))
    graph = nxs.SimplexGraph(star, directed=False)
    assert nx.clustering(graph, [0, 1, 3]) == {0: 2 / (n * (n - 1)), 1: 1, 3: 0}
