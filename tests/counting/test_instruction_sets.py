"""Each build of the enumeration, at every width of its batches, against plain Python."""

import platform
from collections import Counter
from functools import cache, partial
from itertools import combinations_with_replacement

import numpy as np
import pytest
import scipy.sparse as sp
from support import padded, random_matrix

import nx_simplex as nxs
from nx_simplex._counting.work import Job, work
from nx_simplex._runtime.instruction_sets import SUPPORTED, load
from nx_simplex._runtime.threads import run_threads

CORE = 3


def test_the_forced_build_is_loaded(instruction_set):
    assert f"enumeration_{instruction_set}." in load("count.enumeration").__file__
    assert ("neon" in SUPPORTED) == (platform.machine() in ("aarch64", "arm64"))


@cache
def case(neighbours, directed):
    """A matrix whose first vertices are joined to most others, and its counts."""
    n = CORE + neighbours
    matrix = random_matrix(n, 4 / n, 0.4, neighbours)
    full = random_matrix(n, 0.97, 0.4, neighbours + 1)
    matrix[:CORE], matrix[:, :CORE] = full[:CORE], full[:, :CORE]
    matrix = matrix if directed else matrix | matrix.T
    return matrix, *from_slot_sets(matrix, directed)


@cache
def deep_case(size, leaves):
    """A transitive tournament with some reciprocal pairs, and leaves joined to all of it."""
    matrix = np.triu(np.ones((size + leaves,) * 2, bool), 1)
    matrix[size:] = False
    matrix[1, 0] = matrix[2, 0] = matrix[2, 1] = True
    return matrix, *from_slot_sets(matrix, True)


def from_slot_sets(matrix, directed):
    out, into = ([set(np.flatnonzero(row).tolist()) for row in m] for m in (matrix, matrix.T))
    simplices, almost = Counter(), Counter()

    def visit(d, last, slots):
        simplices[d] += 1
        for a, b in combinations_with_replacement(slots, 2):
            almost[d + 2] += (len(a) * len(b) - len(a & b)) // (1 if directed else 2)
        for v in slots[-1]:
            if directed:
                visit(d + 1, v, [*(slot & into[v] for slot in slots), slots[-1] & out[v]])
            elif v > last:
                visit(d + 1, v, [slots[0] & out[v]])

    for v in range(len(matrix)):
        visit(0, v, [into[v], out[v]] if directed else [out[v]])
    return dict(simplices), dict(+almost)


def assert_enumerates(graph, order, top, simplices, almost):
    n = len(graph)
    job = Job(graph, top, True, order, top_by_root=top < n)
    roots = np.arange(n, dtype=np.int32)
    tally = run_threads(partial(work, job, "enumerate", roots, 1), n, 1)[0]
    found_simplices, found_almost = tally.counts(job)
    assert found_simplices == {d: count for d, count in simplices.items() if d <= top} | {0: n}
    del found_almost[1]
    assert found_almost == {d: count for d, count in almost.items() if d <= top}


@pytest.mark.parametrize("neighbours", [29, 31, 63, 95, 125, 160, 200, 420, 1100, 1500])
@pytest.mark.parametrize("directed", [True, False])
def test_wide_faces(neighbours, directed, instruction_set):
    """The ranks are given, so that the vertices with many neighbours are roots and children."""
    matrix, simplices, almost = case(neighbours, directed)
    graph, n = nxs.SimplexGraph(matrix, directed=directed), len(matrix)
    for first_rank in 0, 2, 40, n - CORE:
        order = np.roll(np.arange(n, dtype=np.int32), first_rank)
        for top in 3, 4, n:
            assert_enumerates(graph, order, top, simplices, almost)


@pytest.mark.parametrize(("size", "leaves"), [(14, 1), (10, 24)])
def test_faces_with_many_slots(size, leaves, instruction_set):
    matrix, simplices, almost = deep_case(size, leaves)
    order = np.arange(len(matrix), dtype=np.int32)
    for ranks in order, order[::-1].copy():
        assert_enumerates(nxs.SimplexGraph(matrix), ranks, len(matrix), simplices, almost)


