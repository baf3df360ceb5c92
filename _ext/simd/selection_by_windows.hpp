// selection.hpp with AVX2 and NEON. Byte look-ups fetch the columns from each window that they
// span, and one test gives 32 bits.
#pragma once

#include <algorithm>

#include "core/with_constant.hpp"
#include "simd/bytes.hpp"
#include "simd/locate_members.hpp"

namespace nxs {

constexpr int kRowAlignment = kWindowWords;

// The bit at one of `places` in each of some `bytes`, which are all within `Windows` windows.
template <int Windows>
class Selection {
public:
    Selection(Bytes bytes, Bytes places) {
        const Half powers = {1, 2, 4, 8, 16, 32, 64, 128};
        bits_ = look_up(joined(powers, powers), places);
        for (int w = 0; w < Windows; ++w) indices_[w] = within(bytes, 16 * w);
    }

    // `load` gives the 32 bytes that stand for a window.
    template <class Load>
    NXS_INLINE uint32_t from(const Word* row, Load load) const {
        Bytes found = look_up(load(row), indices_[0]);
        for (int w = 1; w < Windows; ++w)
            found = found | look_up(load(row + kWindowWords * w), indices_[w]);
        return signs(has_bits(found, bits_));
    }

private:
    Bytes bits_, indices_[Windows];
};

// Each half of the vector takes the 16 columns in one direction.
template <class Use>
inline bool with_group(const uint32_t* columns, int count, Use use) {
    constexpr int kMostWindows = 14;
    const int64_t first = columns[0] >> 7, windows = (columns[count - 1] >> 7) - first + 1;
    if (windows > kMostWindows) return false;
    const Columns offsets = counted_from(first << 7, columns);
    const Half byte = __builtin_convertvector(offsets >> 3, Half);
    const Half place = __builtin_convertvector(offsets, Half) & 7;
    const uint32_t wanted = 0x10001 * uint32_t(low_bits(count));
    with_constant<kMostWindows>(windows, [&](auto fixed) {
        constexpr int Windows = decltype(fixed)::value;
        const Selection<Windows> selection(joined(byte, byte), joined(place, place));
        use([&](const Word* row, char* to) {
            row += kWindowWords * first;
            fetch_lines(row + kWindowWords * Windows, Windows / 2 + 1, 1);
            const uint32_t both = selection.from(row, load_bytes) & wanted;
            store_both<uint16_t>(to, both, both >> 16);
        });
    });
    return true;
}

class MemberLists {
public:
    static constexpr int kMost = kMostLocated;

    static bool takes(int64_t stride) { return stride <= kWindowWords * kMostWindows; }

    template <class Set>
    void load(const Set* sets, int count, int64_t words) {
        with_constant<kMostWindows>((words + 1) / 2, [&](auto windows) {
            locate<decltype(windows)::value>(sets, count);
        });
    }

    int64_t member(int set, int64_t m) const { return 8 * bytes_[set][m] + places_[set][m]; }

    // Very short rows are read from all of their windows, so that most sets take the same branches.
    template <class Use>
    NXS_INLINE void with_lane(int set, int first, int count, int64_t stride, Use use) const {
        Bytes bytes = load_bytes(bytes_[set] + first);
        int from = 0, windows = stride / kWindowWords;
        if (windows > kFewWindows) {
            from = bytes_[set][first] / 16;
            windows = bytes_[set][first + count - 1] / 16 - from + 1;
            bytes = bytes - repeated(16 * from);
        }
        const Bytes places = load_bytes(places_[set] + first);
        const uint32_t wanted = (Word{1} << count) - 1;
        with_constant<kMostWindows>(windows, [&](auto fixed) NXS_INLINE {
            const Selection<decltype(fixed)::value> selection(bytes, places);
            use([&](const Word* row, char* to) NXS_INLINE {
                row += kWindowWords * from;
                store_both(to, selection.from(row, load_twice) & wanted,
                           selection.from(row + 2, load_twice) & wanted);
            });
        });
    }

private:
    static constexpr int kMostWindows = 8, kFewWindows = 4;

    alignas(32) uint8_t bytes_[64][kMost + 1], places_[64][kMost + 1];

    // In separate loops, so that the long searches of several sets overlap.
    template <int Windows, class Set>
    __attribute__((noinline)) void locate(const Set* sets, int count) {
        MemberLocator<Windows> locators[64];
        for (int k = 0; k < count; ++k) locators[k].load(sets[k].candidates);
        for (int k = 0; k < count; ++k) locators[k].locate(0, bytes_[k], places_[k]);
        for (int k = 0; k < count; ++k) {
            const int stop = std::min<int64_t>(sets[k].members, kMost);
            for (int first = 32; first < stop; first += 32)
                locators[k].locate(first, bytes_[k] + first, places_[k] + first);
        }
    }
};

}  // namespace nxs
