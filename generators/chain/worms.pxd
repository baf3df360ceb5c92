# Changes a graph along a closed path of any length, and keeps every degree.
#
# Local moves cannot change the net flow of edges round a ring or a hole, if edges must be short or
# stay on a skeleton. A worm can. Its first step leaves one node an edge short, and another with one
# too many. That surplus then moves on, an edge at a time, until it meets the gap.
#
# A path is as likely as its reverse: at each node on the way both have as many edges to choose
# from. So only the classes judge it. It tracks no counts, so `Trial.before` is void afterwards.
#
# Uneven degrees make hollows in which the surplus can stay for very long. A worm that is to start a
# chain therefore raises a node's `height` at each visit, and passes the gap until it has taken
# `least` steps. That is not exact, but leads to the typical flow however far away it is.

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.acceptance cimport is_refused
from nx_simplex._kernels.chain.classes cimport Classes, classify, near_node, tally
from nx_simplex._kernels.chain.graph cimport (
    IN, OUT, Graph, commit, flip, has, has_neighbour, neighbours, random_neighbour,
)
from nx_simplex._kernels.chain.moves cimport Proposer, draw_arc
from nx_simplex._kernels.core.random_stream cimport random_below
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.space.distance cimport bin_of, squared_distance

cdef enum:
    # For the first step of a worm that starts a chain.
    FIRST_TRIES = 256


cdef struct Step:
    # u -> v became x -> y.
    int32_t u, v, x, y


cdef struct Worm:
    Proposer* proposer
    Classes* classes
    bint on_skeleton, keeps_pairs
    int64_t least, longest
    # `Partition.nearest`, and the length of its rows.
    const int32_t* nearest
    int64_t width
    vector[Step] path
    double rise, filling
    vector[double] height


cdef inline int toggle(Worm* w, int32_t u, int32_t v, int sign) except -1 nogil:
    flip(w.proposer.graph, u, v, sign)
    classify(w.classes, 0, u, v)
    w.rise += tally(w.classes, 0, u, v, sign)
    return commit(w.proposer.graph, u, v, sign, False)


cdef inline int take(Worm* w, Step step) except -1 nogil:
    w.path.push_back(step)
    return toggle(w, step.u, step.v, -1) + toggle(w, step.x, step.y, 1)


cdef inline bint is_too_steep(Worm* w, int32_t at, int32_t ahead) noexcept nogil:
    w.height[at] += w.filling
    return is_refused(w.height[ahead] - w.height[at], w.proposer.stream)


cdef inline int32_t move_end(Worm* w, int32_t fixed, int side, int32_t end) except -2 nogil:
    """Give `fixed` another neighbour on this side, in the bin of `end`. Returns it, or -1."""
    cdef Graph* g = w.proposer.graph
    cdef Classes* c = w.classes
    cdef int32_t other
    cdef bint is_pair = has_neighbour(g, fixed, 1 - side, end)
    if w.on_skeleton:
        other = random_neighbour(g, fixed, 1 - side, w.proposer.stream) if is_pair else -1
    elif random_below(w.proposer.stream, 8):
        other = w.nearest[end * w.width + random_below(w.proposer.stream, w.width)]
    else:
        other = near_node(c, w.proposer.stream, end)
    if other < 0 or other == fixed or has_neighbour(g, fixed, side, other):
        return -1
    if w.keeps_pairs and is_pair != has_neighbour(g, fixed, 1 - side, other):
        return -1
    if bin_of(&c.space, squared_distance(&c.space, fixed, other)) != bin_of(
        &c.space, squared_distance(&c.space, fixed, end)
    ):
        return -1
    if is_too_steep(w, end, other):
        return -1
    take(w, Step(fixed, end, fixed, other) if side == OUT else Step(end, fixed, other, fixed))
    return other


cdef inline int move_ends(Worm* w, Worker worker) except -1 nogil:
    """The surplus is a head, or a tail. True if the path closed."""
    cdef Proposer* p = w.proposer
    cdef int32_t fixed, gap, moved
    cdef int side = random_below(p.stream, 2)
    draw_arc(p, &fixed, &gap)
    if side == IN:
        fixed, gap = gap, fixed
    cdef int32_t at = move_end(w, fixed, side, gap)
    cdef int64_t i
    for i in range(w.longest if at >= 0 else 0):
        tick(worker, 100)
        moved = move_end(w, random_neighbour(p.graph, at, 1 - side, p.stream), side, at)
        at = at if moved < 0 else moved
        if at == gap and i >= w.least:
            return True
    return False


cdef inline bint is_dead_end(Graph* g, int32_t at, int32_t last) noexcept nogil:
    cdef int32_t v
    for v in neighbours(g, at, OUT)[0]:
        if v != last and not has(g, v, at):
            return False
    return True


cdef inline int reverse_edges(Worm* w, Worker worker) except -1 nogil:
    """Follow single edges and reverse them, turning back only at a dead end. True if it closed."""
    cdef Proposer* p = w.proposer
    cdef int32_t gap, at, ahead
    draw_arc(p, &gap, &at)
    if has(p.graph, at, gap):
        return False
    cdef int32_t last = gap
    take(w, Step(gap, at, at, gap))
    cdef int64_t i
    for i in range(w.longest):
        tick(worker, 100)
        ahead = random_neighbour(p.graph, at, OUT, p.stream)
        if not is_dead_end(p.graph, at, last) if ahead == last else has(p.graph, ahead, at):
            continue
        if not is_too_steep(w, at, ahead):
            take(w, Step(at, ahead, ahead, at))
            last, at = at, ahead
            if at == gap and i >= w.least:
                return True
    return False


cdef inline int run_worm(Worm* w, bint reverses, Worker worker) except -1 nogil:
    cdef int64_t excess = w.classes.excess
    cdef bint is_closed = False
    cdef Step step
    w.path.clear()
    w.rise = 0
    for _ in range(FIRST_TRIES if w.least else 1):
        is_closed = reverse_edges(w, worker) if reverses else move_ends(w, worker)
        if not w.path.empty():
            break
    if is_closed and w.classes.excess == excess and not is_refused(w.rise, w.proposer.stream):
        return 0
    while not w.path.empty():
        step = w.path.back()
        w.path.pop_back()
        toggle(w, step.x, step.y, -1)
        toggle(w, step.u, step.v, 1)
        tick(worker, 100)
    return 0
