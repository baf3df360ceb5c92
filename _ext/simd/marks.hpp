// Finds a root's neighbours in another vertex's list, without a branch for each entry: every
// entry marks the byte of its column, and those that have no column share a spare byte.
#pragma once

#include <algorithm>
#include <cstring>

#include "graph/adjacency.hpp"
#include "core/bits.hpp"

namespace nxs {

// Marks the columns of the entries up to `limit`, and perhaps of a few after them.
// `column_of` holds 1 + the column, or 0; marks[-1] is the spare byte.
template <class Id>
inline void mark(const Id* entry, const Id* end, Vertex limit, const Id* column_of,
                 uint8_t* marks) {
    constexpr int kBlock = 8;
    uint8_t* shifted = marks - 1;
    if (end - entry < kBlock) {
        for (; entry != end; ++entry) shifted[column_of[*entry]] = 0xff;
        return;
    }
    const Id* last = end - kBlock;
    for (bool is_last = false; !is_last; entry += kBlock) {
        is_last = entry >= last;
        entry = std::min(entry, last);
        size_t columns[kBlock];
#pragma GCC unroll 8
        for (int i = 0; i < kBlock; ++i) columns[i] = column_of[entry[i]];
        is_last |= entry[kBlock - 1] >= limit;
#pragma GCC unroll 8
        for (int i = 0; i < kBlock; ++i) shifted[columns[i]] = 0xff;
    }
}

// Turns 64 bytes, each 0 or 0xff, into a word, and clears them.
inline Word take_marks(uint8_t* marks) {
    Word word = 0;
#if defined(__AVX512BW__)
    word = _mm512_movepi8_mask(_mm512_loadu_si512(marks));
#elif defined(__AVX2__)
    for (int half = 0; half < 2; ++half) {
        const __m256i bytes = _mm256_loadu_si256((const __m256i*)marks + half);
        word |= Word{(uint32_t)_mm256_movemask_epi8(bytes)} << (32 * half);
    }
#else
    for (int byte = 0; byte < 8; ++byte) {
        Word eight;
        std::memcpy(&eight, marks + 8 * byte, 8);
        word |= ((eight & 0x8040201008040201) * 0x0101010101010101 >> 56) << (8 * byte);
    }
#endif
    std::memset(marks, 0, 64);
    return word;
}

}  // namespace nxs
