import json
from collections import Counter
from math import factorial

import networkx as nx
import numpy as np
import pytest
from support import brute_simplices, data_path, random_digraph, random_matrix, real_graph

import nx_simplex as nxs


def without_faces(by_dimension):
    return [
        set(simplices) - {s[:i] + s[i + 1 :] for s in above for i in range(len(s))}
        for simplices, above in zip(by_dimension, [*by_dimension[1:], []], strict=True)
        if simplices
    ]


def check(G, maximal, **options):
    counts = dict(enumerate(map(len, maximal)))
    assert nxs.maximal_simplex_counts(G, n_jobs=3, **options) == counts
    for d, expected in enumerate(maximal):
        assert Counter(nxs.simplices(G, d, maximal=True, **options)) == Counter(expected)
        part = nxs.maximal_simplex_counts(G, max_dim=d, **options)
        assert part == {k: count for k, count in counts.items() if k <= d}


@pytest.mark.parametrize("seed", range(9))
def test_against_brute_force(seed, backend):
    G = random_digraph(7, 0.5 + seed / 18, seed % 3 / 3, seed)
    G.add_node("isolated")
    check(G, without_faces([brute_simplices(G, d) for d in range(7)]), backend=backend)


@pytest.mark.usefixtures("instruction_set")
def test_neighbourhoods_of_several_words():
    matrix = random_matrix(150, 0.12, 0.2, 1)
    matrix[:3] |= random_matrix(150, 1, 0, 2)[:3]
    matrix[:70, 70:] |= np.random.default_rng(0).random((70, 80)) < 0.9
    matrix[:70, :70] &= random_matrix(70, 0.1, 1, 3)
    matrix[70:, 70:] &= random_matrix(80, 0.1, 1, 4)
    G = nxs.SimplexGraph(matrix)
    check(G, without_faces([list(nxs.simplices(G, d)) for d in nxs.simplex_counts(G)]))


def test_undirected_ones_are_the_maximal_cliques(backend):
    G = nx.gnp_random_graph(30, 0.4, seed=1)
    cliques = [tuple(sorted(clique)) for clique in nx.find_cliques(G)]
    sizes = range(1, max(map(len, cliques)) + 1)
    check(G, [[c for c in cliques if len(c) == size] for size in sizes], backend=backend)


def test_the_faces_of_a_large_simplex_are_not_visited():
    expected = dict.fromkeys(range(99), 0) | {99: 1}
    assert nxs.maximal_simplex_counts(nx.complete_graph(100), time_limit=10) == expected
    assert nxs.maximal_simplex_counts(np.triu(np.ones((100, 100))), time_limit=10) == expected
    assert nxs.maximal_simplex_counts(nx.complete_graph(7, nx.DiGraph))[6] == factorial(7)
    assert nxs.maximal_simplex_counts(nx.DiGraph()) == {}


@pytest.mark.native
def test_the_published_counts_of_a_circuit():
    expected = json.loads(data_path("expected.json").read_text("utf-8"))["bbp_r0c10"][
        "maximal_simplices"
    ]
    found = nxs.maximal_simplex_counts(real_graph("bbp_r0c10"))
    assert json.loads(json.dumps(found)) == expected
