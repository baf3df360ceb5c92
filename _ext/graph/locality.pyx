"""An order in which vertices that follow each other tend to share their neighbours.

Each seed that has no place yet is followed by its neighbours that have none. Only the lists of
those seeds are read, so the time is at most linear in the graph, and usually far less.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_simplex._ext.graph.ranked cimport Lists, RankedGraph, Vertex

import numpy as np


def by_neighbourhood(RankedGraph graph not None, const int32_t[::1] seeds not None):
    """`seeds` are all ranks, in any order."""
    order = np.empty(graph.adjacency.n + 1, np.int32)
    cdef int32_t[::1] placed = order
    cdef uint8_t[::1] has_place = np.zeros(graph.adjacency.n + 1, np.uint8)
    cdef int64_t i, count = 0
    cdef Vertex seed
    with nogil:
        for i in range(seeds.shape[0]):
            seed = seeds[i]
            if not has_place[seed]:
                placed[count], has_place[seed] = seed, True
                count = place_list(graph.adjacency.into, seed, &has_place[0], &placed[0], count + 1)
                count = place_list(graph.adjacency.out, seed, &has_place[0], &placed[0], count)
    return order[:count]


cdef inline int64_t place_list(
    Lists lists, Vertex v, uint8_t* has_place, int32_t* placed, int64_t count
) noexcept nogil:
    cdef int64_t entry
    cdef Vertex u
    for entry in range(lists.start[v], lists.start[v + 1]):
        u = lists.at(entry)
        placed[count] = u
        count += not has_place[u]
        has_place[u] = True
    return count
