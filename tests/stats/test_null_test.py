import math
from functools import partial, wraps

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import random_digraph

import nx_simplex as nxs
from nx_simplex.stats import null_result
from nx_simplex.stats.effects import effect_of, with_adjusted

pytestmark = pytest.mark.filterwarnings("ignore:null models")


def scripted(values, **options):
    script = iter(values)
    return nxs.null_test(
        nx.path_graph(5), lambda _: next(script), len(values) - 1, preserve=(), **options
    )


@pytest.mark.parametrize(
    ("alternative", "r"), [("greater", 2), ("less", 4), ("two-sided", 3), ("equal-tailed", 5)]
)
def test_ties_count_as_extreme(alternative, r):
    result = scripted([7, 0, 4, 5, 7, 8], alternative=alternative)
    assert result.p_value == (1 + r) / 6
    assert result.z_score == pytest.approx((7 - 4.8) / np.std([0, 4, 5, 7, 8], ddof=1))
    assert (result.observed, list(result.null_values)) == (7, [0, 4, 5, 7, 8])


def test_null_values_that_do_not_vary():
    same, above = scripted([0.3, 0.1 + 0.2, 0.3]), scripted([2, 1, 1])
    assert (same.p_value, math.isnan(same.z_score)) == (1, True)
    assert (above.p_value, above.z_score) == (1 / 3, math.inf)


def test_keys_that_some_graphs_lack():
    values = [{"a": 5}, {"a": 1, "b": 2}, {}, {"a": 2}]
    counts = scripted(values)
    assert counts.observed == {"a": 5, "b": 0}
    assert list(counts.null_values["a"]) == [1, 0, 2]
    ratios = scripted(values, missing=math.nan)
    assert (counts.p_value["a"], ratios.p_value["a"]) == (1 / 4, 1 / 3)
    assert math.isnan(ratios.p_value["b"])
    assert len(repr(ratios).splitlines()) == 3


def test_it_uses_the_null_models_of_its_seed(celegans):
    options = {"preserve": ["degrees"], "seed": 1}
    result = nxs.null_test(celegans, nxs.simplex_counts, 5, **options)
    models = nxs.null_models(celegans, 5, **options)
    assert list(result.null_values[2]) == [nxs.simplex_counts(g)[2] for g in models]
    assert (result.p_value[1], result.p_value[7]) == (1, 1 / 6)


@pytest.mark.parametrize("values", [["3", 1], [{1: None}, {}], [1, {}], [[1], [2]]])
def test_wrong_statistics(values):
    with pytest.raises(TypeError, match="statistic"):
        scripted(values)


def test_an_absent_ratio_is_left_out_and_an_absent_count_is_zero():
    values = [{"ratio": -0.5, "count": 3}, {"ratio": 0.1}, {}, {"ratio": 0.3, "count": 1}]
    result = scripted(values)
    assert result.samples_used == {"ratio": 2, "count": 3}
    assert list(result.null_values["count"]) == [0, 0, 1]
    assert result.z_score["ratio"] == pytest.approx(-0.7 / np.std([0.1, 0.3], ddof=1))
    assert [line.split()[-1] for line in repr(result).splitlines()] == ["samples", "2", "3"]
    assert scripted(values, missing=0).samples_used["ratio"] == 3


def test_a_dimension_that_no_sample_has_gives_no_alarm():
    G = nx.disjoint_union(nx.complete_graph(6), nx.path_graph(100))
    result = nxs.null_test(G, nxs.simplex_closing_contributions, 19, preserve=(), seed=1)
    assert result.samples_used[5] == 0
    assert math.isnan(result.z_score[5])
    assert math.isnan(result.p_value[5])


