import json
import pickle

import networkx as nx
import pytest

import nx_simplex as nxs


@pytest.fixture
def stored(celegans):
    return json.loads(json.dumps(nxs.simplex_signature(celegans).to_dict()))


def test_stored_shape():
    assert nxs.simplex_signature(nx.path_graph(3, nx.DiGraph), max_dim=5).to_dict() == {
        "format": 1,
        "directed": True,
        "exact": True,
        "max_dim": 5,
        "simplices": {"0": 3, "1": 2},
        "almost_simplices": {"1": 6, "2": 1},
        "probabilities": {"1": 1 / 3, "2": 0.0},
        "contributions": {"1": 1 / 3, "2": -1 / 3},
    }


def test_round_trips(stored, celegans):
    signature = nxs.simplex_signature(celegans)
    assert nxs.Signature.from_dict(stored) == pickle.loads(pickle.dumps(signature)) == signature


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data.update(format=2), "format 2"),
        (lambda data: data.pop("directed"), "directed"),
        (lambda data: data["simplices"].pop("3"), "d = 3"),
        (lambda data: data["simplices"].update({"2": 4320.5}), "d = 2"),
        (lambda data: data["simplices"].update({"2": 432}), "p_2"),
        (lambda data: data.update(exact=False), "stopped"),
    ],
)
def test_damage_is_named(stored, damage, cause):
    damage(stored)
    with pytest.raises(ValueError, match=cause):
        nxs.Signature.from_dict(stored)


def test_it_cannot_be_changed_through_its_results(stored):
    signature = nxs.Signature.from_dict(stored)
    signature.simplices.clear()
    assert signature.simplices[0] == 279


def test_tables_show_every_digit():
    signature = nxs.simplex_signature(nx.complete_graph(25, nx.DiGraph))
    count = signature.simplices[24]
    assert f"{count:,}" in repr(signature)
    assert f"{count:,}" in signature._repr_html_()
    assert signature.to_pandas().loc[24, "simplices"] == count


def test_pandas_table(stored):
    table = nxs.Signature.from_dict(stored).to_pandas()
    assert list(table.index) == list(range(9))
    assert table.loc[8].tolist()[:3] == [0, 172, 0.0]
    assert nxs.simplex_signature(nx.DiGraph()).to_pandas().empty
