import pickle

import networkx as nx
import numpy as np
import pytest
from support import assert_close

import nx_simplex as nxs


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


@pytest.mark.full_speed
@pytest.mark.parametrize("n", [200, 700])
def test_the_degrees_of_a_graph_are_resampled(celegans, n):
    G = nxs.random_signature_graph(n, {1: 0.9, 2: 0.15}, degrees=celegans, seed=1)
    pairs, observed = ([(H.in_degree[v], H.out_degree[v]) for v in H] for H in (G, celegans))
    assert len(G) == n
    assert set(pairs) <= set(observed)
    assert np.mean(pairs) == pytest.approx(np.mean(observed), rel=0.1)
    assert_close(nxs.simplex_closing_probabilities(G), {2: 0.15})


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_given_degrees_are_kept_node_by_node(kind):
    H = nx.gnp_random_graph(60, 0.1, seed=1, directed=kind is nx.DiGraph)
    H.remove_edges_from([edge for edge in H.edges if 3 in edge])

    def degrees(G):
        views = (G.in_degree, G.out_degree) if G.is_directed() else (G.degree,)
        return np.squeeze([[view[v] for v in range(60)] for view in views]).tolist()

    G = nxs.random_signature_graph(60, {2: 0.2}, degrees=degrees(H), create_using=kind, seed=1)
    assert degrees(G) == degrees(H)
    assert_close(nxs.simplex_closing_probabilities(G), {2: 0.2})


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ([1, 1, 1, 1], "the in-degrees and the out-degrees of 4 nodes"),
        ([[1, 1, 1, 0.5], [1, 1, 1, 0.5]], "whole numbers"),
        ([[1, 1, 1, 1], [1, 1, 1, 2]], "no simple graph has these degrees"),
        (nx.complete_graph(9, nx.DiGraph), "fit no simple graph on 4 nodes"),
        (nx.DiGraph(), "without nodes"),
    ],
)
def test_wrong_degrees(degrees, message):
    with pytest.raises((ValueError, nxs.InfeasibleTargetError), match=message):
        nxs.random_signature_graph(4, {2: 0.3}, degrees=degrees)


@pytest.mark.full_speed
@pytest.mark.parametrize("free_above", [False, True])
def test_there_is_closure_above_the_targets_only_if_it_is_left_free(free_above):
    G = nxs.random_signature_graph(300, {1: 0.03, 2: 0.15}, free_above=free_above, seed=1)
    contribution = nxs.simplex_signature(G).contributions()[3]
    assert contribution > 0.1 if free_above else contribution < 0.01
