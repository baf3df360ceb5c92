import pickle

import networkx as nx
import pytest

import nx_simplex as nxs


def assert_close(got, wanted, rtol=0.01):
    assert {d: got.get(d) for d in wanted} == pytest.approx(wanted, rel=rtol, abs=0)


@pytest.mark.full_speed
def test_the_signature_of_celegans(celegans):
    signature = nxs.simplex_signature(celegans)
    G = nxs.random_signature_graph(279, signature, seed=1, sweeps=1)
    assert (type(G), list(G), G.number_of_edges()) == (nx.DiGraph, list(range(279)), 2194)
    assert_close(nxs.simplex_closing_probabilities(G), signature.probabilities)
    assert G.graph["signature"] == nxs.simplex_signature(G).to_dict()


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    "p", [{1: 0.1}, {1: 0.1, 2: 0.03}, {1: 0.1, 2: 0}, {1: 0.1, 4: 0.4}, {1: 0.1, 2: 0.3, 3: 0}]
)
def test_targets_with_zeros_and_gaps(p, kind):
    G = nxs.random_signature_graph(60, p, seed=1, create_using=kind, sweeps=5)
    assert type(G) is kind
    assert_close(nxs.simplex_closing_probabilities(G), p)


def test_an_undirected_signature_gives_an_undirected_graph():
    signature = nxs.simplex_signature(nx.karate_club_graph())
    assert type(nxs.random_signature_graph(34, signature, max_dim=2, seed=1)) is nx.Graph


def test_no_tolerance():
    G = nxs.random_signature_graph(21, {1: 0.2, 2: 0.3}, rtol=0, seed=1)
    assert_close(nxs.simplex_closing_probabilities(G), {1: 0.2, 2: 0.3}, rtol=0)


@pytest.mark.parametrize(
    ("n", "p"),
    [
        (100, {1: 0.99, 2: 0.01}),
        (100, {1: 0.1, 2: 0, 3: 0.1}),
        (100, {1: 0.1, 2: 1, 3: 0.5}),
        (4, {1: 0.3}),
        (4, {1: 0.5, 4: 0.5}),
        (10, {1: "1/30", 3: 0.5}),
    ],
)
def test_impossible_targets_are_refused(n, p):
    with pytest.raises(nxs.InfeasibleTargetError):
        nxs.random_signature_graph(n, p)


@pytest.mark.full_speed
def test_a_hopeless_search_ends_without_a_time_limit():
    # Three edges give p_2 = 0 or 3/5.
    with pytest.raises(nxs.TargetNotReachedError) as info:
        nxs.random_signature_graph(4, {1: 0.25, 2: 0.5}, seed=1, time_limit=None)
    assert info.value.missed == (2,)
    assert nxs.simplex_closing_probabilities(info.value.best)[2] == 0.6
    assert pickle.loads(pickle.dumps(info.value)).best.edges == info.value.best.edges


def test_a_simplex_rich_target_is_refused():
    with pytest.raises(nxs.TooExpensiveError) as info:
        nxs.random_signature_graph(500, dict.fromkeys(range(1, 12), 0.5))
    assert info.value.max_dim in (2, 3)


def test_the_density_is_required():
    with pytest.raises(ValueError, match=r"p\[1\] is required"):
        nxs.random_signature_graph(10, {2: 0.5})


@pytest.mark.full_speed
def test_the_time_limit_stops_a_search_in_a_large_graph():
    with pytest.raises(nxs.TargetNotReachedError, match="did not reach") as info:
        nxs.random_signature_graph(130_000, {1: 1e-4, 2: 0.3}, time_limit=0.3, seed=1)
    assert info.value.missed == (2,)
    assert "best" not in vars(info.value)  # Building it would take longer than the limit.


@pytest.mark.full_speed
def test_a_target_that_needs_closure_above_it_is_still_met():
    # Six undirected edges close every wedge only as two triangles, which need six nodes, or as K4.
    target = {1: 0.6, 2: 1}
    G = nxs.random_signature_graph(5, target, create_using=nx.Graph, seed=1)
    assert nxs.simplex_counts(G)[3] == 1
