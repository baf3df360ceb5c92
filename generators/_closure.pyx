"""Closes open almost-d-simplices one after another, each drawn uniformly, for d >= 2.

Preconditions: the edges are distinct and no loops, and an undirected edge is given once.

Method: an almost-simplex belongs to the latest of the edges that it needs. A new edge brings its
own almost-simplices and gives none to older edges, whose open ones can only become fewer. So an
edge's last count of them stays an upper bound for ever. A try picks an edge in proportion to its
bound, counts afresh while drawing one by reservoir sampling, and accepts with chance count /
bound. That gives every open almost-simplex the same chance. The count becomes the new bound, and
the first bounds come from the degrees, so only edges that are picked are ever searched.

Cost: a try searches the simplices around one edge. Memory is linear in the edges.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libcpp.random cimport mt19937_64
from libcpp.vector cimport vector

from nx_simplex._ext.schedule cimport Worker, tick
from nx_simplex.generators.growing cimport Link, Links, find, record

# Above any count that a search could finish, and far enough below overflow to be summed.
cdef double LARGEST_BOUND = 1e280


cdef struct Edge:
    int32_t source
    int32_t target


cdef struct Fit:
    # A vertex and the slots of a face, `first` to `last`, at which it can be inserted.
    int32_t vertex
    int32_t first
    int32_t last

ctypedef vector[Fit] Fits


cdef inline int64_t slot_pairs(Fit source, Fit target) noexcept nogil:
    """The almost-simplices on one face that miss the edge from `source` to `target`."""
    cdef int64_t slot, total = 0
    for slot in range(source.first, min(source.last, target.last) + 1):
        total += target.last - max(slot, target.first) + 1
    return total


@cython.final
cdef class Closure:
    """A graph to which `close` adds edges."""

    cdef bint directed
    cdef int d
    cdef vector[Links] links
    # In order of time. The first `given` are the input.
    cdef vector[Edge] edges
    cdef size_t given
    # A binary tree of sums; its second half holds each edge's bound.
    cdef vector[double] bounds
    cdef mt19937_64 generator
    cdef Worker worker

    # The search: its edge, the count so far and the missing edge that is drawn.
    cdef int64_t time
    cdef double count
    cdef Edge drawn
    # By the size of the face: what may join it, and what may be an end of the missing edge.
    cdef vector[Fits] joiners, ends

    def __init__(self, int64_t n, bint directed, int d, uint64_t seed):
        self.directed, self.d = directed, d
        self.generator.seed(seed)
        self.links.resize(n)
        self.joiners.resize(d + 1)
        self.ends.resize(d + 1)

    @property
    def added(self):
        return self.edges.size() - self.given

    def close(
        self, const int32_t[::1] sources, const int32_t[::1] targets, const int64_t[::1] times,
        size_t k, Worker worker not None,
    ):
        """The k edges added, or fewer if nothing is left open. Call it once.

        `times` is any permutation. It affects only the cost, as does the order of the edges.
        """
        cdef Py_ssize_t e
        cdef size_t time
        self.worker = worker
        self.given = sources.shape[0]
        self.edges.resize(self.given)
        with nogil:
            for e in range(sources.shape[0]):
                self.edges[times[e]] = Edge(sources[e], targets[e])
                self.link(times[e])
            self.make_room()
            for time in range(self.given):
                self.set_bound(time, self.first_bound(self.edges[time]))
                tick(worker, 100)
            while self.edges.size() - self.given < k and self.bounds[1] > 0:
                self.try_once()
        return [
            (self.edges[time].source, self.edges[time].target)
            for time in range(self.given, self.edges.size())
        ]

    def audit(self):
        """After `close`, each edge's open almost-simplices and the bound that is held on them."""
        cdef size_t time
        rows = []
        for time in range(self.edges.size()):
            self.search(time)
            rows.append((int(self.count), self.bounds[self.bounds.size() // 2 + time]))
        return rows

    cdef int try_once(self) except -1 nogil:
        cdef size_t time = self.pick_edge()
        cdef double bound = self.bounds[self.bounds.size() // 2 + time]
        self.search(time)
        self.set_bound(time, self.count)
        if self.uniform() * bound < self.count:
            self.edges.push_back(self.drawn)
            time = self.edges.size() - 1
            self.link(time)
            self.make_room()
            self.set_bound(time, self.first_bound(self.drawn))
        return tick(self.worker, 200)

    cdef inline double uniform(self) noexcept nogil:
        return (self.generator() >> 11) / 9007199254740992.0

    cdef int link(self, int64_t time) except -1 nogil:
        cdef Edge edge = self.edges[time]
        cdef int64_t back = INT64_MAX if self.directed else time
        record(&self.links[edge.source], Link(edge.target, time, back))
        record(&self.links[edge.target], Link(edge.source, back, time))
        return tick(self.worker, 100 + self.links[edge.source].size())

    cdef double first_bound(self, Edge edge) noexcept nogil:
        """Choose d - 2 common neighbours, one more node with its missing edge, and an order."""
        cdef double a = self.links[edge.source].size() - 1, b = self.links[edge.target].size() - 1
        cdef double common = min(a, b), bound = a + b + common * (self.d - 2) / 2
        cdef int i
        if common < self.d - 2:
            return 0
        for i in range(self.d - 2):
            bound *= (common - i) / (i + 1)
        if self.directed:
            for i in range(3, self.d + 2):
                bound *= i
        return min(bound * (1 + 1e-9), LARGEST_BOUND)  # Rounding must not bring it below.

    cdef int make_room(self) except -1 nogil:
        cdef size_t node, old = self.bounds.size() // 2, leaves = max(old, <size_t>1)
        while leaves < self.edges.size():
            leaves *= 2
        if leaves > old:
            self.bounds.resize(2 * leaves)
            for node in range(old):
                self.bounds[leaves + node] = self.bounds[old + node]
            for node in reversed(range(1, leaves)):
                self.bounds[node] = self.bounds[2 * node] + self.bounds[2 * node + 1]
        return 0

    cdef void set_bound(self, size_t time, double bound) noexcept nogil:
        # Sums are made anew, not corrected, so no rounding error outlives a large bound.
        cdef size_t node = self.bounds.size() // 2 + time
        self.bounds[node] = bound
        while node > 1:
            node //= 2
            self.bounds[node] = self.bounds[2 * node] + self.bounds[2 * node + 1]

    cdef size_t pick_edge(self) noexcept nogil:
        cdef size_t node = 1, leaves = self.bounds.size() // 2
        cdef double left = self.uniform() * self.bounds[1]
        while node < leaves:
            node *= 2
            if left >= self.bounds[node] and self.bounds[node + 1] > 0:
                left -= self.bounds[node]
                node += 1
        return node - leaves

    cdef int search(self, int64_t time) except -1 nogil:
        """Count the open almost-simplices of an edge, and draw one."""
        cdef Edge edge = self.edges[time]
        self.time, self.count = time, 0
        # One end of the edge is in the shared face, and the other is an end of the missing edge.
        self.begin(edge.target)
        self.grow(1, Fit(edge.source, 0, 0))
        self.begin(edge.source)
        self.grow(1, Fit(edge.target, self.directed, self.directed))
        # Or the whole edge is in the face.
        if self.d > 2:
            self.narrow(self.ends[1], 0, edge.target, self.directed, &self.ends[2])
            self.joiners[2].assign(self.ends[2].begin(), self.ends[2].end())
            self.grow(2, Fit(-1, 0, 0))
        return 0

    cdef int begin(self, int32_t vertex) except -1 nogil:
        """Make the face this one vertex."""
        cdef Fit fit
        cdef Link link
        self.ends[1].clear()
        for link in self.links[vertex]:
            fit = self.refit(Fit(link.vertex, 0, 0), link, 0)
            if fit.first <= fit.last:
                self.ends[1].push_back(fit)
        self.joiners[1].assign(self.ends[1].begin(), self.ends[1].end())
        return tick(self.worker, 5 * self.links[vertex].size())

    cdef inline Fit refit(self, Fit fit, Link link, int32_t slot) noexcept nogil:
        """`fit`, once a vertex that has `link` to it is inserted at `slot`. It may be empty."""
        if not self.directed:
            return Fit(fit.vertex, 0, 0 if link.out <= self.time else -1)
        cdef bint before = link.into <= self.time and fit.first <= slot
        cdef bint after = link.out <= self.time and fit.last >= slot
        if not (before or after):
            return Fit(fit.vertex, 0, -1)
        return Fit(
            fit.vertex,
            fit.first if before else max(fit.first, slot) + 1,
            fit.last + 1 if after else min(fit.last, slot),
        )

    cdef int narrow(
        self, const Fits& fits, size_t start, int32_t vertex, int32_t slot, Fits* out
    ) except -1 nogil:
        """Those of `fits`, from `start` on, that still fit once `vertex` is inserted at `slot`."""
        cdef size_t i, place = 0
        cdef Fit fit
        out.clear()
        for i in range(start, fits.size()):
            fit = self.refit(fits[i], find(self.links[vertex], &place, fits[i].vertex), slot)
            if fit.first <= fit.last:
                out.push_back(fit)
        return tick(self.worker, 20 + 10 * (fits.size() - start))

    cdef int grow(self, int size, Fit end) except -1 nogil:
        """Extend the face to d - 1 vertices in every way that keeps a slot for `end`, if any."""
        cdef size_t i, place = 0
        cdef int32_t slot
        cdef Fit joiner, moved = end
        cdef Link link
        if size == self.d - 1:
            if end.vertex >= 0:
                return self.offer(end, self.ends[size], 0)
            for i in range(self.ends[size].size()):
                self.offer(self.ends[size][i], self.ends[size], i + 1)
            return 0
        # Vertices join in ascending order, at any slot, so each face is reached once.
        for i in range(self.joiners[size].size()):
            if self.joiners[size].size() - i < <size_t>(self.d - 1 - size):
                break
            joiner = self.joiners[size][i]
            for slot in range(joiner.first, joiner.last + 1):
                if end.vertex >= 0:
                    link = find(self.links[end.vertex], &place, joiner.vertex)
                    moved = self.refit(end, Link(end.vertex, link.into, link.out), slot)
                    if moved.first > moved.last:
                        continue
                self.narrow(self.ends[size], 0, joiner.vertex, slot, &self.ends[size + 1])
                if size + 2 < self.d:
                    self.narrow(
                        self.joiners[size], i + 1, joiner.vertex, slot, &self.joiners[size + 1]
                    )
                self.grow(size + 1, moved)
        return tick(self.worker, 10 * self.joiners[size].size())

    cdef int offer(self, Fit end, const Fits& others, size_t start) except -1 nogil:
        """Count the edges that are missing now between `end` and `others` from `start` on."""
        cdef size_t i, place = 0
        cdef Link link
        for i in range(start, others.size()):
            if others[i].vertex != end.vertex:
                link = find(self.links[end.vertex], &place, others[i].vertex)
                if link.out == INT64_MAX:
                    self.tally(end, others[i])
                if link.into == INT64_MAX and self.directed:
                    self.tally(others[i], end)
        return tick(self.worker, 20 + 20 * (others.size() - start))

    cdef inline void tally(self, Fit source, Fit target) noexcept nogil:
        cdef double found = slot_pairs(source, target)
        self.count += found
        if found and self.uniform() * self.count < found:
            self.drawn = Edge(source.vertex, target.vertex)
