// Sorts (source, target) pairs into compressed rows, merging repeats and dropping loops.
//
// One pass deals the pairs into buckets of consecutive rows, each as a 32-bit key of its row within
// the bucket and its target. A bucket then fits the cache, where it is sorted by radix. Both steps
// are stable, so weights are added in the order given. Threads may take different parts of the
// pairs, and then different buckets. Time is linear, and the only memory besides the result and the
// weights is each thread's copy of its largest bucket.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <utility>
#include <vector>

namespace nxs {

// One thread's means of sorting a bucket.
class KeySort {
public:
    // Leaves the pointers at the sorted entries, which may be spare ones. `weights` may be null.
    void sort(uint32_t*& keys, double*& weights, int64_t size, int bits) {
        if (std::is_sorted(keys, keys + size)) return;
        if (size < kFew) insertion_sort(keys, weights, size);
        else radix_sort(keys, weights, size, bits);
    }

private:
    static constexpr int64_t kFew = 48;

    std::vector<int64_t> places_;
    std::vector<uint32_t> spare_keys_;
    std::vector<double> spare_weights_;

    static void insertion_sort(uint32_t* keys, double* weights, int64_t size) {
        for (int64_t e = 1; e < size; ++e)
            for (int64_t i = e; i > 0 && keys[i] < keys[i - 1]; --i) {
                std::swap(keys[i], keys[i - 1]);
                if (weights) std::swap(weights[i], weights[i - 1]);
            }
    }

    void radix_sort(uint32_t*& keys, double*& weights, int64_t size, int bits) {
        if ((int64_t)spare_keys_.size() < size) spare_keys_.resize(size);
        if (weights && (int64_t)spare_weights_.size() < size) spare_weights_.resize(size);
        uint32_t* to_keys = spare_keys_.data();
        double* to_weights = spare_weights_.data();
        const int most = size < 2048 ? 8 : size < 8192 ? 11 : 13;
        const int passes = (bits + most - 1) / most, digit = (bits + passes - 1) / passes;
        const uint32_t mask = (1 << digit) - 1;
        for (int shift = 0; shift < bits; shift += digit) {
            places_.assign(mask + 2, 0);
            int64_t* places = places_.data();
            for (int64_t e = 0; e < size; ++e) ++places[(keys[e] >> shift & mask) + 1];
            std::partial_sum(places, places + mask + 1, places);
            for (int64_t e = 0; e < size; ++e) {
                const int64_t place = places[keys[e] >> shift & mask]++;
                to_keys[place] = keys[e];
                if (weights) to_weights[place] = weights[e];
            }
            std::swap(keys, to_keys);
            if (weights) std::swap(weights, to_weights);
        }
    }
};

class PairSort {
public:
    int64_t buckets = 0;

    // `indptr` is zero. `targets`, and `weights` unless it is null, have room for all m pairs.
    void prepare(int64_t n, int64_t m, int64_t parts, int64_t* indptr, int32_t* targets,
                 double* weights) {
        while (int64_t{1} << target_bits_ < n) ++target_bits_;
        while (target_bits_ + row_bits_ < 32 && row_bits_ < target_bits_ &&
               (m / (n + 1) + 1) << row_bits_ < kBucket)
            ++row_bits_;
        buckets = (n >> row_bits_) + 1;
        ends_.resize(parts);
        for (auto& ends : ends_) ends.resize(buckets);
        n_ = n, indptr_ = indptr, keys_ = reinterpret_cast<uint32_t*>(targets), weights_ = weights;
    }

    // Whether all indices are in range. Every pair is counted before any is dealt.
    template <class Index>
    bool count(int64_t part, const Index* sources, const Index* targets, int64_t size) {
        const uint64_t n = n_;
        const int shift = row_bits_;
        int64_t* ends = ends_[part].data();
        for (int64_t e = 0; e < size; ++e) {
            if (uint64_t(sources[e]) >= n || uint64_t(targets[e]) >= n) return false;
            ++ends[sources[e] >> shift];
        }
        return true;
    }

    void finish_counting() {
        for (int64_t bucket = 0, place = 0; bucket < buckets; ++bucket)
            for (auto& ends : ends_) place += std::exchange(ends[bucket], place);
    }

    template <class Index>
    void deal(int64_t part, const Index* sources, const Index* targets, const double* weights,
              int64_t size) {
        const int shift = row_bits_, bits = target_bits_;
        const uint32_t row_mask = (uint64_t{1} << shift) - 1;
        int64_t* ends = ends_[part].data();
        for (int64_t e = 0; e < size; ++e) {
            const int64_t place = ends[sources[e] >> shift]++;
            keys_[place] = (uint32_t(sources[e]) & row_mask) << bits | uint32_t(targets[e]);
            if (weights) weights_[place] = weights[e];
        }
    }

    int64_t size_of(int64_t bucket) const { return start_of(bucket + 1) - start_of(bucket); }

    // Leaves a bucket's targets at its start, and where its rows end in `indptr`. With weights, a
    // pair is kept if they add up to `least`. Returns the number of distinct pairs, kept or not.
    int64_t merge(int64_t bucket, double least, KeySort& sorter) {
        const int64_t first = start_of(bucket), size = size_of(bucket);
        uint32_t *keys = keys_ + first, *targets = keys;
        double* weights = weights_ ? weights_ + first : nullptr;
        sorter.sort(keys, weights, size, target_bits_ + row_bits_);
        const int bits = target_bits_;
        const int64_t base = bucket << row_bits_;
        int64_t distinct = 0, kept = 0;
        double sum = 0;
        for (int64_t e = 0; e < size; ++e) {
            const uint32_t key = keys[e], target = key & ((uint64_t{1} << bits) - 1);
            const int64_t row = base + (uint64_t{key} >> bits);
            const bool is_last = (e + 1 == size) | (keys[std::min(e + 1, size - 1)] != key);
            const bool is_pair = is_last & (target != row);
            if (weights) sum += weights[e];
            const bool is_kept = is_pair & (!weights | (sum >= least));
            sum = is_last ? 0.0 : sum;
            targets[kept] = target;
            kept += is_kept;
            distinct += is_pair;
            indptr_[row + 1] = kept;
        }
        return distinct;
    }

    // Moves a merged bucket's targets up to those before it. Buckets must come in order.
    void close_gap(int64_t bucket) {
        const int64_t base = bucket << row_bits_, start = indptr_[base];
        const int64_t stop = std::min(n_, base + (int64_t{1} << row_bits_));
        // Empty rows are still 0.
        for (int64_t row = base; row < stop; ++row)
            indptr_[row + 1] = std::max(start + indptr_[row + 1], indptr_[row]);
        std::memmove(keys_ + start, keys_ + start_of(bucket),
                     (indptr_[stop] - start) * sizeof(uint32_t));
    }

private:
    static constexpr int64_t kBucket = 1 << 14;

    int target_bits_ = 0, row_bits_ = 0;
    int64_t n_ = 0;
    int64_t* indptr_ = nullptr;
    uint32_t* keys_ = nullptr;
    double* weights_ = nullptr;
    // For each part, how many of its pairs each bucket has; then where they go, and so end.
    std::vector<std::vector<int64_t>> ends_;

    int64_t start_of(int64_t bucket) const { return bucket ? ends_.back()[bucket - 1] : 0; }
};

}  // namespace nxs
