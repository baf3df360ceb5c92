"""The paper's examples, lemmas and remarks, through the listings and the counts."""

from collections import Counter
from itertools import combinations, islice
from math import comb

import networkx as nx
import numpy as np
import pytest
from support import brute_almost_simplices, brute_simplices, counts_of, random_digraph

import nx_simplex as nxs


def test_example_1(backend):
    G = nx.DiGraph([(0, 1), (0, 2), (1, 2), (1, 3), (3, 2), (3, 4), (3, 5), (4, 1)])
    assert sorted(nxs.simplices(G, 2, backend=backend)) == [(0, 1, 2), (1, 3, 2)]
    counts = counts_of(nxs.simplex_signature(G, backend=backend))
    assert counts == ({0: 6, 1: 8, 2: 2}, {1: 30, 2: 26, 3: 1})


def test_example_2(backend):
    left = nx.DiGraph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
    assert list(nxs.almost_simplices(left, 3, backend=backend)) == [((0, 1, 2), (1, 2, 3), (0, 3))]
    right = nx.DiGraph([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)])
    assert sorted(e for *_, e in nxs.almost_simplices(right, 3, backend=backend)) == [
        (2, 3),
        (3, 2),
    ]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("d", range(1, 5))
def test_listings_follow_definition_6(d, seed, backend):
    G = nx.relabel_nodes(random_digraph(6, 0.9, 0.4, seed), dict(enumerate("fbdace")))
    assert sorted(nxs.simplices(G, d, backend=backend)) == sorted(brute_simplices(G, d))
    listed = list(nxs.almost_simplices(G, d, backend=backend))
    assert Counter((frozenset({a, b}), e) for a, b, e in listed) == Counter(
        brute_almost_simplices(G, d)
    )
    for closed in True, False:
        wanted = [item for item in listed if G.has_edge(*item[2]) == closed]
        assert list(nxs.almost_simplices(G, d, closed=closed, backend=backend)) == wanted


@pytest.mark.parametrize("d", range(1, 5))
def test_undirected_listings(d):
    G = nx.gnp_random_graph(10, 0.7, 1)
    signature = nxs.simplex_signature(G)
    counts = signature.simplices[d], signature.almost_simplices[d]
    for listing, count in zip([nxs.simplices, nxs.almost_simplices], counts, strict=True):
        assert sorted(listing(G, d)) == sorted(listing(G, d, backend="networkx"))
        assert len(set(listing(G, d))) == count


def test_listings_are_lazy(backend):
    G = nx.complete_graph(40, nx.DiGraph)
    assert len(list(islice(nxs.simplices(G, 20, backend=backend), 3))) == 3
    assert len(list(islice(nxs.almost_simplices(G, 20, backend=backend), 3))) == 3
    with pytest.raises(ValueError, match="d must"):
        nxs.almost_simplices(G, 0, backend=backend)


@pytest.mark.parametrize("d", range(1, 6))
def test_lemma_2(d):
    simplex = nx.DiGraph(combinations(range(d + 1), 2))
    assert len(list(nxs.almost_simplices(simplex, d, closed=True))) == comb(d + 1, 2)


@pytest.mark.parametrize("missing", [(0, 5), (1, 2), (2, 5)])
def test_lemma_3(missing):
    G = nx.DiGraph(edge for edge in combinations(range(6), 2) if edge != missing)
    for i in range(1, 6):
        assert sum(e == missing for *_, e in nxs.almost_simplices(G, i)) == comb(4, i - 1)


def test_remark_5():
    matrix = np.random.default_rng(1).random((300, 300)) < 0.15
    contributions = nxs.simplex_closing_contributions(matrix, max_dim=3)
    assert contributions == pytest.approx({1: 0.15, 2: 0, 3: 0}, abs=0.003)


def test_remark_6(backend):
    contributions = nxs.simplex_closing_contributions(nx.path_graph(3, nx.DiGraph), backend=backend)
    assert contributions == {1: 2 / 6, 2: -2 / 6}


def test_contributions_of_order_2(celegans):
    p, full = (
        nxs.simplex_closing_probabilities(celegans),
        nxs.simplex_closing_contributions(celegans),
    )
    expected = {d: full[d] if d <= 2 else p[d] - full[1] - (d - 1) * full[2] for d in p}
    assert nxs.simplex_closing_contributions(celegans, order=2) == pytest.approx(expected)


@pytest.mark.full_speed
def test_contributions_keep_their_digits_in_high_dimensions():
    # p_d = (d + 1) / (d + 3), whose alternating sums are tiny beside their terms.
    contributions = nxs.simplex_closing_contributions(np.triu(np.ones((70, 70))))
    assert contributions[69] == pytest.approx(-2 / (4 * comb(72, 4)), rel=1e-12)
