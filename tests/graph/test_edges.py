"""Sorting pairs into rows, against SciPy, for sizes that take each of its paths."""

import numpy as np
import pytest
import scipy.sparse as sp

from nx_simplex.graph import _edges
from nx_simplex.graph._edges import Edges


@pytest.mark.parametrize(
    ("n", "m"),
    [(0, 0), (1, 5), (2, 100), (9, 30), (64, 3000), (300, 70_000), (70_000, 200_000), (2**22, 999)],
)
@pytest.mark.parametrize("skew", [1, 8])
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("threads", [1, 3])
def test_pairs_are_sorted_merged_and_summed(n, m, skew, dtype, threads, monkeypatch):
    monkeypatch.setattr(_edges, "_SMALLEST_PART", 2)
    rng = np.random.default_rng(n)
    sources, targets = (n * rng.random((2, m)) ** skew).astype(dtype)
    weights = rng.integers(1, 9, m).astype(float)
    keep = sources != targets
    expected = sp.csr_array((weights[keep], (sources[keep], targets[keep])), shape=(n, n))
    results = [(Edges.from_pairs(n, sources, targets, threads), expected)]
    for least in 1, 5, 12:
        edges, distinct = Edges.from_weighted_pairs(n, sources, targets, weights, least, threads)
        assert distinct == expected.nnz
        results.append((edges, expected >= least))
    for edges, matrix in results:
        assert np.array_equal(edges.indptr, matrix.indptr)
        assert np.array_equal(edges.indices, matrix.indices)


@pytest.mark.parametrize("pair", [(-1, 0), (0, -1), (3, 0), (0, 3)])
def test_a_pair_out_of_range_is_refused(pair):
    with pytest.raises(ValueError, match="outside 0 to 2"):
        Edges.from_pairs(3, *np.array([(0, 1), pair]).T)
