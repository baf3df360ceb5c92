# The moves of a chain, and the chance that each is proposed. Nothing here knows of constraints.
#
# Every kind of move is reversed by a move of its own kind. A proposal that would not give a simple
# graph is void. A mirrored move does the same to the reversed edges, and so carries pairs.

from libc.math cimport log, pow
from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.chain.graph cimport (
    IN, OUT, Graph, degree, has, has_neighbour, neighbours, random_neighbour, random_tail,
    triangles,
)
from nx_simplex._kernels.core.random_stream cimport Stream, random_below, random_unit, random_word


cdef enum Kind:
    # These three aim at an edge u -> v to add. If degrees are free they remove a random edge.
    # If not, they remove a random u -> x and y -> v, and add y -> x too.
    UNIFORM  # any pair or, with fixed degrees, one that crosses two random edges
    CLOSE  # it closes a uniformly drawn almost-2-simplex
    RECIPROCATE  # it is the reverse of a random edge
    TRADE  # the ends of an edge trade one neighbour, which keeps many triangles
    SHIFT  # one end of an edge gives a neighbour to the other; for free degrees
    CYCLE  # a 3-cycle is reversed
    EXCHANGE  # two nodes change places: exchange.pxd
    HUBS  # two hubs are joined or parted; for fixed degrees: hubs.pxd
    AIMED  # for closure only: aimed.pxd and pairing.pxd
    NEAR  # an edge goes to a near node of the same group: near.pxd
    # These keep the skeleton: directions.pxd
    FLIP
    SWAP_DIRECTIONS
    FOUR_CYCLE
    LOOP
    MOVE_PAIRS
    KINDS

cdef enum:
    MOST_EDGES = 64


cdef struct Move:
    Kind kind
    # The first `size` edges go and the next `size` come.
    int size
    int32_t tails[2 * MOST_EDGES]
    int32_t heads[2 * MOST_EDGES]
    # The two nodes of an exchange.
    int32_t first, second
    # The logarithm of the Hastings ratio, as far as the proposal itself knows it.
    double log_ratio


cdef struct Proposer:
    Graph* graph
    Stream* stream
    bint fixed_degrees
    double shares[<int>KINDS]
    double mirrored_share
    # Each node's group, or NULL.
    const int32_t* groups


cdef inline void set_edge(Move* move, int at, int32_t u, int32_t v) noexcept nogil:
    move.tails[at], move.heads[at] = u, v


cdef inline void set_link(Move* move, int at, int32_t v, int side, int32_t w) noexcept nogil:
    """The edge that makes `w` a neighbour of `v` on this side."""
    set_edge(move, at, v if side == OUT else w, w if side == OUT else v)


cdef inline void set_swap(Move* move, int32_t u, int32_t x, int32_t y, int32_t v) noexcept nogil:
    """u -> x and y -> v become u -> v and y -> x."""
    set_edge(move, 0, u, x)
    set_edge(move, 1, y, v)
    set_edge(move, 2, u, v)
    set_edge(move, 3, y, x)


cdef inline int sign_of(const Move* move, int i) noexcept nogil:
    return -1 if i < move.size else 1


cdef inline bint share_group(const Proposer* p, int32_t u, int32_t v) noexcept nogil:
    return p.groups == NULL or p.groups[u] == p.groups[v]


cdef inline Kind draw_kind(Proposer* p) noexcept nogil:
    cdef double draw = random_unit(p.stream)
    cdef int kind = KINDS - 1
    while kind > UNIFORM and draw >= p.shares[kind]:
        draw -= p.shares[kind]
        kind -= 1
    return <Kind>kind


cdef inline void draw_arc(Proposer* p, int32_t* u, int32_t* v) noexcept nogil:
    u[0] = random_tail(p.graph, p.stream)
    v[0] = random_neighbour(p.graph, u[0], OUT, p.stream)


cdef inline int64_t draw_rank(Proposer* p, double stop, double offset) noexcept nogil:
    """A rank below `stop`. Beyond `offset` every scale is as likely, so hubs get their turn."""
    return <int64_t>(offset * pow(1 + stop / offset, random_unit(p.stream)) - offset)


cdef inline void draw_wedge(Proposer* p, int32_t* u, int32_t* v) noexcept nogil:
    """The ends of a uniformly drawn divergent, chain or convergent wedge; they may coincide."""
    cdef int32_t centre
    cdef int64_t shape, at
    cdef int side
    while True:
        shape = random_below(p.stream, 3) if p.graph.directed else 0
        if shape == 0:
            draw_arc(p, &centre, u)
        else:
            draw_arc(p, u, &centre)
        side = IN if shape == 2 else OUT
        at = random_below(p.stream, p.graph.degree_bound)
        if at < degree(p.graph, centre, side):
            v[0] = neighbours(p.graph, centre, side)[0][at]
            return


