// Extends many small faces at once, one in each vector lane and without a branch for each.
//
// A batch is a stack of faces of one size, stored by field so that a load fetches the same word
// of consecutive faces. A face's slots have up to kMaxWords words, and its children, the
// candidates that it has yet to be extended by, are all in the first. One step gives each of the
// top faces its next child, sums the children's slot sizes, and keeps those with children left.
#pragma once

#include <vector>

#include "simd/lanes.hpp"
#include "core/slot_sums.hpp"

namespace nxs {

constexpr int kMaxWords = 3;
constexpr int kMaxSlots = 72;
constexpr int64_t kStep = 128;
constexpr int64_t kStride = 2 * kStep + 8;

class FaceBatch {
public:
    int64_t count = 0;

    bool is_shaped() const { return slots_ != 0; }

    void shape(int slots, int words) {
        fields_.resize((kFirstSlot + slots * words) * kStride);
        slots_ = slots;
        words_ = words;
    }

    // Adds a face whose packed rows start at word `rows` of the table, and returns where its
    // slots go: word w of slot j at [(j * words + w) * kStride].
    Word* push(Word children, int64_t rows) {
        Word* face = fields_.data() + count++;
        face[kChildren * kStride] = children;
        face[kState * kStride] = rows;
        return face + kFirstSlot * kStride;
    }

    // `next` has room for kStep more faces, and gets none if `is_last`.
    void step(FaceBatch& next, const Word* table, bool is_last, SlotSums& sums) {
        switch (words_) {
            case 1: return step_words<1>(next, table, is_last, sums);
            case 2: return step_words<2>(next, table, is_last, sums);
            default: return step_words<3>(next, table, is_last, sums);
        }
    }

private:
    // The state's low half locates the rows. Its high half counts the slots in which the lowest
    // child has been tried: a vertex with reciprocal edges fits several.
    enum { kChildren, kState, kFirstSlot };

    std::vector<Word> fields_;
    int slots_ = 0, words_ = 0;

    template <int W>
    void step_words(FaceBatch& next, const Word* table, bool is_last, SlotSums& sums) {
        switch (slots_) {
            case 1: return step_as<1, W>(next, table, is_last, sums);
            case 2: return step_as<2, W>(next, table, is_last, sums);
            case 3: return step_as<3, W>(next, table, is_last, sums);
            case 4: return step_as<4, W>(next, table, is_last, sums);
            case 5: return step_as<5, W>(next, table, is_last, sums);
            case 6: return step_as<6, W>(next, table, is_last, sums);
            case 7: return step_as<7, W>(next, table, is_last, sums);
            default: return step_as<0, W>(next, table, is_last, sums);
        }
    }

