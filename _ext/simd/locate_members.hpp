// Lists the members of a short bitset, 32 at a time, by a search in each byte of a vector.
//
// The set is cut into 16 groups of `Windows` bytes, so that one look-up reaches any group. Byte j
// of the vector finds the group with member j, then its byte in that group, and then its bit.
#pragma once

#include "core/bits.hpp"
#include "simd/bytes.hpp"

namespace nxs {

constexpr int kMostLocated = 127;  // Counts are compared as signed bytes.

// Indices for `look_up`, from window `from` of a set to byte `to` of each group.
template <int Windows>
struct GroupBytes {
    alignas(32) uint8_t indices[Windows][Windows][32] = {}, firsts[32] = {};
    constexpr GroupBytes() {
        for (int i = 0; i < 32; ++i) {
            firsts[i] = i % 16 * Windows;
            for (int to = 0; to < Windows; ++to)
                for (int from = 0, byte = firsts[i] + to; from < Windows; ++from)
                    indices[to][from][i] = byte / 16 == from ? byte % 16 : 0x80;
        }
    }
};

template <int Windows>
class MemberLocator {
public:
    // The set has 2 * Windows words, and at most kMostLocated members.
    void load(const Word* set) {
        Bytes members{};
        for (int to = 0; to < Windows; ++to) {
            Bytes byte{};
            for (int from = 0; from < Windows; ++from)
                byte = byte | look_up(load_twice(set + 2 * from),
                                      load_bytes(kGroups.indices[to][from]));
            bytes_[to] = byte, before_[to] = members;
            members = members + count_bits(low_nibbles(byte)) + count_bits(high_nibbles(byte));
        }
        const Bytes earlier_groups = running_sums(members) - members;
        for (int b = 0; b < Windows; ++b) before_[b] = before_[b] + earlier_groups;
    }

    // Writes the byte and the bit of 32 members from `first`. Those past the last are arbitrary.
    void locate(int first, uint8_t* bytes, uint8_t* bits) const {
        const Half counting = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        const Bytes member = joined(counting, counting + 16) + repeated(first);
        Bytes group{};
        for (int step = 8; step > 0; step /= 2) {
            const Bytes later = group | repeated(step);
            group = choose(greater(look_up(before_[0], later), member), group, later);
        }
        // A comparison gives -1, so adding it counts back from the last byte or bit.
        Bytes place = look_up(load_bytes(kGroups.firsts), group) + repeated(Windows - 1);
        Bytes before = look_up(before_[0], group), byte = look_up(bytes_[0], group);
        for (int b = 1; b < Windows; ++b) {
            const Bytes start = look_up(before_[b], group), is_earlier = greater(start, member);
            before = choose(is_earlier, before, start);
            byte = choose(is_earlier, byte, look_up(bytes_[b], group));
            place = place + is_earlier;
        }
        store_bytes(bytes, place);
        store_bytes(bits, find_bit(byte, member - before));
    }

private:
    static constexpr GroupBytes<Windows> kGroups{};

    // For each byte of a group: its value, and the members of the set before it.
    Bytes bytes_[Windows], before_[Windows];

    static Bytes low_nibbles(Bytes x) { return x & repeated(15); }

    static Bytes count_bits(Bytes nibbles) {
        const Half counts = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
        return look_up(joined(counts, counts), nibbles);
    }

    // The index of the set bit that has `skipped` others below it.
    static Bytes find_bit(Bytes byte, Bytes skipped) {
        const Bytes low_count = count_bits(low_nibbles(byte)), is_low = greater(low_count, skipped);
        const Bytes nibble = choose(is_low, low_nibbles(byte), high_nibbles(byte));
        skipped = choose(is_low, skipped, skipped - low_count);
        return choose(is_low, repeated(3), repeated(7)) + greater(nibble & repeated(1), skipped) +
               greater(count_bits(nibble & repeated(3)), skipped) +
               greater(count_bits(nibble & repeated(7)), skipped);
    }
};

}  // namespace nxs
