# The Metropolis test of a move.

from libc.math cimport log

from nx_simplex._kernels.core.random_stream cimport Stream, random_unit


cdef inline bint is_refused(double rise, Stream* stream) noexcept nogil:
    # Rounding, which varies by processor, can turn no rise into a tiny one. If that took a random
    # number, all later steps would change.
    return rise > 1e-9 and rise > -log(random_unit(stream))
