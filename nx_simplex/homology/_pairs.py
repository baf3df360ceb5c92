"""Pairs each simplex that makes a cavity with the one that fills it.

A simplex that is paired with a higher one would reduce to zero, and one that is paired with a lower
one is never a pivot. Both are left out of the other matrix, so the work goes from both ends
inwards.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.homology import reduction
from nx_simplex.homology._boundaries import Faces
from nx_simplex.homology._resources import Resources

Simplices = NDArray[np.uint32]

# For each simplex of a matrix, the arrays that NumPy makes beside the kernel's.
_BYTES_A_SIMPLEX = 24


def pairs(
    faces: Sequence[Faces], unpaired: list[Simplices], resources: Resources, lowest: int = 1
) -> Iterator[tuple[int, Simplices, Simplices]]:
    """Each d from `lowest`, with the paired simplices of dimension d - 1 and d.

    `unpaired` has each dimension's simplices in their order of entry, and loses those that are
    paired.
    """
    counts, low, high = list(map(len, unpaired)), lowest, len(faces)
    with resources.bar("reducing") as bar:
        while low <= high:
            # From above while there are fewer rows than columns, so that few reduce to zero.
            is_low = low == 1 or len(unpaired[high]) > len(unpaired[high - 1])
            d, done = low if is_low else high, np.zeros(1, np.int64)
            low, high = low + is_low, high - (not is_low)
            columns, rows = unpaired[d - 1 : d + 1]
            bar.relabel(f"reducing the {d}-simplices")
            resources.memory.require(_BYTES_A_SIMPLEX * (len(rows) + len(columns)))
            found = resources.run(
                reduction.pivots,
                *(faces[d - 1], rows, indices(columns, counts[d - 1]), len(columns)),
                *(len(rows) > len(columns), resources.inverses, resources.memory, done),
                show=lambda _, done=done, rows=rows: bar.show(done[0] / len(rows)),  # type: ignore[misc]
            )
            has_pivot = found >= 0
            unpaired[d - 1 : d + 1] = np.delete(columns, found[has_pivot]), rows[~has_pivot]
            yield d, columns[found[has_pivot]], rows[has_pivot]


def indices(simplices: Simplices, count: int) -> NDArray[np.int32]:
    """The place of each of `count` simplices among these, or -1."""
    found = np.full(count, -1, np.int32)
    found[simplices] = np.arange(len(simplices))
    return found
