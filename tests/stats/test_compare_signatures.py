import math
import pickle
import weakref

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from support import random_digraph
from support.circuits import cortex

import nx_simplex as nxs
from nx_simplex.drawing._dots import Dot, draw_dots
from nx_simplex.stats import controls

COLUMNS = "graph null quantity d observed mean low high ratio difference z_score p_value samples"
DENSITY = {"density": ()}


@pytest.fixture
def drawn(monkeypatch):
    """The graphs and arguments that `null_models` got. It draws with the density alone."""
    calls = []

    def spy(G, k, **options):
        assert not any(call["models"]() for call in calls), "earlier samples are still held"
        models = nxs.null_models(G, k, (), options["max_dim"], seed=options["seed"])
        calls.append({"G": G, "models": weakref.ref(models), **options})
        return models

    monkeypatch.setattr(controls, "null_models", spy)
    return calls


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def rows(result, quantity="simplices"):
    return result.to_pandas().query(f"quantity == '{quantity}'").set_index(["null", "d"])


def dots(ax):
    return [line for line in ax.lines if line.get_gid() == "dot"]


def test_the_table_against_counting_each_sample(celegans):
    models = nxs.null_models(celegans, 8, preserve=(), seed=3)
    result = nxs.compare_signatures(celegans, {"ours": models, "plain": list(models)})
    table = result.to_pandas()
    assert list(table.columns[:13]) == COLUMNS.split()
    assert set(table.quantity) == {"simplices", "probabilities", "contributions"}
    signatures = [nxs.simplex_signature(G) for G in (celegans, *models)]
    for row in table.itertuples():
        columns = (getattr(s, row.quantity) for s in signatures)
        absent = 0 if row.quantity == "simplices" else math.nan
        observed, *nulls = ((c() if callable(c) else c).get(row.d, absent) for c in columns)
        nulls = [value for value in nulls if not math.isnan(value)]
        assert (row.observed, row.samples) == (observed, len(nulls))
        if nulls:
            mean = np.mean(nulls)
            assert (row.mean, row.difference) == pytest.approx((mean, observed - mean))
            assert (row.low, row.high) == (min(nulls), max(nulls))
        else:
            assert np.isnan([row.mean, row.ratio, row.p_value]).all()
    counts = rows(result).loc["ours"]
    assert (counts.ratio[2], counts.p_value[2]) == (4320 / counts["mean"][2], 1 / 9)
    assert counts.index[counts.few_simplices].tolist() == [3, 4, 5, 6, 7]
    assert counts.index[counts.preserved].tolist() == [0, 1]
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize(("p", "max_dim", "counts"), [(0.5, None, 4), (0.5, 3, 1), (0.02, None, 1)])
def test_samples_are_counted_again_only_above_their_recount(p, max_dim, counts, monkeypatch):
    G, counted = random_digraph(20, p, 0, seed=1), []
    original = controls.Controls.__init__

    def spy(self, k, entropy, options, count):
        original(self, k, entropy, options, lambda graph: counted.append(graph) or count(graph))

    monkeypatch.setattr(controls.Controls, "__init__", spy)
    models = nxs.null_models(G, 3, preserve=(), seed=1)
    result = nxs.compare_signatures(G, {"null": models}, max_dim=max_dim)
    assert len(counted) == counts
    plain = nxs.compare_signatures(G, {"null": list(models)}, max_dim=max_dim)
    assert result.to_pandas()[COLUMNS.split()].equals(plain.to_pandas()[COLUMNS.split()])


@pytest.mark.parametrize("max_dim", [None, 2, 4])
def test_samples_without_a_simplex_have_none_in_higher_dimensions(max_dim):
    G = nx.disjoint_union(nx.complete_graph(6), nx.empty_graph(200))
    counts = rows(nxs.compare_signatures(G, DENSITY, 3, max_dim=max_dim, seed=1)).loc["density"]
    assert list(counts.index) == list(range((max_dim or 5) + 1))
    assert (set(counts.samples), set(counts["mean"][2:])) == ({3}, {0})


@pytest.mark.parametrize(
    ("directed", "given", "ladder"),
    [
        (True, {}, "degrees reciprocity"),
        (False, {"positions": ["x", "y"]}, "degrees distances"),
        (True, {"groups": "layer", "positions": "x"}, "degrees reciprocity groups distances"),
        (False, {"groups": dict.fromkeys(range(20), "one group")}, "degrees"),
    ],
)
def test_the_ladder_is_cumulative_and_offers_what_the_graph_has(directed, given, ladder, drawn):
    result = nxs.compare_signatures(nxs.SimplexGraph(cortex(20, 1), directed), k=2, **given)
    names = ladder.split()
    assert list(result.to_pandas().null.unique()) == ["density", *names]
    assert [set(call["preserve"]) for call in drawn] == [set(names[:i]) for i in range(len(drawn))]


