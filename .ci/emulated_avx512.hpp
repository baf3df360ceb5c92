// AVX-512 in plain code, by SIMDe, so that its kernel can be tested on any processor with AVX2.
// SIMDe 0.8.2 lacks the instructions below. They follow Intel's Intrinsics Guide.
#pragma once

#include <immintrin.h>

#include <cstdint>
#include <cstring>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

namespace emulated {

template <class T>
struct Lanes {
    static constexpr int kSize = 64 / sizeof(T);
    T at[kSize] = {};
    Lanes() = default;
    template <class Vector>
    explicit Lanes(Vector vector) {
        std::memcpy(at, &vector, sizeof vector);
    }
    __m512i vector() const { return _mm512_loadu_si512(at); }
};

template <class T, class Lane>
__m512i from_lanes(Lane lane) {
    Lanes<T> result;
    for (int i = 0; i < result.kSize; ++i) result.at[i] = lane(i);
    return result.vector();
}

template <class Test>
__mmask16 compare(__mmask16 mask, __m512i a, __m512i b, Test test) {
    const Lanes<uint32_t> x(a), y(b);
    int passed = 0;
    for (int i = 0; i < 16; ++i) passed |= test(x.at[i], y.at[i]) << i;
    return mask & passed;
}

template <class T>
__m512i compress(__m512i source, uint64_t mask, __m512i a) {
    Lanes<T> result(source), x(a);
    for (int i = 0, kept = 0; i < x.kSize; ++i)
        if (mask >> i & 1) result.at[kept++] = x.at[i];
    return result.vector();
}

template <class T, class Vector>
__m512i widen(Vector bytes) {
    return from_lanes<T>([x = Lanes<uint8_t>(bytes)](int i) { return x.at[i]; });
}

// What is masked out must not be read: it may lie beyond the end of an array.
template <class T>
__m512i load(uint64_t mask, const void* from) {
    return from_lanes<T>([=](int i) { return mask >> i & 1 ? static_cast<const T*>(from)[i] : 0; });
}

inline __m512i align(__m512i high, __m512i low, int shift) {
    const Lanes<uint32_t> halves[] = {Lanes<uint32_t>(low), Lanes<uint32_t>(high)};
    return from_lanes<uint32_t>([&](int i) { return halves[(i + shift) / 16].at[(i + shift) % 16]; });
}

inline bool is_less(uint32_t x, uint32_t y) { return x < y; }
inline bool differ(uint32_t x, uint32_t y) { return x != y; }
inline bool share_no_bit(uint32_t x, uint32_t y) { return !(x & y); }

}  // namespace emulated

#undef _mm512_alignr_epi32
#undef _mm512_cmplt_epu32_mask
#undef _mm512_mask_cmpneq_epu32_mask
#undef _mm512_maskz_loadu_epi16
#define _mm512_alignr_epi32 emulated::align
#define _mm512_cmplt_epu32_mask(a, b) emulated::compare(0xFFFF, a, b, emulated::is_less)
#define _mm512_mask_cmpneq_epu32_mask(mask, a, b) emulated::compare(mask, a, b, emulated::differ)
#define _mm512_mask_testn_epi32_mask(mask, a, b) emulated::compare(mask, a, b, emulated::share_no_bit)
#define _mm512_testn_epi32_mask(a, b) _mm512_mask_testn_epi32_mask(0xFFFF, a, b)
#define _mm512_mask_compress_epi8 emulated::compress<uint8_t>
#define _mm512_mask_compress_epi16 emulated::compress<uint16_t>
#define _mm512_cvtepu8_epi16 emulated::widen<uint16_t>
#define _mm512_cvtepu8_epi32 emulated::widen<uint32_t>
#define _mm512_maskz_loadu_epi16 emulated::load<uint16_t>
#define _mm512_maskz_loadu_epi32 emulated::load<uint32_t>
