// What a directed edge in a dense core adds to N_d and A_d, without visiting each simplex.
//
// A place is a vertex in one part of the edge, and a member is a place that fits both ends. A
// simplex on the edge is a sequence of members, built from left to right. Sequences of one length
// that leave the same members open have the same continuations, and go on as one group.
//
// An almost-simplex on the edge is such a sequence and one more place, whose edge with an end or
// with an earlier member is ignored. For each place, a group holds the ways to put it last and the
// ways to put it anywhere. Appending a member masks and adds those two vectors, so the cost does
// not grow with the dimension.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "chain/edge_rows.hpp"

namespace nxs {

// Set is an integer with a bit for each member.
template <class Set>
class SharedCounter {
public:
    static constexpr int MOST_MEMBERS = 8 * sizeof(Set);
    // The members that the last count appended to a group.
    int64_t appended;

    // Sets both arrays from dimension 3 to `top`. False if the edge is too light to gain from
    // groups, or needs too much memory for them; the arrays may then have been written to.
    bool count(const EdgeRows& edge, int top, int64_t* simplices, int64_t* almost) {
        const int64_t pairs = find_members(edge);
        if (pairs < std::max(LEAST_PAIRS, LEAST_PAIRS_A_MEMBER * members_)) return false;
        if (find_others(edge) > MOST_PLACES) return false;
        find_masks(edge);
        start();
        // So that the ways fit their lanes.
        largest_group_ = UINT16_MAX / (top * (top - 1));
        for (int d = 3; d <= top; ++d) {
            if (!find_next_groups()) return false;
            append_members();
            almost[d] = add_last_to_anywhere();
            simplices[d] = 0;
            for (const Group& group : groups_) simplices[d] += group.size * size_of(group.open);
        }
        return true;
    }

private:
#if defined(__AVX2__)
    static constexpr int LANES = 16;
#else
    static constexpr int LANES = 8;
#endif
    typedef uint16_t Lanes __attribute__((vector_size(2 * LANES)));
    typedef uint32_t Lanes32 __attribute__((vector_size(2 * LANES)));
    typedef uint64_t Lanes64 __attribute__((vector_size(2 * LANES)));

    // With fewer pairs of members that can follow each other, visiting each simplex is faster.
    static constexpr int64_t LEAST_PAIRS = 25, LEAST_PAIRS_A_MEMBER = 2;
    static constexpr int64_t MOST_PLACES = 2048, MOST_APPENDED = 1 << 21, MOST_WAYS = 1 << 24;
    static constexpr Word ODD = 0x9e3779b97f4a7c15;

    struct Group {
        Set open;
        int64_t size;
    };

    // Places are numbered by part: first the members, then the others.
    int members_, part_starts_[3], vertex_[MOST_MEMBERS], part_[MOST_MEMBERS];
    int64_t places_, largest_group_;
    Set after_[MOST_MEMBERS];
    // The vectors that hold the members, and all places.
    int64_t narrow_, wide_;
    std::vector<Word> others_, bits_;
    // For each member: the places that can come before it, those that can come after it, and the
    // members that can come after it if the edge between the two is ignored.
    std::vector<Lanes> masks_;
    // For each group: the ways to put each place anywhere, then those to put it last.
    std::vector<Lanes> ways_, next_ways_;
    std::vector<Group> groups_, next_groups_;
    std::vector<uint32_t> table_, targets_;

    static Word high(Set set) { return Wide{set} >> 64; }
    static int size_of(Set set) { return popcount(set) + popcount(high(set)); }
    static Word hash(Set set) { return (Word(set) + high(set) * ODD) * ODD; }
    static int first_of(Set set) {
        return sizeof(Set) == 8 || Word(set) ? lowest(set) : 64 + lowest(high(set));
    }

    template <class T>
    static void grow(std::vector<T>& items, size_t size) {
        if (items.size() < size) items.resize(size);
    }

    const Word* row(const EdgeRows& edge, int member, bool out) const {
        return edge.rows + (2 * vertex_[member] + out) * edge.words;
    }

