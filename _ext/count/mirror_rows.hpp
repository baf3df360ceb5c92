// Completes the rows of local_rows.hpp by symmetry, when each has the columns after its own.
#pragma once

#include <algorithm>

#include "core/bits.hpp"
#include "simd/transpose_tile.hpp"

namespace nxs {

// Copies 64 columns of 64 rows to the other side of the diagonal, where directions swap.
inline void mirror_tile(Word* all, int64_t step, int64_t higher, int64_t first_row,
                        int64_t first_column) {
    const int64_t rows = std::min<int64_t>(64, higher - first_row);
    const int64_t columns = std::min<int64_t>(64, higher - first_column);
    Both tile[64];
    transpose_tile(all + step * first_row + first_column / 32, step, rows, columns, tile);
    Word* to = all + step * first_column + first_row / 32;
    for (int64_t c = 0; c < columns; ++c, to += step) to[0] |= tile[c][0], to[1] |= tile[c][1];
}

// The `higher` rows are `step` words apart.
inline void mirror_rows(Word* rows, int64_t step, int64_t higher) {
    for (int64_t row = 0; row < higher; row += 64)
        for (int64_t column = row; column < higher; column += 64)
            mirror_tile(rows, step, higher, row, column);
}

}  // namespace nxs
