// Marks the entries of up to 64 lists, for one band of the rows of mark_rows.hpp.
//
// There is no branch for each entry: it marks its list's byte in the line of its row and
// direction, and entries without a row share a spare line. A list is read up to the band's last
// row, and its range then starts no later than what the next band needs.
#pragma once

#include <algorithm>
#include <cstring>

#include "graph/adjacency.hpp"
#include "simd/intrinsics.hpp"

#ifdef NXS_AVX512
#include "simd/entry_filter.hpp"
#endif

namespace nxs {

using Line = uint16_t;  // Where one starts among the marks.

struct Range {
    int64_t first, stop;
};

constexpr int kListsAhead = 16;  // Lists are fetched this early, so that many more ranges are read.

template <class Entry>
class ListMarker {
public:
    // `line_of` has the line of each entry, and the band has the `count` vertices of `rows`.
    ListMarker(const Entry* entries, const Line* line_of, const Vertex* rows, int64_t count)
        : entries_(entries), line_of_(line_of), last_wanted_(2 * rows[count - 1] + 1),
#ifdef NXS_AVX512
          filter_(rows, count) {}
#else
          // A list has about as many entries in the band as the root's own.
          fetched_((count * sizeof(Entry) * 5 / 4 + 127) / 64) {}
#endif

#ifdef NXS_AVX512
    NXS_INLINE void fetch(Range list) const {
        fetch_lines(entries_ + list.first, kBlock * sizeof(Entry) / 64 + 1);
    }

    // Most entries have no row, and a filter drops nearly all of those before they are looked up.
    // Each round takes one block of every unfinished list, as no list's end can be predicted.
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
            for (int64_t i = 0; i < size; ++i) marks[size_t{line_of_[kept[i]]} + owners[i]] = 0xff;
        };
        for (round(true); count > 0;) round(false);
    }
#else
    NXS_INLINE void fetch(Range list) const {
        for (int64_t line = 0; line < fetched_; line += 2)
            fetch_lines(entries_ + list.first, 2, line);
    }

    NXS_INLINE void mark(Range* lists, int count, uint8_t* marks) const {
        for (int i = 0; i < count; ++i) {
            fetch(lists[i + kListsAhead]);
            mark_list(lists[i], marks + i);
        }
    }
#endif

private:
    const Entry* const entries_;
    const Line* const line_of_;
    const uint32_t last_wanted_;

#ifdef NXS_AVX512
    static constexpr int kBlock = EntryFilter::kBlock;
    const EntryFilter filter_;
#else
    static constexpr int kBlock = 8;  // Entries that are read between two branches.
    const int64_t fetched_;           // In cache lines.

    NXS_INLINE void mark_list(Range& list, uint8_t* marks) const {
        const Entry *entry = entries_ + list.first, *stop = entries_ + list.stop;
        auto mark_block = [&](auto entry_at) {
            size_t lines[kBlock];
#pragma GCC unroll 8
            for (int i = 0; i < kBlock; ++i) lines[i] = line_of_[entry_at(i)];
#pragma GCC unroll 8
            for (int i = 0; i < kBlock; ++i) marks[lines[i]] = 0xff;
        };
        if (stop - entry < kBlock) {
            const int64_t last = stop - entry - 1;
            if (last >= 0) mark_block([&](int64_t i) { return entry[std::min(i, last)]; });
            return;
        }
        const Entry* last_block = stop - kBlock;
        for (; entry < last_block && entry[kBlock - 1] < last_wanted_; entry += kBlock)
            mark_block([&](int i) { return entry[i]; });
        entry = std::min(entry, last_block);
        mark_block([&](int i) { return entry[i]; });
        list.first = entry - entries_;
    }
#endif
};

}  // namespace nxs
