"""Numbers the pairs of nodes row by row, and draws such numbers uniformly.

Row u has every node but u if pairs are directed, and otherwise the nodes below u.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex.graph import Edges

_BLOCK = 1 << 20


def numbers_of(edges: Edges, directed: bool) -> NDArray[np.int64]:
    """In ascending order."""
    sources, targets = edges.sources(), edges.indices
    numbers: NDArray[np.int64] = _starts(edges.n, directed)[sources] + targets - (targets > sources)
    return numbers if directed else numbers[targets < sources]


def pairs_at(numbers: NDArray[np.int64], n: int, directed: bool) -> Edges:
    """The pairs with these ascending numbers, each in one direction."""
    starts = _starts(n, directed)
    indptr = np.searchsorted(numbers, starts)
    rows = Edges(indptr, (numbers - np.repeat(starts[:-1], np.diff(indptr))).astype(np.int32))
    return Edges(indptr, rows.indices + (rows.indices >= rows.sources())) if directed else rows


def _starts(n: int, directed: bool) -> NDArray[np.int64]:
    nodes = np.arange(n + 1, dtype=np.int64)
    return nodes * (n - 1) if directed else nodes * (nodes - 1) // 2


def distinct(total: int, size: int, rng: np.random.Generator, worker: Worker) -> NDArray[np.int64]:
    """A uniform choice of `size` numbers below `total`, in ascending order.

    Each number is taken with one chance, by skipping ahead, and the small surplus is dropped.
    """
    wanted = size + 4 * math.isqrt(size) + 4
    while size:
        blocks, last = [], -1
        while last < total:
            worker.poll()
            gaps = rng.geometric(min(1.0, wanted / total), min(wanted, _BLOCK))
            blocks.append(last + np.cumsum(gaps))
            last = int(blocks[-1][-1])
        blocks[-1] = blocks[-1][blocks[-1] < total]
        taken = np.concatenate(blocks)
        worker.poll()
        if len(taken) >= size:
            return np.delete(taken, rng.choice(len(taken), len(taken) - size, replace=False))
    return np.zeros(0, np.int64)
