// Extends many narrow faces at once, one in each vector lane and without a branch for each.
//
// A batch is a stack of faces of one size. A face's slots have up to kMaxWidth lanes of 32 bits,
// and its children, the candidates that it has yet to be extended by, are all in the first two. One
// step gives each of the top faces its next child, sums the children's slot sizes, and keeps those
// with children left.
#pragma once

#include <algorithm>
#include <array>
#include <memory>

#include "core/slot_sums.hpp"
#include "core/with_constant.hpp"
#include "count/face_stack.hpp"
#include "count/lowest_child.hpp"
#include "count/slot_overlaps.hpp"
#include "simd/lanes.hpp"

namespace nxs {

constexpr int kMaxWidth = 5;
constexpr int kMaxSlots = 72;
constexpr int64_t kTableWords = 1 << 15;

// What a lane adds up in one step fits its 32 bits.
constexpr int64_t kMaxCofaces = 32 * kMaxWidth * kMaxSlots;
static_assert(kMaxCofaces * kMaxCofaces * kStepVectors < int64_t{1} << 32);

// Room for the faces that one step makes, which all batches of a thread share.
class StepSpace {
public:
    Lanes* faces() {
        if (!faces_) faces_.reset(new Lanes[kStepVectors * (kMaxSlots + 1) * kMaxWidth]);
        return faces_.get();
    }

private:
    std::unique_ptr<Lanes[]> faces_;
};

class FaceBatch : public FaceStack {
public:
    // The state's low half locates the rows. Its high half counts the slots in which the lowest
    // child has been tried: a vertex with reciprocal edges fits several.
    enum { kChildren, kState = 2, kFirstSlot };

    int width() const { return width_; }

    // Whether the last step's new cofaces come from at least 2 - 1/n of n slots, on average.
    bool has_many_fits() const { return has_many_fits_; }

    void shape(int slots, int width, StepSpace& space) {
        made_ = space.faces();
        allocate(slots, kFirstSlot + slots * width);
        width_ = width;
    }

    template <int C>
    NXS_INLINE static std::array<Lanes, C> children_of(const Lane* face) {
        std::array<Lanes, C> children;
        for (int c = 0; c < C; ++c) children[c] = load(face + (kChildren + c) * kStride);
        return children;
    }

    // The first V lanes of slot j.
    template <int W, int V = W>
    NXS_INLINE static void load_slot(const Lane* face, int j, Lanes* slot) {
        for (int w = 0; w < V; ++w) slot[w] = load(face + (kFirstSlot + j * W + w) * kStride);
    }

    // Lanes past the last face then extend an empty face by one child, which adds nothing.
    void fill_spare_lanes() {
        clear_spare_lanes();
        store(end() + kChildren * kStride, Lanes{} + 1);
    }

