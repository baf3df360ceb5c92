import random
import re
from fractions import Fraction as F
from itertools import product
from math import comb

import networkx as nx
import pytest
from support import brute_counts

import nx_simplex as nxs
from nx_simplex.generators.disjoint import construction
from nx_simplex.generators.disjoint.components import Component
from nx_simplex.generators.disjoint.construction import disjoint_simplex_graph
from nx_simplex.generators.targets import parse_target

either_kind = pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])


def fractions(G):
    return parse_target(nxs.simplex_signature(G))


def assert_meets(G, target, rtol=0):
    got = fractions(G)
    for d, p in parse_target(target).items():
        assert abs(got[d] - p) <= F(rtol) * p
    assert G.graph["signature"] == nxs.simplex_signature(G).to_dict()


def test_the_closed_forms_are_the_counts_of_the_components():
    shapes = product([True, False], [(1,), (3,), (2, 1, 1)], [0, 1, 3], [0, 1, 3], [0, 2])
    for directed, blocks, twins, sources, sinks in shapes:
        component = Component(directed, blocks, twins, sources, sinks * directed)
        G = nx.empty_graph(component.size, nx.DiGraph if directed else nx.Graph)
        G.add_edges_from(component.edges())
        signature = nxs.simplex_signature(G)
        for d in range(2, 9):
            simplices = signature.simplices.get(d, 0)
            unclosed = signature.almost_simplices.get(d, 0) - comb(d + 1, 2) * simplices
            assert component.counts().at(d) == (simplices, unclosed)


@either_kind
def test_thirds_and_halves_need_few_nodes(kind):
    G = disjoint_simplex_graph({2: 1 / 3, 3: 1 / 2, 4: 2 / 3}, create_using=kind)
    assert type(G) is kind
    assert list(G) == list(range(len(G)))
    assert len(G) <= 60
    assert_meets(G, {2: F(1, 3), 3: F(1, 2), 4: F(2, 3)})
    assert max(fractions(G)) == 4


def test_the_definition_itself_agrees():
    G = disjoint_simplex_graph({2: 0.3})
    simplices, almost = brute_counts(G)
    assert F(3 * simplices[2], almost[2]) == F(3, 10)


@either_kind
@pytest.mark.parametrize("seed", range(20))
def test_random_rational_targets_are_met_exactly(kind, seed):
    rng = random.Random(seed)
    denominators = {d: rng.randint(2, 25) for d in rng.sample(range(2, 6), rng.randint(1, 4))}
    target = {d: F(rng.randrange(1, b), b) for d, b in denominators.items()}
    assert_meets(disjoint_simplex_graph(target, create_using=kind), target)


@either_kind
@pytest.mark.parametrize(
    "target",
    [
        {2: 0},
        {2: 1},
        {5: 0},
        {2: 0.5, 3: 0},
        {2: 0.9, 5: 0},
        {2: 0.5, 3: 1, 4: 1},
        {2: 1, 4: 1},
        {1: 1},
        {1: 0},
        {1: 1, 2: 1, 3: 1},
        {1: 0.3},
        {1: 1 / 1000, 2: 1 / 2},
        {1: 0.01, 2: 0},
        {1: 0.01, 2: 1},
        {1: 0.25, 3: 0.5},
        {2: 1e-6},
        {2: 0.999},
        {2: 0.5, 12: 0.5},
    ],
    ids=str,
)
def test_zeros_ones_densities_and_extremes(kind, target):
    assert_meets(disjoint_simplex_graph(target, create_using=kind), target)


def test_a_zero_above_a_zero_asks_for_no_simplices():
    assert list(fractions(disjoint_simplex_graph({2: 0, 3: 0})).items())[1:] == [(2, 0)]
    assert len(disjoint_simplex_graph({})) == 0


def test_a_measured_signature_is_met_within_rtol_by_a_smaller_graph(celegans):
    signature = nxs.simplex_signature(celegans)
    assert_meets(disjoint_simplex_graph(signature, rtol=0.01), signature, 0.01)
    higher = {d: p for d, p in parse_target(signature).items() if d > 1}
    exact, near = (disjoint_simplex_graph(higher, rtol) for rtol in (0, 0.01))
    assert_meets(exact, higher)
    assert_meets(near, higher, 0.01)
    assert len(near) < len(exact) / 2


def test_an_undirected_signature_gives_an_undirected_graph():
    signature = nxs.simplex_signature(nx.complete_graph(4))
    for target in (signature, signature.to_dict()):
        assert nx.is_isomorphic(disjoint_simplex_graph(target), nx.complete_graph(4))
    assert disjoint_simplex_graph(signature, create_using=nx.DiGraph).is_directed()


@either_kind
@pytest.mark.parametrize("density", [0.4, 0.0123457, 1e-9])
def test_a_density_out_of_reach_names_one_that_is_in_reach(kind, density):
    options = {"max_nodes": 300, "create_using": kind}
    with pytest.raises(nxs.InfeasibleTargetError, match="random_signature_graph") as caught:
        disjoint_simplex_graph({1: density, 2: 0.3}, **options)
    target = {1: re.search(r"found is (\S+)", str(caught.value))[1], 2: 0.3}
    assert_meets(disjoint_simplex_graph(target, **options), target)


def test_size_is_checked_before_anything_is_built():
    needed = len(disjoint_simplex_graph({2: 0.123}))
    assert len(disjoint_simplex_graph({2: 0.123}, max_nodes=needed)) == needed
    untouched = nx.DiGraph([(0, 1)])
    with pytest.raises(nxs.InfeasibleTargetError, match=f"needs {needed} nodes"):
        disjoint_simplex_graph({2: 0.123}, max_nodes=needed - 1, create_using=untouched)
    assert list(untouched.edges) == [(0, 1)]
    for target in ({2: 0.1 + 0.2}, {2: 1e-300, 3: 0.5}):
        with pytest.raises(nxs.InfeasibleTargetError, match="raise rtol"):
            disjoint_simplex_graph(target)
    with pytest.raises(nxs.InfeasibleTargetError, match="too large"):
        disjoint_simplex_graph({10**9: 0.5})


@pytest.mark.parametrize("target", [{1: 0.99, 2: 0.01}, {2: 0, 3: 0.5}, {2: 1, 3: 0.5}])
def test_impossible_targets_are_refused(target):
    with pytest.raises(nxs.InfeasibleTargetError, match="no graph has"):
        disjoint_simplex_graph(target)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"rtol": -0.1}, ValueError),
        ({"rtol": 1}, ValueError),
        ({"max_nodes": 2.5}, TypeError),
        ({"create_using": dict}, TypeError),
    ],
)
def test_bad_options_are_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        disjoint_simplex_graph({2: 0.5}, **options)


def test_the_recount_catches_a_wrong_graph(monkeypatch):
    monkeypatch.setattr(construction, "_add_edges", lambda G, *_: nx.add_path(G, G))
    with pytest.raises(nxs.TargetNotReachedError) as caught:
        disjoint_simplex_graph({2: 0.5})
    assert caught.value.missed == (2,)
