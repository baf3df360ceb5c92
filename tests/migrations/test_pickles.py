"""Pickles that releases stored, and the classes that today's name."""

import io
import pickle

import networkx as nx
import pandas as pd
import pytest
from stored import (
    FIRST,
    NEWEST,
    edge_lists,
    labelled_graph,
    ring_with_a_clique,
    stored_json,
    weighted_graph,
)

import nx_simplex as nxs

each_release = pytest.mark.parametrize("folder", [FIRST, NEWEST], ids=lambda folder: folder.name)


class OnlyPublic(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("nx_simplex."), f"{module}.{name} is not public"
        return super().find_class(module, name)


@pytest.fixture(params=["as stored", "stored again"])
def unpickled(request):
    def load(folder, name):
        value = pickle.loads((folder / f"{name}.pickle").read_bytes())
        again = OnlyPublic(io.BytesIO(pickle.dumps(value))).load()
        assert type(value) is type(again) is getattr(nxs, type(value).__name__)
        return value if request.param == "as stored" else again

    return load


def test_a_class_that_is_not_public_is_noticed():
    with pytest.raises(AssertionError, match="Edges is not public"):
        OnlyPublic(io.BytesIO(pickle.dumps(nxs.SimplexGraph(labelled_graph())._edges))).load()


@pytest.mark.parametrize("name", ["graph", "graph-from-file"])
@pytest.mark.parametrize(("folder", "make"), [(FIRST, labelled_graph), (NEWEST, weighted_graph)])
def test_graphs(unpickled, folder, make, name):
    graph = unpickled(folder, name)
    assert nx.utils.graphs_equal(graph.to_networkx(weighted=folder == NEWEST), make())
    assert nxs.simplex_signature(graph) == nxs.simplex_signature(make())
    if name == "graph-from-file":
        assert f"{graph.number_of_edges()} directed edges" in repr(graph.report)


@each_release
@pytest.mark.parametrize(("name", "stored"), [("signature", "exact"), ("estimate", "estimate")])
def test_signatures(unpickled, folder, name, stored):
    assert unpickled(folder, name) == nxs.Signature.from_dict(stored_json(folder, stored))


@pytest.mark.parametrize(("folder", "samples"), [(FIRST, "pickled"), (NEWEST, "signature")])
def test_null_models(unpickled, folder, samples):
    models = unpickled(folder, "null-models")
    assert edge_lists(models) == stored_json(folder, "samples")[samples]
    assert models[0].graph["signature"]["max_dim"] == 2
    assert stored_json(folder, "diagnostics").items() <= models.diagnostics.to_dict().items()
    assert "p_2" in repr(models.diagnostics)
    assert models.diagnostics.converged == bool(models.diagnostics.traces) == (folder == NEWEST)


@each_release
def test_null_test(unpickled, folder):
    test = unpickled(folder, "null-test")
    assert test.observed[3] == nxs.simplex_counts(ring_with_a_clique())[3]
    assert (len(test.null_values[3]), test.p_value[3]) == (9, 0.1)
    assert "observed" in repr(test)


def test_comparison(unpickled):
    comparison, stored = unpickled(NEWEST, "comparison"), pd.read_csv(NEWEST / "comparison.csv")
    pd.testing.assert_frame_equal(comparison.to_pandas()[stored.columns], stored)
    assert comparison.diagnostics["graph", "degrees"].preserve == ("degrees",)
    assert "p-hat_3" in repr(comparison)


def test_parameters_and_reports(unpickled):
    assert unpickled(NEWEST, "hebbian-parameters") == nxs.HebbianParameters(eta=0.5)
    assert unpickled(NEWEST, "report") == unpickled(NEWEST, "graph-from-file").report


def test_errors(unpickled):
    error = unpickled(NEWEST, "file-error")
    assert (error.path, error.options[0].name) == ("graph.csv", "weight")
    assert str(error) == error.describe(str)
    error = unpickled(NEWEST, "target-error")
    assert (error.missed, error.best.number_of_edges()) == ((2,), 9)
    assert error.best.graph["signature"]["simplices"]["1"] == 9
