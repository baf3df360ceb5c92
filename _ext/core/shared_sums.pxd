"""Sums that several threads add to. Integer addition commutes, so the order does not show."""

from libc.stdint cimport int64_t, uint8_t, uint64_t


cdef extern from * nogil:
    const int __ATOMIC_RELAXED
    uint64_t __atomic_fetch_add(uint64_t* total, uint64_t amount, int order)
    uint8_t __atomic_load_n(uint8_t* marks, int order)
    uint8_t __atomic_fetch_or(uint8_t* marks, uint8_t mark, int order)


cdef inline void add_shared(uint64_t* total, uint64_t amount) noexcept nogil:
    if amount:
        __atomic_fetch_add(total, amount, __ATOMIC_RELAXED)


cdef inline void mark_shared(uint8_t* bits, int64_t bit) noexcept nogil:
    cdef uint8_t mark = 1 << (bit & 7)
    if not __atomic_load_n(bits + (bit >> 3), __ATOMIC_RELAXED) & mark:
        __atomic_fetch_or(bits + (bit >> 3), mark, __ATOMIC_RELAXED)
