# The move that lets a node into a graph's dense core, or out: two nodes change places.
#
# Exchanging two labels changes no count, however many simplices the nodes are in. To restore the
# degrees, the node with more neighbours on a side then gives the other the difference. For a hub
# that is dozens of edges, and a blind choice is never accepted. So each edge that could be given
# is first tried alone, and the choice is weighted by its predicted energy.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport llabs

from nx_simplex._kernels.chain.graph cimport OUT, Graph, Vertices, degree, has_neighbour, neighbours
from nx_simplex._kernels.chain.moves cimport (
    MOST_EDGES, Move, Proposer, draw_rank, set_link, share_group,
)
from nx_simplex._kernels.chain.prediction cimport (
    FEATURES, Low, Prediction, cost_alone, find_features, low_counts,
)
from nx_simplex._kernels.chain.subsets cimport MOST_ITEMS, Subsets, add_up, draw_subset, log_chance
from nx_simplex._kernels.chain.trial cimport Trial, take_back, try_low, try_middle
from nx_simplex._kernels.core.random_stream cimport random_below
from nx_simplex._kernels.core.schedule cimport Worker

cdef enum:
    # An exchange of more edges is seldom accepted.
    LARGE = 16


cdef struct Exchanger:
    Trial* trial
    Prediction* prediction
    # The labels, from the highest degree to the lowest.
    Vertices by_degree
    Subsets gifts
    # Taken off the energy of an exchange, times the square of its size. Above 0, the chain does
    # not have its distribution.
    double leniency, least_leniency
    # The edges tried and 3-simplices visited so far.
    int64_t work


cdef inline double cost_of_gift(
    Exchanger* e, const Low* counts, const Move* gift, Worker worker
) except? -1 nogil:
    """This overwrites what the trial knows of another move."""
    cdef double features[<int>FEATURES]
    try_low(e.trial, gift, e.trial.top > 2)
    try_middle(e.trial, gift, worker)
    take_back(e.trial, gift)
    e.work += 4 + e.trial.touched // 5
    find_features(counts, &e.trial.change, FEATURES, features)
    return cost_alone(e.prediction, features)


cdef inline int weigh_gifts(
    Exchanger* e, const Low* counts, const Move* move, int side, const int32_t* on_trial,
    Worker worker,
) except -1 nogil:
    """False if too few can be given. `on_trial` are the giver's neighbours that its list lacks.

    Gifts in the core are most of the work. They are weighed all the same, since an exchange that
    changes the core has to choose among them.
    """
    cdef Graph* g = e.trial.graph
    cdef int64_t i, surplus = degree(g, move.first, side) - degree(g, move.second, side)
    cdef int32_t giver = move.first if surplus > 0 else move.second
    cdef int32_t w, taker = move.first + move.second - giver
    cdef int64_t listed = neighbours(g, giver, side).size()
    cdef Move gift
    surplus, gift.size = llabs(surplus), 1
    e.gifts.items.clear()
    e.gifts.costs.clear()
    for i in range(listed + (surplus if on_trial else 0)):
        w = neighbours(g, giver, side)[0][i] if i < listed else on_trial[i - listed]
        if w != taker and has_neighbour(g, giver, side, w) and not has_neighbour(g, taker, side, w):
            e.gifts.items.push_back(w)
    if <int64_t>e.gifts.items.size() < surplus:
        return False
    for w in e.gifts.items:
        set_link(&gift, 0, giver, side, w)
        set_link(&gift, 1, taker, side, w)
        e.gifts.costs.push_back(cost_of_gift(e, counts, &gift, worker))
    add_up(&e.gifts, surplus)
    return True


cdef inline int propose_exchange(
    Exchanger* e, Proposer* p, Move* move, Worker worker
) except -1 nogil:
    cdef Graph* g = p.graph
    cdef int64_t i, rank, other, surplus, size = 0
    cdef int32_t u, v
    cdef int32_t given[<int>MOST_EDGES]
    cdef int side, at = 0
    cdef Low counts = low_counts(&e.trial.before, e.trial.top)
    move.size = 0
    if not p.fixed_degrees:
        move.first, move.second = random_below(p.stream, g.n), random_below(p.stream, g.n)
        return share_group(p, move.first, move.second)
    # The roles of the very largest hubs are the slowest to change.
    rank = draw_rank(p, g.n, 0.3)
    other = rank + 1 + random_below(p.stream, min(8 + rank // 2, g.n - 1))
    if other >= g.n:
        return False
    u, v = g.vertex_with[e.by_degree[rank]], g.vertex_with[e.by_degree[other]]
    if not share_group(p, u, v):
        return False
    for side in range(1 + g.directed):
        size += llabs(degree(g, u, side) - degree(g, v, side))
        if size > MOST_EDGES or max(degree(g, u, side), degree(g, v, side)) > MOST_ITEMS:
            return False
    move.first, move.second, move.size = u, v, size
    for side in range(1 + g.directed):
        surplus = degree(g, u, side) - degree(g, v, side)
        if surplus == 0:
            continue
        if not weigh_gifts(e, &counts, move, side, NULL, worker):
            return False
        draw_subset(&e.gifts, p.stream, given)
        move.log_ratio -= log_chance(&e.gifts, given)
        for i in range(llabs(surplus)):
            set_link(move, at, u if surplus > 0 else v, side, given[i])
            set_link(move, size + at, v if surplus > 0 else u, side, given[i])
            at += 1
    return True


cdef inline void adapt_leniency(Exchanger* e, const Move* move, bint is_accepted) noexcept nogil:
    """It rises, up to tenfold, until about one large exchange in 15 is accepted."""
    if move.size > LARGE:
        e.leniency *= 0.87 if is_accepted else 1.01
        e.leniency = min(max(e.leniency, e.least_leniency), 10 * e.least_leniency)


cdef inline double log_chance_of_reverse(
    Exchanger* e, Move* move, const Low* after, Worker worker
) except 1 nogil:
    """With the move made on trial, and `after` its counts."""
    cdef Graph* g = e.trial.graph
    cdef int side, first = 0
    cdef double total = 0
    cdef const int32_t* given
    for side in range(1 + g.directed):
        if move.size and degree(g, move.first, side) != degree(g, move.second, side):
            given = (&move.heads[0] if side == OUT else &move.tails[0]) + first
            weigh_gifts(e, after, move, side, given if g.words else NULL, worker)
            total += log_chance(&e.gifts, given)
            first += e.gifts.size
    return min(total, 0)
