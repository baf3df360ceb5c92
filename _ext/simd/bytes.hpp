// `Bytes` holds two halves of 16 bytes. The portable build has only `load_bytes` and `signs`.
//
//   load_bytes(from), load_twice(from), store_bytes(to, x), joined(low, high), repeated(byte)
//   |, &, +, -, high_nibbles(x)
//   running_sums(x)           each byte plus those before it in its half
//   greater(a, b)             0xff where a > b as signed bytes, otherwise 0
//   choose(test, a, b)        a where `test` is 0xff, and b where it is 0
//   look_up(table, indices)   each byte from its own half of the table; 0x80 looks up 0
//   within(indices, first)    for the 16 bytes from `first`, a multiple of 16; others look up 0
//   has_bits(x, bits)         0xff where x has the byte's one bit, otherwise 0
//   signs(x)                  a bit for each byte, which must be 0 or 0xff
#pragma once

#include <cstdint>
#include <cstring>

#include "simd/intrinsics.hpp"

namespace nxs {

using Half = uint8_t __attribute__((vector_size(16)));

#if defined(NXS_AVX2)

using Bytes = uint8_t __attribute__((vector_size(32)));

inline Bytes load_bytes(const void* from) {
    return (Bytes)_mm256_loadu_si256((const __m256i*)from);
}
inline Bytes load_twice(const void* from) {
    return (Bytes)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)from));
}
inline void store_bytes(void* to, Bytes x) { _mm256_storeu_si256((__m256i*)to, (__m256i)x); }
inline Bytes joined(Half low, Half high) {
    return (Bytes)_mm256_set_m128i((__m128i)high, (__m128i)low);
}
inline Bytes repeated(uint8_t byte) { return Bytes{} + byte; }
inline Bytes high_nibbles(Bytes x) { return (Bytes)_mm256_srli_epi16((__m256i)x, 4) & 15; }
inline Bytes running_sums(Bytes x) {
    x += (Bytes)_mm256_slli_si256((__m256i)x, 1);
    x += (Bytes)_mm256_slli_si256((__m256i)x, 2);
    x += (Bytes)_mm256_slli_si256((__m256i)x, 4);
    return x + (Bytes)_mm256_slli_si256((__m256i)x, 8);
}
inline Bytes greater(Bytes a, Bytes b) { return (Bytes)_mm256_cmpgt_epi8((__m256i)a, (__m256i)b); }
inline Bytes choose(Bytes test, Bytes a, Bytes b) {
    return (Bytes)_mm256_blendv_epi8((__m256i)b, (__m256i)a, (__m256i)test);
}
inline Bytes within(Bytes indices, uint8_t first) {
    return (Bytes)_mm256_adds_epu8((__m256i)(indices ^ first), _mm256_set1_epi8(0x70));
}
inline Bytes look_up(Bytes table, Bytes indices) {
    return (Bytes)_mm256_shuffle_epi8((__m256i)table, (__m256i)indices);
}
inline Bytes has_bits(Bytes x, Bytes bits) { return (Bytes)((x & bits) == bits); }
inline uint32_t signs(Bytes x) { return _mm256_movemask_epi8((__m256i)x); }

#elif defined(NXS_NEON)

struct Bytes {
    uint8x16_t low, high;
    Bytes operator|(Bytes other) const { return {low | other.low, high | other.high}; }
    Bytes operator&(Bytes other) const { return {low & other.low, high & other.high}; }
    Bytes operator+(Bytes other) const { return {low + other.low, high + other.high}; }
    Bytes operator-(Bytes other) const { return {low - other.low, high - other.high}; }
};

inline Bytes load_bytes(const void* from) {
    return {vld1q_u8((const uint8_t*)from), vld1q_u8((const uint8_t*)from + 16)};
}
inline Bytes load_twice(const void* from) {
    return {vld1q_u8((const uint8_t*)from), vld1q_u8((const uint8_t*)from)};
}
inline Bytes joined(Half low, Half high) { return {(uint8x16_t)low, (uint8x16_t)high}; }
inline void store_bytes(void* to, Bytes x) {
    vst1q_u8((uint8_t*)to, x.low);
    vst1q_u8((uint8_t*)to + 16, x.high);
}
inline Bytes repeated(uint8_t byte) { return {vdupq_n_u8(byte), vdupq_n_u8(byte)}; }
inline Bytes high_nibbles(Bytes x) { return {vshrq_n_u8(x.low, 4), vshrq_n_u8(x.high, 4)}; }
inline uint8x16_t running_sums(uint8x16_t x) {
    x += vextq_u8(vdupq_n_u8(0), x, 15);
    x += vextq_u8(vdupq_n_u8(0), x, 14);
    x += vextq_u8(vdupq_n_u8(0), x, 12);
    return x + vextq_u8(vdupq_n_u8(0), x, 8);
}
inline Bytes running_sums(Bytes x) { return {running_sums(x.low), running_sums(x.high)}; }
inline Bytes greater(Bytes a, Bytes b) {
    return {vcgtq_s8((int8x16_t)a.low, (int8x16_t)b.low),
            vcgtq_s8((int8x16_t)a.high, (int8x16_t)b.high)};
}
inline Bytes choose(Bytes test, Bytes a, Bytes b) {
    return {vbslq_u8(test.low, a.low, b.low), vbslq_u8(test.high, a.high, b.high)};
}
inline Bytes within(Bytes indices, uint8_t first) {
    return {indices.low ^ vdupq_n_u8(first), indices.high ^ vdupq_n_u8(first)};
}
inline Bytes look_up(Bytes table, Bytes indices) {
    return {vqtbl1q_u8(table.low, indices.low), vqtbl1q_u8(table.high, indices.high)};
}
inline Bytes has_bits(Bytes x, Bytes bits) {
    return {vtstq_u8(x.low, bits.low), vtstq_u8(x.high, bits.high)};
}
inline uint32_t signs(Bytes x) {
    const uint8x16_t places = (uint8x16_t)vdupq_n_u64(0x8040201008040201);
    uint8x16_t sums = vpaddq_u8(x.low & places, x.high & places);
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32((uint32x4_t)vpaddq_u8(sums, sums), 0);
}

#else

struct Bytes {
    uint64_t words[4];
};

inline Bytes load_bytes(const void* from) {
    Bytes x;
    std::memcpy(&x, from, sizeof x);
    return x;
}
inline uint32_t signs(Bytes x) {
    uint32_t bits = 0;
    for (int i = 0; i < 4; ++i)
        bits |= ((x.words[i] & 0x8040201008040201) * 0x0101010101010101 >> 56) << (8 * i);
    return bits;
}

#endif

// Turns 64 bytes, each 0 or 0xff, into a word, and clears them.
inline uint64_t take_marks(uint8_t* marks) {
#ifdef NXS_AVX512
    const uint64_t word = _mm512_movepi8_mask(_mm512_loadu_si512(marks));
#else
    const uint64_t word = signs(load_bytes(marks)) | uint64_t{signs(load_bytes(marks + 32))} << 32;
#endif
    std::memset(marks, 0, 64);
    return word;
}

}  // namespace nxs