cdef inline bint maybe_mirror(Proposer* p, Move* move) noexcept nogil:
    """Follow the edges that go, and those that come, with their reverses."""
    cdef int i, size = move.size
    if p.mirrored_share == 0 or random_unit(p.stream) >= p.mirrored_share:
        return True
    for i in range(2 * size):
        if has(p.graph, move.heads[i], move.tails[i]) != (i < size):
            return False
    for i in range(size):
        set_edge(move, 2 * size + i, move.tails[size + i], move.heads[size + i])
        set_edge(move, 3 * size + i, move.heads[size + i], move.tails[size + i])
        set_edge(move, size + i, move.heads[i], move.tails[i])
    move.size *= 2
    return True


cdef inline bint propose_adding(Proposer* p, Move* move, int32_t u, int32_t v) noexcept nogil:
    cdef int32_t x, y
    if u == v or has(p.graph, u, v):
        return False
    if not p.fixed_degrees:
        move.size = 1
        draw_arc(p, &move.tails[0], &move.heads[0])
        set_edge(move, 1, u, v)
        return maybe_mirror(p, move)
    if degree(p.graph, u, OUT) == 0 or degree(p.graph, v, IN) == 0:
        return False
    x = random_neighbour(p.graph, u, OUT, p.stream)
    y = random_neighbour(p.graph, v, IN, p.stream)
    if x == y or has(p.graph, y, x):
        return False
    move.size = 2
    set_swap(move, u, x, y, v)
    return maybe_mirror(p, move)


cdef inline bint propose_aimed(Proposer* p, Move* move) noexcept nogil:
    cdef int32_t u, v, other
    if move.kind == CLOSE:
        draw_wedge(p, &u, &v)
    elif move.kind == RECIPROCATE:
        draw_arc(p, &v, &u)
    elif p.fixed_degrees:
        u = random_tail(p.graph, p.stream)
        draw_arc(p, &other, &v)
    else:
        u, v = random_below(p.stream, p.graph.n), random_below(p.stream, p.graph.n)
    return propose_adding(p, move, u, v)


cdef inline double aimed_chance(
    Proposer* p, const Move* move, int first, double wedges
) noexcept nogil:
    """How likely the graph is to propose adding the edges of `move` from `first` on, by any aim.

    Factors that a move shares with its reverse are left out. `wedges` is the number of outcomes
    of `draw_wedge`.
    """
    cdef double aimed, total, arcs = p.graph.arcs
    cdef int32_t u, v
    cdef int i
    if p.fixed_degrees:
        total = 2 * p.shares[<int>UNIFORM] / (arcs * arcs)
    else:
        total = p.shares[<int>UNIFORM] / (<double>p.graph.n * p.graph.n)
    for i in range(first, first + 1 + p.fixed_degrees):
        u, v = move.tails[i], move.heads[i]
        aimed = p.shares[<int>RECIPROCATE] * has(p.graph, v, u) / arcs
        if p.shares[<int>CLOSE] > 0:
            aimed += p.shares[<int>CLOSE] * triangles(p.graph, u, v) / wedges
        if p.fixed_degrees:
            aimed /= <double>degree(p.graph, u, OUT) * degree(p.graph, v, IN)
        total += aimed
    return total


cdef inline bint propose_trade(Proposer* p, Move* move) noexcept nogil:
    """A trade or a shift. The edge between the two nodes stays, so it can draw the reverse."""
    cdef int32_t u, v, x, y
    cdef int bits = random_word(p.stream) & 3, side = bits & 1
    draw_arc(p, &u, &v)
    if bits & 2:
        u, v = v, u
    if degree(p.graph, u, side) == 0:
        return False
    x = random_neighbour(p.graph, u, side, p.stream)
    if x == v or has_neighbour(p.graph, v, side, x):
        return False
    move.size = 1 if move.kind == SHIFT else 2
    set_link(move, 0, u, side, x)
    set_link(move, move.size, v, side, x)
    if move.kind == SHIFT:
        move.log_ratio = log(degree(p.graph, u, side) / (degree(p.graph, v, side) + 1.0))
        return maybe_mirror(p, move)
    if degree(p.graph, v, side) == 0:
        return False
    y = random_neighbour(p.graph, v, side, p.stream)
    if y == u or has_neighbour(p.graph, u, side, y):
        return False
    set_link(move, 1, v, side, y)
    set_link(move, 3, u, side, y)
    return maybe_mirror(p, move)


cdef inline bint propose_cycle(Proposer* p, Move* move) noexcept nogil:
    """As likely as its reverse, since out-degrees stay."""
    cdef int32_t cycle[4]
    cdef int i
    draw_arc(p, &cycle[0], &cycle[1])
    if degree(p.graph, cycle[1], OUT) == 0:
        return False
    cycle[2] = random_neighbour(p.graph, cycle[1], OUT, p.stream)
    cycle[3] = cycle[0]
    move.size = 3
    for i in range(3):
        if not has(p.graph, cycle[i], cycle[i + 1]) or has(p.graph, cycle[i + 1], cycle[i]):
            return False
        set_edge(move, i, cycle[i], cycle[i + 1])
        set_edge(move, 3 + i, cycle[i + 1], cycle[i])
    return True
