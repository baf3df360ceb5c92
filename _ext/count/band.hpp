// Some consecutive rows of local_rows.hpp, which one pass over the columns' lists builds.
#pragma once

#include "core/bits.hpp"
#include "graph/adjacency.hpp"

namespace nxs {

struct Range {
    int64_t first, stop;
};

// What an entry of a list stands for, times a marker's kUnit: 0 for no row of the band, 2r + 1 for
// an edge into row r, and 2r + 2 for one from it. An undirected edge has only the first.
using Place = uint16_t;

struct Band {
    const Vertex* columns;
    int64_t count, higher;  // Of all columns, and of those with a row.
    Word* rows;
    int64_t step;  // The words of one row.
    bool directed;
    const Place* place_of;  // By entry.
    // Each column's list. It is read up to the band's last row, and then starts no later than what
    // the next band needs.
    Range* unread;
    int64_t first, stop;

    uint32_t last_entry() const { return 2 * columns[stop - 1] + 1; }
};

}  // namespace nxs
