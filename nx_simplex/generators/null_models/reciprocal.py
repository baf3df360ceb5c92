"""How many reciprocal pairs each class has, in a uniform graph with given edges in each.

Of P pairs, with a edges one way and b the other, r are reciprocal in
P! / (r! (a - r)! (b - r)! (P - a - b + r)!) ways. Within one group the a edges can point either
way, which makes it 2^(a - 2r) P! / (r! (a - 2r)! (P - a + r)!).

Classes are independent unless the total is fixed. Then they are drawn with a common factor for each
pair that makes this total the likely one. The widest class takes what is left, and the draw is
accepted in proportion to the chance of that, which is exact (Arratia and DeSalvo 2016).
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex.generators.null_models.classes import Classes, Integers
from nx_simplex.graph.partition import Floats

# Numbers further than this many standard deviations from a class's likeliest one are left out.
# Together they are less likely than the rounding error of the rest.
_REACH = 12
_LARGEST_LOG_FACTOR = 80


class ReciprocalPairs:
    """`total` fixes the sum over the classes."""

    def __init__(self, classes: Classes, total: int | None, worker: Worker) -> None:
        self._total = total
        within = np.repeat(classes.is_within_group, classes.partition.bins)
        a, b = (classes.edges[:-1, direction].ravel() for direction in (0, 1))
        spare = classes.pairs.ravel() - a - b
        self._least = np.maximum(0, -spare)
        most = np.where(within, a // 2, np.minimum(a, b))
        # Every pair of a skeleton has an edge, which leaves no choice.
        self._free = np.flatnonzero((most > self._least) & (classes.skeleton is None))
        self._within, self._a, self._b, self._spare, self._low, self._high = (
            array[self._free] for array in (within, a, b, spare, self._least, most)
        )
        if len(self._free):
            self._tabulate(0.0 if total is None else self._likely_factor(total, worker))

    def draw(self, rng: np.random.Generator, worker: Worker) -> Integers:
        """By class."""
        drawn, size = self._least.copy(), len(self._free)
        while size:
            worker.poll()
            at = np.searchsorted(self._cumulative, np.arange(size) + rng.random(size), side="right")
            drawn[self._free] = self._values[np.clip(at, self._starts[:-1], self._starts[1:] - 1)]
            if self._total is None:
                break
            widest = self._free[self._widest]
            drawn[widest] += self._total - drawn.sum()
            first, stop = self._starts[self._widest : self._widest + 2]
            chances, place = self._chances[first:stop], drawn[widest] - self._values[first]
            if 0 <= place < len(chances) and rng.random() * chances.max() < chances[place]:
                break
        return drawn

    def _likely_factor(self, total: int, worker: Worker) -> float:
        wanted = total - self._least.sum() + self._low.sum()
        wanted = np.clip(wanted, self._low.sum() + 0.1, self._high.sum() - 0.1)

        def error(log_factor: float) -> float:
            worker.poll()
            return float(self._tabulate(log_factor) - wanted)

        return float(brentq(error, -_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR, xtol=1e-4))

    def _log_ways(self, r: Integers, of: Integers | slice, log_factor: float) -> Floats:
        a, b = self._a[of], self._b[of]
        single = np.where(
            self._within[of],
            gammaln(a - 2 * r + 1) + r * np.log(4),
            gammaln(a - r + 1) + gammaln(b - r + 1),
        )
        found: Floats = r * log_factor - gammaln(r + 1) - single - gammaln(self._spare[of] + r + 1)
        return found

    def _likeliest(self, log_factor: float) -> Integers:
        low: Integers = self._low.astype(np.int64)
        high = self._high
        while (is_open := low < high).any():
            middle = (low + high) // 2
            here, above = (self._log_ways(middle + i, slice(None), log_factor) for i in (0, 1))
            rises = is_open & (above > here)
            low, high = np.where(rises, middle + 1, low), np.where(rises, high, middle)
        return low

    def _tabulate(self, log_factor: float) -> float:
        """List each free class's numbers with their chances. Returns the mean of their sum."""
        mode = self._likeliest(log_factor)
        # The variance is at most about the distance to either limit.
        reach = _REACH * (2 + np.sqrt(np.minimum(mode - self._low, self._high - mode)).astype(int))
        first, last = np.maximum(self._low, mode - reach), np.minimum(self._high, mode + reach)
        self._starts = np.concatenate([[0], np.cumsum(last - first + 1)])
        of = np.repeat(np.arange(len(mode)), last - first + 1)
        self._values = np.arange(len(of)) - self._starts[of] + first[of]
        peaks = self._log_ways(mode, slice(None), log_factor)
        weights = np.exp(self._log_ways(self._values, of, log_factor) - peaks[of])
        totals = np.bincount(of, weights)
        self._chances, self._widest = weights / totals[of], int(totals.argmax())
        self._cumulative = np.cumsum(self._chances)
        return float(self._chances @ self._values)
