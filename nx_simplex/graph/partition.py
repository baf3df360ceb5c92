"""Divides the pairs of nodes into classes, by their two groups and their bin of distance."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.space.pairs import PairTree, bins_between, squared_distances
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.threads import run_threads
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph._attributes import group_numbers
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._simplex_graph import SimplexGraph, edges_of
from nx_simplex.graph.positions import position_array

Bins = int | Iterable[float] | None
Floats = NDArray[np.float64]
Numbers = NDArray[np.int32]
Counts = NDArray[np.int64]

DEFAULT_BINS = 20
# The long edges thin out fast, and a null model that spreads them over a wide bin loses their
# triangles. So by default the last bins are divided further, where these shares of the edges are
# longer, until too few are left to matter against the noise.
_TAIL_SHARES = np.array([0.175, 0.125, 0.075, *0.05 * 0.5 ** (np.arange(1, 40) / 2)])
_SHARE_THAT_MATTERS, _LEAST_EDGES_TO_DIVIDE = 0.2, 400
_PARTS_A_THREAD = 16
# A further group costs as much for each node as scanning so many pairs. A draw scans at most so
# many for each edge, since skipping is faster where edges are rarer.
_PAIRS_A_GROUP, _PAIRS_AN_EDGE = 100, 16
_PAIRS_TO_ESTIMATE = 100_000
_NEAREST = 8
_MOST_BINS, _MOST_GROUPS, _MOST_CLASSES = 1000, 5000, 20_000_000


@dataclass(frozen=True, eq=False)
class Partition:
    """Without groups all nodes are in group 0, and without positions all pairs are in bin 0.

    A class of unordered pairs has the number ``row * bins + bin``, where the row is that of its two
    groups in `between`.
    """

    # By node.
    groups: Numbers
    positions: Floats
    # From 0 to infinity.
    boundaries: Floats
    # The numbers of the boundaries that are left if no bin is divided.
    undivided: NDArray[np.intp]
    # The pairs of groups (g, h), with g <= h, that have an edge, in ascending order.
    between: Numbers
    # The nodes group by group, with near ones close together, and where each group starts.
    order: Numbers
    starts: NDArray[np.int64]

    @property
    def bins(self) -> int:
        return len(self.boundaries) - 1

    @cached_property
    def thresholds(self) -> Floats:
        """For each bin but the first, the least number whose square root lies in it."""
        inner = self.boundaries[1:-1]
        with np.errstate(over="ignore"):
            least = inner * inner
        for _ in range(3):
            below = np.nextafter(least, 0)
            least = np.where(np.sqrt(below) >= inner, below, least)
        return np.where(np.sqrt(least) >= inner, least, np.nextafter(least, np.inf))

    @cached_property
    def nearest(self) -> Numbers:
        """For each node, the nearest in its group that have it among theirs too, padded with -1."""
        table = np.full((len(self.groups), _NEAREST), -1, np.int32)
        for members in np.split(self.order, self.starts[1:-1]) if self.positions.size else ():
            points = self.positions[members]
            found = np.asarray(KDTree(points).query(points, _NEAREST + 1)[1])
            table[members] = np.append(members, [-1])[found[:, 1:]]
        nodes = np.arange(len(table))[:, None, None]
        return np.where((table[table] == nodes).any(axis=2), table, np.int32(-1))

    def row_table(self) -> Numbers:
        """For each two groups their row in `between`, or the number of rows if they have none."""
        table = np.full((len(self.starts) - 1,) * 2, len(self.between), np.int32)
        low, high = self.between.T
        table[low, high] = table[high, low] = np.arange(len(self.between))
        return table

    def classes_of(self, tails: Numbers, heads: Numbers) -> NDArray[np.int64]:
        rows = self.row_table()[self.groups[tails], self.groups[heads]].astype(np.int64)
        return rows * self.bins + bins_between(self.positions, self.thresholds, tails, heads)

    def classes_with_direction(
        self, tails: Numbers, heads: Numbers, directed: bool
    ) -> NDArray[np.int64]:
        """Twice the class, plus the direction of `count_edges`."""
        is_backward = directed & (self.groups[tails] > self.groups[heads])
        return 2 * self.classes_of(tails, heads) + is_backward

    def count_edges(self, edges: Edges, directed: bool) -> NDArray[np.int64]:
        """By row, direction and bin. Direction 1 is from h to g, in a directed graph with g < h.

        One more row counts the edges between groups that should have none.
        """
        numbers = self.classes_with_direction(*ends_of(edges, directed), directed)
        shape = len(self.between) + 1, self.bins, 2
        counts = np.bincount(numbers, minlength=np.prod(shape))
        return np.ascontiguousarray(counts.reshape(shape).transpose(0, 2, 1))

    def _tree(self, worker: Worker) -> PairTree:
        """It numbers the nodes by their place in `order`."""
        return PairTree(self.positions[self.order], self.thresholds, self.starts, worker)

    def count_pairs(self, threads: int, worker: Worker) -> NDArray[np.int64]:
        """The unordered pairs of nodes, by row and bin."""
        pairs = np.zeros((len(self.between), self.bins), np.int64)
        if len(pairs) and 0 < self._bins_to_scan(math.inf) == self.bins - 1:
            quotas = np.zeros((len(pairs), self.bins - 1, 4), np.int64)
            self._scan(worker, quotas)
            g, h = np.diff(self.starts)[self.between.T]
            in_all = np.where(np.equal(*self.between.T), g * (g - 1) // 2, g * h)
            return np.column_stack([quotas[..., 0], in_all - quotas[..., 0].sum(axis=1)])
        parts = min(len(pairs), _PARTS_A_THREAD * threads)

        def count(own: Worker) -> None:
            tree = self._tree(own)
            for part in own:
                pairs[part::parts] = tree.count(self.between[part::parts].copy())

        run_threads(count, parts, threads, lambda _: worker.poll())
        return pairs

    def draw_pairs(self, pairs: Counts, wanted: Counts, seed: int, worker: Worker) -> Numbers:
        """A uniform choice of `wanted` of the counted `pairs`: the ends in g, and those in h.

        They come class by class, and within each in random order.
        """
        near = self._bins_to_scan(_PAIRS_AN_EDGE * int(wanted.sum()))
        is_near = np.broadcast_to(np.arange(self.bins) < near, wanted.shape)
        far = self.order[self._tree(worker).draw(self.between, pairs, wanted * ~is_near, seed)]
        if not near:
            return far
        starts = np.cumsum(wanted).reshape(wanted.shape) - wanted
        quotas = np.stack([each[:, :near] for each in (pairs, wanted, starts, 0 * starts)], axis=2)
        ends = np.zeros((wanted.sum(), 2), np.int32)
        self._scan(worker, quotas, ends, seed ^ 1)
        ends = self._order_in_space[ends]
        ends[np.repeat(~is_near.ravel(), wanted.ravel())] = far.T
        return ends.T

    def _bins_to_scan(self, most_pairs: float) -> int:
        """How many of the first bins have so few pairs that one tree of all groups is faster."""
        most_pairs = min(most_pairs, _PAIRS_A_GROUP * len(self.groups) * (len(self.starts) - 2))
        return int(np.sum(self._pairs_within <= most_pairs)) if most_pairs > 0 else 0

    @cached_property
    def _pairs_within(self) -> Floats:
        """An estimate, for each bin but the last."""
        n = len(self.groups)
        size = min(n * n, _PAIRS_TO_ESTIMATE)
        ends = np.random.default_rng(0).integers(n, size=(2, size), dtype=np.int32)
        found = np.bincount(
            bins_between(self.positions, self.thresholds, *ends), minlength=self.bins
        )
        return np.cumsum(found[:-1] * (n * n / 2 / size), dtype=np.float64)

    @cached_property
    def _order_in_space(self) -> Numbers:
        return KDTree(self.positions, leafsize=1).indices.astype(np.int32)

    def _scan(self, worker: Worker, *arguments: Any) -> None:
        order, whole = self._order_in_space, np.array([0, len(self.groups)])
        tree = PairTree(self.positions[order], self.thresholds, whole, worker)
        tree.scan(self.groups[order], self.row_table(), *arguments)


def partition_of(graph: SimplexGraph, groups: Any, positions: Any, bins: Bins) -> Partition:
    """`groups` and `positions` are as the user gave them, or None."""
    n, (tails, heads) = len(graph), ends_of(edges_of(graph), graph.is_directed())
    numbers = np.zeros(n, np.int32) if groups is None else group_numbers(graph, groups)[0]
    sizes = np.bincount(numbers, minlength=1)
    if len(sizes) > _MOST_GROUPS:
        raise ArgumentError("groups", f"gives {len(sizes):,} groups; the most is {_MOST_GROUPS:,}")
    points = np.zeros((n, 0))
    boundaries = undivided = np.array([0, np.inf])
    if positions is not None:
        points = position_array(graph, positions)
        lengths = np.sort(np.sqrt(squared_distances(points, tails, heads)))
        boundaries = undivided = _boundaries(DEFAULT_BINS if bins is None else bins, lengths)
        if bins is None and len(lengths) >= _LEAST_EDGES_TO_DIVIDE:
            shares = _TAIL_SHARES[_TAIL_SHARES * len(lengths) ** 0.5 > _SHARE_THAT_MATTERS]
            boundaries = np.union1d(boundaries, _quantiles(lengths, 1 - shares))
    is_joined = np.zeros((len(sizes),) * 2, bool)
    is_joined[numbers[tails], numbers[heads]] = True
    between = np.ascontiguousarray(np.argwhere(np.triu(is_joined | is_joined.T)), np.int32)
    if len(between) * (len(boundaries) - 1) > _MOST_CLASSES:
        raise ValueError(
            f"{len(between):,} pairs of groups with {len(boundaries) - 1} bins each are more than "
            f"{_MOST_CLASSES:,} classes: use fewer groups or bins"
        )
    order = np.argsort(numbers, kind="stable").astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    for members in np.split(order, starts[1:-1]) if points.size else ():
        members[:] = members[KDTree(points[members], leafsize=1).indices]
    places = np.searchsorted(boundaries, undivided)
    return Partition(numbers, points, boundaries, places, between, order, starts)


def ends_of(edges: Edges, directed: bool) -> tuple[Numbers, Numbers]:
    """The tails and the heads, with an undirected edge once."""
    tails, heads = edges.sources(), edges.indices
    return (tails, heads) if directed else (tails[tails < heads], heads[tails < heads])


def _boundaries(bins: int | Iterable[float], lengths: Floats) -> Floats:
    if not isinstance(bins, Iterable):
        count = whole_number("bins", bins, 1, _MOST_BINS)
        inner = _quantiles(lengths, np.arange(1, count) / count)
    else:
        try:
            inner = np.array([float(boundary) for boundary in bins if not isinstance(bins, str)])
        except (TypeError, ValueError):
            inner = np.zeros(0)
        if not (0 < len(inner) <= _MOST_BINS + 1 and inner[0] >= 0 and all(inner[1:] > inner[:-1])):
            raise ArgumentError(
                "bins", f"must be a number, or up to {_MOST_BINS:,} increasing distances from 0 on"
            )
    return np.unique([0, *inner, np.inf])


def _quantiles(lengths: Floats, shares: Floats) -> Floats:
    """Each lies midway between two of the sorted lengths, so rounding moves no edge across it."""
    rises = np.flatnonzero(np.diff(lengths) > 1e-12 * lengths[1:]) + 1
    if not len(rises):
        return np.zeros(0)
    chosen = rises[np.searchsorted((rises[1:] + rises[:-1]) / 2, shares * len(lengths))]
    return (lengths[chosen - 1] + lengths[chosen]) / 2
