"""Runs the kernel of `closing_counts` a block at a time, so that its output is never all held."""

from collections.abc import Callable, Iterable, Iterator, Sized
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._kernels.analysis.closing import Counter, side_matrix
from nx_simplex._kernels.analysis.listing import slots
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms._visit_cost import SECONDS_BEFORE_PREDICTING, predict_excess
from nx_simplex.graph import SimplexGraph, edges_of, nodes_of, ranked_of

T = TypeVar("T")
Pair = tuple[Any, Any]
Scored = tuple[Any, Any, int]

# A Schedule hands out so few units one by one, so those taken are always the first ones.
_UNITS_A_BLOCK = 4096
_RESULTS_A_THREAD = 1 << 16
# What one thread takes for a face of a source, and for a face below a pair.
_SECONDS_A_SOURCE_FACE, _SECONDS_A_PAIR_FACE = 2e-7, 5e-8
# A bit matrix is used if it keeps memory linear, and a block is large enough to be worth it.
_MATRIX_BYTES_AN_EDGE, _MATRIX_ROWS_A_UNIT = 32, 16


class ClosingBlocks:
    def __init__(self, G: SimplexGraph, d: int, options: Options) -> None:
        self._graph = G
        self._options = options
        self._d = d
        self._order, self._rank = ranked_of(G).order, ranked_of(G).rank
        self._bar = ProgressBar("closing counts", options.progress)
        self._matrix: NDArray[np.uint8] | None = None
        self._counters: list[Counter] = []
        self._idle: list[Counter] = []
        self._next_prediction = min(SECONDS_BEFORE_PREDICTING, options.deadline.limit)

    def non_edges(self) -> Iterator[Iterable[Scored]]:
        """Blocks of the non-edges that close anything, by source and then target."""
        label = list(self._graph).__getitem__
        with self._bar:
            for sources, targets, counts in self._found():
                keep = slice(None) if self._graph.is_directed() else sources < targets
                ends = (map(label, end[keep].tolist()) for end in (sources, targets))
                yield zip(*ends, counts[keep].tolist(), strict=True)

    def pairs(self, pairs: Iterable[Pair]) -> Iterator[Iterable[Scored]]:
        """Blocks of these pairs of nodes, each with its count."""
        total = len(pairs) if isinstance(pairs, Sized) else None
        vertex_of, rest, done = nodes_of(self._graph).vertex_of, iter(pairs), 0
        with self._bar:
            while True:
                with self._options.deadline.paused():  # The caller's iterator can be slow.
                    block = list(islice(rest, _UNITS_A_BLOCK))
                if not block:
                    return
                sources, targets = (self._rank[[vertex_of[p[i]] for p in block]] for i in (0, 1))
                counts = np.zeros(len(block), np.uint64)
                if self._d == 1:
                    counts[sources != targets] = 1
                else:
                    predict = self._pair_predictor(sources, targets)
                    arrays = sources, targets, counts
                    self._run(Counter.count_pairs, arrays, predict, done, total)
                done += len(block)
                yield zip(*zip(*block, strict=True), counts.tolist(), strict=True)

    def _found(self) -> Iterator[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]:
        """Blocks of sources, targets and counts, with vertices in the graph's numbering."""
        n, first = len(self._graph), 0
        if self._d == 1:
            indptr, indices = edges_of(self._graph)
            for u in range(n):
                targets = np.delete(np.arange(n), [u, *indices[indptr[u] : indptr[u + 1]]])
                yield np.full_like(targets, u), targets, np.ones_like(targets)
            return
        while first < n:
            ranks = self._rank[first : first + _UNITS_A_BLOCK]
            arguments = ranks, _RESULTS_A_THREAD
            shares = self._run(Counter.count_sources, arguments, self._predict_all, first, n)
            units, targets, counts = np.concatenate([rows for _, rows in shares]).T
            targets = self._order[targets]
            by_pair = np.argsort(units.astype(np.int64) * n + targets)
            yield first + units[by_pair].astype(np.int64), targets[by_pair], counts[by_pair]
            first += sum(taken for taken, _ in shares)

    def _run(
        self,
        method: Callable[..., T],
        arguments: tuple[Any, ...],
        predict: Callable[[], None],
        done: int,
        total: int | None,
    ) -> list[T]:
        """One block, whose units are the first argument, with `done` of `total` before it."""
        deadline, n, units = self._options.deadline, len(self._graph), len(arguments[0])
        is_dense = n * n / 4 <= _MATRIX_BYTES_AN_EDGE * len(edges_of(self._graph).indices)
        if done == 0 and is_dense and n <= _MATRIX_ROWS_A_UNIT * units:
            self._matrix = side_matrix(ranked_of(self._graph))

        def work(worker: Worker) -> T:
            try:
                counter = self._idle.pop()
            except IndexError:
                # No dimension from the number of nodes up has any almost-simplex.
                counter = Counter(ranked_of(self._graph), min(self._d, n + 1), self._matrix)
                self._counters.append(counter)
            result = method(counter, *arguments, worker)
            self._idle.append(counter)
            return result

        def watch(schedule: Schedule | None = None) -> None:
            if deadline.elapsed() >= self._next_prediction:
                self._next_prediction = deadline.elapsed() + SECONDS_BEFORE_PREDICTING
                predict()
            deadline.check()
            self._bar.show((done + (schedule.done if schedule else 0)) / total if total else 0.0)

        watch()  # Short blocks end before their first call of it.
        return run_threads(work, units, self._options.threads, watch)

    def _predict_all(self) -> None:
        self._next_prediction = float("inf")
        # Each face is visited from each of its vertices.
        self._refuse_long(self._graph, self._d - 1, lambda d: (d + 1) * _SECONDS_A_SOURCE_FACE)

    def _pair_predictor(
        self, sources: NDArray[np.int32], targets: NDArray[np.int32]
    ) -> Callable[[], None]:
        """The whole graph says little about a few pairs, so judge each pair that is slow."""
        times_seen: dict[int, int] = {}

        def predict() -> None:
            for pair in {counter.pair for counter in self._counters} - {-1}:
                times_seen[pair] = times_seen.get(pair, 0) + 1
                if times_seen[pair] == 2:
                    fitting = slots(ranked_of(self._graph), [sources[pair], targets[pair]])
                    common = self._order[[rank for slot in fitting for rank in slot]].tolist()
                    around = self._graph.subgraph(nodes_of(self._graph).labels[v] for v in common)
                    self._refuse_long(around, self._d - 3, lambda _: _SECONDS_A_PAIR_FACE)

        return predict

    def _refuse_long(
        self, graph: SimplexGraph, max_dim: int, seconds_each: Callable[[int], float]
    ) -> None:
        if excess := predict_excess(graph, max_dim, seconds_each, self._options):
            raise self._options.deadline.error(excess[0], alternative="a smaller d, a short ebunch")
