// Builds the rows of local_rows.hpp from each column's list of higher neighbours.
//
// An edge between two columns is in the list of its lower end only, so it is read once. No vertex
// is outranked by more than sqrt(2 edges) neighbours, so a hub's long list is never read for each
// of its leaves. Each entry marks a byte (mark_lists.hpp), and after 64 columns each line of marks
// is one word of a row. A row gets only the columns after its own.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <vector>

#include "core/bits.hpp"
#include "count/mark_lists.hpp"
#include "graph/adjacency.hpp"
#include "simd/bytes.hpp"

namespace nxs {

// Turns 64 bytes, each 0 or 0xff, into a word, and clears them.
inline Word take_marks(uint8_t* marks) {
    const Word word = word_of_marks(marks);
    std::memset(marks, 0, 64);
    return word;
}

class RowMarker {
public:
    void attach(const Adjacency& graph) {
        lists_ = graph.higher;
        directed_ = graph.directed;
        // calloc leaves untouched pages unmapped, which matters with many threads.
        line_of_.reset((Line*)std::calloc(2 * graph.n + 1, sizeof(Line)));
        if (!line_of_) throw std::bad_alloc();
        marks_.resize(64 * (2 * kBand + 2));
    }

    // The first `higher` of `count` columns have `rows`, which must be zero.
    void mark(const Vertex* columns, int64_t count, int64_t higher, Word* rows) {
        columns_ = columns, count_ = count, rows_ = rows, step_ = 2 * words_for(count);
        // Looked up together, so that the cache misses overlap.
        if ((int64_t)unread_.size() < count + kListsAhead) unread_.resize(count + kListsAhead);
        for (int64_t c = 0; c < count; ++c)
            unread_[c] = {lists_.start[columns[c]], lists_.start[columns[c] + 1]};
        const int64_t bands = (higher + kBand - 1) / kBand;
        for (int64_t band = 0; band < bands; ++band) {
            const int64_t first = higher * band / bands, stop = higher * (band + 1) / bands;
            if (lists_.narrow) mark_band<uint16_t>(first, stop);
            else mark_band<uint32_t>(first, stop);
        }
    }

private:
    // Rows are marked in bands, whose lines fit the fastest cache.
    static constexpr int64_t kBand = 192;

    struct Free {
        void operator()(void* memory) const { std::free(memory); }
    };

    Lists lists_;
    bool directed_ = true;
    std::unique_ptr<Line, Free> line_of_;  // By entry; 0 is the spare line.
    std::vector<uint8_t> marks_;
    std::vector<Range> unread_;
    const Vertex* columns_ = nullptr;
    Word* rows_ = nullptr;
    int64_t count_ = 0, step_ = 0;

    template <class Entry>
    void mark_band(int64_t first, int64_t stop) {
        Line* line_of = line_of_.get();
        const ListMarker marker((const Entry*)lists_.ids, line_of, columns_ + first, stop - first);
        for (int64_t r = first; r < stop; ++r) {
            // An edge into a column is one from the row's vertex, so the direction swaps.
            line_of[2 * columns_[r]] = 64 * (2 * (r - first) + 1 + directed_);
            line_of[2 * columns_[r] + 1] = 64 * (2 * (r - first) + 1);
        }
        uint8_t* marks = marks_.data() + (-uintptr_t(marks_.data()) & 63);
        Range* unread = unread_.data();
        for (int64_t c = first + 1; c <= first + kListsAhead; ++c) marker.fetch(unread[c]);
        for (int64_t c = first + 1, count = count_; c < count;) {
            const int64_t word = c >> 6, end = std::min(count, 64 * word + 64);
            marker.mark(unread + c, end - c, marks + (c & 63));
            c = end;
            Word* row = rows_ + step_ * first + 2 * word;
            uint8_t* line = marks + 64;
            for (int64_t left = std::min(stop, c) - first; left > 0; --left, line += 128) {
                row[0] = take_marks(line);
                row[1] = directed_ ? take_marks(line + 64) : row[0];
                row += step_;
            }
        }
        for (int64_t r = first; r < stop; ++r)
            line_of[2 * columns_[r]] = line_of[2 * columns_[r] + 1] = 0;
    }
};

}  // namespace nxs
