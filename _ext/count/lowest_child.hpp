// The lowest child of each face in a vector, among C lanes of children.
#pragma once

#include <array>

#include "simd/lanes.hpp"

namespace nxs {

template <int C>
struct LowestChild {
    Lanes all[C], bit[C], before[C];

    explicit LowestChild(const std::array<Lanes, C>& children) {
        Lanes none_yet = ~Lanes{};
        for (int c = 0; c < C; ++c) {
            all[c] = children[c];
            bit[c] = all[c] & -all[c] & none_yet;
            before[c] = (bit[c] - 1) & none_yet;
            none_yet &= (Lanes)(all[c] == 0);
        }
    }

    Lanes index() const {
        if constexpr (C == 1) return index_of(bit[0]);
        else return index_of(bit[0] | bit[1]) + ((Lanes)(all[0] == 0) & 32);
    }

    // All ones where the child is in the slot.
    Lanes is_in(const Lanes* slot) const {
        if constexpr (C == 1) return (Lanes)((slot[0] & bit[0]) == bit[0]);
        else return (Lanes)(((slot[0] & bit[0]) | (slot[1] & bit[1])) == (bit[0] | bit[1]));
    }
};

}  // namespace nxs
