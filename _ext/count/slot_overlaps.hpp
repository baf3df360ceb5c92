// Sums r^2 over the candidates of many faces, where r is the number of slots that a candidate fits.
// Those slots are adjacent. Faces are in vector lanes, with W vectors for each slot in turn, and
// `fits` is the sum of r.
#pragma once

#include <algorithm>

#include "count/face_stack.hpp"
#include "simd/lane_bytes.hpp"

namespace nxs {

// For few slots. With their number rounded up to an even n, pair each with the one n/2 places on.
// A candidate is in just one slot of g = min(r, n - r) pairs, and r(n - r) = g(n - g), which is
// (n - 1) + (n - 3) + ... with g terms. So n/2 population counts do, where finding r would take n.
template <int W, int Slots>
NXS_INLINE inline Word squared_fits_by_pairs(const Lanes* faces, int vectors, Word fits) {
    constexpr int kPairs = (Slots + 1) / 2;
    Lanes products{};
    for (int w = 0; w < W; ++w)
        for (int first = 0; first < vectors; first += kMostPartialCounts) {
            Lanes counts[kPairs] = {};
            for (int i = first; i < std::min(vectors, first + kMostPartialCounts); ++i) {
                const Lanes* face = faces + i * Slots * W + w;
                Lanes in_more_than[kPairs] = {};
#pragma GCC unroll 16
                for (int j = 0; j < kPairs; ++j) {
                    Lanes in_one = face[j * W];
                    if (j + kPairs < Slots) in_one ^= face[(j + kPairs) * W];
#pragma GCC unroll 16
                    for (int g = j; g > 0; --g) in_more_than[g] |= in_more_than[g - 1] & in_one;
                    in_more_than[0] |= in_one;
                }
#pragma GCC unroll 16
                for (int g = 0; g < kPairs; ++g) counts[g] += partial_counts(in_more_than[g]);
            }
#pragma GCC unroll 16
            for (int g = 0; g < kPairs; ++g)
                products += finish_counts(counts[g]) * Lane(2 * (kPairs - g) - 1);
        }
    return 2 * kPairs * fits - total(products);
}

// For many slots, and the faces of one step. r^2 is 3r - 2, plus 2(g - 1) for each gap g from 2 to
// r - 1 between two of the candidate's slots. A vector without one gap has no wider one.
template <int W>
NXS_INLINE inline Word squared_fits_by_gaps(const Lanes* faces, int vectors, int slots, Word fits) {
    const Lanes* left[kStepVectors];
    Lanes candidates{}, gaps{};
    for (int i = 0; i < vectors; ++i) {
        left[i] = faces + i * slots * W;
        Lanes anywhere[W] = {};
        for (int j = 0; j < slots; ++j)
            for (int w = 0; w < W; ++w) anywhere[w] |= left[i][j * W + w];
        candidates += members_of<W>(anywhere);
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
        gaps += spanning * Lane(gap - 1);
        vectors = still_left;
    }
    return 3 * fits - 2 * total(candidates) + 2 * total(gaps);
}

// The method by pairs for one vector of small faces (small_batch.hpp), with n = 8G slots in bytes.
// It gives each face's own sum of r(n - r). A candidate's g pairs are adjacent in a circle, so a
// bitonic merge sorts them to the first g places.
template <int G>
class ByteOverlaps {
public:
    NXS_INLINE void load(const Lanes* even, const Lanes* odd) {
        if constexpr (G == 1) {
            const Lanes a = even[0] ^ even[0] >> 16, b = odd[0] ^ odd[0] << 16;
            in_more_than_[0] = sorted<16>(sorted<8>((a & 0xffff) | (b & 0xffff0000)));
        } else {
            const Lanes a = sorted<8>(sorted<16>(even[0] ^ even[1]));
            const Lanes b = sorted<8>(sorted<16>(odd[0] ^ odd[1]));
            in_more_than_[0] = a | b, in_more_than_[1] = a & b;
        }
    }

    // The terms n - 1, n - 3, ... are in the bytes where the merge leaves their places.
    NXS_INLINE Lanes products() const {
        auto sum = [&](int g, Lane terms) {
            return dot_bytes(bits_in_bytes(in_more_than_[g]), Lanes{} + terms);
        };
        if constexpr (G == 1) return sum(0, 0x01050307);
        else return sum(0, 0x03070b0f) + sum(1, 0x0105090d);
    }

private:
    Lanes in_more_than_[G];

    // Of each two neighbouring runs of `Bits` bits, the lower gets their union and the higher
    // their intersection.
    template <int Bits>
    NXS_INLINE static Lanes sorted(Lanes x) {
        const Lanes moved = x >> Bits & ~x & ~Lane{0} / ((1 << Bits) + 1);
        return x ^ moved ^ moved << Bits;
    }
};

}  // namespace nxs
