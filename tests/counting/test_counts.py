from collections import Counter
from itertools import combinations_with_replacement
from math import comb, perm

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import (
    brute_counts,
    counts_of,
    expected_counts,
    random_digraph,
    random_matrix,
    real_graph,
)

import nx_simplex as nxs
from nx_simplex._runtime.instruction_sets import SUPPORTED
from nx_simplex.algorithms.reference import FlagComplex, by_dimension


@pytest.mark.parametrize("seed", range(24))
def test_counts_follow_definition_6(seed, backend):
    G = random_digraph(3 + seed % 4, 0.85, seed % 3 / 3, seed)
    simplices, almost = brute_counts(G)
    assert counts_of(nxs.simplex_signature(G, backend=backend)) == (simplices, almost)
    assert nxs.simplex_counts(G, backend=backend) == simplices


@pytest.mark.parametrize("seed", range(6))
def test_almost_simplices_are_the_simplices_through_each_added_edge(seed):
    G = random_digraph(11, 0.7, 0.4, seed)
    through_an_edge = Counter()
    for u, v in nx.complete_graph(G, nx.DiGraph).edges:
        through_an_edge.update(nxs.simplex_counts(nx.DiGraph([*G.edges, (u, v)])))
        through_an_edge.subtract(nxs.simplex_counts(nx.restricted_view(G, [], [(u, v)])))
    assert nxs.almost_simplex_counts(G) == +through_an_edge


def with_common_neighbours(size, core, seed):
    """A clique of `core` vertices whose every edge has `size` more common neighbours."""
    matrix = random_matrix(size + core, 3 / size, 0.3, seed)
    full = random_matrix(size + core, 1, 0.3, seed + 1)
    matrix[:core], matrix[:, :core] = full[:core], full[:, :core]
    # Private leaves raise the others' degrees, so that the clique's vertices become the roots.
    leaves = sp.kron(sp.eye_array(size + core, format="csr")[:, core::2], np.ones((1, 2 * size)))
    return sp.block_array([[sp.csr_array(matrix), leaves], [0 * leaves.T, None]], format="csr")


@pytest.mark.parametrize("size", [61, 62, 63, 64, 65, 126, 127, 128, 129, 191, 192, 193])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.slow
def test_neighbourhoods_on_both_sides_of_a_word_boundary(size, directed, monkeypatch):
    graph = nxs.SimplexGraph(with_common_neighbours(size, 3, size), directed=directed)
    core = graph.subgraph(range(size + 3))
    reference = from_slots(core.to_networkx())
    for name in SUPPORTED:
        monkeypatch.setenv("NX_SIMPLEX_ISA", name)
        assert nxs.simplex_signature(core) == reference
        # The leaves are in no triangle, so they change nothing from dimension 3 up.
        simplices, almost = counts_of(nxs.simplex_signature(graph))
        assert from_dimension(2, simplices) == from_dimension(2, reference.simplices)
        assert from_dimension(3, almost) == from_dimension(3, reference.almost_simplices)
        assert nxs.simplex_counts(graph) == simplices


def from_slots(G):
    """The reference's signature, with the pairs of cofaces counted and not listed."""
    flag_complex, simplices, almost = FlagComplex(G), Counter(), Counter()
    out, into = ({v: set(ends[v]) for v in G} for ends in (flag_complex.out, flag_complex.into))
    for d, face in by_dimension(flag_complex.simplices, 0, None):
        simplices[d] += 1
        slots = [
            set.intersection(*map(out.get, face[:i]), *map(into.get, face[i:]))
            for i in range(d + 2 if G.is_directed() else 1)
        ]
        for a, b in combinations_with_replacement(slots, 2):
            almost[d + 2] += (len(a) * len(b) - len(a & b)) // (1 if G.is_directed() else 2)
    almost[1] = (perm if G.is_directed() else comb)(len(G), 2)
    return nxs.Signature(simplices, +almost, directed=G.is_directed())


def from_dimension(first, counts):
    return {d: count for d, count in counts.items() if d >= first}


@pytest.mark.parametrize(
    "name",
    [
        "celegans_varshney",
        "celegans_cook2019",
        "sonata_allen_l4",
        "flagser_medium",
        "bbp_l5_ttpc",
        "bbp_r0c10",
    ],
)
@pytest.mark.slow
def test_real_graphs(name, instruction_set):
    simplices, almost = expected_counts(name)
    assert counts_of(nxs.simplex_signature(real_graph(name))) == (simplices, almost)
    assert nxs.simplex_counts(real_graph(name)) == simplices


