// The neighbourhood of an edge a -> b, from which its share of N_d and A_d is counted.
#pragma once

#include <cstdint>

#include "core/bits.hpp"

namespace nxs {

// Bitsets over the neighbours of a and b. A vertex lies before a, between a and b, or after b:
// those are the three parts of a simplex on the edge.
struct EdgeRows {
    int64_t words;
    // For each vertex its in-row and its out-row; only those that fit the edge are filled in.
    const Word* rows;
    // For each part: the vertices that have the right edge with both ends, and with at least one.
    const Word* both;
    const Word* either;
};

}  // namespace nxs
