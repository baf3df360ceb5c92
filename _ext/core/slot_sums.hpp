// Sums over the faces of one size. No step of the work adds 2^65, so they cannot wrap.
#pragma once

#include "core/bits.hpp"

namespace nxs {

struct SlotSums {
    Wide cofaces = 0;  // The sum of |C_i|.
    Wide pairs = 0;    // Twice the number of almost-simplices.
};

}  // namespace nxs
