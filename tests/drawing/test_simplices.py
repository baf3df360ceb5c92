"""Drawings of simplices and of profiles."""

import io

import networkx as nx
import pytest

import nx_simplex as nxs

Figure = pytest.importorskip("matplotlib.figure").Figure

G = nx.DiGraph([("c", "$_d$"), ("a", "b"), ("b", "c"), ("a", "c"), ("c", "b"), ("b", "$_d$")])


def test_a_simplex_flows_from_left_to_right():
    ax = nxs.draw_simplices(G, ("a", "b", "c"), Figure().subplots())
    names = sorted(ax.texts[:3], key=lambda text: text.xy[0])
    assert [text.get_text() for text in names] == ["a", "b", "c"]
    assert len(ax.patches) == 3


def test_arrays_and_tuples_draw_the_same():
    for simplices in nxs.simplex_array(G, 2), nxs.simplices(G, 2):
        ax = nxs.draw_simplices(G, simplices, Figure().subplots())
        ax.figure.savefig(io.BytesIO())
        assert [text.get_text() for text in ax.texts][::3] == ["a", r"\$_d\$"]
        assert [arrow.get_arrowstyle().arrow for arrow in ax.patches].count("<|-|>") == 1


@pytest.mark.parametrize(
    ("simplices", "cause"), [([("b", "a")], "no edge from 'b' to 'a'"), ([], "no simplex to draw")]
)
def test_what_is_no_simplex(simplices, cause):
    with pytest.raises(ValueError, match=cause):
        nxs.draw_simplices(G, simplices, Figure().subplots())


def test_too_many_nodes_are_refused(celegans):
    with pytest.raises(ValueError, match="over 100 nodes"):
        nxs.draw_simplices(celegans, nxs.simplices(celegans, 2), Figure().subplots())


def test_a_profile_of_edges_is_drawn_along_the_spine(celegans):
    pytest.importorskip("pandas")
    profile = nxs.simplex_profile(celegans, edge_values="reciprocal", max_dim=2)
    line = nxs.plot_profile(profile, ax=Figure().subplots()).lines[1]
    assert line.get_xydata().tolist() == [[0.25, profile["mean"][1]], [0.75, profile["mean"][3]]]
