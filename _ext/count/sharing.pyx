# instruction sets: portable avx2
"""Counts without visiting each simplex, by sharing the work between orderings of a vertex set.

An almost-simplex is closed, and then one of the C(d + 1, 2) in a simplex, or open: a sequence
that lacks exactly one forward edge. A root counts the simplices and open sequences in which it
has the last rank. Their other vertices are its higher neighbours, but for the far end of a
missing edge at the root. recursion.hpp does the counting.

Ranks should follow a degeneracy order, which keeps the higher neighbours few; no root may have
more than MAX_COLUMNS. Time depends on the number of distinct candidate sets, not of simplices.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Wide, Word, to_int, words_for
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.graph.ranked cimport Lists, RankedGraph, Vertex


cdef extern from "count/recursion.hpp" namespace "nxs" nogil:
    const int kMaxColumns

    cdef cppclass Neighbourhood:
        bint directed
        int columns
        int words
        vector[Word] rows

    cdef cppclass Heartbeat:
        int (*report)(void*, int64_t) except -1 nogil
        void* context

    cdef cppclass RootCounts:
        vector[Wide] simplices
        vector[Wide] open
        int64_t look_ups

    cdef cppclass AnyRecursion:
        void count(
            const Neighbourhood& around, int columns, int longest, bint with_open,
            size_t table_bytes, Heartbeat heartbeat, RootCounts& result,
        ) except +


MAX_COLUMNS = kMaxColumns

cdef int64_t WORK_OF_A_LOOK_UP = 40


cdef int report(void* worker, int64_t look_ups) except -1 nogil:
    return tick(<Worker>worker, WORK_OF_A_LOOK_UP * look_ups)


@cython.final
cdef class RootCounter:
    """One thread's counter. `load` a root, then `count` it."""

    cdef RankedGraph graph
    cdef Worker worker
    cdef Neighbourhood around
    cdef AnyRecursion recursion
    cdef vector[uint32_t] row_of  # 1 + a vertex's row in the neighbourhood, or 0.
    cdef vector[Vertex] members
    cdef int longest
    cdef bint almost
    cdef size_t table_bytes

    def __init__(
        self, RankedGraph graph not None, int64_t max_dim, bint almost, size_t table_bytes,
        Worker worker not None,
    ):
        self.graph = graph
        self.worker = worker
        self.longest = min(max_dim, kMaxColumns + 1) + 1
        self.almost = almost
        self.table_bytes = table_bytes
        self.around.directed = graph.adjacency.directed

    def load(self, Vertex root):
        """Gather the root's neighbourhood, and return its number of columns."""
        if root >= self.graph.adjacency.n:
            raise IndexError(root)
        with nogil:
            self.list_columns(root)
        if self.around.columns > kMaxColumns:
            raise ValueError(f"a root may have at most {kMaxColumns} higher neighbours")
        cdef int column
        with nogil:
            self.around.rows.clear()
            self.around.rows.resize(2 * self.around.words * self.members.size())
            for column in range(self.around.columns + 1):
                self.mark(self.graph.adjacency.out, column, root, 0)
                self.mark(self.graph.adjacency.into, column, root, self.around.words)
        return self.around.columns

    def count(self, int columns):
        """Simplices and open sequences by dimension, within the first columns, and the work."""
        cdef RootCounts counts
        cdef Heartbeat heartbeat
        heartbeat.report, heartbeat.context = report, <void*>self.worker
        columns = max(0, min(columns, self.around.columns))
        with nogil:
            self.recursion.count(
                self.around, columns, self.longest, self.almost, self.table_bytes, heartbeat, counts
            )
        return (
            by_dimension(counts.simplices), by_dimension(counts.open),
            WORK_OF_A_LOOK_UP * counts.look_ups,
        )

    cdef int list_columns(self, Vertex root) except -1 nogil:
        cdef Vertex v
        cdef vector[pair[uint32_t, Vertex]] shuffled
        cdef size_t i
        for v in self.members:
            self.row_of[v] = 0
        self.members.clear()
        if self.row_of.size() <= root:
            self.row_of.resize(root + 1)
        self.enter_higher(self.graph.adjacency.out, root)
        self.enter_higher(self.graph.adjacency.into, root)
        # In a scrambled order, the first columns are a fair sample for predicting the work.
        for v in self.members:
            shuffled.push_back(pair[uint32_t, Vertex](<uint32_t>((v + root) * 2654435761U), v))
        sort(shuffled.begin(), shuffled.end())
        for i in range(shuffled.size()):
            self.members[i] = shuffled[i].second
            self.row_of[shuffled[i].second] = i + 1
        self.around.columns = self.members.size()
        self.around.words = words_for(self.around.columns + 1)
        return self.enter(root)

    cdef int enter_higher(self, const Lists& lists, Vertex root) except -1 nogil:
        cdef int64_t entry
        for entry in range(lists.start[root], lists.lower_bound(root, root)):
            self.enter(lists.at(entry))
        return 0

    cdef inline int enter(self, Vertex v) except -1 nogil:
        if self.row_of[v] == 0:
            self.members.push_back(v)
            self.row_of[v] = self.members.size()
        return 0

    cdef int mark(self, const Lists& lists, int column, Vertex root, int half) except -1 nogil:
        """Set the column's bit in one half of its neighbours' rows, adding rows where needed."""
        cdef Vertex u = self.members[column], v
        cdef int64_t entry, last = lists.lower_bound(u, root + 1)
        cdef size_t row_words = 2 * self.around.words
        for entry in range(lists.start[u], last):
            v = lists.at(entry)
            if self.row_of[v] == 0:
                if not self.almost:
                    continue
                self.enter(v)
                self.around.rows.resize(row_words * self.members.size())
            self.around.rows[row_words * (self.row_of[v] - 1) + half + (column >> 6)] |= (
                <Word>1 << (column & 63)
            )
        return tick(self.worker, 20 + 3 * (last - lists.start[u]))


cdef dict by_dimension(const vector[Wide]& by_length):
    return {length - 1: to_int(by_length[length]) for length in range(3, by_length.size())}
