import pickle

import networkx as nx
import pytest

import nx_simplex as nxs


def weights(G):
    return [weight for *_, weight in G.edges(data="weight")]


@pytest.mark.parametrize("preserve", [(), ("edges",)])
@pytest.mark.parametrize("make", [nxs.datasets.celegans, nx.les_miserables_graph])
def test_the_observed_weights_are_dealt_out(make, preserve):
    G = make()
    models = nxs.null_models(G, 3, preserve, weights="shuffle", seed=1)
    for model, graph in zip(models, models.simplex_graphs(), strict=True):
        assert sorted(weights(model)) == sorted(weights(G))
        assert nx.utils.edges_equal(model.edges(data=True), graph.edges(data=True))
        assert nx.utils.edges_equal(model.edges, G.edges) == ("edges" in preserve)
    assert len({tuple(weights(H)) for H in [G, *models]}) == 4
    assert weights(pickle.loads(pickle.dumps(models))[1:][1]) == weights(models[2])
    assert models.diagnostics.warnings == []


def test_weights_change_no_edge_and_come_only_if_asked_for(celegans):
    plain, weighted = (
        nxs.null_models(celegans, 1, (), seed=1, weights=w)[0] for w in (None, "shuffle")
    )
    assert (list(plain.edges), set(weights(plain))) == (list(weighted.edges), {None})
    assert None not in weights(nxs.null_models(celegans, 1, "edges")[0])


@pytest.mark.parametrize(("weights", "message"), [("shuffle", "no numbers"), (True, "must be")])
def test_wrong_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        nxs.null_models(nx.path_graph(3), 1, (), weights=weights)
