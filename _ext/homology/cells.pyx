"""Lists the simplices of one dimension, with their faces, from those of the dimension below.

Simplices are numbered in the lexicographic order of their vertices' ranks, so those that extend
one simplex by a last vertex, its children, are adjacent and sorted. Face i lacks vertex i. The
children of a simplex end in the vertices that end children of both of its last two faces, and
each face of a child is a child of a face. An undirected edge points to its end of higher degree.

A simplex costs about the shorter of those two lists. Numbers must fit in 32 bits.
"""

from libc.stdint cimport int64_t, uint32_t

from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.graph.ranked cimport Lists, RankedGraph

# A list this many times as long as the other is searched, not read.
cdef int64_t WORTH_A_SEARCH = 16


def list_edges(
    RankedGraph graph not None, uint32_t[::1] start, uint32_t[::1] last, uint32_t[:, ::1] faces
):
    """Fill in where each vertex's edges start, and their last vertices and faces."""
    cdef Lists out = graph.adjacency.out
    cdef int64_t v, entry, end, edge = 0
    with nogil:
        for v in range(graph.adjacency.n):
            end = out.start[v + 1] if graph.adjacency.directed else out.lower_bound(v, v)
            for entry in range(out.start[v], end):
                last[edge] = faces[edge, 0] = out.at(entry)
                faces[edge, 1] = v
                edge += 1
            start[v + 1] = edge


cdef inline uint32_t find(
    const uint32_t* last, uint32_t first, uint32_t end, uint32_t vertex
) noexcept nogil:
    """The simplex from `first` to `end` that ends in `vertex`, if one does. There are some."""
    cdef uint32_t length = end - first, half
    while length > 1:
        half = length >> 1
        first += half * (last[first + half] <= vertex)
        length -= half
    return first


def list_children(
    const uint32_t[::1] siblings, const uint32_t[::1] last, const uint32_t[:, ::1] faces,
    uint32_t[::1] start, uint32_t[::1] child_last, uint32_t[:, ::1] child_faces, int64_t n, memory,
    Worker worker not None,
):
    """Extend the simplices with these `last` vertices and `faces`. A unit is one of their parents.

    The children of parent p are ``siblings[p]`` up to ``siblings[p + 1]``. Without `child_last`,
    this counts the children of simplex s into ``start[s + 1]``. With it, `start` has the running
    sums of those counts, and the children are written.
    """
    cdef uint32_t[::1] sibling_ending_in = memory.zeros(n, "u4")  # Plus 1, and stale if elsewhere.
    cdef uint32_t[::1] found = memory.zeros(n + 1, "u4")
    cdef bint is_counting = child_last is None
    cdef int64_t d = faces.shape[1] - 1, parent, count, work, i, j
    cdef uint32_t first, end, simplex, face, low, high, other, child, vertex
    with nogil:
        while (parent := next_unit(worker)) >= 0:
            first, end = siblings[parent], siblings[parent + 1]
            tick(worker, 5)
            if end - first < 2:
                continue
            for simplex in range(first, end):
                sibling_ending_in[last[simplex]] = simplex + 1
            for simplex in range(first, end):
                if not is_counting and start[simplex] == start[simplex + 1]:
                    continue
                face = faces[simplex, d - 1]
                low, high, count = siblings[face], siblings[face + 1], 0
                work = min(high - low, WORTH_A_SEARCH * (end - first))
                if work < high - low:
                    for other in range(first, end):
                        found[count] = find(&last[0], low, high, last[other])
                        count += last[found[count]] == last[other]
                else:
                    for other in range(low, high):
                        found[count] = other
                        count += sibling_ending_in[last[other]] - 1u - first < end - first
                tick(worker, 10 + work + 10 * d * count)
                if is_counting:
                    start[simplex + 1] = count
                    continue
                for j in range(count):
                    child, vertex = start[simplex] + j, last[found[j]]
                    child_last[child] = vertex
                    for i in range(d - 1):
                        face = faces[simplex, i]
                        child_faces[child, i] = find(
                            &last[0], siblings[face], siblings[face + 1], vertex
                        )
                    child_faces[child, d - 1] = found[j]
                    child_faces[child, d] = sibling_ending_in[vertex] - 1
                    child_faces[child, d + 1] = simplex
