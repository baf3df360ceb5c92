# Random numbers for the kernels: the SplitMix64 sequence, the same on every platform.

from libc.stdint cimport int64_t, uint64_t

from nx_simplex._kernels.core.bits cimport Wide

ctypedef struct Stream:
    uint64_t state


cdef inline uint64_t random_word(Stream* stream) noexcept nogil:
    stream.state += 0x9e3779b97f4a7c15ULL
    cdef uint64_t z = stream.state
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL
    return z ^ (z >> 31)


cdef inline int64_t random_below(Stream* stream, int64_t bound) noexcept nogil:
    """Uniform on 0 to `bound` - 1, to within 2^-64."""
    return <int64_t>((<Wide>random_word(stream) * <uint64_t>bound) >> 64)


cdef inline double random_unit(Stream* stream) noexcept nogil:
    """Uniform on the open interval from 0 to 1."""
    return (<int64_t>(random_word(stream) >> 12) + 0.5) / 4503599627370496.0
