"""Signatures by threshold, their table and their plot."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_simplex as nxs


@pytest.mark.parametrize("backend", ["simplex", "networkx"])
def test_each_threshold_against_a_filtered_graph(backend):
    G = nx.karate_club_graph()
    series = nxs.threshold_signatures(G, backend=backend)
    assert list(series) == [1, 2, 3, 4, 5, 6, 7]
    for least, signature in series.items():
        view = nx.restricted_view(
            G, [], [(u, v) for u, v, w in G.edges(data="weight") if w < least]
        )
        assert signature == nxs.simplex_signature(view)


@pytest.mark.parametrize("draw", ["geometric", "zipf", "normal", "lognormal"])
def test_default_thresholds_start_with_every_edge(draw):
    matrix = getattr(np.random.default_rng(0), draw)(1.3 if draw == "zipf" else 0.2, size=(40, 40))
    edges = [s.simplices[1] for s in nxs.threshold_signatures(matrix, max_dim=1).values()]
    assert 5 <= len(edges) <= 12
    assert (edges[0], edges) == (40 * 39, sorted(set(edges), reverse=True))
    assert edges[-1] < 0.05 * edges[0]


def test_thresholds_share_a_time_limit_and_not_a_checkpoint(celegans, tmp_path):
    with pytest.raises(nxs.TooExpensiveError, match="threshold 1: "):
        nxs.threshold_signatures(celegans, time_limit=1e-9)
    saved = nxs.threshold_signatures(celegans, np.array([5, 3]), checkpoint=tmp_path / "a.ckpt")
    assert list(saved.items()) == list(nxs.threshold_signatures(celegans, [3, 5]).items())
    with pytest.raises(ValueError, match="no edge has the attribute"):
        nxs.threshold_signatures(nx.path_graph(3))


def test_the_table_is_tidy_and_exact():
    pytest.importorskip("pandas")
    huge = nxs.Signature({0: 2**40, 1: 2**70 + 1}, {1: 2**80})
    table = nxs.signature_table({("L1", 2): nx.path_graph(4), "huge": huge})
    assert list(table) == [
        "graph", "d", "simplices", "almost_simplices", "probability", "contribution"
    ]  # fmt: skip
    assert table.iloc[2].tolist() == [("L1", 2), 2, 0, 2, 0.0, -0.5]
    assert table.simplices.tolist() == [4, 3, 0, 2**40, 2**70 + 1]
    assert nxs.signature_table({}).empty


def test_the_table_marks_estimates(celegans):
    pytest.importorskip("pandas")
    stored = Path(__file__).parents[1] / "migrations" / "format_1" / "estimate.json"
    estimate = nxs.Signature.from_dict(json.loads(stored.read_text("utf-8")))
    table = nxs.signature_table({"a": estimate, "b": celegans}, max_dim=3).set_index(["graph", "d"])
    assert table.exact.tolist() == [False] * 4 + [True] * 4
    bounds = table.loc[("a", 3), ["probability_low", "probability_high"]]
    assert tuple(bounds) == estimate.intervals["probabilities"][3]


def lines_of(graphs, **options):
    figure = pytest.importorskip("matplotlib.figure").Figure(layout="constrained")
    ax = nxs.plot_series(graphs, ax=figure.subplots(), **options)
    return ax, {line.get_label(): line.get_xydata() for line in ax.lines if line.get_gid()}


def test_the_plot_has_a_line_for_each_dimension():
    graphs = {45: nx.complete_graph(4), 0.5: nx.path_graph(4)}
    _, lines = lines_of(graphs)
    assert list(lines) == ["d = 1", "d = 2", "d = 3"]
    np.testing.assert_equal(lines["d = 1"], [[0.5, 0.5], [45, 1]])
    np.testing.assert_equal(lines["d = 3"], [[0.5, np.nan], [45, 1]])
    _, lines = lines_of(graphs, quantity="contributions", max_dim=2)
    np.testing.assert_equal(lines["d = 2"], [[0.5, -0.5], [45, 0]])


def test_sixteen_names_stay_text_and_in_order():
    names = [f"${16 - i}$ hours" for i in range(16)]
    ax, _ = lines_of(dict.fromkeys(names, nx.path_graph(3)))
    assert [t.get_text().replace("\\", "") for t in ax.get_xticklabels()] == names
    assert ax.get_xticklabels()[0].get_text().startswith("\\$")
    assert ax.get_xticklabels()[0].get_rotation() == 45
