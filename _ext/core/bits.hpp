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

#if defined(__BMI2__)
// AMD processors before Zen 3 run `pext` in microcode, with a step for each bit of the mask.
static const bool kHasFastPext =
    (__builtin_cpu_init(), !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h"));
#endif

// The bits of x under `mask`, moved together at the low end.
inline Word extract(Word x, Word mask) {
#if defined(__BMI2__)
    if (__builtin_expect(kHasFastPext, true)) return _pext_u64(x, mask);
#endif
    Word packed = 0;
    for (x &= mask; x; x &= x - 1) packed |= Word{1} << popcount(mask & ((x & -x) - 1));
    return packed;
}

// Transposes a matrix of `size` by `size` bits in place, for a power of two up to 64. A row is a
// word, or a vector of words from several matrices.
template <int Half = 32, class Row>
inline void transpose(Row* rows, int size) {
    constexpr Word mask = ~Word{0} / ((Word{1} << Half) + 1);
    for (int block = 0; block + Half < size; block += 2 * Half)
        for (int r = block; r < block + Half; ++r) {
            const Row moved = ((rows[r] >> Half) ^ rows[r + Half]) & mask;
            rows[r] ^= moved << Half;
            rows[r + Half] ^= moved;
        }
    if constexpr (Half > 1) transpose<Half / 2>(rows, size);
}

}  // namespace nxs