    // Slots is 0 when it is not known at compile time, and 1 for an undirected graph.
    template <int Slots, int W>
    void step_as(FaceBatch& next, const Word* table, bool is_last, SlotSums& sums) {
        constexpr bool directed = Slots != 1;
        const int slots = Slots ? Slots : slots_, child_slots = slots + directed;
        const int64_t first = count > kStep ? count - kStep : 0;
        const Word *read = fields_.data() + first, *end = fields_.data() + count;
        Word *keep = fields_.data() + first, *push = next.fields_.data() + next.count;
        if ((count - first) % kLanes) clear_spare_lanes();
        const Word may_push = is_last ? 0 : ~Word{0};
        Lanes cofaces{}, squares{}, overlaps{};

        for (; read < end; read += kLanes) {
            auto slot = [&](int j, int w) {
                return load(read + (kFirstSlot + j * W + w) * kStride);
            };
            const Word* rows[kLanes];
            for (int lane = 0; lane < kLanes; ++lane) {
                const int child = lowest(read[kChildren * kStride + lane] | Word{1} << 63);
                rows[lane] = table + uint32_t(read[kState * kStride + lane]) + 2 * W * child;
            }
            Lanes into[W], out[W];
            for (int w = 0; w < W; ++w) load_pairs(rows, 2 * w, into[w], out[w]);
            const Lanes children = load(read + kChildren * kStride);
            const Lanes state = load(read + kState * kStride), bit = children & -children;

            // `ahead` turns negative after the slot where the child is inserted.
            Lanes face[Slots ? Slots + 1 : kMaxSlots + 1][W], anywhere[W] = {};
            Lanes ahead = state >> 32, size{};
#pragma GCC unroll 8
            for (int j = 0; j < child_slots; ++j) {
                Lanes members{};
                for (int w = 0; w < W; ++w) {
                    face[j][w] = j == 0       ? slot(0, w) & into[w]
                                 : j == slots ? slot(j - 1, w) & out[w]
                                              : if_negative(ahead, slot(j - 1, w) & out[w],
                                                            slot(j, w) & into[w]);
                    anywhere[w] |= face[j][w];
                    members += popcounts(face[j][w]);
                }
                if (j < slots) ahead += all_ones_if_equal(slot(j, 0) & bit, bit);
                size += members;
                if (directed) squares += square(members);
            }
            cofaces += size;
            squares += square(size);
            if (directed) overlaps += size + size + overlap<W>(face, child_slots, anywhere);

            const Lanes rows_only = state & 0xffffffff;
            const Lanes grandchildren = anywhere[0] & (bit - 1) & may_push;
            const Compactor pushed(grandchildren);
            pushed.store(push + kChildren * kStride, grandchildren);
            pushed.store(push + kState * kStride, rows_only);
#pragma GCC unroll 8
            for (int j = 0; j < child_slots; ++j)
                for (int w = 0; w < W; ++w)
                    pushed.store(push + (kFirstSlot + j * W + w) * kStride, face[j][w]);
            push += pushed.count();

            const Lanes fits_again = ahead + 1;
            const Lanes left = if_negative(fits_again, children, children ^ bit);
            const Compactor kept(left);
            kept.store(keep + kChildren * kStride, left);
            kept.store(keep + kState * kStride,
                       if_negative(fits_again, state + (Word{1} << 32), rows_only));
#pragma GCC unroll 8
            for (int j = 0; j < slots; ++j)
                for (int w = 0; w < W; ++w)
                    kept.store(keep + (kFirstSlot + j * W + w) * kStride, slot(j, w));
            keep += kept.count();
        }
        count = keep - fields_.data();
        next.count = push - next.fields_.data();
        sums.cofaces += total(cofaces);
        sums.pairs += total(directed ? squares - overlaps - overlaps : squares - cofaces);
    }

    // A vertex in r slots is in r(r + 1)/2 of the C_i & C_j with i <= j. That is 2r - 1, plus
    // g - 1 for each gap g from 2 to r - 1. Returns the sum of all but the 2r.
    template <int W>
    static Lanes overlap(const Lanes (*face)[W], int slots, const Lanes* anywhere) {
        Lanes sum{};
        for (int w = 0; w < W; ++w) sum -= popcounts(anywhere[w]);
#pragma GCC unroll 8
        for (int gap = 2; gap < slots; ++gap) {
            Lanes spanning[W] = {}, some{};
            for (int w = 0; w < W; ++w) {
#pragma GCC unroll 8
                for (int j = gap; j < slots; ++j) spanning[w] |= face[j][w] & face[j - gap][w];
                some |= spanning[w];
            }
            if (!any(some)) break;
            for (int w = 0; w < W; ++w) sum += popcounts(spanning[w]) * Word(gap - 1);
        }
        return sum;
    }

    // Lanes past the last face then extend an empty face, which adds nothing.
    void clear_spare_lanes() {
        for (size_t field = 0; field < fields_.size(); field += kStride)
            std::memset(&fields_[field + count], 0, kLanes * sizeof(Word));
    }
};

}  // namespace nxs
