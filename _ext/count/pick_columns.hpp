// Copies some columns of some rows of a bit matrix, side by side.
//
// A source row is a run of windows. Each holds 128 columns: two words for the edges into the
// row's vertex, then two for the edges from it. Byte look-ups fetch 16 columns, in both
// directions, from each window that they span, and one test gives their 32 bits. No build uses
// `pext`, which moves few bits at a time here, and which some processors run in microcode.
#pragma once

#include <algorithm>
#include <cstring>

#include "core/bits.hpp"
#include "core/with_constant.hpp"
#include "simd/bytes.hpp"

namespace nxs {

constexpr int kWindowWords = 4;
constexpr int kPickedTogether = 16;

// The word of a source row with `column`, for the edges into the row's vertex.
inline int64_t word_in_windows(uint32_t column) {
    return kWindowWords * int64_t{column >> 7} + (column >> 6 & 1);
}

#ifdef NXS_LOOKS_UP_BYTES
// Where 16 columns are: their bytes, counted from the start of a window, and their bits in those.
struct Places {
    Half byte, bit;

    Places(const uint32_t* columns, uint32_t window) {
        using Columns = uint32_t __attribute__((vector_size(64)));
        using Shorts = uint16_t __attribute__((vector_size(32)));
        Columns wide;
        std::memcpy(&wide, columns, sizeof wide);
        const Shorts offsets = __builtin_convertvector(wide, Shorts) - uint16_t(window << 7);
        byte = __builtin_convertvector(offsets >> 3, Half);
        bit = __builtin_convertvector(offsets, Half) & 7;
    }
};

inline Bytes bits_at(Bytes places) {
    const Half powers = {1, 2, 4, 8, 16, 32, 64, 128};
    return look_up(joined(powers, powers), places);
}
#endif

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

    static void store_both(char* to, uint16_t into, uint16_t out) {
        std::memcpy(to, &into, 2);
        std::memcpy(to + sizeof(Word), &out, 2);
    }

    void pick_group(const uint32_t* columns, int count, char* to, int64_t step) const {
#ifdef NXS_LOOKS_UP_BYTES
        const int64_t windows = (columns[count - 1] >> 7) - (columns[0] >> 7) + 1;
        if (windows <= kMostWindows)
            return with_constant<kMostWindows>(windows, [&](auto fixed) {
                look_up_group<decltype(fixed)::value>(columns, count, to, step);
            });
#endif
        test_group(columns, count, to, step);
    }

    // One bit at a time, for columns that lie far apart.
    void test_group(const uint32_t* columns, int count, char* to, int64_t step) const {
        int64_t words[kPickedTogether];
        for (int c = 0; c < count; ++c) words[c] = word_in_windows(columns[c]);
        for (int64_t r = 0; r < count_; ++r, to += step) {
            const Word* row = source_ + stride_ * rows_[r];
            Word into = 0, out = 0;
            for (int c = count - 1; c >= 0; --c) {
                into = 2 * into + (row[words[c]] >> (columns[c] & 63) & 1);
                out = 2 * out + (row[words[c] + 2] >> (columns[c] & 63) & 1);
            }
            store_both(to, into, out);
        }
    }

#ifdef NXS_LOOKS_UP_BYTES
    static constexpr int kMostWindows = 14;

    template <int Windows>
    void look_up_group(const uint32_t* columns, int count, char* to, int64_t step) const {
        const uint32_t first = columns[0] >> 7, wanted = 0x10001 * uint32_t(low_bits(count));
        const Places places(columns, first);
        const Bytes bits = bits_at(joined(places.bit, places.bit));
        Bytes indices[Windows];
        for (int w = 0; w < Windows; ++w)
            indices[w] = within(joined(places.byte, places.byte), 16 * w);
        const Word* source = source_ + kWindowWords * int64_t{first};
        const int64_t stride = stride_;
        for (const uint32_t *r = rows_, *end = r + count_; r != end; ++r, to += step) {
            const Word* row = source + stride * *r;
            // The next group goes on from here, and the processor does not follow so many rows.
            for (int line = 1; line <= Windows / 2 + 1; ++line)
                __builtin_prefetch((const void*)(uintptr_t(row) + 32 * Windows + 64 * line));
            Bytes found = look_up(load_bytes(row), indices[0]);
            for (int w = 1; w < Windows; ++w)
                found = found | look_up(load_bytes(row + kWindowWords * w), indices[w]);
            const uint32_t both = signs(has_bits(found, bits)) & wanted;
            store_both(to, both, both >> 16);
        }
    }
#endif
};

}  // namespace nxs
