// The Packer of packer.hpp for AVX-512. A byte permutation fetches the bytes of 64 members from a
// span of 1,024 bits at once, and a test against each member's bit gives the packed word.
#pragma once

#include <algorithm>
#include <vector>

#include "core/bits.hpp"

namespace nxs {

class Packer {
public:
    static constexpr int kBitsPerEntry = 128;

    int64_t words = 0;

    void plan(const Word* members, int64_t source_words) {
        if ((int64_t)pieces_.size() < 2 * source_words) {
            bit_.resize(64 * source_words + 64);
            word_.resize(64 * source_words + 64);
            pieces_.resize(2 * source_words);
        }
        const __m512i ascending = _mm512_setr_epi64(
            0x0706050403020100, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918,
            0x2726252423222120, 0x2f2e2d2c2b2a2928, 0x3736353433323130, 0x3f3e3d3c3b3a3938);
        uint8_t *bit = bit_.data(), *word = word_.data();
        Piece* piece = pieces_.data();
        int64_t count = 0;
        for (int64_t span = 0; span < source_words; span += kSpan) {
            int64_t first = count;
            for (int64_t i = 0, end = std::min(kSpan, source_words - span); i < end; ++i) {
                const Word mask = members[span + i];
                _mm512_storeu_si512(bit + count, _mm512_maskz_compress_epi8(mask, ascending));
                _mm512_storeu_si512(word + count, _mm512_set1_epi8(i));
                count += popcount(mask);
            }
            for (; first < count; first = (first | 63) + 1)
                *piece++ = {span, first, std::min(count, (first | 63) + 1)};
        }
        end_ = piece;
        source_words_ = source_words;
        words = words_for(count);
    }

    void pack(const Word* from, int64_t count, Word* to, int64_t stride) const {
        for (const Piece* piece = pieces_.data(); piece != end_; ++piece) {
            const Picker picker(*this, *piece, 1);
            const Word* source = from + piece->span;
            Word* target = to + (piece->first >> 6) * stride;
            for (int64_t j = 0; j < count; ++j, source += source_words_, target += words * stride)
                picker.store(*target, picker.fetch(source, 0, picker.bytes));
        }
    }

    void pack_rows(int64_t count, const Word* rows, int64_t length, Word* to) const {
        for (const Piece* piece = pieces_.data(); piece != end_; ++piece) {
            if (source_words_ - piece->span > kSpan / 2)
                pack_piece<true>(*piece, count, rows, length, to);
            else pack_piece<false>(*piece, count, rows, length, to);
        }
    }

private:
    static constexpr int64_t kSpan = 16;

    // The members from `first` below `stop`: of one span, which starts at this source word, and
    // bound for one packed word.
    struct Piece {
        int64_t span, first, stop;
    };

    // Picks a piece's members from bitsets that hold every `step`-th word.
    struct Picker {
        __m512i bytes, bits;
        __mmask64 in_second_half;
        Word readable, earlier;

        Picker(const Packer& packer, const Piece& piece, int step) {
            const int64_t base = piece.first & ~int64_t{63};
            const __m512i bit = _mm512_loadu_si512(packer.bit_.data() + base);
            const __m512i word = _mm512_loadu_si512(packer.word_.data() + base);
            const __m512i byte = _mm512_srli_epi16(bit, 3) & _mm512_set1_epi8(7);
            bytes = byte | _mm512_slli_epi16(word, 2 + step);
            in_second_half = _mm512_test_epi8_mask(word, _mm512_set1_epi8(kSpan / 2));
            earlier = _bzhi_u64(~Word{0}, piece.first - base);
            bits = _mm512_maskz_permutexvar_epi8(_bzhi_u64(~earlier, piece.stop - base), bit,
                                                 _mm512_set1_epi64(0x8040201008040201));
            readable =
                _bzhi_u64(~Word{0}, step * std::min(kSpan, packer.source_words_ - piece.span));
        }

        __m512i fetch(const Word* from, int offset, __m512i which) const {
            return _mm512_permutex2var_epi8(
                _mm512_maskz_loadu_epi64(readable >> offset, from + offset), which,
                _mm512_maskz_loadu_epi64(readable >> (offset + 8), from + offset + 8));
        }

        void store(Word& to, __m512i fetched) const {
            to = (to & earlier) | _mm512_test_epi8_mask(fetched, bits);
        }
    };

    std::vector<uint8_t> bit_,
        word_;  // Each member's place in its word, and that word's in its span.
    std::vector<Piece> pieces_;
    const Piece* end_ = nullptr;
    int64_t source_words_ = 0;

    template <bool HasSecondHalf>
    void pack_piece(const Piece& piece, int64_t count, const Word* rows, int64_t length,
                    Word* to) const {
        const Picker picker(*this, piece, 2);
        const __m512i into = picker.bytes, out = into | _mm512_set1_epi8(8);
        const uint8_t *bit = bit_.data(), *word = word_.data();
        const int64_t step = 2 * words;
        to += 2 * (piece.first >> 6);
        int64_t k = 0;
        for (const Piece* owner = pieces_.data(); k < count; ++owner) {
            const Word* first_row = rows + 2 * (64 * owner->span * length + piece.span);
            for (const int64_t stop = std::min(count, owner->stop); k < stop; ++k, to += step) {
                const Word* row = first_row + 2 * length * (64 * word[k] + bit[k]);
                __m512i a = picker.fetch(row, 0, into), b = picker.fetch(row, 0, out);
                if (HasSecondHalf) {
                    a = _mm512_mask_blend_epi8(picker.in_second_half, a,
                                               picker.fetch(row, 16, into));
                    b = _mm512_mask_blend_epi8(picker.in_second_half, b,
                                               picker.fetch(row, 16, out));
                }
                picker.store(to[0], a);
                picker.store(to[1], b);
            }
        }
    }
};

}  // namespace nxs
