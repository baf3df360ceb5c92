from libc.stdint cimport int64_t, uint64_t


cdef extern from "core/bits.hpp" namespace "nxs" nogil:
    ctypedef uint64_t Word
    # 128 bits in C++; convert with `to_int`, as Cython's own conversion may truncate.
    ctypedef unsigned long long Wide

    int popcount(Word x)
    int lowest(Word x)
    Word low_bits(int64_t count)
    int64_t words_for(int64_t bits)
    Word extract(Word x, Word mask)


cdef inline object to_int(Wide x):
    return (<object><uint64_t>(x >> 64) << 64) | <object><uint64_t>x
