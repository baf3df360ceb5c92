"""Runs the kernel of `closing_counts` a block at a time, so that its output is never all held."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sized
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._ext.analysis.closing import Counter, side_matrix
from nx_simplex._ext.analysis.listing import slots
from nx_simplex._ext.core.schedule import Schedule, Worker
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms._visit_cost import SECONDS_BEFORE_PREDICTING, highest_affordable
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import ranked_of

T = TypeVar("T")
Pair = tuple[Any, Any]
Scored = tuple[Any, Any, int]

# A Schedule hands out so few units one by one, so those taken are always the first ones.
_UNITS_A_BLOCK = 4096
_RESULTS_A_THREAD = 1 << 16
# What one thread takes for a face of a source, and for a face below a pair.
_SECONDS_A_SOURCE_FACE, _SECONDS_A_PAIR_FACE = 2e-7, 5e-8
# A bit matrix is used if it keeps memory linear, and a block has the units to pay for building it.
_MATRIX_BYTES_AN_EDGE, _MATRIX_ROWS_A_UNIT = 32, 16


class ClosingBlocks:
    def __init__(self, G: SimplexGraph, d: int, options: Options) -> None:
        self._graph = G
        self._options = options
        self._d = d
        self._order = ranked_of(G).order
        self._rank = np.empty_like(self._order)
        self._rank[self._order] = np.arange(len(G), dtype=np.int32)
        self._bar = ProgressBar("closing counts", options.progress)
        self._matrix: NDArray[np.uint8] | None = None
        self._counters: list[Counter] = []
        self._idle: list[Counter] = []
        self._seconds_worked = 0.0
        self._next_prediction = SECONDS_BEFORE_PREDICTING

    def non_edges(self) -> Iterator[Scored]:
        """The non-edges that close anything, by source and then target."""
        label = list(self._graph).__getitem__
        with self._bar:
            for sources, targets, counts in self._found():
                keep = slice(None) if self._graph.is_directed() else sources < targets
                ends = (map(label, end[keep].tolist()) for end in (sources, targets))
                yield from zip(*ends, counts[keep].tolist(), strict=True)

    def pairs(self, pairs: Iterable[Pair]) -> Iterator[Scored]:
        """The count of each of these pairs of nodes."""
        total = len(pairs) if isinstance(pairs, Sized) else None
        vertex_of, rest, done = self._graph._node.vertex_of, iter(pairs), 0
        with self._bar:
            while block := list(islice(rest, _UNITS_A_BLOCK)):
                sources, targets = (self._rank[[vertex_of[p[i]] for p in block]] for i in (0, 1))
                counts = np.zeros(len(block), np.uint64)
                if self._d == 1:
                    counts[sources != targets] = 1
                else:
                    self._run(
                        partial(_count_pairs, sources, targets, counts),
                        len(block),
                        self._pair_predictor(sources, targets),
                        done,
                        total,
                    )
                done += len(block)
                for (u, v), count in zip(block, counts.tolist(), strict=True):
                    yield u, v, count

    def _found(self) -> Iterator[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]:
        """Blocks of sources, targets and counts, with vertices in the graph's numbering."""
        n, first = len(self._graph), 0
        if self._d == 1:
            indptr, indices = self._graph._edges
            for u in range(n):
                targets = np.delete(np.arange(n), [u, *indices[indptr[u] : indptr[u + 1]]])
                yield np.full_like(targets, u), targets, np.ones_like(targets)
            return
        while first < n:
            ranks = self._rank[first : first + _UNITS_A_BLOCK]
            kernel = partial(_count_sources, ranks)
            shares = self._run(kernel, len(ranks), self._predict_all, first, n)
            units, targets, counts = np.concatenate([rows for _, rows in shares]).T
            targets = self._order[targets]
            by_pair = np.argsort(units.astype(np.int64) * n + targets)
            yield first + units[by_pair].astype(np.int64), targets[by_pair], counts[by_pair]
            first += sum(taken for taken, _ in shares)

    def _run(
        self,
        kernel: Callable[[Counter, Worker], T],
        units: int,
        predict: Callable[[], None],
        done: int,
        total: int | None,
    ) -> list[T]:
        """One block, with `done` of `total` units before it."""
        started, n = time.monotonic() - self._seconds_worked, len(self._graph)
        is_dense = n * n / 4 <= _MATRIX_BYTES_AN_EDGE * len(self._graph._edges.indices)
        if done == 0 and is_dense and n <= _MATRIX_ROWS_A_UNIT * units:
            self._matrix = side_matrix(ranked_of(self._graph))

        def work(worker: Worker) -> T:
            try:
                counter = self._idle.pop()
            except IndexError:
                # No dimension from the number of nodes up has any almost-simplex.
                counter = Counter(ranked_of(self._graph), min(self._d, n + 1), self._matrix)
                self._counters.append(counter)
            result = kernel(counter, worker)
            self._idle.append(counter)
            return result

        def watch(schedule: Schedule | None = None) -> None:
            seconds = time.monotonic() - started
            if seconds > self._options.deadline.limit:
                raise self._too_expensive("have taken")
            if seconds >= self._next_prediction:
                self._next_prediction = seconds + SECONDS_BEFORE_PREDICTING
                predict()
            self._bar.show((done + (schedule.done if schedule else 0)) / total if total else 0.0)

        watch()  # Short blocks end before their first call of it.
        shares = run_threads(work, units, self._options.threads, watch)
        self._seconds_worked = time.monotonic() - started
        return shares

    def _predict_all(self) -> None:
        self._next_prediction = float("inf")
        # Each face is visited from each of its vertices.
        self._refuse_long(self._graph, self._d - 1, lambda d: (d + 1) * _SECONDS_A_SOURCE_FACE)

    def _pair_predictor(
        self, sources: NDArray[np.int32], targets: NDArray[np.int32]
    ) -> Callable[[], None]:
        """The whole graph says little about a few pairs, so judge each pair that holds us up."""
        sightings: dict[int, int] = {}

        def predict() -> None:
            for pair in {counter.pair for counter in self._counters} - {-1}:
                sightings[pair] = sightings.get(pair, 0) + 1
                if sightings[pair] == 2:
                    fitting = slots(ranked_of(self._graph), [sources[pair], targets[pair]])
                    common = self._order[[rank for slot in fitting for rank in slot]].tolist()
                    around = self._graph.subgraph(self._graph._node.labels[v] for v in common)
                    self._refuse_long(around, self._d - 3, lambda _: _SECONDS_A_PAIR_FACE)

        return predict

    def _refuse_long(
        self, graph: SimplexGraph, max_dim: int, seconds_each: Callable[[int], float]
    ) -> None:
        if highest_affordable(graph, max_dim, seconds_each, self._options) is not None:
            raise self._too_expensive("are predicted to take")

    def _too_expensive(self, verb: str) -> TooExpensiveError:
        return TooExpensiveError(
            f"the closing counts for d={self._d} {verb} more than the time_limit of "
            f"{self._options.deadline.limit:g} s; try a smaller d, "
            "a short ebunch or a larger time_limit"
        )


def _count_pairs(
    sources: NDArray[np.int32],
    targets: NDArray[np.int32],
    counts: NDArray[np.uint64],
    counter: Counter,
    worker: Worker,
) -> None:
    counter.count_pairs(sources, targets, counts, worker)


def _count_sources(
    ranks: NDArray[np.int32], counter: Counter, worker: Worker
) -> tuple[int, NDArray[np.uint64]]:
    return counter.count_sources(ranks, _RESULTS_A_THREAD, worker)
