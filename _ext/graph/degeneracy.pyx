"""A degeneracy order: each vertex has as few neighbours before it as any order allows at most.

Vertices are peeled off by least remaining degree, with buckets, in time linear in the graph.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np


def degeneracy_order(const int64_t[::1] indptr, const int32_t[::1] indices):
    """For symmetric rows: the order, densest part first, and the most neighbours before one."""
    cdef int64_t n = indptr.shape[0] - 1, i, e, widest = 0
    cdef int32_t v, u, front
    degrees = np.diff(indptr)
    peeled = np.argsort(degrees, kind="stable").astype(np.int32)
    cdef int64_t[::1] degree = degrees
    cdef int32_t[::1] queue = peeled
    cdef int64_t[::1] place = np.argsort(peeled)
    cdef int64_t[::1] bucket = np.searchsorted(degrees[peeled], np.arange(n + 1))
    with nogil:
        for i in range(n):
            v = queue[i]
            widest = max(widest, degree[v])
            for e in range(indptr[v], indptr[v + 1]):
                u = indices[e]
                if place[u] > i:
                    # Swap u to the front of its bucket, which then gives it to the one before.
                    bucket[degree[u]] = max(bucket[degree[u]], i + 1)
                    front = queue[bucket[degree[u]]]
                    queue[place[u]], queue[place[front]] = front, u
                    place[u], place[front] = place[front], place[u]
                    bucket[degree[u]] += 1
                    degree[u] -= 1
    return peeled[::-1].copy(), widest
