"""Against the real graph-tool."""

import gc
import pickle
import re
import subprocess
import sys
from enum import IntEnum
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import random_digraph

import nx_simplex as nxs

gt = pytest.importorskip("graph_tool")


def messy():
    """Loops, parallel edges, holes in the edge indices, and isolated vertices at the end."""
    rng = np.random.default_rng(0)
    g = gt.Graph()
    g.add_vertex(16)
    g.add_edge_list(rng.integers(0, 14, (130, 2)))
    for edge in list(g.edges())[::9]:
        g.remove_edge(edge)
    g.vp["layer"] = g.new_vp("string", vals=["odd" if v % 2 else "even" for v in range(16)])
    g.vp["depth"] = g.new_vp("double", vals=np.arange(16) / 2)
    g.ep["code"], g.ep["text"] = g.new_ep("int64_t"), g.new_ep("string")
    for edge in g.edges():
        g.ep["code"][edge] = g.edge_index[edge]
        g.ep["text"][edge] = f"edge {g.edge_index[edge]}"
    return g


VIEWS = {
    "whole": lambda g: g,
    "reversed": lambda g: gt.GraphView(g, reversed=True),
    "undirected": lambda g: gt.GraphView(g, directed=False),
    "vertex filter": lambda g: gt.GraphView(g, vfilt=lambda v: int(v) % 5 != 0),
    "leading vertices": lambda g: gt.GraphView(g, vfilt=lambda v: int(v) < 11),
    "edge filter": lambda g: gt.GraphView(g, efilt=lambda e: g.edge_index[e] % 4 != 0),
    "all at once": lambda g: gt.GraphView(
        VIEWS["edge filter"](g), vfilt=lambda v: int(v) % 7 != 1, reversed=True
    ),
    "undirected filter": lambda g: gt.GraphView(VIEWS["vertex filter"](g), directed=False),
}


@pytest.fixture(params=VIEWS)
def g(request):
    return VIEWS[request.param](messy())


def one_by_one(g):
    """The same graph in NetworkX, read through graph-tool's descriptors."""
    G = nx.MultiDiGraph() if g.is_directed() else nx.MultiGraph()
    for v in g.vertices():
        G.add_node(int(v), **{name: values[v] for name, values in g.vp.items()})
    for e in g.edges():
        attributes = {name: values[e] for name, values in g.ep.items()}
        G.add_edge(int(e.source()), int(e.target()), **attributes)
    return G


def contents(G):
    """All that a conversion must keep, types included."""
    ends = tuple if G.is_directed() else lambda pair: sorted(map(repr, pair))
    edges = sorted(repr((ends((u, v)), sorted(data.items()))) for u, v, data in G.edges(data=True))
    nodes = [repr((node, sorted(data.items()))) for node, data in G.nodes(data=True)]
    return type(G), nodes, edges, repr(sorted(G.graph.items()))


CALLS = {
    "simplex_signature": nxs.simplex_signature,
    "reference": lambda G: nxs.simplex_signature(G, max_dim=3, backend="networkx"),
    "simplex_counts": nxs.simplex_counts,
    "almost_simplex_counts": nxs.almost_simplex_counts,
    "probabilities": nxs.simplex_closing_probabilities,
    "contributions": nxs.simplex_closing_contributions,
    "simplices": lambda G: sorted(nxs.simplices(G, 2)),
    "almost_simplices": lambda G: sorted(nxs.almost_simplices(G, 2)),
    "motif_closing_ratios": lambda G: repr(nxs.motif_closing_ratios(G)),
    "signatures_by": lambda G: nxs.signatures_by(G, "layer"),
    "estimate_signature": lambda G: nxs.estimate_signature(G, seed=0),
    "node_participation": lambda G: nxs.node_participation(G),
    "edge_participation": lambda G: nxs.edge_participation(G),
    "closing_counts": lambda G: sorted(nxs.closing_counts(G, 2)),
    "close_almost_simplices": lambda G: contents(nxs.close_almost_simplices(G, 2, 3, seed=0)),
    "null_models": lambda G: contents(nxs.null_models(G, 1, ("degrees",), seed=0)[0]),
    "null_test": lambda G: repr(nxs.null_test(G, nxs.simplex_counts, 2, preserve=(), seed=0)),
    "SimplexGraph": lambda G: contents(nxs.SimplexGraph(G).to_networkx()),
}


@pytest.mark.parametrize("call", CALLS)
def test_every_call_sees_what_the_view_shows(g, call):
    before = one_by_one(g)
    assert CALLS[call](g) == CALLS[call](before)
    assert contents(one_by_one(g)) == contents(before)


def test_write_graph_takes_a_view(g, tmp_path):
    nxs.write_graph(g, tmp_path / "view.graphml")
    assert nxs.simplex_signature(nxs.read_graph(tmp_path / "view.graphml")) == (
        nxs.simplex_signature(one_by_one(g))
    )


