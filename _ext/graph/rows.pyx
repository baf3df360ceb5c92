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


cdef trimmed(array, int64_t length):
    """Shortens an array that owns its memory, without a copy. Its views must not be used again."""
    array.resize(length, refcheck=False)
    return array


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


def add_repeats(int64_t n, keys, int tag_bits, const weight_t[::1] weights):
    """Rows without loops, and the total weight of each pair, from what `sort_pairs` gives.

    A key weighs the one of `weights` at its tag, or at its place if there are no tags. Without
    `weights` it weighs its tag, or 1. Unlike the others here, this trusts its input, and
    overwrites `keys`.
    """
    cdef const int64_t[::1] packed = keys
    cdef int node_bits = (<object>n).bit_length()
    cdef int64_t e, pair, row, column, tag, previous = -1, size = 0
    cdef bint has_weights = weights is not None, is_new
    indptr, indices = np.zeros(n + 1, np.int64), np.empty(len(keys), np.int32)
    dtype = np.int64 if weight_t is int64_t else np.float64
    cdef int64_t[::1] starts = indptr
    cdef int32_t[::1] columns = indices
    cdef weight_t[::1] totals = keys.view(dtype)
    cdef weight_t total = 0
    with nogil:
        for e in range(packed.shape[0]):
            pair, tag = packed[e] >> tag_bits, packed[e] & ((<int64_t>1 << tag_bits) - 1)
            row, column = pair >> node_bits, pair & ((<int64_t>1 << node_bits) - 1)
            if column != row:
                is_new, previous = pair != previous, pair
                if weight_t is int64_t:
                    total *= not is_new  # Repeats cannot be predicted, and a choice would branch.
                elif is_new:
                    total = 0
                if has_weights:
                    total += weights[tag if tag_bits else e]
                else:
                    total += tag if tag_bits else 1
                size += is_new
                columns[size - 1], totals[size - 1], starts[row + 1] = column, total, size
    return np.maximum.accumulate(indptr), trimmed(indices, size), trimmed(keys, size).view(dtype)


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
