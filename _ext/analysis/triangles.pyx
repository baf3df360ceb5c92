# instruction sets: portable neon avx2
"""Counts on three vertices: the motifs of section 4.2.3, triads, and the triangles at each vertex.

A wedge is a centre with an ordered pair of distinct neighbours, and is closed if the two are
joined either way. Each triangle is found from its vertex of lowest degree, in bitsets over that
vertex's higher neighbours, and open wedges follow from the degrees. Time is O(edges^1.5) and
memory is linear in the edges, whatever the hubs.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from nx_simplex._kernels.core.bits cimport Wide, Word, popcount, to_int
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.shared_sums cimport add_shared
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph


cdef enum:
    # How a neighbour is joined to the centre: only inwards, only outwards, or both ways.
    KINDS = 3


cdef inline void add_kinds(const Word* row, Word mask, int64_t* counts) noexcept nogil:
    counts[0] += popcount(mask & row[0] & ~row[1])
    counts[1] += popcount(mask & ~row[0] & row[1])
    counts[2] += popcount(mask & row[0] & row[1])


cdef inline int kind_of(const Word* row, int64_t column) noexcept nogil:
    row += 2 * (column >> 6)
    return ((row[0] >> (column & 63)) & 1) + 2 * ((row[1] >> (column & 63)) & 1) - 1


cdef inline int64_t count_both_ways(const Word* row, const Word* other) noexcept nogil:
    return (
        popcount(row[0] & other[0]) + popcount(row[0] & other[1])
        + popcount(row[1] & other[0]) + popcount(row[1] & other[1])
    )


cdef void count_kinds(LocalRows& local, int64_t* kinds) noexcept nogil:
    """The root's open neighbours by kind."""
    cdef int64_t i
    kinds[0] = kinds[1] = kinds[2] = 0
    for i in range(local.words):
        add_kinds(local.row(local.higher) + 2 * i, ~<Word>0, kinds)


cdef void add_wedges(LocalRows& local, Wide[KINDS][KINDS] wedges) noexcept nogil:
    """Those around the root, which must be open with all of its neighbours."""
    cdef int64_t[KINDS] degrees
    cdef int64_t i, j
    count_kinds(local, degrees)
    for i in range(KINDS):
        for j in range(KINDS):
            wedges[i][j] += degrees[i] * (degrees[j] - (i == j))


cdef void add_closed_wedges(LocalRows& local, Wide[KINDS][KINDS] closed) noexcept nogil:
    """Those of the triangles with this root, which must be built with its higher neighbours."""
    cdef const Word* own = local.row(local.higher)
    cdef const Word* row
    cdef int64_t[KINDS] at_root, at_column
    cdef int64_t column, i
    cdef int kind, mirrored
    for column in range(local.higher):
        row = local.row(column)
        for i in range(KINDS):
            at_root[i] = at_column[i] = 0
        for i in range(local.words):
            add_kinds(own + 2 * i, row[2 * i] | row[2 * i + 1], at_root)
            add_kinds(row + 2 * i, ~<Word>0, at_column)
        kind = kind_of(own, column)
        mirrored = kind if kind == 2 else 1 - kind
        # Around the root with this column first, and around this column with the root at an end.
        for i in range(KINDS):
            closed[kind][i] += at_root[i]
            closed[mirrored][i] += at_column[i]
            closed[i][mirrored] += at_column[i]


cdef int64_t next_root(
    LocalRows& local, int64_t n, bint triangular, Wide[KINDS][KINDS] every, Worker worker
) except -2 nogil:
    """The next root that can have a triangle, built with its higher neighbours, or -1.

    Adds the wedges of all roots on the way to `every`.
    """
    cdef int64_t root
    while (root := next_unit(worker)) >= 0:
        local.open(root, n)
        add_wedges(local, every)
        tick(worker, 20 + 4 * local.columns.size())
        if local.higher > 1:
            local.open(root, root)
            tick(worker, local.build(triangular) + local.higher * local.words)
            break
    return root


def wedges(RankedGraph graph not None, Worker worker not None):
    """All wedges and the closed ones, as ``[i][j]`` by the kinds of their two neighbours."""
    cdef Wide[KINDS][KINDS] every, closed
    cdef LocalRows local
    cdef int64_t i, j
    memset(every, 0, sizeof(every))
    memset(closed, 0, sizeof(closed))
    local.attach(graph.adjacency)
    with nogil:
        while next_root(local, graph.adjacency.n, False, every, worker) >= 0:
            add_closed_wedges(local, closed)
    return (
        [[to_int(every[i][j]) for j in range(KINDS)] for i in range(KINDS)],
        [[to_int(closed[i][j]) for j in range(KINDS)] for i in range(KINDS)],
    )


def at_vertices(
    RankedGraph graph not None, uint64_t[::1] closed, uint64_t[::1] possible, Worker worker not None
):
    """Add up, by rank, the two sides of the directed clustering coefficient (Fagiolo 2007).

    With S the adjacency matrix plus its transpose, `closed` is the diagonal of S^3 and `possible`
    is what it would be if all neighbours were joined both ways. An undirected edge is a
    reciprocal pair, so there both are 8 times the number of wedges.
    """
    cdef LocalRows local
    cdef const Word* own
    cdef int64_t[KINDS] kinds
    cdef int64_t root, column, i
    cdef uint64_t degree, through, total
    local.attach(graph.adjacency)
    with nogil:
        while (root := next_unit(worker)) >= 0:
            local.open(root, graph.adjacency.n)
            count_kinds(local, kinds)
            degree = kinds[0] + kinds[1] + 2 * kinds[2]
            possible[root] = 2 * (degree * (degree - 1) - 2 * kinds[2])
            tick(worker, 20 + 4 * local.columns.size())
            if local.higher > 1:
                local.open(root, root)
                tick(worker, local.build(False) + local.higher * local.words)
                own, total = local.row(local.higher), 0
                for column in range(local.higher):
                    through = 0
                    for i in range(local.words):
                        through += count_both_ways(own + 2 * i, local.row(column) + 2 * i)
                    through *= 1 + (kind_of(own, column) == 2)
                    add_shared(&closed[local.columns[column]], 2 * through)
                    total += through
                add_shared(&closed[root], total)


def triads(RankedGraph graph not None, Worker worker not None):
    """All wedges as `wedges` gives them, and each triangle (a, b, c) once, as ``[i][j][k]`` by how
    b is joined to a, c to a, and c to b."""
    cdef Wide[KINDS][KINDS] every
    cdef int64_t[KINDS][KINDS][KINDS] closed
    cdef LocalRows local
    cdef const Word* own
    cdef const Word* row
    cdef int64_t column, i, j, k
    memset(every, 0, sizeof(every))
    memset(closed, 0, sizeof(closed))
    local.attach(graph.adjacency)
    with nogil:
        while next_root(local, graph.adjacency.n, True, every, worker) >= 0:
            own = local.row(local.higher)
            for column in range(local.higher):
                row, k = local.row(column), kind_of(own, column)
                for i in range(0, 2 * (column >> 6) + 2, 2):
                    add_kinds(row + i, own[i] & ~own[i + 1], closed[k][0])
                    add_kinds(row + i, ~own[i] & own[i + 1], closed[k][1])
                    add_kinds(row + i, own[i] & own[i + 1], closed[k][2])
    return [[to_int(every[i][j]) for j in range(KINDS)] for i in range(KINDS)], closed
