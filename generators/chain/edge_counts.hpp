// What one edge a -> b adds to N_d and A_d, for d from 3 to `top`.
//
// Only the simplices that hold the edge matter. Those of a directed edge in a dense core are counted
// in groups, by shared_counts.hpp. Others are visited here.
//
// Each is a simplex t among the vertices that make a triangle with the edge, with a and b put into
// slots of t. Only t is enumerated: one pass over its slots sums over all the places of a and b.
// The cost is a few popcounts for each slot of each t.
//
// A simplex s on the edge, of dimension d, adds
//   - 1 to N_d;
//   - to A_(d+1), each way to insert a vertex that fits s but for its edge with a, or with b;
//   - to A_(d+2), each way to insert two vertices that both fit s.
// The last is counted as if a vertex could be inserted twice. That surplus is the number of later
// slots that the members of a simplex fit themselves, so it is taken off one level deeper.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "chain/edge_rows.hpp"
#include "chain/shared_counts.hpp"

namespace nxs {

class EdgeCounter {
public:
    static constexpr int MAX_TOP = 62;
    int64_t simplices[MAX_TOP + 2], almost[MAX_TOP + 2];
    // The work of the last count: the simplices t visited, or the members appended to groups.
    int64_t visited;

    // False if `poll` returned -1. It is called every few thousand visits.
    bool count(const EdgeRows& edge, bool directed, int top, int (*poll)(void*), void* argument) {
        top_ = top, poll_ = poll, argument_ = argument, visited = top_cofaces_ = 0;
        if (directed && top >= LEAST_TOP_TO_SHARE && count_shared(edge))
            return visited < VISITS_A_POLL || poll(argument) >= 0;
        std::fill_n(simplices, top + 2, 0);
        std::fill_n(almost, top + 2, 0);
        const int64_t words = edge.words;
        stack_.resize(std::max<size_t>(stack_.size(), (top + 3) * (top + 8) * words));
        Word *members = stack_.data(), *allowed = members + words, *slot = allowed + words;
        for (int64_t k = 0; k < words; ++k) {
            members[k] = 0;
            allowed[k] = edge.both[k] | edge.both[words + k] | edge.both[2 * words + k];
            slot[k] = edge.either[k] | edge.either[words + k] | edge.either[2 * words + k];
        }
        try {
            if (!directed) visit_clique(edge, 1, allowed);
            else if (words == 1) visit<1, 1>(edge, 1, members, 1, 1);
            else if (words == 2) visit<2, 0>(edge, 1, members, 1, 1);
            else visit<0, 0>(edge, 1, members, 1, 1);
        } catch (Stopped) {
            return false;
        }
        simplices[top] = top_cofaces_ / (top - 1);
        return true;
    }

private:
    struct Stopped {};
    static constexpr int UNROLLED_SLOTS = 9, LEAST_TOP_TO_SHARE = 5, LEAST_MEMBERS_TO_SHARE = 7;
    static constexpr int64_t VISITS_A_POLL = 4096;

    SharedCounter<Word> few_members_;
    SharedCounter<Wide> many_members_;
    int top_;
    int64_t top_cofaces_;
    int (*poll_)(void*);
    void* argument_;
    std::vector<Word> stack_;
    Word packed_rows_[128], packed_masks_[6];

    bool count_shared(const EdgeRows& edge) {
        int64_t members = 0;
        for (int64_t k = 0; k < 3 * edge.words; ++k) members += popcount(edge.both[k]);
        const auto count_with = [&](auto& counter) {
            if (members > counter.MOST_MEMBERS || !counter.count(edge, top_, simplices, almost))
                return false;
            visited = counter.appended;
            return true;
        };
        if (members < LEAST_MEMBERS_TO_SHARE) return false;
        return members <= 64 ? count_with(few_members_) : count_with(many_members_);
    }

    void note_visit() {
        if (++visited % VISITS_A_POLL == 0 && poll_(argument_) < 0) throw Stopped{};
    }

