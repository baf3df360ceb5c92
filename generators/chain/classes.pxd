# Keeps the number of edges in each class of pairs: by their two groups, and their bin of distance.
#
# There can be thousands of classes, which soft walls would never leave within tolerance all at
# once. So a move that takes one beyond its slack is refused. Within the slack each has a tilt and a
# wall of its own. In a small graph single moves may not connect all graphs that qualify; there the
# chain may go beyond the slacks, and the total `excess` is a constraint like any other.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs
from libcpp.vector cimport vector

from nx_simplex._ext.chain.moves cimport MOST_EDGES, Move, sign_of
from nx_simplex._ext.space.distance cimport Space, bin_of, squared_distance


cdef struct Tally:
    # The edges more than observed, and the most that this may differ from zero.
    int32_t surplus, slack
    float tilt, stiffness


cdef struct Classes:
    # NULL if no classes are kept.
    const int32_t* groups
    int64_t group_count
    # For each ordered pair of groups, its number among those that are told apart.
    const int32_t* numbers
    Space space
    bint may_exceed
    # By that number and bin; the surplus by that number; and by node and side, if moves can
    # change degrees that are to be kept.
    vector[Tally] tallies
    vector[int32_t] totals, degrees
    int64_t excess
    # Of the move last judged: its excess, and each edge's number and bin.
    int64_t next_excess
    int32_t edge_numbers[2 * MOST_EDGES]
    int32_t edge_bins[2 * MOST_EDGES]


cdef inline int32_t shift(int32_t* surplus, int32_t slack, int sign) noexcept nogil:
    """Returns the change in the excess."""
    cdef int32_t before = max(abs(surplus[0]) - slack, 0)
    surplus[0] += sign
    return max(abs(surplus[0]) - slack, 0) - before


cdef inline void classify(Classes* c, int i, int32_t u, int32_t v) noexcept nogil:
    c.edge_numbers[i] = c.numbers[c.groups[u] * c.group_count + c.groups[v]]
    c.edge_bins[i] = bin_of(&c.space, squared_distance(&c.space, u, v))


cdef inline double tally(Classes* c, int i, int32_t u, int32_t v, int sign) noexcept nogil:
    """Add or remove the edge that was classified as `i`. Returns the rise in energy."""
    cdef Tally* t = &c.tallies[c.edge_numbers[i] * c.space.bins + c.edge_bins[i]]
    c.excess += shift(&t.surplus, t.slack, sign) + shift(&c.totals[c.edge_numbers[i]], 0, sign)
    if not c.degrees.empty():
        c.excess += shift(&c.degrees[2 * u], 0, sign) + shift(&c.degrees[2 * v + 1], 0, sign)
    return sign * (t.tilt + t.stiffness * (t.surplus - 0.5 * sign))


cdef inline void tally_edge(Classes* c, int32_t u, int32_t v, int sign) noexcept nogil:
    classify(c, 0, u, v)
    tally(c, 0, u, v, sign)


cdef inline double tally_move(Classes* c, const Move* move, int direction) noexcept nogil:
    """Make the move last judged, or with `direction` -1 take it back."""
    cdef double rise = 0
    cdef int i
    for i in range(2 * move.size):
        rise += tally(c, i, move.tails[i], move.heads[i], direction * sign_of(move, i))
    return rise


cdef inline double judge(Classes* c, const Move* move) noexcept nogil:
    """The rise in energy that a move would cause. It also sets `next_excess`."""
    cdef int i
    for i in range(2 * move.size):
        classify(c, i, move.tails[i], move.heads[i])
    cdef double rise = tally_move(c, move, 1)
    c.next_excess = c.excess
    tally_move(c, move, -1)
    return rise
