"""Counts and draws pairs of nodes by their two groups and their bin of distance.

The nodes must be numbered group by group. Each group is halved again and again into a tree of
bounding boxes, which is tight if near nodes have near numbers. Two boxes whose pairs all lie in one
bin are counted at once. A draw takes each pair with one chance for its bin, by skipping ahead
within pairs of boxes, and drops the small surplus; it takes time about linear in the pairs drawn.
Groups that are mixed in space would each meet every other at every place. Their near pairs are
better scanned one by one, in a single tree of all nodes.
Memory never depends on the number of all pairs.
"""

cimport cython
from libc.math cimport log, log1p, sqrt
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.random_stream cimport Stream, random_below, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.space.distance cimport Space, bin_of, space_of, squared_distance

import numpy as np

cdef enum:
    LEAF = 16
    # Two boxes are not split any further for fewer candidates than this.
    FEW_CANDIDATES = 12


cdef struct Box:
    int64_t start, size
    # The halves are the next box and this one; 0 for a leaf.
    int64_t second


cdef struct Quota:
    # Of a class in a scan: its pairs still to come, how many of those to take, and where they go.
    int64_t left, wanted, start, taken


cdef struct Scan:
    # NULL unless the tree is being scanned.
    const int32_t* groups
    const int32_t* rows
    int64_t group_count, row_count, bins
    Quota* quotas
    # The two ends of each pair taken; NULL to count.
    int32_t* ends


cdef inline int64_t list_distances(
    const Space* space, const Box* one, const Box* other, double* squared
) noexcept nogil:
    cdef int64_t u, v, size = 0
    for u in range(one.start, one.start + one.size):
        for v in range(u + 1 if one == other else other.start, other.start + other.size):
            squared[size] = squared_distance(space, u, v)
            size += 1
    return size


def squared_distances(
    const double[:, ::1] positions, const int32_t[::1] tails, const int32_t[::1] heads
):
    cdef Space space = space_of(positions, np.zeros(0))
    cdef double[::1] found = np.empty(tails.shape[0])
    cdef int64_t i
    with nogil:
        for i in range(tails.shape[0]):
            found[i] = squared_distance(&space, tails[i], heads[i])
    return np.asarray(found)


def bins_between(
    const double[:, ::1] positions, const double[::1] thresholds, const int32_t[::1] tails,
    const int32_t[::1] heads,
):
    cdef Space space = space_of(positions, thresholds)
    cdef int64_t[::1] found = np.empty(tails.shape[0], np.int64)
    cdef int64_t i
    with nogil:
        for i in range(tails.shape[0]):
            found[i] = bin_of(&space, squared_distance(&space, tails[i], heads[i]))
    return np.asarray(found)


