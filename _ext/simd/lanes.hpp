// `Lanes` holds 32 bits from each of several faces: 16 with AVX-512, 8 with AVX2, otherwise 4.
// Arithmetic, comparisons and bit operators come from the compiler. Each build defines the rest:
//
//   partial_counts(x), finish_counts(sum)   the bits in each lane; kMostPartialCounts may be
//                                           added before they are finished
//   square(x)                               for lanes below 2^15
//   any(x), if_negative(test, a, b)
//   zero_lanes(x)                           a bit for each lane that is zero
//   Compactor(zeros)                        stores only the other lanes, side by side, and may
//                                           overwrite a whole vector
//   load_quarters(table, at, quarters)      lane i of quarters[k] gets the k-th 32 bits at
//                                           table + at[i]
#pragma once

#include <cstring>

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

#if defined(NXS_AVX512)
constexpr int kLanes = 16;
#elif defined(NXS_AVX2)
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif

constexpr int kMostPartialCounts = 31;

using Lane = uint32_t;
using Lanes = Lane __attribute__((vector_size(4 * kLanes)));
using SignedLanes = int32_t __attribute__((vector_size(4 * kLanes)));
using FloatLanes = float __attribute__((vector_size(4 * kLanes)));

// For each set of zero lanes, the parts of the other lanes in order. A lane has `Parts` parts.
template <int Parts>
struct Compactions {
    uint8_t moves[1 << kLanes][kLanes * Parts] = {};
    constexpr Compactions() {
        for (int zeros = 0; zeros < 1 << kLanes; ++zeros)
            for (int part = 0, place = 0; part < kLanes * Parts; ++part)
                if (!(zeros >> (part / Parts) & 1)) moves[zeros][place++] = part;
    }
};

#if defined(NXS_AVX512)

inline Lanes partial_counts(Lanes x) { return (Lanes)_mm512_popcnt_epi32((__m512i)x); }
inline Lanes finish_counts(Lanes x) { return x; }
inline Lanes square(Lanes x) { return (Lanes)_mm512_madd_epi16((__m512i)x, (__m512i)x); }
inline bool any(Lanes x) { return _mm512_test_epi32_mask((__m512i)x, (__m512i)x); }

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    const __mmask16 negative = _mm512_movepi32_mask((__m512i)test);
    return (Lanes)_mm512_mask_blend_epi32(negative, (__m512i)otherwise, (__m512i)then);
}

inline unsigned zero_lanes(Lanes x) { return _mm512_testn_epi32_mask((__m512i)x, (__m512i)x); }

// A permutation is faster than a compression, which on AMD also waits for its destination.
struct Compactor {
    __mmask16 kept;
    __m512i moves;
    explicit Compactor(unsigned zeros) : kept(~zeros) {
        const Lanes lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        moves = _mm512_mask_compress_epi32((__m512i)lanes, kept, (__m512i)lanes);
    }
    int count() const { return popcount(kept); }
    void store(Lane* to, Lanes x) const {
        _mm512_storeu_si512(to, _mm512_permutexvar_epi32(moves, (__m512i)x));
    }
};

inline void load_quarters(const Word* table, const Lane* at, Lanes* quarters) {
    auto one = [&](int i) { return _mm_loadu_si128((const __m128i*)(table + at[i])); };
    auto four = [&](int i) {
        const __m256i low = _mm256_set_m128i(one(i + 4), one(i));
        const __m256i high = _mm256_set_m128i(one(i + 12), one(i + 8));
        return _mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
    };
    const __m512i a = four(0), b = four(1), c = four(2), d = four(3);
    const __m512i ab_low = _mm512_unpacklo_epi32(a, b), ab_high = _mm512_unpackhi_epi32(a, b);
    const __m512i cd_low = _mm512_unpacklo_epi32(c, d), cd_high = _mm512_unpackhi_epi32(c, d);
    quarters[0] = (Lanes)_mm512_unpacklo_epi64(ab_low, cd_low);
    quarters[1] = (Lanes)_mm512_unpackhi_epi64(ab_low, cd_low);
    quarters[2] = (Lanes)_mm512_unpacklo_epi64(ab_high, cd_high);
    quarters[3] = (Lanes)_mm512_unpackhi_epi64(ab_high, cd_high);
}

#elif defined(NXS_AVX2)

inline Lanes partial_counts(Lanes x) {
    const __m256i of_nibble = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,  //
                                               0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    return (Lanes)_mm256_shuffle_epi8(of_nibble, (__m256i)(x & 0x0f0f0f0f)) +
           (Lanes)_mm256_shuffle_epi8(of_nibble, (__m256i)(x >> 4 & 0x0f0f0f0f));
}
inline Lanes finish_counts(Lanes x) {
    return (Lanes)_mm256_madd_epi16(_mm256_maddubs_epi16((__m256i)x, _mm256_set1_epi8(1)),
                                    _mm256_set1_epi16(1));
}
inline Lanes square(Lanes x) { return (Lanes)_mm256_madd_epi16((__m256i)x, (__m256i)x); }
inline bool any(Lanes x) { return !_mm256_testz_si256((__m256i)x, (__m256i)x); }

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    return (Lanes)_mm256_blendv_ps((__m256)otherwise, (__m256)then, (__m256)test);
}

inline unsigned zero_lanes(Lanes x) { return _mm256_movemask_ps((__m256)(x == 0)); }

inline constexpr Compactions<1> kCompactions;

