// Takes some columns of a row of bits, in both directions, and puts them side by side.
//
// A row is a run of windows. Each holds 128 columns: two words for the edges into the row's vertex,
// then two for the edges from it. No build uses `pext`, which moves few bits at a time here, and
// which some processors run in microcode. Each build defines:
//
//   kRowAlignment          the words that a row's address and length are best a multiple of
//   with_group(columns, count, use)
//                          for a group of rising columns; false if they lie too far apart. It
//                          fetches the next group's part of each row, as the processor does not
//                          follow so many rows
//   MemberLists            the members of up to 64 sets of columns, of rows that are short
//     takes(stride), kMost           whether rows are short enough, and the largest set
//     load(sets, count, words)       each has `members` bits set in its `candidates`, which may
//                                    be read up to the end of a window
//     member(set, m)
//     with_lane(set, first, count, stride, use)   for up to 32 members from `first`
//
// Both `with_` functions call `use(select)`. Then `select(row, to)` stores the bits of the edges
// into the row's vertex at `to`, and those from it a word later.
#pragma once

#include <cstring>

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

constexpr int kWindowWords = 4;

// The bits of a group of columns in one direction.
#ifdef NXS_AVX512
using Picked = uint32_t;
#else
using Picked = uint16_t;
#endif
constexpr int kPickedTogether = 8 * sizeof(Picked);

// The word of a row with `column`, for the edges into the row's vertex.
inline int64_t word_in_windows(uint32_t column) {
    return kWindowWords * int64_t{column >> 7} + (column >> 6 & 1);
}

template <class Bits>
inline void store_both(char* to, Bits into, Bits out) {
    std::memcpy(to, &into, sizeof into);
    std::memcpy(to + sizeof(Word), &out, sizeof out);
}

#if defined(NXS_AVX2) || defined(NXS_NEON)
using Columns = uint16_t __attribute__((vector_size(2 * kPickedTogether)));

// A group of columns, counted from `start`. Only the low 16 bits matter.
NXS_INLINE inline Columns counted_from(uint16_t start, const uint32_t* columns) {
    uint32_t wide __attribute__((vector_size(4 * kPickedTogether)));
    std::memcpy(&wide, columns, sizeof wide);
    return __builtin_convertvector(wide, Columns) - start;
}
#endif

}  // namespace nxs

#if defined(NXS_AVX512)
#include "simd/selection_by_lines.hpp"
#elif defined(NXS_AVX2) || defined(NXS_NEON)
#include "simd/selection_by_windows.hpp"
#else
namespace nxs {

constexpr int kRowAlignment = kWindowWords;

template <class Use>
inline bool with_group(const uint32_t*, int, Use) {
    return false;
}

struct MemberLists {
    static constexpr int kMost = 0;
    static bool takes(int64_t) { return false; }
    template <class Set>
    void load(const Set*, int, int64_t) {}
    int64_t member(int, int64_t) const { return 0; }
    template <class Use>
    void with_lane(int, int, int, int64_t, Use) const {}
};

}  // namespace nxs
#endif
