cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector


cdef extern from "graph/adjacency.hpp" namespace "nxs" nogil:
    ctypedef uint32_t Vertex

    cdef cppclass Lists:
        const int64_t* start
        const void* ids
        bint narrow
        int64_t degree(Vertex v) const
        Vertex at(int64_t entry) const
        int64_t lower_bound(Vertex v, Vertex target) const
        bint contains(Vertex v, Vertex target) const
        void copy(Vertex v, vector[Vertex]& out) except +
        void intersect(Vertex v, const vector[Vertex]& members, vector[Vertex]& out) except +

    cdef cppclass Adjacency:
        int64_t n
        bint directed
        Lists out
        Lists into
        const uint32_t* degrees
        Lists higher
        int64_t hubs
        int64_t hub_words
        const uint64_t* hub_rows


@cython.final
cdef class RankedGraph:
    cdef Adjacency adjacency
    cdef readonly object order, rank
    cdef list arrays

    cdef void* allocate(self, int64_t length, dtype, make=*) except NULL
    cdef int rank_vertices(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, order
    ) except -1
    cdef int allocate_hub_rows(self) except -1
