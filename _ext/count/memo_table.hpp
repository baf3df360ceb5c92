// A hash table from keys to polynomials that stays within a number of bytes.
//
// Keys are compared in full. When it is full it forgets the entries with the fewest vertices,
// which are the cheapest to compute again. A polynomial that it hands out lasts until the next
// `store`.
#pragma once

#include <cstring>
#include <vector>

#include "core/bits.hpp"
#include "core/buffer.hpp"
#include "count/polynomial.hpp"

namespace nxs {

template <class Key, class Count>
class MemoTable {
public:
    struct alignas(Count) Entry {
        Key key;
        uint16_t length;
        uint16_t exact_to;  // The degree up to which the terms are known.
        Polynomial<Count> value() const {
            return {reinterpret_cast<const Count*>(this + 1), length};
        }
    };

    void reset(size_t bytes) {
        // The index takes up to a third; offsets into the entries have 32 bits.
        most_cells_ = std::min<size_t>(bytes / 3 * 2 / sizeof(Count), UINT32_MAX / 2);
        most_slots_ = bytes / 3 / sizeof(Word);
        used_ = 0;
        reindex(kFirstSlots);
    }

    bool fits_cache() const { return slots_ < kCachedSlots; }

    // A look-up waits for memory twice. These start each wait early, for many keys at once.
    void prefetch_slot(Word hash) const { __builtin_prefetch(&index_.data()[hash & (slots_ - 1)]); }
    void prefetch_entry(Word hash) const {
        const Count* entry = cells_.data() + uint32_t(index_.data()[hash & (slots_ - 1)]);
        __builtin_prefetch(entry);
        __builtin_prefetch(entry + 64 / sizeof(Count));
    }

    const Entry* find(const Key& key, Word hash) {
        const Word slot = slot_of(key, hash);
        return slot ? entry_at(uint32_t(slot) - 1) : nullptr;
    }

    Polynomial<Count> store(const Key& key, Word hash, Polynomial<Count> value, int exact_to) {
        const size_t cells = kHeadCells + value.length;
        const bool is_crowded = 2 * entries_ >= slots_;
        if (used_ + cells > most_cells_ || (is_crowded && 2 * slots_ > most_slots_)) forget();
        else if (is_crowded) reindex(4 * slots_ <= most_slots_ ? 4 * slots_ : 2 * slots_);
        if (used_ + cells > cells_.size())
            cells_.resize(std::max(used_ + cells, std::min(2 * used_ + 1024, most_cells_)));
        Entry* entry = entry_at(used_);
        *entry = {key, uint16_t(value.length), uint16_t(exact_to)};
        std::copy_n(value.terms, value.length, cells_.data() + used_ + kHeadCells);
        link(used_, hash);
        used_ += cells;
        return entry->value();
    }

private:
    static constexpr size_t kHeadCells = sizeof(Entry) / sizeof(Count);
    static constexpr size_t kFirstSlots = 256, kCachedSlots = 1 << 12;

    Buffer<Count> cells_;  // Entries, each followed by its terms.
    Buffer<Word> index_;   // The hash's high half above 1 + the entry's offset, or 0.
    size_t used_ = 0, entries_ = 0, slots_ = 0, most_cells_ = 0, most_slots_ = 0;

    Entry* entry_at(size_t offset) { return reinterpret_cast<Entry*>(cells_.data() + offset); }
    size_t cells_of(size_t offset) { return kHeadCells + entry_at(offset)->length; }

    Word& slot_of(const Key& key, Word hash) {
        for (size_t i = hash;; ++i) {
            Word& slot = index_.data()[i & (slots_ - 1)];
            if (!slot || (!((slot ^ hash) >> 32) && entry_at(uint32_t(slot) - 1)->key == key))
                return slot;
        }
    }

    void link(size_t offset, Word hash) {
        slot_of(entry_at(offset)->key, hash) = (hash >> 32 << 32) | (offset + 1);
        ++entries_;
    }

    void reindex(size_t slots) {
        if (index_.size() < slots) index_.resize(slots);
        std::fill_n(index_.data(), slots_ = slots, 0);
        entries_ = 0;
        for (size_t at = 0; at < used_; at += cells_of(at)) link(at, entry_at(at)->key.hash());
    }

    // Keeps at most half of the entries and half of their memory.
    void forget() {
        std::vector<size_t> cells(Key::kMaxSize + 1), entries(Key::kMaxSize + 1);
        for (size_t at = 0; at < used_; at += cells_of(at)) {
            cells[entry_at(at)->key.size()] += cells_of(at);
            ++entries[entry_at(at)->key.size()];
        }
        int too_small = Key::kMaxSize;
        for (size_t kept_cells = 0, kept = 0; too_small > 0; --too_small) {
            kept_cells += cells[too_small];
            kept += entries[too_small];
            if (2 * kept_cells > used_ || 2 * kept > entries_) break;
        }
        size_t to = 0;
        for (size_t at = 0, length; at < used_; at += length) {
            length = cells_of(at);
            if (entry_at(at)->key.size() <= too_small) continue;
            std::memmove(cells_.data() + to, cells_.data() + at, length * sizeof(Count));
            to += length;
        }
        used_ = to;
        reindex(slots_);
    }
};

}  // namespace nxs