def test_from_graph_tool_puts_each_value_on_its_own_edge(g):
    assert contents(nxs.from_graph_tool(g)) == contents(one_by_one(g))


def test_to_graph_tool_of_a_view_is_a_compact_copy(g):
    copy = nxs.to_graph_tool(g)
    copy.add_vertex()
    expected = one_by_one(g)
    expected.add_node(-1, layer="", depth=0.0)
    got = nx.relabel_nodes(one_by_one(copy), dict(enumerate(expected)))
    assert contents(got) == contents(expected)
    assert g.base.num_vertices() == 16


def test_a_simplex_graph_outlives_changes_to_its_source():
    g = messy()
    graph = nxs.SimplexGraph(VIEWS["vertex filter"](g))
    g.vp["layer"][3], g.vp["depth"].a = "changed", 0
    g.clear()
    del g
    gc.collect()
    assert graph.nodes[3] == {"layer": "odd", "depth": 1.5}
    assert graph.subgraph([4]).nodes[4] == {"layer": "even", "depth": 2.0}
    pickled = pickle.dumps(graph)
    assert b"graph_tool" not in pickled
    assert contents(pickle.loads(pickled).to_networkx()) == contents(graph.to_networkx())


@pytest.mark.parametrize("kind", gt.value_types())
def test_every_value_type_becomes_plain_python(kind):
    scalar = kind.removeprefix("vector<").removesuffix(">")
    value = {"bool": True, "string": "é", "python::object": {1}}.get(scalar, 3)
    value = value / 2 if "double" in kind else value
    value = [value, value] if scalar != kind else value
    g = gt.Graph([(0, 1)])
    g.vp["x"], g.ep["x"], g.gp["x"] = g.new_vp(kind), g.new_ep(kind), g.new_gp(kind)
    g.vp["x"][1] = g.ep["x"][g.edge(0, 1)] = g.gp["x"] = value
    G = nxs.from_graph_tool(g)
    found = G.nodes[1], G.edges[0, 1], G.graph, nxs.SimplexGraph(g).nodes[1]
    assert [repr(row["x"]) for row in found] == [repr(value)] * 4


def test_index_maps_can_be_internal_properties():
    g = gt.Graph([(1, 0), (0, 1)])
    g.vp["i"], g.ep["i"] = g.vertex_index, g.edge_index
    G = nxs.from_graph_tool(g)
    assert (G.nodes[1]["i"], G.edges[0, 1]["i"], nxs.SimplexGraph(g).nodes[1]["i"]) == (1, 1, 1)


class Level(IntEnum):
    LOW = 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "labels",
    [
        [0, 1, 2, 3],
        [3, 1, 0, 2],
        [720575940621039145, 720575940621039146, -1, 0],
        ["AVAL", "", "é", "NA"],
        [(0, 1), "a", 2**70, 0.5],
        [0.0, 1, 2, 3],
        ["\ud800", "b", "c", "d"],
    ],
    ids=ascii,
)
def test_a_round_trip_keeps_everything(kind, labels):
    a, b, c, alone = labels
    G = kind(title="tiny", sizes=[1, 2], notes={"x": 1})
    for i, node in enumerate(labels):
        G.add_node(node, name=f"n{i}", root=2**60 + i, huge=2**64, at=[0.5, i / 3], pair=(i, i))
    G.nodes[alone].update(rare=Level.LOW)
    for i, (u, v) in enumerate([(c, a), (a, b), (b, b), (a, b), (a, c)]):
        G.add_edge(u, v, weight=i + 0.5, kind=f"k{i}", gap=i == 1, tags=["t"] * i)
    G.add_edge(b, c, weight=9.0)
    assert contents(nxs.from_graph_tool(nxs.to_graph_tool(G))) == contents(G)


def test_attributes_get_native_types():
    G = nx.DiGraph()
    G.add_node("a", id=np.int32(1), flag=np.True_, size=1, pos=np.array([0.0, 1.0]), big=2**60 + 1)
    G.add_node("b", id=2**40, flag=False, size=2.5, pos=np.array([2.0, 3.0]), big=0.5)
    g = nxs.to_graph_tool(G)
    assert {name: values.value_type() for name, values in g.vp.items()} == {
        "id": "int64_t",
        "flag": "bool",
        "size": "double",
        "pos": "vector<double>",
        "big": "python::object",
        "name": "string",
    }
    assert list(g.vp["pos"][1]) == [2, 3]


def test_stored_labels_survive_views_and_files(celegans, tmp_path):
    g = nxs.to_graph_tool(celegans)
    assert nxs.simplex_signature(g) == nxs.simplex_signature(celegans)
    g.save(str(tmp_path / "worm.gt"))
    view = gt.GraphView(gt.load_graph(str(tmp_path / "worm.gt")), vfilt=lambda v: int(v) >= 100)
    expected = celegans.subgraph(list(celegans)[100:])
    assert set(nxs.from_graph_tool(view).edges) == set(expected.edges)
    assert nxs.from_graph_tool(view, labels=False).nodes[100]["name"] == list(celegans)[100]


