# What a chain has to keep, and the energy that draws it there. Nothing here knows of moves.
#
# A constraint is a window on one quantity. Its deviation is about the relative error, and is a
# function of that quantity alone, so graphs with the same values have the same energy.

from libc.math cimport log
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.counts cimport Counts


cdef enum Quantity:
    PROBABILITY
    SIMPLICES
    ALMOST_SIMPLICES
    PAIRS
    EXCESS


cdef struct Constraint:
    Quantity quantity
    int d
    double target, low, high
    # 1 if only values above the target deviate, -1 if only those below, and 0 for both.
    int side


cdef struct Energy:
    vector[Constraint] constraints
    # A graph with the deviations x has the energy
    #     tilt . x  +  x . precision . x / 2  +  focus * log(1 + nearness . x^2).
    # The last term holds a chain near the windows without stopping it from going far.
    # Inside the windows it has centring . x too.
    vector[double] tilt, precision, nearness, centring
    double focus


cdef inline double value(const Constraint* c, const Counts* counts) noexcept nogil:
    """An undefined p_d is 0."""
    if c.quantity == PAIRS:
        return counts.pairs
    if c.quantity == EXCESS:
        return counts.excess
    if c.quantity == SIMPLICES:
        return counts.simplices[c.d]
    if c.quantity == ALMOST_SIMPLICES:
        return counts.almost[c.d]
    return <double>counts.simplices[c.d] * (c.d * (c.d + 1) // 2) / max(counts.almost[c.d], 1)


cdef inline bint is_met(const Constraint* c, const Counts* counts) noexcept nogil:
    return c.low <= value(c, counts) <= c.high


cdef inline bint are_met(const Energy* e, const Counts* counts) noexcept nogil:
    cdef size_t i
    for i in range(e.constraints.size()):
        if not is_met(&e.constraints[i], counts):
            return False
    return True


cdef inline double deviation(const Constraint* c, const Counts* counts) noexcept nogil:
    cdef double x = value(c, counts)
    if c.quantity == PAIRS or c.target == 0:
        return x - c.target
    if c.quantity != PROBABILITY:
        x = log((x + 1) / (c.target + 1))
    elif x > 0:
        x = log(x / c.target)
    else:
        # As if there were half a simplex, and never better than half the target.
        x = -log(2 * max(1, counts.almost[c.d] * c.target / (c.d * (c.d + 1) // 2)))
    return x if c.side * x >= 0 else 0


cdef inline void find_deviations(const Energy* e, const Counts* counts, double* x) noexcept nogil:
    cdef size_t i
    for i in range(e.constraints.size()):
        x[i] = deviation(&e.constraints[i], counts)


cdef inline double tilt_energy(const Energy* e, const double* x) noexcept nogil:
    cdef double total = 0
    cdef size_t i
    for i in range(e.tilt.size()):
        total += e.tilt[i] * x[i]
    return total


cdef inline double wall_energy(const Energy* e, const double* x) noexcept nogil:
    cdef double total = 0, inner
    cdef size_t i, j, size = e.tilt.size()
    for i in range(size):
        inner = e.precision[i * size + i] * x[i] / 2
        for j in range(i):
            inner += e.precision[i * size + j] * x[j]
        total += inner * x[i]
    return total


cdef inline double energy_besides_tilt(
    const Energy* e, const double* x, bint inside
) noexcept nogil:
    cdef double distance = 0, centring = 0
    cdef size_t i
    for i in range(e.tilt.size()):
        distance += e.nearness[i] * x[i] * x[i]
        centring += e.centring[i] * x[i]
    return wall_energy(e, x) + (e.focus * log(1 + distance) if e.focus else 0) + centring * inside
