// Copies some columns of some rows of a bit matrix, side by side. The source's rows are laid out as
// in simd/selection.hpp.
#pragma once

#include <algorithm>

#include "core/bits.hpp"
#include "simd/selection.hpp"

namespace nxs {

class ColumnPicker {
public:
    // Takes `count` rows, whose numbers are in `rows`, from a source with `stride` words a row.
    ColumnPicker(const Word* source, int64_t stride, const uint32_t* rows, int64_t count)
        : source_(source), stride_(stride), rows_(rows), count_(count) {}

    // Writes `columns` from `first`, a multiple of kPickedTogether, below `stop`. They rise, and
    // can be read up to the next such multiple. The new rows have `words` words, interleaved as in
    // local_rows.hpp, and must be zero.
    void pick(const uint32_t* columns, int64_t first, int64_t stop, int64_t words, Word* to) const {
        const int64_t step = 2 * sizeof(Word) * words;
        for (int64_t c = first; c < stop; c += kPickedTogether)
            pick_group(columns + c, std::min<int64_t>(kPickedTogether, stop - c),
                       (char*)(to + 2 * (c >> 6)) + (c & 63) / 8, step);
    }

private:
    const Word* source_;
    int64_t stride_;
    const uint32_t* rows_;
    int64_t count_;

    void pick_group(const uint32_t* columns, int count, char* to, int64_t step) const {
        auto in_each_row = [=, *this](auto select) NXS_INLINE {
            for (int64_t r = 0; r < count_; ++r)
                select(source_ + stride_ * rows_[r], to + step * r);
        };
        if (with_group(columns, count, in_each_row)) return;
        // One bit at a time, for columns that lie far apart.
        int64_t words[kPickedTogether];
        for (int c = 0; c < count; ++c) words[c] = word_in_windows(columns[c]);
        in_each_row([&](const Word* row, char* place) {
            Word into = 0, out = 0;
            for (int c = count - 1; c >= 0; --c) {
                into = 2 * into + (row[words[c]] >> (columns[c] & 63) & 1);
                out = 2 * out + (row[words[c] + 2] >> (columns[c] & 63) & 1);
            }
            store_both<Picked>(place, into, out);
        });
    }
};

}  // namespace nxs