@pytest.mark.full_speed
def test_a_preserved_statistic_is_named_and_gives_no_alarm():
    G, options = random_digraph(40, 0.2, 0.3, seed=1), {"max_dim": 2, "seed": 1}
    with pytest.warns(RuntimeWarning, match="they preserve this statistic"):
        alone = nxs.null_test(G, lambda g: nxs.simplex_closing_probabilities(g)[2], 30, **options)
    assert alone.preserved
    assert abs(alone.z_score) < 1
    assert repr(alone).endswith("preserved")
    result = nxs.null_test(G, nxs.simplex_closing_contributions, 30, **options)
    assert [result.preserved[d] for d in (1, 2, 3)] == [True, True, False]
    assert result.converged


def test_unconverged_p_values_are_marked(celegans):
    with pytest.warns(RuntimeWarning, match="have not converged"):
        result = nxs.null_test(celegans, nx.reciprocity, 4, max_dim=2, sweeps=1, seed=1)
    assert not result.converged
    assert "unreliable" in repr(result).splitlines()[1]
    ax = nxs.plot_null_distribution(result, ax=Figure().subplots())
    assert "unreliable" in ax.get_legend().get_texts()[0].get_text()


def test_equal_tails_double_the_smaller():
    assert scripted([0, *range(1, 9), 100], alternative="equal-tailed").p_value == 2 / 10
    assert scripted([1, 1, 1], alternative="equal-tailed").p_value == 1


def test_effect_sizes_and_their_table():
    result = scripted([12, 1, 2, 3, 6])
    assert (result.ratio, result.difference) == (4, 9)
    (row,) = result.to_pandas().to_dict("records")
    assert (row["observed"], row["mean"], row["ratio"], row["samples"]) == (12, 3, 4, 4)
    (row,) = scripted([0, *range(1, 80)]).to_pandas().to_dict("records")
    assert (row["low"], row["high"]) == pytest.approx((2, 78))  # 76 of the 80 gaps
    table = scripted([{"a": 1.0, "b": 2}, {"a": -1.0}, {"a": 2.0}]).to_pandas().set_index("key")
    assert math.isnan(table.ratio["a"])
    assert (table.difference["a"], table.ratio["b"]) == (0.5, math.inf)


def test_a_signature_as_the_statistic(celegans):
    models = nxs.null_models(celegans, 5, preserve=(), seed=1)
    result = nxs.null_test(celegans, nxs.simplex_signature, models=models)
    signatures = [nxs.simplex_signature(model) for model in models]
    assert list(result.null_values["simplices", 3]) == [s.simplices.get(3, 0) for s in signatures]
    p_2 = np.mean([s.probabilities[2] for s in signatures])
    assert result.ratio["probabilities", 2] == pytest.approx(3 * 4320 / 83807 / p_2)
    assert result.samples_used["simplices", 7] == 5
    assert result.samples_used["probabilities", 7] == 0
    counts = result.to_pandas().query("quantity == 'simplices'")
    assert counts.d[counts.few_simplices].tolist() == [3, 4, 5, 6, 7]
    assert result.diagnostics is models.diagnostics
    ax = nxs.plot_null_distribution(result, key=("simplices", 2), ax=Figure().subplots())
    assert f"ratio {result.ratio['simplices', 2]:.3g}" in ax.get_legend().get_texts()[0].get_text()


