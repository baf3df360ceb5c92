"""Counts the almost-d-simplices that an edge u -> v closes: the d-simplices it would be in.

A face's slots are kept as one sorted list of candidates, each with the run of slots that it
fits. Faces grow by vertices of ever higher degree, and narrowing a list by a vertex costs little
more than the shorter of the list and the vertex's neighbours, so a hub's list is never scanned for
a small face. A graph dense enough for a bit matrix to be small is looked up in that instead.

For one pair, the simplices are grown from the edge itself. For all pairs with one source u, each
(d - 1)-simplex at u is a face with u in some slot, and adds to every v that fits that face in
the same or a later slot. That takes time for the (d - 1)-simplices and the almost-d-simplices.
Memory is linear in the graph. Each step adds at most d, so no count comes near 2^64. All
vertices are given by rank, and d is at least 2.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from nx_simplex._kernels.core.candidates cimport AFTER, BEFORE, Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.graph.ranked cimport Adjacency, RankedGraph, Vertex

import numpy as np


cdef enum:
    # How much longer one list must be for searching it to beat scanning it.
    SKEW = 32


cdef struct Insertion:
    Vertex vertex
    int32_t slot


cdef inline int keep(
    Candidates& kept, Candidate candidate, int sides, int32_t slot
) except -1 nogil:
    if narrow_slots(&candidate, sides, slot):
        kept.push_back(candidate)
    return 0


cdef inline int sides_in(const uint8_t* row, Vertex v) noexcept nogil:
    return row[v >> 2] >> 2 * (v & 3) & 3


def side_matrix(RankedGraph graph not None):
    """For each w and v, two bits: the sides of w that v can be on. For dense graphs."""
    cdef Adjacency lists = graph.adjacency
    cdef uint8_t[:, ::1] matrix = np.zeros((lists.n, (lists.n + 3) >> 2), np.uint8)
    cdef int64_t w, entry
    cdef Vertex v
    for w in range(lists.n):
        for entry in range(lists.into.start[w], lists.into.start[w + 1]):
            v = lists.into.at(entry)
            matrix[w, v >> 2] |= BEFORE << 2 * (v & 3)
        for entry in range(lists.out.start[w], lists.out.start[w + lists.directed]):
            v = lists.out.at(entry)
            matrix[w, v >> 2] |= AFTER << 2 * (v & 3)
        PyErr_CheckSignals()
    return matrix.base


@cython.final
cdef class Counter:
    """One thread's working memory, which lasts from one block of work to the next."""

    cdef RankedGraph owner
    cdef Adjacency graph
    cdef Worker worker
    cdef int64_t d
    cdef atomic[int64_t] current_pair
    cdef uint8_t[::1] sides  # Zero between uses, like `closed`.
    cdef uint64_t[::1] closed
    cdef const uint8_t[:, ::1] matrix
    cdef bint has_matrix
    cdef vector[int64_t] hits
    cdef Candidates neighbourhood
    cdef vector[Vertex] targets
    # By depth: the candidates of the face with the source, the next insertion into the face
    # without it, and that face's candidates, of which the first `known` lists are up to date.
    cdef vector[Candidates] inner
    cdef vector[Insertion] path
    cdef vector[Candidates] outer
    cdef int64_t known

    def __init__(self, RankedGraph graph not None, int64_t d, matrix):
        self.owner, self.graph, self.d = graph, graph.adjacency, d
        self.matrix, self.has_matrix = matrix, matrix is not None
        self.sides = np.zeros(self.graph.n, np.uint8)
        self.closed = np.zeros(self.graph.n, np.uint64)
        self.inner.resize(d)
        self.outer.resize(d)
        self.path.resize(d)
        self.current_pair.store(-1)

    @property
    def pair(self):
        """The index of the pair that is being counted, or -1. Any thread may ask."""
        return self.current_pair.load()

    cdef inline int64_t degree(self, Vertex v) noexcept nogil:
        return self.graph.into.degree(v) + self.graph.directed * self.graph.out.degree(v)

    cdef int neighbours(self, Vertex v, Candidates& found) except -1 nogil:
        """The candidates of the face that is v alone."""
        cdef int64_t a = self.graph.into.start[v], a_end = self.graph.into.start[v + 1]
        cdef int64_t b = self.graph.out.start[v]
        cdef int64_t b_end = self.graph.out.start[v + 1] if self.graph.directed else b
        cdef Vertex x, y, beyond = self.graph.n
        found.clear()
        while a < a_end or b < b_end:
            x = self.graph.into.at(a) if a < a_end else beyond
            y = self.graph.out.at(b) if b < b_end else beyond
            found.push_back(Candidate(min(x, y), y < x, y <= x))
            a += x <= y
            b += y <= x
        return tick(self.worker, 10 + 3 * found.size())

    cdef void mark(self, Vertex w, uint8_t before, uint8_t after) noexcept nogil:
        cdef Adjacency graph = self.graph
        cdef uint8_t* sides = &self.sides[0]
        cdef int64_t entry
        for entry in range(graph.into.start[w], graph.into.start[w + 1]):
            sides[graph.into.at(entry)] = before
        if graph.directed:
            for entry in range(graph.out.start[w], graph.out.start[w + 1]):
                sides[graph.out.at(entry)] = sides[graph.out.at(entry)] & before | after

    cdef int look_up(
        self, const Candidate* pool, int64_t size, Insertion step, Candidates& kept
    ) except -1 nogil:
        cdef const uint8_t* row = &self.matrix[step.vertex, 0]
        cdef int64_t i, hits = 0
        if <int64_t>self.hits.size() < size:
            self.hits.resize(size)
        cdef int64_t* hit = self.hits.data()
        # Gather the neighbours first, since a branch on each would be mispredicted.
        for i in range(size):
            hit[hits] = i
            hits += sides_in(row, pool[i].vertex) != 0
        for i in range(hits):
            keep(kept, pool[hit[i]], sides_in(row, pool[hit[i]].vertex), step.slot)
        return 0

    cdef int narrow(
        self, const Candidate* pool, int64_t size, Insertion step, Candidates& kept
    ) except -1 nogil:
        """Those of `pool` that are still candidates after an insertion."""
        cdef Vertex w = step.vertex
        cdef int64_t degree = self.degree(w), i, low = 0, high, middle
        cdef Candidate neighbour
        cdef int sides
        kept.clear()
        if self.has_matrix and size <= SKEW * degree:
            self.look_up(pool, size, step, kept)
        elif degree > SKEW * size:
            for i in range(size):
                sides = BEFORE * self.graph.into.contains(w, pool[i].vertex)
                if self.graph.directed:
                    sides |= AFTER * self.graph.out.contains(w, pool[i].vertex)
                keep(kept, pool[i], sides, step.slot)
        elif size > SKEW * degree:
            self.neighbours(w, self.neighbourhood)
            for neighbour in self.neighbourhood:
                high = size
                while low < high:
                    middle = (low + high) >> 1
                    if pool[middle].vertex < neighbour.vertex:
                        low = middle + 1
                    else:
                        high = middle
                if low < size and pool[low].vertex == neighbour.vertex:
                    sides = BEFORE * (neighbour.first == 0) | AFTER * neighbour.last
                    keep(kept, pool[low], sides, step.slot)
        else:
            self.mark(w, BEFORE, AFTER)
            for i in range(size):
                if self.sides[pool[i].vertex]:
                    keep(kept, pool[i], self.sides[pool[i].vertex], step.slot)
            self.mark(w, 0, 0)
        return tick(self.worker, 20 + SKEW * min(size, degree))

    cdef int add_simplices(self, int64_t depth, uint64_t* total) except -1 nogil:
        """Count the d-simplices over the face of depth + 1 vertices."""
        cdef Candidates* pool = &self.inner[depth]
        cdef int64_t i
        cdef Candidate w
        cdef int32_t slot
        # Each vertex leaves only those before it, and there must be enough of them.
        for i in range(self.d - 1 - depth, <int64_t>pool.size()):
            w = pool[0][i]
            if depth == self.d - 1:
                total[0] += w.last - w.first + 1
                continue
            for slot in range(w.first, w.last + 1):
                self.narrow(pool.data(), i, Insertion(w.vertex, slot), self.inner[depth + 1])
                self.add_simplices(depth + 1, total)
        return 0

    cdef int add_pair(self, Vertex u, Vertex v, uint64_t* total) except -1 nogil:
        if u == v:
            return 0
        cdef Insertion second = Insertion(v, self.graph.directed)
        if self.degree(v) < self.degree(u):
            second, u = Insertion(u, 0), v
        self.neighbours(u, self.inner[0])
        self.narrow(self.inner[0].data(), self.inner[0].size(), second, self.inner[1])
        return self.add_simplices(1, total)

    def count_pairs(
        self, const int32_t[::1] sources, const int32_t[::1] targets, uint64_t[::1] counts,
        Worker worker not None,
    ):
        """Add to `counts` for this thread's share of the pairs."""
        cdef int64_t pair
        self.worker = worker
        with nogil:
            while (pair := next_unit(worker)) >= 0:
                self.current_pair.store(pair)
                self.add_pair(sources[pair], targets[pair], &counts[pair])
        self.current_pair.store(-1)

    cdef int add_faces(self, int64_t depth, int32_t position) except -1 nogil:
        """Go through the (d - 1)-simplices over the face that has the source at `position`."""
        if depth == self.d - 1:
            return self.add_targets(position)
        cdef Candidates* pool = &self.inner[depth]
        cdef Insertion* step = &self.path[depth]
        cdef int64_t i
        cdef Candidate w
        cdef int32_t slot, without_source
        for i in range(self.d - 2 - depth, <int64_t>pool.size()):
            w = pool[0][i]
            for slot in range(w.first, w.last + 1):
                without_source = slot - (slot > position)
                if step.vertex != w.vertex or step.slot != without_source:
                    step[0] = Insertion(w.vertex, without_source)
                    self.known = min(self.known, depth)
                if depth < self.d - 2:
                    self.narrow(pool.data(), i, Insertion(w.vertex, slot), self.inner[depth + 1])
                self.add_faces(depth + 1, position + (self.graph.directed and slot <= position))
        return 0

    cdef int add_targets(self, int32_t position) except -1 nogil:
        # These lists can be long, so they wait until a face is known to need them.
        cdef Candidates* pool
        cdef Candidate v
        if self.known == 0:
            self.neighbours(self.path[0].vertex, self.outer[0])
            self.known = 1
        while self.known < self.d - 1:
            pool = &self.outer[self.known - 1]
            self.narrow(pool.data(), pool.size(), self.path[self.known], self.outer[self.known])
            self.known += 1
        for v in self.outer[self.d - 2]:
            if v.last >= position:
                if self.closed[v.vertex] == 0:
                    self.targets.push_back(v.vertex)
                self.closed[v.vertex] += v.last - max(v.first, position) + 1
        return tick(self.worker, 10 + 3 * self.outer[self.d - 2].size())

    def count_sources(self, const int32_t[::1] sources, int64_t most, Worker worker not None):
        """Take sources until more than `most` non-edges that close something are found.

        Returns how many were taken, and the non-edges as rows of (unit, target, count).
        """
        cdef vector[uint64_t] found
        cdef int64_t unit, taken = 0, entry
        cdef Vertex u, v
        self.worker = worker
        with nogil:
            while <int64_t>found.size() <= 3 * most and (unit := next_unit(worker)) >= 0:
                u, taken = sources[unit], taken + 1
                self.neighbours(u, self.inner[0])
                self.add_faces(0, 0)
                self.closed[u] = 0
                for entry in range(self.graph.out.start[u], self.graph.out.start[u + 1]):
                    self.closed[self.graph.out.at(entry)] = 0
                for v in self.targets:
                    if self.closed[v]:
                        found.push_back(unit)
                        found.push_back(v)
                        found.push_back(self.closed[v])
                        self.closed[v] = 0
                self.targets.clear()
        if found.empty():
            return taken, np.empty((0, 3), np.uint64)
        return taken, np.array(<uint64_t[:found.size()]>found.data()).reshape(-1, 3)
