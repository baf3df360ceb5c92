"""Persistence and Betti curves."""

import io
import json
from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import random_matrix

import nx_simplex as nxs
from nx_simplex.cli import main

pytest.importorskip("pandas")
Figure = pytest.importorskip("matplotlib.figure").Figure


def weighted(n, density, levels, seed, directed=True):
    rng = np.random.default_rng(seed)
    values = rng.integers(1, levels + 1, (n, n)) if levels else rng.random((n, n)) + 0.1
    return nxs.SimplexGraph(random_matrix(n, density, 0.2, seed) * values, directed, True)


def lists(diagrams):
    return {d: rows.tolist() for d, rows in diagrams.items()}


@pytest.mark.parametrize("coeff", [2, 3, 32749])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("levels", [4, None])
def test_against_the_reference(coeff, directed, levels):
    G = weighted(16, 0.6, levels, coeff, directed)
    for ascending, max_dim in (False, None), (True, 1):
        call = partial(nxs.persistence, G, None, ascending, coeff, max_dim=max_dim)
        assert lists(call()) == lists(call(backend="networkx"))


@pytest.mark.parametrize("coeff", [2, 5])
@pytest.mark.parametrize("ascending", [True, False])
def test_against_betti_numbers_at_every_threshold(coeff, ascending):
    G, sign = weighted(70, 0.45, 9, 1), -1 if ascending else 1
    diagrams = nxs.persistence(G, ascending=ascending, coeff=coeff)
    curves = nxs.betti_curves(G, ascending=ascending, coeff=coeff)
    assert curves.index.tolist() == list(range(1, 10))
    signed = nxs.SimplexGraph(sign * G.to_scipy(weighted=True), weight=True)
    for at in sign * curves.index:
        betti = dict.fromkeys(diagrams, 0) | nxs.betti_numbers(signed.threshold(at), coeff=coeff)
        alive = {
            d: np.sum((sign * b[:, 0] >= at) & (sign * b[:, 1] < at)) for d, b in diagrams.items()
        }
        assert alive == betti == curves.loc[sign * at].to_dict()


def test_both_ways_to_curves_agree(monkeypatch):
    G, thresholds = weighted(40, 0.4, 5, 1), [9, 2.5, 4, 2]
    calls = [partial(nxs.betti_curves, G, thresholds, ascending=up) for up in (True, False)]
    expected = [call() for call in calls]
    assert expected[1].loc[9].tolist()[:2] == [40, 0]
    monkeypatch.setattr("nx_simplex.homology.persistence._MANY_EDGES", 0)
    assert all(call().equals(table) for call, table in zip(calls, expected, strict=True))
    assert len(nxs.betti_curves(weighted(40, 0.4, None, 1), max_dim=0)) == 100


def test_the_field_matters_where_there_is_torsion():
    """The barycentric subdivision of the projective plane."""
    triangles = "123 134 145 156 126 235 346 245 356 246".split()  # noqa: SIM905
    G = nx.Graph()
    for a, b, c in triangles:
        for edge in a + b, a + c, b + c:
            G.add_weighted_edges_from([(edge[0], edge, 2), (edge[1], edge, 2)])
            G.add_weighted_edges_from((end, a + b + c, 1) for end in (edge, *edge))
    lasting = {p: [np.isinf(b).sum() for b in nxs.persistence(G, coeff=p).values()] for p in (2, 3)}
    assert lasting == {2: [1, 1, 1], 3: [1, 0, 0]}


def test_where_nodes_enter_and_weights_keep_their_bits():
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 1 + 2**-50), (1, 2, 1), (2, 0, -3)], weight="size")
    down, up = (lists(nxs.persistence(G, "size", ascending)) for ascending in (False, True))
    assert down == {0: [[1 + 2**-50, 1], [1 + 2**-50, -np.inf]], 1: [[-3, -np.inf]]}
    assert up == {0: [[-3, 1], [-3, np.inf]], 1: [[1 + 2**-50, np.inf]]}
    assert nxs.persistence(np.eye(2, k=1), ascending=True)[0].tolist() == [[0, 1], [0, np.inf]]
    assert nxs.persistence(np.eye(2, k=1))[1].shape == (0, 2)
    assert lists(nxs.persistence(np.zeros((1, 1)))) == {0: [[0, -np.inf]]}


