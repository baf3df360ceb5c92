"""Lists a graph's simplices as boundary matrices, one dimension after the other."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.cost import RoughCounts
from nx_simplex._counting.exact import count_simplices
from nx_simplex._counting.options import Options
from nx_simplex._kernels.homology.cells import list_children, list_edges
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph, ranked_of
from nx_simplex.homology._resources import Resources

# Row s has the numbers of the faces of simplex s.
Faces = NDArray[np.uint32]

_MOST_SIMPLICES = 2**31
# Below this many simplices in a dimension, listing them is not worth a prediction.
_WORTH_A_PREDICTION = 1 << 23
_MARGIN = 3  # For the error of that prediction, and for the memory that the ranks take.


def list_faces(
    G: SimplexGraph, top: int, resources: Resources, predict: bool = True, beside: int = 0
) -> Iterator[Faces]:
    """The faces of the d-simplices, for d from 1 to `top` or to the last that has any.

    With `predict`, a complex that is far too large is refused before it has filled the memory.
    The caller needs at least `beside` more bytes for each simplex.
    """
    memory, n, size = resources.memory, len(G), G.number_of_edges()
    if size == 0:
        return
    _check_size(size, 1)
    siblings = memory.zeros(n + 1, np.uint32)
    last, faces = memory.zeros(size, np.uint32), memory.zeros((size, 2), np.uint32)
    list_edges(ranked_of(G), siblings, last, faces)
    yield faces
    with resources.bar("listing simplices") as bar:
        for d in range(2, top + 1):
            bar.relabel(f"listing {d}-simplices")
            start = memory.zeros(size + 1, np.uint32)
            known, parents = (siblings, last, faces, start), len(siblings) - 1
            resources.run(
                list_children,
                *(*known, None, None, n, memory),
                units=parents,
                show=lambda done: bar.show(done / 2),
            )
            size = int(start.sum(dtype=np.int64))
            if size == 0:
                return
            if predict and size > _WORTH_A_PREDICTION:
                _refuse_if_hopeless(G, top, beside, resources)
                predict = False
            _check_size(size, d)
            memory.require(_bytes(size, d), max(d - 2, 0))
            siblings = np.cumsum(start, out=start)
            last, faces = memory.zeros(size, np.uint32), memory.zeros((size, d + 1), np.uint32)
            resources.run(
                list_children,
                *(*known, last, faces, n, memory),
                units=parents,
                show=lambda done: bar.show((1 + done) / 2),
            )
            del known
            yield faces


def vertices_of(
    G: SimplexGraph, faces: Sequence[Faces], d: int, simplices: NDArray[Any]
) -> NDArray[np.int32]:
    """The vertices of these d-simplices, as rows. `faces` start at dimension 1."""
    columns = []
    for size in range(d, -1, -1):
        last = simplices
        for below in faces[:size][::-1]:
            last = below[last, 0]
        columns.append(ranked_of(G).order[last])
        simplices = faces[size - 1][simplices, size] if size else simplices
    return np.stack(columns[::-1], axis=1)


def _bytes(simplices: float, d: int) -> float:
    return 4 * (d + 2) * simplices


def _check_size(simplices: int, d: int) -> None:
    if simplices > _MOST_SIMPLICES:
        raise TooExpensiveError(
            f"the graph has {simplices:,} simplices of dimension {d}, too many to list",
            max(d - 2, 0),
            advice="Use a lower max_dim",
        )


def _refuse_if_hopeless(G: SimplexGraph, top: int, beside: int, resources: Resources) -> None:
    counts = RoughCounts.sample(ranked_of(G), top, resources.options.deadline.check).simplices
    totals = list(accumulate(_bytes(count, d) for d, count in enumerate(counts, 2)))
    fitting = sum(total * _MARGIN <= resources.memory.limit for total in totals)
    resources.memory.require(totals[-1] / _MARGIN, fitting)
    if totals[-1] * _MARGIN > resources.memory.limit:  # Counting is far quicker than listing.
        options = resources.options
        exact = count_simplices(G, Options(top, options.threads, False, options.deadline))
        least = sum((4 * (d + 1) + beside) * count for d, count in exact.items() if d)
        resources.memory.require(least - resources.memory.held, fitting)
