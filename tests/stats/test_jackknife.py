"""Errors of a signature, and comparisons between graphs."""

import csv
import pickle
from functools import partial

import networkx as nx
import numpy as np
import pytest
from support import random_matrix
from support.circuits import cortex

import nx_simplex as nxs
from nx_simplex.cli import main

pytest.importorskip("pandas")
Figure = pytest.importorskip("matplotlib.figure").Figure


def recounted_errors(G, blocks):
    rests = (G.subgraph(set(G) - set(block)) for block in blocks)
    left = [nxs.simplex_closing_probabilities(rest, max_dim=3) for rest in rests]
    return [np.std([p[d] for p in left]) * np.sqrt(len(left) - 1) for d in (1, 2, 3)]


@pytest.mark.parametrize("directed", [True, False])
def test_one_pass_gives_what_recounts_do(directed, backend):
    G = nxs.SimplexGraph(random_matrix(20, 0.6, 0.2, 1), directed=directed)
    table = nxs.jackknife_signature(G, max_dim=3, backend=backend)
    assert table["probability"].to_dict() == nxs.simplex_closing_probabilities(G, max_dim=3)
    assert table["standard_error"].tolist() == pytest.approx(recounted_errors(G, zip(G)))
    assert ((table["low"] < table["probability"]) & (table["probability"] < table["high"])).all()


def test_regions_and_groups():
    G = cortex(120, 1)
    quarters = np.split(np.array(sorted(G, key=lambda node: G.nodes[node]["x"])), 4)
    groups = {node: number for number, nodes in enumerate(quarters) for node in nodes}
    for options in {"blocks": 4, "positions": "x"}, {"blocks": groups}:
        errors = nxs.jackknife_signature(G, max_dim=3, **options)["standard_error"]
        assert errors.tolist() == pytest.approx(recounted_errors(G, quarters))


def test_unequal_groups_have_the_error_of_single_nodes_on_average():
    groups = np.repeat(np.arange(12), [5] * 8 + [40] * 4)
    ratios = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        G = rng.random((200, 200)) < 0.2 * np.outer(*[rng.random(200)] * 2)
        by_group, by_node = (nxs.jackknife_signature(G, b, max_dim=1) for b in (groups, None))
        ratios.append((by_group["standard_error"][1] / by_node["standard_error"][1]) ** 2)
    assert 0.75 < np.mean(ratios) < 1.25


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"blocks": 4}, "go together"),
        ({"positions": "x"}, "go together"),
        ({"blocks": 1, "positions": "x"}, "blocks"),
        ({"blocks": 31, "positions": "x"}, "blocks"),
        ({"blocks": dict.fromkeys(range(30), "one")}, "two groups"),
    ],
)
def test_blocks_that_cannot_be_left_out(options, cause):
    with pytest.raises(ValueError, match=cause):
        nxs.jackknife_signature(cortex(30, 1), **options)


def test_a_dimension_that_a_few_nodes_carry_is_marked(celegans):
    table = nxs.jackknife_signature(celegans)
    ranked = nxs.participation_table(celegans)[3].sort_values(ascending=False).cumsum()
    assert table["nodes_for_half"][3] == 1 + (ranked < ranked.max() / 2).sum()
    assert table["reliable"].tolist() == [True] * 2 + [False] * 6
    assert table.loc[8, ["probability", "low", "high"]].tolist() == [0, 0, 1]


@pytest.mark.parametrize("G", [nx.DiGraph(), nx.empty_graph(3), nx.path_graph(2), nx.star_graph(3)])
def test_tiny_graphs(G):
    table = nxs.jackknife_signature(G)
    assert table["probability"].to_dict() == nxs.simplex_closing_probabilities(G)
    assert not table["reliable"].any()


def test_intervals_cover_and_two_draws_seldom_differ():
    graphs = [nxs.SimplexGraph(cortex(150, seed)) for seed in range(40)]
    tables = [nxs.jackknife_signature(G, max_dim=2).loc[2] for G in graphs]
    truth = np.mean([row["probability"] for row in tables])
    assert np.mean([row["low"] < truth < row["high"] for row in tables]) >= 0.9
    pairs = (dict(enumerate(graphs[i : i + 2])) for i in range(0, 40, 2))
    rows = (nxs.compare_graphs(pair, max_dim=2).to_pandas().query("d == 2") for pair in pairs)
    assert np.mean([table["p_value"] < 0.05 for table in rows]) <= 0.1


def test_planted_closure_is_found():
    plain = random_matrix(400, 0.04, 0, 1)
    closed = nxs.close_almost_simplices(random_matrix(400, 0.036, 0, 2), 2, 320, seed=1)
    result = nxs.compare_graphs({"closed": closed, "plain": plain}, max_dim=2)
    assert result.conclusions == ["closed over plain: p_2 is higher, whatever is matched."]


