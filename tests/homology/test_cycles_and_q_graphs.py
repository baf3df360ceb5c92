"""Representative cycles, and graphs of q-nearness."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from support import brute_simplices, random_digraph

import nx_simplex as nxs


def rank(chains):
    """Over 2 elements."""
    number, by_top = {}, {}
    for chain in chains:
        bits = sum(1 << number.setdefault(simplex, len(number)) for simplex in chain)
        while bits.bit_length() in by_top:
            bits ^= by_top[bits.bit_length()]
        by_top.update({bits.bit_length(): bits} if bits else {})
    return len(by_top)


def check_cycles(G, d, cycles):
    simplices = set(nxs.simplices(G, d))
    for cycle in cycles:
        assert len(set(cycle) & simplices) == len(cycle)
        faces = Counter(face for simplex in cycle for face in combinations(simplex, d))
        assert d == 0 or not any(times % 2 for times in faces.values())
    boundaries = [list(combinations(coface, d + 1)) for coface in nxs.simplices(G, d + 1)]
    assert rank(boundaries + cycles) == rank(boundaries) + len(cycles)
    assert cycles == sorted(cycles, key=len)


@pytest.mark.parametrize("seed", range(4))
def test_cycles_are_a_basis(seed, backend):
    G = nx.relabel_nodes(random_digraph(16, 0.6, 0.3, seed), "n{}".format)
    G.add_node("isolated")
    G = G if seed else G.to_undirected()
    betti = nxs.betti_numbers(G)
    for d in range(len(betti) + 2):
        cycles = nxs.representative_cycles(G, d, backend=backend)
        assert len(cycles) == betti.get(d, 0)
        check_cycles(G, d, cycles)
        assert nxs.representative_cycles(G, d, 2, backend=backend) == cycles[:2]


@pytest.mark.full_speed
def test_the_worms_cycles_are_short(celegans):
    for d, betti, least, usual in (1, 183, 2, 5), (2, 249, 4, 12):
        cycles = nxs.representative_cycles(celegans, d)
        check_cycles(celegans, d, cycles)
        assert (len(cycles), len(cycles[0])) == (betti, least)
        assert len(cycles[betti // 2]) <= usual


def test_the_cycles_of_a_grid_are_its_squares():
    assert list(map(len, nxs.representative_cycles(nx.grid_2d_graph(5, 5), 1))) == [4] * 16


def brute_near(simplices, q, i, j, definition):
    def drop(simplex, place):
        return tuple(np.delete(simplex, min(place, len(simplex) - 1)).tolist())

    def is_face(small, large):
        return small == tuple(node for node in large if node in small)

    def along(simplex, place):
        if definition == "original":
            return {a for a in simplices if len(a) == q + 1 and is_face(a, drop(simplex, place))}
        return {drop(mu, place) for mu in simplices if len(mu) == q + 2 and is_face(mu, simplex)}

    handed, taken = ({s: along(s, place) for s in simplices} for place in (i, j))
    return {(s, t) for s, t in permutations(simplices, 2) if is_face(s, t) or handed[s] & taken[t]}


@pytest.mark.parametrize("definition", ["faces", "original"])
@pytest.mark.parametrize("qij", [(0, 0, 1), (1, 0, 2), (1, 1, 1), (1, 9, 0), (2, 0, 3), (2, 4, 1)])
def test_q_graphs_against_their_definition(definition, qij, backend):
    G = random_digraph(6, 0.95, 0.3, 1)
    simplices = [s for d in range(qij[0], 6) for s in brute_simplices(G, d)]
    near = nxs.q_graph(G, *qij, definition, backend=backend)
    assert set(near) == set(simplices)
    assert set(near.edges) == brute_near(simplices, *qij, definition)


@pytest.mark.parametrize("max_dim", [0, 1, 2, None])
def test_an_undirected_q_graph_in_many_blocks(max_dim, monkeypatch):
    monkeypatch.setattr("nx_simplex.homology.q_graph._PATHS_A_BLOCK", 1)
    G = nx.relabel_nodes(random_digraph(9, 0.7, 0, 1).to_undirected(), lambda v: f"n{-v}")
    ours, plain = (
        nxs.q_graph(G, 1, 0, 2, max_dim=max_dim, backend=b) for b in ("simplex", "networkx")
    )
    assert (set(ours), set(ours.edges)) == (set(plain), set(plain.edges))
    assert nxs.simplex_counts(ours, max_dim=2) == nxs.simplex_counts(plain, max_dim=2)


@pytest.mark.parametrize(("G", "q"), [(nx.star_graph(30_000), 0), (np.ones((9, 9)), 1)])
def test_a_q_graph_that_would_not_fit_is_refused(G, q):
    with pytest.raises(nxs.MemoryLimitError, match="q-graph needs"):
        nxs.q_graph(G, q, 1, 1, memory_limit=2e8)
