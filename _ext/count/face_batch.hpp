// Extends many small faces at once, one in each vector lane and without a branch for each.
//
// A batch is a stack of faces of one size, stored by field so that a load fetches the same part
// of consecutive faces. A face's slots have up to kMaxWidth lanes of 32 bits, and its children, the
// candidates that it has yet to be extended by, are all in the first two. One step gives each of
// the top faces its next child, sums the children's slot sizes, and keeps those with children left.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/slot_sums.hpp"
#include "core/with_constant.hpp"
#include "simd/lanes.hpp"

namespace nxs {

constexpr int kMaxWidth = 5;
constexpr int kMaxSlots = 72;
constexpr int64_t kStep = 128;
constexpr int64_t kStride = 2 * kStep + 16;
constexpr int64_t kTableWords = 1 << 15;

// What a lane adds up in one step fits its 32 bits.
constexpr int64_t kMaxCofaces = 32 * kMaxWidth * kMaxSlots;
static_assert(kMaxCofaces * kMaxCofaces * (kStep / kLanes) < int64_t{1} << 32);

// Room for the faces that one step makes, which all batches of a thread share.
class StepSpace {
public:
    Lanes* faces() {
        if (!faces_) faces_.reset(new Lanes[kStep / kLanes * (kMaxSlots + 1) * kMaxWidth]);
        return faces_.get();
    }

private:
    std::unique_ptr<Lanes[]> faces_;
};

class FaceBatch {
public:
    int64_t count = 0;

    bool is_shaped() const { return slots_ != 0; }

    void shape(int slots, int width, StepSpace& space) {
        made_ = space.faces();
        fields_.resize((kFirstSlot + slots * width) * kStride);
        slots_ = slots;
        width_ = width;
    }

    // Adds a face whose rows start at word `rows` of the table. Its slots are interleaved in
    // pairs, as rows are. `width` is the batch's own, given so that it can be a constant.
    NXS_INLINE void push(Word children, int64_t rows, const Word* slots, int width) {
        Lane* face = fields_.data() + count++;
        face[kChildren * kStride] = children;
        face[(kChildren + 1) * kStride] = children >> 32;
        face[kState * kStride] = rows;
        face += kFirstSlot * kStride;
        const int row_words = 2 * ((width + 1) / 2);
        for (int j = 0, end = slots_; j < end; ++j) {
            const char* slot = (const char*)(slots + j / 2 * row_words + j % 2);
            // Lanes were just stored one by one, and a wider load would have to wait for them.
            for (int w = 0; w < width; ++w, face += kStride)
                std::memcpy(face, slot + sizeof(Lane) * (2 * w - w % 2), sizeof(Lane));
        }
    }

    // `next` has room for kStep more faces, and gets none if `is_last`.
    void step(FaceBatch& next, const Word* table, bool is_last, SlotSums& sums) {
        with_constant<kMaxWidth>(width_, [&](auto width) {
            constexpr int W = decltype(width)::value, Most = kUnrolledSlots[W - 1];
            with_constant<Most, 0>(slots_ <= Most ? slots_ : 0, [&](auto slots) {
                step_as<false, W, decltype(slots)::value>(next, table, is_last, sums);
            });
        });
    }

    // Only adds the number of the children's own children to `sums.cofaces`.
    void step_to_top(const Word* table, SlotSums& sums) {
        with_constant<kMaxWidth>(width_, [&](auto width) {
            step_as<true, decltype(width)::value, 0>(*this, table, true, sums);
        });
    }

private:
    // The state's low half locates the rows. Its high half counts the slots in which the lowest
    // child has been tried: a vertex with reciprocal edges fits several.
    enum { kChildren, kState = 2, kFirstSlot };
    static constexpr Lane kOneTry = 1 << 16;
    static_assert(kTableWords <= kOneTry);

    // By width; the others have none.
    static constexpr int kUnrolledSlots[kMaxWidth] = {kLanes > 4 ? 12 : 8, kLanes > 4 ? 8 : 6};
    static constexpr int kVectors = kStep / kLanes;

    std::vector<Lane> fields_;
    Lanes* made_ = nullptr;
    int slots_ = 0, width_ = 0;

    // The lowest child of each face, among its first C lanes.
    template <int C>
    struct Child {
        Lanes all[C], bit[C], before[C];

        explicit Child(const Lane* face) {
            Lanes none_yet = ~Lanes{};
            for (int c = 0; c < C; ++c) {
                all[c] = load(face + (kChildren + c) * kStride);
                bit[c] = all[c] & -all[c] & none_yet;
                before[c] = (bit[c] - 1) & none_yet;
                none_yet &= (Lanes)(all[c] == 0);
            }
        }

