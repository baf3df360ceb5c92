// Completes the rows of local_rows.hpp by symmetry, when each has the columns after its own.
#pragma once

#include <algorithm>

#include "core/bits.hpp"
#include "simd/transpose_tile.hpp"

namespace nxs {

// Adds up to 64 columns of up to 64 rows to the other side of the diagonal, where directions swap.
inline void add_transposed(const Word* from, int64_t from_step, int rows, int columns, Word* to,
                           int64_t to_step) {
    Both tile[64];
    transpose_tile(from, from_step, rows, columns, tile);
    for (int c = 0; c < columns; ++c, to += to_step) to[0] |= tile[c][0], to[1] |= tile[c][1];
}

// The `higher` rows are `step` words apart.
inline void mirror_rows(Word* rows, int64_t step, int64_t higher) {
    auto from = [&](int64_t first) { return std::min<int64_t>(64, higher - first); };
    for (int64_t r = 0; r < higher; r += 64)
        for (int64_t c = r; c < higher; c += 64)
            add_transposed(rows + step * r + c / 32, step, from(r), from(c),
                           rows + step * c + r / 32, step);
}

}  // namespace nxs
