"""Numbers the edges of a RankedGraph so that those of one vertex lie together."""

from libc.stdint cimport int64_t

from nx_simplex._kernels.graph.ranked cimport Adjacency, Lists, Vertex


cdef inline int64_t edge_item(
    const Adjacency& graph, Vertex lower, Vertex higher, bint upwards
) noexcept nogil:
    """An edge is numbered by its entry in the lists of its end of lower degree."""
    cdef const Lists* lists = &graph.out if upwards else &graph.into
    cdef int64_t entry = lists.start[lower], length = lists.degree(lower), half
    while length > 1:  # The entry is known to exist, which saves the search its branches.
        half = length >> 1
        entry += half * (lists.at(entry + half) <= higher)
        length -= half
    return entry + upwards * graph.into.start[graph.n]
