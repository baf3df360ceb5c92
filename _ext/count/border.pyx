# instruction sets: portable neon avx2
"""Counts what lies between a core, the vertices of rank below `core`, and the rest of a graph.

sharing.pyx counts within the core, and enumeration.pyx takes the faces with a vertex outside it.
That leaves the cofaces, and pairs of them, that reach out from a face within the core: the sums
over all of its slots, less those over the part inside. A face without a coface outside has no
descendant with one, so there are fewer faces to visit than simplices that leave the core.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, low_bits, lowest, to_int
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.slots cimport SlotSums, add_sums, insert, at_least
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex


cdef cppclass Level:
    vector[Word] slots
    SlotSums whole
    SlotSums inside


@cython.final
cdef class Border:
    cdef Worker worker
    cdef LocalRows local
    cdef Stable[Level] levels  # By the number of vertices in the face.
    cdef vector[Word] inner_slots
    cdef int64_t n, core, max_size, inner_columns
    cdef bint directed

    def __init__(self, RankedGraph graph, int64_t core, int64_t max_size, Worker worker):
        self.worker = worker
        self.local.attach(graph.adjacency)
        self.levels.grow(2)
        self.n, self.directed = graph.adjacency.n, graph.adjacency.directed
        self.core, self.max_size = core, max_size

    cdef int visit_root(self, Vertex root) except -1 nogil:
        self.local.open(root, self.n)
        self.inner_columns = (
            lower_bound(self.local.columns.begin(), self.local.columns.end(), <Vertex>self.core)
            - self.local.columns.begin()
        )
        cdef int64_t words = self.local.words, i
        cdef const Word* own = self.local.row(self.local.higher)
        cdef Word* slots = at_least(self.levels[1].slots, 2 * words)
        for i in range(words):
            slots[i], slots[words + i] = own[2 * i], own[2 * i + 1]
        if self.inner_columns < <int64_t>self.local.columns.size():
            tick(self.worker, self.local.build(False))
        return self.visit(1, self.local.higher)

    cdef int visit(self, size_t size, int64_t limit) except -1 nogil:
        cdef int64_t words = self.local.words, count = size + 1 if self.directed else 1
        cdef int64_t slot, i, child
        cdef Level* level = &self.levels[size]
        cdef const Word* slots = level.slots.data()
        cdef Word* inner = at_least(self.inner_slots, count * words)
        cdef Word outside = 0, left, mask
        tick(self.worker, 10 + 2 * count * words)
        for i in range(words):
            mask = low_bits(self.inner_columns - 64 * i)
            for slot in range(count):
                inner[slot * words + i] = slots[slot * words + i] & mask
                outside |= slots[slot * words + i] & ~mask
        if outside == 0:
            return 0
        add_sums(slots, count, words, level.whole)
        add_sums(inner, count, words, level.inside)
        if <int64_t>size == self.max_size:
            return 0
        if self.levels.size() == size + 1:
            self.levels.grow(size + 2)
        cdef Word* face = at_least(self.levels[size + 1].slots, (count + 1) * words)
        for slot in range(count):
            for i in range((limit + 63) >> 6):
                left = slots[slot * words + i] & low_bits(limit - 64 * i)
                while left:
                    child = 64 * i + lowest(left)
                    left &= left - 1
                    insert(slots, count, words, self.local.row(child), slot, face, words)
                    self.visit(size + 1, child)
        return 0


def count(
    RankedGraph graph not None, const int32_t[::1] roots not None, int64_t max_size, int64_t core,
    Worker worker not None,
):
    """The sums for `roots` in the core, in the form that `enumeration.count` gives them."""
    cdef Border border = Border(graph, core, max_size, worker)
    cdef int64_t unit
    cdef Level* level
    with nogil:
        while (unit := next_unit(worker)) >= 0:
            border.visit_root(roots[unit])
    cofaces, pairs = {}, {}
    for size in range(1, border.levels.size()):
        level = &border.levels[size]
        cofaces[size] = to_int(level.whole.cofaces - level.inside.cofaces)
        pairs[size + 1] = to_int((level.whole.pairs - level.inside.pairs) >> 1)
    return cofaces, pairs
