import io
import math
import sys
from itertools import combinations, permutations
from types import SimpleNamespace

import matplotlib
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import random_digraph
from support.signatures import estimated

import nx_simplex as nxs
from nx_simplex.signature.points import erdos_renyi_counts


@pytest.fixture
def ax():
    return Figure().subplots()


def series(ax, gid="series"):
    return [dict(line.get_xydata().tolist()) for line in ax.lines if line.get_gid() == gid]


def dashed(ax):
    return [dict(line.get_xydata().tolist()) for line in ax.lines if line.get_linestyle() == "--"]


def error_bars(ax):
    segments = (segment for bars in ax.containers for segment in bars.lines[2][0].get_segments())
    return {d: (low, high) for (d, low), (_, high) in segments}


def words(ax):
    legend = ax.get_legend()
    return "\n".join(text.get_text() for text in [*ax.texts, *(legend.texts if legend else [])])


def test_counts_are_drawn_on_a_log_scale_against_their_expectation(celegans, ax):
    assert nxs.plot_simplex_counts(celegans, ax=ax) is ax
    assert series(ax) == [nxs.simplex_counts(celegans)]
    assert ax.get_yscale() == "log"
    (control,) = dashed(ax)
    assert control == pytest.approx({0: 279, 1: 2194, 2: 485.6, 3: 3.018}, rel=1e-3)
    assert "ESTIMATE" not in words(ax)


@pytest.mark.parametrize(("kind", "n", "m"), [(nx.DiGraph, 4, 9), (nx.Graph, 5, 7)])
def test_the_expected_counts_are_the_mean_over_all_graphs(kind, n, m):
    pairs = (permutations if kind is nx.DiGraph else combinations)(range(n), 2)
    graphs = [nx.compose(nx.empty_graph(n, kind), kind(e)) for e in combinations(pairs, m)]
    each = [nxs.simplex_signature(G) for G in graphs]
    for d, point in erdos_renyi_counts(each[0], n).items():
        assert point.value == pytest.approx(np.mean([s.simplices.get(d, 0) for s in each]))


def test_a_control_takes_the_colour_of_its_graph(ax):
    graphs = {"a": nx.complete_graph(4), "b": nx.complete_graph(5)}
    nxs.plot_simplex_counts(graphs, control={"b": nx.path_graph(5)}, ax=ax)
    assert dashed(ax) == [{0: 5, 1: 4}]
    assert [line.get_color() for line in ax.lines] == ["C0", "C1", "C1"]


def test_a_run_without_simplices_counts_as_zero_but_a_run_cut_short_does_not(ax):
    clique, path = nx.complete_graph(4), nx.path_graph(4)
    cut = nxs.simplex_signature(clique, max_dim=1)
    nxs.plot_simplex_counts({"zero": [clique, path], "cut": [clique, cut]}, ax=ax)
    assert series(ax) == [{0: 4, 1: 4.5, 2: 2, 3: 0.5}, {0: 4, 1: 6}]
    assert "Counted up to d = 1 only" in words(ax)


@pytest.mark.parametrize("order", [None, 0, 2])
def test_runs_give_their_mean_and_standard_deviation(order, ax):
    graphs = [random_digraph(20, 0.5, 0.2, seed) for seed in range(3)]
    nxs.plot_contributions(graphs, order=order, max_dim=4, ax=ax)
    each = [nxs.simplex_closing_contributions(G, order=order) for G in graphs]
    for d in range(1, 5):
        values = [run[d] for run in each]
        mean, std = np.mean(values), np.std(values, ddof=1)
        assert series(ax)[0][d] == pytest.approx(mean)
        assert error_bars(ax)[d] == pytest.approx((mean - std, mean + std))
    assert max(series(ax)[0]) == 4
    assert "n = 3" in words(ax)


def test_a_signature_draws_itself_on_new_axes(celegans):
    signature = nxs.simplex_signature(celegans)
    ax = signature.plot(order=2)
    nxs.plot_contributions(signature.to_dict(), ax=ax)
    plt.close(ax.figure)
    assert series(ax) == [signature.contributions(2), signature.contributions()]
    assert len({line.get_color() for line in ax.lines if line.get_gid()}) == 2


@pytest.mark.parametrize(
    ("plot", "field"),
    [(nxs.plot_simplex_counts, "simplices"), (nxs.plot_contributions, "contributions")],
)
def test_estimates_are_marked(plot, field, celegans, ax):
    estimate = estimated(celegans)
    plot({"worm": estimate}, ax=ax)
    assert list(series(ax, "estimated")[0]) == [3, 4]
    assert error_bars(ax) == {d: pytest.approx(estimate.intervals[field][d]) for d in (3, 4)}
    for phrase in ("worm (estimate)", "ESTIMATES, with 95% intervals", "d ≥ 5 is unknown"):
        assert phrase in words(ax)


