"""Brings edges from any source into sorted compressed rows without loops or repeats.

Nothing is assumed of the input: each index is checked before it is used.
"""

cimport cython
from cpython.dict cimport PyDict_GetItemWithError, PyDict_Next
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport sort, unique

from nx_simplex._ext.core.schedule cimport Worker, next_unit, tick

import numpy as np

ctypedef fused index_t:
    int32_t
    int64_t


cdef extern from "graph/pair_sort.hpp" namespace "nxs" nogil:
    cdef cppclass KeySort:
        pass

    cdef cppclass PairSort:
        int64_t buckets
        void prepare(
            int64_t n, int64_t m, int64_t parts, int64_t* indptr, int32_t* targets, double* weights
        ) except +
        bint count[Index](int64_t part, const Index* sources, const Index* targets, int64_t size)
        void finish_counting()
        void deal[Index](int64_t part, const Index*, const Index*, const double*, int64_t size)
        int64_t size_of(int64_t bucket)
        int64_t merge(int64_t bucket, double least, KeySort& sorter) except +
        void close_gap(int64_t bucket)


cdef enum:
    BLOCK = 1 << 16

cdef int64_t ENTRIES_BETWEEN_SIGNALS = 1 << 22


cdef inline int answer_signals(int64_t done, int64_t* due) except -1 nogil:
    if done >= due[0]:
        due[0] = done + ENTRIES_BETWEEN_SIGNALS
        with gil:
            PyErr_CheckSignals()
    return 0


cdef int out_of_range(int64_t n) except -1 nogil:
    with gil:
        raise ValueError(f"the sparse matrix is malformed: an index is outside 0 to {n - 1}")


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
            out_of_range(n)
        ordered &= column > previous
        previous = column
        out[count] = <int32_t>column
        count += 1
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
            answer_signals(last, &due)
    return new_indptr, trimmed(new_indices, size)


@cython.final
cdef class Pairs:
    """Makes rows from `m` pairs in parallel arrays.

    `count` every part, call `finish_counting`, `deal` the same parts, `merge`, and take the `rows`.
    Threads may share out each step.
    """

    cdef PairSort sorting
    cdef int64_t n, m, parts
    cdef object indptr, indices, scratch

    def __init__(self, int64_t n, int64_t m, int64_t parts, bint weighted):
        self.n, self.m, self.parts = n, m, parts
        self.indptr, self.indices = np.zeros(n + 1, np.int64), np.empty(m + 1, np.int32)
        self.scratch = np.empty(m + 1 if weighted else 1)
        cdef int64_t[::1] starts = self.indptr
        cdef int32_t[::1] out = self.indices
        cdef double[::1] weights = self.scratch
        self.sorting.prepare(n, m, parts, &starts[0], &out[0], &weights[0] if weighted else NULL)

    @property
    def buckets(self):
        return self.sorting.buckets

    def count(
        self, const index_t[::1] sources, const index_t[::1] targets, int64_t part,
        Worker worker not None,
    ):
        cdef int64_t size, e = self.start_of(part), stop = self.start_of(part + 1)
        if not sources.shape[0] == targets.shape[0] == self.m:
            raise ValueError("there must be as many sources as targets")
        with nogil:
            while e < stop:
                size = min(<int64_t>BLOCK, stop - e)
                if not self.sorting.count(part, &sources[e], &targets[e], size):
                    out_of_range(self.n)
                e += size
                tick(worker, size)

    def finish_counting(self):
        self.sorting.finish_counting()

    def deal(
        self, const index_t[::1] sources, const index_t[::1] targets, const double[::1] weights,
        int64_t part, Worker worker not None,
    ):
        cdef int64_t size, e = self.start_of(part), stop = self.start_of(part + 1)
        cdef bint weighted = weights is not None
        if weighted and weights.shape[0] != self.m:
            raise ValueError("there must be as many weights as pairs")
        with nogil:
            while e < stop:
                size = min(<int64_t>BLOCK, stop - e)
                self.sorting.deal(
                    part, &sources[e], &targets[e], &weights[e] if weighted else NULL, size
                )
                e += size
                tick(worker, 4 * size)

    def merge(self, double least, Worker worker not None):
        """The number of distinct pairs in the buckets that fall to `worker`."""
        cdef KeySort sorter
        cdef int64_t bucket, distinct = 0
        with nogil:
            bucket = next_unit(worker)
            while bucket >= 0:
                distinct += self.sorting.merge(bucket, least, sorter)
                tick(worker, 10 + 10 * self.sorting.size_of(bucket))
                bucket = next_unit(worker)
        return distinct

    def rows(self):
        cdef int64_t bucket, done = 0, due = ENTRIES_BETWEEN_SIGNALS
        with nogil:
            for bucket in range(self.sorting.buckets):
                self.sorting.close_gap(bucket)
                done += 1 + self.sorting.size_of(bucket)
                answer_signals(done, &due)
        return self.indptr, trimmed(self.indices, self.indptr[self.n])

    cdef int64_t start_of(self, int64_t part) noexcept:
        return self.m * part // self.parts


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
