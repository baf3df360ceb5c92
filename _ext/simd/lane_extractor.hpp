// Moves the bits under a mask together, as `pext` does, in each lane of W vectors at once.
//
// A mask has at most eight bits. Each must move down by the number of gaps below it. Three rounds
// make those moves modulo 8, after which the lane's bytes add up to the result.
#pragma once

#include "simd/lane_bytes.hpp"

namespace nxs {

template <int W>
class LaneExtractor {
public:
    NXS_INLINE void load(const Lanes* mask) {
        Lanes first_bit = Lanes{} + 1;
        for (int w = 0; w < W; ++w) {
            Lanes bits = mask_[w] = mask[w], gaps = ~bits << 1;
            for (int round = 0; round < kRounds; ++round) {
                // Each round takes the next binary digit of the number of gaps.
                Lanes is_odd = gaps;
                for (int shift = 1; shift < 32; shift *= 2) is_odd ^= is_odd << shift;
                moving_[w][round] = is_odd & bits;
                bits = moved(bits, w, round);
                gaps &= ~is_odd;
            }
            factor_[w] = first_bit * kEachByte;
            first_bit += bits * factor_[w] >> 24;
        }
    }

    // The bits of a set of W vectors, in the given byte of each lane.
    NXS_INLINE Lanes to_byte(const Lanes* set, int byte) const {
        Lanes sum{};
        for (int w = 0; w < W; ++w) {
            Lanes bits = set[w] & mask_[w];
            for (int round = 0; round < kRounds; ++round) bits = moved(bits, w, round);
            sum += bits * factor_[w];
        }
        return sum >> 24 << 8 * byte;
    }

private:
    static constexpr int kRounds = 3;

    // The factor adds up the bytes in the highest, after the bits of the earlier vectors.
    Lanes mask_[W], moving_[W][kRounds], factor_[W];

    NXS_INLINE Lanes moved(Lanes bits, int w, int round) const {
        const Lanes moving = bits & moving_[w][round];
        return round == 0 ? bits - (moving >> 1) : (bits ^ moving) | moving >> (1 << round);
    }
};

}  // namespace nxs