def test_the_users_own_samples():
    G = nx.complete_graph(4, nx.DiGraph)
    models = [nx.path_graph(4, nx.DiGraph), np.eye(4)[::-1], nxs.SimplexGraph(np.zeros((4, 4)))]
    result = nxs.null_test(G, nx.number_of_edges, models=iter(models))
    assert (list(result.null_values), result.p_value) == ([3, 4, 0], 1 / 4)
    assert (result.diagnostics, result.converged, result.preserved) == (None, None, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": []}, "holds no graph"),
        ({"models": nx.path_graph(3)}, "sequence of graphs, not a Graph"),
        ({"models": [nx.path_graph(3, nx.DiGraph)]}, "model 0 is directed and the graph is undir"),
        ({"models": [nx.path_graph(3)], "preserve": ()}, "leave out preserve"),
        ({"as_networkx": "no"}, "as_networkx must be"),
    ],
)
def test_wrong_samples(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nxs.null_test(nx.path_graph(3), nx.number_of_edges, **options)


def test_our_own_functions_need_no_networkx_graph(celegans, monkeypatch):
    monkeypatch.delattr(nxs.SimplexGraph, "to_networkx")
    models = nxs.null_models(celegans, 2, preserve=(), seed=1)
    for statistic in nxs.motif_closing_ratios, partial(nxs.simplex_counts, max_dim=2):
        nxs.null_test(celegans, statistic, models=models)
    nxs.null_test(celegans, lambda g: nxs.simplex_counts(g)[2], models=models, as_networkx=False)
    nxs.compare_signatures(celegans, {"given": models, "drawn": ()}, k=2)
    nxs.plot_simplex_counts(celegans, control=models, ax=Figure().subplots())
    nxs.plot_motif_ratios({"null": models}, ax=Figure().subplots())


def test_a_users_wrapper_of_our_function_gets_networkx_graphs(celegans):
    @wraps(nxs.simplex_counts)
    def without_a_hub(G):
        G.remove_node("AVAL")
        return nxs.simplex_counts(G)

    assert nxs.null_test(celegans, partial(without_a_hub), 2, preserve=()).observed[0] == 278


def test_no_p_value_comes_from_chains_that_ran_out_of_time(celegans):
    with pytest.raises(nxs.NotConvergedError):
        nxs.null_test(celegans, nx.reciprocity, 4, max_dim=2, time_limit=1e-6)


def test_a_slice_keeps_its_marks_and_a_list_has_none(celegans):
    models = nxs.null_models(celegans, 9, max_dim=2, sweeps=1, seed=1)
    test = partial(nxs.null_test, celegans, nxs.simplex_closing_probabilities)
    part = test(models=models[1:8:2])
    assert (part.converged, part.preserved[2], part.preserved[3]) == (False, True, False)
    assert part.diagnostics.targeted["p_2"].samples == list(part.null_values[2])
    for unknown in test(models=list(models)), test(models=models.simplex_graphs()):
        assert (unknown.converged, unknown.preserved[2]) == (None, None)
        assert unknown.to_pandas().query("preserved").key.tolist() == [1]
        assert "is unknown" in repr(unknown)


@pytest.mark.parametrize("convert", [lambda models: models, list])
def test_null_models_of_another_graph_are_refused(celegans, convert):
    graph = nxs.SimplexGraph(celegans, weight=True)
    others = {
        "278 nodes, and it has 279": graph.subgraph(list(graph)[1:]),
        "edges, and it has 2,194": graph.threshold(2),
        "has a node 'adal'|has a node 'il2dl'": nx.relabel_nodes(celegans, str.lower),
    }
    for message, other in others.items():
        models = convert(nxs.null_models(other, 5, (), seed=1))
        with pytest.raises(ValueError, match=message):
            nxs.null_test(celegans, nxs.simplex_counts, models=models)
        with pytest.raises(ValueError, match=message):
            nxs.compare_signatures(celegans, {"other": models})


def test_null_models_must_share_what_they_preserve_and_may_test_a_sibling(celegans):
    models = nxs.null_models(celegans, 3, ["degrees"], seed=1)
    with pytest.raises(ValueError, match='they preserve "degrees"'):
        nxs.null_test(celegans.reverse(), nx.reciprocity, models=models)
    assert nxs.null_test(models[0], nx.reciprocity, models=models[1:]).samples_used == 2


def weighted_clustering(G):
    return nx.average_clustering(G, weight="weight")


@pytest.mark.parametrize(
    "convert", [nx.DiGraph, partial(nxs.SimplexGraph, weight=True), nx.to_scipy_sparse_array]
)
def test_the_statistic_sees_the_weights_and_samples_have_them_shuffled(celegans, convert):
    G, options = convert(celegans), {"preserve": (), "seed": 1}
    result = nxs.null_test(G, weighted_clustering, 2, **options)
    assert result.observed == pytest.approx(weighted_clustering(celegans))
    assert round(result.observed, 4) == 0.0155
    models = nxs.null_models(G, 2, weights="shuffle", **options)
    assert list(result.null_values) == pytest.approx(list(map(weighted_clustering, models)))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("given", [{"k": 3, "preserve": "edges"}, {"models": [np.ones((9, 9))]}])
def test_edge_attributes_are_shuffled_together(kind, given):
    G, seen = nx.complete_graph(9, kind), []
    for i, (*_, data) in enumerate(G.edges(data=True)):
        data.update(length=i, name=f"edge {i}")
    G.graph["unit"] = "µm"
    if "models" in given:
        given = {"models": [nxs.SimplexGraph(given["models"][0], G.is_directed())]}
    nxs.null_test(G, lambda H: seen.append(H) or H.edges[0, 1]["length"], seed=1, **given)
    observed, *samples = ([data for *_, data in H.edges(data=True)] for H in seen)
    assert nx.utils.graphs_equal(seen[0], G)
    assert all(sorted(s, key=lambda data: data["length"]) == observed != s for s in samples)
    assert seen[-1].graph == G.graph


def test_the_users_samples_keep_their_own_weights(celegans):
    doubled = nx.DiGraph((u, v, {"weight": 2 * w}) for u, v, w in celegans.edges(data="weight"))
    result = nxs.null_test(celegans, lambda G: G.size("weight"), models=[doubled])
    assert result.ratio == 0.5


@pytest.mark.parametrize(
    ("alternative", "observed"), [("greater", 9.0), ("two-sided", -9.0), ("less", -9.0)]
)
@pytest.mark.parametrize("huge", [1e15, 1e100])
def test_one_huge_sample_makes_no_ties(alternative, observed, huge):
    result = scripted([observed, *np.linspace(0, 1, 98), huge], alternative=alternative)
    assert result.p_value == (0.01 if alternative == "less" else 0.02)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "equal-tailed"])
