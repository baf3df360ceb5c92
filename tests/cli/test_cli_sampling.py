import json

import networkx as nx
import pytest
from support.circuits import cortex

import nx_simplex as nxs
from nx_simplex.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:null models")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nxs.write_graph(nx.karate_club_graph(), "karate.graphml")
    return lambda line: (main(line.split()), *capsys.readouterr())


def probabilities(path):
    return nxs.simplex_closing_probabilities(nxs.read_graph(path))


def test_generate_disjoint(run):
    status, out, _ = run("generate 2=1/3 3=0.5 -o g.csv --json")
    assert (status, probabilities("g.csv")[2], probabilities("g.csv")[3]) == (0, 1 / 3, 0.5)
    assert json.loads(out) == nxs.simplex_signature(nxs.read_graph("g.csv")).to_dict()


def test_generate_random(run):
    assert run("generate 1=0.1 2=0.2 -n 50 --seed 1 -o g.npz")[0] == 0
    expected = nxs.random_signature_graph(50, {1: 0.1, 2: 0.2}, seed=1)
    assert nxs.read_graph("g.npz").to_networkx().edges == expected.edges


def test_generate_from_a_signature(run, tmp_path):
    (tmp_path / "s.json").write_text(run("signature karate.graphml --json")[1])
    wanted = probabilities("karate.graphml")
    assert run("generate --signature s.json --method random --seed 1 -o g.npz")[0] == 0
    assert (len(nxs.read_graph("g.npz")), nxs.read_graph("g.npz").is_directed()) == (34, False)
    assert probabilities("g.npz") == pytest.approx(wanted, rel=0.01)
    assert run("generate 3=0.5 --signature s.json --free 1 --max-dim 3 -o h.npz")[0] == 0
    assert (probabilities("h.npz")[2], probabilities("h.npz")[3]) == (wanted[2], 0.5)


def test_null_models(run, tmp_path):
    status, out, _ = run("null-models karate.graphml -k 2 -o out --seed 1 --format graphml")
    assert (status, "p_2" in out) == (0, True)
    models = nxs.null_models(nxs.read_graph("karate.graphml"), 2, seed=1)
    assert (
        json.loads((tmp_path / "out/diagnostics.json").read_text("utf-8"))
        == models.diagnostics.to_dict()
    )
    assert nx.utils.graphs_equal(
        nxs.read_graph("out/null_001.graphml").to_networkx(),
        nxs.SimplexGraph(models[1]).to_networkx(),
    )
    status, _, err = run("null-models karate.graphml -k 1 -o out")
    assert (status, "exists" in err) == (1, True)


@pytest.mark.parametrize("method", ["closure", "uniform"])
def test_null_models_by_each_method(run, method):
    status, out, _ = run(
        f"null-models karate.graphml -k 1 -o out --max-dim 2 --method {method} --json"
    )
    assert (status, json.loads(out)["method"]) == (0, method)


def test_null_models_with_weights(run):
    nxs.write_graph(nxs.SimplexGraph(nx.karate_club_graph(), weight=True), "weighted.csv")
    assert run("null-models weighted.csv -k 1 -o out --preserve none --weights shuffle")[0] == 0
    weights = (nxs.read_graph(path).weights for path in ("weighted.csv", "out/null_000.npz"))
    assert sorted(next(weights)) == sorted(next(weights))


def test_chains_that_ran_out_of_time_write_no_samples(run, tmp_path):
    status, _, err = run("null-models -k 2 -o out --preserve degrees --time-limit 1e-6")
    assert (status, list((tmp_path / "out").iterdir())) == (1, [])
    assert "have not converged" in err
    assert "longer --time-limit" in err


def test_generate_with_degrees(run):
    assert run("generate 2=0.3 -n 68 --degrees karate.graphml --seed 1 -o g.npz")[0] == 0
    degrees = sorted(degree for _, degree in nxs.read_graph("g.npz").to_networkx().degree)
    assert degrees == sorted(2 * [degree for _, degree in nx.karate_club_graph().degree])


def test_null_models_that_preserve_nothing(run):
    status, out, _ = run("null-models -k 1 -o out --preserve none --json")
    assert (status, json.loads(out)["preserve"]) == (0, [])


def test_null_models_with_groups_and_distances(run):
    nxs.write_graph(cortex(40, seed=1), "cortex.graphml")
    flags = "--preserve groups,distances --groups layer --positions x,y --bins 0.2,0.4"
    assert run(f"null-models cortex.graphml -k 1 -o out --seed 1 {flags}")[0] == 0
    given = {"groups": "layer", "positions": ["x", "y"], "bins": [0.2, 0.4], "seed": 1}
    models = nxs.null_models(nxs.read_graph("cortex.graphml"), 1, ["groups", "distances"], **given)
    (expected,) = models.simplex_graphs()
    assert (nxs.read_graph("out/null_000.npz").to_scipy() != expected.to_scipy()).nnz == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("generate -o g.npz", "no target"),
        ("generate 2=0.3 2=0.4 -o g.npz", "two targets"),
        ("generate 2=x -o g.npz", "p_2 must be a number"),
        ("generate 2=0.3 -n 10 -o g.npz", "edge density"),
        ("generate 1=0.3 --method random -o g.npz", "needs -n"),
        ("generate 1=0.99 2=0.01 -n 100 -o g.npz", "no graph has"),
        ("generate 2=0.3 -o g.xyz", ".xyz"),
        ("generate 2=0.3 -o nowhere/g.npz", "nowhere"),
        ("generate --signature karate.graphml -o g.npz", "signature --json"),
        ("null-models -k 1 -o out --preserve degree", "cannot preserve"),
        ("null-models -k 1 -o out --preserve distances", "needs --positions"),
        ("null-models -k 1 -o out --groups layer", "unless --preserve includes groups"),
        ("null-models -k 1 -o out --format xyz", ".xyz"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(run, tmp_path, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err
    assert [path.name for path in tmp_path.iterdir()] == ["karate.graphml"]
