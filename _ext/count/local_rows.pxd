from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word
from nx_simplex._kernels.graph.ranked cimport Adjacency, Vertex


cdef extern from "count/local_rows.hpp" namespace "nxs" nogil:
    cdef cppclass LocalRows:
        vector[Vertex] columns
        int64_t higher
        int64_t words
        void attach(const Adjacency& graph) except +
        void open(Vertex root, Vertex limit) except +
        int64_t build(bint triangular) except +
        const Word* row(int64_t column)