@cython.final
cdef class PairTree:
    cdef object arrays
    cdef Space space
    cdef vector[Box] boxes
    # For each box, its lowest and then its highest coordinates.
    cdef vector[double] corners
    cdef vector[int64_t] roots
    cdef Worker worker
    # By bin, for two groups: the pairs counted or, in a draw, their chance and those taken.
    cdef int64_t* counted
    cdef vector[double] chances
    cdef vector[vector[int64_t]] taken
    cdef Stream stream
    cdef Scan scanning

    def __init__(self, positions, thresholds, const int64_t[::1] starts, Worker worker not None):
        """Group g has the nodes from `starts[g]` on."""
        cdef int64_t g
        self.arrays, self.worker = (positions, thresholds), worker
        self.space = space_of(positions, thresholds)
        self.chances.resize(self.space.bins)
        self.taken.resize(self.space.bins)
        with nogil:
            for g in range(starts.shape[0] - 1):
                self.roots.push_back(self.build(starts[g], starts[g + 1] - starts[g]))

    cdef int64_t build(self, int64_t start, int64_t size) except -1 nogil:
        cdef int64_t k, v, second, index = self.boxes.size(), axes = self.space.axes
        cdef double x
        self.boxes.push_back(Box(start, size, 0))
        self.corners.resize(2 * axes * (index + 1))
        cdef double* low = self.corners.data() + 2 * axes * index
        for v in range(start, start + size):
            for k in range(axes):
                x = self.space.positions[v * axes + k]
                low[k] = x if v == start else min(low[k], x)
                low[axes + k] = x if v == start else max(low[axes + k], x)
        tick(self.worker, size * (1 + axes))
        if size > LEAF:
            self.build(start, size // 2)
            second = self.build(start + size // 2, size - size // 2)
            self.boxes[index].second = second
        return index

    def count(self, const int32_t[:, ::1] between):
        """For each row (g, h), with g <= h, the unordered pairs in each bin."""
        cdef int64_t[:, ::1] pairs = np.zeros((between.shape[0], self.space.bins), np.int64)
        cdef int64_t row
        with nogil:
            for row in range(between.shape[0]):
                self.counted = &pairs[row, 0]
                self.visit(self.roots[between[row, 0]], self.roots[between[row, 1]])
        return np.asarray(pairs)

    def draw(
        self, const int32_t[:, ::1] between, const int64_t[:, ::1] pairs,
        const int64_t[:, ::1] wanted, uint64_t seed,
    ):
        """A uniform choice of `wanted` of the counted `pairs`: the ends in g, and those in h.

        They come row by row and bin by bin, and within those in random order.
        """
        if np.any(np.asarray(wanted) > pairs):
            raise ValueError("more pairs are wanted than there are")
        cdef int32_t[:, ::1] ends = np.empty((2, np.sum(wanted)), np.int32)
        cdef int64_t row, b, i, j, at = 0
        cdef vector[int64_t]* taken
        self.counted = NULL
        self.stream.state = seed
        with nogil:
            for row in range(between.shape[0]):
                for b in range(self.space.bins):
                    self.taken[b].clear()
                while self.set_chances(&pairs[row, 0], &wanted[row, 0]):
                    self.visit(self.roots[between[row, 0]], self.roots[between[row, 1]])
                for b in range(self.space.bins):
                    taken = &self.taken[b]
                    for i in range(wanted[row, b]):
                        j = i + random_below(&self.stream, taken.size() - i)
                        ends[0, at], ends[1, at] = taken[0][j] >> 32, <int32_t>taken[0][j]
                        taken[0][j] = taken[0][i]
                        at += 1
                    tick(self.worker, 5 + 20 * wanted[row, b])
        return np.asarray(ends)

    def scan(
        self, const int32_t[::1] groups, const int32_t[:, ::1] rows, int64_t[:, :, ::1] quotas,
        int32_t[:, ::1] ends=None, uint64_t seed=0,
    ):
        """In a tree of one group, go through the pairs of the nodes' true `groups`.

        `rows` numbers those, and `quotas` has a `Quota` for each row and each of the first bins.
        Without `ends`, this counts into `left`. With it, it draws as `draw` does.
        """
        cdef Scan* s = &self.scanning
        s.groups, s.rows, s.group_count = &groups[0], &rows[0, 0], rows.shape[0]
        s.quotas, s.row_count, s.bins = <Quota*>&quotas[0, 0, 0], quotas.shape[0], quotas.shape[1]
        s.ends = NULL
        if ends is not None:
            s.ends = &ends[0, 0]
        self.stream.state = seed
        with nogil:
            self.visit(0, 0)

    cdef int scan_between(self, const Box* one, const Box* other) except -1 nogil:
        cdef const Scan* s = &self.scanning
        cdef const Space* space = &self.space
        cdef int64_t u, v, row
        cdef double squared
        for u in range(one.start, one.start + one.size):
            for v in range(u + 1 if one == other else other.start, other.start + other.size):
                squared = squared_distance(space, u, v)
                if squared < space.thresholds[s.bins - 1]:
                    row = s.rows[s.groups[u] * s.group_count + s.groups[v]]
                    if row < s.row_count:
                        self.meet(s.quotas + row * s.bins + bin_of(space, squared), u, v)
        return tick(self.worker, 10 * one.size * other.size)

    cdef inline void meet(self, Quota* quota, int32_t u, int32_t v) noexcept nogil:
        """Each pair is taken with the share of those left that is still wanted."""
        cdef const Scan* s = &self.scanning
        if s.ends == NULL:
            quota.left += 1
            return
        quota.left -= 1
        if not quota.wanted or random_below(&self.stream, quota.left + 1) >= quota.wanted:
            return
        cdef int32_t* last = s.ends + 2 * (quota.start + quota.taken)
        quota.wanted, quota.taken = quota.wanted - 1, quota.taken + 1
        cdef int32_t* place = last - 2 * random_below(&self.stream, quota.taken)
        last[0], last[1] = place[0], place[1]
        place[0], place[1] = (u, v) if s.groups[u] <= s.groups[v] else (v, u)

    cdef bint set_chances(self, const int64_t* pairs, const int64_t* wanted) noexcept nogil:
        """Start afresh in the bins that have too few pairs. False if there is none."""
        cdef int64_t b
        cdef bint is_short = False
        for b in range(self.space.bins):
            self.chances[b] = 0
            if <int64_t>self.taken[b].size() < wanted[b]:
                self.taken[b].clear()
                self.chances[b] = min(1, (wanted[b] + 3 * sqrt(wanted[b]) + 1) / pairs[b])
                is_short = True
        return is_short

    cdef inline void find_bins(self, int64_t a, int64_t b, int64_t* bins) noexcept nogil:
        """The first and last bin that a pair of the two boxes can lie in."""
        cdef int64_t k, axes = self.space.axes
        cdef const double* p = self.corners.data() + 2 * axes * a
        cdef const double* q = self.corners.data() + 2 * axes * b
        cdef double gap, span, nearest = 0, furthest = 0
        for k in range(axes):
            gap = max(p[k] - q[axes + k], q[k] - p[axes + k], 0)
            span = max(p[axes + k] - q[k], q[axes + k] - p[k])
            nearest += gap * gap
            furthest += span * span
        bins[0], bins[1] = bin_of(&self.space, nearest), bin_of(&self.space, furthest)

    cdef int visit(self, int64_t a, int64_t b) except -1 nogil:
        cdef Box* one = &self.boxes[a]
        cdef Box* other = &self.boxes[b]
        cdef int64_t i
        cdef int64_t bins[2]
        cdef double chance = 0
        self.find_bins(a, b, bins)
        tick(self.worker, 50)
        cdef bint is_whole = bins[0] == bins[1] or not (one.second or other.second)
        if self.scanning.groups:
            if bins[0] >= self.scanning.bins:
                return 0
            if not (one.second or other.second):
                return self.scan_between(one, other)
        elif self.counted:
            if is_whole:
                return self.count_between(one, other, bins)
        else:
            for i in range(bins[0], bins[1] + 1):
                chance = max(chance, self.chances[i])
            if is_whole or chance * one.size * other.size < FEW_CANDIDATES:
                return self.take_between(one, other, chance) if chance else 0
        if a == b:
            self.visit(a + 1, a + 1)
            self.visit(a + 1, one.second)
            return self.visit(one.second, one.second)
        if one.size >= other.size:
            self.visit(a + 1, b)
            return self.visit(one.second, b)
        self.visit(a, b + 1)
        return self.visit(a, other.second)

    cdef int count_between(self, const Box* one, const Box* other, int64_t* bins) except -1 nogil:
        cdef double squared[<int>LEAF * <int>LEAF]
        cdef int64_t i, b, size
        cdef int32_t beyond
        cdef Space space = self.space
        if bins[0] == bins[1]:
            size = one.size * (one.size - 1) // 2 if one == other else one.size * other.size
            self.counted[bins[0]] += size
            return 0
        if space.axes == 3:  # With a constant number, the compiler unrolls the sum.
            space.axes = 3
            size = list_distances(&space, one, other, squared)
        else:
            size = list_distances(&space, one, other, squared)
        self.counted[bins[0]] += size
        for b in range(bins[0], bins[1]):
            beyond = 0
            for i in range(size):
                beyond += squared[i] >= space.thresholds[b]
            self.counted[b] -= beyond
            self.counted[b + 1] += beyond
        return tick(self.worker, size * (2 + bins[1] - bins[0]))

    cdef int take_between(self, const Box* one, const Box* other, double chance) except -1 nogil:
        """Make each pair a candidate with `chance`, and thin those to the chances of their bins."""
        cdef int64_t u, v, b, at = -1, size = one.size * other.size
        cdef double gap, scale = 1 / log1p(-chance) if chance < 1 else 0
        while True:
            gap = scale * log(random_unit(&self.stream))
            if gap >= size - 1 - at:
                return 0
            at += 1 + <int64_t>gap
            u, v = one.start + at // other.size, other.start + at % other.size
            tick(self.worker, 50)
            if one == other and u >= v:
                continue
            b = bin_of(&self.space, squared_distance(&self.space, u, v))
            if random_unit(&self.stream) * chance < self.chances[b]:
                self.taken[b].push_back(u << 32 | v)
