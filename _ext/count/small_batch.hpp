// A batch (face_batch.hpp) of small faces: directed ones with few candidates and fewer children.
//
// A slot is then one byte, with the children in its low bits, and a face carries its children's
// rows. A child with reciprocal edges fits several adjacent slots, and with so few candidates it
// often leaves the same slots from each. One face, with a weight, then stands for all of those.
#pragma once

#include <array>

#include "core/slot_sums.hpp"
#include "count/face_stack.hpp"
#include "count/lowest_child.hpp"
#include "count/slot_overlaps.hpp"
#include "simd/lane_bytes.hpp"

namespace nxs {

constexpr int kSmallCandidates = 8, kSmallChildren = 4, kSmallSlots = 15;

class SmallBatch : public FaceStack {
public:
    // Each eight slots make a group of three fields: the even slots, the odd ones, and the tries.
    // Those have a nibble for each slot, with the children that are yet to be inserted in it.
    enum { kInto, kOut, kWeight, kEven, kOdd, kTries, kGroupFields = 3 };

    static constexpr int groups_for(int slots) { return (slots + 7) / 8; }

    // `children` is the same in each byte.
    static Lanes tries_of(Lanes even, Lanes odd, Lanes children) {
        return (even & children) | (odd & children) << 4;
    }

    void shape(int slots) { allocate(slots, kEven + kGroupFields * groups_for(slots)); }

    // `next` has room for kStep more faces.
    void step(SmallBatch& next, SlotSums& sums) {
        if (groups_for(slots_ + 1) == 1) step_as<1, 1>(next, sums);
        else if (groups_for(slots_) == 1) step_as<1, 2>(next, sums);
        else step_as<2, 2>(next, sums);
    }

private:
    static constexpr Lane kEachNibble = 0x11111111, kLowNibbles = 0x0f0f0f0f;
    static constexpr Lane kEachChild = 0x08040201;

    // What a lane adds up in one step fits its 32 bits. The most is after the last child, with the
    // greatest weight and each of the other candidates in every slot.
    static constexpr int64_t kMostWeight =
        (kSmallSlots - 1) * (kSmallSlots - 2) * (kSmallSlots - 3) * (kSmallSlots - 4);
    static constexpr int64_t kMostCofaces = (kSmallCandidates - kSmallChildren) * kSmallSlots;
    static_assert(kMostWeight * kMostCofaces * (kMostCofaces + 5) * kStepVectors <= ~Lane{0});

    // The first try of each face, which has G groups.
    template <int G>
    struct Try {
        Lanes up_to[G];          // The bits of the tries up to this one.
        Lanes child, into, out;  // The child's bit and rows, in each byte.

        NXS_INLINE void load_from(const Lane* face) {
            std::array<Lanes, G> tries;
            for (int g = 0; g < G; ++g)
                tries[g] = load(face + (kTries + kGroupFields * g) * kStride);
            const LowestChild<G> lowest(tries);
            for (int g = 0; g < G; ++g) up_to[g] = lowest.before[g] | lowest.bit[g];
            const Lanes shift = lowest.index() % kSmallChildren * 8;
            child = repeated_low((Lanes{} + kEachChild) >> shift);
            into = repeated_low(load(face + kInto * kStride) >> shift);
            out = repeated_low(load(face + kOut * kStride) >> shift);
        }
    };

    // The faces with H groups that those tries make.
    template <int G, int H>
    struct Outcome {
        Lanes even[H], odd[H], tries[H], weight;
        Lanes tries_done[G];  // The parent's, which all make this face.
        Lanes tries_left[G];
        ByteOverlaps<H> overlaps;
    };

