// Renumbers a face's slots and rows to the candidates of one child, so that the faces below it
// need fewer words.
#pragma once

#include <cstring>
#include <vector>

#include "core/bits.hpp"
#include "core/list_bits.hpp"
#include "count/children.hpp"
#include "count/pick_columns.hpp"
#include "simd/selection.hpp"

namespace nxs {

class Packer {
public:
    int64_t slot_rows = 0;  // Two slots are packed as one row.

    // Takes a copy of the face: its first `limit` interleaved rows, and `count` slots.
    void load(const Word* rows, int64_t limit, const Word* slots, int64_t count, int64_t words) {
        words_ = words, limit_ = limit;
        stride_ = (2 * words + kRowAlignment - 1) / kRowAlignment * kRowAlignment;
        slot_rows = (count + 1) / 2;
        grow(storage_, stride_ * (limit + slot_rows) + kRowAlignment);
        source_ = storage_.data() + -uintptr_t(storage_.data()) / sizeof(Word) % kRowAlignment;
        Word* to = source_;
        for (int64_t r = 0; r < limit; ++r, rows += 2 * words, to += stride_)
            copy_row(rows, rows + 1, 2, to);
        for (int64_t r = 0; r < slot_rows; ++r, to += stride_)
            copy_row(slots + 2 * r * words, slots + std::min(2 * r + 1, count - 1) * words, 1, to);
    }

    // Prepares to pack the face for any of the children that were last found.
    void choose(const Children& children) {
        children_ = children.found;
        if (MemberLists::takes(stride_)) members_.load(children_, children.count, words_);
    }

    // Writes the rows of the slots, and then those of the members up to the child itself. A half
    // word without a member may be left as it was.
    void pack(int index, Word* to) {
        const Child& child = children_[index];
        if (!MemberLists::takes(stride_) || child.members > MemberLists::kMost)
            return pick(child, to);
        for (int first = 0; first < child.members; first += 32)
            pack_lane(child, index, first, words_for(child.members), to);
    }

    // As `pack`, for a child with at most 32 members.
    NXS_INLINE void pack_narrow(int index, Word* to) {
        if (MemberLists::takes(stride_)) pack_lane(children_[index], index, 0, 1, to);
        else pick(children_[index], to);
    }

private:
    std::vector<Word> storage_;
    std::vector<uint32_t> listed_;  // The rows of the slots, and then the members.
    MemberLists members_;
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

    NXS_INLINE void pack_lane(const Child& child, int index, int first, int64_t words,
                              Word* packed) const {
        const int count = std::min<int64_t>(32, child.members - first);
        const int64_t stride = stride_, step = 2 * sizeof(Word) * words;
        const Word* source = source_;
        char* to = (char*)(packed + 2 * (first >> 6)) + (first & 63) / 8;
        members_.with_lane(index, first, count, stride, [&](auto select) NXS_INLINE {
            for (int64_t r = limit_, end = r + slot_rows; r < end; ++r, to += step)
                select(source + stride * r, to);
            for (int64_t m = 0, last = child.place; m <= last; ++m, to += step)
                select(source + stride * members_.member(index, m), to);
        });
    }

    void copy_row(const Word* into, const Word* out, int64_t step, Word* to) const {
        using Window = Word __attribute__((vector_size(sizeof(Word) * kWindowWords)));
        int64_t left = words_;
        for (; left > 1; left -= 2, into += 2 * step, out += 2 * step, to += kWindowWords) {
            const Window window = {into[0], into[step], out[0], out[step]};
            std::memcpy(to, &window, sizeof window);
        }
        if (left) to[0] = *into, to[2] = *out;
    }
};

}  // namespace nxs