struct Compactor {
    unsigned zeros;
    __m256i moves;
    explicit Compactor(unsigned zeros)
        : zeros(zeros),
          moves(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)kCompactions.moves[zeros]))) {}
    int count() const { return kLanes - popcount(zeros); }
    void store(Lane* to, Lanes x) const {
        _mm256_storeu_si256((__m256i*)to, _mm256_permutevar8x32_epi32((__m256i)x, moves));
    }
};

inline void load_quarters(const Word* table, const Lane* at, Lanes* quarters) {
    auto one = [&](int i) { return _mm_loadu_si128((const __m128i*)(table + at[i])); };
    auto two = [&](int i) { return _mm256_set_m128i(one(i + 4), one(i)); };
    const __m256i a = two(0), b = two(1), c = two(2), d = two(3);
    const __m256i ab_low = _mm256_unpacklo_epi32(a, b), ab_high = _mm256_unpackhi_epi32(a, b);
    const __m256i cd_low = _mm256_unpacklo_epi32(c, d), cd_high = _mm256_unpackhi_epi32(c, d);
    quarters[0] = (Lanes)_mm256_unpacklo_epi64(ab_low, cd_low);
    quarters[1] = (Lanes)_mm256_unpackhi_epi64(ab_low, cd_low);
    quarters[2] = (Lanes)_mm256_unpacklo_epi64(ab_high, cd_high);
    quarters[3] = (Lanes)_mm256_unpackhi_epi64(ab_high, cd_high);
}

#elif defined(NXS_NEON)

inline Lanes partial_counts(Lanes x) { return (Lanes)vcntq_u8((uint8x16_t)x); }
inline Lanes finish_counts(Lanes x) { return (Lanes)vpaddlq_u16(vpaddlq_u8((uint8x16_t)x)); }
inline Lanes square(Lanes x) { return x * x; }
inline bool any(Lanes x) { return vmaxvq_u32((uint32x4_t)x) != 0; }

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    return (Lanes)vbslq_u32(vcltzq_s32((int32x4_t)test), (uint32x4_t)then, (uint32x4_t)otherwise);
}

inline unsigned zero_lanes(Lanes x) {
    return vaddvq_u32((uint32x4_t)((Lanes)(x == 0) & Lanes{1, 2, 4, 8}));
}

inline constexpr Compactions<4> kCompactions;

struct Compactor {
    unsigned zeros;
    uint8x16_t moves;
    explicit Compactor(unsigned zeros) : zeros(zeros), moves(vld1q_u8(kCompactions.moves[zeros])) {}
    int count() const { return kLanes - popcount(zeros); }
    void store(Lane* to, Lanes x) const {
        vst1q_u32(to, (uint32x4_t)vqtbl1q_u8((uint8x16_t)x, moves));
    }
};

inline void load_quarters(const Word* table, const Lane* at, Lanes* quarters) {
    auto one = [&](int i) { return (uint32x4_t)vld1q_u64(table + at[i]); };
    const uint32x4x2_t ac = vzipq_u32(one(0), one(2)), bd = vzipq_u32(one(1), one(3));
    for (int half = 0; half < 2; ++half) {
        quarters[2 * half] = (Lanes)vzip1q_u32(ac.val[half], bd.val[half]);
        quarters[2 * half + 1] = (Lanes)vzip2q_u32(ac.val[half], bd.val[half]);
    }
}

#else

inline Lanes partial_counts(Lanes x) {
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    return (x + (x >> 4)) & 0x0f0f0f0f;
}
inline Lanes finish_counts(Lanes x) {
    x = (x & 0x00ff00ff) + (x >> 8 & 0x00ff00ff);
    return (x + (x >> 16)) & 0xffff;
}
inline Lanes square(Lanes x) { return x * x; }
inline bool any(Lanes x) { return (x[0] | x[1] | x[2] | x[3]) != 0; }

inline Lanes if_negative(Lanes test, Lanes then, Lanes otherwise) {
    return otherwise ^ ((then ^ otherwise) & (Lanes)((SignedLanes)test >> 31));
}

inline unsigned zero_lanes(Lanes x) {
    const Lanes bits = (Lanes)(x == 0) & Lanes{1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

struct Compactor {
    int64_t places[kLanes + 1] = {};
    explicit Compactor(unsigned zeros) {
        for (int i = 0; i < kLanes; ++i) places[i + 1] = places[i] + (~zeros >> i & 1);
    }
    int count() const { return places[kLanes]; }
    void store(Lane* to, Lanes x) const {
        for (int i = 0; i < kLanes; ++i) to[places[i]] = x[i];
    }
};

inline void load_quarters(const Word* table, const Lane* at, Lanes* quarters) {
    for (int k = 0; k < 4; ++k) {
        auto one = [&](int i) { return Lane(table[at[i] + k / 2] >> 32 * (k % 2)); };
        quarters[k] = Lanes{one(0), one(1), one(2), one(3)};
    }
}

#endif

inline Lanes load(const Lane* from) {
    Lanes x;
    std::memcpy(&x, from, sizeof x);
    return x;
}

inline void store(Lane* to, Lanes x) { std::memcpy(to, &x, sizeof x); }

inline Word total(Lanes x) {
    Word sum = 0;
    for (int i = 0; i < kLanes; ++i) sum += x[i];
    return sum;
}

// The bits in each lane of a set that takes W vectors.
template <int W>
inline Lanes members_of(const Lanes* set) {
    Lanes counts{};
    for (int w = 0; w < W; ++w) counts += partial_counts(set[w]);
    return finish_counts(counts);
}

// The index of each lane's only set bit, which is the exponent of that number as a float.
inline Lanes index_of(Lanes bit) {
    return ((Lanes) __builtin_convertvector((SignedLanes)bit, FloatLanes) >> 23 & 0xff) - 127;
}

}  // namespace nxs
