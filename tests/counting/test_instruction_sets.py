"""Each build of the enumeration, at every width of its batches, against plain Python."""

import platform
from collections import Counter
from functools import cache, partial
from itertools import combinations_with_replacement

import numpy as np
import pytest
from support import random_matrix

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
    """A matrix whose first vertices are joined to most others, and its counts from slot sets."""
    n = CORE + neighbours
    matrix = random_matrix(n, 4 / n, 0.4, neighbours)
    full = random_matrix(n, 0.97, 0.4, neighbours + 1)
    matrix[:CORE], matrix[:, :CORE] = full[:CORE], full[:, :CORE]
    matrix = matrix if directed else matrix | matrix.T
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

    for v in range(n):
        visit(0, v, [into[v], out[v]] if directed else [out[v]])
    return matrix, dict(simplices), dict(+almost)


@pytest.mark.parametrize("neighbours", [29, 31, 63, 95, 125, 160, 200, 420, 1100])
@pytest.mark.parametrize("directed", [True, False])
def test_wide_faces(neighbours, directed, instruction_set):
    """The ranks are given, so that the vertices with many neighbours are roots and children."""
    matrix, simplices, almost = case(neighbours, directed)
    graph, n = nxs.SimplexGraph(matrix, directed=directed), len(matrix)
    for first_rank in 0, 2, 40, n - CORE:
        order = np.roll(np.arange(n, dtype=np.int32), first_rank)
        for top in 3, 4, n:
            job = Job(graph, top, True, order, top_by_root=top < n)
            tally = run_threads(partial(work, job, "enumerate", order, 1), n, 1)[0]
            found_simplices, found_almost = tally.counts(job)
            assert found_simplices == {d: count for d, count in simplices.items() if d <= top}
            del found_almost[1]
            assert found_almost == {d: count for d, count in almost.items() if d <= top}
