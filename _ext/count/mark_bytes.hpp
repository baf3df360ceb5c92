// Builds a band of rows with AVX-512. A filter drops nearly all entries without a row. Each of the
// others marks its column's byte in the line of its place, and after 64 columns each line is one
// word of a row.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "count/band.hpp"
#include "count/mirror_rows.hpp"
#include "simd/bytes.hpp"
#include "simd/entry_filter.hpp"

namespace nxs {

constexpr int kListsAhead = 16;  // Lists are fetched this early, so that many more ranges are read.
constexpr int kFewLists = 128;   // With more, a root hides its own cache misses.

template <class Entry>
class ListMarker {
public:
    ListMarker(const Band& band, const Entry* entries)
        : entries_(entries), place_of_(band.place_of), last_wanted_(band.last_entry()),
          filter_(band.columns + band.first, band.stop - band.first) {}

    NXS_INLINE void fetch(Range list) const {
        fetch_lines(entries_ + list.first, kBlock * sizeof(Entry) / 64 + 1);
    }

    // For up to 64 lists. Each round takes one block of every unfinished list, as no list's end
    // can be predicted.
    void mark(Range* lists, int count, uint8_t* marks) const {
        Entry kept[64 * kBlock];
        uint8_t owners[64 * kBlock], unfinished[64];
        for (int i = 0; i < 64; ++i) unfinished[i] = i;
        auto round = [&](bool is_first) NXS_INLINE {
            int64_t size = 0, left = 0;
            for (int i = 0; i < count; ++i) {
                if (is_first) fetch(lists[i + kListsAhead]);
                const int owner = is_first ? i : unfinished[i];
                const int64_t first = lists[owner].first, length = lists[owner].stop - first;
                std::memset(owners + size, owner, kBlock);
                size += filter_.copy(entries_ + first, length, kept + size);
                const int64_t end = std::min<int64_t>(length, kBlock);
                const bool goes_on = (length > kBlock) & (entries_[first + end] <= last_wanted_);
                lists[owner].first = first + kBlock * goes_on;
                fetch(lists[owner]);
                unfinished[left] = owner;
                left += goes_on;
            }
            count = left;
#pragma GCC unroll 4
            for (int64_t i = 0; i < size; ++i) marks[size_t{place_of_[kept[i]]} + owners[i]] = 0xff;
        };
        for (round(true); count > 0;) round(false);
    }

private:
    static constexpr int kBlock = EntryFilter::kBlock;

    const Entry* const entries_;
    const Place* const place_of_;
    const uint32_t last_wanted_;
    const EntryFilter filter_;
};

class BandMarker {
public:
    static constexpr int kUnit = 64;  // The bytes of a line.

    // Bands are of even size, as the filter passes more of a large one.
    static int64_t rows_of_next_band(int64_t left) {
        return left <= kMostRows ? left : left / ((left + kMostRows - 1) / kMostRows);
    }

    template <class Entry>
    void mark(const Band band, const Entry* entries) {
        marks_.resize(kUnit * (2 * kMostRows + 2));
        const ListMarker marker(band, entries);
        uint8_t* marks = marks_.data() + (-uintptr_t(marks_.data()) & 63);
        for (int64_t c = 1; c <= kListsAhead; ++c) marker.fetch(band.unread[band.first + c]);
        for (int64_t c = band.first + 1; c < band.count;) {
            const int64_t word = c >> 6, end = std::min(band.count, 64 * word + 64);
            marker.mark(band.unread + c, end - c, marks + (c & 63));
            c = end;
            Word* row = band.rows + band.step * band.first + 2 * word;
            uint8_t* line = marks + kUnit;
            for (int64_t left = std::min(band.stop, c) - band.first; left > 0; --left) {
                row[0] = take_marks(line);
                row[1] = band.directed ? take_marks(line + kUnit) : row[0];
                row += band.step, line += 2 * kUnit;
            }
        }
        // So far a row has only the columns after its own.
        if (band.stop == band.higher) mirror_rows(band.rows, band.step, band.higher);
    }

private:
    static constexpr int64_t kMostRows = 192;  // Their lines fit the fastest cache.

    // Sized on first use, since Cython would not catch a failure in the constructor.
    std::vector<uint8_t> marks_;
};

}  // namespace nxs
