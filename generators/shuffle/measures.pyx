"""Measures of a shuffled graph that take time linear in its edges. Its rows may be unsorted."""

from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.core.schedule cimport Worker, tick

import numpy as np


def transposed(
    const int64_t[::1] indptr, const int32_t[::1] indices, Worker worker not None,
    bint only_downward=False,
):
    """The rows of the reversed graph, sorted; or only of its arcs to a lower node, reversed."""
    cdef int64_t u, i, n = indptr.shape[0] - 1
    cdef int64_t[::1] starts = np.zeros(n + 2, np.int64)
    cdef int32_t[::1] sources = np.empty(indices.shape[0] + 1, np.int32)
    cdef int64_t last = indices.shape[0]
    cdef bint is_taken
    with nogil:
        for u in range(n):
            for i in range(indptr[u], indptr[u + 1]):
                starts[indices[i] + 2] += (indices[i] < u) | (not only_downward)
        for u in range(n):
            starts[u + 2] += starts[u + 1]
        for u in range(n):
            for i in range(indptr[u], indptr[u + 1]):
                # The others go to a spare place, as a branch would be mispredicted.
                is_taken = (indices[i] < u) | (not only_downward)
                sources[last + is_taken * (starts[indices[i] + 1] - last)] = u
                starts[indices[i] + 1] += is_taken
            tick(worker, 5 + 5 * (indptr[u + 1] - indptr[u]))
    return np.asarray(starts)[:n + 1], np.asarray(sources)[:starts[n]]


def shared_arcs(
    const int64_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] other_indptr,
    const int32_t[::1] other_indices, Worker worker not None,
):
    """How many arcs two graphs on the same nodes have in common."""
    cdef int64_t u, i, found = 0, n = indptr.shape[0] - 1
    cdef int32_t[::1] last_seen = np.full(n, -1, np.int32)
    with nogil:
        for u in range(n):
            for i in range(indptr[u], indptr[u + 1]):
                last_seen[indices[i]] = u
            for i in range(other_indptr[u], other_indptr[u + 1]):
                found += last_seen[other_indices[i]] == u
            tick(worker, 5 + 2 * (indptr[u + 1] - indptr[u]))
    return found


def degree_measures(const int64_t[::1] indptr, const int32_t[::1] indices, Worker worker not None):
    """The largest sum of in- and out-degree, and the sum over arcs of out-degree * in-degree."""
    cdef int64_t u, i, in_row, largest = 0, n = indptr.shape[0] - 1
    cdef int32_t[::1] in_degrees = np.zeros(n, np.int32)
    cdef double products = 0
    with nogil:
        for i in range(indices.shape[0]):
            in_degrees[indices[i]] += 1
        for u in range(n):
            in_row = 0
            for i in range(indptr[u], indptr[u + 1]):
                in_row += in_degrees[indices[i]]
            products += <double>in_row * (indptr[u + 1] - indptr[u])
            largest = max(largest, in_degrees[u] + indptr[u + 1] - indptr[u])
            tick(worker, 5 + 2 * (indptr[u + 1] - indptr[u]))
    return largest, products
