import networkx as nx
import numpy as np
import pytest
from support import random_digraph

import nx_simplex as nxs
from nx_simplex.algorithms import subpopulations


@pytest.mark.parametrize("directed", [True, False])
def test_each_group_has_the_signature_of_its_subgraph(directed, backend):
    G = random_digraph(30, 0.6, 0.3, 0)
    G = nx.relabel_nodes(G if directed else G.to_undirected(), "n{}".format)
    kinds = {node: "IEX"[i * i % 7 % 3] for i, node in enumerate(G)}
    nx.set_node_attributes(G, kinds, "kind")
    expected = {
        kind: nxs.simplex_signature(G.subgraph(v for v in G if kinds[v] == kind), max_dim=3)
        for kind in "EIX"
    }
    for graph, attribute in [(G, "kind"), (nxs.SimplexGraph(G), "kind"), (G, kinds)]:
        groups = nxs.signatures_by(graph, attribute, max_dim=3, backend=backend)
        assert list(groups.items()) == list(expected.items())


def test_nodes_without_a_value_are_in_no_group(backend):
    values = {0: "a", 1: "a", 2: None, 3: float("nan"), 4: 0, 99: "a"}
    groups = nxs.signatures_by(np.ones((6, 6)), values, backend=backend)
    assert {v: s.simplices for v, s in groups.items()} == {"a": {0: 2, 1: 2}, 0: {0: 1}}
    assert nxs.signatures_by(nx.DiGraph(), "kind", backend=backend) == {}


def test_a_series_is_a_mapping():
    pd = pytest.importorskip("pandas")
    G = nx.path_graph(3)
    groups = nxs.signatures_by(G, pd.Series(["a", "a", pd.NA], dtype="string"))
    assert {value: s.simplices for value, s in groups.items()} == {"a": {0: 2, 1: 1}}
    with pytest.raises(ValueError, match="node 0 is both 'a' and 'b'"):
        nxs.signatures_by(G, pd.Series(["a", "b"], index=[0, 0]))


@pytest.mark.parametrize(
    ("attribute", "error", "cause"),
    [
        ("clubs", ValueError, "'clubs'; the nodes have 'club'"),
        ({"0": "a"}, ValueError, "none of the nodes, such as 0"),
        (["a"] * 34, TypeError, "not list"),
        ({0: ["a"]}, TypeError, "cannot name a group"),
    ],
)
def test_a_wrong_attribute_is_named(attribute, error, cause, backend):
    with pytest.raises(error, match=cause):
        nxs.signatures_by(nx.karate_club_graph(), attribute, backend=backend)


def test_options_reach_each_group_with_its_own_checkpoint(monkeypatch, tmp_path):
    seen = []
    monkeypatch.setattr(subpopulations, "count_signature", lambda G, opts: seen.append(opts))
    values = {0: "L2/3", 1: "L2 3", 2: "../up", 3: 1, 4: "1"}
    client = object()
    options = {"max_dim": 2, "n_jobs": 3, "progress": False, "time_limit": 5, "client": client}
    for _ in range(2):
        nxs.signatures_by(nx.path_graph(5), values, checkpoint=tmp_path / "run.json", **options)
    assert {(o.max_dim, o.threads, o.progress, o.deadline.limit, o.client) for o in seen} == {
        (2, 3, False, 5, client)
    }
    paths = [o.checkpoint for o in seen]
    assert paths[:5] == paths[5:]
    assert len(set(paths)) == 5
    assert {(path.parent, path.suffix) for path in paths} == {(tmp_path, ".json")}