    // Adds a face whose rows start at word `rows` of the table. Its slots are interleaved in
    // pairs, as rows are. `width` is the batch's own, given so that it can be a constant.
    NXS_INLINE void push(Word children, int64_t rows, const Word* slots, int width) {
        Lane* face = this->face(count++);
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
    static constexpr Lane kOneTry = 1 << 16;
    static_assert(kTableWords <= kOneTry);

    // By width; the others have none.
    static constexpr int kUnrolledSlots[kMaxWidth] = {kLanes > 4 ? 12 : 8, kLanes > 4 ? 8 : 6};

    Lanes* made_ = nullptr;
    int width_ = 0;
    bool has_many_fits_ = false;

    // What a step has found for one vector of faces. Only those with children are stored.
    template <int C>
    struct Outcome {
        Lanes children[C], state;

        unsigned without_children() const { return zero_lanes(children[0] | children[C - 1]); }

        void store(Lane* to, const Compactor& compactor) const {
            for (int c = 0; c < C; ++c)
                compactor.store(to + (kChildren + c) * kStride, children[c]);
            compactor.store(to + kState * kStride, state);
        }
    };

    // The step is several loops over the vectors. In one loop, each part would wait for the last.
    template <bool ToTop, int W, int Slots>
    __attribute__((noinline)) void step_as(FaceBatch& next, const Word* table, bool is_last,
                                           SlotSums& sums) {
        // The lanes that hold children, and those in which cofaces are counted.
        constexpr int C = std::min(W, 2), V = ToTop ? C : W;
        const int slots = Slots ? Slots : slots_, child_slots = slots + (slots != 1);
        const int64_t first = first_of_step();
        const int vectors = vectors_for(count - first);
        if ((count - first) % kLanes) fill_spare_lanes();
        Lane* const parents = face(first);
        Lanes* const faces = made_;

        Lane rows[kStep];
        for (int i = 0; i < vectors * kLanes; i += kLanes) {
            const LowestChild<C> child(children_of<C>(parents + i));
            const Lanes first_row = load(parents + i + kState * kStride) % kOneTry;
            store(rows + i, first_row + child.index() * (2 * ((W + 1) / 2)));
        }

        Outcome<C> kept[kStepVectors], pushed[kStepVectors];
        for (int i = 0; i < vectors; ++i)
            extend<ToTop, W, V>(parents + i * kLanes, slots, table, rows + i * kLanes,
                                faces + i * child_slots * V, kept[i], pushed[i]);

        unsigned ended[kStepVectors], childless[kStepVectors];
        for (int i = 0; i < vectors; ++i) {
            ended[i] = kept[i].without_children();
            childless[i] = pushed[i].without_children();
        }

        // The stores are slow, so they are spread among the counts.
        Lane *keep = parents, *push = next.end();
        Lanes cofaces{}, slot_squares{}, size_squares{};
        for (int i = 0; i < vectors; ++i) {
            const Lanes* face = faces + i * child_slots * V;
            const Compactor keeper(ended[i]), pusher(childless[i]);
            kept[i].store(keep, keeper);
            if constexpr (!ToTop) pushed[i].store(push, pusher);
            Lanes size{};
#pragma GCC unroll 16
            for (int j = 0; j < child_slots; ++j) {
                const Lanes members = members_of<V>(face + j * V);
                size += members;
                slot_squares += square(members);
                for (int w = 0; w < W; ++w) {
                    const int64_t field = (kFirstSlot + j * W + w) * kStride;
                    if constexpr (!ToTop) pusher.store(push + field, face[j * W + w]);
                    if (j < slots) keeper.store(keep + field, load(parents + i * kLanes + field));
                }
            }
            keep += keeper.count();
            push += pusher.count();
            cofaces += size;
            size_squares += square(size);
        }
        end_at(keep);
        const Word found = total(cofaces);
        sums.cofaces += found;
        if constexpr (ToTop) return;
        if (!is_last) next.end_at(push);
        if (slots == 1) {
            sums.pairs += total(size_squares) - found;
            return;
        }
        const Word squared_fits =
            Slots ? squared_fits_by_pairs<W, Slots + 1>(faces, vectors, found)
                  : squared_fits_by_gaps<W>(faces, vectors, child_slots, found);
        has_many_fits_ = child_slots * squared_fits >= (2 * child_slots - 1) * found;
        // A vertex in r slots is in r(r + 1)/2 of the C_i & C_j with i <= j.
        sums.pairs += total(size_squares) + total(slot_squares) - squared_fits - found;
    }

    // Inserts the lowest child into one vector of faces, and writes V lanes of each new slot.
    template <bool ToTop, int W, int V, int C>
    NXS_INLINE static void extend(const Lane* parent, int slots, const Word* table,
                                  const Lane* rows, Lanes* face, Outcome<C>& kept,
                                  Outcome<C>& pushed) {
        const LowestChild<C> child(children_of<C>(parent));
        const Lanes state = load(parent + kState * kStride);
        Lanes into[V + 1], out[V + 1];
        for (int w = 0; w < V; w += 2) {
            Lanes quarters[4];
            load_quarters(table + w, rows, quarters);
            into[w] = quarters[0], into[w + 1] = quarters[1];
            out[w] = quarters[2], out[w + 1] = quarters[3];
        }
        if constexpr (ToTop)
            for (int c = 0; c < C; ++c) into[c] &= child.before[c], out[c] &= child.before[c];

        Lanes slot[V], previous[V], anywhere[V] = {};
        auto add_slot = [&](auto part) {
            for (int w = 0; w < V; ++w) anywhere[w] |= *face++ = part(w);
        };
        // `ahead` turns negative after the slot where the child is inserted.
        load_slot<W, V>(parent, 0, slot);
        Lanes ahead = state / kOneTry + child.is_in(slot);
        add_slot([&](int w) { return slot[w] & into[w]; });
#pragma GCC unroll 16
        for (int j = 1; j < slots; ++j) {
            for (int w = 0; w < V; ++w) previous[w] = slot[w];
            load_slot<W, V>(parent, j, slot);
            add_slot([&](int w) {
                return if_negative(ahead, previous[w] & out[w], slot[w] & into[w]);
            });
            ahead += child.is_in(slot);
        }
        if (slots != 1) add_slot([&](int w) { return slot[w] & out[w]; });

        const Lanes fits_again = ahead + 1, rows_only = state % kOneTry;
        kept.state = if_negative(fits_again, state + kOneTry, rows_only);
        pushed.state = rows_only;
        for (int c = 0; c < C; ++c) {
            kept.children[c] = if_negative(fits_again, child.all[c], child.all[c] ^ child.bit[c]);
            pushed.children[c] = anywhere[c] & child.before[c];
        }
    }
};

}  // namespace nxs
