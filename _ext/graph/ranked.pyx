"""A graph renumbered by rank, with sorted lists of out- and in-neighbours.

Rank 0 is the vertex of highest degree. Kernels root each simplex at its vertex of lowest degree,
the one with the largest number, so that a hub's neighbourhood is never searched from the hub.
Hubs also get their neighbours as bitsets. Building takes time and memory linear in the graph.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

import numpy as np

ctypedef fused id_t:
    uint16_t
    uint32_t

# A hub has an edge for at least one in this many vertices. Its row then takes at most 8 bytes an
# edge (16 if undirected), so the rows stay linear in the edges.
cdef int64_t HUB_SHARE = 32
cdef int64_t ROWS_BETWEEN_SIGNALS = 1 << 14


@cython.final
cdef class RankedGraph:
    """From rows that `rows.pyx` made. `order`, which may be given, is the inverse of `rank`."""

    def __init__(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, bint directed, order=None
    ):
        cdef int64_t n = indptr.shape[0] - 1, m = indices.shape[0], v, e
        cdef int32_t[::1] in_degree = np.zeros(n + 1, np.int32)
        with nogil:
            for e in range(m):
                in_degree[indices[e]] += 1
        self.order = by_falling_degree(indptr, in_degree) if order is None else order
        cdef const int32_t[::1] vertex_at = self.order
        self.rank = np.empty(n, np.int32)
        cdef int32_t[::1] rank = self.rank

        # Both start arrays are filled one place late; `append` moves them into place.
        cdef int64_t[::1] in_start = np.zeros(n + 2, np.int64)
        cdef int64_t[::1] out_start = np.zeros(n + 2, np.int64) if directed else in_start
        with nogil:
            for v in range(n):
                rank[vertex_at[v]] = v
                in_start[v + 2] = in_start[v + 1] + in_degree[vertex_at[v]]
                out_start[v + 2] = (
                    out_start[v + 1] + indptr[vertex_at[v] + 1] - indptr[vertex_at[v]]
                )

        cdef bint narrow = n < 1 << 16
        cdef int64_t size = (m + 1) * (2 if narrow else 4)
        cdef unsigned char[::1] in_ids = np.empty(size, np.uint8)
        cdef unsigned char[::1] out_ids = np.empty(size, np.uint8) if directed else in_ids
        if narrow:
            fill(indptr, indices, vertex_at, rank, &in_start[0], <uint16_t*>&in_ids[0],
                 &out_start[0], <uint16_t*>&out_ids[0])
        else:
            fill(indptr, indices, vertex_at, rank, &in_start[0], <uint32_t*>&in_ids[0],
                 &out_start[0], <uint32_t*>&out_ids[0])
        self.arrays = [in_start.base, in_ids.base, out_start.base, out_ids.base]
        self.adjacency.n = n
        self.adjacency.directed = directed
        self.adjacency.into.start, self.adjacency.into.ids = &in_start[0], &in_ids[0]
        self.adjacency.out.start, self.adjacency.out.ids = &out_start[0], &out_ids[0]
        self.adjacency.into.narrow = self.adjacency.out.narrow = narrow
        self.add_hub_rows()

    cdef int add_hub_rows(self) except -1:
        cdef Lists into = self.adjacency.into, out = self.adjacency.out
        cdef int64_t n = self.adjacency.n, length = 8 * ((n + 255) >> 8), hubs = 0, v
        while hubs < n and HUB_SHARE * (into.degree(hubs) + out.degree(hubs)) >= n:
            hubs += 1
        # Each row starts a cache line.
        memory = np.zeros(hubs * length + 8, np.uint64)
        cdef uint64_t[::1] rows = memory
        rows = rows[(-<size_t>&rows[0] & 63) // 8:]
        with nogil:
            for v in range(hubs):
                set_bits(into, v, &rows[v * length])
                set_bits(out, v, &rows[v * length + 1])
                check_signals(v)
        self.arrays.append(memory)
        self.adjacency.hubs, self.adjacency.hub_rows = hubs, &rows[0]
        self.adjacency.hub_words = length // 2
        return 0

    def __len__(self):
        return self.adjacency.n


cdef by_falling_degree(const int64_t[::1] indptr, const int32_t[::1] in_degree):
    """A counting sort, stable so that ranks are the same on every machine."""
    cdef int64_t n = indptr.shape[0] - 1, v, degree, top = 0
    for v in range(n):
        top = max(top, indptr[v + 1] - indptr[v] + in_degree[v])
    order = np.empty(n, np.int32)
    cdef int32_t[::1] vertex_at = order
    cdef int64_t[::1] place = np.zeros(top + 2, np.int64)
    with nogil:
        for v in range(n):
            place[top + 1 - (indptr[v + 1] - indptr[v] + in_degree[v])] += 1
        for degree in range(top):
            place[degree + 1] += place[degree]
        for v in range(n):
            degree = indptr[v + 1] - indptr[v] + in_degree[v]
            vertex_at[place[top - degree]] = v
            place[top - degree] += 1
    return order


cdef int fill(
    const int64_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] vertex_at,
    const int32_t[::1] rank, int64_t* in_start, id_t* in_ids, int64_t* out_start, id_t* out_ids,
) except -1:
    """Transpose twice, in rank order, which leaves every list sorted."""
    cdef int64_t n = vertex_at.shape[0], source, target, e
    with nogil:
        for source in range(n):
            for e in range(indptr[vertex_at[source]], indptr[vertex_at[source] + 1]):
                append(in_start, in_ids, rank[indices[e]], source)
            check_signals(source)
        if out_ids != in_ids:
            for target in range(n):
                for e in range(in_start[target], in_start[target + 1]):
                    append(out_start, out_ids, in_ids[e], target)
                check_signals(target)
    return 0


cdef inline void append(int64_t* start, id_t* ids, int64_t v, int64_t neighbour) noexcept nogil:
    cdef int64_t entry = start[v + 1]
    start[v + 1] = entry + 1
    ids[entry] = <id_t>neighbour


cdef inline void set_bits(Lists lists, Vertex v, uint64_t* every_other_word) noexcept nogil:
    # The word is kept in a register: reading back what was just stored would be slower.
    cdef uint64_t word = 0
    cdef Vertex neighbour, previous = 0
    cdef int64_t entry
    for entry in range(lists.start[v], lists.start[v + 1]):
        neighbour = lists.at(entry)
        word &= -<uint64_t>((neighbour ^ previous) < 64)
        word |= <uint64_t>1 << (neighbour & 63)
        every_other_word[2 * (neighbour >> 6)] = word
        previous = neighbour


cdef inline int check_signals(int64_t row) except -1 nogil:
    if (row + 1) % ROWS_BETWEEN_SIGNALS == 0:
        with gil:
            PyErr_CheckSignals()
    return 0
