// `merge_neighbours` joins a vertex's two sorted lists into `columns`, without repeats, and returns
// their number. A column's byte in `from` or `to` becomes 0xff if it is in the first or the second
// list. Those bytes must be zero, and all three outputs need 16 spare places.
#pragma once

#include <algorithm>

#include "core/bits.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

#ifdef NXS_AVX512

// Merges two lists 16 entries at a time, by a bitonic network: each step of a plain merge waits for
// the last. A key is twice a vertex, plus one in the second list. All ones follow the last key.
template <class Id>
class KeyMerger {
public:
    KeyMerger(const Id* a, int64_t a_size, const Id* b, int64_t b_size)
        : a_(a), b_(b), a_size_(a_size), b_size_(b_size), loaded_(load(a, 0, a_size, 0)),
          larger_(_mm512_permutexvar_epi32(
              _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
              load(b, 0, b_size, 1))) {}

    NXS_INLINE __m512i next() {
        const __m512i smaller = sorted(_mm512_min_epu32(loaded_, larger_), 0);
        larger_ = sorted(_mm512_max_epu32(loaded_, larger_), 0xffff);
        const __m512i of_a = load(a_, in_a_, a_size_, 0), of_b = load(b_, in_b_, b_size_, 1);
        const int takes_b = _mm512_cmplt_epu32_mask(of_b, of_a) & 1;
        loaded_ = _mm512_mask_mov_epi32(of_a, -takes_b, of_b);
        in_a_ += 16 * (1 - takes_b), in_b_ += 16 * takes_b;
        return smaller;
    }

    static __mmask16 first(int64_t count) {
        return _bzhi_u32(~0u, std::clamp<int64_t>(count, 0, 16));
    }

private:
    const Id *a_, *b_;
    int64_t a_size_, b_size_, in_a_ = 16, in_b_ = 16;
    __m512i loaded_, larger_;  // The first rises and the second falls.

    static __m512i load(const Id* list, int64_t at, int64_t size, int tag) {
        const __mmask16 wanted = first(size - at);
        list += std::min(at, size);
        const __m512i ids = sizeof(Id) == 4
                                ? _mm512_maskz_loadu_epi32(wanted, list)
                                : _mm512_cvtepu16_epi32(_mm256_maskz_loadu_epi16(wanted, list));
        return _mm512_mask_or_epi32(_mm512_set1_epi32(-1), wanted, _mm512_slli_epi32(ids, 1),
                                    _mm512_set1_epi32(tag));
    }

    // Of keys that rise and then fall. `reverse` is all ones for a falling result.
    NXS_INLINE static __m512i sorted(__m512i x, __mmask16 reverse) {
        auto exchange = [&](__mmask16 later, __m512i other) {
            x = _mm512_mask_max_epu32(_mm512_min_epu32(x, other), later ^ reverse, x, other);
        };
        exchange(0xff00, _mm512_shuffle_i32x4(x, x, 0x4e));
        exchange(0xf0f0, _mm512_shuffle_i32x4(x, x, 0xb1));
        exchange(0xcccc, _mm512_shuffle_epi32(x, _MM_PERM_BADC));
        exchange(0xaaaa, _mm512_shuffle_epi32(x, _MM_PERM_CDAB));
        return x;
    }
};

template <class Id>
inline int64_t merge_in_vectors(KeyMerger<Id> merger, int64_t left, uint32_t* columns,
                                uint8_t* from, uint8_t* to) {
    const __m512i one = _mm512_set1_epi32(1);
    __m512i before = _mm512_set1_epi32(-1), keys = merger.next();
    int64_t count = 0;
    for (; left > 0; left -= 16) {
        const __m512i after = merger.next();
        const __m512i previous = _mm512_alignr_epi32(keys, before, 15);
        const __m512i following = _mm512_alignr_epi32(after, keys, 1);
        // A vertex in both lists has two keys in a row, of which the first is kept.
        const __mmask16 kept =
            _mm512_mask_cmpneq_epu32_mask(merger.first(left), previous ^ one, keys);
        const __m512i key = _mm512_mask_compress_epi32(keys, kept, keys);
        const __m512i next_key = _mm512_mask_compress_epi32(following, kept, following);
        const __mmask16 found = merger.first(popcount(kept));
        const __mmask16 in_a = _mm512_mask_testn_epi32_mask(found, key, one);
        const __mmask16 in_both = _mm512_mask_cmpeq_epi32_mask(found, key ^ one, next_key);
        _mm512_storeu_si512(columns + count, _mm512_srli_epi32(key, 1));
        _mm_storeu_si128((__m128i*)(from + count), _mm_movm_epi8(in_a));
        _mm_storeu_si128((__m128i*)(to + count), _mm_movm_epi8((found ^ in_a) | in_both));
        count += popcount(kept), before = keys, keys = after;
    }
    return count;
}

#endif

template <class Id>
inline int64_t merge_neighbours(const Id* a, const Id* a_end, const Id* b, const Id* b_end,
                                uint32_t* columns, uint8_t* from, uint8_t* to) {
#ifdef NXS_AVX512
    if (const int64_t entries = (a_end - a) + (b_end - b); entries > 8)
        return merge_in_vectors<Id>({a, a_end - a, b, b_end - b}, entries, columns, from, to);
#endif
    // Each step waits for the last, so it is kept short: the indices count up to 0, and a
    // difference's sign takes the place of a comparison.
    int64_t count = 0, i = a - a_end, j = b - b_end;
    for (; (i & j) < 0; ++count) {
        const int64_t x = a_end[i], y = b_end[j];
        const int64_t in_a = (x - y - 1) >> 63, in_b = (y - x - 1) >> 63;
        columns[count] = std::min(x, y);
        from[count] = in_a, to[count] = in_b;
        i -= in_a, j -= in_b;
    }
    for (; i < 0; ++i, ++count) columns[count] = a_end[i], from[count] = 0xff;
    for (; j < 0; ++j, ++count) columns[count] = b_end[j], to[count] = 0xff;
    return count;
}

}  // namespace nxs
