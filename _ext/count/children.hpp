// The children of a face that is too wide for a batch, found 64 columns at a time.
//
// Finding many before any is visited keeps each loop short, and its branches predictable.
#pragma once

#include <vector>

#include "core/bits.hpp"
#include "core/with_constant.hpp"

namespace nxs {

struct Child {
    int64_t column;
    int64_t first, last;     // The slots that it fits, which are adjacent.
    const Word* candidates;  // Itself, and the candidates of the faces that it makes.
    int64_t members, place;  // How many those are, and how many of them come before it.
};

class Children {
public:
    Child found[64];
    int count = 0;

    // The face has `slot_count` slots, and interleaved rows for the columns below `limit`.
    void load(const Word* rows, int64_t limit, const Word* slots, int64_t slot_count,
              int64_t words) {
        rows_ = rows, limit_ = limit, slot_count_ = slot_count, words_ = words;
        const size_t size = 2 * slot_count * words + std::min<int64_t>(limit, 64) * (words + 1);
        if (sets_.size() < size) sets_.resize(size);
        up_to_ = sets_.data(), onwards_ = up_to_ + slot_count * words;
        for (int64_t w = 0; w < words; ++w) {
            Word forward = 0, backward = 0;
            for (int64_t j = 0, k = slot_count - 1; k >= 0; ++j, --k) {
                up_to_[j * words + w] = forward |= slots[j * words + w];
                onwards_[k * words + w] = backward |= slots[k * words + w];
            }
        }
    }

    // Finds the children in word `i`.
    void find(int64_t i) {
        // Most children are a directed root's.
        with_constant<8, 0>(slot_count_ == 2 && words_ <= 8 ? words_ : 0, [&](auto words) {
            find_as<decltype(words)::value>(i);
        });
    }

private:
    template <int RootWords>
    __attribute__((noinline)) void find_as(int64_t i) {
        const int64_t words = RootWords ? RootWords : words_;
        const int64_t slot_count = RootWords ? 2 : slot_count_;
        const Word *up_to = up_to_, *onwards = onwards_;
        Word* candidates = onwards_ + slot_count * words;
        Child* child = found;
        for (Word left = onwards[i] & low_bits(limit_ - 64 * i); left; left &= left - 1) {
            const Word bit = left & -left;
            const int64_t column = 64 * i + lowest(left);
            int64_t first = 0, last = 0;
            for (int64_t j = 1; j < slot_count; ++j) {
                first += !(up_to[(j - 1) * words + i] & bit);
                last += !!(onwards[j * words + i] & bit);
            }
            const Word *row = rows_ + 2 * words * column;
            const Word *before = up_to + last * words, *after = onwards + first * words;
            int64_t members = 1, place = 0;
            for (int64_t w = 0; w < words; ++w) {
                place = w == i ? members - 1 : place;
                candidates[w] = (before[w] & row[2 * w]) | (after[w] & row[2 * w + 1]);
                members += popcount(candidates[w]);
            }
            place += popcount(candidates[i] & (bit - 1));
            candidates[i] |= bit;
            *child++ = {column, first, last, candidates, members, place};
            candidates[words] = 0;  // They are read two words at a time.
            candidates += words + 1;
        }
        count = child - found;
    }

    const Word* rows_ = nullptr;
    int64_t limit_ = 0, slot_count_ = 0, words_ = 0;
    std::vector<Word> sets_;
    // For each slot, the union of the slots up to it, and that of the slots from it on.
    Word *up_to_ = nullptr, *onwards_ = nullptr;
};

}  // namespace nxs
