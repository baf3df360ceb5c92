"""Every way of building and packing a root's rows, against matrix products and each other.

Isolated nodes change no count above dimension 1, but they decide the way: with none the hubs have
bitsets, with some they have only lists, and with more the lists' entries have 32 bits.
"""

import numpy as np
import pytest
import scipy.sparse as sp
from support import counts_of, padded, random_matrix

import nx_simplex as nxs
from nx_simplex._runtime.instruction_sets import SUPPORTED, VARIABLE


def from_products(matrix, directed):
    """N_2 and A_3, from the sizes of the slots of every edge."""
    a = (matrix if directed else matrix | matrix.T).astype(float)
    if not directed:
        common = a @ a
        return (a * common).sum() / 6, (a * common * (common - 1)).sum() / 4
    both = a * a.T
    before, between, after = a.T @ a, a @ a, a @ a.T
    total = before + between + after
    pairs = (total**2 + before**2 + between**2 + after**2) / 2
    overlaps = total + both @ a + a @ both + both @ both
    return (a * between).sum(), (a * (pairs - overlaps)).sum()


def skewed(n, seed):
    """A few vertices joined to nearly all, some to many, and the rest sparse."""
    matrix = random_matrix(n, 12 / n, 0.3, seed)
    for count, density in (150, 0.1), (4, 0.97):
        more = random_matrix(n, density, 0.2, seed + count)
        matrix[:count] |= more[:count]
        matrix[:, :count] |= more[:, :count]
    return matrix


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "matrix",
    [
        pytest.param(random_matrix(90, 0.3, 0.3, 0), id="small"),
        pytest.param(random_matrix(700, 0.2, 0.2, 1), id="even", marks=pytest.mark.native),
        *(
            pytest.param(skewed(n, n), id=f"skewed {n}", marks=pytest.mark.native)
            for n in (530, 1060, 1700)
        ),
    ],
)
def test_all_ways_agree(matrix, directed, monkeypatch):
    triangles, almost_tetrahedra = from_products(matrix, directed)
    results = []
    for n in len(matrix), 32_768, 70_000, *[65_535] * (len(matrix) < 100):
        graph = nxs.SimplexGraph(padded(matrix, n), directed=directed)
        for name in SUPPORTED:
            monkeypatch.setenv(VARIABLE, name)
            simplices, almost = counts_of(nxs.simplex_signature(graph, max_dim=5))
            assert nxs.simplex_counts(graph, max_dim=5) == simplices
            assert (simplices[2], almost[3]) == (triangles, almost_tetrahedra)
            results.append((list(simplices.values())[1:], list(almost.values())[1:]))
        for top in 2, 3:
            assert nxs.simplex_signature(graph, max_dim=top).simplices[top] == simplices[top]
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("n", [1500, 32_768, 40_000, 70_000])
@pytest.mark.native
def test_two_threads_rank_as_one_does(n, directed):
    matrix = skewed(1500, 0) | random_matrix(1500, 0.2, 0.2, 1)
    assert matrix.sum() > 1 << 18  # Fewer edges are ranked on one thread.
    one, two = (
        nxs.simplex_signature(
            nxs.SimplexGraph(padded(matrix, n), directed=directed), max_dim=3, n_jobs=n_jobs
        )
        for n_jobs in (1, 2)
    )
    assert one == two
    assert (two.simplices[2], two.almost_simplices[3]) == from_products(matrix, directed)


@pytest.mark.parametrize("name", SUPPORTED)
def test_a_large_sparse_graph(name, monkeypatch):
    """Over a million edges, so that lists are fetched ahead, in copies of one small graph."""
    monkeypatch.setenv(VARIABLE, name)
    matrix = random_matrix(50, 0.3, 0.3, 0)
    copies = 1 + (1 << 20) // int(matrix.sum())
    whole = nxs.simplex_signature(sp.block_diag([sp.coo_array(matrix)] * copies), max_dim=3)
    expected = tuple(copies * count for count in from_products(matrix, True))
    assert (whole.simplices[2], whole.almost_simplices[3]) == expected


@pytest.mark.parametrize("inward", [True, False])
def test_two_threads_rank_a_star(inward):
    """One list has every edge, so one half of the work is empty."""
    leaves = np.arange(1, 300_000)
    star = sp.coo_array((leaves > 0, (0 * leaves, leaves)), shape=(300_000, 300_000))
    signature = nxs.simplex_signature(star.T if inward else star, n_jobs=2)
    assert signature.almost_simplices[2] == len(leaves) * (len(leaves) - 1)
