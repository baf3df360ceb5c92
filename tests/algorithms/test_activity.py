"""Rich clubs, common neighbours and transmission-response graphs."""

from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from support import brute_simplices, random_digraph

import nx_simplex as nxs

pd = pytest.importorskip("pandas")


@pytest.mark.parametrize("by", ["degree", "in_degree", "out_degree", 2, 3])
def test_rich_clubs_against_brute_force(by, backend):
    G = random_digraph(10, 0.7, 0.3, 1)
    if isinstance(by, str):
        score = dict(getattr(G, by))
    else:
        score = Counter(node for simplex in brute_simplices(G, by) for node in simplex)
    table = nxs.rich_club(G, by, backend=backend)
    top = sorted(score.values())[-2]
    assert table["level"].tolist() == [
        level for level in range(top) if isinstance(by, str) or level in (0, *score.values())
    ]
    for level, nodes, edges, density in table.itertuples(index=False):
        club = G.subgraph(node for node in G if score[node] > level)
        assert (nodes, edges, density) == (len(club), len(club.edges), nx.density(club))


def test_an_undirected_rich_club_is_that_of_networkx(backend):
    G = nx.karate_club_graph()
    table = nxs.rich_club(G, backend=backend).set_index("level")
    assert table["density"].to_dict() == pytest.approx(
        nx.rich_club_coefficient(G, normalized=False)
    )


@pytest.mark.parametrize("kind", ["inputs", "outputs", "any"])
@pytest.mark.parametrize("directed", [True, False])
def test_common_neighbours_against_brute_force(kind, directed, backend):
    G = random_digraph(25, 0.4, 0.3, 1)
    G = G if directed else G.to_undirected().to_directed()
    near = {"inputs": G.pred, "outputs": G.succ, "any": G.to_undirected().adj}[kind]
    shared = {(u, v): len(set(near[u]) & set(near[v])) for u, v in permutations(G, 2)}
    graph = nxs.SimplexGraph(G, directed=directed)
    table = nxs.common_neighbor_probability(graph, kind, n_jobs=2, backend=backend)
    assert table["pairs"].tolist() == np.bincount(list(shared.values())).tolist()
    assert (
        table["edges"].tolist()
        == np.bincount([shared[e] for e in G.edges], None, len(table)).tolist()
    )
    assert table["probability"][2] == table["edges"][2] / table["pairs"][2]


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n, backend):
    G = nx.empty_graph(n, nx.DiGraph)
    assert nxs.rich_club(G, backend=backend).empty
    assert nxs.common_neighbor_probability(G, backend=backend)["pairs"].sum() == n * (n - 1)


def test_a_huge_hub_is_refused_at_once():
    with pytest.raises(nxs.TooExpensiveError, match="predicted"):
        nxs.common_neighbor_probability(nx.star_graph(50_000), time_limit=0.5, n_jobs=1)


@pytest.mark.parametrize(("step", "window"), [(5, 10), (3, 1), (1, 4)])
def test_transmission_against_its_definition(step, window):
    G, rng = (
        nx.relabel_nodes(random_digraph(12, 0.5, 0.3, 1), "n{}".format),
        np.random.default_rng(1),
    )
    spikes = {node: rng.integers(-4, 60, rng.integers(6)).tolist() for node in G}
    expected = [
        {
            (u, v)
            for u, v in G.edges
            if any(s // step == i and 0 < t - s <= window for s in spikes[u] for t in spikes[v])
        }
        for i in range(max(sum(spikes.values(), [])) // step + 1)  # noqa: RUF017
    ]
    pairs = [(node, time) for node in spikes for time in spikes[node]]
    table = pd.DataFrame(pairs, columns=["neuron", "time"])
    by_time = table.rename(columns={"time": "t"}).set_index("t")["neuron"]
    for form in spikes, pairs, table[["time", "neuron"]], pa.table(table), by_time:
        graphs = nxs.transmission_response_graphs(G, form, step, window)
        assert [set(graph.edges) for graph in graphs] == expected
    assert [set(graph.edges) for graph in graphs[-2::-3]] == expected[-2::-3]
    assert list(graphs[0]) == list(G)
    in_seconds = table.assign(time=table["time"] * 0.001)
    graphs = nxs.transmission_response_graphs(G, in_seconds, step / 1000, window / 1000)
    assert [set(graph.edges) for graph in graphs] == expected


@pytest.mark.parametrize(
    ("spikes", "cause"),
    [
        ({0: [1], "x": [2]}, "graph lacks: 'x'"),
        ({1: [2, np.nan]}, "no time, the first of the node 1"),
        (pd.DataFrame({"neuron": [0, 1], "time": [1, None]}), "no time"),
        (pd.DataFrame({"neuron": [0, 1]}), "no column of times"),
        ([(0, "soon")], "numbers for times"),
        ([0, 1], "must be a table"),
    ],
)
def test_spikes_that_do_not_fit(spikes, cause):
    with pytest.raises(ValueError, match=cause):
        nxs.transmission_response_graphs(nx.path_graph(3), spikes)


def test_no_spikes_make_no_graphs():
    assert len(nxs.transmission_response_graphs(nx.path_graph(3), {})) == 0
