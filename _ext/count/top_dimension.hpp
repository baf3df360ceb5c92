// Counts the simplices with two more vertices than a face, by population counts alone.
//
// Such a simplex adds a vertex in one slot, and an out-neighbour of it in the same or a later one.
// In an undirected face that finds each pair from both ends.
#pragma once

#include <vector>

#include "core/bits.hpp"
#include "core/list_bits.hpp"

namespace nxs {

class TopCounter {
public:
    // Both vertices are below `limit`. The `count` slots and the rows' bitsets have `words` words.
    Wide count(const Word* slots, int64_t count, const Word* rows, int64_t words, int64_t limit) {
        const int64_t used = words_for(limit);
        if ((int64_t)set_.size() < used) set_.resize(used);
        if ((int64_t)listed_.size() < count * limit + 16) listed_.resize(count * limit + 16);
        Word* set = set_.data();
        uint32_t* listed = listed_.data();
        Wide found = 0;
        // The list grows slot by slot, so it holds the vertices of this slot and the earlier ones.
        for (int64_t j = 0, length = 0; j < count; ++j) {
            for (int64_t i = 0; i < used; ++i)
                set[i] = slots[j * words + i] & low_bits(limit - 64 * i);
            length += list_bits(set, used, listed + length);
            for (int64_t i = 0; i < used; i += 4) {
                const Word* out = rows + 2 * i + 1;
                switch (used - i) {
                    case 1: found += edges<1>(listed, length, out, 2 * words, set + i); break;
                    case 2: found += edges<2>(listed, length, out, 2 * words, set + i); break;
                    case 3: found += edges<3>(listed, length, out, 2 * words, set + i); break;
                    default: found += edges<4>(listed, length, out, 2 * words, set + i);
                }
            }
        }
        return count == 1 ? found / 2 : found;
    }

private:
    std::vector<Word> set_;
    std::vector<uint32_t> listed_;

    // The edges from the listed vertices to those in some words of a set.
    template <int Words>
    static Word edges(const uint32_t* listed, int64_t length, const Word* out, int64_t stride,
                      const Word* targets) {
        Word found = 0;
        for (int64_t k = 0; k < length; ++k)
            for (int i = 0; i < Words; ++i)
                found += popcount(out[stride * listed[k] + 2 * i] & targets[i]);
        return found;
    }
};

}  // namespace nxs