@pytest.fixture(scope="module")
def thinned():
    whole, small = (nxs.SimplexGraph(cortex(n, n)) for n in (400, 200))
    graphs = {"whole": whole, "$_a_b$": whole.sample_edges(whole.number_of_edges() // 2, 1)}
    return graphs | {"small": small}


def test_matching_is_what_thinning_does(thinned):
    result = nxs.compare_graphs(thinned, max_dim=3)
    table = result.to_pandas().set_index(["first", "second", "d", "matched"]).sort_index()
    assert len(table) == 3 * 3 * 3
    assert table.loc["whole", "$_a_b$", 2]["ratio"].to_dict() == pytest.approx(
        {"nothing": 2, "density": 1, "mean_degree": 1}, rel=0.03
    )
    whole, small = thinned["whole"], thinned["small"]
    matched = whole.sample_edges(2 * small.number_of_edges(), 1)
    assert table.loc["whole", "small", 2, "mean_degree"]["first_probability"] == pytest.approx(
        nxs.simplex_closing_probabilities(matched, max_dim=2)[2], rel=0.03
    )
    assert table.loc["whole", "$_a_b$", 2]["depends_on_matching"].all()
    assert "p_2 DEPENDS ON THE MATCHING" in str(result)
    assert ((table["p_value"] < 0.05) == ((table["low"] > 1) | (table["high"] < 1))).all()
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_positions_for_each_graph(thinned):
    by_name = {name: np.array([G.nodes[v]["x"] for v in G]) for name, G in thinned.items()}
    results = (nxs.compare_graphs(thinned, 8, given, max_dim=2) for given in ("x", by_name))
    assert len(set(map(str, results))) == 1


def test_what_cannot_be_compared(celegans):
    with pytest.raises(ValueError, match="at least two"):
        nxs.compare_graphs({"worm": celegans})
    with pytest.raises(ValueError, match="none: it has no edges"):
        nxs.compare_graphs({"worm": celegans, "none": nx.empty_graph(3)})
    with pytest.raises(nxs.TooExpensiveError) as caught:
        nxs.compare_graphs({"worm": celegans, "rich": np.ones((40, 40))}, time_limit=1, n_jobs=1)
    assert caught.value.max_dim == 3


def test_the_figure_of_errors(celegans):
    signature, errors = nxs.simplex_signature(celegans), nxs.jackknife_signature(celegans)
    ax = signature.plot(Figure().subplots(), errors=errors)
    trusted = ax.containers[0].lines[2][0].get_segments()
    assert np.array(trusted)[:, :, 1] == pytest.approx(errors[["low", "high"]].to_numpy()[:2])
    with pytest.raises(ValueError, match="another graph"):
        nxs.simplex_signature(nx.path_graph(4)).plot(Figure().subplots(), errors=errors)


def test_the_command(thinned, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, G in zip(("=a", "b"), (thinned["whole"], thinned["small"]), strict=True):
        nxs.write_graph(G, f"{name}.csv")
        rows = (f"{node},{values['x']}\n" for node, values in G.nodes(data=True))
        (tmp_path / f"{name}_nodes.csv").write_text("id,x\n" + "".join(rows))
    options = "--nodes =a_nodes.csv --nodes b_nodes.csv --blocks 6 --positions x --max-dim 2"
    main(["compare", "=a.csv", "b.csv", *options.split(), "--csv", "--plot", "out.svg"])
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    expected = nxs.compare_graphs({1: thinned["whole"], 2: thinned["small"]}, 6, "x", max_dim=2)
    assert [float(row["high"]) for row in rows] == pytest.approx(
        expected.to_pandas()["high"].tolist()
    )
    assert rows[0]["first"] == "'=a.csv"
    assert "same mean degree" in (tmp_path / "out.svg").read_text("utf-8")


def test_orderings_of_a_few_sets_are_a_handful(celegans):
    """The worm's 155 seven-simplices lie on four sets of neurons."""
    same = [celegans] * 3
    compared = nxs.compare_signatures(celegans, nulls={"itself": same}).to_pandas()
    with pytest.warns(RuntimeWarning, match="preserve this statistic"):
        tested = nxs.null_test(celegans, nxs.simplex_signature, models=same).to_pandas()
    for table in compared, tested:
        assert table.query("quantity == 'simplices' and few_simplices")["d"].tolist() == [7]
    ax = nxs.plot_contributions(celegans, order=0, ax=Figure().subplots())
    assert ax.collections[-1].get_offsets()[:, 0].tolist() == [1, 2, 3, 4, 5, 6]


def test_they_are_statistics_of_a_null_test(celegans):
    models = nxs.null_models(celegans, 5, ["degrees"], seed=1)
    for call, key in (
        (nxs.jackknife_signature, (2, "probability")),
        (nxs.node_closing_probabilities, ("AVAL", 2)),
    ):
        assert nxs.null_test(celegans, partial(call, max_dim=2), models=models).ratio[key] > 1.2


def test_the_report_names_the_nodes_that_carry_a_dimension(tmp_path):
    main(["report", "-k", "0", "-o", str(tmp_path / "page.html")])
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "d = 7: half of the participation is that of AVAL, AVAR" in page
    assert "<td>155</td><td>4</td><td>4 (1.4%)</td>" in page


@pytest.mark.parametrize("directed", [True, False])
def test_synapses_are_lost_one_by_one(directed):
    G = nxs.SimplexGraph(3 * random_matrix(200, 0.5, 0, 1), directed=directed, weight=True)
    left = G.sample_synapses(0.4, seed=1)
    shares = np.bincount(left.weights) / len(G.weights)
    assert shares == pytest.approx([0, 0.432, 0.288, 0.064], abs=0.015)
    matrix = left.to_scipy(weighted=True)
    assert directed or not (matrix != matrix.T).nnz
    assert set(left.edges) < set(G.edges)
    assert left.weights.tolist() == G.sample_synapses(0.4, seed=1).weights.tolist()
    assert G.sample_synapses(1).weights.tolist() == G.weights.tolist()
    assert (len(G.sample_synapses(0)), G.sample_synapses(0).number_of_edges()) == (200, 0)


@pytest.mark.parametrize(
    ("weight", "fraction", "cause"),
    [(None, 0.5, "no weights"), (1.5, 0.5, "counts"), (-1, 0.5, "counts"), (1, 2, "from 0 to 1")],
)
def test_what_is_no_count_of_synapses(weight, fraction, cause):
    G = nxs.SimplexGraph(np.eye(3, k=1) * (weight or 1), weight=weight is not None)
    with pytest.raises(ValueError, match=cause):
        G.sample_synapses(fraction)
