// Lists the members of a bitset without a branch, as their number cannot be predicted.
#pragma once

#include <cstring>

#include "core/bits.hpp"

namespace nxs {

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

// Writes the indices of the set bits, and may overwrite 8 places after them. Returns their number.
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

}  // namespace nxs
