// selection.hpp with AVX-512. One permutation reaches any byte of a cache line, which holds 256
// columns, and one test gives 32 columns in both directions.
#pragma once

#include "core/list_bits.hpp"
#include "core/with_constant.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

constexpr int kLineWords = 8, kRowAlignment = kLineWords;

// The first `count` of some columns, which are all within `Lines` lines.
template <int Lines>
class Selection {
public:
    Selection(Columns columns, int count) {
        const Word wanted = low_bits(count) * 0x100000001;
        bits_ = _mm512_maskz_shuffle_epi8(wanted, _mm512_set1_epi64(0x8040201008040201),
                                          twice(columns & 7));
        const __m512i out = _mm512_maskz_set1_epi8(~Word{0} << 32, 16);
        bytes_ = twice((columns >> 2 & 32) | (columns >> 3 & 15)) | out;
        for (int i = 1; i < Lines; ++i)
            in_line_[i] = _mm512_cmpeq_epi8_mask(twice(columns >> 8), _mm512_set1_epi8(i));
    }

    void operator()(const Word* row, char* to) const {
        __m512i found = _mm512_permutexvar_epi8(bytes_, _mm512_loadu_si512(row));
#pragma GCC unroll 16
        for (int i = 1; i < Lines; ++i)
            found = _mm512_mask_permutexvar_epi8(found, in_line_[i], bytes_,
                                                 _mm512_loadu_si512(row + kLineWords * i));
        const Word both = _mm512_test_epi8_mask(found, bits_);
        store_both<uint32_t>(to, both, both >> 32);
    }

private:
    __m512i bytes_, bits_;
    __mmask64 in_line_[Lines];

    // The low byte of each, in both halves.
    static __m512i twice(Columns x) {
        return _mm512_broadcast_i64x4(_mm512_cvtepi16_epi8((__m512i)x));
    }
};

template <class Use>
NXS_INLINE inline bool with_group(const uint32_t* columns, int count, Use use) {
    constexpr int kMostLines = 16;
    const int64_t first = columns[0] >> 8, lines = (columns[count - 1] >> 8) - first + 1;
    if (lines > kMostLines) return false;
    const Columns offsets = counted_from(first << 8, columns);
    with_constant<kMostLines>(lines, [&](auto fixed) NXS_INLINE {
        constexpr int Lines = decltype(fixed)::value;
        const Selection<Lines> selection(offsets, count);
        use([&](const Word* row, char* to) {
            row += kLineWords * first;
            fetch_lines(row, Lines, Lines);
            selection(row, to);
        });
    });
    return true;
}

class MemberLists {
public:
    static constexpr int kMost = 160;

    static bool takes(int64_t stride) { return stride <= kLineWords * kMostLines; }

    template <class Set>
    void load(const Set* sets, int count, int64_t words) {
        for (int k = 0; k < count; ++k)
            if (sets[k].members <= kMost) list(sets[k].candidates, words, members_[k]);
    }

    int64_t member(int set, int64_t m) const { return members_[set][m]; }

    template <class Use>
    NXS_INLINE void with_lane(int set, int first, int count, int64_t stride, Use use) const {
        Columns columns;
        std::memcpy(&columns, members_[set] + first, sizeof columns);
        with_constant<kMostLines>(stride / kLineWords, [&](auto lines) NXS_INLINE {
            use(Selection<decltype(lines)::value>(columns, count));
        });
    }

private:
    static constexpr int kMostLines = 6;

    uint16_t members_[64][kMost + 64];

    static void list(const Word* set, int words, uint16_t* members) {
        Columns first{};
        for (int i = 0, size = 0; i < words; ++i, first += 64) {
            auto write = [&](__m256i places, uint16_t* to) {
                _mm512_storeu_si512(to, (__m512i)((Columns)_mm512_cvtepu8_epi16(places) + first));
            };
            const __m512i places = places_of_bits(set[i]);
            const int count = popcount(set[i]);
            write(_mm512_castsi512_si256(places), members + size);
            if (count > 32) write(_mm512_extracti64x4_epi64(places, 1), members + size + 32);
            size += count;
        }
    }
};

}  // namespace nxs
