# A move that keeps the edges between groups, and changes their lengths little: a node gives a
# neighbour to a near node of its own group or, with fixed degrees, trades one with it.
# It is as likely as its reverse.

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from nx_simplex._ext.chain.graph cimport OUT, degree, has_neighbour, random_neighbour
from nx_simplex._ext.chain.moves cimport Move, Proposer, draw_arc, maybe_mirror, set_link
from nx_simplex._ext.core.random_stream cimport random_below, random_word


cdef struct Nearness:
    # The nodes group by group, with near ones close together; each node's place there; and where
    # each group starts.
    const int32_t* order
    vector[int32_t] places
    const int64_t* starts


cdef inline int32_t near_node(Nearness* near, Proposer* p, int32_t u) noexcept nogil:
    """Every scale of distance is as likely. -1 if the draw leaves the group."""
    cdef int64_t start = near.starts[p.groups[u]], stop = near.starts[p.groups[u] + 1], scales = 1
    while (stop - start) >> (scales + 1):
        scales += 1
    cdef int64_t reach = 2 << random_below(p.stream, scales)
    cdef int64_t step = random_below(p.stream, 2 * reach) - reach
    cdef int64_t place = near.places[u] + step + (step >= 0)
    return near.order[place] if start <= place < stop else -1


cdef inline bint propose_near(Nearness* near, Proposer* p, Move* move) noexcept nogil:
    cdef int32_t u, v, x, y
    cdef int side = random_word(p.stream) & 1
    draw_arc(p, &u, &x)
    if side != OUT:
        u, x = x, u
    v = near_node(near, p, u)
    if v < 0 or v == x or has_neighbour(p.graph, v, side, x):
        return False
    move.size = 1 + p.fixed_degrees
    set_link(move, 0, u, side, x)
    set_link(move, move.size, v, side, x)
    if p.fixed_degrees:
        if degree(p.graph, v, side) == 0:
            return False
        y = random_neighbour(p.graph, v, side, p.stream)
        if y == u or has_neighbour(p.graph, u, side, y):
            return False
        set_link(move, 1, v, side, y)
        set_link(move, 3, u, side, y)
    return maybe_mirror(p, move)
