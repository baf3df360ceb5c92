// Transposes up to 64 rows of 64 columns, in both directions at once, and swaps the directions.
#pragma once

#include <algorithm>

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

using Both = Word __attribute__((vector_size(16)));

// Reads `rows` pairs of words, `step` words apart, and writes at least `columns` pairs.
inline void transpose_tile(const Word* from, int64_t step, int rows, int columns, Both* tile) {
#ifdef NXS_AVX512
    // A vector holds every 16th row, so one permutation takes the place of the two widest stages.
    if (rows > 8) {
        using Words = Word __attribute__((vector_size(64)));
        const Shorts order = {4, 12, 20, 28, 0, 8,  16, 24, 5, 13, 21, 29, 1, 9,  17, 25,
                              6, 14, 22, 30, 2, 10, 18, 26, 7, 15, 23, 31, 3, 11, 19, 27};
        auto row = [&](int r) {
            return _mm_loadu_si128((const __m128i*)(from + step * std::min(r, rows - 1)));
        };
        Words vectors[16];
        for (int r = 0; r < 16; ++r) {
            const __m256i low = _mm256_set_m128i(row(r + 16), row(r));
            const __m256i high = _mm256_set_m128i(row(r + 48), row(r + 32));
            vectors[r] = (Words)_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
        }
        transpose<8>(vectors, 16);
        for (int c = 0; c < 16; ++c) {
            const Words four =
                (Words)_mm512_permutexvar_epi16((__m512i)order, (__m512i)vectors[c]) &
                low_bits(rows);
            for (int i = 0; i < 4; ++i) tile[c + 16 * i] = Both{four[2 * i], four[2 * i + 1]};
        }
        return;
    }
#endif
    // With few columns, several squares of `size` rows lie side by side, in one transposition.
    int size = 4;
    while (size < columns) size *= 2;
    const Word mask = low_bits(columns);
    auto row = [&](int r) { return Both{from[step * r + 1], from[step * r]} & mask; };
    for (int r = 0; r < size; ++r) tile[r] = r < rows ? row(r) : Both{};
    for (int r = size; r < rows; ++r) tile[r & (size - 1)] |= row(r) << (r & -size);
    transpose(tile, size);
}

}  // namespace nxs
