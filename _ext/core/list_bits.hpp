// `list_bits` writes the indices of a bitset's members, and returns their number. It has no branch
// for each, as that number cannot be predicted, and may overwrite 16 places after them.
#pragma once

#include <cstring>

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

#ifdef NXS_AVX512

// The indices of the set bits, as the first bytes.
inline __m512i places_of_bits(Word word) {
    const __m512i bytes = _mm512_set1_epi64(0x0706050403020100);
    const __m512i places = bytes + _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) * 0x0808080808080808;
    return _mm512_mask_compress_epi8(places, word, places);
}

inline int64_t list_bits(const Word* set, int64_t words, uint32_t* indices) {
    using Sixteen = uint32_t __attribute__((vector_size(64)));
    uint32_t* next = indices;
    Sixteen first{};
    for (int64_t i = 0; i < words; ++i, first += 64) {
        __m512i places = places_of_bits(set[i]);
        uint32_t* to = next;
        next += popcount(set[i]);
        do {
            const Sixteen listed = (Sixteen)_mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
            _mm512_storeu_si512(to, (__m512i)(listed + first));
            places = _mm512_alignr_epi32(places, places, 4);
        } while ((to += 16) < next);
    }
    return next - indices;
}

#else

// The indices of the set bits of each byte, and how many they are.
struct BitsOfBytes {
    alignas(32) uint32_t indices[256][8] = {};
    uint8_t counts[256] = {};
    constexpr BitsOfBytes() {
        for (int byte = 0; byte < 256; ++byte)
            for (int bit = 0; bit < 8; ++bit)
                if (byte >> bit & 1) indices[byte][counts[byte]++] = bit;
    }
};
inline constexpr BitsOfBytes kBitsOfBytes;

inline int64_t list_bits(const Word* set, int64_t words, uint32_t* indices) {
    using Eight = uint32_t __attribute__((vector_size(32)));
    uint32_t* next = indices;
    Eight first{};
    for (int64_t i = 0; i < words; ++i) {
        const Word word = set[i];
#pragma GCC unroll 8
        for (int shift = 0; shift < 64; shift += 8, first += 8) {
            const uint8_t byte = word >> shift;
            Eight listed;
            std::memcpy(&listed, kBitsOfBytes.indices[byte], sizeof listed);
            listed += first;
            std::memcpy(next, &listed, sizeof listed);
            next += kBitsOfBytes.counts[byte];
        }
    }
    return next - indices;
}

#endif

}  // namespace nxs
