// `Lanes` holds one word from each of several faces: 8 with AVX-512, 4 with AVX2, otherwise 1.
// Arithmetic and bit operators come from the compiler; the rest is defined here for each build.
#pragma once

#include <cstring>

#include "core/bits.hpp"

namespace nxs {

#if defined(__AVX512VPOPCNTDQ__)

constexpr int kLanes = 8;
using Lanes = Word __attribute__((vector_size(64)));

inline Lanes popcounts(Lanes x) { return (Lanes)_mm512_popcnt_epi64((__m512i)x); }
inline Lanes square(Lanes x) { return (Lanes)_mm512_mul_epu32((__m512i)x, (__m512i)x); }
inline bool any(Lanes x) { return _mm512_test_epi64_mask((__m512i)x, (__m512i)x); }

// Stores only the lanes in which a given vector is not zero, side by side.
struct Compactor {
    __mmask8 kept;
    explicit Compactor(Lanes x) : kept(_mm512_test_epi64_mask((__m512i)x, (__m512i)x)) {}
    int count() const { return popcount(kept); }
    void store(Word* to, Lanes x) const {
        _mm512_storeu_si512(to, _mm512_maskz_compress_epi64(kept, (__m512i)x));
    }
};

// Lane i of `first` and `second` gets the two words at from[i] + offset.
inline void load_pairs(const Word* const* from, int offset, Lanes& first, Lanes& second) {
    auto pair = [&](int i) { return _mm_loadu_si128((const __m128i*)(from[i] + offset)); };
    auto four = [&](int i) {
        const __m256i low = _mm256_set_m128i(pair(i + 2), pair(i));
        const __m256i high = _mm256_set_m128i(pair(i + 6), pair(i + 4));
        return _mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
    };
    const __m512i even = four(0), odd = four(1);
    first = (Lanes)_mm512_unpacklo_epi64(even, odd);
    second = (Lanes)_mm512_unpackhi_epi64(even, odd);
}

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    const __mmask8 negative = _mm512_movepi64_mask((__m512i)test);
    return (Lanes)_mm512_mask_blend_epi64(negative, (__m512i)otherwise, (__m512i)then);
}

inline Lanes all_ones_if_equal(Lanes a, Lanes b) { return (Lanes)(a == b); }

#elif defined(__AVX2__)

constexpr int kLanes = 4;
using Lanes = Word __attribute__((vector_size(32)));

inline Lanes popcounts(Lanes x) {
    // Two table look-ups a byte, 4 + low nibble's count and 4 - high nibble's, whose summed
    // difference is the count.
    const __m256i plus = _mm256_setr_epi8(4, 5, 5, 6, 5, 6, 6, 7, 5, 6, 6, 7, 6, 7, 7, 8,  //
                                          4, 5, 5, 6, 5, 6, 6, 7, 5, 6, 6, 7, 6, 7, 7, 8);
    const __m256i minus = _mm256_setr_epi8(4, 3, 3, 2, 3, 2, 2, 1, 3, 2, 2, 1, 2, 1, 1, 0,  //
                                           4, 3, 3, 2, 3, 2, 2, 1, 3, 2, 2, 1, 2, 1, 1, 0);
    constexpr Word nibbles = 0x0f0f0f0f0f0f0f0f;
    return (Lanes)_mm256_sad_epu8(_mm256_shuffle_epi8(plus, (__m256i)(x & nibbles)),
                                  _mm256_shuffle_epi8(minus, (__m256i)((x >> 4) & nibbles)));
}
inline Lanes square(Lanes x) { return (Lanes)_mm256_mul_epu32((__m256i)x, (__m256i)x); }
inline bool any(Lanes x) { return !_mm256_testz_si256((__m256i)x, (__m256i)x); }

// For each set of zero lanes, the permutation that moves the others to the front.
struct Compactions {
    alignas(32) int32_t moves[16][8] = {};
    constexpr Compactions() {
        for (int zeros = 0; zeros < 16; ++zeros)
            for (int half = 0, place = 0; half < 8; ++half)
                if (!(zeros >> (half / 2) & 1)) moves[zeros][place++] = half;
    }
};
inline constexpr Compactions kCompactions;

struct Compactor {
    int zeros;
    __m256i moves;
    explicit Compactor(Lanes x)
        : zeros(_mm256_movemask_pd((__m256d)(x == 0))),
          moves(_mm256_load_si256((const __m256i*)kCompactions.moves[zeros])) {}
    int count() const { return kLanes - popcount(zeros); }
    void store(Word* to, Lanes x) const {
        _mm256_storeu_si256((__m256i*)to, _mm256_permutevar8x32_epi32((__m256i)x, moves));
    }
};

inline void load_pairs(const Word* const* from, int offset, Lanes& first, Lanes& second) {
    auto pair = [&](int i) { return _mm_loadu_si128((const __m128i*)(from[i] + offset)); };
    const __m256i even = _mm256_set_m128i(pair(2), pair(0));
    const __m256i odd = _mm256_set_m128i(pair(3), pair(1));
    first = (Lanes)_mm256_unpacklo_epi64(even, odd);
    second = (Lanes)_mm256_unpackhi_epi64(even, odd);
}

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    return (Lanes)_mm256_blendv_pd((__m256d)otherwise, (__m256d)then, (__m256d)test);
}

inline Lanes all_ones_if_equal(Lanes a, Lanes b) { return (Lanes)(a == b); }

#else

constexpr int kLanes = 1;
using Lanes = Word;

inline Lanes popcounts(Lanes x) { return popcount(x); }
inline Lanes square(Lanes x) { return x * x; }
inline bool any(Lanes x) { return x != 0; }

struct Compactor {
    bool kept;
    explicit Compactor(Lanes x) : kept(x != 0) {}
    int count() const { return kept; }
    void store(Word* to, Lanes x) const { *to = x; }
};

inline void load_pairs(const Word* const* from, int offset, Lanes& first, Lanes& second) {
    first = from[0][offset];
    second = from[0][offset + 1];
}

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    return otherwise ^ ((then ^ otherwise) & -(test >> 63));
}

inline Lanes all_ones_if_equal(Lanes a, Lanes b) { return -Word{a == b}; }

#endif

inline Lanes load(const Word* from) {
    Lanes x;
    std::memcpy(&x, from, sizeof x);
    return x;
}

inline Word total(Lanes x) {
    Word words[kLanes], sum = 0;
    std::memcpy(words, &x, sizeof x);
    for (Word word : words) sum += word;
    return sum;
}

}  // namespace nxs