    // The members in the parts from `first` to `last` that are among these vertices.
    Set members_among(const EdgeRows& edge, const Word* vertices, int first, int last) const {
        Set found = 0;
        for (int64_t part = first, at = part_starts_[first]; part <= last; ++part)
            for (int64_t k = 0; k < edge.words; ++k) {
                const Word mask = edge.both[part * edge.words + k];
                found |= Set{extract(vertices[k], mask)} << at % MOST_MEMBERS;
                at += popcount(mask);
            }
        return found;
    }

    // Returns the pairs that can follow each other.
    int64_t find_members(const EdgeRows& edge) {
        int64_t pairs = members_ = 0;
        for (int part = 0; part < 3; ++part) {
            part_starts_[part] = members_;
            for (int64_t k = 0; k < edge.words; ++k)
                for (Word rest = edge.both[part * edge.words + k]; rest; rest &= rest - 1)
                    vertex_[members_] = 64 * k + lowest(rest), part_[members_++] = part;
        }
        for (int i = 0; i < members_; ++i)
            pairs += size_of(after_[i] = members_among(edge, row(edge, i, true), part_[i], 2));
        return pairs;
    }

    // Those that fit one end, and at least one member. Returns the number of all places.
    int64_t find_others(const EdgeRows& edge) {
        const int64_t words = edge.words;
        others_.assign(3 * words, 0);
        for (int64_t k = 0; k < words; ++k) {
            Word into[3] = {}, out[3] = {};
            for (int i = 0; i < members_; ++i)
                into[part_[i]] |= row(edge, i, false)[k], out[part_[i]] |= row(edge, i, true)[k];
            others_[k] = out[0] | into[0] | into[1] | into[2];
            others_[words + k] = out[0] | out[1] | into[1] | into[2];
            others_[2 * words + k] = out[0] | out[1] | out[2] | into[2];
        }
        places_ = members_;
        for (int64_t k = 0; k < 3 * words; ++k)
            places_ += popcount(others_[k] &= edge.either[k] & ~edge.both[k]);
        narrow_ = (members_ + LANES - 1) / LANES, wide_ = (places_ + LANES - 1) / LANES;
        return places_;
    }

    // All ones in the lanes whose bit is set.
    static void spread(const Word* bits, int64_t vectors, Lanes* to) {
        Lanes each;
        for (int lane = 0; lane < LANES; ++lane) each[lane] = 1 << lane;
        for (size_t i = 0; i < size_t(vectors); ++i) {
            const uint16_t piece = bits[i * LANES / 64] >> i * LANES % 64;
            to[i] = Lanes((each & piece) == each);
        }
    }

    void spread_members(Set set, Lanes* to) const {
        const Word bits[2] = {Word(set), high(set)};
        spread(bits, narrow_, to);
    }

    void spread_places(const EdgeRows& edge, const Word* vertices, int first, int last, Lanes* to) {
        const Set members = members_among(edge, vertices, first, last);
        Word* const bits = bits_.data();
        bits[0] = members, bits[1] = high(members);
        for (int64_t k = 2; k < places_ / 64 + 2; ++k) bits[k] = 0;
        size_t at = members_;
        for (int part = 0; part <= last; ++part)
            for (int64_t k = 0; k < edge.words; ++k) {
                const Word mask = others_[part * edge.words + k];
                const Word piece = part < first ? 0 : extract(vertices[k], mask);
                bits[at / 64] |= piece << at % 64;
                bits[at / 64 + 1] |= piece >> 1 >> (63 - at % 64);
                at += popcount(mask);
            }
        spread(bits, wide_, to);
    }

    void find_masks(const EdgeRows& edge) {
        grow(bits_, places_ / 64 + 2);
        grow(masks_, members_ * (2 * wide_ + narrow_));
        for (int i = 0; i < members_; ++i) {
            Lanes* masks = &masks_[i * (2 * wide_ + narrow_)];
            spread_places(edge, row(edge, i, false), 0, part_[i], masks);
            spread_places(edge, row(edge, i, true), part_[i], 2, masks + wide_);
            Set later = ~Set{0} << part_starts_[part_[i]];
            for (int j = i; j < members_; ++j) later &= ~(Set{vertex_[j] == vertex_[i]} << j);
            spread_members(later, masks + 2 * wide_);
        }
    }

