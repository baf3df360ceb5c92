// The Packer of packer.hpp, one source word at a time.
#pragma once

#include <algorithm>
#include <vector>

#include "core/bits.hpp"

namespace nxs {

class Packer {
public:
    // How many bits of a row are packed in the time that one list entry is looked up.
#if defined(__BMI2__)
    static constexpr int kBitsPerEntry = 32;
#else
    static constexpr int kBitsPerEntry = 8;
#endif

    int64_t words = 0;

    void plan(const Word* members, int64_t source_words) {
        if ((int64_t)ends_.size() <= source_words) {
            pieces_.resize(2 * source_words);
            ends_.resize(source_words + 1);
        }
        members_ = members;
        source_words_ = source_words;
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

    void pack(const Word* from, int64_t count, Word* to, int64_t stride) const {
        for (int64_t j = 0; j < count; ++j, from += source_words_) {
            const Piece* piece = pieces_.data();
            for (int64_t i = 0; i < words; ++i, to += stride) {
                Word packed = 0;
                for (const Piece* end = pieces_.data() + ends_[i]; piece != end; ++piece)
                    packed |= extract(from[piece->word], piece->mask) << piece->shift;
                *to = packed;
            }
        }
    }

    void pack_rows(int64_t count, const Word* rows, int64_t length, Word* to) {
        list_members(count);
        // Several rows share the cost of each piece. The last is repeated to fill its group.
        for (int64_t k = 0; k < count; k += kTogether) {
            const Word* sources[kTogether];
            Word* targets[kTogether];
            for (int r = 0; r < kTogether; ++r) {
                const int64_t row = std::min(k + r, count - 1);
                sources[r] = rows + 2 * length * listed_[row];
                targets[r] = to + 2 * words * row;
            }
            pack_together(sources, targets);
        }
    }

private:
    static constexpr int kTogether = 3;

    struct Piece {
        Word mask;
        uint32_t word, shift;
    };
    std::vector<Piece> pieces_;
    std::vector<int64_t> ends_;  // Where the pieces of each packed word end.
    std::vector<uint32_t> listed_;
    const Word* members_ = nullptr;
    int64_t source_words_ = 0;

    // Eight at a time, wanted or not, as the number in a word cannot be predicted.
    void list_members(int64_t count) {
        if ((int64_t)listed_.size() < count + 72) listed_.resize(count + 72);
        for (int64_t i = 0, found = 0; found < count; ++i) {
            uint32_t* next = listed_.data() + found;
            Word left = members_[i];
            found += popcount(left);
            do {
#pragma GCC unroll 8
                for (int k = 0; k < 8; ++k, left &= left - 1)
                    *next++ = 64 * i + lowest(left | Word{1} << 63);
            } while (left);
        }
    }

    void pack_together(const Word* const* from, Word* const* to) const {
        const Piece* piece = pieces_.data();
        for (int64_t i = 0, length = words; i < length; ++i) {
            Word into[kTogether] = {}, out[kTogether] = {};
            for (const Piece* end = pieces_.data() + ends_[i]; piece != end; ++piece)
                for (int r = 0; r < kTogether; ++r) {
                    into[r] |= extract(from[r][2 * piece->word], piece->mask) << piece->shift;
                    out[r] |= extract(from[r][2 * piece->word + 1], piece->mask) << piece->shift;
                }
            for (int r = 0; r < kTogether; ++r) to[r][2 * i] = into[r], to[r][2 * i + 1] = out[r];
        }
    }
};

}  // namespace nxs
