"""Graphs, pickles and checkpoints of null models that release 0.1.0 stored."""

import json
import pickle
import shutil

import networkx as nx
import pytest
from stored import FOLDER, NULL_MODEL_OPTIONS, WRITTEN, labelled_graph, ring_with_a_clique

import nx_simplex as nxs

pytestmark = pytest.mark.filterwarnings("ignore:null models")


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def stored_json(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def edge_lists(models):
    return [sorted(map(list, G.edges)) for G in models]


@pytest.mark.parametrize("name", WRITTEN)
def test_written_graphs(name):
    expected = labelled_graph(directed="undirected" not in name)
    # These formats do not say whether a graph is directed.
    says_kind = name.endswith(("npz", "graphml"))
    options = {} if says_kind or expected.is_directed() else {"directed": False}
    G = nxs.read_graph(FOLDER / name, **options).to_networkx()
    if name.endswith("flag"):
        expected = nx.convert_node_labels_to_integers(expected)
    assert G.is_directed() == expected.is_directed()
    assert G.adj == expected.adj
    if says_kind:
        assert list(G.nodes(data=True)) == list(expected.nodes(data=True))


@pytest.mark.parametrize("name", ["graph", "graph-from-file"])
def test_pickled_graphs(name):
    graph = unpickled(name)
    assert nx.utils.graphs_equal(graph.to_networkx(), labelled_graph())
    assert nxs.simplex_signature(graph) == nxs.simplex_signature(labelled_graph())
    if name == "graph-from-file":
        assert f"{graph.number_of_edges()} directed edges" in repr(graph.report)


@pytest.mark.parametrize(("name", "stored"), [("signature", "exact"), ("estimate", "estimate")])
def test_pickled_signatures(name, stored):
    assert unpickled(name) == nxs.Signature.from_dict(stored_json(stored))


def test_pickled_null_models():
    models = unpickled("null-models")
    assert edge_lists(models) == stored_json("samples")["pickled"]
    assert models[0].graph["signature"]["max_dim"] == 2
    assert stored_json("diagnostics").items() <= models.diagnostics.to_dict().items()
    assert "p_2" in repr(models.diagnostics)
    assert edge_lists(pickle.loads(pickle.dumps(models))) == edge_lists(models)


def test_pickled_null_test():
    test = unpickled("null-test")
    assert test.observed[3] == nxs.simplex_counts(ring_with_a_clique())[3]
    assert (len(test.null_values[3]), test.p_value[3]) == (9, 0.1)
    assert "observed" in repr(test)


@pytest.mark.parametrize("k", [1, 2, pytest.param(3, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NULL_MODEL_OPTIONS)
def test_samples_in_checkpoints_come_back(name, k, tmp_path):
    path = shutil.copy(FOLDER / f"null-models-{name}.ckpt", tmp_path)
    for _ in range(2):  # What a later release adds to the file must open too.
        models = nxs.null_models(
            ring_with_a_clique(), k, checkpoint=path, **NULL_MODEL_OPTIONS[name]
        )
        assert len(models) == k
        assert edge_lists(models)[:2] == stored_json("samples")[name][:k]


@pytest.mark.parametrize("k", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_samples_of_the_corrected_method_come_with_a_warning(k, tmp_path):
    path = shutil.copy(FOLDER / "null-models-signature.ckpt", tmp_path)
    options = NULL_MODEL_OPTIONS["signature"]
    with pytest.warns(RuntimeWarning, match="2 samples come from .* release 0.1.0.*corrected"):
        models = nxs.null_models(ring_with_a_clique(), k, checkpoint=path, **options)
    assert not models.diagnostics.converged
