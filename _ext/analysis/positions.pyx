# instruction sets: portable neon avx2
"""Adds up what stands at each position of the simplices of a directed graph, without listing them.

Simplices are reached as in participation.pyx. Those that one slot of a face makes share all of the
face, which is credited once for all of them. The edge from position i to j is pair number
j (j - 1) / 2 + i. Values of edges are first gathered into a matrix over the root's columns.

Time is linear in the simplices times their size, and memory in the edges times the dimensions.
Sums of values are kept by unit, a fixed set of roots, so that no thread shows in their rounding.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, lowest
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.shared_sums cimport add_shared, mark_shared
from nx_simplex._kernels.core.slots cimport at_least, insert
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.edge_items cimport edge_item
from nx_simplex._kernels.graph.ranked cimport Adjacency, RankedGraph, Vertex

import numpy as np

cdef enum:
    # By dimension: for each vertex and position, its simplices; for each edge, a bit for each pair
    # that it stands at; or for each pair, the known values' number, sum and sum of squares.
    VERTEX_COUNTS = 0
    EDGE_MARKS = 1
    EDGE_SUMS = 2


cdef cppclass Level:
    # The face of this size that is being visited, and the columns that fit one of its slots.
    vector[Word] face
    vector[Word] slots
    vector[Word] children
    # For the simplices of this dimension.
    vector[Word] counts
    vector[double] sums
    uint8_t* table


cdef inline int64_t pair_number(int64_t i, int64_t j) noexcept nogil:
    return j * (j - 1) // 2 + i


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef Adjacency graph
    cdef LocalRows local
    cdef Stable[Level] storage
    cdef vector[Level*] levels
    cdef const double[::1] values
    # For the edge from one column to another. The root is the last column.
    cdef vector[Word] items
    cdef vector[double] local_values
    cdef dict tables
    cdef int64_t min_dim, max_dim, prepared, columns
    cdef int kind

    def __init__(self, RankedGraph graph, dimensions, int kind, values, tables, Worker worker):
        self.worker, self.graph, self.tables = worker, graph.adjacency, tables
        self.min_dim, self.max_dim = dimensions
        self.kind, self.values = kind, values
        self.local.attach(self.graph)

    cdef Level* prepare(self, int64_t size) except NULL nogil:
        while <int64_t>self.levels.size() <= size:
            self.storage.grow(self.levels.size() + 1)
            self.levels.push_back(&self.storage.back())
            self.levels.back().table = NULL
        cdef Level* level = self.levels[size]
        at_least(level.face, size)
        at_least(level.slots, (size + 1) * self.local.words)
        at_least(level.children, self.columns)
        if self.kind == EDGE_SUMS:
            level.sums.resize(3 * pair_number(0, size + 1))
        elif size >= self.min_dim:
            if self.kind == VERTEX_COUNTS:
                at_least(level.counts, (size + 1) * self.columns)
            if level.table == NULL:
                with gil:
                    level.table = self.shared_table(size)
        self.prepared = size
        return level

    cdef int visit_root(self, Vertex root) except -1 nogil:
        cdef int64_t d, i, w, vertex
        cdef Word* counts
        self.local.open(root, root)
        tick(self.worker, 20 + 4 * self.local.higher)
        if self.local.higher < self.min_dim:
            return 0
        self.columns = self.local.higher + 1
        tick(self.worker, self.local.build(True))
        if self.kind != VERTEX_COUNTS:
            self.gather_edges(root)
        cdef Level* level = self.prepare(1)
        level.face[0] = self.local.higher
        cdef const Word* own = self.local.row(self.local.higher)
        for w in range(self.local.words):
            level.slots[w], level.slots[self.local.words + w] = own[2 * w], own[2 * w + 1]
        self.visit(1, self.local.words)
        for d in range(self.min_dim, self.prepared + 1 if self.kind == VERTEX_COUNTS else 0):
            level = self.levels[d]
            for i in range(self.columns):
                vertex = self.local.columns[i] if i < self.local.higher else root
                counts = level.counts.data() + i * (d + 1)
                for w in range(d + 1):
                    add_shared(<uint64_t*>level.table + vertex * (d + 1) + w, counts[w])
                    counts[w] = 0
        return 0

    cdef int gather_edges(self, Vertex root) except -1 nogil:
        cdef int64_t own, other, w, at, item
        cdef Vertex lower
        cdef Word left
        if self.kind == EDGE_MARKS:
            at_least(self.items, self.columns * self.columns)
        elif <int64_t>self.local_values.size() < self.columns * self.columns:
            self.local_values.resize(self.columns * self.columns)
        for own in range(self.columns):
            lower = self.local.columns[own] if own < self.local.higher else root
            tick(self.worker, 3 * own)
            for w in range(2 * self.local.words):
                left = self.local.row(own)[w]
                while left:
                    other = 64 * (w >> 1) + lowest(left)
                    left &= left - 1
                    item = edge_item(self.graph, lower, self.local.columns[other], w & 1)
                    at = own * self.columns + other if w & 1 else other * self.columns + own
                    if self.kind == EDGE_MARKS:
                        self.items[at] = item
                    else:
                        self.local_values[at] = self.values[item]
        return 0

    cdef int visit(self, int64_t size, int64_t words) except -1 nogil:
        cdef Level* level = self.levels[size]
        cdef Level* child
        cdef Word* children = level.children.data()
        cdef const Word* row
        cdef Word left, fitting
        cdef int64_t slot, count, i, j, w, child_words
        for slot in range(size + 1):
            count = 0
            for w in range(words):
                left = level.slots[slot * words + w]
                while left:
                    children[count] = 64 * w + lowest(left)
                    left &= left - 1
                    count += 1
            if not count:
                continue
            tick(self.worker, 10 + (size + count) * (size + words))
            if size >= self.min_dim:
                self.credit(level, size, slot, count)
            if size == self.max_dim:
                continue
            child = self.prepare(size + 1) if self.prepared == size else self.levels[size + 1]
            for i in range(count):
                row, child_words, fitting = self.local.row(children[i]), (children[i] >> 6) + 1, 0
                insert(
                    level.slots.data(), size + 1, words, row, slot, child.slots.data(), child_words
                )
                for w in range((size + 2) * child_words):
                    fitting |= child.slots[w]
                if fitting:
                    for j in range(size):
                        child.face[j + (j >= slot)] = level.face[j]
                    child.face[slot] = children[i]
                    self.visit(size + 1, child_words)
        return 0

    cdef inline void credit(
        self, Level* level, int64_t d, int64_t slot, int64_t count
    ) noexcept nogil:
        """The d-simplices that the level's `count` children make in this slot."""
        cdef const Word* face = level.face.data()
        cdef const Word* children = level.children.data()
        cdef int64_t i, j, place
        cdef Word zero = 0
        for j in range(d):
            place = j + (j >= slot)
            if self.kind == VERTEX_COUNTS:
                level.counts[face[j] * (d + 1) + place] += count
                continue
            for i in range(j):
                self.credit_edges(
                    level, d, pair_number(i + (i >= slot), place),
                    face[i] * self.columns + face[j], &zero, 0, 1, count,
                )
            if j < slot:
                self.credit_edges(
                    level, d, pair_number(place, slot), face[j] * self.columns, children, 1,
                    count, 1,
                )
            else:
                self.credit_edges(
                    level, d, pair_number(slot, place), face[j], children, self.columns, count, 1
                )
        for i in range(count if self.kind == VERTEX_COUNTS else 0):
            level.counts[children[i] * (d + 1) + slot] += 1

    cdef inline void credit_edges(
        self, Level* level, int64_t d, int64_t pair, int64_t first, const Word* offsets,
        int64_t stride, int64_t count, double times,
    ) noexcept nogil:
        """The local edges ``first + stride * offsets[i]`` stand so many `times` at this pair."""
        cdef double known = 0, total = 0, squares = 0, value
        cdef int64_t i, row_bytes = (pair_number(0, d + 1) + 7) >> 3
        if self.kind == EDGE_MARKS:
            for i in range(count):
                mark_shared(level.table + self.items[first + stride * offsets[i]] * row_bytes, pair)
            return
        for i in range(count):
            value = self.local_values[first + stride * offsets[i]]
            if value == value:
                known, total, squares = known + 1, total + value, squares + value * value
        level.sums[3 * pair] += times * known
        level.sums[3 * pair + 1] += times * total
        level.sums[3 * pair + 2] += times * squares

    cdef uint8_t* shared_table(self, int64_t d) except NULL:
        shape = self.graph.n, 8 * (d + 1)
        if self.kind == EDGE_MARKS:
            shape = 2 * self.graph.into.start[self.graph.n], (pair_number(0, d + 1) + 7) >> 3
        cdef uint8_t[:, ::1] table = self.tables.setdefault(d, np.zeros(shape, np.uint8))
        return &table[0, 0]

    cdef int hand_in_sums(self, int64_t unit) except -1:
        cdef int64_t d, i
        cdef double[::1] sums
        for d in range(1, self.levels.size()):
            self.tables[d, unit] = array = np.empty(self.levels[d].sums.size())
            sums = array
            for i in range(sums.shape[0]):
                sums[i], self.levels[d].sums[i] = self.levels[d].sums[i], 0
        return 0


def count(
    RankedGraph graph not None, dimensions, int kind, const double[::1] values not None,
    int64_t units, dict tables not None, Worker worker not None,
):
    """Fill `tables` for the first to the last of `dimensions`, which are at least 1.

    Counts and marks are in ``tables[d]``, as bytes, and sums in ``tables[d, unit]``. `values` are
    by edge, numbered as in edge_items.pxd. A unit has the roots that leave it as their remainder.
    """
    cdef Counter counter = Counter(graph, dimensions, kind, values, tables, worker)
    cdef int64_t unit, root
    with nogil:
        while (unit := next_unit(worker)) >= 0:
            root = unit
            while root < graph.adjacency.n:
                counter.visit_root(root)
                root += units
            if kind == EDGE_SUMS:
                with gil:
                    counter.hand_in_sums(unit)