@pytest.mark.parametrize("name", ["larva_winding", "larva_mb_left", "flywire_types"])
@pytest.mark.slow
def test_low_dimensions_of_dense_real_graphs(name, instruction_set):
    simplices, almost = expected_counts(name)
    signature = nxs.simplex_signature(real_graph(name), max_dim=max(simplices))
    assert counts_of(signature) == (simplices, almost)


def test_bundled_celegans(celegans):
    simplices, almost = counts_of(nxs.simplex_signature(celegans))
    assert list(simplices.values()) == [279, 2194, 4320, 4902, 4449, 2709, 901, 155]
    assert list(almost.values()) == [77562, 83807, 93905, 98089, 77481, 33668, 7451, 172]
    assert celegans.has_edge("ASHL", "AVAL")


def test_undirected_celegans(celegans, instruction_set):
    simplices, almost = counts_of(nxs.simplex_signature(celegans.to_undirected()))
    assert list(simplices.values()) == [279, 1961, 2858, 1891, 869, 278, 50, 4]
    assert list(almost.values()) == [38781, 43142, 31653, 17099, 6926, 1666, 186, 4]


@pytest.mark.parametrize("seed", range(4))
def test_undirected_probabilities(seed, backend):
    G = nx.gnp_random_graph(14, 0.45, seed)
    p = nxs.simplex_closing_probabilities(G, backend=backend)
    assert p[2] == pytest.approx(nx.transitivity(G))
    assert p == nxs.simplex_closing_probabilities(G.to_directed())


@pytest.mark.parametrize("n", [2, 5, 10])
def test_complete_digraph(n, instruction_set):
    signature = nxs.simplex_signature(nx.complete_graph(n, nx.DiGraph))
    assert signature.simplices == {d: perm(n, d + 1) for d in range(n)}
    assert set(signature.probabilities.values()) == {1.0}


def test_transitive_tournament(instruction_set):
    simplices, almost = counts_of(nxs.simplex_signature(np.triu(np.ones((18, 18)))))
    assert simplices == {d: comb(18, d + 1) for d in range(18)}
    assert almost == {d: (comb(d + 1, 2) + d) * comb(18, d + 1) for d in range(1, 18)}


@pytest.mark.parametrize("max_dim", range(11))
def test_max_dim_cuts_off_the_same_counts(max_dim, celegans):
    whole = counts_of(nxs.simplex_signature(celegans))
    cut = tuple({d: v for d, v in counts.items() if d <= max_dim} for counts in whole)
    assert counts_of(nxs.simplex_signature(celegans, max_dim=max_dim)) == cut
    assert nxs.simplex_counts(celegans, max_dim=max_dim) == cut[0]


def test_max_dim_spares_the_work_above_it(backend):
    G = random_digraph(40, 0.97, 0.9, 1)
    assert list(nxs.almost_simplex_counts(G, max_dim=2, backend=backend)) == [1, 2]


@pytest.mark.parametrize(
    ("n", "expected"), [(0, ({}, {})), (1, ({0: 1}, {})), (3, ({0: 3}, {1: 6}))]
)
def test_no_edges(n, expected, backend):
    for G in nx.empty_graph(n, nx.DiGraph), np.zeros((n, n)), sp.csr_array((n, n)):
        assert counts_of(nxs.simplex_signature(G, backend=backend)) == expected


@pytest.mark.parametrize("n", [65_535, 65_536, 65_537, 200_000])
def test_vertex_numbers_beyond_16_bits(n, instruction_set):
    strip = sp.diags_array([1.0, 1.0], offsets=[1, 2], shape=(n, n))
    simplices, almost = counts_of(nxs.simplex_signature(strip))
    assert simplices == {0: n, 1: 2 * n - 3, 2: n - 2}
    assert almost == {1: n * (n - 1), 2: 8 * n - 20, 3: n - 3}


def test_two_hubs():
    leaves = 200_000
    sources = np.concatenate([[0], np.zeros(leaves, int), np.ones(leaves, int)])
    targets = np.concatenate([[1], np.tile(np.arange(2, leaves + 2), 2)])
    matrix = sp.coo_array((np.ones(len(sources)), (sources, targets)), shape=(leaves + 2,) * 2)
    signature = nxs.simplex_signature(matrix)
    assert signature.simplices[2] == leaves
    assert signature.almost_simplices[3] == leaves * (leaves - 1)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"max_dim": -1}, ValueError, "max_dim"),
        ({"max_dim": 2.0}, TypeError, "max_dim"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"backend": "fast"}, ValueError, "backend"),
        ({"order": -1}, ValueError, "order"),
    ],
)
def test_wrong_options_are_named(options, error, cause):
    with pytest.raises(error, match=cause):
        nxs.simplex_closing_contributions(nx.path_graph(3), **options)
