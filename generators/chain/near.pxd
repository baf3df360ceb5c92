# A move that keeps the edges between groups, and changes their lengths little: a node gives a
# neighbour to a near node of its own group or, with fixed degrees, trades one with it.
# It is as likely as its reverse.

from libc.stdint cimport int32_t

from nx_simplex._kernels.chain.classes cimport Classes, near_node
from nx_simplex._kernels.chain.graph cimport OUT, degree, has_neighbour, random_neighbour
from nx_simplex._kernels.chain.moves cimport Move, Proposer, draw_arc, maybe_mirror, set_link
from nx_simplex._kernels.core.random_stream cimport random_word


cdef inline bint propose_near(const Classes* classes, Proposer* p, Move* move) noexcept nogil:
    cdef int32_t u, v, x, y
    cdef int side = random_word(p.stream) & 1
    draw_arc(p, &u, &x)
    if side != OUT:
        u, x = x, u
    v = near_node(classes, p.stream, u)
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
