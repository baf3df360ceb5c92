"""Counts the ordered pairs of vertices, and the edges, by the neighbours that their ends share.

For each u it takes two steps, to a neighbour and from there to every v, and tallies how often each
v is reached. Time is linear in those paths, and memory in the vertices.
"""

from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick

import numpy as np


def count(first_step, second_step, edges, int64_t most, Worker worker not None):
    """The pairs and the edges of this thread's vertices, by 0 to `most` shared neighbours.

    The three graphs are compressed rows. The pairs that share none are not counted.
    """
    cdef const int64_t[::1] first_starts = first_step[0], second_starts = second_step[0]
    cdef const int32_t[::1] middles = first_step[1], ends = second_step[1], targets = edges[1]
    cdef const int64_t[::1] edge_starts = edges[0]
    cdef int32_t[::1] shared = np.zeros(len(edge_starts), np.int32)
    cdef int32_t[::1] reached = np.zeros(len(edge_starts), np.int32)
    result = np.zeros((2, most + 1), np.int64)
    cdef int64_t[:, ::1] counts = result
    cdef int64_t u, i, j, found
    cdef int32_t v, middle
    with nogil:
        while (u := next_unit(worker)) >= 0:
            found, shared[u] = 0, 1
            for i in range(first_starts[u], first_starts[u + 1]):
                middle = middles[i]
                tick(worker, 5 + second_starts[middle + 1] - second_starts[middle])
                for j in range(second_starts[middle], second_starts[middle + 1]):
                    reached[found] = v = ends[j]
                    found += shared[v] == 0
                    shared[v] += 1
            for i in range(edge_starts[u], edge_starts[u + 1]):
                counts[1, shared[targets[i]]] += 1
            for i in range(found):
                counts[0, shared[reached[i]]] += 1
                shared[reached[i]] = 0
            shared[u] = 0
    return result
