# What a chain adds up for its tuning. `Chain.sums` describes the tables, which it owns.

from libc.math cimport fabs
from libc.stdint cimport int64_t

from nx_simplex._kernels.chain.prediction cimport FEATURES


cdef struct Sums:
    # The number of constraints, and the steps since the deviations were last added.
    int64_t size, steps
    double* deviations
    double* products
    double* jumps
    double* regression


cdef inline void add_deviations(Sums* s, const double* x, bint inside) noexcept nogil:
    cdef int64_t i, j
    for i in range(s.size):
        s.deviations[i] += s.steps * x[i]
        s.deviations[s.size + i] += s.steps * x[i] * inside
        s.deviations[2 * s.size + i] += s.steps * (x[i] != 0)
        s.deviations[3 * s.size + i] += s.steps * x[i] * x[i]
        if inside:
            for j in range(s.size):
                s.products[i * s.size + j] += s.steps * x[i] * x[j]
    s.steps = 0


cdef inline void add_jump(Sums* s, const double* x, const double* next_x) noexcept nogil:
    cdef int64_t i, j
    cdef double jump
    for i in range(s.size):
        jump = next_x[i] - x[i]
        if jump != 0:
            s.jumps[s.size * s.size + i] += fabs(jump) * jump * jump
            for j in range(s.size):
                s.jumps[i * s.size + j] += jump * (next_x[j] - x[j])


cdef inline void add_to_regression(
    Sums* s, const double* features, const double* x, const double* next_x, double rise
) noexcept nogil:
    """Moves that are far from being accepted count for less."""
    cdef int64_t i, j
    cdef double weighted
    cdef double* row
    for i in range(FEATURES):
        if features[i] != 0:
            row = s.regression + i * (FEATURES + s.size)
            weighted = features[i] / (1 + rise * rise / 16)
            for j in range(FEATURES):
                row[j] += weighted * features[j]
            for j in range(s.size):
                row[FEATURES + j] += weighted * (next_x[j] - x[j])
