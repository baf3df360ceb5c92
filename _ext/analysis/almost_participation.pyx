# instruction sets: portable neon avx2
"""Counts, for each vertex, the almost-simplices that contain it, and the simplices.

An almost-simplex is a face with two different vertices u and v that fit slots i <= j. Let C_i hold
those that fit slot i, and T be the sum of their sizes. A vertex that fits k slots is then, from
slot i, in T + |C_i| - k - 1 pairs, and each vertex of the face is in all of them. In an undirected
graph there is one slot, and each of its vertices is in T - 1 pairs.

Faces are reached as in enumeration.pyx, but keep their candidates as lists, since each candidate is
credited anyway. Time is about linear in the simplices times their size, and memory in the edges.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest
from nx_simplex._kernels.core.candidates cimport Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.shared_sums cimport add_shared
from nx_simplex._kernels.core.slots cimport at_least
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex

import numpy as np


cdef cppclass Level:
    # For the faces of one size: the candidates of the present one, and its newest column.
    Candidates candidates
    int64_t column
    # By slot, the sum of the sizes of those before it.
    vector[Word] before
    # Pairs of the simplices with one more vertex and the almost-simplices with two: by column and
    # then for the root, and by vertex.
    vector[Word] credits
    uint64_t* table


cdef inline int sides_of(const Word* row, int64_t column) noexcept nogil:
    cdef const Word* words = row + 2 * (column >> 6)
    return ((words[0] >> (column & 63)) & 1) | ((words[1] >> (column & 63)) & 1) << 1


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef LocalRows local
    cdef Stable[Level] storage
    cdef vector[Level*] levels  # By the size of the face.
    cdef dict tables
    cdef int64_t n, max_dim, prepared
    cdef int sides  # Those that count: in an undirected graph only one.
    cdef double total

    def __init__(self, RankedGraph graph, int64_t max_dim, tables, Worker worker):
        self.worker, self.max_dim, self.tables = worker, max_dim, tables
        self.n, self.sides = graph.adjacency.n, 3 if graph.adjacency.directed else 1
        self.local.attach(graph.adjacency)

    cdef Level* prepare(self, int64_t size) except NULL nogil:
        while <int64_t>self.levels.size() <= size:
            self.storage.grow(self.levels.size() + 1)
            self.levels.push_back(&self.storage.back())
            self.levels.back().table = NULL
        cdef Level* level = self.levels[size]
        if level.candidates.size() <= self.local.columns.size():
            level.candidates.resize(self.local.columns.size() + 1)
        at_least(level.before, size + 3)
        at_least(level.credits, 2 * self.local.columns.size() + 2)
        self.prepared = size
        return level

    cdef int visit_root(self, Vertex root) except -1 nogil:
        self.local.open(root, self.n)
        cdef int64_t columns = self.local.columns.size(), size, c, vertex
        cdef int sides
        tick(self.worker, 20 + 4 * columns + self.local.build(False))
        cdef Level* level = self.prepare(1)
        for c in range(columns):
            sides = sides_of(self.local.row(self.local.higher), c) & self.sides
            level.candidates[c] = Candidate(c, 1 - (sides & 1), sides >> 1)
        level.column = columns
        self.visit(1, columns, self.local.higher)
        for size in range(1, self.prepared + 1):
            level = self.levels[size]
            if level.table == NULL:
                with gil:
                    level.table = self.shared_table(size)
            for c in range(2 * columns + 2):
                vertex = self.local.columns[c >> 1] if c < 2 * columns else root
                add_shared(level.table + 2 * vertex + (c & 1), level.credits[c])
                level.credits[c] = 0
        return 0

    cdef int visit(self, int64_t size, int64_t count, int64_t limit) except -1 nogil:
        """Credit a face of `count` candidates, and its cofaces with columns below `limit`."""
        cdef Level* level = self.levels[size]
        cdef const Candidate* candidates = level.candidates.data()
        cdef Word* credits = level.credits.data()
        cdef Word simplices = 0, almost = 0
        cdef int64_t i, slot, found, kept
        cdef Level* child = NULL
        tick(self.worker, 10 + 3 * count)
        if count > 1 and size < self.max_dim:
            almost = self.credit_pairs(level, size, count)
            child = self.prepare(size + 1) if self.prepared == size else self.levels[size + 1]
        for i in range(count):
            if candidates[i].vertex >= limit:
                break
            credits[2 * candidates[i].vertex] += candidates[i].last + 1 - candidates[i].first
            simplices += candidates[i].last + 1 - candidates[i].first
            if child != NULL:
                child.column = candidates[i].vertex
                # At the top dimension only the simplices count, whose vertices come in order.
                found = count if size + 1 < self.max_dim else i
                tick(self.worker, found)
                for slot in range(candidates[i].first, candidates[i].last + 1):
                    if (kept := self.narrow(level, size, found, child, slot)):
                        self.visit(size + 1, kept, child.column)
        for i in range(1, size + 1):
            credits[2 * self.levels[i].column] += simplices
            credits[2 * self.levels[i].column + 1] += almost
        return 0

    cdef inline Word credit_pairs(self, Level* level, int64_t size, int64_t count) noexcept nogil:
        """Credit the candidates with their almost-simplices, and return how many there are."""
        cdef const Candidate* candidates = level.candidates.data()
        cdef Word* before = level.before.data()
        cdef Word* credits = level.credits.data()
        cdef Word total = 0, members = 0, twice = 0, share, fits
        cdef int64_t i
        cdef Word change
        for i in range(count):
            before[candidates[i].first] += 1
            before[candidates[i].last + 1] -= 1
        for i in range(size + 2):
            change, before[i] = before[i], total
            members += change
            total += members
        for i in range(count):
            fits = candidates[i].last + 1 - candidates[i].first
            share = before[candidates[i].last + 1] - before[candidates[i].first]
            share = share + fits * (total - fits - 1) if self.sides == 3 else total - 1
            credits[2 * candidates[i].vertex + 1] += share
            twice += share
        for i in range(size + 2):
            before[i] = 0
        self.total += twice
        return twice >> 1

    cdef inline int64_t narrow(
        self, Level* level, int64_t size, int64_t count, Level* child, int slot
    ) noexcept nogil:
        """Find the child's candidates among the first `count`, and return their number."""
        cdef const Word* row = self.local.row(child.column)
        cdef const Candidate* candidates = level.candidates.data()
        cdef Candidate* kept = child.candidates.data()
        cdef Candidate one
        cdef int64_t i, w, joined = 0, fitting = 0
        cdef Word left
        if size == 1:  # Every column is a candidate.
            for w in range((count + 63) >> 6):
                left = (row[2 * w] | row[2 * w + 1]) & low_bits(count - 64 * w)
                while left:
                    kept[joined] = candidates[64 * w + lowest(left)]
                    left &= left - 1
                    joined += 1
        else:
            for i in range(count):
                kept[joined] = one = candidates[i]
                w = 2 * (one.vertex >> 6)
                joined += ((row[w] | row[w + 1]) >> (one.vertex & 63)) & 1
        for i in range(joined):
            one = kept[i]
            w = narrow_slots(&one, sides_of(row, one.vertex) & self.sides, slot)
            kept[fitting] = one
            fitting += w
        return fitting

    cdef uint64_t* shared_table(self, int64_t d) except NULL:
        cdef uint64_t[:, ::1] table = self.tables.setdefault(d, np.zeros((self.n, 2), np.uint64))
        return &table[0, 0]


def count(
    RankedGraph graph not None, int64_t max_dim, dict tables not None, Worker worker not None
):
    """Add this thread's roots to `tables`, which all threads share. `max_dim` is at least 1.

    ``tables[d][v]`` has the d-simplices and the almost-(d + 1)-simplices of v. Returns twice the
    almost-simplices that it found, roughly, so that an overflow shows.
    """
    cdef Counter counter = Counter(graph, max_dim, tables, worker)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            counter.visit_root(root)
    return counter.total