    // The empty sequence. A member's edge with either end can be ignored, which is two ways.
    void start() {
        appended = 0;
        groups_.assign(1, {~Set{0} >> (MOST_MEMBERS - members_), 1});
        grow(ways_, 2 * wide_);
        Lanes place;
        for (int lane = 0; lane < LANES; ++lane) place[lane] = lane;
        for (int64_t i = 0; i < wide_; ++i, place += LANES)
            ways_[i] = ways_[wide_ + i] =
                (Lanes(place < uint16_t(members_)) & 1) + (Lanes(place < uint16_t(places_)) & 1);
    }

    // Fills `next_groups_`, and `targets_` with the group that each appended member leads to.
    bool find_next_groups() {
        int64_t total = 0;
        for (const Group& group : groups_) total += size_of(group.open);
        if (total > MOST_APPENDED) return false;
        appended += total;
        const int shift = __builtin_clzll(2 * total + 1);
        table_.assign(Word{1} << (64 - shift), 0);
        grow(targets_, total);
        next_groups_.clear();
        uint32_t* target = targets_.data();
        for (const Group group : groups_)
            for (Set rest = group.open; rest; rest &= rest - 1) {
                const Set open = group.open & after_[first_of(rest)];
                Word at = hash(open) >> shift;
                while (table_[at] && next_groups_[table_[at] - 1].open != open)
                    at = (at + 1) & (table_.size() - 1);
                const int64_t room = largest_group_ - group.size;
                if (!table_[at] || next_groups_[table_[at] - 1].size > room) {
                    next_groups_.push_back({open, 0});
                    table_[at] = next_groups_.size();
                }
                next_groups_[*target++ = table_[at] - 1].size += group.size;
            }
        return int64_t(next_groups_.size()) * 2 * places_ <= MOST_WAYS;
    }

    void append_members() {
        const int64_t narrow = narrow_, wide = wide_;
        grow(next_ways_, next_groups_.size() * 2 * wide);
        std::fill_n(next_ways_.data(), next_groups_.size() * 2 * wide, Lanes{});
        const uint32_t* target = targets_.data();
        const Lanes *anywhere = ways_.data(), *all_masks = masks_.data();
        Lanes* const all_next = next_ways_.data();
        Lanes fitting[MOST_MEMBERS / LANES];
        for (const Group group : groups_) {
            const Lanes* last = anywhere + wide;
            spread_members(group.open, fitting);
            for (int64_t i = 0; i < narrow; ++i) fitting[i] &= uint16_t(group.size);
            for (Set rest = group.open; rest; rest &= rest - 1) {
                const Lanes* masks = all_masks + first_of(rest) * (2 * wide + narrow);
                Lanes* next = all_next + *target++ * 2 * wide;
                for (int64_t i = 0; i < wide; ++i) {
                    next[i] += anywhere[i] & masks[i];
                    next[wide + i] += last[i] & masks[wide + i];
                }
                for (int64_t i = 0; i < narrow; ++i)
                    next[wide + i] += fitting[i] & masks[2 * wide + i];
            }
            anywhere += 2 * wide;
        }
        groups_.swap(next_groups_);
        ways_.swap(next_ways_);
    }

    // Returns the ways to put a place anywhere, over all places and groups.
    int64_t add_last_to_anywhere() {
        Lanes64 sums{};
        Lanes* anywhere = ways_.data();
        const int64_t wide = wide_;
        for (size_t group = 0; group < groups_.size(); ++group, anywhere += 2 * wide) {
            Lanes32 sum{};
            for (int64_t i = 0; i < wide; ++i) {
                const Lanes32 pairs = Lanes32(anywhere[i] += anywhere[wide + i]);
                sum += (pairs & UINT16_MAX) + (pairs >> 16);
            }
            sums += (Lanes64(sum) & UINT32_MAX) + (Lanes64(sum) >> 32);
        }
        int64_t total = 0;
        for (int lane = 0; lane < LANES / 4; ++lane) total += sums[lane];
        return total;
    }
};

}  // namespace nxs