def test_labels_come_from_a_named_property():
    g = messy()
    assert list(nxs.from_graph_tool(g, labels="depth"))[:3] == [0, 0.5, 1]
    with pytest.raises(ValueError, match="8 vertices the label 'even'"):
        nxs.from_graph_tool(g, labels="layer")
    with pytest.raises(ValueError, match="no vertex property 'name'"):
        nxs.from_graph_tool(g, labels="name")


def test_a_matrix_is_not_transposed():
    matrix = np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])
    for G in (matrix, nxs.SimplexGraph(matrix, directed=False)):
        g = nxs.to_graph_tool(G)
        assert (g.num_vertices(), g.get_edges().tolist()) == (3, [[0, 1]])
        assert g.is_directed() == (G is matrix)


def test_empty_graphs():
    assert nxs.to_graph_tool(nx.DiGraph()).num_vertices() == 0
    for g in (gt.Graph(), gt.GraphView(messy(), vfilt=lambda v: False)):
        assert nxs.simplex_counts(g) == {}
        assert len(nxs.from_graph_tool(g)) == 0
        assert nxs.to_property_maps(g, nxs.node_participation(g)) == {}


def test_participation_as_property_maps(g):
    names = set(g.properties)
    by_node = nxs.to_property_maps(g, nxs.node_participation(g))
    by_edge = nxs.to_property_maps(g, nxs.edge_participation(g))
    assert set(g.properties) == names
    for d in (1, 2, 3):
        listed = list(nxs.simplices(one_by_one(g), d))
        assert by_node[d].value_type() == by_edge[d].value_type() == "int64_t"
        for v in g.vertices():
            assert by_node[d][v] == sum(int(v) in simplex for simplex in listed)
        for e in g.edges():
            u, v = int(e.source()), int(e.target())
            holding = [s for s in listed if u != v and u in s and v in s]
            expected = sum(not g.is_directed() or s.index(u) < s.index(v) for s in holding)
            assert by_edge[d][e] == expected


def test_property_maps_hold_any_count_and_refuse_strangers():
    g = gt.Graph([(0, 1)])
    maps = nxs.to_property_maps(g, {0: {1: 2**40, 2: 2**70}})
    assert (list(maps[1]), list(maps[2])) == ([2**40, 0], [2**70, 0])
    for stranger in ("a", 2, (1, 0)):
        with pytest.raises(nx.NetworkXError, match="of this graph"):
            nxs.to_property_maps(g, {stranger: {1: 1}})


def test_null_models_as_graph_tool_graphs(g):
    models = nxs.null_models(g, 2, preserve=("degrees",), seed=0)
    simple = nxs.SimplexGraph(g).to_networkx()
    converted = models.to_graph_tool()
    assert len(converted) == 2
    for model, h in zip(models, converted, strict=True):
        assert h.is_directed() == g.is_directed()
        assert h.get_total_degrees(h.get_vertices()).tolist() == [k for _, k in simple.degree]
        assert list(h.vp["layer"]) == list(g.vp["layer"])
        assert contents(nxs.from_graph_tool(h)) == contents(model)


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match="not DiGraph"):
        nxs.from_graph_tool(nx.DiGraph())
    with pytest.raises(TypeError, match="participation must be"):
        nxs.to_property_maps(gt.Graph(), {0: 1})
    G = random_digraph(3, 1, 0, 0)
    G.nodes[0][7] = "seven"
    with pytest.raises(TypeError, match="rename attribute 7"):
        nxs.to_graph_tool(G)


def test_graph_tool_is_not_imported_for_other_input():
    code = (
        "import sys, nx_simplex as nxs; nxs.simplex_signature(nxs.datasets.celegans());"
        "sys.exit('graph_tool' in sys.modules)"
    )
    subprocess.run([sys.executable, "-P", "-c", code], check=True)


def test_the_examples_in_the_docs_run():
    page = (Path(__file__).parents[2] / "docs" / "graph-tool.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)
    assert blocks
    exec("".join(blocks), {})


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_weights_go_both_ways(kind):
    G = kind([(2, 0, {"n": 3}), (0, 1, {"n": 0.5}), (1, 2, {"n": 7})])
    graph = nxs.SimplexGraph(G, weight="n")
    g = nxs.to_graph_tool(graph)
    assert nxs.SimplexGraph(g).weights is None
    assert nxs.SimplexGraph(g, weight=True).weights.tolist() == graph.weights.tolist()
    view = gt.GraphView(g, efilt=g.ep["weight"].a > 1)
    assert (
        nxs.SimplexGraph(view, weight=True).weights.tolist() == graph.threshold(1).weights.tolist()
    )
