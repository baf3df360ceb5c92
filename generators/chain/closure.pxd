# The steps of closure, which lead a graph to its constraints. docs/dev/closure.md has the reasons.
#
# A step is a Metropolis test, with no Hastings correction, on a weighted sum of the squared
# deviations. While a constraint is missed, most proposals aim at it; the others are the chain's
# symmetric moves. After each round a weight grows if its constraint is missed, and fades if it is
# met. A step costs about as much as counting the simplices on four edges.

from libc.math cimport INFINITY, expm1, fabs, log, sqrt
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.aimed cimport propose_aimed_at
from nx_simplex._kernels.chain.classes cimport passes_classes
from nx_simplex._kernels.chain.constraints cimport (
    PROBABILITY, SIMPLICES, Constraint, Energy, deviation, find_deviations, is_met,
)
from nx_simplex._kernels.chain.faces cimport FaceSearch
from nx_simplex._kernels.chain.moves cimport AIMED, Move, Proposer, draw_kind
from nx_simplex._kernels.chain.pairing cimport REMEMBERED, Refused, pair_up
from nx_simplex._kernels.chain.proposals cimport Proposals, propose_kind
from nx_simplex._kernels.chain.trial cimport Trial, keep, take_back, try_high, try_low
from nx_simplex._kernels.core.random_stream cimport Stream, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick


cdef struct Rules:
    # As nx_simplex/generators/null_models/closure/run.py describes them.
    double aimed, climbing, unscreened, shortfall, growth, fading, coldest, temperature, lead


cdef struct Closure:
    Trial* trial
    Proposals* kinds
    Energy* energy
    Rules rules
    FaceSearch faces
    Refused refused
    # By constraint: its weight, the least that this can be, its first deviation, and the deviation
    # that it is steered to for now.
    vector[double] weights, least, first, waypoint
    # The share of the way that the waypoints have left, and how far they may be ahead.
    double left, lead
    # The deviations from those, of the graph and of the move on trial.
    vector[double] x, next_x
    # The running sum of the chances to be aimed at, and the lowest empty dimension's place or -1.
    vector[double] chances
    int empty
    # The triangles that the graph is short of.
    double lacking
    bint stays_inside
    # Whether the last move was counted in all dimensions.
    bint is_counted


cdef inline double loss(const Closure* s, size_t i, double x) noexcept nogil:
    """Linear far from the target. A shortfall is flatter, so that none is mended by an excess.

    A higher probability falls short through an excess of almost-simplices.
    """
    cdef const Constraint* c = &s.energy.constraints[i]
    cdef bint is_flat = x < 0 and not (c.quantity == PROBABILITY and c.d > 2)
    return s.weights[i] * x * x / (1 + fabs(x) / (s.rules.shortfall if is_flat else 1))


cdef inline bint is_content(const Closure* s, size_t i) noexcept nogil:
    """At zero temperature every error counts, and otherwise only one outside the window.

    A lower bound waits for the triangles. Chance often meets it, and graphs that differ only in
    having such a bound must get the same run.
    """
    cdef const Constraint* c = &s.energy.constraints[i]
    if not s.rules.temperature:
        return not s.x[i]
    return is_met(c, &s.trial.before) or (c.side < 0 and s.left > 0)


cdef inline void choose_aims(Closure* s) noexcept nogil:
    cdef const Constraint* c
    cdef double total = 0
    cdef int i
    s.empty, s.lacking = -1, INFINITY
    for i in reversed(range(<int>s.x.size())):
        c = &s.energy.constraints[i]
        if c.d == 2:
            s.lacking = (s.trial.before.simplices[2] + 1) * expm1(-s.x[i])
        if c.quantity == SIMPLICES and s.x[i] < 0 and not s.trial.before.simplices[c.d]:
            s.empty = i
    for i in range(<int>s.x.size()):
        total += 0 if is_content(s, i) else sqrt(loss(s, i, s.x[i]))
        s.chances[i] = total


cdef inline void set_waypoints(Closure* s) noexcept nogil:
    """The higher dimensions go the same share of their way as the first constraint, and `lead`."""
    cdef const Constraint* c = s.energy.constraints.data()
    cdef size_t i
    find_deviations(s.energy, &s.trial.before, s.x.data())
    if s.left > 0:
        s.left = 0 if is_met(c, &s.trial.before) else min(s.left, s.x[0] / s.first[0] - s.lead)
    for i in range(s.x.size()):
        s.waypoint[i] = max(s.left, 0.0) * s.first[i] * (c[i].d > 2 and not c[i].side)
        s.x[i] -= s.waypoint[i]
    choose_aims(s)


