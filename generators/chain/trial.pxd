# Makes a move on trial and finds the counts that it leads to, in two stages: the cheap ones up to
# dimension 2, and the rest only if the move is still worth it.

from libc.stdint cimport int32_t, int64_t

from nx_simplex._ext.chain.classes cimport Classes, tally_move
from nx_simplex._ext.chain.counts cimport (
    Counts, Scratch, add_high, add_low, copy_counts, tetrahedra,
)
from nx_simplex._ext.chain.graph cimport Graph, commit, exchange_labels, flip, triangles
from nx_simplex._ext.chain.moves cimport (
    EXCHANGE, FLIP, MOST_EDGES, SWAP_DIRECTIONS, Move, sign_of,
)
from nx_simplex._ext.core.schedule cimport Worker


cdef struct Trial:
    Graph* graph
    Scratch scratch
    Classes classes
    # The highest dimension that is tracked; 1 for none.
    int top
    bint fixed_degrees
    Counts before, after
    # The triangles on each edge of the move.
    int64_t closed[2 * MOST_EDGES]
    # The 3-simplices that the move would destroy and create, if they were asked for.
    int64_t lost, gained


cdef inline int try_low(Trial* t, const Move* move, bint with_tetrahedra) except -1 nogil:
    """Make the move on trial, and find `after` up to dimension 2."""
    cdef int i, sign
    cdef int32_t u, v
    copy_counts(&t.after, &t.before, max(t.top, 2))
    t.after.excess = t.classes.next_excess
    t.lost = t.gained = 0
    for i in range(2 * move.size):
        u, v, sign = move.tails[i], move.heads[i], sign_of(move, i)
        if sign < 0:
            flip(t.graph, u, v, -1)
        t.closed[i] = triangles(t.graph, u, v) if t.top >= 2 else 0
        add_low(&t.after, t.graph, u, v, sign, t.closed[i])
        if with_tetrahedra and t.closed[i] > 1:
            (&t.lost if sign < 0 else &t.gained)[0] += tetrahedra(&t.scratch, t.graph, u, v)
        if sign > 0:
            flip(t.graph, u, v, 1)
    return 0


cdef inline int take_back(Trial* t, const Move* move) except -1 nogil:
    cdef int i
    for i in reversed(range(2 * move.size)):
        flip(t.graph, move.tails[i], move.heads[i], -sign_of(move, i))
    return 0


cdef inline int64_t try_high(Trial* t, const Move* move, Worker worker) except -1 nogil:
    """After `try_low`, find the rest of `after`. Returns the number of simplices visited."""
    cdef int i, sign
    cdef int64_t visited = 0
    if t.top < 3:
        return 0
    take_back(t, move)
    for i in range(2 * move.size):
        sign = sign_of(move, i)
        if t.closed[i]:
            visited += add_high(
                &t.after, &t.scratch, t.graph, move.tails[i], move.heads[i], sign, t.top, worker
            )
        flip(t.graph, move.tails[i], move.heads[i], sign)
    return visited


cdef inline int keep(Trial* t, const Move* move) except -1 nogil:
    cdef int i
    cdef bint same_degrees = t.fixed_degrees and move.kind not in (EXCHANGE, FLIP, SWAP_DIRECTIONS)
    for i in range(2 * move.size):
        commit(t.graph, move.tails[i], move.heads[i], sign_of(move, i), same_degrees)
    if t.classes.groups:
        tally_move(&t.classes, move, 1)
    if move.kind == EXCHANGE:
        exchange_labels(t.graph, move.first, move.second)
    copy_counts(&t.before, &t.after, max(t.top, 2))
    return 0


cdef inline int64_t flip_and_count(
    Trial* t, Counts* counts, int32_t u, int32_t v, int sign, Worker worker
) except -1 nogil:
    """Flip one edge on trial, and update `counts`. Returns the number of simplices visited."""
    if sign < 0:
        flip(t.graph, u, v, -1)
    cdef int64_t visited = 0, closed = triangles(t.graph, u, v) if t.top >= 2 else 0
    add_low(counts, t.graph, u, v, sign, closed)
    if closed and t.top > 2:
        visited = add_high(counts, &t.scratch, t.graph, u, v, sign, t.top, worker)
    if sign > 0:
        flip(t.graph, u, v, 1)
    return visited
