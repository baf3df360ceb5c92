# instruction sets: portable neon avx2
"""Counts the sets of vertices that hold a simplex, in a directed graph.

A set does if every two of its vertices are joined, and its one-way edges make no cycle: any order
that those allow is then a simplex. Subsets of such a set are such sets, so they grow as cliques do,
from their vertex of lowest degree. A new vertex x rules out the candidates that have a one-way edge
to x or an ancestor of it, and one from x or a descendant.

Time is linear in the sets below the top dimension, times their size, and memory in the edges.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest, popcount
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.slots cimport at_least
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex

cdef enum:
    # A larger set has too many subsets to count.
    MOST = 64


@cython.final
cdef class Counter:
    cdef Worker worker
    cdef LocalRows local
    cdef int64_t max_dim
    cdef vector[Word] candidates
    cdef const Word* rows[MOST]
    # For each member, the earlier ones that are its ancestors, and its descendants.
    cdef Word related[MOST][2]
    cdef uint64_t counts[MOST + 1]

    def __init__(self, RankedGraph graph, int64_t max_dim, Worker worker):
        self.worker, self.max_dim = worker, min(max_dim, <int64_t>MOST)
        self.local.attach(graph.adjacency)

    cdef int visit_root(self, Vertex root) except -1 nogil:
        cdef int64_t w
        self.local.open(root, root)
        tick(self.worker, 20 + 4 * self.local.higher)
        self.counts[1] += self.local.higher
        if self.local.higher < 2 or self.max_dim < 2:
            return 0
        tick(self.worker, self.local.build(True))
        cdef Word* candidates = at_least(self.candidates, MOST * self.local.words)
        for w in range(self.local.words):
            candidates[w] = low_bits(self.local.higher - 64 * w)
        self.rows[0] = self.local.row(self.local.higher)
        self.related[0][0] = self.related[0][1] = 0
        return self.visit(1, self.local.words)

    cdef int visit(self, int64_t size, int64_t words) except -1 nogil:
        """Count the sets that have at least two more members than the present one."""
        cdef Word* following = self.candidates.data() + size * self.local.words
        cdef const Word* candidates = following - self.local.words
        cdef const Word* row
        cdef Word left, joined, found
        cdef int64_t i, w, column
        for i in range(words):
            left = candidates[i]
            tick(self.worker, 5 + popcount(left) * (3 + i) * size)
            while left:
                column = 64 * i + lowest(left)
                left &= left - 1
                row = self.rows[size] = self.local.row(column)
                joined = found = 0
                for w in range(i + 1):
                    following[w] = candidates[w] & (row[2 * w] | row[2 * w + 1])
                    joined |= following[w]
                if not joined:
                    continue
                self.relate(size, column)
                for w in range(i + 1):
                    following[w] &= ~(self.one_way(size, w, 0) & self.one_way(size, w, 1))
                    found += popcount(following[w])
                self.counts[size + 1] += found
                if found > 1 and size + 1 < self.max_dim:
                    self.visit(size + 1, i + 1)
        return 0

    cdef inline void relate(self, int64_t size, int64_t column) noexcept nogil:
        """Find the ancestors and the descendants of a new member."""
        cdef Word before = 0, after = 0, to, back, bit
        cdef int64_t j
        for j in range(size):
            back = (self.rows[j][2 * (column >> 6)] >> (column & 63)) & 1
            to = (self.rows[j][2 * (column >> 6) + 1] >> (column & 63)) & 1
            before |= (to & ~back) << j
            after |= (back & ~to) << j
        # A path between two members rises to its latest member, and falls from there.
        for j in range(size):
            before |= -<Word>((self.related[j][1] & before) != 0) & (<Word>1 << j)
            after |= -<Word>((self.related[j][0] & after) != 0) & (<Word>1 << j)
        for j in range(size):
            bit = <Word>1 << j
            before |= self.related[j][0] & -<Word>((before & bit) != 0)
            after |= self.related[j][1] & -<Word>((after & bit) != 0)
        self.related[size][0], self.related[size][1] = before, after

    cdef inline Word one_way(self, int64_t size, int64_t w, int side) noexcept nogil:
        """The columns with a one-way edge to the newest member or an ancestor; on side 1, from it
        or a descendant."""
        cdef Word members = self.related[size][side] | (<Word>1 << size), found = 0
        cdef const Word* row
        while members:
            row = self.rows[lowest(members)]
            members &= members - 1
            found |= row[2 * w + side] & ~row[2 * w + 1 - side]
        return found


def count(RankedGraph graph not None, int64_t max_dim, Worker worker not None):
    """The sets of this thread's roots, by dimension from 1."""
    cdef Counter counter = Counter(graph, max_dim, worker)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            counter.visit_root(root)
    return [counter.counts[d] for d in range(1, counter.max_dim + 1)]