cdef inline int start_closure(Closure* s) except -1 nogil:
    """Once its pointers, rules and `least` are set."""
    cdef size_t i, size = s.least.size()
    s.refused.jumps.resize(size * REMEMBERED)
    s.weights.resize(size)
    s.x.resize(size)
    s.next_x.resize(size)
    s.chances.resize(size)
    s.first.resize(size)
    s.waypoint.resize(size)
    find_deviations(s.energy, &s.trial.before, s.first.data())
    for i in range(size):
        s.weights[i] = s.least[i]
    s.left, s.lead = s.first[0] != 0, 0
    set_waypoints(s)
    return 0


cdef inline void end_round(Closure* s, double sweeps) noexcept nogil:
    cdef double most = s.rules.coldest
    cdef size_t i
    for i in range(s.weights.size()):
        s.weights[i] *= s.rules.fading if is_content(s, i) else s.rules.growth
        most = max(most, s.weights[i] / s.least[i] if s.least[i] else 0)
    for i in range(s.weights.size()):
        s.weights[i] = max(s.least[i], s.weights[i] * (s.rules.coldest / most))
    s.lead = s.rules.lead * sweeps
    set_waypoints(s)


cdef inline double rise_in(Closure* s, bint higher) noexcept nogil:
    """Of the constraints above dimension 2, or of the others, with the move on trial."""
    cdef const Constraint* c
    cdef double rise = 0
    cdef size_t i
    for i in range(s.x.size()):
        c = &s.energy.constraints[i]
        if (c.d > 2) == higher:
            s.next_x[i] = deviation(c, &s.trial.after) - s.waypoint[i]
            rise += loss(s, i, s.next_x[i]) - loss(s, i, s.x[i])
            if s.stays_inside and not is_met(c, &s.trial.after):
                rise = INFINITY
    return rise


cdef inline int judge(Closure* s, const Move* move, Worker worker) except -1 nogil:
    """True if the move was made."""
    cdef Stream* stream = s.faces.proposer.stream
    cdef double allowed = s.rules.temperature * (move.log_ratio - log(random_unit(stream)))
    try_low(s.trial, move, False)
    cdef double rise = rise_in(s, False)
    s.is_counted = rise <= allowed or (rise < INFINITY and random_unit(stream) < s.rules.unscreened)
    if s.is_counted:
        try_high(s.trial, move, worker)
        rise += rise_in(s, True)
    if rise > allowed:
        return take_back(s.trial, move)
    keep(s.trial, move)
    s.x.swap(s.next_x)
    choose_aims(s)
    return True


cdef inline int propose(Closure* s, Move* move, Worker worker) except -1 nogil:
    cdef Proposer* p = s.faces.proposer
    cdef double draw = s.chances.back() * random_unit(p.stream)
    cdef int i = 0
    move.kind, move.log_ratio = AIMED, 0
    if draw == 0 or random_unit(p.stream) >= s.rules.aimed:
        move.kind = draw_kind(p)
        if not propose_kind(s.kinds, p, s.trial, move, worker):
            return False
        return passes_classes(&s.trial.classes, move, p.stream)
    while s.chances[i] < draw:
        i += 1
    if s.empty >= 0 and random_unit(p.stream) < s.rules.climbing:
        i = s.empty
    tick(worker, 100 * p.graph.degree_bound)
    cdef const Constraint* c = &s.energy.constraints[i]
    return propose_aimed_at(&s.faces, s.trial, move, c, s.x[i] < 0, s.lacking)


cdef inline bint is_coarse(const Closure* s) noexcept nogil:
    """Whether the move on trial changes a constraint that is off by a good part of its error."""
    cdef size_t i
    for i in range(s.x.size()):
        if not is_content(s, i) and 3 * fabs(s.next_x[i] - s.x[i]) > fabs(s.x[i]):
            return True
    return False


cdef inline int close_step(Closure* s, Move* move, Worker worker) except -1 nogil:
    """True if a move was made."""
    cdef Proposer* p = s.faces.proposer
    tick(worker, 100 + 10 * p.graph.degree_bound)
    if not propose(s, move, worker):
        return False
    if judge(s, move, worker):
        return True
    if not (s.is_counted and is_coarse(s)):
        return False
    if not pair_up(&s.refused, p.graph, move, s.weights, s.x.data(), s.next_x.data()):
        return False
    move.kind, move.log_ratio = AIMED, 0
    return passes_classes(&s.trial.classes, move, p.stream) and judge(s, move, worker)
