"""A graph renumbered by rank, with sorted lists of out- and in-neighbours.

Rank 0 is the vertex of highest degree. Kernels root each simplex at its vertex of lowest degree,
the one with the largest number, so that a hub's neighbourhood is never searched from the hub.
Hubs also get their neighbours as bitsets, and each vertex a list of those that outrank it.
Building takes time and memory linear in the graph.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

import numpy as np

cdef extern from * nogil:
    void __builtin_prefetch(const void* address)

ctypedef fused id_t:
    uint16_t
    uint32_t

ctypedef fused entry_t:
    uint16_t
    uint32_t

# A hub has an edge for at least one in this many vertices, and all are hubs if the average one is.
# Their rows then take at most 8 bytes for each of their edges, and so stay linear in the edges.
cdef int64_t HUB_SHARE = 32
cdef int64_t ENTRIES_AHEAD = 16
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

        # Both start arrays are filled one place late; `transpose` moves them into place.
        cdef int64_t[::1] in_start = np.zeros(n + 2, np.int64)
        cdef int64_t[::1] out_start = np.zeros(n + 2, np.int64)
        cdef uint32_t[::1] degrees = np.empty(n + 1, np.uint32)
        with nogil:
            for v in range(n):
                rank[vertex_at[v]] = v
                in_start[v + 2] = in_start[v + 1] + in_degree[vertex_at[v]]
                out_start[v + 2] = (
                    out_start[v + 1] + indptr[vertex_at[v] + 1] - indptr[vertex_at[v]]
                )
                degrees[v] = (
                    in_degree[vertex_at[v]] + directed * (out_start[v + 2] - out_start[v + 1])
                )

        cdef bint narrow = n < 1 << 16
        cdef int64_t size = (m + 1) * (2 if narrow else 4)
        cdef unsigned char[::1] in_ids = np.empty(size, np.uint8)
        cdef unsigned char[::1] out_ids = np.empty(size, np.uint8)
        if narrow:
            fill(indptr, indices, vertex_at, rank, &in_start[0], <uint16_t*>&in_ids[0],
                 &out_start[0], <uint16_t*>&out_ids[0], directed)
        else:
            fill(indptr, indices, vertex_at, rank, &in_start[0], <uint32_t*>&in_ids[0],
                 &out_start[0], <uint32_t*>&out_ids[0], directed)
        if not directed:
            out_start, out_ids = in_start, in_ids
        self.arrays = [in_start.base, in_ids.base, out_start.base, out_ids.base, degrees.base]
        self.adjacency.n, self.adjacency.degrees = n, &degrees[0]
        self.adjacency.directed = directed
        self.adjacency.into.start, self.adjacency.into.ids = &in_start[0], &in_ids[0]
        self.adjacency.out.start, self.adjacency.out.ids = &out_start[0], &out_ids[0]
        self.adjacency.into.narrow = self.adjacency.out.narrow = narrow
        self.add_hub_rows()
        if self.adjacency.hubs < n:
            self.add_higher_lists()

    cdef int add_hub_rows(self) except -1:
        cdef Lists into = self.adjacency.into, out = self.adjacency.out
        cdef int64_t n = self.adjacency.n, length = 8 * ((n + 255) >> 8), hubs = 0, v
        if HUB_SHARE * (into.start[n] + out.start[n]) >= n * n:
            hubs = n
        while hubs < n and HUB_SHARE * (into.degree(hubs) + out.degree(hubs)) >= n:
            hubs += 1
        # Each row starts a cache line.
        memory = np.zeros(hubs * length + 8, np.uint64)
        cdef uint64_t[::1] rows = memory
        rows = rows[(-<size_t>&rows[0] & 63) // 8:]
        with nogil:
            for v in range(hubs):
                set_bits(into, v, &rows[v * length])
                set_bits(out, v, &rows[v * length + 2])
                check_signals(v)
        self.arrays.append(memory)
        self.adjacency.hubs, self.adjacency.hub_rows = hubs, &rows[0]
        self.adjacency.hub_words = length
        return 0

    cdef int add_higher_lists(self) except -1:
        cdef Adjacency* graph = &self.adjacency
        cdef int64_t edges = graph.out.start[graph.n] // (1 if graph.directed else 2)
        cdef bint narrow = graph.n <= 1 << 15
        cdef int64_t[::1] start = np.zeros(graph.n + 1, np.int64)
        cdef unsigned char[::1] entries = np.empty((edges + 1) * (2 if narrow else 4), np.uint8)
        if narrow:
            merge_higher(graph, <uint16_t>0, &start[0], <uint16_t*>&entries[0])
        elif graph.out.narrow:
            merge_higher(graph, <uint16_t>0, &start[0], <uint32_t*>&entries[0])
        else:
            merge_higher(graph, <uint32_t>0, &start[0], <uint32_t*>&entries[0])
        self.arrays += [start.base, entries.base]
        graph.higher.start, graph.higher.ids, graph.higher.narrow = &start[0], &entries[0], narrow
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
    bint directed,
) except -1:
    """Renumber, and transpose twice, which leaves every list sorted."""
    cdef int64_t n = vertex_at.shape[0], v, e
    cdef id_t* row
    with nogil:
        for v in range(n):
            row = out_ids + out_start[v + 1]
            for e in range(indptr[vertex_at[v]], indptr[vertex_at[v] + 1]):
                row[0] = <id_t>rank[indices[e]]
                row += 1
            check_signals(v)
        transpose(n, out_start + 1, out_ids, in_start + 1, in_ids)
        if directed:
            transpose(n, in_start, in_ids, out_start + 1, out_ids)
    return 0


cdef int transpose(
    int64_t n, const int64_t* start, const id_t* ids, int64_t* ends, id_t* appended
) except -1 nogil:
    """Append each vertex to the lists of its neighbours, which so far end at `ends`."""
    cdef int64_t v, e, end, last = start[n] - 1
    for v in range(n):
        for e in range(start[v], start[v + 1]):
            __builtin_prefetch(&ends[ids[min(e + 2 * ENTRIES_AHEAD, last)]])
            __builtin_prefetch(&appended[ends[ids[min(e + ENTRIES_AHEAD, last)]]])
            end = ends[ids[e]]
            ends[ids[e]] = end + 1
            appended[end] = <id_t>v
        check_signals(v)
    return 0


cdef int merge_higher(
    const Adjacency* graph, id_t id_type, int64_t* start, entry_t* entries
) except -1:
    cdef const id_t* into = <const id_t*>graph.into.ids
    cdef const id_t* out = <const id_t*>graph.out.ids
    cdef int64_t v, a, b, a_stop, b_stop, size = 0
    cdef uint32_t source, target
    with nogil:
        for v in range(graph.n):
            a, a_stop = graph.into.start[v], graph.into.start[v + 1]
            b = graph.out.start[v]
            b_stop = graph.out.start[v + 1] if graph.directed else b
            while True:
                source = 2 * (into[a] if a < a_stop else v)
                target = 2 * (out[b] if b < b_stop else v) + 1
                if min(source, target) >= 2 * v:
                    break
                entries[size] = <entry_t>min(source, target)
                size += 1
                a += source < target
                b += target < source
            start[v + 1] = size
            check_signals(v)
    return 0


cdef inline void set_bits(Lists lists, Vertex v, uint64_t* windows) noexcept nogil:
    # The word is kept in a register: reading back what was just stored would be slower.
    cdef uint64_t word = 0
    cdef Vertex neighbour, previous = 0
    cdef int64_t entry
    for entry in range(lists.start[v], lists.start[v + 1]):
        neighbour = lists.at(entry)
        word &= -<uint64_t>((neighbour ^ previous) < 64)
        word |= <uint64_t>1 << (neighbour & 63)
        windows[4 * (neighbour >> 7) + (neighbour >> 6 & 1)] = word
        previous = neighbour


cdef inline int check_signals(int64_t row) except -1 nogil:
    if (row + 1) % ROWS_BETWEEN_SIGNALS == 0:
        with gil:
            PyErr_CheckSignals()
    return 0
