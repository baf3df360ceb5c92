"""The ranks of all boundary matrices of a listed complex.

The boundary of a boundary is zero. So the rows of a matrix's pivots can be left out of the columns
of the matrix above it, and their columns out of the rows of the matrix below, and neither rank
changes. The matrices at both ends are the easy ones, so the work goes from there to the middle.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from nx_simplex._kernels.homology import peeling
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import MemoryLimitError
from nx_simplex.homology._boundaries import Faces
from nx_simplex.homology._dense import finish_densely
from nx_simplex.homology._resources import Resources
from nx_simplex.homology._sparse import Rank, Remainder, reduce_sparsely

# Longer dense eliminations come last, as the sparse ones narrow the bounds far more for their time.
_AT_ONCE_SECONDS = 0.5
_MARGIN = 4  # Work is refused if it is predicted to take this many times the time limit.


class Ranks:
    """``proven[d]`` bounds the rank of the boundary of the d-simplices, even after an error.

    It takes over `faces`, which starts at dimension 1, and frees each matrix when it can.
    """

    def __init__(self, n: int, faces: list[Faces]) -> None:
        self.counts = [n, *map(len, faces)]
        self.proven = {
            d: Rank(0, min(self.counts[d - 1 : d + 1])) for d in range(1, len(faces) + 1)
        }
        self._faces = dict(enumerate(faces, 1))
        faces.clear()

    def narrow(self, lowest: int, resources: Resources, must_finish: bool) -> None:
        """Work on the ranks from dimension `lowest` up. Unless it `must_finish`, a matrix that
        does not fit in memory is passed over, and none is refused for its predicted time."""
        passed_over = () if must_finish else (MemoryLimitError,)
        remainders = self._reduce(lowest, resources, passed_over)
        if not remainders:
            return
        total, done = sum(remainder.seconds for remainder in remainders.values()), 0.0
        deadline, predicted = resources.options.deadline, total / resources.options.threads
        if must_finish and predicted > _MARGIN * deadline.limit:
            raise deadline.error(predicted, alternative="betti_bounds")
        with resources.bar("dense elimination") as bar:
            for d in sorted(remainders, key=lambda d: remainders[d].seconds):
                remainder = remainders.pop(d)
                show = _part(bar.show, done, remainder.seconds, total)
                with suppress(*passed_over):
                    finish_densely(remainder, self.proven[d], resources, show)
                done += remainder.seconds

    def _reduce(
        self, lowest: int, resources: Resources, passed_over: tuple[type[Exception], ...]
    ) -> dict[int, Remainder]:
        faces, memory, run = self._faces, resources.memory, resources.run
        if not faces:
            return {}
        paired = [memory.zeros(count, np.uint8) for count in self.counts]
        # This takes a moment, so the components are known however little time is left.
        forest = partial(peeling.spanning_forest, faces.pop(1), paired[1], self.counts[0], memory)
        self.proven[1].add(run_alone(forest), 0)
        for d in range(2, min(lowest, len(paired))):  # A quick pass makes the next one smaller.
            pivots, rows = run(peeling.peel_rows, faces.pop(d), paired[d], paired[d - 1], memory)
            self.proven[d].add(pivots, len(rows))
            del rows
        remainders = {}
        total, done = sum(matrix.size for matrix in faces.values()), 0
        with resources.bar("sparse elimination") as bar:
            while faces:
                d = self._easier_end()
                show = _part(bar.show, done, faces[d].size, total)
                done += faces[d].size
                marks, rank = (paired[d], paired[d - 1]), self.proven[d]
                with suppress(*passed_over):
                    remainder = reduce_sparsely(faces.pop(d), marks, rank, resources, show)
                    if remainder is None or rank.low == rank.high:
                        continue
                    if remainder.seconds < _AT_ONCE_SECONDS:
                        finish_densely(remainder, rank, resources, lambda _: None)
                    else:
                        remainders[d] = remainder
        return remainders

    def _easier_end(self) -> int:
        """Of the lowest and the highest matrix that are left, the one further from square."""
        low, high = min(self._faces), max(self._faces)
        rank_above = self.proven[high + 1].low if high + 1 in self.proven else 0
        columns = self.counts[low - 1] - self.proven[low - 1].low
        rows = self.counts[high] - rank_above
        return low if self.counts[low] * rows >= self.counts[high - 1] * columns else high


def _part(
    show: Callable[[float], None], before: float, size: float, total: float
) -> Callable[[float], None]:
    return lambda share: show((before + share * size) / total)