        Lanes index() const {
            if constexpr (C == 1) return index_of(bit[0]);
            else return index_of(bit[0] | bit[1]) + ((Lanes)(all[0] == 0) & 32);
        }

        // All ones where the child is in the slot.
        Lanes is_in(const Lanes* slot) const {
            if constexpr (C == 1) return (Lanes)((slot[0] & bit[0]) == bit[0]);
            else return (Lanes)(((slot[0] & bit[0]) | (slot[1] & bit[1])) == (bit[0] | bit[1]));
        }
    };

    // What a step has found for one vector of faces.
    template <int W>
    struct Outcome {
        Lanes children[std::min(W, 2)], state;
    };

    // The step is several loops over the vectors. In one loop, each part would wait for the last.
    template <bool ToTop, int W, int Slots>
    __attribute__((noinline)) void step_as(FaceBatch& next, const Word* table, bool is_last,
                                           SlotSums& sums) {
        // The lanes that hold children, and those in which cofaces are counted.
        constexpr int C = std::min(W, 2), V = ToTop ? C : W;
        const int slots = Slots ? Slots : slots_;
        const bool directed = slots != 1, pushes = !ToTop && !is_last;
        const int child_slots = slots + directed;
        const int64_t first = std::max<int64_t>(0, count - kStep);
        const int vectors = (count - first + kLanes - 1) / kLanes;
        if ((count - first) % kLanes) fill_spare_lanes();
        Lane *const parents = fields_.data() + first, *keep = parents;
        Lane* push = next.fields_.data() + next.count;
        Lanes* const faces = made_;

        Lane rows[kStep];
        for (int i = 0; i < vectors * kLanes; i += kLanes)
            store(rows + i, load(parents + i + kState * kStride) % kOneTry +
                                Child<C>(parents + i).index() * (2 * ((W + 1) / 2)));

        Outcome<W> kept[kVectors], pushed[kVectors];
        auto store_vector = [&](int i) NXS_INLINE {
            if (pushes)
                push += store_faces(push, pushed[i], child_slots,
                                    [&](int k) { return faces[i * child_slots * W + k]; });
            keep += store_faces(keep, kept[i], slots, [&](int k) {
                return load(parents + i * kLanes + (kFirstSlot + k) * kStride);
            });
        };

        Lanes cofaces{}, slot_squares{}, size_squares{}, candidates{}, wide{};
        for (int i = 0; i < vectors; ++i) {
            const Lane* parent = parents + i * kLanes;
            const Child<C> child(parent);
            const Lanes state = load(parent + kState * kStride);
            Lanes into[V + 1], out[V + 1];
            for (int w = 0; w < V; w += 2) {
                Lanes quarters[4];
                load_quarters(table + w, rows + i * kLanes, quarters);
                into[w] = quarters[0], into[w + 1] = quarters[1];
                out[w] = quarters[2], out[w + 1] = quarters[3];
            }
            if constexpr (ToTop)
                for (int c = 0; c < C; ++c) into[c] &= child.before[c], out[c] &= child.before[c];
            if (i > 0) store_vector(i - 1);

            Lanes *const made = faces + i * child_slots * W, *face = made, anywhere[V] = {}, size{};
            auto add_slot = [&](auto part) {
                Lanes members{};
                for (int w = 0; w < V; ++w) {
                    const Lanes bits = part(w);
                    members += partial_counts(bits);
                    if constexpr (!ToTop) anywhere[w] |= *face++ = bits;
                }
                members = finish_counts(members);
                size += members;
                slot_squares += square(members);
            };
            auto load_slot = [&](int j, Lanes* slot) {
                for (int w = 0; w < V; ++w)
                    slot[w] = load(parent + (kFirstSlot + j * W + w) * kStride);
            };

            // `ahead` turns negative after the slot where the child is inserted.
            Lanes slot[V], previous[V];
            load_slot(0, slot);
            Lanes ahead = state / kOneTry + child.is_in(slot);
            add_slot([&](int w) { return slot[w] & into[w]; });
#pragma GCC unroll 16
            for (int j = 1; j < slots; ++j) {
                for (int w = 0; w < V; ++w) previous[w] = slot[w];
                load_slot(j, slot);
                add_slot([&](int w) {
                    return if_negative(ahead, previous[w] & out[w], slot[w] & into[w]);
                });
                ahead += child.is_in(slot);
            }
            if (directed) add_slot([&](int w) { return slot[w] & out[w]; });
            cofaces += size;

            const Lanes fits_again = ahead + 1, rows_only = state % kOneTry;
            kept[i].state = if_negative(fits_again, state + kOneTry, rows_only);
            for (int c = 0; c < C; ++c)
                kept[i].children[c] =
                    if_negative(fits_again, child.all[c], child.all[c] ^ child.bit[c]);
            if constexpr (!ToTop) {
                pushed[i].state = rows_only;
                for (int c = 0; c < C; ++c) pushed[i].children[c] = anywhere[c] & child.before[c];
                size_squares += square(size);
                candidates += members_of<W>(anywhere);
                if constexpr (Slots > 1) wide += wide_overlaps<W, Slots + 1>(made);
            }
        }
        store_vector(vectors - 1);
        count = keep - fields_.data();
        const Word found = total(cofaces);
        sums.cofaces += found;
        if constexpr (!ToTop) {
            next.count = push - next.fields_.data();
            // A vertex in r slots is in r(r + 1)/2 of the C_i & C_j with i <= j. That is 2r - 1,
            // plus g - 1 for each gap g from 2 to r - 1.
            if constexpr (!Slots) wide = wide_overlaps<W>(faces, vectors, child_slots);
            const Word overlaps = total(2 * cofaces - candidates + wide);
            sums.pairs += total(size_squares) +
                          (directed ? total(slot_squares) - 2 * overlaps : -found);
        }
    }

