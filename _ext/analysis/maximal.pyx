# instruction sets: portable neon avx2
"""Counts the maximal simplices: those whose slots are all empty.

Simplices grow from their vertex of lowest degree, as in participation.pyx, by the method of Bron
and Kerbosch with a vertex and its slot in place of a vertex. Take any u that fits slot i. A simplex
whose further vertices up to that slot all have an edge to u, and the later ones an edge from u, has
room for u. So a maximal simplex makes some other insertion, and only those need to be tried.

Time is at most linear in the number of simplices, and memory in the edges.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest, words_for
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.slots cimport at_least, insert
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex


cdef cppclass Level:
    # The slots of the face of this dimension, over all of the root's neighbours; and the
    # insertions that have not been tried, over those that outrank the root.
    vector[Word] fitting
    vector[Word] untried
    uint64_t maximal


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef LocalRows local
    cdef Stable[Level] levels
    cdef int64_t n, max_dim, words, higher_words
    cdef bint directed

    def __init__(self, RankedGraph graph, int64_t max_dim, Worker worker):
        self.worker, self.max_dim = worker, max_dim
        self.n, self.directed = graph.adjacency.n, graph.adjacency.directed
        self.local.attach(graph.adjacency)

    cdef inline int64_t slots(self, int64_t dim) noexcept nogil:
        return dim + 2 if self.directed else 1

    cdef Level* prepared(self, int64_t dim) except NULL nogil:
        self.levels.grow(dim + 1)
        cdef Level* level = &self.levels[dim]
        at_least(level.fitting, self.slots(dim) * self.words)
        at_least(level.untried, self.slots(dim) * self.higher_words)
        return level

    cdef int visit_root(self, Vertex root) except -1 nogil:
        cdef int64_t slot, w
        self.local.open(root, self.n)
        tick(self.worker, 20 + 4 * self.local.columns.size())
        self.words, self.higher_words = self.local.words, words_for(self.local.higher)
        if self.max_dim:
            tick(self.worker, self.local.build(False))
        cdef Level* level = self.prepared(0)
        cdef const Word* own = self.local.row(self.local.higher)
        for slot in range(self.slots(0)):
            for w in range(self.words):
                level.fitting[slot * self.words + w] = own[2 * w + slot]
            for w in range(self.higher_words):
                level.untried[slot * self.higher_words + w] = (
                    own[2 * w + slot] & low_bits(self.local.higher - 64 * w)
                )
        return self.visit(0)

    cdef int visit(self, int64_t dim) except -1 nogil:
        cdef Level* level = &self.levels[dim]
        cdef Level* child
        cdef int64_t slots = self.slots(dim), words = self.words, higher_words = self.higher_words
        cdef int64_t pivot = self.n, pivot_slot = 0, slot, w
        cdef const Word* row
        cdef Word left
        for slot in range(slots):
            for w in range(words):
                left = level.fitting[slot * words + w]
                if left:
                    if 64 * w + lowest(left) < pivot:
                        pivot, pivot_slot = 64 * w + lowest(left), slot
                    break
        level.maximal += pivot == self.n
        tick(self.worker, 10 + 2 * slots * words)
        if pivot >= self.local.higher or dim == self.max_dim:
            return 0
        for slot in range(slots):
            for w in range(higher_words):
                left = level.untried[slot * higher_words + w]
                left &= ~self.local.row(pivot)[2 * w + (slot > pivot_slot)]
                while left:
                    row, child = self.local.row(64 * w + lowest(left)), self.prepared(dim + 1)
                    insert(
                        level.fitting.data(), slots, words, row, slot, child.fitting.data(), words
                    )
                    insert(
                        level.untried.data(), slots, higher_words, row, slot, child.untried.data(),
                        higher_words,
                    )
                    self.visit(dim + 1)
                    level.untried[slot * higher_words + w] ^= left & -left
                    left &= left - 1
        return 0


def count(RankedGraph graph not None, int64_t max_dim, Worker worker not None):
    """The maximal simplices of this thread's roots, up to the highest dimension that it reached."""
    cdef Counter counter = Counter(graph, max_dim, worker)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            counter.visit_root(root)
    return [counter.levels[d].maximal for d in range(counter.levels.size())]