def test_adjusted_p_values_keep_their_level_and_find_an_effect(alternative):
    """Skewed counts, normal values and gaps, with 19 samples, of which none differs."""
    rng, alarms, adjusted_alarms = np.random.default_rng(1), 0, 0

    def tested(shift):
        values = np.vstack([rng.poisson(0.5, (5, 20)), rng.normal(size=(10, 20))])
        values[-2, 1:] = np.where(rng.random(19) < 0.3, np.nan, values[-2, 1:])
        values[-1, 0] += shift
        effects = {i: effect_of(row[0], row[1:], alternative, None) for i, row in enumerate(values)}
        return with_adjusted(effects, dict(enumerate(values[:, 1:])), alternative)

    for _ in range(200):
        effects = tested(0).values()
        assert all(effect.p_value <= effect.p_adjusted <= 1 for effect in effects)
        alarms += any(effect.p_value <= 0.1 for effect in effects)
        adjusted_alarms += any(effect.p_adjusted <= 0.1 for effect in effects)
    assert (alarms > 100, 8 <= adjusted_alarms <= 32) == (True, True)
    assert tested(50)[14].p_adjusted <= 0.1


def test_adjusted_p_values_are_shown_and_computed_once(celegans, monkeypatch):
    result = nxs.null_test(celegans, nxs.simplex_counts, 19, preserve=(), seed=1)
    assert (result.p_adjusted[1], result.p_adjusted[2]) == (1, 0.05)
    monkeypatch.setattr(null_result, "effect_of", None)
    assert result.ratio is result.ratio
    assert "p adjusted" in repr(result)
    assert result.to_pandas().p_adjusted.tolist() == list(result.p_adjusted.values())