    // As in face_batch.hpp, the step is several loops so that no part waits for the last.
    template <int G, int H>
    __attribute__((noinline)) void step_as(SmallBatch& next, SlotSums& sums) {
        const int64_t first = first_of_step();
        const int vectors = vectors_for(count - first);
        if ((count - first) % kLanes) clear_spare_lanes();
        Lane* const parents = face(first);

        Try<G> tries[kStepVectors];
        for (int i = 0; i < vectors; ++i) tries[i].load_from(parents + i * kLanes);
        Outcome<G, H> made[kStepVectors];
        for (int i = 0; i < vectors; ++i) extend(parents + i * kLanes, tries[i], made[i]);

        unsigned ended[kStepVectors], childless[kStepVectors];
        for (int i = 0; i < vectors; ++i) {
            Outcome<G, H>& face = made[i];
            const Lane* parent = parents + i * kLanes;
            Lanes repeats{};
            for (int g = 0; g < G; ++g) {
                const Lanes done = face.tries_done[g];
                repeats += (done + 7 * kEachNibble) >> 3 & kEachNibble;  // 1 for each bit.
                face.tries_left[g] = load(parent + (kTries + kGroupFields * g) * kStride) ^ done;
            }
            face.weight = load(parent + kWeight * kStride) * (repeats * kEachNibble >> 28);
            face.overlaps.load(face.even, face.odd);
            ended[i] = zero_lanes(face.tries_left[0] | face.tries_left[G - 1]);
            childless[i] = zero_lanes(face.tries[0] | face.tries[H - 1]);
        }

        Lane *keep = parents, *push = next.end();
        Lanes cofaces{}, pairs{};
        for (int i = 0; i < vectors; ++i) {
            const Outcome<G, H>& face = made[i];
            const Compactor keeper(ended[i]), pusher(childless[i]);
            auto keep_field = [&](int field) {
                const Lanes kept = load(parents + i * kLanes + field * kStride);
                keeper.store(keep + field * kStride, kept);
                return kept;
            };
            auto push_field = [&](int field, Lanes x) { pusher.store(push + field * kStride, x); };
            for (int field : {kInto, kOut}) push_field(field, keep_field(field));
            keep_field(kWeight), push_field(kWeight, face.weight);
            Lanes sizes{}, slot_squares{};
            for (int g = 0, at = 0; g < H; ++g, at += kGroupFields) {
                for (const Lanes slots : {face.even[g], face.odd[g]}) {
                    const Lanes members = bits_in_bytes(slots);
                    sizes += members, slot_squares += dot_bytes(members, members);
                }
                push_field(kEven + at, face.even[g]), push_field(kOdd + at, face.odd[g]);
                push_field(kTries + at, face.tries[g]);
                if (g == G) break;
                keep_field(kEven + at), keep_field(kOdd + at);
                keeper.store(keep + (kTries + at) * kStride, face.tries_left[g]);
            }
            keep += keeper.count(), push += pusher.count();
            const Lanes size = dot_bytes(sizes, Lanes{} + kEachByte);
            cofaces += face.weight * size;
            pairs += face.weight * (square(size) + slot_squares + face.overlaps.products());
        }
        end_at(keep), next.end_at(push);
        const Word found = total(cofaces);
        sums.cofaces += found;
        // The sum of r^2 is that of nr - r(n - r).
        sums.pairs += total(pairs) - (8 * H + 1) * found;
    }

    template <int G, int H>
    NXS_INLINE static void extend(const Lane* parent, const Try<G>& now, Outcome<G, H>& face) {
        const Lanes children = now.child - kEachByte, in_nibbles = now.child | now.child << 4;
        Lanes previous{}, carry = ~Lanes{};
        for (int g = 0; g < G; ++g, parent += kGroupFields * kStride) {
            const Lanes even = load(parent + kEven * kStride), odd = load(parent + kOdd * kStride);
            const Lanes tries = load(parent + kTries * kStride), up_to = now.up_to[g];
            // What each new slot is if it comes before the child, and if it comes after it.
            const Lanes even_before = even & now.into, odd_before = odd & now.into;
            const Lanes even_after = (odd << 8 | previous >> 24) & now.out;
            const Lanes odd_after = even & now.out;
            previous = odd;
            face.even[g] = if_byte_is_zero(up_to, even_after, even_before);
            face.odd[g] = if_byte_is_zero(up_to & ~kLowNibbles, odd_after, odd_before);
            face.tries[g] = tries_of(face.even[g], face.odd[g], children);

            // Where both are the same, the child makes the same face as from the slot before. A
            // carry runs up to the first later slot where it does not.
            const Lanes same = (equal_bytes(even_before, even_after) & kLowNibbles) |
                               (equal_bytes(odd_before, odd_after) & ~kLowNibbles);
            const Lanes passed = (same & tries) | ~in_nibbles | up_to;
            face.tries_done[g] = tries & in_nibbles & passed & ~(passed - carry);
            carry &= (Lanes)(passed == ~0u);
        }
        if constexpr (H > G) {
            face.even[G] = previous >> 24 & now.out, face.odd[G] = Lanes{};
            face.tries[G] = face.even[G] & children;
        }
    }
};

}  // namespace nxs
