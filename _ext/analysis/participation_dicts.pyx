"""Turns the finished tables of participation.pyx into dicts, adding dimensions 0 and 1."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.graph.edge_items cimport edge_item
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex

import numpy as np


@cython.final
cdef class Reader:
    cdef vector[const uint64_t*] tables
    cdef int32_t[::1] rank

    def __init__(self, RankedGraph graph not None, dict tables not None):
        cdef const uint64_t[::1] table
        for d in range(2, 2 + len(tables)):
            table = tables[d]
            self.tables.push_back(&table[0])
        self.rank = graph.rank

    cdef dict completed(self, dict counts, int64_t item):
        cdef size_t i
        for i in range(self.tables.size()):
            if self.tables[i][item] == 0:
                break
            counts[i + 2] = self.tables[i][item]
        PyErr_CheckSignals()
        return counts


def by_node(
    RankedGraph graph not None, dict tables not None, list labels, const int64_t[::1] degrees
):
    """`degrees` are the counts of dimension 1."""
    cdef Reader reader = Reader(graph, tables)
    cdef dict result = {}, counts
    cdef int64_t v
    for v in range(graph.adjacency.n):
        counts = {0: 1, 1: degrees[v]} if degrees[v] else {0: 1}
        result[labels[v]] = reader.completed(counts, reader.rank[v])
    return result


def by_edge(
    RankedGraph graph not None, dict tables not None, list labels, int64_t max_dim,
    const int64_t[::1] indptr, const int32_t[::1] indices,
):
    """In the order of the rows that `graph` was built from. An undirected edge comes once."""
    cdef Reader reader = Reader(graph, tables)
    cdef bint directed = graph.adjacency.directed
    cdef dict result = {}
    cdef int64_t v, e, item
    for v in range(graph.adjacency.n):
        for e in range(indptr[v], indptr[v + 1]):
            if directed or v < indices[e]:
                item = item_of(graph, reader.rank[v], reader.rank[indices[e]])
                result[labels[v], labels[indices[e]]] = reader.completed(
                    {1: 1} if max_dim else {}, item
                )
    return result


def edge_items(RankedGraph graph not None, const int32_t[::1] sources, const int32_t[::1] targets):
    """Where each of these edges is in the tables."""
    cdef int32_t[::1] rank = graph.rank
    cdef int64_t[::1] items = np.empty(sources.shape[0], np.int64)
    cdef int64_t e
    with nogil:
        for e in range(sources.shape[0]):
            items[e] = item_of(graph, rank[sources[e]], rank[targets[e]])
    return items.base


cdef inline int64_t item_of(RankedGraph graph, Vertex a, Vertex b) noexcept nogil:
    return edge_item(graph.adjacency, max(a, b), min(a, b), graph.adjacency.directed and a > b)
