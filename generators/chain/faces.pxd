# Draws an almost-simplex: grows an edge into a face, and takes two vertices that fit its slots.
#
# The chance of each is not known, so only closure may use this. A draw costs about the degree of an
# end for each vertex that it tries.

from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.chain.graph cimport (
    IN, OUT, Graph, degree, has, has_neighbour, neighbours, random_neighbour,
)
from nx_simplex._kernels.chain.moves cimport Proposer, draw_arc
from nx_simplex._kernels.core.candidates cimport AFTER, BEFORE, Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.random_stream cimport random_below

cdef enum:
    # Tries for a pair of the wanted kind, and vertices tried in all for each one that a face needs.
    PAIR_TRIES = 8
    TRIES_A_VERTEX = 4
    # Tries for an almost-simplex, of which the first start from a random edge.
    DRAWS = 6
    RANDOM_DRAWS = 2
    # The edges that are remembered for each dimension.
    LEADS = 16


cdef enum Wanted:
    OPEN
    CLOSED
    # Open, and not joined the other way either.
    APART


cdef struct Pair:
    int32_t u, v


cdef struct FaceSearch:
    Proposer* proposer
    Wanted wanted
    int tries
    # The candidates of each face on the way, one after the other.
    Candidates stack
    # The edge that would close the almost-simplex, or does, and an edge of its face.
    Pair found, inner
    # By dimension, edges near which draws have succeeded. Few others lead to a rare dimension.
    Pair leads[65][<int>LEADS]


cdef inline bint is_wanted(FaceSearch* s, int32_t u, int32_t v) noexcept nogil:
    cdef Graph* g = s.proposer.graph
    s.found = Pair(u, v)
    if u == v or has(g, u, v) != (s.wanted == CLOSED):
        return False
    return s.wanted != APART or not has(g, v, u)


cdef inline bint draw_two_steps(FaceSearch* s) noexcept nogil:
    """An almost-2-simplex. One end is any node alike, so that closures spread beyond the hubs."""
    cdef Proposer* p = s.proposer
    cdef int32_t start = random_below(p.stream, p.graph.n), end = start
    cdef int step, side, sides = random_below(p.stream, 4)
    for step in range(2):
        side = (sides >> step) & 1
        if degree(p.graph, end, side) == 0:
            return False
        end = random_neighbour(p.graph, end, side, p.stream)
    # Two steps against the edges have walked a chain backwards.
    return is_wanted(s, end, start) if sides == IN else is_wanted(s, start, end)


cdef inline int keep_fitting(
    Graph* g, const Candidate* candidates, int size, int32_t w, int slot, Candidate* kept
) noexcept nogil:
    cdef Candidate c
    cdef int i, sides, count = 0
    for i in range(size):
        c = candidates[i]
        sides = BEFORE * has_neighbour(g, w, IN, c.vertex)
        sides |= AFTER * (g.directed & has_neighbour(g, w, OUT, c.vertex))
        sides = narrow_slots(&c, sides, slot)
        kept[count] = c
        count += sides
    return count


cdef inline bint grow(FaceSearch* s, Candidate* candidates, int size, int needed) noexcept nogil:
    """Add `needed` random candidates to the face, turning back where too few are left."""
    cdef Proposer* p = s.proposer
    cdef Candidate one, other
    cdef int at, count, slot
    for _ in range(PAIR_TRIES if needed == 0 and size > 1 else 0):
        one = candidates[random_below(p.stream, size)]
        other = candidates[random_below(p.stream, size)]
        if one.first > other.last:
            one, other = other, one
        if is_wanted(s, one.vertex, other.vertex):
            return True
    while needed and size >= needed + 2 and s.tries > 0:
        at, size, s.tries = random_below(p.stream, size), size - 1, s.tries - 1
        one, candidates[at] = candidates[at], candidates[size]
        slot = one.first + random_below(p.stream, one.last - one.first + 1)
        count = keep_fitting(p.graph, candidates, size, one.vertex, slot, candidates + size)
        if grow(s, candidates + size, count, needed - 1):
            s.inner.v = one.vertex
            return True
    return False


cdef inline int draw_on_edge(FaceSearch* s, int d, int32_t a, int32_t b) except -1 nogil:
    """An almost-d-simplex whose face has the edge a -> b, for d from 3."""
    cdef Graph* g = s.proposer.graph
    cdef int32_t w
    cdef int size = 0, slot = g.directed
    s.inner, s.tries = Pair(a, b), TRIES_A_VERTEX * (d - 3)
    if degree(g, b, IN) + degree(g, b, OUT) < degree(g, a, IN) + degree(g, a, OUT):
        a, b, slot = b, a, 0
    if <int64_t>s.stack.size() <= 2 * d * g.degree_bound:
        s.stack.resize(2 * d * g.degree_bound + 1)
    cdef Candidate* candidates = s.stack.data()
    for w in neighbours(g, a, IN)[0]:
        candidates[size] = Candidate(w, 0, g.directed & has_neighbour(g, a, OUT, w))
        size += 1
    if g.directed:
        for w in neighbours(g, a, OUT)[0]:
            candidates[size] = Candidate(w, 1, 1)
            size += not has_neighbour(g, a, IN, w)
    return grow(s, candidates, keep_fitting(g, candidates, size, b, slot, candidates), d - 3)


cdef inline Pair lead(FaceSearch* s, int d, bint is_random) noexcept nogil:
    cdef Proposer* p = s.proposer
    cdef Pair edge
    cdef int i
    for i in range(0 if is_random else 2):
        edge = s.leads[d - i][random_below(p.stream, LEADS)]
        if has(p.graph, edge.u, edge.v):
            return edge
    draw_arc(p, &edge.u, &edge.v)
    return edge


cdef inline int draw_almost_simplex(FaceSearch* s, int d, Wanted wanted) except -1 nogil:
    """Sets `found`. False if it gave up."""
    cdef Proposer* p = s.proposer
    cdef Pair edge
    cdef int draw, i
    s.wanted = wanted
    for draw in range(DRAWS):
        if d == 2:
            if draw_two_steps(s):
                return True
            continue
        edge = lead(s, d, draw < RANDOM_DRAWS)
        if draw_on_edge(s, d, edge.u, edge.v):
            edge = s.inner if has(p.graph, s.inner.u, s.inner.v) else Pair(s.inner.v, s.inner.u)
            for i in range(2):
                s.leads[d + i][random_below(p.stream, LEADS)] = edge
            return True
    return False
