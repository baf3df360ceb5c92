// A Bloom filter that stays in AVX-512 registers, and tests 32 entries of a list at once.
//
// An entry is twice a vertex, plus one for its direction. Of the vertex's 15 lowest bits, four
// choose a bit, and the others a word in each of two tables. With 200 vertices in the filter,
// about 3% of the others pass.
#pragma once

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

class EntryFilter {
public:
    static constexpr int kBlock = 32;

    EntryFilter(const uint32_t* vertices, int64_t count) {
        alignas(64) uint16_t words[128] = {};
        for (int64_t i = 0; i < count; ++i) {
            const uint16_t key = uint16_t(2 * vertices[i]) >> 5, bit = 1 << vertices[i] % 16;
            words[key % 64] |= bit;
            words[64 + (uint16_t(key * kMixer) >> 10)] |= bit;
        }
        for (int i = 0; i < 4; ++i) tables_[i] = _mm512_load_si512(words + 32 * i);
    }

    // Copies those of the first `count` entries, and of at most a block, that may be in the
    // filter. Returns their number, and may overwrite a whole block.
    int copy(const uint16_t* entries, int64_t count, uint16_t* to) const {
        const __mmask32 wanted = first(count);
        const __m512i block = _mm512_maskz_loadu_epi16(wanted, entries);
        const __mmask32 passed = test(wanted, block);
        _mm512_storeu_si512(to, _mm512_mask_compress_epi16(block, passed, block));
        return popcount(passed);
    }

    int copy(const uint32_t* entries, int64_t count, uint32_t* to) const {
        const __mmask32 wanted = first(count);
        const __m512i low = _mm512_maskz_loadu_epi32(wanted, entries);
        const __m512i high = _mm512_maskz_loadu_epi32(wanted >> 16, entries + 16);
        const Shorts even = {0,  2,  4,  6,  8,  10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30,
                             32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62};
        const __mmask32 passed = test(wanted, _mm512_permutex2var_epi16(low, (__m512i)even, high));
        _mm512_storeu_si512(to, _mm512_mask_compress_epi32(low, passed, low));
        _mm512_storeu_si512(to + popcount(passed & 0xffff),
                            _mm512_mask_compress_epi32(high, passed >> 16, high));
        return popcount(passed);
    }

private:
    static constexpr uint16_t kMixer = 40503;  // 2^16 over the golden ratio.

    __m512i tables_[4];

    static __mmask32 first(int64_t count) {
        return _bzhi_u32(~0u, count < kBlock ? count : kBlock);
    }

    __mmask32 test(__mmask32 wanted, __m512i block) const {
        const Shorts key = (Shorts)block >> 5, mixed = key * kMixer >> 10;
        const __m512i words = _mm512_permutex2var_epi16(tables_[0], (__m512i)key, tables_[1]) &
                              _mm512_permutex2var_epi16(tables_[2], (__m512i)mixed, tables_[3]);
        const Shorts bit = (Shorts{} + 1) << ((Shorts)block >> 1 & 15);
        return _mm512_mask_test_epi16_mask(wanted, words, (__m512i)bit);
    }
};

}  // namespace nxs
