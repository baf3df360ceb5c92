// 64 bytes of a row of a dense matrix: 512 elements of the field of two, or 32 of a larger field.
// The loops have fixed lengths, so the compiler turns them into vector instructions.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bits.hpp"

namespace nxs {

union Strip {
    Word words[8];
    uint16_t lanes[32];
};

inline void add_bits(Strip& sum, const Strip& __restrict other) {
    for (int i = 0; i < 8; ++i) sum.words[i] ^= other.words[i];
}

// An element with its share of the prime in 16 bits, which saves a division in each product
// (Shoup's method). A product is then below twice the prime, so the prime must be below 2^15.
struct Factor {
    uint16_t value, quotient;
};

inline Factor as_factor(uint32_t value, uint32_t prime) {
    return {uint16_t(value), uint16_t((value << 16) / prime)};
}

inline void add_multiple(Strip& sum, const Strip& __restrict other, Factor factor, uint16_t prime) {
    // Unrolled first, the loop would not be recognised.
#pragma GCC unroll 1
    for (int i = 0; i < 32; ++i) {
        const uint16_t x = other.lanes[i], multiples = (uint32_t(x) * factor.quotient) >> 16;
        const uint16_t product = x * factor.value - multiples * prime;
        const uint16_t total = sum.lanes[i] + std::min<uint16_t>(product, product - prime);
        sum.lanes[i] = std::min<uint16_t>(total, total - prime);
    }
}

}  // namespace nxs
