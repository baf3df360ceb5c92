"""Sums that several threads add to. Integer addition commutes, so the order does not show."""

from libc.stdint cimport uint64_t


cdef extern from * nogil:
    const int __ATOMIC_RELAXED
    uint64_t __atomic_fetch_add(uint64_t* total, uint64_t amount, int order)


cdef inline void add_shared(uint64_t* total, uint64_t amount) noexcept nogil:
    if amount:
        __atomic_fetch_add(total, amount, __ATOMIC_RELAXED)
