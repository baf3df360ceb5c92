# The moves of closure that aim at a constraint: they close or open one almost-simplex, or one
# reciprocal pair, and make up for that edge elsewhere.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from nx_simplex._kernels.chain.classes cimport passes_classes, tally_move, try_in_classes
from nx_simplex._kernels.chain.constraints cimport (
    ALMOST_SIMPLICES, EXCESS, PAIRS, PROBABILITY, Constraint,
)
from nx_simplex._kernels.chain.counts cimport Counts
from nx_simplex._kernels.chain.faces cimport APART, CLOSED, OPEN, FaceSearch, draw_almost_simplex
from nx_simplex._kernels.chain.graph cimport has, triangles
from nx_simplex._kernels.chain.moves cimport (
    Move, Proposer, draw_arc, maybe_mirror, propose_adding, set_edge, set_swap,
)
from nx_simplex._kernels.chain.trial cimport Trial
from nx_simplex._kernels.core.random_stream cimport random_below

cdef enum:
    # An edge is made up for in the best of so many ways, found in at most so many tries.
    WAYS = 12
    TRIES = 32
    # A probability is aimed at through its almost-simplices in one of this many moves.
    THROUGH_ALMOST = 3


cdef inline bint propose_removing(Proposer* p, Move* move, int32_t u, int32_t v) noexcept nogil:
    cdef int32_t x, y
    if not p.fixed_degrees:
        y, x = random_below(p.stream, p.graph.n), random_below(p.stream, p.graph.n)
        move.size = 1
        set_edge(move, 0, u, v)
        set_edge(move, 1, y, x)
        return x != y and not has(p.graph, y, x) and maybe_mirror(p, move)
    draw_arc(p, &y, &x)
    if u == x or y == v or has(p.graph, u, x) or has(p.graph, y, v):
        return False
    move.size = 2
    set_swap(move, u, v, y, x)
    return maybe_mirror(p, move)


cdef inline bint propose_toggling(
    Proposer* p, Trial* t, Move* move, int32_t u, int32_t v, double lacking
) noexcept nogil:
    """Add or remove u -> v, in the way that comes closest to adding the `lacking` triangles."""
    cdef bint adds = not has(p.graph, u, v)
    cdef Move way
    cdef int i, ways = 0
    cdef double closed, left, least = 0
    # A new edge is credited with half an average edge's triangles at most. Otherwise the best ways
    # would join the hubs into a core.
    cdef double enough = 1.5 * t.before.simplices[2] * (2 - p.graph.directed) / p.graph.arcs
    # A choice among ways shapes the graph, so it is made only for more than chance would lack.
    cdef int most = WAYS if lacking * lacking > t.before.simplices[2] else 1
    lacking -= (1 if adds else -1) * triangles(p.graph, u, v)
    for _ in range(TRIES):
        if not (propose_adding(p, &way, u, v) if adds else propose_removing(p, &way, u, v)):
            continue
        if not passes_classes(&t.classes, &way, p.stream):
            continue
        left = lacking
        for i in range(2 * way.size if most > 1 else 0):
            if ways and left - enough * way.size >= least:
                break  # It cannot be the best any more.
            if i != adds * way.size:
                closed = triangles(p.graph, way.tails[i], way.heads[i])
                left += closed if i < way.size else -min(enough, closed)
        if not ways or fabs(left) < least:
            least, move.size = fabs(left), way.size
            for i in range(2 * way.size):
                set_edge(move, i, way.tails[i], way.heads[i])
        ways += 1
        if ways == most:
            break
    if ways and t.classes.groups:  # They remember the move last tried.
        try_in_classes(&t.classes, move)
        tally_move(&t.classes, move, -1)
    return ways > 0


cdef inline bint has_open(const Counts* counts, int d) noexcept nogil:
    return counts.almost[d] > counts.simplices[d] * (d * (d + 1) // 2)


cdef inline int propose_aimed_at(
    FaceSearch* faces, Trial* t, Move* move, const Constraint* c, bint is_short, double lacking
) except -1 nogil:
    """False if the proposal is void."""
    cdef Proposer* p = faces.proposer
    cdef int32_t u, v
    cdef int d = c.d - (c.quantity == ALMOST_SIMPLICES)
    cdef bint closes = is_short, is_empty = not t.before.simplices[d]
    if c.quantity == EXCESS:
        return False
    if c.quantity == PAIRS or d < 2:
        for _ in range(TRIES):
            draw_arc(p, &v, &u)
            if has(p.graph, u, v) != closes:
                return propose_toggling(p, t, move, u, v, lacking)
        return False
    if c.quantity == PROBABILITY and d > 2 and not (c.side or is_empty):
        if random_below(p.stream, THROUGH_ALMOST) == 0:
            d, closes = d - 1, not closes
    while closes and d > 2 and not has_open(&t.before, d):
        d -= 1
    # A reciprocal pair multiplies the simplices on its nodes, which grows a core, and leads to no
    # higher one. So it is passed over half the time, and on the way to an empty dimension.
    cdef bint is_apart = is_empty or random_below(p.stream, 2)
    if not draw_almost_simplex(faces, d, CLOSED if not closes else APART if is_apart else OPEN):
        return False
    return propose_toggling(p, t, move, faces.found.u, faces.found.v, lacking)
