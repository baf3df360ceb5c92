// Sums over a face's candidates that depend on r, the number of slots that a candidate fits. Those
// slots are adjacent. Faces are in vector lanes, slot after slot, with W vectors for each slot.
#pragma once

#include "simd/lanes.hpp"

namespace nxs {

constexpr int rounded_to_even(int slots) { return slots + slots % 2; }

// The sum of r(n - r), where n is `Slots` rounded up to an even number.
//
// Pair each slot with the one n/2 places on. A candidate is in just one slot of g = min(r, n - r)
// pairs, and r(n - r) = g(n - g) = (n - 1) + (n - 3) + ..., with g terms. So n/2 population counts
// do, where finding each r would take n.
template <int W, int Slots>
NXS_INLINE inline Lanes split_slot_pairs(const Lanes* face) {
    constexpr int kPairs = rounded_to_even(Slots) / 2;
    static_assert(W * kPairs * (kPairs + 1) / 2 <= kMostPartialCounts);
    Lanes weighted{}, plain{};
    for (int w = 0; w < W; ++w) {
        Lanes in_more_than[kPairs] = {}, so_far{};
#pragma GCC unroll 16
        for (int j = 0; j < kPairs; ++j) {
            Lanes in_one = face[j * W + w];
            if (j + kPairs < Slots) in_one ^= face[(j + kPairs) * W + w];
#pragma GCC unroll 16
            for (int g = j; g > 0; --g) in_more_than[g] |= in_more_than[g - 1] & in_one;
            in_more_than[0] |= in_one;
        }
#pragma GCC unroll 16
        for (int g = 0; g < kPairs; ++g) weighted += so_far += partial_counts(in_more_than[g]);
        plain += so_far;
    }
    return 2 * finish_counts(weighted) - finish_counts(plain);
}

// The sum of r(r - 1)/2 over up to `Most` vectors of faces, given the sum of r.
//
// That is r - 1, plus g - 1 for each gap g from 2 to r - 1 between two of the candidate's slots. A
// vector without one gap has no wider one, which spares most of the work when slots are many.
template <int W, int Most>
NXS_INLINE inline Lanes slot_pairs(const Lanes* faces, int vectors, int slots, Lanes fits) {
    const Lanes* left[Most];
    Lanes sum = fits;
    for (int i = 0; i < vectors; ++i) {
        left[i] = faces + i * slots * W;
        Lanes anywhere[W] = {};
        for (int j = 0; j < slots; ++j)
            for (int w = 0; w < W; ++w) anywhere[w] |= left[i][j * W + w];
        sum -= members_of<W>(anywhere);
    }
#pragma GCC unroll 4
    for (int gap = 2; gap < slots && vectors > 0; ++gap) {
        Lanes spanning{};
        int still_left = 0;
        for (int i = 0; i < vectors; ++i) {
            const Lanes* face = left[i];
            Lanes set[W] = {};
#pragma GCC unroll 16
            for (int j = gap; j < slots; ++j)
                for (int w = 0; w < W; ++w) set[w] |= face[j * W + w] & face[(j - gap) * W + w];
            spanning += members_of<W>(set);
            for (int w = 1; w < W; ++w) set[0] |= set[w];
            left[still_left] = face;
            still_left += any(set[0]);
        }
        sum += spanning * Lane(gap - 1);
        vectors = still_left;
    }
    return sum;
}

}  // namespace nxs