    static Word all_if(Word bit) { return -(bit & 1); }
    static Word up_to_highest(Word x) { return ~Word{0} >> __builtin_clzll(x); }
    static Word from_lowest(Word x) { return x | -x; }

    // `face` holds the members of t, the vertices that may extend it, and its slots, followed by
    // free space. A simplex on the edge has the dimension `slots`. Bit i of `a_slots` is set if a
    // fits slot i, with b at or after it. Words and Slots are those sizes, or 0 for any.
    template <int Words, int Slots>
    void visit(const EdgeRows& edge, int slots, Word* face, Word a_slots, Word b_slots) {
        const int64_t words = Words ? Words : edge.words;
        if (Slots) slots = Slots;
        if constexpr (Words != 1)
            if (slots > 1 && slots + 1 < top_ && visit_packed(edge, slots, face, a_slots, b_slots))
                return;
        note_visit();
        const Word *members = face, *allowed = face + words, *slot = allowed + words;

        // For each part, the ways to reach this slot in it: in all, with one and with two more
        // vertices that fit, and with one that fits but for an end of the edge.
        int64_t ways[3] = {1}, one[3] = {}, two[3] = {}, nearly[3] = {};
#pragma GCC unroll 9
        for (int i = 0; i < slots; ++i) {
#pragma GCC unroll 3
            for (int part = 0; part < 3; ++part) {
                if (part) {
                    const int64_t enters = all_if((part == 1 ? a_slots : b_slots) >> i);
                    ways[part] += ways[part - 1] & enters;
                    one[part] += one[part - 1] & enters;
                    two[part] += two[part - 1] & enters;
                    nearly[part] += nearly[part - 1] & enters;
                }
                int64_t fitting = 0, loose = 0;
                for (int64_t k = 0; k < words; ++k) {
                    const Word here = slot[i * words + k], both = edge.both[part * words + k];
                    const Word either = (edge.either[part * words + k] & ~members[k]) | both;
                    fitting += popcount(here & both & ~members[k]);
                    // Flipping the members' bits subtracts them, up to a constant.
                    loose += popcount((here & either) ^ members[k]);
                }
                one[part] += fitting * ways[part];
                two[part] += fitting * one[part];
                nearly[part] += loose * ways[part];
            }
        }
        simplices[slots] += ways[2];
        almost[slots + 1] += nearly[2] + one[2] - ways[2] * (slots - 1) * (slots + 2);
        almost[slots + 2] += two[2];
        if (slots + 1 >= top_) {
            top_cofaces_ += one[2];
            return;
        }

        const Word open[3] = {up_to_highest(a_slots), from_lowest(a_slots) & up_to_highest(b_slots),
                              from_lowest(b_slots)};
        Word* child = face + (slots + 2) * words;
        for (int64_t k = 0; k < words; ++k) {
            Word fits[Slots ? Slots : MAX_TOP], any = 0;
            for (int i = 0; i < slots; ++i) {
                Word in_open_part = 0;
                for (int part = 0; part < 3; ++part)
                    in_open_part |= edge.both[part * words + k] & all_if(open[part] >> i);
                any |= fits[i] = slot[i * words + k] & allowed[k] & in_open_part;
            }
            for (; any; any &= any - 1) {
                const int bit = lowest(any);
                const Word *into = edge.rows + 2 * (64 * k + bit) * words, *out = into + words;
                const Word self = any & -any, before = all_if(edge.both[k] >> bit);
                const Word between = all_if(edge.both[words + k] >> bit);
                const Word after = all_if(edge.both[2 * words + k] >> bit);
                // Vertices join in descending order, so each simplex is reached once.
                for (int64_t q = 0; q < words; ++q) {
                    child[q] = members[q] | (q == k ? self : 0);
                    child[words + q] = q < k ? allowed[q] : q == k ? allowed[q] & (self - 1) : 0;
                }
                Word places = 0;
                for (int i = 0; i < slots; ++i) places |= (fits[i] >> bit & 1) << i;
                for (; places; places &= places - 1) {
                    const int at = lowest(places);
                    for (int i = 0; i <= slots; ++i)
                        for (int64_t q = 0; q < words; ++q)
                            child[(i + 2) * words + q] =
                                slot[(i - (i > at)) * words + q] &
                                (i > at ? out[q] | (q == k ? self : 0) : into[q]);
                    const Word early = (Word{2} << at) - 1, late = ~Word{0} << at;
                    Word a = (a_slots & early & (between | after)) | (a_slots & late & before) << 1;
                    Word b = (b_slots & early & after) | (b_slots & late & (before | between)) << 1;
                    b &= from_lowest(a);
                    a &= up_to_highest(b);
                    constexpr int Next = Slots && Slots < UNROLLED_SLOTS ? Slots + 1 : 0;
                    visit<Words, Next>(edge, slots + 1, child, a, b);
                }
            }
        }
    }

