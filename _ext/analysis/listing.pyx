"""The vertices that fit each slot of a face, for listing almost-simplices. All go by rank."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.graph.ranked cimport Lists, RankedGraph, Vertex


def slots(RankedGraph graph not None, vertices):
    """For each slot of a face, the vertices that fit it (Algorithm 4). Undirected has one slot."""
    cdef vector[Vertex] face, fitting, narrowed
    for vertex in vertices:  # Cython's own conversion cannot raise MemoryError.
        face.push_back(vertex)
    cdef int64_t size = face.size(), slot, i, sparsest
    result = []
    for slot in range(size + 1 if graph.adjacency.directed else 1):
        sparsest = 0
        for i in range(size):
            if (
                side(graph, i < slot).degree(face[i])
                < side(graph, sparsest < slot).degree(face[sparsest])
            ):
                sparsest = i
        side(graph, sparsest < slot).copy(face[sparsest], fitting)
        for i in range(size):
            if i != sparsest:
                side(graph, i < slot).intersect(face[i], fitting, narrowed)
                fitting.swap(narrowed)
        result.append(fitting)
    return result


def has_edge(RankedGraph graph not None, Vertex source, Vertex target):
    return graph.adjacency.out.contains(source, target)


cdef inline Lists* side(RankedGraph graph, bint is_before_slot) noexcept:
    return &graph.adjacency.out if is_before_slot else &graph.adjacency.into
