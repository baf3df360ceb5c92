# The moves that keep a directed graph's skeleton, the undirected graph beneath it.
#
# An edge is single if its reverse is absent. FLIP and SWAP_DIRECTIONS connect all graphs on a
# skeleton. The others keep the degrees too, as CYCLE does.

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t

from nx_simplex._kernels.chain.graph cimport (
    OUT, Graph, degree, has, neighbours, random_neighbour, random_tail,
)
from nx_simplex._kernels.chain.moves cimport (
    MOST_EDGES, Move, Proposer, draw_arc, set_edge, set_swap,
)
from nx_simplex._kernels.core.random_stream cimport random_below, random_word

cdef enum:
    LONGEST_WALK = 256
    # Tries for an edge of the wanted kind. Giving up is as likely for a move as for its reverse.
    TRIES = 32


cdef struct Skeleton:
    # Its edges, class by class: the ends, and where each edge's class starts and stops.
    int64_t size
    const int32_t* ends[2]
    const int64_t* class_starts
    const int64_t* class_stops


cdef inline bint propose_flip(Proposer* p, Move* move) noexcept nogil:
    cdef int32_t u, v
    draw_arc(p, &u, &v)
    move.size = 1
    set_edge(move, 0, u, v)
    set_edge(move, 1, v, u)
    return not has(p.graph, v, u)


cdef inline bint propose_swap_directions(Skeleton* s, Proposer* p, Move* move) noexcept nogil:
    """Two edges of the skeleton, most often of one class, take each other's directions."""
    cdef int64_t j, i = random_below(p.stream, s.size)
    cdef int side, k, bits = random_word(p.stream) & 7
    cdef int32_t ends[2][2]
    cdef bint is_present[2][2]
    j = random_below(p.stream, s.size)
    if bits > 1:
        j = s.class_starts[i] + random_below(p.stream, s.class_stops[i] - s.class_starts[i])
    for side in range(2):
        ends[0][side], ends[1][side] = s.ends[side][i], s.ends[side ^ (bits & 1)][j]
    move.size = 0
    for side in range(2):
        for k in range(2):
            is_present[k][side] = has(p.graph, ends[k][side], ends[k][1 - side])
        move.size += is_present[0][side] != is_present[1][side]
    cdef int at = 0
    for side in range(2):
        if is_present[0][side] != is_present[1][side]:
            k = is_present[1][side]
            set_edge(move, at, ends[k][side], ends[k][1 - side])
            set_edge(move, move.size + at, ends[1 - k][side], ends[1 - k][1 - side])
            at += 1
    return i != j and move.size > 0


cdef inline bint is_single(Graph* g, int32_t u, int32_t v) noexcept nogil:
    return has(g, u, v) and not has(g, v, u)


cdef inline bint propose_four_cycle(Proposer* p, Move* move) noexcept nogil:
    """Reverse one. In a dense core that changes the counts far less than moving an edge does."""
    cdef Graph* g = p.graph
    cdef int32_t w
    cdef int32_t cycle[5]
    cdef int64_t i, found = 0
    draw_arc(p, &cycle[0], &cycle[1])
    if degree(g, cycle[1], OUT) == 0 or has(g, cycle[1], cycle[0]):
        return False
    cycle[2], cycle[4] = random_neighbour(g, cycle[1], OUT, p.stream), cycle[0]
    if has(g, cycle[2], cycle[1]):
        return False
    # The reverse has as many to choose from.
    for w in neighbours(g, cycle[2], OUT)[0]:
        if is_single(g, w, cycle[0]) and not has(g, w, cycle[2]):
            found += 1
            cycle[3] = w if random_below(p.stream, found) == 0 else cycle[3]
    if not found:
        return False
    move.size, move.log_ratio = 4, log(<double>degree(g, cycle[1], OUT) / degree(g, cycle[3], OUT))
    for i in range(4):
        set_edge(move, i, cycle[i], cycle[i + 1])
        set_edge(move, 4 + i, cycle[i + 1], cycle[i])
    return True


cdef inline int32_t follow_single(Proposer* p, int32_t u) noexcept nogil:
    cdef int32_t v
    for _ in range(TRIES if degree(p.graph, u, OUT) else 0):
        v = random_neighbour(p.graph, u, OUT, p.stream)
        if not has(p.graph, v, u):
            return v
    return -1


cdef inline bint propose_loop(Proposer* p, Move* move) noexcept nogil:
    """Walk along single edges until a node comes again, and reverse that cycle.

    No node's number of single out-edges changes, so the reverse is as likely.
    """
    cdef int32_t walk[<int>LONGEST_WALK + 1]
    cdef int i, first = 0, size = 0
    walk[0] = random_tail(p.graph, p.stream)
    while size < LONGEST_WALK and walk[size] >= 0 and not p.graph.marks[walk[size]]:
        p.graph.marks[walk[size]] = 1
        walk[size + 1] = follow_single(p, walk[size])
        size += 1
    for i in range(size):
        p.graph.marks[walk[i]] = 0
    while walk[first] != walk[size]:
        first += 1
    move.size = size - first
    if not 0 < move.size <= MOST_EDGES:
        return False
    for i in range(move.size):
        set_edge(move, i, walk[first + i], walk[first + i + 1])
        set_edge(move, move.size + i, walk[first + i + 1], walk[first + i])
    return True


cdef inline bint propose_move_pairs(Proposer* p, Move* move) noexcept nogil:
    """Around u <-> x -> y <-> v -> u, the reciprocal pairs move to the other two sides."""
    cdef Graph* g = p.graph
    cdef int32_t u, x, y, w, v = -1
    cdef int64_t pairs = 0
    for _ in range(TRIES):
        draw_arc(p, &u, &x)
        if has(g, x, u):
            break
    else:
        return False
    y = random_neighbour(g, x, OUT, p.stream)
    if has(g, y, x):
        return False
    for w in neighbours(g, y, OUT)[0]:
        if has(g, w, y):
            pairs += 1
            v = w if random_below(p.stream, pairs) == 0 else v
    if v < 0 or not is_single(g, v, u):
        return False
    move.size, move.log_ratio = 2, log(<double>degree(g, x, OUT) / degree(g, v, OUT))
    set_swap(move, u, x, y, v)
    return True
