# instruction sets: portable neon avx2
"""Counts, for each vertex or each edge, the simplices that contain it.

Simplices are reached as in enumeration.pyx: from the vertex of lowest degree, by inserting
vertices of ever higher degree into the slots that they fit. Every simplex below an insertion
contains the inserted vertex and its edges to the face, so those are credited once with the
totals of that subtree. Credits gather in tables over the root's neighbourhood, and are added to
the shared tables when the root is done.

Time is linear in the number of simplices, and memory in the edges times the dimensions. Each
simplex is visited, so no count comes near 2^64. Only dimensions from 2 up are counted.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest, popcount
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.shared_sums cimport add_shared
from nx_simplex._kernels.core.slots cimport insert
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.edge_items cimport edge_item
from nx_simplex._kernels.graph.ranked cimport Adjacency, RankedGraph, Vertex

import numpy as np


cdef extern from * nogil:
    void __builtin_prefetch(const void* address)


cdef enum:
    # Who is credited with a simplex.
    NODES = 0
    EDGES = 1


cdef cppclass Level:
    # The face of this dimension that is being visited: its columns in order, and its slots.
    vector[int64_t] face
    vector[Word] slots
    vector[Word] sides
    # By dimension, the simplices below that face.
    vector[uint64_t] subtree
    # The simplices of this dimension, by local item and by item of the whole graph.
    vector[uint64_t] credits
    uint64_t* table


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef Adjacency graph
    cdef LocalRows local
    cdef Stable[Level] storage
    cdef vector[Level*] levels  # By dimension.
    cdef vector[int64_t] first_item  # Of each word of each local row; edges are its set bits.
    cdef vector[int64_t] shared_item  # Of each local item.
    cdef dict tables
    cdef int64_t max_dim, items, local_items, directions
    cdef int64_t prepared  # The last level that has room for the present root.
    cdef Vertex root
    cdef int to

    def __init__(self, RankedGraph graph, int64_t max_dim, int to, tables, Worker worker):
        self.worker, self.graph, self.tables = worker, graph.adjacency, tables
        self.max_dim, self.to = max_dim, to
        self.local.attach(self.graph)
        self.directions = 2 if self.graph.directed else 1
        self.items = self.graph.n
        if to == EDGES:
            self.items = self.directions * self.graph.into.start[self.graph.n]

    cdef int prepare(self, size_t dim) except -1 nogil:
        """Make room for the faces of a dimension under the present root."""
        cdef Level* level
        if self.levels.size() == dim:
            self.storage.grow(dim + 1)
            self.levels.push_back(&self.storage.back())
            self.levels[dim].face.resize(dim + 1)
            self.levels[dim].table = NULL
            for level in self.levels:
                level.subtree.resize(dim + 1)
        self.prepared, level = dim, self.levels[dim]
        if level.slots.size() < (dim + 2) * self.local.words:
            level.slots.resize((dim + 2) * self.local.words)
            level.sides.resize(2 * level.slots.size())
        if <int64_t>level.credits.size() < self.local_items:
            level.credits.resize(self.local_items)
        return 0

    cdef int visit_root(self, Vertex root) except -1 nogil:
        cdef int64_t side, w, top
        self.root = root
        self.local.open(root, root)
        tick(self.worker, 20 + 4 * self.local.higher)
        if self.local.higher < 2:
            return 0
        tick(self.worker, self.local.build(True))
        self.local_items = self.number_edges() if self.to == EDGES else self.local.higher + 1
        self.prepare(0)
        cdef Level* level = self.levels[0]
        level.face[0] = self.local.higher
        for side in range(self.directions):
            for w in range(self.local.words):
                level.slots[side * self.local.words + w] = (
                    self.local.row(self.local.higher)[2 * w + side]
                )
        top = self.visit_children(0, self.local.words)
        if top < 2:
            return 0
        if self.to == NODES:
            self.credit(self.local.higher, 0, top)
        self.shared_item.resize(self.local_items)
        if self.to == EDGES:
            self.find_shared_edges()
        else:
            for w in range(self.local_items):
                self.shared_item[w] = self.vertex(w)
        return self.flush(top)

    cdef inline Vertex vertex(self, int64_t column) noexcept nogil:
        return self.local.columns[column] if column < self.local.higher else self.root

    cdef inline Word edges_in(self, int64_t column, int64_t i) noexcept nogil:
        """Word i of a row. The odd words of an undirected row only repeat the even ones."""
        return self.local.row(column)[i] if (i & 1) < self.directions else 0

    cdef int64_t number_edges(self) except -1 nogil:
        cdef int64_t length = 2 * self.local.words, count = 0, column, i
        self.first_item.resize(length * (self.local.higher + 1))
        for column in range(self.local.higher + 1):
            for i in range(length):
                self.first_item[column * length + i] = count
                count += popcount(self.edges_in(column, i))
        return count

    cdef int64_t visit_children(self, int64_t dim, int64_t words) except -1 nogil:
        """Fill `subtree` for the level's face, and return the top dimension that it reaches."""
        if self.prepared == dim:
            self.prepare(dim + 1)
        cdef Level* level = self.levels[dim]
        cdef int64_t slots = dim + 2 if self.graph.directed else 1, top = dim + 1
        cdef int64_t children = 0, slot, column, i, w
        cdef const Word* row
        cdef Word* sides = level.sides.data()
        cdef uint64_t* credits = self.levels[dim + 1].credits.data()
        cdef Word left, before, after, candidates, goes_on = -<Word>(dim + 1 < self.max_dim)
        # Most children have none of their own. To tell quickly, each slot gets a row of the
        # candidates that could come before an insertion there, and after it.
        for w in range(words):
            before = after = 0
            for slot in range(slots):
                before |= level.slots[slot * words + w] & goes_on
                sides[2 * (slot * words + w)] = before
                after |= level.slots[(slots - 1 - slot) * words + w] & goes_on
                sides[2 * ((slots - 1 - slot) * words + w) + 1] = after
        for slot in range(slots):
            for i in range(words):
                left = level.slots[slot * words + i]
                children += popcount(left)
                while left:
                    column = 64 * i + lowest(left)
                    left &= left - 1
                    row, candidates = self.local.row(column), 0
                    for w in range(2 * i + 2):
                        candidates |= sides[2 * slot * words + w] & row[w]
                    if candidates:
                        top = self.visit_child(dim, words, slot, column, top)
                    if dim == 0:
                        continue
                    if self.to == NODES:
                        credits[column] += 1
                    else:
                        for w in range(dim + 1):
                            credits[self.local_edge(level.face[w], column, w < slot)] += 1
        level.subtree[dim + 1] = children
        tick(self.worker, 10 + slots * words + children * (5 + dim + words))
        return top

    cdef int64_t visit_child(
        self, int64_t dim, int64_t words, int64_t slot, int64_t column, int64_t top
    ) except -1 nogil:
        """Visit a child that has children. `top` is that of its parent's `subtree` so far."""
        cdef Level* level = self.levels[dim]
        cdef Level* child = self.levels[dim + 1]
        # Rows are triangular, so the child's slots end before its own column.
        cdef int64_t child_words = (column >> 6) + 1, reached, j
        insert(
            level.slots.data(), dim + 2 if self.graph.directed else 1, words,
            self.local.row(column), slot, child.slots.data(), child_words,
        )
        if self.to == EDGES:
            for j in range(dim + 1):
                child.face[j + (j >= slot)] = level.face[j]
            child.face[slot] = column
        reached = self.visit_children(dim + 1, child_words)
        if self.to == EDGES:
            for j in range(dim + 1):
                self.credit(self.local_edge(level.face[j], column, j < slot), dim + 1, reached)
        else:
            self.credit(column, dim + 1, reached)
        for j in range(dim + 2, reached + 1):
            level.subtree[j] = child.subtree[j] + (level.subtree[j] if j <= top else 0)
        return max(top, reached)

    cdef inline int64_t local_edge(self, int64_t lower, int64_t column, bint up) noexcept nogil:
        cdef int64_t i = 2 * (column >> 6) + up
        return self.first_item[2 * self.local.words * lower + i] + popcount(
            self.local.row(lower)[i] & low_bits(column & 63)
        )

    cdef inline void credit(self, int64_t item, int64_t dim, int64_t top) noexcept nogil:
        """Give an item the simplices below the face of this dimension."""
        cdef const uint64_t* subtree = self.levels[dim].subtree.data()
        cdef int64_t d
        for d in range(max(dim + 1, 2), top + 1):
            self.levels[d].credits[item] += subtree[d]

    cdef int find_shared_edges(self) except -1 nogil:
        cdef int64_t item = 0, column, i
        cdef Vertex lower, higher
        cdef Word left
        for column in range(self.local.higher + 1):
            lower = self.vertex(column)
            for i in range(2 * self.local.words):
                left = self.edges_in(column, i)
                tick(self.worker, 1 + 30 * popcount(left))
                while left:
                    higher = self.local.columns[64 * (i >> 1) + lowest(left)]
                    self.shared_item[item] = edge_item(self.graph, lower, higher, i & 1)
                    left &= left - 1
                    item += 1
        return 0

    cdef int flush(self, int64_t top) except -1 nogil:
        """Move the root's credits to the shared tables."""
        cdef const int64_t* items = self.shared_item.data()
        cdef Level* level
        cdef int64_t d, i
        for d in range(2, top + 1):
            level = self.levels[d]
            if level.table == NULL:
                with gil:
                    level.table = self.shared_table(d)
            # An atomic addition waits for its cache line, so they are all asked for first.
            for i in range(self.local_items):
                __builtin_prefetch(level.table + (items[i] if level.credits[i] else 0))
            for i in range(self.local_items):
                add_shared(level.table + items[i], level.credits[i])
                level.credits[i] = 0
            tick(self.worker, 10 * self.local_items)
        return 0

    cdef uint64_t* shared_table(self, int64_t d) except NULL:
        cdef uint64_t[::1] table = self.tables.setdefault(d, np.zeros(self.items, np.uint64))
        return &table[0]


def count(
    RankedGraph graph not None, int64_t max_dim, int to, dict tables not None,
    Worker worker not None,
):
    """Add this thread's roots to ``tables[d]``, which all threads share. `max_dim` is over 1."""
    cdef Counter counter = Counter(graph, max_dim, to, tables, worker)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            counter.visit_root(root)