def test_seeds_are_independent_and_repeatable(drawn):
    G = cortex(30, 1)
    both = nxs.compare_signatures({"a": G, "b": G}, k=2, seed=1).to_pandas()
    assert len({call["seed"] for call in drawn}) == 6
    alone = nxs.compare_signatures({"b": G}, k=2, seed=1).to_pandas()
    assert both.query("graph == 'b'").reset_index(drop=True).equals(alone)
    assert not nxs.compare_signatures({"b": G}, k=2, seed=2).to_pandas().equals(alone)


def test_each_group_has_its_own_null_models_and_positions(drawn):
    G = cortex(40, 1)
    places = np.array([[G.nodes[v]["x"], G.nodes[v]["y"]] for v in G])
    result = nxs.compare_signatures(G, {"near": "distances"}, 2, positions=places, by="layer")
    assert result.signatures == nxs.signatures_by(G, "layer")
    assert [len(call["G"]) for call in drawn] == [
        s.simplices[0] for s in result.signatures.values()
    ]
    assert all(np.array_equal(call["positions"], places[list(call["G"])]) for call in drawn)
    assert list(result.to_pandas().graph.unique()) == [2, 3]
    names = [label.get_text() for label in result.plot().axes[0].get_yticklabels()]
    assert names == ["layer 2", "layer 3"]


def test_given_samples_of_several_graphs_or_groups():
    G, H = cortex(30, 1), cortex(30, 2)
    result = nxs.compare_signatures({"G": G, "H": H}, {"other": {"G": [H], "H": [G]}})
    assert list(rows(result).loc[[("other", 1)]]["mean"]) == [H.size(), G.size()]
    split = nxs.compare_signatures(G, {"other": [H]}, by="layer")
    layers = ([v for v in G if G.nodes[v]["layer"] == layer] for layer in (2, 3))
    assert list(rows(split).loc[[("other", 1)]]["mean"]) == [H.subgraph(v).size() for v in layers]


def test_a_null_model_can_have_its_own_options(drawn):
    nulls = {"triangles": {"preserve": ["degrees", "signature"], "max_dim": 2}}
    result = nxs.compare_signatures(cortex(60, 1), nulls, 2, max_dim=4)
    assert drawn[0]["max_dim"] == 2
    assert rows(result).loc["triangles"].samples.to_dict() == dict.fromkeys(range(5), 2)


@pytest.mark.full_speed
@pytest.mark.filterwarnings("ignore:null models")
def test_what_is_free_above_the_targets_is_marked_as_depending_on_the_method():
    triangles = {"preserve": ["degrees", "signature", "simplex_counts"], "max_dim": 2}
    nulls = {"closed": triangles, "uniform": triangles | {"method": "uniform"}, **DENSITY}
    result = nxs.compare_signatures(random_digraph(40, 0.2, 0.3, 1), nulls, 4, method="closure")
    assert [d.method for d in result.diagnostics.values()] == ["closure", "uniform", "uniform"]
    marked = rows(result).query("depends_on_method and d <= 3").index
    assert list(marked) == [("closed", 3), ("uniform", 3)]
    assert "§ depends on the method" in repr(result)


def test_distance_explains_a_circuit_that_it_made():
    nulls = {**DENSITY, "space": {"preserve": ["groups", "distances"], "bins": 100}}
    result = nxs.compare_signatures(cortex(150, 1), nulls, 20, "layer", ["x", "y"], seed=1)
    assert rows(result).ratio["density", 2] > 2
    assert rows(result).ratio["space", 2] == pytest.approx(1, abs=0.05)
    assert [line.count("°") for line in repr(result).splitlines() if "N_3" in line] == [1]


def test_chains_that_did_not_converge_are_marked(celegans):
    with pytest.warns(RuntimeWarning, match="have not converged"):
        models = nxs.null_models(celegans, 4, max_dim=2, sweeps=1, seed=1)
    with pytest.warns(RuntimeWarning, match="'short': the chains have not converged"):
        result = nxs.compare_signatures(celegans, {"short": models, **DENSITY}, 2)
    assert not result.converged
    converged = result.to_pandas().groupby("null").converged.mean()
    assert converged.to_dict() == {"short": 0, "density": 1}
    assert "‡ is unreliable" in repr(result)
    marks = [text.get_text() for text in result.plot().legends[-1].get_texts()]
    assert "chains did not converge" in marks


def test_a_null_model_that_did_not_converge_is_left_out(celegans, monkeypatch):
    def hurried(G, k, **options):
        return nxs.null_models(
            G, k, **options | {"time_limit": 1e-6 if options["preserve"] else 60}
        )

    monkeypatch.setattr(controls, "null_models", hurried)
    with pytest.warns(RuntimeWarning, match="'slow' are left out: the chains have not converged"):
        result = nxs.compare_signatures(celegans, {**DENSITY, "slow": ["degrees"]}, 2)
    assert (list(result.left_out), set(result.to_pandas().null)) == (
        [("graph", "slow")],
        {"density"},
    )
    assert "'slow' is left out" in repr(result)


