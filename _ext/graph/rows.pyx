"""Turns compressed rows, or NetworkX's adjacency, into sorted rows without loops or repeats.

Nothing is assumed of the input: each index is checked before it is used.
"""

from cpython.dict cimport PyDict_GetItemWithError, PyDict_Next
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport sort, unique

import numpy as np

ctypedef fused index_t:
    int32_t
    int64_t

ctypedef fused weight_t:
    int64_t
    double


cdef int64_t ENTRIES_BETWEEN_SIGNALS = 1 << 22


cdef int64_t copy_row(
    const index_t* entries, const uint8_t* keep, int64_t length, int64_t row, int64_t n,
    int32_t* out,
) except -1 nogil:
    """Write one row in its final form and return its length."""
    cdef int64_t e, column, count = 0, previous = -1
    cdef bint ordered = True
    for e in range(length):
        column = entries[e]
        if (keep != NULL and not keep[e]) or column == row:
            continue
        if <uint64_t>column >= <uint64_t>n:
            with gil:
                raise ValueError(f"the sparse matrix is malformed: an index outside 0 to {n - 1}")
        ordered &= column >= previous
        out[count] = <int32_t>column
        count += column != previous
        previous = column
    if not ordered:
        sort(out, out + count)
        count = unique(out, out + count) - out
    return count


cdef trimmed(indices, int64_t length):
    return indices[:length] if 8 * length >= 7 * len(indices) else indices[:length].copy()


def simplify(const int64_t[::1] indptr, const index_t[::1] indices, const uint8_t[::1] keep):
    """New rows from the entries that `keep` marks, or from all if it is None."""
    cdef int64_t n = indptr.shape[0] - 1, row, first, last, size = 0, due = ENTRIES_BETWEEN_SIGNALS
    cdef int64_t stored = indices.shape[0] if keep is None else min(indices.shape[0], keep.shape[0])
    cdef bint masked = keep is not None
    new_indptr, new_indices = np.zeros(n + 1, np.int64), np.empty(stored, np.int32)
    cdef int64_t[::1] starts = new_indptr
    cdef int32_t[::1] out = new_indices
    last = 0
    with nogil:
        for row in range(n):
            first, last = last, indptr[row + 1]
            if first != indptr[row] or last < first or last > stored:
                with gil:
                    raise ValueError(
                        "the sparse matrix is malformed: indptr must rise from 0 to at most the "
                        "number of entries"
                    )
            if last > first:
                size += copy_row(
                    &indices[first], &keep[first] if masked else NULL, last - first, row, n,
                    &out[size],
                )
            starts[row + 1] = size
            if last >= due:
                due = last + ENTRIES_BETWEEN_SIGNALS
                with gil:
                    PyErr_CheckSignals()
    return new_indptr, trimmed(new_indices, size)


def add_repeats(const int64_t[::1] indptr, indices, weight_t[::1] weights):
    """Drop the loops of sorted rows and add up the weights of repeats, overwriting the input.

    Unlike the others here, it trusts `indptr`.
    """
    cdef int64_t n = indptr.shape[0] - 1, row, e, size = 0
    cdef int32_t column, previous
    cdef weight_t total = 0
    cdef bint is_new
    new_indptr = np.zeros(n + 1, np.int64)
    cdef int64_t[::1] starts = new_indptr
    cdef int32_t[::1] columns = indices
    with nogil:
        for row in range(n):
            previous = -1
            for e in range(indptr[row], indptr[row + 1]):
                column = columns[e]
                if column != row:
                    is_new = column != previous
                    total = weights[e] + (0 if is_new else total)
                    size += is_new
                    columns[size - 1], weights[size - 1], previous = column, total, column
            starts[row + 1] = size
    return new_indptr, trimmed(indices, size), trimmed(np.asarray(weights), size)


def from_adjacency(list labels, adjacency):
    """Unsorted rows from NetworkX's ``{node: {neighbour: ...}}``, or from a view of it."""
    cdef int64_t n = len(labels), row, size = 0
    cdef Py_ssize_t cursor
    cdef PyObject* neighbour
    cdef dict vertex_of = {label: row for row, label in enumerate(labels)}
    cdef bint numbered = all([type(labels[row]) is int and labels[row] == row for row in range(n)])
    cdef list rows = []
    for label in labels:
        neighbours = adjacency[label]
        rows.append(neighbours if type(neighbours) is dict else dict.fromkeys(neighbours))
    indptr = np.zeros(n + 1, np.int64)
    indices = np.empty(sum(map(len, rows)), np.int32)
    cdef int64_t[::1] starts = indptr
    cdef int32_t[::1] out = indices
    for row in range(n):
        cursor = 0
        while PyDict_Next(rows[row], &cursor, &neighbour, NULL):
            if size == out.shape[0]:
                raise RuntimeError("the graph changed while it was being converted")
            out[size] = vertex(<object>neighbour, vertex_of, numbered)
            size += 1
        starts[row + 1] = size
        PyErr_CheckSignals()
    return indptr, indices


cdef inline int32_t vertex(label, dict vertex_of, bint numbered) except? -1:
    cdef int overflow
    if numbered and type(label) is int:
        return <int32_t>PyLong_AsLongLongAndOverflow(label, &overflow)
    cdef PyObject* found = PyDict_GetItemWithError(vertex_of, label)
    if found == NULL:
        raise ValueError(f"the graph has an edge to {label!r}, which is not one of its nodes")
    return <object>found
