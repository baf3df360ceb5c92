// Renumbers a face's slots and rows to the members of one set, so that the faces below it need
// fewer words.
#pragma once

#include <vector>

#include "core/bits.hpp"
#include "core/list_bits.hpp"
#include "count/pick_columns.hpp"

namespace nxs {

class Packer {
public:
    int64_t members = 0;
    int64_t slot_rows = 0;  // Two slots are packed as one row.

    // Takes a copy of the face: its first `limit` interleaved rows, and `count` slots.
    void load(const Word* rows, int64_t limit, const Word* slots, int64_t count, int64_t words) {
        words_ = words;
        stride_ = kWindowWords * ((words + 1) / 2);
        slot_rows = (count + 1) / 2;
        grow(storage_, stride_ * (limit + slot_rows) + kWindowWords);
        grow(listed_, slot_rows + 64 * words + 32);
        Word* to = source_ = storage_.data() + -uintptr_t(storage_.data()) % 32 / sizeof(Word);
        for (int64_t r = 0; r < limit; ++r, rows += 2 * words, to += stride_)
            copy_row(rows, rows + 1, 2, to);
        for (int64_t r = 0; r < slot_rows; ++r, to += stride_) {
            copy_row(slots + 2 * r * words, slots + std::min(2 * r + 1, count - 1) * words, 1, to);
            listed_[r] = limit + r;
        }
    }

    void choose(const Word* set) {
        members = list_bits(set, words_, listed_.data() + slot_rows);
    }

    // Writes the rows of the slots, and then those of the first `count` members. A half word
    // without a member may be left as it was.
    void pack(int64_t count, Word* to) const {
        const int64_t rows = slot_rows + count;
#ifdef NXS_LOOKS_UP_BYTES
        if (stride_ <= kWindowWords * kMostWindows) {
            for (int64_t first = 0; first < members; first += 32) pack_lane(first, rows, to);
            return;
        }
#endif
        std::fill_n(to, 2 * words_for(members) * rows, 0);
        ColumnPicker(source_, stride_, listed_.data(), rows)
            .pick(listed_.data() + slot_rows, 0, members, words_for(members), to);
    }

private:
    std::vector<Word> storage_;
    std::vector<uint32_t> listed_;  // The rows of the slots, and then the members.
    Word* source_ = nullptr;
    int64_t words_ = 0, stride_ = 0;

    template <class T>
    static void grow(std::vector<T>& items, size_t size) {
        if (items.size() < size) items.resize(size);
    }

#ifdef NXS_LOOKS_UP_BYTES
    // Short rows are picked as in pick_columns.hpp, but 32 members at a time and, if very short,
    // from all of their windows. Most sets then take the same branches.
    static constexpr int kMostWindows = 8, kFewWindows = 3;

    __attribute__((always_inline)) void pack_lane(int64_t first, int64_t rows, Word* to) const {
        const uint32_t* columns = listed_.data() + slot_rows + first;
        const int count = std::min<int64_t>(32, members - first);
        int from = 0, windows = stride_ / kWindowWords;
        if (windows > kFewWindows) {
            from = columns[0] >> 7;
            windows = (columns[count - 1] >> 7) - from + 1;
        }
        char* lane = (char*)(to + 2 * (first >> 6)) + (first & 63) / 8;
        with_constant<kMostWindows>(windows, [&](auto fixed) {
            look_up_lane<decltype(fixed)::value>(columns, low_bits(count), from, rows, lane);
        });
    }

    template <int Windows>
    void look_up_lane(const uint32_t* columns, uint32_t wanted, int from, int64_t rows,
                      char* to) const {
        const Places low(columns, from), high(columns + 16, from);
        const Bytes bits = bits_at(joined(low.bit, high.bit)), bytes = joined(low.byte, high.byte);
        Bytes indices[Windows];
        for (int w = 0; w < Windows; ++w) indices[w] = within(bytes, 16 * w);
        const Word* source = source_ + kWindowWords * from;
        const int64_t stride = stride_, step = 2 * sizeof(Word) * words_for(members);
        for (const uint32_t *r = listed_.data(), *end = r + rows; r != end; ++r, to += step) {
            for (int side = 0; side < 2; ++side) {
                const Word* row = source + stride * *r + 2 * side;
                Bytes found = look_up(load_twice(row), indices[0]);
                for (int w = 1; w < Windows; ++w)
                    found = found | look_up(load_twice(row + kWindowWords * w), indices[w]);
                const uint32_t lane = signs(has_bits(found, bits)) & wanted;
                std::memcpy(to + sizeof(Word) * side, &lane, sizeof lane);
            }
        }
    }
#endif

    void copy_row(const Word* into, const Word* out, int64_t step, Word* to) const {
        for (int64_t i = 0, words = words_; i < words; ++i) {
            to[word_in_windows(64 * i)] = into[step * i];
            to[word_in_windows(64 * i) + 2] = out[step * i];
        }
    }
};

}  // namespace nxs
