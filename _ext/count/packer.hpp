// Renumbers a face's slots and rows to the candidates of one child, so that the faces below it
// need fewer words.
#pragma once

#include <vector>

#include "core/bits.hpp"
#include "core/list_bits.hpp"
#include "count/children.hpp"
#include "count/pick_columns.hpp"

#ifdef NXS_LOOKS_UP_BYTES
#include "count/locate_members.hpp"
#endif

namespace nxs {

class Packer {
public:
    int64_t slot_rows = 0;  // Two slots are packed as one row.

    // Takes a copy of the face: its first `limit` interleaved rows, and `count` slots.
    void load(const Word* rows, int64_t limit, const Word* slots, int64_t count, int64_t words) {
        words_ = words, limit_ = limit;
        stride_ = kWindowWords * ((words + 1) / 2);
        slot_rows = (count + 1) / 2;
        grow(storage_, stride_ * (limit + slot_rows) + kWindowWords);
        Word* to = source_ = storage_.data() + -uintptr_t(storage_.data()) % 32 / sizeof(Word);
        for (int64_t r = 0; r < limit; ++r, rows += 2 * words, to += stride_)
            copy_row(rows, rows + 1, 2, to);
        for (int64_t r = 0; r < slot_rows; ++r, to += stride_)
            copy_row(slots + 2 * r * words, slots + std::min(2 * r + 1, count - 1) * words, 1, to);
    }

    // Prepares to pack the face for any of the children that were last found.
    void choose(const Children& children) {
        children_ = children.found;
#ifdef NXS_LOOKS_UP_BYTES
        if (is_short())
            with_constant<kMostWindows>(stride_ / kWindowWords, [&](auto windows) {
                locate_members<decltype(windows)::value>(children.count);
            });
#endif
    }

    // Writes the rows of the slots, and then those of the members up to the child itself. A half
    // word without a member may be left as it was.
    void pack(int index, Word* to) {
        const Child& child = children_[index];
#ifdef NXS_LOOKS_UP_BYTES
        if (is_short() && child.members <= kMostLocated) {
            for (int first = 0; first < child.members; first += 32)
                pack_lane(child, located_[index], first, to);
            return;
        }
#endif
        pick(child, to);
    }

private:
    std::vector<Word> storage_;
    std::vector<uint32_t> listed_;  // The rows of the slots, and then the members.
    const Child* children_ = nullptr;
    Word* source_ = nullptr;
    int64_t words_ = 0, limit_ = 0, stride_ = 0;

    template <class T>
    static void grow(std::vector<T>& items, size_t size) {
        if (items.size() < size) items.resize(size);
    }

    void pick(const Child& child, Word* to) {
        const int64_t rows = slot_rows + child.place + 1, words = words_for(child.members);
        grow(listed_, slot_rows + child.members + kPickedTogether);
        for (int64_t r = 0; r < slot_rows; ++r) listed_[r] = limit_ + r;
        list_bits(child.candidates, words_, listed_.data() + slot_rows);
        std::fill_n(to, 2 * words * rows, 0);
        ColumnPicker(source_, stride_, listed_.data(), rows)
            .pick(listed_.data() + slot_rows, 0, child.members, words, to);
    }

#ifdef NXS_LOOKS_UP_BYTES
    // Short rows are picked as in pick_columns.hpp, but 32 members at a time and, if very short,
    // from all of their windows. Most sets then take the same branches.
    static constexpr int kMostWindows = 8, kFewWindows = 4;

    struct Members {
        alignas(32) uint8_t bytes[kMostLocated + 1], bits[kMostLocated + 1];
    };
    Members located_[64];

    bool is_short() const { return stride_ <= kWindowWords * kMostWindows; }

    // In separate loops, so that the long searches of several children overlap.
    template <int Windows>
    __attribute__((noinline)) void locate_members(int count) {
        MemberLocator<Windows> locators[64];
        for (int k = 0; k < count; ++k) locators[k].load(children_[k].candidates);
        for (int k = 0; k < count; ++k) locators[k].locate(0, located_[k].bytes, located_[k].bits);
        for (int k = 0; k < count; ++k) {
            const int stop = std::min<int64_t>(children_[k].members, kMostLocated);
            for (int first = 32; first < stop; first += 32)
                locators[k].locate(first, located_[k].bytes + first, located_[k].bits + first);
        }
    }

    __attribute__((always_inline)) void pack_lane(const Child& child, const Members& members,
                                                  int first, Word* packed) const {
        const int count = std::min<int64_t>(32, child.members - first);
        Bytes bytes = load_bytes(members.bytes + first);
        int from = 0, windows = stride_ / kWindowWords;
        if (windows > kFewWindows) {
            from = members.bytes[first] / 16;
            windows = members.bytes[first + count - 1] / 16 - from + 1;
            bytes = bytes - repeated(16 * from);
        }
        const Bytes bits = bits_at(load_bytes(members.bits + first));
        const uint32_t wanted = (Word{1} << count) - 1;
        const Word* source = source_ + kWindowWords * from;
        const int64_t stride = stride_, step = 2 * sizeof(Word) * words_for(child.members);
        char* to = (char*)(packed + 2 * (first >> 6)) + (first & 63) / 8;
        with_constant<kMostWindows>(windows, [&](auto fixed) __attribute__((always_inline)) {
            constexpr int Windows = decltype(fixed)::value;
            Bytes indices[Windows];
            for (int w = 0; w < Windows; ++w) indices[w] = within(bytes, 16 * w);
            auto pack_row = [&](int64_t r) __attribute__((always_inline)) {
                for (int side = 0; side < 2; ++side) {
                    const Word* row = source + stride * r + 2 * side;
                    Bytes found = look_up(load_twice(row), indices[0]);
                    for (int w = 1; w < Windows; ++w)
                        found = found | look_up(load_twice(row + kWindowWords * w), indices[w]);
                    const uint32_t lane = signs(has_bits(found, bits)) & wanted;
                    std::memcpy(to + sizeof(Word) * side, &lane, sizeof lane);
                }
                to += step;
            };
            for (int64_t r = limit_, end = r + slot_rows; r < end; ++r) pack_row(r);
            for (int64_t m = 0, last = child.place; m <= last; ++m)
                pack_row(8 * members.bytes[m] + members.bits[m]);
        });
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
