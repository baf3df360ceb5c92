// Finds the small faces of a batch, and renumbers their candidates for small_batch.hpp.
#pragma once

#include "core/with_constant.hpp"
#include "count/face_batch.hpp"
#include "count/lowest_child.hpp"
#include "count/small_batch.hpp"
#include "simd/lane_extractor.hpp"

namespace nxs {

constexpr int kMaxShrunkWidth = 2;  // Wider faces are seldom small.

// For batches of width W.
template <int W>
class Shrinker {
public:
    static void set_aside(FaceBatch& batch, int64_t first, FaceBatch& aside) {
        const int slots = batch.slots(), vectors = vectors_for(batch.count - first);
        Lane* const faces = batch.face(first);
        batch.fill_spare_lanes();  // With a single child, they stay.

        unsigned staying[kStepVectors];
        for (int i = 0; i < vectors; ++i) {
            const Lane* face = faces + i * kLanes;
            const SignedLanes candidates = size_of(candidates_of(face, slots));
            const SignedLanes children = size_of(FaceBatch::children_of<W>(face));
            // A single child leaves too little to do.
            const SignedLanes is_small =
                (candidates <= kSmallCandidates) & (children <= kSmallChildren) & (children > 1);
            staying[i] = zero_lanes((Lanes)is_small);
        }

        Lane *keep = faces, *move = aside.end();
        for (int i = 0; i < vectors; ++i) {
            const Compactor keeper(staying[i] ^ low_bits(kLanes)), mover(staying[i]);
            auto split = [&](int first_field, int count) {
                for (int field = first_field; field < first_field + count; ++field) {
                    const Lanes x = load(faces + i * kLanes + field * kStride);
                    keeper.store(keep + field * kStride, x);
                    mover.store(move + field * kStride, x);
                }
            };
            split(FaceBatch::kChildren, W), split(FaceBatch::kState, 1);
            split(FaceBatch::kFirstSlot, slots * W);
            keep += keeper.count(), move += mover.count();
        }
        batch.count -= move - aside.end();
        aside.end_at(move);
    }

    static void shrink(FaceBatch& aside, const Word* table, SmallBatch& small) {
        const int64_t first = aside.first_of_step();
        const int slots = aside.slots(), vectors = vectors_for(aside.count - first);
        aside.fill_spare_lanes();
        const Lane* const faces = aside.face(first);
        Lane* const to = small.end();

        LaneExtractor<W> extractors[kStepVectors];
        for (int i = 0; i < vectors; ++i)
            extractors[i].load(candidates_of(faces + i * kLanes, slots).data());
        Rows rows[kStepVectors];
        for (int i = 0; i < vectors; ++i) locate_rows(faces + i * kLanes, rows[i]);
        for (int i = 0; i < vectors; ++i)
            shrink_rows(table, rows[i], extractors[i], to + i * kLanes);
        for (int i = 0; i < vectors; ++i)
            shrink_slots(faces + i * kLanes, slots, extractors[i], to + i * kLanes);
        small.count += aside.count - first;
        aside.count = first;
    }

private:
    using Set = std::array<Lanes, W>;
    using Rows = Lane[kSmallChildren][kLanes];  // Where each child's row is in the table.

    NXS_INLINE static SignedLanes size_of(const Set& set) {
        return (SignedLanes)members_of<W>(set.data());
    }

    NXS_INLINE static Set candidates_of(const Lane* face, int slots) {
        Set all{}, slot;
        for (int j = 0; j < slots; ++j) {
            FaceBatch::load_slot<W>(face, j, slot.data());
            for (int w = 0; w < W; ++w) all[w] |= slot[w];
        }
        return all;
    }

    // A child that a face lacks gets the face's first row, which is never used.
    NXS_INLINE static void locate_rows(const Lane* face, Rows& rows) {
        Set left = FaceBatch::children_of<W>(face);
        for (int k = 0; k < kSmallChildren; ++k) {
            const LowestChild<W> child(left);
            const Lanes index = child.index() & (Lanes)((left[0] | left[W - 1]) != 0);
            store(rows[k], load(face + FaceBatch::kState * kStride) + 2 * index);
            for (int w = 0; w < W; ++w) left[w] ^= child.bit[w];
        }
    }

    NXS_INLINE static void shrink_rows(const Word* table, const Rows& rows,
                                       const LaneExtractor<W>& extractor, Lane* to) {
        Lanes into{}, out{};
#pragma GCC unroll 4
        for (int k = 0; k < kSmallChildren; ++k) {
            Lanes quarters[4];
            load_quarters(table, rows[k], quarters);
            into |= extractor.to_byte(quarters, k), out |= extractor.to_byte(quarters + 2, k);
        }
        store(to + SmallBatch::kInto * kStride, into);
        store(to + SmallBatch::kOut * kStride, out);
        store(to + SmallBatch::kWeight * kStride, Lanes{} + 1);
    }

    NXS_INLINE static void shrink_slots(const Lane* face, int slots,
                                        const LaneExtractor<W>& extractor, Lane* to) {
        const Lanes children =
            repeated_low(extractor.to_byte(FaceBatch::children_of<W>(face).data(), 0));
        for (int first = 0; first < slots; first += 8, to += SmallBatch::kGroupFields * kStride) {
            Lanes even{}, odd{}, slot[W];
#pragma GCC unroll 8
            for (int j = 0; j < 8; ++j) {
                if (first + j == slots) break;
                FaceBatch::load_slot<W>(face, first + j, slot);
                (j % 2 ? odd : even) |= extractor.to_byte(slot, j / 2);
            }
            store(to + SmallBatch::kEven * kStride, even);
            store(to + SmallBatch::kOdd * kStride, odd);
            store(to + SmallBatch::kTries * kStride, SmallBatch::tries_of(even, odd, children));
        }
    }
};

// Moves the small ones of the faces from `first` on, which a step has just made, to `aside`. That
// has the shape of `batch`, and room for kStep more faces.
inline void set_aside_small(FaceBatch& batch, int64_t first, FaceBatch& aside) {
    with_constant<kMaxShrunkWidth>(batch.width(), [&](auto width) {
        Shrinker<decltype(width)::value>::set_aside(batch, first, aside);
    });
}

// Moves up to kStep faces from `aside` to `small`, which has room for them.
inline void shrink_faces(FaceBatch& aside, const Word* table, SmallBatch& small) {
    with_constant<kMaxShrunkWidth>(aside.width(), [&](auto width) {
        Shrinker<decltype(width)::value>::shrink(aside, table, small);
    });
}

}  // namespace nxs
