# Finds two refused moves whose errors cancel.
#
# Around a dense core nearly every move changes some count by more than its tolerance. The jumps of
# two moves roughly add up, so each refused move is compared with those before it, for about the
# cost of counting one edge. The pair is then counted and judged like any move.

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.graph cimport Graph, has
from nx_simplex._kernels.chain.moves cimport Move, set_edge

cdef enum:
    REMEMBERED = 256
    LARGEST = 4


cdef struct SmallMove:
    # As in a `Move`; a size of 0 marks a free place.
    int size
    int32_t tails[2 * LARGEST]
    int32_t heads[2 * LARGEST]


cdef struct Refused:
    SmallMove moves[<int>REMEMBERED]
    # For each constraint, how each move changed its deviation.
    vector[float] jumps
    int64_t count


cdef inline bint can_join(Graph* g, const Move* move, const SmallMove* other) noexcept nogil:
    """Whether `other` can still be made, and is between other pairs of nodes."""
    cdef int i, j
    cdef int32_t u, v
    for i in range(2 * other.size):
        u, v = other.tails[i], other.heads[i]
        if has(g, u, v) != (i < other.size):
            return False
        for j in range(2 * move.size):
            if u in (move.tails[j], move.heads[j]) and v in (move.tails[j], move.heads[j]):
                return False
    return other.size > 0


cdef inline void put(Move* move, const SmallMove* part, int first) noexcept nogil:
    cdef int i, j
    for i in range(part.size):
        j = part.size + i
        set_edge(move, first + i, part.tails[i], part.heads[i])
        set_edge(move, move.size + first + i, part.tails[j], part.heads[j])


cdef inline bint pair_up(
    Refused* r, Graph* g, Move* move, const vector[double]& weights, const double* x,
    const double* next_x,
) noexcept nogil:
    """Remember a move from `x` to `next_x`, and join one to it if both would lower the errors."""
    cdef float squares[<int>REMEMBERED]
    cdef float weight, error, least = 0
    cdef const float* jumps
    cdef SmallMove own
    cdef size_t i
    cdef int k, best = -1, place = r.count % REMEMBERED
    if move.size > LARGEST:
        return False
    for k in range(REMEMBERED):
        squares[k] = 0
    for i in range(weights.size()):
        weight, error, jumps = weights[i], next_x[i], &r.jumps[i * REMEMBERED]
        least += weight * x[i] * x[i]
        for k in range(REMEMBERED):
            squares[k] += weight * (error + jumps[k]) * (error + jumps[k])
    for k in range(REMEMBERED):
        if squares[k] < least and can_join(g, move, &r.moves[k]):
            least, best = squares[k], k
    own.size = move.size
    for k in range(2 * move.size):
        own.tails[k], own.heads[k] = move.tails[k], move.heads[k]
    if best >= 0:
        move.size += r.moves[best].size
        put(move, &own, 0)
        put(move, &r.moves[best], own.size)
        r.moves[best].size = 0
    r.moves[place], r.count = own, r.count + 1
    for i in range(weights.size()):
        r.jumps[i * REMEMBERED + place] = next_x[i] - x[i]
    return best >= 0
