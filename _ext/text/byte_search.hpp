// Finds the end of a cell of text, many bytes at a time and without reading at or past `end`.
#pragma once

#include <cstring>

#include "core/bits.hpp"

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace nxs {

// The first place that holds either stop or a line break, or else `end`.
inline const unsigned char* first_stop(const unsigned char* at, const unsigned char* end,
                                       unsigned char stop, unsigned char other_stop) {
#if defined(__SSE2__)
    // Nearly every cell ends within one step, so its length is no branch to mispredict.
    auto marks = [&](const unsigned char* from) {
        const __m128i bytes = _mm_loadu_si128((const __m128i*)from);
        auto is = [&](unsigned char byte) { return _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte)); };
        return Word(_mm_movemask_epi8(is(stop) | is(other_stop) | is('\n')));
    };
    for (; end - at >= 32; at += 32)
        if (const Word found = marks(at) | marks(at + 16) << 16) return at + lowest(found);
#else
    constexpr Word ones = 0x0101010101010101;
    for (Word word; end - at >= 8; at += 8) {
        std::memcpy(&word, at, 8);
        // The lowest set bit is in the first byte that is equal.
        auto is = [&](unsigned char byte) {
            const Word difference = word ^ ones * byte;
            return (difference - ones) & ~difference & ones << 7;
        };
        if (const Word found = is(stop) | is(other_stop) | is('\n')) return at + lowest(found) / 8;
    }
#endif
    while (at < end && *at != stop && *at != other_stop && *at != '\n') ++at;
    return at;
}

}  // namespace nxs
