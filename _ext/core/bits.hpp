// Operations on one word of a bitset, with the instructions that this build may use.
#pragma once

#include <cstdint>

#if defined(__BMI2__)
#include <immintrin.h>
#endif

namespace nxs {

using Word = uint64_t;
using Wide = unsigned __int128;

inline int popcount(Word x) {
#if defined(__x86_64__) && !defined(__POPCNT__)
    // The builtin would be a library call.
    x -= (x >> 1) & 0x5555555555555555;
    x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
    return (((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56;
#else
    return __builtin_popcountll(x);
#endif
}

// The index of the lowest set bit of x, which is not 0.
inline int lowest(Word x) { return __builtin_ctzll(x); }

// The lowest `count` bits, for any count.
inline Word low_bits(int64_t count) {
    return count >= 64 ? ~Word{0} : count <= 0 ? 0 : (Word{1} << count) - 1;
}

inline int64_t words_for(int64_t bits) { return (bits + 63) >> 6; }

// The bits of x under `mask`, moved together at the low end.
inline Word extract(Word x, Word mask) {
#if defined(__BMI2__)
    return _pext_u64(x, mask);
#else
    Word packed = 0;
    for (x &= mask; x; x &= x - 1) packed |= Word{1} << popcount(mask & ((x & -x) - 1));
    return packed;
#endif
}

// The lowest `count` set bits of `mask`.
inline Word first_members(Word mask, int count) {
#if defined(__BMI2__)
    return _pdep_u64(low_bits(count), mask);
#else
    Word rest = mask;
    for (; count > 0; --count) rest &= rest - 1;
    return mask ^ rest;
#endif
}

template <int Size>
inline void swap_corners(Word* rows) {
    constexpr Word mask = ~Word{0} / ((Word{1} << Size) + 1);
    for (int block = 0; block < 64; block += 2 * Size)
        for (int r = block; r < block + Size; ++r) {
            const Word moved = ((rows[r] >> Size) ^ rows[r + Size]) & mask;
            rows[r] ^= moved << Size;
            rows[r + Size] ^= moved;
        }
    if constexpr (Size > 1) swap_corners<Size / 2>(rows);
}

// Transposes a matrix of 64 by 64 bits in place.
inline void transpose(Word* rows) { swap_corners<32>(rows); }

}  // namespace nxs