@cache
def reciprocal_case(n, density):
    """Random pairs, mostly reciprocal, and two last vertices that are reciprocal to all."""
    matrix = random_matrix(n, density, 0.8, n)
    matrix[-2:] = matrix[:, -2:] = True
    np.fill_diagonal(matrix, False)
    return matrix, *from_slot_sets(matrix, True)


@pytest.mark.parametrize(("n", "density"), [(12, 0.6), (30, 0.3), (62, 0.07), (64, 0.12)])
def test_small_faces(n, density, instruction_set):
    """They come from faces of one lane and of two, and stop short of any highest dimension."""
    matrix, simplices, almost = reciprocal_case(n, density)
    for first_rank in 0, n // 4:
        order = np.roll(np.arange(n, dtype=np.int32), first_rank)
        for top in *range(5, 10), n:
            assert_enumerates(nxs.SimplexGraph(matrix), order, top, simplices, almost)


@pytest.mark.parametrize("size", [5, 9, 12])
@pytest.mark.parametrize("reciprocal", [1, 0.9])
def test_small_faces_with_many_slots(size, reciprocal, instruction_set):
    """Four hubs fit most slots of a tournament's faces, which makes too many to list in Python."""
    n = 4 + size
    matrix = np.triu(np.ones((n, n), bool), 1)
    matrix[4:, :4] = np.random.default_rng(size).random((size, 4)) < reciprocal
    matrix[1, 0] = matrix[2, 0] = matrix[3, 1] = matrix[3, 2] = True
    graph, order = nxs.SimplexGraph(matrix), np.arange(n, dtype=np.int32)
    shared = Job(graph, n, True, order, core=n)
    tally = run_threads(partial(work, shared, "share", order, 1), n, 1)[0]
    simplices, almost = tally.counts(shared)
    del almost[1]
    assert_enumerates(graph, order, n, simplices, almost)


@pytest.mark.parametrize("directed", [True, False])
def test_ranks_that_differ_only_in_their_high_bits(directed, instruction_set):
    """A filter of list entries cannot tell them apart."""
    matrix, simplices, almost = case(200, directed)
    n, vertices = 100_000, np.arange(len(matrix))
    ranks = vertices // 4 + vertices % 4 * 2**15
    order = np.argsort(np.concatenate([ranks, np.setdiff1d(np.arange(n), ranks)]))
    graph = nxs.SimplexGraph(padded(matrix, n), directed=directed)
    assert_enumerates(graph, order.astype(np.int32), n, simplices, almost)


@pytest.mark.parametrize("higher", [5, 32, 33, 64, 65, 128, 129, 193, 257, 385])
@pytest.mark.parametrize("directed", [True, False])
def test_rows_from_lists_in_several_bands(higher, directed, instruction_set):
    """One root has this many rows and 70 more columns. Isolated nodes leave the graph no hubs."""
    matrix = random_matrix(higher + 71, 0.02, 0.3, higher)
    kinds = np.random.default_rng(higher).integers(3, size=len(matrix))
    matrix[higher], matrix[:, higher] = kinds > 0, kinds < 2
    matrix[higher, higher] = False
    simplices, almost = from_slot_sets(matrix if directed else matrix | matrix.T, directed)
    n = 5000
    graph = nxs.SimplexGraph(padded(matrix, n), directed=directed)
    assert_enumerates(graph, np.arange(n, dtype=np.int32), n, simplices, almost)


@pytest.mark.parametrize("spacing", [30, 70, 110, 150])
def test_hubs_whose_neighbours_lie_far_apart(spacing, instruction_set):
    """The first 400 vertices make three of them hubs, whose other neighbours are spaced out."""
    n = 400 + 64 * spacing
    matrix = sp.lil_array((n, n), dtype=bool)
    shared = np.r_[CORE:400, 400:n:spacing]
    matrix[:CORE, shared] = np.random.default_rng(0).random((CORE, len(shared))) < 0.9
    matrix[shared, :CORE] = np.random.default_rng(1).random((len(shared), CORE)) < 0.5
    matrix[0, 1] = matrix[1, 2] = matrix[2, 1] = matrix[0, 2] = True
    joined = np.r_[:CORE, shared]
    simplices, almost = from_slot_sets(matrix.tocsr()[joined][:, joined].toarray(), True)
    assert_enumerates(nxs.SimplexGraph(matrix), np.arange(n, dtype=np.int32), n, simplices, almost)
