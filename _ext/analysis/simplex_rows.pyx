# instruction sets: portable neon avx2
"""Lists the simplices of one dimension, as rows of vertices with the source first.

They are reached as in enumeration.pyx, from their vertex of lowest degree, so their order is fixed.
A face with fewer candidates than it lacks vertices is left. The search can pause anywhere, since
one root can have more simplices than fit in memory. Its own memory is linear in the edges.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest, popcount
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.slots cimport at_least, insert
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex

cdef enum:
    # A search pauses after about so many nanoseconds.
    WORK_BETWEEN_PAUSES = 1000000


cdef cppclass Level:
    # A face: its vertices in order, and its slots. Only columns below `limit` may be inserted.
    vector[int32_t] face
    vector[Word] slots
    int64_t words, limit
    # The insertions that are still to be made: those `left` of this word, and all later ones.
    int64_t slot, word
    Word left


@cython.final
cdef class Search:
    """For simplices of `size` vertices, or the maximal ones. Vertices go by their own numbers."""

    cdef RankedGraph graph
    cdef const int32_t[::1] numbers
    cdef LocalRows local
    cdef Stable[Level] levels  # By the size of the face.
    cdef int64_t size, depth, work, next_root
    cdef bint maximal, directed

    def __init__(self, RankedGraph graph not None, int64_t size, bint maximal):
        self.graph, self.numbers, self.size, self.maximal = graph, graph.order, size, maximal
        self.directed = graph.adjacency.directed
        self.local.attach(graph.adjacency)

    @property
    def is_finished(self):
        return self.depth == 0 and self.next_root == self.graph.adjacency.n

    def take(self, int32_t[:, ::1] rows not None):
        """Fill rows with the next simplices, and return how many. That may be none yet."""
        cdef int64_t found = 0
        self.work = 0
        with nogil:
            while found < rows.shape[0] and self.work < WORK_BETWEEN_PAUSES:
                if self.depth == 0:
                    if self.next_root == self.graph.adjacency.n:
                        break
                    self.open(self.next_root)
                    self.next_root += 1
                found += self.go_on(&rows[found, 0], rows.shape[0] - found)
        return found

    cdef int open(self, Vertex root) except -1 nogil:
        cdef int64_t w
        self.local.open(root, self.graph.adjacency.n if self.maximal else root)
        self.work += 20 + 4 * self.local.columns.size()
        self.depth = self.local.higher + 1 >= self.size
        if not self.depth:
            return 0
        if self.size > 2 - self.maximal:
            self.work += self.local.build(not self.maximal)
        cdef Level* level = self.prepared(1, self.local.higher)
        for w in range(level.words):
            level.slots[w] = self.local.row(self.local.higher)[2 * w]
            level.slots[level.words + w] = self.local.row(self.local.higher)[2 * w + 1]
        level.face[0] = self.numbers[root]
        return 0

    cdef inline Level* prepared(self, int64_t size, int64_t limit) except NULL nogil:
        if <int64_t>self.levels.size() <= size:
            self.levels.grow(size + 1)
        cdef Level* level = &self.levels[size]
        level.face.resize(size)
        at_least(level.slots, (size + 1) * self.local.words)
        # A simplex is maximal only if no column at all fits it.
        level.words = self.local.words if self.maximal else (limit + 63) >> 6
        level.limit, level.slot, level.word, level.left = limit, 0, -1, 0
        return level

    cdef int64_t go_on(self, int32_t* rows, int64_t room) except -1 nogil:
        """Search until the root is done, `room` rows are full, or it is time to pause. Without
        `rows`, it only counts."""
        cdef int64_t found = 0, slots, column, j
        cdef Level* level
        cdef Level* child
        while self.depth and found < room and self.work < WORK_BETWEEN_PAUSES:
            level, slots = &self.levels[self.depth], self.depth + 1 if self.directed else 1
            self.work += 2 + level.words
            if self.depth == self.size:
                if not (self.maximal and self.candidates(level, slots, 64 * level.words)):
                    if rows != NULL:
                        self.write(rows + found * self.size, level, self.size, 0)
                    found += 1
                self.depth -= 1
            elif not level.left:
                level.word += 1
                if 64 * level.word >= level.limit:
                    level.slot, level.word = level.slot + 1, 0
                if level.slot == slots:
                    self.depth -= 1
                else:
                    level.left = level.slots[level.slot * level.words + level.word]
                    level.left &= low_bits(level.limit - 64 * level.word)
            elif self.depth + 1 == self.size and not self.maximal:
                if rows == NULL:
                    found, level.left = found + popcount(level.left), 0
                while level.left and found < room:
                    column = self.local.columns[64 * level.word + lowest(level.left)]
                    level.left &= level.left - 1
                    self.write(rows + found * self.size, level, level.slot, self.numbers[column])
                    found += 1
            else:
                column = 64 * level.word + lowest(level.left)
                level.left &= level.left - 1
                child = self.prepared(self.depth + 1, column)
                insert(
                    level.slots.data(), slots, level.words, self.local.row(column), level.slot,
                    child.slots.data(), child.words,
                )
                slots += self.directed
                if self.depth + 1 + self.candidates(child, slots, column) >= self.size:
                    for j in range(self.depth):
                        child.face[j + (j >= level.slot)] = level.face[j]
                    child.face[level.slot] = self.numbers[self.local.columns[column]]
                    self.depth += 1
        return found

    cdef inline int64_t candidates(self, Level* level, int64_t slots, int64_t limit) noexcept nogil:
        """The columns below `limit` that fit some slot."""
        cdef int64_t count = 0, slot, w
        cdef Word any_slot
        for w in range((limit + 63) >> 6):
            any_slot = 0
            for slot in range(slots):
                any_slot |= level.slots[slot * level.words + w]
            count += popcount(any_slot & low_bits(limit - 64 * w))
        return count

    cdef inline void write(
        self, int32_t* row, Level* level, int64_t slot, int32_t v
    ) noexcept nogil:
        """The face, with `v` in this slot unless it is whole. A clique is sorted."""
        cdef int64_t j
        for j in range(self.depth):
            row[j + (j >= slot)] = level.face[j]
        if slot < self.size:
            row[slot] = v
        if not self.directed:
            sort(row, row + self.size)

    cdef int64_t of_root(self, Vertex root, int32_t* rows, Worker worker) except -1 nogil:
        cdef int64_t found = 0
        self.open(root)
        while True:
            found += self.go_on(rows + found * self.size if rows != NULL else NULL, 1LL << 62)
            tick(worker, self.work)
            self.work = 0
            if not self.depth:
                return found


def count(
    RankedGraph graph not None, int64_t size, bint maximal, int64_t[::1] counts not None,
    Worker worker not None,
):
    """Set ``counts[root]`` for this thread's roots."""
    cdef Search search = Search(graph, size, maximal)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            counts[root] = search.of_root(root, NULL, worker)


def fill(
    RankedGraph graph not None, bint maximal, const int64_t[::1] starts not None,
    int32_t[:, ::1] rows not None, Worker worker not None,
):
    """Write each root's simplices from ``rows[starts[root]]``. `starts` adds up those counts."""
    cdef Search search = Search(graph, rows.shape[1], maximal)
    cdef int64_t root
    with nogil:
        while (root := next_unit(worker)) >= 0:
            if starts[root + 1] > starts[root]:
                search.of_root(root, &rows[starts[root], 0], worker)
