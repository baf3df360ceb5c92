# The move that joins two hubs, or parts them, and keeps the degrees.
#
# An edge between hubs can be in a large share of all simplices, so a change to it is seldom
# accepted. The other moves try it no more often than any other edge.

from libc.math cimport log, sqrt
from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.chain.graph cimport IN, OUT, Graph, Vertices, degree, has
from nx_simplex._kernels.chain.moves cimport (
    Move, Proposer, draw_arc, draw_rank, maybe_mirror, propose_adding, set_swap,
)


cdef inline bint propose_hubs(const Vertices& by_degree, Proposer* p, Move* move) noexcept nogil:
    """`by_degree` has the labels, from the highest degree to the lowest."""
    cdef Graph* g = p.graph
    # About as many as a dense core can hold.
    cdef double hubs = sqrt(g.arcs) + 1
    cdef int64_t first = draw_rank(p, hubs, hubs / 2), second = draw_rank(p, hubs, hubs / 2)
    if max(first, second) >= g.n:
        return False
    cdef int32_t x, y, u = g.vertex_with[by_degree[first]], v = g.vertex_with[by_degree[second]]
    # Joining chooses a neighbour of each, and parting chooses any edge.
    move.log_ratio = log(<double>degree(g, u, OUT) * degree(g, v, IN) / g.arcs)
    if not has(g, u, v):
        return propose_adding(p, move, u, v)
    draw_arc(p, &y, &x)
    if x == u or y == v or has(g, u, x) or has(g, y, v):
        return False
    move.size, move.log_ratio = 2, -move.log_ratio
    set_swap(move, u, v, y, x)
    return maybe_mirror(p, move)
