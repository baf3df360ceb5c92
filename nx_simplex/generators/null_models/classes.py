"""What "groups", "distances" and "skeleton" keep: the edges in each class of pairs of nodes."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex.graph import Edges
from nx_simplex.graph.partition import Floats, Numbers, Partition, ends_of

Integers = NDArray[np.int64]

# Tolerances are narrowed by this share, so that rounding never puts a sample outside `rtol`.
MARGIN = 1e-9
# A wall is a third of its slack wide, within these limits. Wider ones would leave large classes
# off their centre, and narrower ones would refuse most moves.
_NARROWEST_WALL, _WIDEST_WALL = 1.5, 3.0


class Skeleton(NamedTuple):
    """The undirected edges, class by class, with the end in the lower group first."""

    ends: Numbers
    classes: Integers
    graph: Edges


@dataclass(frozen=True, eq=False)
class Classes:
    partition: Partition
    directed: bool
    rtol: float
    # As `Partition.count_edges` and `Partition.count_pairs` give them. With a skeleton, only its
    # pairs count.
    edges: Integers
    pairs: Integers
    skeleton: Skeleton | None

    @classmethod
    def of(
        cls,
        partition: Partition,
        observed: Edges,
        directed: bool,
        keeps_skeleton: bool,
        rtol: float,
        threads: int,
        worker: Worker,
    ) -> Classes:
        edges = partition.count_edges(observed, directed)
        if not keeps_skeleton:
            pairs = partition.count_pairs(threads, worker)
            return cls(partition, directed, rtol, edges, pairs, None)
        undirected = observed.symmetrised()
        ends = np.array(ends_of(undirected, directed=False))
        ends = np.where(partition.groups[ends[0]] > partition.groups[ends[1]], ends[::-1], ends)
        classes = partition.classes_of(*ends)
        order, shape = np.argsort(classes, kind="stable"), edges[:-1, 0].shape
        pairs = np.bincount(classes, minlength=np.prod(shape)).reshape(shape)
        skeleton = Skeleton(np.ascontiguousarray(ends[:, order]), classes[order], undirected)
        return cls(partition, directed, rtol, edges, pairs, skeleton)

    @property
    def has_positions(self) -> bool:
        return bool(self.partition.positions.size)

    @cached_property
    def is_within_group(self) -> NDArray[np.bool_]:
        """By row."""
        same: NDArray[np.bool_] = np.equal(*self.partition.between.T)
        return same

    @cached_property
    def places(self) -> Integers:
        """The most edges that each class has room for, in the shape of `edges`."""
        places = np.zeros_like(self.edges)
        within = self.is_within_group[:, None]
        places[:-1, 0] = self.pairs * (1 + (within & self.directed))
        places[:-1, 1] = self.pairs * (~within & self.directed)
        return places

    @cached_property
    def slack(self) -> Integers:
        """How far a chain may move each count. An empty or full class could move one way only."""
        can_centre = (self.edges > 0) & (self.edges < self.places) & (self.partition.bins > 1)
        return np.where(
            can_centre, np.minimum(self.allowed(self.edges), self.places - self.edges), 0
        )

    def allowed(self, edges: Integers) -> Integers:
        """Within `rtol` or one edge, whichever is more."""
        return np.maximum(1, edges * self.rtol * (1 - MARGIN)).astype(np.int64)

    def undivided(self, table: Integers) -> Integers:
        """Add up the parts of each divided bin."""
        return np.add.reduceat(table, self.partition.undivided[:-1], axis=2)

    @cached_property
    def stiffness(self) -> Floats:
        return 1 / np.clip(self.slack / 3, _NARROWEST_WALL, _WIDEST_WALL) ** 2

    @cached_property
    def tilt(self) -> Floats:
        """With nothing else kept, this makes one edge more as likely as one fewer."""
        edges, free = self.edges.astype(float), (self.places - self.edges).astype(float)
        odds = np.ones(edges.shape)
        where = (self.slack > 0) & (self.skeleton is None)
        np.divide(free * (free + 1), edges * (edges + 1), odds, where=where)
        return np.log(odds) / 2

    @cached_property
    def bin_variances(self) -> Floats:
        """About the variance of each bin's total over all groups, in a chain."""
        each = np.minimum(1 / self.stiffness, self.slack * (self.slack + 1) / 3)
        variances: Floats = np.maximum(each.sum(axis=(0, 1)), 1)
        return variances

    @property
    def expected_pairs(self) -> float:
        """About the reciprocal pairs that chance gives a directed graph with these classes."""
        forward, backward = self.edges[:-1].astype(float).transpose(1, 0, 2)
        products = np.where(self.is_within_group[:, None], forward**2 / 4, forward * backward)
        return float((products / np.maximum(self.pairs, 1)).sum())

    def numbers(self) -> Numbers:
        """For each ordered pair of groups, twice its row plus its direction."""
        table = self.partition.row_table()
        return 2 * table + (np.tri(len(table), k=-1, dtype=np.int32) * np.int32(self.directed))

    def are_kept_by(self, edges: Edges) -> bool:
        if self.skeleton is not None:
            found, wanted = edges.symmetrised(), self.skeleton.graph
            if not (np.array_equal(found[0], wanted[0]) and np.array_equal(found[1], wanted[1])):
                return False
        surplus = self.partition.count_edges(edges, self.directed) - self.edges
        return bool(
            (np.abs(surplus) <= self.slack).all()
            and (np.abs(self.undivided(surplus)) <= self.allowed(self.undivided(self.edges))).all()
            and not surplus.sum(axis=2).any()
        )

    def chances(self, edges: Edges) -> Floats:
        """For each arc, the share of the places in its class that hold an edge."""
        shares = (self.edges / np.maximum(self.places, 1)).transpose(0, 2, 1).ravel()
        ends = edges.sources(), edges.indices
        found: Floats = shares[self.partition.classes_with_direction(*ends, self.directed)]
        return found


def digest(partition: Partition) -> str:
    """What tells a checkpoint's groups, positions and bins from others."""
    checksum = hashlib.sha256(np.ascontiguousarray(partition.groups, "<i4").data)
    for array in partition.positions, partition.boundaries:
        checksum.update(array.astype("<f8").tobytes())
    return checksum.hexdigest()[:16]
