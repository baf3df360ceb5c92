# Makes a move on trial and finds the counts that it leads to, in stages, each only if the move is
# still worth it: all counts up to dimension 2, N_3, N_4, and at last all the rest.

from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.chain.classes cimport Classes, tally_move
from nx_simplex._kernels.chain.counts cimport (
    Counts, LowSimplices, Scratch, add_high, add_low, copy_counts, load_low,
)
from nx_simplex._kernels.chain.graph cimport Graph, commit, exchange_labels, flip, triangles
from nx_simplex._kernels.chain.moves cimport (
    AIMED, EXCHANGE, FLIP, MOST_EDGES, SWAP_DIRECTIONS, Move, sign_of,
)
from nx_simplex._kernels.chain.prediction cimport FEATURES, Low
from nx_simplex._kernels.core.schedule cimport Worker, tick


cdef struct Trial:
    Graph* graph
    Scratch scratch
    Classes classes
    # The highest dimension that is tracked; 1 for none.
    int top
    bint fixed_degrees
    Counts before, after
    # For each edge of the move: its triangles, and its 3-simplices if they were asked for.
    int64_t closed[2 * MOST_EDGES]
    int64_t tetrahedra[2 * MOST_EDGES]
    LowSimplices low[2 * MOST_EDGES]
    # The 3-simplices that the move destroys or creates, and its changes as far as they are known.
    int64_t touched
    Low change


cdef inline int try_low(Trial* t, const Move* move, bint with_tetrahedra) except -1 nogil:
    """Make the move on trial, and find `after` up to dimension 2."""
    cdef int i, sign
    cdef int32_t u, v
    copy_counts(&t.after, &t.before, max(t.top, 2))
    t.after.excess, t.touched = t.classes.next_excess, 0
    for i in range(2, FEATURES):
        t.change.counts[i] = 0
    for i in range(2 * move.size):
        u, v, sign = move.tails[i], move.heads[i], sign_of(move, i)
        if sign < 0:
            flip(t.graph, u, v, -1)
        t.closed[i], t.tetrahedra[i] = triangles(t.graph, u, v) if t.top >= 2 else 0, 0
        add_low(&t.after, t.graph, u, v, sign, t.closed[i])
        if with_tetrahedra and t.closed[i] > 1:
            t.tetrahedra[i] = load_low(&t.low[i], &t.scratch, t.graph, u, v)
            t.touched += t.tetrahedra[i]
            t.change.counts[2] += sign * t.tetrahedra[i]
        if sign > 0:
            flip(t.graph, u, v, 1)
    t.change.counts[0] = t.after.pairs - t.before.pairs
    t.change.counts[1] = t.after.simplices[2] - t.before.simplices[2]
    return 0


cdef inline int try_middle(Trial* t, const Move* move, Worker worker) except -1 nogil:
    """After `try_low` with the 3-simplices, complete `change`."""
    cdef int i
    for i in range(2 * move.size if t.top > 3 else 0):
        if t.tetrahedra[i] > 2:
            t.change.counts[3] += sign_of(move, i) * t.low[i].four_simplices()
    return tick(worker, 3 * t.touched)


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
    cdef bint same_degrees = t.fixed_degrees
    same_degrees &= move.kind not in (AIMED, EXCHANGE, FLIP, SWAP_DIRECTIONS)
    for i in range(2 * move.size):
        commit(t.graph, move.tails[i], move.heads[i], sign_of(move, i), same_degrees)
    if t.classes.groups:
        tally_move(&t.classes, move, 1)
    if move.kind == EXCHANGE:
        exchange_labels(t.graph, move.first, move.second)
    copy_counts(&t.before, &t.after, max(t.top, 2))
    return 0
