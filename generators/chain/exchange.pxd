# The move that lets a node into a graph's dense core: two nodes of similar degree change places.
#
# Exchanging two labels changes no count, however many simplices the nodes are in. To restore the
# degrees, the node with more neighbours on a side then gives the other the difference, one at a
# time, and prefers edges that are in few triangles. The reverse gives them back in the opposite
# order, and the Hastings ratio is that of the two sequences.

from libc.math cimport INFINITY, exp, log, pow
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport llabs
from libcpp.vector cimport vector

from nx_simplex._ext.chain.graph cimport (
    OUT, Graph, Vertices, degree, has_neighbour, neighbours, triangles,
)
from nx_simplex._ext.chain.moves cimport MOST_EDGES, Move, Proposer, set_link
from nx_simplex._ext.core.random_stream cimport random_below, random_unit

cdef enum:
    # Exchanges that have to move more edges than this are proposed less often.
    FEW_EDGES = 8


cdef struct Exchanger:
    # The labels, from the highest degree to the lowest.
    Vertices by_degree
    # An edge's chance to be given away falls by this, in the logarithm, for each triangle.
    double preference
    # The neighbours that can be given, and their weights.
    Vertices choices
    vector[double] weights
    # The edges weighed so far, as a measure of work.
    int64_t weighed


cdef inline double weigh(
    Exchanger* e, Graph* g, int32_t giver, int32_t taker, int side
) except -1 nogil:
    """Weigh those of `choices` that the giver has and the taker lacks. Returns the total."""
    cdef size_t i, size = 0
    cdef int32_t w
    cdef double best = -INFINITY, total = 0
    e.weights.resize(e.choices.size())
    for i in range(e.choices.size()):
        w = e.choices[i]
        if w == taker or has_neighbour(g, taker, side, w) or not has_neighbour(g, giver, side, w):
            continue
        e.choices[size] = w
        if side == OUT:
            e.weights[size] = triangles(g, taker, w) / 2.0 - triangles(g, giver, w)
        else:
            e.weights[size] = triangles(g, w, taker) / 2.0 - triangles(g, w, giver)
        best = max(best, e.weights[size])
        size += 1
    e.choices.resize(size)
    e.weighed += size
    for i in range(size):
        # The floor keeps sums of weights accurate as the heavy ones are taken out.
        e.weights[i] = exp(max(e.preference * (e.weights[i] - best), -20))
        total += e.weights[i]
    return total


cdef inline double take(Exchanger* e, size_t i, double* total) noexcept nogil:
    """Remove a choice. Returns the logarithm of its chance."""
    cdef double log_chance = log(e.weights[i] / total[0])
    total[0] -= e.weights[i]
    e.choices[i], e.weights[i] = e.choices.back(), e.weights[e.choices.size() - 1]
    e.choices.pop_back()
    return log_chance


cdef inline int list_choices(Exchanger* e, Graph* g, int32_t v, int side) except -1 nogil:
    cdef int32_t w
    e.choices.clear()
    for w in neighbours(g, v, side)[0]:
        e.choices.push_back(w)
    return 0


cdef inline int propose_exchange(Exchanger* e, Proposer* p, Move* move) except -1 nogil:
    cdef Graph* g = p.graph
    cdef int64_t rank, other, surplus, size = 0
    cdef int32_t u, v, giver, taker
    cdef int side, at = 0
    cdef size_t i
    cdef double total, draw
    move.size = 0
    if not p.fixed_degrees:
        move.first, move.second = random_below(p.stream, g.n), random_below(p.stream, g.n)
        return True
    # Every scale of rank is as likely, so the few hubs get their turn.
    rank = <int64_t>(4 * pow(1 + g.n / 4.0, random_unit(p.stream))) - 4
    other = rank + 1 + random_below(p.stream, 4 + rank // 2)
    if other >= g.n:
        return False
    u, v = g.vertex_with[e.by_degree[rank]], g.vertex_with[e.by_degree[other]]
    for side in range(1 + g.directed):
        size += llabs(degree(g, u, side) - degree(g, v, side))
    if size > MOST_EDGES or random_unit(p.stream) * size * size > FEW_EDGES * FEW_EDGES:
        return False
    move.first, move.second, move.size = u, v, size
    for side in range(1 + g.directed):
        surplus = degree(g, u, side) - degree(g, v, side)
        if surplus == 0:
            continue
        giver, taker = (u, v) if surplus > 0 else (v, u)
        list_choices(e, g, giver, side)
        total = weigh(e, g, giver, taker, side)
        if <int64_t>e.choices.size() < llabs(surplus):
            return False
        for _ in range(llabs(surplus)):
            draw, i = random_unit(p.stream) * total, 0
            while i + 1 < e.choices.size() and draw >= e.weights[i]:
                draw -= e.weights[i]
                i += 1
            set_link(move, at, giver, side, e.choices[i])
            set_link(move, size + at, taker, side, e.choices[i])
            move.log_ratio -= take(e, i, &total)
            at += 1
    return True


cdef inline double log_chance_of_reverse(Exchanger* e, Graph* g, Move* move) except 1 nogil:
    """With the move made on trial."""
    cdef int side, at, first = 0, stop
    cdef int32_t giver, taker, w
    cdef size_t i
    cdef double total, log_chance = 0
    cdef int32_t* given
    cdef int64_t surplus
    for side in range(1 + g.directed):
        surplus = degree(g, move.first, side) - degree(g, move.second, side)
        if surplus == 0:
            continue
        giver, taker = (move.first, move.second) if surplus > 0 else (move.second, move.first)
        given, stop = &move.heads[0] if side == OUT else &move.tails[0], first + llabs(surplus)
        list_choices(e, g, giver, side)
        if g.words:  # The list lacks the edges on trial.
            for at in range(first, stop):
                e.choices.push_back(given[at])
        total = weigh(e, g, giver, taker, side)
        for at in reversed(range(first, stop)):
            w, i = given[at], 0
            while e.choices[i] != w:
                i += 1
            log_chance += take(e, i, &total)
        first = stop
    return min(log_chance, 0)
