"""Pairs in any order become sorted rows."""

import numpy as np
import pytest

from nx_simplex.graph import Edges


def pairs_of(edges):
    assert (edges.indptr.dtype, edges.indices.dtype) == (np.int64, np.int32)
    return list(zip(edges.sources().tolist(), edges.indices.tolist(), strict=True))


@pytest.mark.parametrize(("n", "m"), [(0, 0), (1, 5), (2, 600), (9, 30), (64, 3000), (2**17, 999)])
@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.uint64])
def test_pairs_are_sorted_and_merged(n, m, dtype):
    pairs = (n * np.random.default_rng(n).random((m, 2))).astype(dtype)
    forward = {(u, v) for u, v in pairs.tolist() if u != v}
    backward = {(v, u) for u, v in forward}
    edges = Edges.from_pairs(n, *pairs.T)
    assert pairs_of(edges) == sorted(forward)
    assert pairs_of(edges.reversed()) == sorted(backward)
    assert pairs_of(edges.symmetrised()) == sorted(forward | backward)


@pytest.mark.parametrize("pair", [(-1, 0), (0, -1), (3, 0), (0, 3), (2**32 + 1, 0)])
def test_a_pair_out_of_range_is_refused(pair):
    with pytest.raises(ValueError, match="index"):
        Edges.from_pairs(3, *np.array([(0, 1), pair]).T)


@pytest.mark.parametrize("dtype", ["i4", "u4", "i8", "u8"])
def test_enough_pairs_for_two_threads(dtype):
    n = 700
    sources, targets = np.random.default_rng(0).integers(n, size=(2, 300_001)).astype(dtype)
    expected = np.zeros((n, n), bool)
    expected[sources, targets] = sources != targets
    assert np.array_equal(Edges.from_pairs(n, sources, targets).to_scipy().toarray(), expected)
