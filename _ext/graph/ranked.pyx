"""A graph renumbered by rank, with sorted lists of out- and in-neighbours.

Rank 0 is the vertex of highest degree. Kernels root each simplex at its vertex of lowest degree,
the one with the largest number, so that a hub's neighbourhood is never searched from the hub.
Hubs also get their neighbours as bitsets, and each vertex a list of those that outrank it.
Building takes time and memory linear in the graph. A second thread can fill the lists from their
other ends, with the same result.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libcpp.algorithm cimport lower_bound

from nx_simplex._kernels.core.schedule cimport Worker, tick

from functools import partial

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
cdef int64_t ENTRIES_AHEAD = 16, ROWS_AHEAD = 8
cdef int64_t EDGES_FOR_TWO_THREADS = 1 << 18


@cython.final
cdef class RankedGraph:
    """From rows that `rows.pyx` made. `order`, which may be None, is the inverse of `rank`."""

    def __init__(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, bint directed, order,
        int64_t threads, run_threads,
    ):
        cdef int64_t n = indptr.shape[0] - 1, m = indices.shape[0]
        self.adjacency.n, self.adjacency.directed, self.arrays = n, directed, []
        cdef Adjacency* graph = &self.adjacency
        halves = 2 if threads > 1 and m >= EDGES_FOR_TWO_THREADS else 1

        def in_halves(step, middle):
            ranges = [(0, middle), (middle, n)] if halves == 2 else [(0, n)]
            run_threads(lambda worker: [step(*ranges[i], worker) for i in worker], halves, halves)

        self.rank_vertices(indptr, indices, order)
        graph.into.narrow = graph.out.narrow = n < 1 << 16
        graph.into.ids = self.allocate(m, np.uint16 if graph.into.narrow else np.uint32)
        graph.out.ids = self.allocate(m, np.uint16 if graph.out.narrow else np.uint32)
        # Renumber, and transpose twice, which leaves every list sorted.
        in_halves(partial(self.renumber, indptr, indices), vertex_after(graph.out, n, m // 2))
        in_halves(partial(self.transpose, True), vertex_after(graph.out, n, m // 2))
        if directed:
            in_halves(partial(self.transpose, False), vertex_after(graph.into, n, m // 2))
        else:
            graph.out = graph.into
            self.arrays.pop()

        self.allocate_hub_rows()
        if graph.hubs < n:
            graph.higher.narrow = n <= 1 << 15
            graph.higher.start = <int64_t*>self.allocate(n, np.int64, np.zeros)
            graph.higher.ids = self.allocate(
                m if directed else m // 2, np.uint16 if graph.higher.narrow else np.uint32
            )
        # Ranks with a share s of the edges have about s^2 of the higher neighbours.
        before_middle = m // 2 if graph.hubs == n else m * 3 // 4
        in_halves(self.add_hubs_and_higher, vertex_after(graph.into, n, before_middle))

    cdef void* allocate(self, int64_t length, dtype, make=np.empty) except NULL:
        """An array that lasts as long as the graph, with one spare item."""
        cdef unsigned char[::1] memory = make(length + 1, dtype).view(np.uint8)
        self.arrays.append(memory.base)
        return &memory[0]

    cdef int rank_vertices(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, order
    ) except -1:
        """Set the order, the degrees, and where each list starts."""
        cdef int64_t n = self.adjacency.n, v, e, out_degree
        cdef bint directed = self.adjacency.directed
        cdef int32_t[::1] in_degree = np.zeros(n + 1, np.int32)
        with nogil:
            for e in range(indices.shape[0]):
                in_degree[indices[e]] += 1
        self.order = by_falling_degree(indptr, in_degree) if order is None else order
        self.rank = np.empty(n, np.int32)
        cdef const int32_t[::1] vertex_at = self.order
        cdef int32_t[::1] rank = self.rank
        cdef int64_t* in_start = <int64_t*>self.allocate(n, np.int64)
        cdef int64_t* out_start = <int64_t*>self.allocate(n, np.int64) if directed else in_start
        cdef uint32_t* degrees = <uint32_t*>self.allocate(n, np.uint32)
        in_start[0] = out_start[0] = 0
        with nogil:
            for v in range(n):
                rank[vertex_at[v]] = v
                out_degree = indptr[vertex_at[v] + 1] - indptr[vertex_at[v]]
                in_start[v + 1] = in_start[v] + in_degree[vertex_at[v]]
                out_start[v + 1] = out_start[v] + out_degree
                degrees[v] = in_degree[vertex_at[v]] + directed * out_degree
        self.adjacency.into.start, self.adjacency.out.start = in_start, out_start
        self.adjacency.degrees = degrees
        return 0

    cdef int allocate_hub_rows(self) except -1:
        cdef Lists into = self.adjacency.into, out = self.adjacency.out
        cdef int64_t n = self.adjacency.n, length = 8 * ((n + 255) >> 8), hubs = 0
        if HUB_SHARE * (into.start[n] + out.start[n]) >= n * n:
            hubs = n
        while hubs < n and HUB_SHARE * (into.degree(hubs) + out.degree(hubs)) >= n:
            hubs += 1
        cdef uint64_t* rows = <uint64_t*>self.allocate(hubs * length + 8, np.uint64, np.zeros)
        self.adjacency.hub_rows = rows + (-<size_t>rows & 63) // 8  # Each row starts a cache line.
        self.adjacency.hubs, self.adjacency.hub_words = hubs, length
        return 0

    def renumber(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, int64_t first, int64_t stop,
        Worker worker,
    ):
        if self.adjacency.out.narrow:
            renumber(self, indptr, indices, <uint16_t*>self.adjacency.out.ids, first, stop, worker)
        else:
            renumber(self, indptr, indices, <uint32_t*>self.adjacency.out.ids, first, stop, worker)

    def transpose(self, bint to_in_lists, int64_t first, int64_t stop, Worker worker):
        cdef Lists read = self.adjacency.out if to_in_lists else self.adjacency.into
        cdef Lists written = self.adjacency.into if to_in_lists else self.adjacency.out
        if read.narrow:
            transpose(self.adjacency.n, read, written, <uint16_t>0, first, stop, worker)
        else:
            transpose(self.adjacency.n, read, written, <uint32_t>0, first, stop, worker)

    def add_hubs_and_higher(self, int64_t first, int64_t stop, Worker worker):
        cdef Adjacency* graph = &self.adjacency
        cdef int64_t v
        with nogil:
            for v in range(first, min(stop, graph.hubs)):
                set_bits(graph.into, v, <uint64_t*>graph.hub_rows + v * graph.hub_words)
                set_bits(graph.out, v, <uint64_t*>graph.hub_rows + v * graph.hub_words + 2)
                tick(worker, 2 * graph.degrees[v] + 4)
            if graph.hubs == graph.n:
                pass
            elif graph.higher.narrow:
                merge_higher(graph, <uint16_t>0, <uint16_t*>graph.higher.ids, first, stop, worker)
            elif graph.out.narrow:
                merge_higher(graph, <uint16_t>0, <uint32_t*>graph.higher.ids, first, stop, worker)
            else:
                merge_higher(graph, <uint32_t>0, <uint32_t*>graph.higher.ids, first, stop, worker)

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


cdef int64_t vertex_after(Lists lists, int64_t n, int64_t entries) noexcept:
    """The first vertex with at least so many `entries` in the lists before its own."""
    cdef int64_t* start = <int64_t*>lists.start
    return lower_bound(start, start + n, entries) - start


cdef int renumber(
    RankedGraph graph, const int64_t[::1] indptr, const int32_t[::1] indices, id_t* ids,
    int64_t first, int64_t stop, Worker worker,
) except -1:
    cdef const int32_t[::1] vertex_at = graph.order, rank = graph.rank
    cdef int64_t v, e, ahead
    if indices.shape[0] == 0:
        return 0
    ids += graph.adjacency.out.start[first]
    with nogil:
        for v in range(first, stop):
            __builtin_prefetch(&indptr[vertex_at[min(v + 2 * ROWS_AHEAD, stop - 1)]])
            ahead = vertex_at[min(v + ROWS_AHEAD, stop - 1)]
            __builtin_prefetch(&indices[0] + indptr[ahead])
            __builtin_prefetch(&indices[0] + indptr[ahead + 1])
            for e in range(indptr[vertex_at[v]], indptr[vertex_at[v] + 1]):
                ids[0] = <id_t>rank[indices[e]]
                ids += 1
            tick(worker, 4 + graph.adjacency.out.degree(v))
    return 0


cdef int transpose(
    int64_t n, Lists read, Lists written, id_t id_type, int64_t first, int64_t stop, Worker worker
) except -1:
    """Add each vertex to the lists of its neighbours. A second half fills them from the back."""
    cdef const id_t* ids = <const id_t*>read.ids
    cdef id_t* to = <id_t*>written.ids
    cdef int64_t step = -1 if first else 1, v = stop - 1 if first else 0, i, place
    cdef int64_t ahead = step * ENTRIES_AHEAD, _row, _entry
    # Unsigned, so that one bound stops a prefetch from reading past either end.
    cdef uint64_t last = read.start[n] - 1, e = last if first else 0
    cdef int64_t[::1] places = np.empty(n + 1, np.int64)
    with nogil:
        for i in range(n):
            places[i] = written.start[i + 1] - 1 if first else written.start[i]
        for _row in range(stop - first):
            for _entry in range(read.degree(v)):
                __builtin_prefetch(&places[ids[min(e + 2 * <uint64_t>ahead, last)]])
                __builtin_prefetch(&to[places[ids[min(e + <uint64_t>ahead, last)]]])
                place = places[ids[e]]
                places[ids[e]] = place + step
                to[place] = <id_t>v
                e += step
            tick(worker, 4 + 2 * read.degree(v))
            v += step
    return 0


cdef int merge_higher(
    const Adjacency* graph, id_t id_type, entry_t* entries, int64_t first, int64_t stop,
    Worker worker,
) except -1 nogil:
    cdef const id_t* into = <const id_t*>graph.into.ids
    cdef const id_t* out = <const id_t*>graph.out.ids
    cdef int64_t* start = <int64_t*>graph.higher.start
    cdef int64_t v, a, b, a_stop, b_stop, size = 0
    cdef uint32_t source, target
    # The earlier lists hold the edges among the earlier ranks.
    for v in range(first):
        size += graph.into.lower_bound(v, first) - graph.into.start[v]
    size //= 1 if graph.directed else 2
    for v in range(first, stop):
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
        tick(worker, 2 * graph.degrees[v] + 4)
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
