# Keeps the number of edges in each class of pairs: by their two groups, and their bin of distance.
#
# There can be thousands of classes, which soft walls would never leave within tolerance all at
# once. So a move that takes one beyond its slack is refused. Within the slack each has a tilt and a
# wall of its own. In a small graph single moves may not connect all graphs that qualify; there the
# chain may go beyond the slacks, and the total `excess` is a constraint like any other.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.acceptance cimport is_refused
from nx_simplex._kernels.chain.moves cimport MOST_EDGES, Move, sign_of
from nx_simplex._kernels.core.random_stream cimport Stream, random_below
from nx_simplex._kernels.space.distance cimport Space, bin_of, space_of, squared_distance


cdef struct Tally:
    # The edges more than observed, and the most that this may differ from zero.
    int32_t surplus, slack
    float tilt, stiffness


cdef struct Classes:
    # NULL if no classes are kept.
    const int32_t* groups
    int64_t group_count
    # The nodes group by group, with near ones close together; each node's place there; and where
    # each group starts.
    const int32_t* order
    vector[int32_t] places
    const int64_t* starts
    # For each ordered pair of groups, its number among those that are told apart.
    const int32_t* numbers
    Space space
    bint may_exceed
    # For each number, a column for each bin and then one for each whole bin that is divided.
    vector[Tally] tallies
    int64_t columns
    # For each bin, the column of the whole bin that it is a part of, or -1.
    const int32_t* wholes
    # The surplus by number; and by node and side, if moves can change degrees that are to be kept.
    vector[int32_t] totals, degrees
    int64_t excess
    # Of the move last tried: its excess, and each edge's number and bin.
    int64_t next_excess
    int32_t edge_numbers[2 * MOST_EDGES]
    int32_t edge_bins[2 * MOST_EDGES]


cdef inline int start_classes(Classes* c, tables) except -1:
    """For a graph without edges. It points into the `ClassTables`, which must stay alive."""
    cdef const int32_t[::1] groups = tables.groups, order = tables.order, wholes = tables.wholes
    cdef const int32_t[:, ::1] numbers = tables.numbers
    cdef const int64_t[::1] starts = tables.starts, degrees = tables.degrees
    cdef const int64_t[:, ::1] edges = tables.edges, slack = tables.slack
    cdef const double[:, ::1] tilt = tables.tilt, stiffness = tables.stiffness
    cdef int64_t i, b
    c.space, c.may_exceed = space_of(tables.positions, tables.thresholds), tables.may_exceed
    c.groups, c.order, c.starts = &groups[0], &order[0], &starts[0]
    c.numbers, c.group_count = &numbers[0, 0], numbers.shape[0]
    c.wholes, c.columns = &wholes[0], edges.shape[1]
    c.places.resize(order.shape[0])
    for i in range(order.shape[0]):
        c.places[order[i]] = i
    c.totals.resize(edges.shape[0])
    for i in range(edges.shape[0]):
        for b in range(edges.shape[1]):
            c.tallies.push_back(Tally(-edges[i, b], slack[i, b], tilt[i, b], stiffness[i, b]))
            c.totals[i] -= edges[i, b] * (b < c.space.bins)
            c.excess += max(edges[i, b] - slack[i, b], 0)
        c.excess -= c.totals[i]
    for i in range(degrees.shape[0]):
        c.degrees.push_back(-degrees[i])
        c.excess += degrees[i]
    return 0


cdef inline void add_bin_surplus(const Classes* c, double[::1] surplus) noexcept nogil:
    cdef size_t i
    for i in range(c.tallies.size()):
        if <int64_t>i % c.columns < c.space.bins:
            surplus[i % c.columns] += c.tallies[i].surplus


cdef inline int32_t near_node(const Classes* c, Stream* stream, int32_t u) noexcept nogil:
    """Another node of the same group, or -1. Every scale of distance is as likely."""
    cdef int64_t start = c.starts[c.groups[u]], stop = c.starts[c.groups[u] + 1], scales = 1
    while (stop - start) >> (scales + 1):
        scales += 1
    cdef int64_t reach = 2 << random_below(stream, scales)
    cdef int64_t step = random_below(stream, 2 * reach) - reach
    cdef int64_t place = c.places[u] + step + (step >= 0)
    return c.order[place] if start <= place < stop else -1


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
    cdef Tally* row = &c.tallies[c.edge_numbers[i] * c.columns]
    cdef Tally* t = row + c.edge_bins[i]
    cdef int32_t whole = c.wholes[c.edge_bins[i]]
    if whole >= 0:
        c.excess += shift(&row[whole].surplus, row[whole].slack, sign)
    c.excess += shift(&t.surplus, t.slack, sign) + shift(&c.totals[c.edge_numbers[i]], 0, sign)
    if not c.degrees.empty():
        c.excess += shift(&c.degrees[2 * u], 0, sign) + shift(&c.degrees[2 * v + 1], 0, sign)
    return sign * (t.tilt + t.stiffness * (t.surplus - 0.5 * sign))


cdef inline void tally_edge(Classes* c, int32_t u, int32_t v, int sign) noexcept nogil:
    classify(c, 0, u, v)
    tally(c, 0, u, v, sign)


cdef inline double tally_move(Classes* c, const Move* move, int direction) noexcept nogil:
    """Make the move last tried, or with `direction` -1 take it back."""
    cdef double rise = 0
    cdef int i
    for i in range(2 * move.size):
        rise += tally(c, i, move.tails[i], move.heads[i], direction * sign_of(move, i))
    return rise


cdef inline double try_in_classes(Classes* c, const Move* move) noexcept nogil:
    """Make a move in the tallies, and set `next_excess`. Returns the rise in energy."""
    cdef int i
    for i in range(2 * move.size):
        classify(c, i, move.tails[i], move.heads[i])
    cdef double rise = tally_move(c, move, 1)
    c.next_excess = c.excess
    return rise


cdef inline bint passes_classes(Classes* c, const Move* move, Stream* stream) noexcept nogil:
    """The classes' own Metropolis test. It leaves the tallies as they were."""
    if c.groups == NULL:
        return True
    cdef double rise = try_in_classes(c, move)
    tally_move(c, move, -1)
    return (c.may_exceed or not c.next_excess) and not is_refused(rise, stream)
