# A choice of exactly `size` items, whose chance is proportional to the product of their weights
# (conditional Poisson sampling). It takes time proportional to the items times `size`.

from libc.math cimport exp, log
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from nx_simplex._kernels.core.random_stream cimport Stream, random_unit

cdef enum:
    # With up to 64 chosen, the sums then stay in the range of a double.
    MOST_ITEMS = 1000


cdef struct Subsets:
    vector[int32_t] items
    vector[double] costs, weights
    int64_t size
    # At i * (size + 1) + j, the total weight of all choices of j of the first i items.
    vector[double] totals


cdef inline int add_up(Subsets* s, int64_t size) except -1 nogil:
    """Weigh the items, of which there must be at least `size`, by about exp(-cost)."""
    cdef int64_t i, j, count = s.items.size()
    cdef double* before
    s.size = size
    s.weights.resize(count)
    for i in range(count):
        s.weights[i] = s.costs[i]
    nth_element(s.weights.begin(), s.weights.begin() + (size - 1), s.weights.end())
    cdef double marginal = s.weights[size - 1]
    s.totals.clear()
    s.totals.resize((count + 1) * (size + 1))
    s.totals[0] = 1
    for i in range(count):
        s.weights[i] = exp(min(max(marginal - s.costs[i], -14), 7))
        before = &s.totals[i * (size + 1)]
        before[size + 1] = 1
        for j in range(1, size + 1):
            before[size + 1 + j] = before[j] + s.weights[i] * before[j - 1]
    return 0


cdef inline void draw_subset(Subsets* s, Stream* stream, int32_t* chosen) noexcept nogil:
    cdef int64_t i = s.items.size(), left = s.size
    cdef double* before
    while left:
        i -= 1
        before = &s.totals[i * (s.size + 1)]
        if random_unit(stream) * before[s.size + 1 + left] >= before[left]:
            left -= 1
            chosen[left] = s.items[i]


cdef inline double log_chance(Subsets* s, const int32_t* chosen) noexcept nogil:
    cdef double total = -log(s.totals.back())
    cdef int64_t i, j
    for j in range(s.size):
        i = 0
        while s.items[i] != chosen[j]:
            i += 1
        total += log(s.weights[i])
    return total