@pytest.mark.parametrize(
    ("G", "cause"),
    [
        (nx.path_graph(3), "weight"),
        (nxs.SimplexGraph(nx.karate_club_graph()), "no weights"),
        (sp.csr_array(np.eye(3, k=1, dtype=bool)), "no weights"),
        (nx.Graph([(0, 1, {"weight": np.nan})]), "NaN|nan"),
        (nx.Graph([(0, 1, {"weight": np.inf})]), "finite"),
    ],
)
def test_weights_that_give_no_order(G, cause):
    for call in nxs.persistence, nxs.betti_curves:
        with pytest.raises(ValueError, match=cause):
            call(G)


@pytest.mark.full_speed
def test_limits():
    G = weighted(200, 0.5, None, 1)
    with pytest.raises(nxs.MemoryLimitError, match="or a larger memory_limit"):
        nxs.persistence(G, memory_limit=3e6)
    with pytest.raises(nxs.TooExpensiveError, match="persistence did not finish"):
        nxs.persistence(G, time_limit=0.01)


@pytest.mark.full_speed
def test_a_whole_curve_is_tested_at_its_level():
    def least_p(G, seed):
        result = nxs.null_test(G, nxs.betti_curves, 19, preserve=["edges"], seed=seed)
        return min(result.p_adjusted.values())

    assert sum(least_p(weighted(25, 0.3, 6, seed), seed) <= 0.1 for seed in range(30)) <= 7
    grid = nx.grid_2d_graph(6, 6)
    nx.set_edge_attributes(grid, {(u, v): 1 + (v[0] < 3) for u, v in grid.edges}, "weight")
    assert least_p(grid, 1) == 0.05


def test_curves_at_different_thresholds_are_not_compared():
    G, other = (weighted(12, 0.4, None, seed) for seed in (1, 1))
    doubled = nxs.SimplexGraph(2 * other.to_scipy(weighted=True), weight=True)
    with pytest.raises(ValueError, match="different thresholds"):
        nxs.null_test(G, nxs.betti_curves, models=[doubled])


def test_figures(celegans):
    diagrams = nxs.persistence(celegans, max_dim=2)
    barcode = nxs.plot_persistence(diagrams, ax=Figure().subplots())
    assert [len(bars.get_segments()) for bars in barcode.collections] == list(
        map(len, diagrams.values())
    )
    assert barcode.xaxis_inverted()
    diagram = nxs.plot_persistence(
        nxs.persistence(celegans, ascending=True), "diagram", ax=Figure().subplots()
    )
    assert not diagram.xaxis_inverted()
    statistic = partial(nxs.betti_curves, max_dim=1)
    result = nxs.null_test(celegans, statistic, 3, preserve=["edges"], seed=1)
    ax = nxs.plot_betti_curves(result, ax=Figure().subplots())
    assert ax.lines[0].get_ydata().tolist() == statistic(celegans)[1].tolist()
    for each in barcode, diagram, ax:
        each.figure.savefig(io.BytesIO())


def test_the_command(celegans, capsys, tmp_path):
    main(
        [
            "betti",
            "--thresholds",
            "5,1",
            "--max-dim",
            "2",
            "--json",
            "--plot",
            str(tmp_path / "a.svg"),
        ]
    )
    printed = json.loads(capsys.readouterr().out)
    assert printed["betti"]["2"] == nxs.betti_curves(celegans, [1, 5])[2].tolist()
    assert "cavities" in (tmp_path / "a.svg").read_text("utf-8")
    main(["betti", "--thresholds", "auto", "--min-dim", "6"])
    assert capsys.readouterr().out.split("\n")[1].split() == ["1", "19", "5"]


@pytest.mark.parametrize(
    ("levels", "coeff", "directed"), [(6, 2, True), (10**6, 3, True), (9, 2, False)]
)
def test_against_pyflagser_bar_for_bar(levels, coeff, directed):
    flagser_weighted = pytest.importorskip("pyflagser").flagser_weighted
    G = weighted(45, 0.45, levels, 1, directed)
    matrix = sp.coo_matrix(G.to_scipy(weighted=True), dtype=float)
    theirs = flagser_weighted(matrix, directed=directed, coeff=coeff)["dgms"]
    ours = nxs.persistence(G, ascending=True, coeff=coeff)
    assert list(lists(ours).values()) == [sorted(bars.tolist()) for bars in theirs]
