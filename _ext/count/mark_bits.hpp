// Builds a band of rows without AVX-512. Each entry's place looks up its bit, and a column's bits
// are joined in registers. Nothing is stored for an entry, which would delay the next one's loads.
// The bits of 64 columns are then transposed into one word of each row.
#pragma once

#include <algorithm>
#include <cstring>

#include "count/band.hpp"
#include "count/mirror_rows.hpp"
#include "simd/lanes.hpp"

namespace nxs {

constexpr int kListsAhead = 8;  // Lists are fetched this early, so that many more ranges are read.
constexpr int kFewLists = 32;   // With more, a root hides its own cache misses.

constexpr int kBandRows = 128, kBandWords = 2 * kBandRows / 64;

// For each place, the bit that it sets for a column, laid out as in a row.
struct BitsOfPlaces {
    alignas(64) Word words[2 * kBandRows + 1][kBandWords] = {};
    constexpr BitsOfPlaces() {
        for (int r = 0; r < kBandRows; ++r)
            words[2 * r + 2][r / 64 * 2] = words[2 * r + 1][r / 64 * 2 + 1] = Word{1} << r % 64;
    }
};

inline constexpr BitsOfPlaces kBitsOfPlaces;

class BandMarker {
public:
    static constexpr int kUnit = kBandWords;

    static int64_t rows_of_next_band(int64_t left) { return std::min<int64_t>(left, kBandRows); }

    template <class Entry>
    __attribute__((noinline)) static void mark(const Band band, const Entry* entries) {
        // A list has about as many entries in the band as the root's own.
        const int64_t lines = ((band.stop - band.first) * sizeof(Entry) * 5 / 4 + 127) / 64;
        auto fetch = [&](int64_t c) NXS_INLINE {
            const Entry* list = entries + band.unread[c].first;
            fetch_lines(list, kLeastLines);
            fetch_lines(list, lines - kLeastLines, kLeastLines);
        };
        for (int64_t c = 1; c <= kListsAhead; ++c) fetch(band.first + c);
        const uint32_t last_wanted = band.last_entry();
        for (int64_t first = band.first; first < band.count; first += 64) {
            const int count = std::min<int64_t>(64, band.count - first);
            Word found[64][kBandWords];
            // No row of the band outranks its first column.
            std::fill_n(found[0], kBandWords, 0);
            for (int i = first == band.first; i < count; ++i) {
                fetch(first + i + kListsAhead);
                join_bits(entries, band.unread[first + i], last_wanted, band.place_of, found[i]);
            }
            for (int64_t row = band.first; row < band.stop && row <= first; row += 64)
                add_tile(band, found[0] + (row - band.first) / 32, first, count, row);
        }
    }

private:
    static constexpr int kBlock = 8;       // Entries that are read between two branches.
    static constexpr int kLeastLines = 3;  // These are fetched without a loop.
    static constexpr int kVectors = kBandWords * sizeof(Word) / sizeof(Lanes);

    template <class Entry>
    NXS_INLINE static void join_bits(const Entry* entries, Range& list, uint32_t last_wanted,
                                     const Place* place_of, Word* to) {
        Lanes bits[kVectors] = {};
        auto add = [&](Entry entry) NXS_INLINE {
            const char* bit = (const char*)&kBitsOfPlaces + sizeof(Word) * place_of[entry];
            for (int v = 0; v < kVectors; ++v) bits[v] |= load((const Lane*)bit + kLanes * v);
        };
        // Loads are the limit, so the entries are loaded a word at a time.
        auto add_block = [&](const Entry* block) NXS_INLINE {
#pragma GCC unroll 4
            for (int i = 0; i < kBlock; i += sizeof(Word) / sizeof(Entry)) {
                Word word;
                std::memcpy(&word, block + i, sizeof word);
#pragma GCC unroll 4
                for (size_t bit = 0; bit < 64; bit += 8 * sizeof(Entry)) add(word >> bit);
            }
        };
        const Entry *entry = entries + list.first, *stop = entries + list.stop;
        if (stop - entry >= kBlock) {
            const Entry* last_block = stop - kBlock;
            for (; entry < last_block && entry[kBlock - 1] < last_wanted; entry += kBlock)
                add_block(entry);
            entry = std::min(entry, last_block);
            add_block(entry);
            list.first = entry - entries;
        } else if (const int64_t last = stop - entry - 1; last >= 0) {
#pragma GCC unroll 8
            for (int64_t i = 0; i < kBlock - 1; ++i) add(entry[std::min(i, last)]);
        }
        for (int v = 0; v < kVectors; ++v) store((Lane*)to + kLanes * v, bits[v]);
    }

    // Takes the bits that `count` columns from `first` have for up to 64 rows from `row`.
    static void add_tile(const Band& band, Word* found, int64_t first, int count, int64_t row) {
        if (!band.directed)
            for (int i = 0; i < count; ++i) found[kBandWords * i] = found[kBandWords * i + 1];
        for (int64_t c = first; c < std::min(first + count, band.higher); ++c)
            std::memcpy(band.rows + band.step * c + row / 32, found + kBandWords * (c - first),
                        sizeof(Both));
        add_transposed(found, kBandWords, count, std::min<int64_t>(64, band.stop - row),
                       band.rows + band.step * row + first / 32, band.step);
    }
};

}  // namespace nxs
