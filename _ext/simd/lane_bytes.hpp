// Operations on the four bytes of each lane of lanes.hpp. Each build defines:
//
//   bits_in_bytes(x)   the bits in each byte
//   dot_bytes(a, b)    the sum of the products of a lane's bytes, each product below 128
//   repeated_low(x)    a lane's lowest byte in all four
#pragma once

#include "simd/lanes.hpp"

namespace nxs {

using ByteLanes = uint8_t __attribute__((vector_size(4 * kLanes)));

constexpr Lane kEachByte = 0x01010101;

#if defined(NXS_AVX512)

inline Lanes bits_in_bytes(Lanes x) {
    const __m512i of_nibble = _mm512_set4_epi32(0x04030302, 0x03020201, 0x03020201, 0x02010100);
    return (Lanes)_mm512_shuffle_epi8(of_nibble, (__m512i)(x & 0x0f0f0f0f)) +
           (Lanes)_mm512_shuffle_epi8(of_nibble, (__m512i)(x >> 4 & 0x0f0f0f0f));
}
inline Lanes dot_bytes(Lanes a, Lanes b) {
    const __m512i halves = _mm512_maddubs_epi16((__m512i)a, (__m512i)b);
    return (Lanes)_mm512_madd_epi16(halves, _mm512_set1_epi16(1));
}
inline Lanes repeated_low(Lanes x) {
    const __m512i lowest = _mm512_set4_epi32(12 * kEachByte, 8 * kEachByte, 4 * kEachByte, 0);
    return (Lanes)_mm512_shuffle_epi8((__m512i)x, lowest);
}

#elif defined(NXS_AVX2)

inline Lanes bits_in_bytes(Lanes x) { return partial_counts(x); }
inline Lanes dot_bytes(Lanes a, Lanes b) {
    const __m256i halves = _mm256_maddubs_epi16((__m256i)a, (__m256i)b);
    return (Lanes)_mm256_madd_epi16(halves, _mm256_set1_epi16(1));
}
inline Lanes repeated_low(Lanes x) {
    const Lanes lowest = Lanes{0, 4, 8, 12, 0, 4, 8, 12} * kEachByte;
    return (Lanes)_mm256_shuffle_epi8((__m256i)x, (__m256i)lowest);
}

#else

inline Lanes bits_in_bytes(Lanes x) { return partial_counts(x); }
inline Lanes dot_bytes(Lanes a, Lanes b) {
    return finish_counts((Lanes)((ByteLanes)a * (ByteLanes)b));
}
inline Lanes repeated_low(Lanes x) { return (x & 0xff) * kEachByte; }

#endif

// 0xff in the bytes that are equal, and otherwise 0.
inline Lanes equal_bytes(Lanes a, Lanes b) { return (Lanes)((ByteLanes)a == (ByteLanes)b); }

inline Lanes if_byte_is_zero(Lanes test, Lanes then, Lanes otherwise) {
    return (Lanes)((ByteLanes)test == 0 ? (ByteLanes)then : (ByteLanes)otherwise);
}

}  // namespace nxs
