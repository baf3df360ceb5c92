"""Predicts what counting costs, in seconds of one thread.

Predictions come from samples with fixed seeds and from counts of steps, never from a clock, so
that a graph gets the same method on every run.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.work import Job, Roots, count_root, table_bytes
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._kernels.count.population import Sampler
from nx_simplex._kernels.graph.ranked import RankedGraph
from nx_simplex._runtime.threads import run_alone, run_threads

Watch = Callable[[Schedule], None] | None

_SECONDS_A_FACE = 8e-9
_SECONDS_A_COFACE = 1e-10  # Faces with many candidates take several words.
_SECONDS_A_WEDGE = 7e-10  # Building the local rows.
_TABLE_BYTES_A_SECOND = 3e8
_SAMPLED_FACES = 4096
_SAMPLES_A_STRATUM = 2


@dataclass(frozen=True)
class RoughCounts:
    """A quick estimate of a graph's simplices from dimension 2, and of each root's faces."""

    simplices: list[float]
    wedges: float
    faces: NDArray[np.float64]

    @classmethod
    def sample(cls, ranked: RankedGraph, max_dim: int, watch: Watch = None) -> RoughCounts:
        def kernel(worker: Worker) -> RoughCounts:
            faces = np.zeros(len(ranked))
            simplices, almost = Sampler(ranked, worker).sample(
                _SAMPLED_FACES, max_dim, 0, worker, faces
            )
            return cls(simplices, almost[0], faces)

        return run_alone(kernel, watch)

    def enumeration_seconds(self, max_dim: float = math.inf) -> float:
        """Counting up to dimension d visits the faces of dimension d - 1."""
        if max_dim < 2:
            return 0.0
        seconds = _SECONDS_A_WEDGE * self.wedges
        for d, (below, count) in enumerate(pairwise([0.0, *self.simplices]), 2):
            if d <= max_dim:
                seconds += _SECONDS_A_FACE * below + _SECONDS_A_COFACE * (d + 1) * count
        return seconds

    def highest_dimension(self, seconds: float) -> int:
        """The largest max_dim that enumeration is predicted to finish in `seconds`."""
        fitting = range(2, len(self.simplices) + 2)
        return max((d for d in fitting if self.enumeration_seconds(d) <= seconds), default=1)


def sharing_seconds(
    job: Job, roots: Roots, effort: float, threads: int, watch: Watch
) -> NDArray[np.float64]:
    """The cost of each of `roots`, which come heaviest first, found in about `effort` seconds.

    The roots are cut into strata that double in length, and a few stand for each.
    """
    edges = np.unique(np.minimum([0, *2 ** np.arange(1, 33)], len(roots)))
    fractions = (np.arange(_SAMPLES_A_STRATUM) + 0.5) / _SAMPLES_A_STRATUM
    picks = (edges[:-1, None] + np.diff(edges)[:, None] * fractions).astype(int)
    seconds = np.zeros(picks.shape)

    def measure(worker: Worker) -> None:
        counter = job.root_counter(threads, worker)
        for unit in worker:
            columns = counter.load(roots[picks.flat[unit]])
            seconds.flat[unit] = _extrapolate(counter, columns, effort / picks.size)

    run_threads(measure, picks.size, threads, watch)
    # A root that outgrows its table repeats work, about in proportion to the excess.
    seconds *= np.maximum(1.0, seconds * _TABLE_BYTES_A_SECOND / table_bytes(threads))
    return np.repeat(seconds.mean(axis=1), np.diff(edges))


def _extrapolate(counter: Any, columns: int, effort: float) -> float:
    """Count within ever more of a root's neighbours, and extend the growth to all of them."""
    sizes, costs = [0], [0.0]
    while sizes[-1] < columns and (sum(costs) < effort / 2 or len(sizes) < 4):
        sizes.append(min(columns, sizes[-1] + max(2, sizes[-1] // 8)))
        costs.append(1e-6 + 1e-9 * count_root(counter, sizes[-1])[2])
    if sizes[-1] == columns:
        return costs[-1]
    near, far = (len(sizes) - 1) * 2 // 3, -1
    growth = max(0.0, math.log(costs[far] / costs[near]))
    # The truth lies between a power law and an exponential; take the middle.
    as_power = math.log(columns / sizes[far]) / math.log(sizes[far] / sizes[near])
    as_exponential = (columns - sizes[far]) / (sizes[far] - sizes[near])
    return costs[far] * math.exp(min(200.0, growth * math.sqrt(as_power * as_exponential)))
