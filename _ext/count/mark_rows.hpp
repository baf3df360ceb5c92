// Builds the rows of local_rows.hpp from each column's list of higher neighbours.
//
// An edge between two columns is in the list of its lower end only, so it is read once. No vertex
// is outranked by more than sqrt(2 edges) neighbours, so a hub's long list is never read for each
// of its leaves. A table gives each entry's place among the rows, so there is no branch for each.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include "count/band.hpp"

#ifdef NXS_AVX512
#include "count/mark_bytes.hpp"
#else
#include "count/mark_bits.hpp"
#endif

namespace nxs {

class RowMarker {
public:
    void attach(const Adjacency& graph) {
        lists_ = graph.higher;
        directed_ = graph.directed;
        // calloc leaves untouched pages unmapped, which matters with many threads.
        place_of_.reset((Place*)std::calloc(2 * graph.n + 1, sizeof(Place)));
        if (!place_of_) throw std::bad_alloc();
    }

    // The first `higher` of `count` columns have `rows`, which must be zero.
    void mark(const Vertex* columns, int64_t count, int64_t higher, Word* rows) {
        // Looked up together, so that the cache misses overlap.
        if ((int64_t)unread_.size() < count + kListsAhead) unread_.resize(count + kListsAhead);
        for (int64_t c = 0; c < count; ++c)
            unread_[c] = {lists_.start[columns[c]], lists_.start[columns[c] + 1]};
        Place* place_of = place_of_.get();
        Band band{columns, count, higher, rows, 2 * words_for(count), directed_, place_of,
                  unread_.data(), 0, 0};
        for (; band.first < higher; band.first = band.stop) {
            band.stop = band.first + BandMarker::rows_of_next_band(higher - band.first);
            for (int64_t r = band.first, place = 1; r < band.stop; ++r, place += 2) {
                // An edge into a column is one from the row's vertex, so the direction swaps.
                place_of[2 * columns[r]] = BandMarker::kUnit * (place + band.directed);
                place_of[2 * columns[r] + 1] = BandMarker::kUnit * place;
            }
            if (lists_.narrow) marker_.mark(band, (const uint16_t*)lists_.ids);
            else marker_.mark(band, (const uint32_t*)lists_.ids);
            for (int64_t r = band.first; r < band.stop; ++r)
                place_of[2 * columns[r]] = place_of[2 * columns[r] + 1] = 0;
        }
    }

private:
    struct Free {
        void operator()(void* memory) const { std::free(memory); }
    };

    Lists lists_;
    bool directed_ = true;
    std::unique_ptr<Place, Free> place_of_;
    std::vector<Range> unread_;
    BandMarker marker_;
};

}  // namespace nxs