def test_a_partial_order_carries_the_uncertainty_of_its_terms(celegans, ax):
    estimate = estimated(celegans, first=2)
    nxs.plot_contributions(estimate, order=2, ax=ax)
    widths = {field: np.ptp(list(i.values()), axis=1) for field, i in estimate.intervals.items()}
    expected = widths["probabilities"][3] + 3 * widths["contributions"][1]
    assert np.ptp(error_bars(ax)[4]) == pytest.approx(expected)


def test_motif_ratios_are_drawn_both_ways_against_chance(celegans, ax):
    nxs.plot_motif_ratios(celegans, ax=ax)
    closed = [3616 / 14293, 1838 / 8956, 5050 / 24381, 1828 / 14107, 3449 / 15420, 2005 / 10483]
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(closed)
    assert [bool(bar.get_hatch()) for bar in ax.patches] == [False, True] * 3
    assert set(series(ax, "chance")[0].values()) == {nxs.motif_closing_ratios(celegans)["chance"]}


def test_a_motif_that_never_occurs_is_not_drawn_as_zero(ax):
    nxs.plot_motif_ratios(nxs.motif_closing_ratios(nx.cycle_graph(3, nx.DiGraph)), ax=ax)
    assert [bar.get_height() for bar in ax.patches] == [1]
    assert words(ax).count("undefined") == 2


@pytest.mark.parametrize(
    ("values", "drawn"),
    [([0.1, 0.2, 0.7], 3), ([3, 3, 3], 3), ([1e25, 1e25], 2), ([1, math.nan, math.inf], 1)],
)
@pytest.mark.parametrize("observed", [3, 1e25, math.nan])
def test_every_finite_null_value_is_in_the_histogram(values, drawn, observed, ax):
    result = SimpleNamespace(observed=observed, null_values=values, z_score=1.0, p_value=0.5)
    nxs.plot_null_distribution(result, ax=ax)
    assert sum(bar.get_height() for bar in ax.patches) == drawn
    assert [line.get_xdata()[0] for line in ax.lines] == (
        [] if math.isnan(observed) else [observed]
    )
    assert ("Not drawn" in words(ax)) == (drawn < len(values) or math.isnan(observed))


@pytest.mark.parametrize(
    "plot", [nxs.plot_simplex_counts, nxs.plot_contributions, nxs.plot_motif_ratios]
)
def test_names_stay_text_and_empty_graphs_are_drawn(plot, ax):
    graphs = {"_hidden": nx.DiGraph(), r"$\oops$": nx.empty_graph(1), "a\0b": nx.path_graph(2)}
    plot(graphs, ax=ax)
    drawing = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(drawing, format="svg")
    for name in ("_hidden<", r">$\oops$<", r">a\x00b<"):
        assert name in drawing.getvalue()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"graphs": []}, ValueError, "nothing to plot"),
        ({"graphs": "edges.csv"}, TypeError, "str"),
        ({"control": "degrees"}, ValueError, "control must be"),
        ({"control": {"other": nx.Graph()}}, ValueError, "control must be a dict with labels"),
        ({"ax": [1, 2]}, TypeError, "ax must be one matplotlib Axes"),
    ],
)
def test_a_wrong_argument_is_named_and_leaves_no_figure(options, error, message):
    with pytest.raises(error, match=message):
        nxs.plot_simplex_counts(**{"graphs": nx.path_graph(3)} | options)
    assert not plt.get_fignums()


def test_without_matplotlib_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(nxs.MissingExtraError, match=r"\[plot\]"):
        nxs.plot_contributions(nx.path_graph(3))


def test_a_dict_statistic_is_drawn_by_key(celegans, ax):
    result = nxs.null_test(celegans, nxs.simplex_counts, k=4, preserve=(), seed=1)
    with pytest.raises(ValueError, match=r"choose key= from \[0, 1, 2"):
        nxs.plot_null_distribution(result, ax=ax)
    nxs.plot_null_distribution({"random": result}, key=2, ax=ax)
    assert ax.lines[0].get_xdata()[0] == 4320
    assert f"random (ratio {result.ratio[2]:.3g}, z = {result.z_score[2]:.1f}, p = 0.2, " in words(
        ax
    )


def test_a_probability_from_a_handful_of_simplices_is_faint(ax):
    G = nx.disjoint_union_all([nx.complete_graph(4)] * 2 + [nx.complete_graph(3)] * 9)
    nxs.plot_contributions(G, order=0, ax=ax)
    (strong,) = (each for each in ax.collections if not hasattr(each, "get_segments"))
    assert (strong.get_offsets()[:, 0].tolist(), 3 in series(ax)[0]) == ([1, 2], True)
    assert "Faint points rest on fewer than 10" in words(ax)


@pytest.mark.parametrize(("label", "shown"), [("$_a_b$", r"\$_a_b\$"), (r"$\tau$", r"$\tau$")])
def test_a_label_that_is_no_valid_formula_is_text(label, shown, ax):
    nxs.plot_series({1: nx.complete_graph(3)}, xlabel=label, ax=ax).figure.draw_without_rendering()
    assert ax.get_xlabel() == shown