def test_equal_warnings_appear_once():
    with pytest.warns(RuntimeWarning, match="'a', 'b': the constraints leave almost no") as caught:
        nxs.compare_signatures(nx.complete_graph(4), {"a": (), "b": ()}, 2)
    assert len(caught) == 1


def test_a_value_off_the_scale_keeps_its_marks():
    ax = plt.figure().subplots()
    far = [Dot(3, 1e9, 1e9, 1e9, converged=False), Dot(4, 1e9, 1e9, 1e9, few_simplices=True)]
    draw_dots(ax, {"red": [Dot(2, 2, 1.5, 3), *far]}, reference=1, log=True)
    marks = [(dot.get_xdata()[0], dot.get_marker(), dot.get_markerfacecolor()) for dot in dots(ax)]
    assert marks == [(2, "o", "red"), (3, "^", "red"), (3, "X", "red"), (4, "^", "white")]


def test_one_time_limit_is_shared_and_what_it_leaves_out_is_named(drawn, monkeypatch):
    clock, draw = [0.0], controls.null_models
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])

    def slowly(G, k, **options):
        clock[0] += 400 if options["preserve"] else 100
        return draw(G, k, **options)

    monkeypatch.setattr(controls, "null_models", slowly)
    with pytest.warns(RuntimeWarning, match="'reciprocity' are left out: they had roughly 380 s"):
        result = nxs.compare_signatures(cortex(20, 1), k=2, time_limit=880)
    assert [call["time_limit"] for call in drawn] == pytest.approx([880 / 3, 390])
    assert list(result.left_out) == [("graph", "reciprocity")]
    assert set(result.to_pandas().null) == {"density", "degrees"}


def test_a_checkpoint_gives_the_same_samples_again(tmp_path):
    graphs, nulls = {1: cortex(30, 1), "1": cortex(30, 2)}, {"a": (), "b": ()}
    first, second = (
        nxs.compare_signatures(graphs, nulls, 2, checkpoint=tmp_path / "run.ckpt") for _ in range(2)
    )
    assert first.to_pandas().equals(second.to_pandas())
    assert len(list(tmp_path.iterdir())) == 4


def test_a_handful_of_simplices_sets_no_scale(celegans):
    result = nxs.compare_signatures(celegans, DENSITY, 10, seed=1)
    ratios, ax = rows(result).loc["density"].ratio, result.plot().axes[0]
    assert ratios[2] < ax.get_ylim()[1] < 20 < 500 < ratios[3]
    assert [dot.get_marker() for dot in dots(ax)] == ["o", *"^" * 5]
    assert dots(ax)[0].get_ydata() == [ratios[2]]
    assert "†" in repr(result)


@pytest.mark.filterwarnings("ignore:null models")
@pytest.mark.parametrize(
    "G",
    [
        nx.DiGraph(),
        nx.empty_graph(5),
        {"$a_": nx.empty_graph(1), "b": nx.path_graph(3)},
        nx.complete_graph(3),
    ],
)
def test_graphs_with_next_to_nothing(G):
    result = nxs.compare_signatures(G, DENSITY, 2)
    assert rows(result).few_simplices.all()
    assert "density" in repr(result)
    result.plot().draw_without_rendering()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nulls": ["degrees"]}, "nulls must be a dict"),
        ({"nulls": {}}, "nulls is empty"),
        ({"nulls": {**DENSITY, "b": ["degree"]}}, "cannot preserve"),
        ({"nulls": {**DENSITY, "b": ["distances"]}}, "positions must say where"),
        ({"positions": dict.fromkeys(range(9), 0), "bins": [2, 1]}, "bins must be"),
        ({"groups": dict.fromkeys(range(9), 0), "nulls": DENSITY}, "groups has no effect"),
        ({"nulls": {"a": {"preserve": (), "seed": 1}}}, "has 'seed'"),
        ({"nulls": {"a": {"one": nx.path_graph("abc")}}}, "sequence of graphs"),
        ({"nulls": {"a": [nx.path_graph(3)]}}, "needs its own samples"),
        ({"nulls": {"a": {"one": [nx.path_graph(3)]}}}, "graphs for 'two'"),
        ({"groups": "layer"}, "graph 'two': no node has a value"),
        ({"by": "layer"}, "by splits one graph"),
        ({"alternative": "both"}, "alternative must be"),
        ({"k": 0}, "k must be at least 1"),
    ],
)
def test_wrong_arguments_fail_before_any_sampling(options, message, drawn):
    with pytest.raises((TypeError, ValueError), match=message):
        nxs.compare_signatures({"one": cortex(9, 1), "two": nx.path_graph(3)}, **options)
    assert not drawn
