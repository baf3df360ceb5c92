# One step of a search: a Metropolis test on the weighted losses, with no Hastings correction.

from libc.math cimport log

from nx_simplex._kernels.chain.constraints cimport PAIRS, Constraint, Energy, is_met, search_loss
from nx_simplex._kernels.chain.moves cimport Move
from nx_simplex._kernels.chain.trial cimport Trial, keep, take_back, try_high, try_low
from nx_simplex._kernels.core.random_stream cimport Stream, random_unit
from nx_simplex._kernels.core.schedule cimport Worker


cdef inline int descend(
    Trial* t, const Energy* energy, const Move* move, const double[::1] weights, Stream* stream,
    Worker worker,
) except -1 nogil:
    """True if the move was made."""
    cdef double allowed = -log(random_unit(stream)), rise = 0
    # This share of the moves is judged in full, however much they harm dimension 2.
    cdef double unscreened = 0.03
    cdef bint is_high, is_refused
    cdef size_t i
    cdef const Constraint* c
    try_low(t, move, False)
    for is_high in range(2):
        if is_high:
            try_high(t, move, worker)
        is_refused = False
        for i in range(energy.constraints.size()):
            c = &energy.constraints[i]
            if c.quantity == PAIRS:  # A search starts with the right number, and keeps it.
                is_refused = not is_met(c, &t.after)
            elif (c.d > 2) == is_high and weights[i] > 0:
                rise += weights[i] * (search_loss(c, &t.after) - search_loss(c, &t.before))
        is_refused |= rise > allowed and (is_high or random_unit(stream) > unscreened)
        if is_refused:
            return take_back(t, move)
    keep(t, move)
    return True
