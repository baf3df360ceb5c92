"""The Betti numbers of a report, which it has only where they add little to its time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nx_simplex._counting.options import Options
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph
from nx_simplex.homology.betti import betti_numbers
from nx_simplex.homology.persistence import Curves, curves
from nx_simplex.signature import Signature

Betti = dict[int, int]

# Sizes decide, so that every machine makes the same page. The limits catch what they miss.
_MOST_SIMPLICES, _MOST_SIMPLICES_FOR_SAMPLES = 10**7, 250_000
_SECONDS, _SECONDS_A_SAMPLE, _SHARE_OF_TIME_LEFT = 20.0, 2.0, 0.1
_BYTES = 1e9


class CheapBetti:
    """`observed` is None if it is not cheap, and so is `of_sample` from the first that is not."""

    def __init__(self, graph: SimplexGraph, signature: Signature, options: Options) -> None:
        self._options = options
        size = sum(signature.simplices.values())
        is_cheap = signature.exact and size <= _MOST_SIMPLICES
        self.observed = self._computed(graph, _SECONDS) if is_cheap else None
        self._takes_samples = bool(self.observed) and size <= _MOST_SIMPLICES_FOR_SAMPLES

    def of_sample(self, graph: SimplexGraph) -> Betti | None:
        found = self._computed(graph, _SECONDS_A_SAMPLE) if self._takes_samples else None
        self._takes_samples = found is not None
        return found

    def by_threshold(self, graph: SimplexGraph) -> Curves | None:
        """None if the edges all weigh alike, or it is not cheap."""
        if not self.observed or graph.weights is None or len(np.unique(graph.weights)) < 2:
            return None
        deadline = self._options.deadline
        deadline = deadline.within(min(_SECONDS, _SHARE_OF_TIME_LEFT * deadline.seconds_left()))
        try:
            return curves(graph, replace(self._options, deadline=deadline), memory_limit=_BYTES)
        except (TooExpensiveError, ValueError):  # A weight may be infinite.
            return None

    def _computed(self, graph: SimplexGraph, seconds: float) -> Betti | None:
        options, deadline = self._options, self._options.deadline
        try:
            return betti_numbers(
                graph,
                max_dim=options.max_dim,
                n_jobs=options.threads,
                time_limit=min(seconds, _SHARE_OF_TIME_LEFT * deadline.as_time_limit()),
                memory_limit=_BYTES,
            )
        except TooExpensiveError:
            return None


def null_values(samples: Sequence[Betti | None], d: int) -> list[int]:
    """Of every sample or of none: the cheap ones alone would be a biased choice."""
    values = [sample.get(d, 0) for sample in samples if sample is not None]
    return values if len(values) == len(samples) else []