    // Goes on in bitsets of one word, if the face has children and few enough vertices are left.
    bool visit_packed(const EdgeRows& edge, int slots, Word* face, Word a_slots, Word b_slots) {
        const int64_t words = edge.words;
        const Word* allowed = face + words;
        Word* left = face + (slots + 2) * words;
        Word children = 0;
        int64_t size = 0;
        for (int64_t k = 0; k < words; ++k) {
            left[k] = 0;
            for (int i = 0; i < slots; ++i) left[k] |= face[(i + 2) * words + k];
            size += popcount(left[k]);
            children |= left[k] & allowed[k];
        }
        if (!children || size > 64) return false;
        const auto pack = [&](const Word* bits) {
            Word packed = 0;
            for (int64_t k = words - 1; k >= 0; --k)
                packed = packed << (popcount(left[k]) & 63) | extract(bits[k], left[k]);
            return packed;
        };
        Word* packed = left + words;
        for (int i = 0; i < slots + 2; ++i) packed[i] = pack(face + i * words);
        for (int part = 0; part < 3; ++part) {
            packed_masks_[part] = pack(edge.both + part * words);
            packed_masks_[3 + part] = pack(edge.either + part * words);
        }
        Word places = packed[1];
        for (int64_t k = 0; k < words; ++k)
            for (Word rest = left[k] & allowed[k]; rest; rest &= rest - 1, places &= places - 1)
                for (int side = 0; side < 2; ++side)
                    packed_rows_[2 * lowest(places) + side] =
                        pack(edge.rows + (2 * (64 * k + lowest(rest)) + side) * words);
        const EdgeRows narrow{1, packed_rows_, packed_masks_, packed_masks_ + 3};
        if (slots == 2) visit<1, 2>(narrow, slots, packed, a_slots, b_slots);
        else if (slots == 3) visit<1, 3>(narrow, slots, packed, a_slots, b_slots);
        else visit<1, 0>(narrow, slots, packed, a_slots, b_slots);
        return true;
    }

    // Undirected, a face has one slot. `face` holds the vertices that may extend it, and the slot.
    void visit_clique(const EdgeRows& edge, int d, Word* face) {
        note_visit();
        const int64_t words = edge.words;
        const Word *allowed = face, *slot = face + words;
        int64_t fitting = 0, loose = 0;
        for (int64_t k = 0; k < words; ++k) {
            fitting += popcount(slot[k] & edge.both[k]);
            loose += popcount(slot[k]);
        }
        simplices[d] += 1;
        almost[d + 1] += loose + fitting;
        almost[d + 2] += fitting * (fitting - 1) / 2;
        if (d + 1 >= top_) {
            top_cofaces_ += fitting;
            return;
        }
        Word* child = face + 2 * words;
        for (int64_t k = 0; k < words; ++k)
            for (Word rest = slot[k] & allowed[k]; rest; rest &= rest - 1) {
                const int64_t vertex = 64 * k + lowest(rest);
                for (int64_t q = 0; q < words; ++q) {
                    child[q] = allowed[q] & low_bits(vertex - 64 * q);
                    child[words + q] = slot[q] & edge.rows[2 * vertex * words + q];
                }
                visit_clique(edge, d + 1, child);
            }
    }
};

}  // namespace nxs
