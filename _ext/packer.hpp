// Renumbers bitsets to the members of one set, so that the faces below need fewer words.
#pragma once

#include <vector>

#include "bits.hpp"

namespace nxs {

class Packer {
public:
    int64_t words = 0;  // The length of a packed bitset.

    void plan(const Word* members, int64_t source_words) {
        if ((int64_t)pieces_.size() < 2 * source_words) {
            pieces_.resize(2 * source_words);
            ends_.resize(source_words + 1);
        }
        int64_t count = 0, full = 0;
        int used = 0;
        for (int64_t i = 0; i < source_words; ++i) {
            Word mask = members[i];
            if (used + popcount(mask) > 64) {
                const Word head = first_members(mask, 64 - used);
                pieces_[count] = {head, uint32_t(i), uint32_t(used)};
                count += head != 0;
                ends_[full++] = count;
                mask ^= head;
                used = 0;
            }
            pieces_[count] = {mask, uint32_t(i), uint32_t(used)};
            count += mask != 0;
            used += popcount(mask);
        }
        ends_[full] = count;
        words = full + 1;
    }

    void pack(const Word* from, Word* to, int64_t stride) const {
        const Piece* piece = pieces_.data();
        for (int64_t i = 0; i < words; ++i) {
            Word packed = 0;
            for (const Piece* end = pieces_.data() + ends_[i]; piece != end; ++piece)
                packed |= extract(from[piece->word], piece->mask) << piece->shift;
            to[i * stride] = packed;
        }
    }

    // Packs the interleaved rows of the members below `limit`, in order.
    void pack_rows(const Word* members, int64_t limit, const Word* rows, int64_t source_words,
                   Word* to) const {
        for (int64_t i = 0; 64 * i < limit; ++i)
            for (Word left = members[i] & low_bits(limit - 64 * i); left; left &= left - 1) {
                pack_row(rows + 2 * source_words * (64 * i + lowest(left)), to);
                to += 2 * words;
            }
    }

private:
    struct Piece {
        Word mask;
        uint32_t word, shift;
    };
    std::vector<Piece> pieces_;
    std::vector<int64_t> ends_;  // Where the pieces of each packed word end.

    void pack_row(const Word* from, Word* to) const {
        const Piece* piece = pieces_.data();
        for (int64_t i = 0; i < words; ++i) {
            Word into = 0, out = 0;
            for (const Piece* end = pieces_.data() + ends_[i]; piece != end; ++piece) {
                into |= extract(from[2 * piece->word], piece->mask) << piece->shift;
                out |= extract(from[2 * piece->word + 1], piece->mask) << piece->shift;
            }
            to[2 * i] = into;
            to[2 * i + 1] = out;
        }
    }
};

}  // namespace nxs
