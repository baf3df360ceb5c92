# What a chain aims at in each dimension: a window to end in, and an energy that leads there.

cdef double ABSENT = 30.0


ctypedef struct Aim:
    # The window: p_d and N_d lie between these, and A_d is at least `least_almost`.
    double p_low, p_high, n_low, n_high, least_almost
    # The energy draws p_d towards `p`, and N_d towards the range from `n_from` to `n_to`.
    double p, p_weight, n_from, n_to, n_weight


cdef inline bint in_window(const Aim* aim, int d, const Counts* counts) noexcept nogil:
    cdef double n = counts.simplices[d], almost = counts.almost[d]
    cdef double closed = n * (d * (d + 1) // 2)
    return (
        aim.n_low <= n <= aim.n_high
        and almost >= aim.least_almost
        and aim.p_low * almost <= closed <= aim.p_high * almost
    )


cdef inline double loss(double ratio) noexcept nogil:
    """Quadratic in the relative error near 1, and only logarithmic far away."""
    cdef double error = fabs(log(ratio))
    return error * error / (1 + error)


cdef inline double energy(const Aim* aim, int d, const Counts* counts) noexcept nogil:
    cdef double n = counts.simplices[d], almost = counts.almost[d], total = 0
    if aim.n_weight > 0 and not aim.n_from <= n <= aim.n_to:
        total = aim.n_weight * loss((n + 1) / ((aim.n_from if n < aim.n_from else aim.n_to) + 1))
    if aim.p_weight == 0:
        return total
    if aim.p == 0:
        return total + aim.p_weight * (log(1 + n) + (almost == 0))
    if n == 0:
        # The ratio is flat here. More almost-simplices bring the first simplex nearer.
        return total + aim.p_weight * (ABSENT - 0.1 * log(1 + almost))
    return total + aim.p_weight * loss(n * (d * (d + 1) // 2) / (almost * aim.p))