    template <int W>
    static Lanes members_of(const Lanes* set) {
        Lanes counts{};
        for (int w = 0; w < W; ++w) counts += partial_counts(set[w]);
        return finish_counts(counts);
    }

    // Stores the faces that have children, and returns their number.
    template <int W, class Part>
    NXS_INLINE static int store_faces(Lane* to, const Outcome<W>& outcome, int slots, Part part) {
        constexpr int C = std::min(W, 2);
        const Compactor compactor(outcome.children[0] | outcome.children[C - 1]);
        for (int c = 0; c < C; ++c)
            compactor.store(to + (kChildren + c) * kStride, outcome.children[c]);
        compactor.store(to + kState * kStride, outcome.state);
#pragma GCC unroll 16
        for (int j = 0; j < slots; ++j)
            for (int w = 0; w < W; ++w)
                compactor.store(to + (kFirstSlot + j * W + w) * kStride, part(j * W + w));
        return compactor.count();
    }

    template <int W>
    NXS_INLINE static void in_slots_apart(const Lanes* face, int slots, int gap, Lanes* set) {
        for (int w = 0; w < W; ++w) set[w] = Lanes{};
#pragma GCC unroll 16
        for (int j = gap; j < slots; ++j)
            for (int w = 0; w < W; ++w) set[w] |= face[j * W + w] & face[(j - gap) * W + w];
    }

    // The sum of g - 1 over the vertices in two slots that are g >= 2 apart. With few slots it is
    // cheapest to try every gap, while the slots are in registers.
    template <int W, int Slots>
    NXS_INLINE static Lanes wide_overlaps(const Lanes* face) {
        Lanes sum{}, wider{};
#pragma GCC unroll 16
        for (int gap = Slots - 1; gap >= 2; --gap) {
            Lanes set[W];
            in_slots_apart<W>(face, Slots, gap, set);
            sum += wider += members_of<W>(set);
        }
        return sum;
    }

    // A vertex's slots are adjacent, so a vector without one gap has no wider one.
    template <int W>
    NXS_INLINE static Lanes wide_overlaps(const Lanes* faces, int vectors, int slots) {
        const Lanes* left[kVectors];
        for (int i = 0; i < vectors; ++i) left[i] = faces + i * slots * W;
        Lanes sum{};
#pragma GCC unroll 4
        for (int gap = 2; gap < slots; ++gap) {
            Lanes spanning{};
            int still_left = 0;
            for (int i = 0; i < vectors; ++i) {
                const Lanes* face = left[i];
                Lanes set[W];
                in_slots_apart<W>(face, slots, gap, set);
                const Lanes members = members_of<W>(set);
                spanning += members;
                for (int w = 1; w < W; ++w) set[0] |= set[w];
                left[still_left] = face;
                still_left += any(set[0]);
            }
            sum += spanning * Lane(gap - 1);
            vectors = still_left;
            if (vectors == 0) break;
        }
        return sum;
    }

    // Lanes past the last face then extend an empty face by one child, which adds nothing.
    void fill_spare_lanes() {
        Lane* spare = fields_.data() + count;
        for (size_t field = 0; field < fields_.size(); field += kStride)
            store(spare + field, Lanes{});
        store(spare + kChildren * kStride, Lanes{} + 1);
    }
};

}  // namespace nxs
