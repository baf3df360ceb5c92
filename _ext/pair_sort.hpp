// Sorts (source, target) pairs into compressed rows, merging repeats and dropping loops.
//
// One pass deals the pairs into buckets of consecutive rows, each as a 32-bit key of its row within
// the bucket and its target. A bucket then fits the cache, where it is sorted by radix. Both steps
// are stable, so weights are added in the order given. Time is linear, and the only memory besides
// the result is a copy of the largest bucket.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace nxs {

class PairSort {
public:
    int64_t buckets = 0;

    // `targets` and `weights`, which may be null, have room for all m pairs and get the result.
    void prepare(int64_t n, int64_t m, int64_t* indptr, int32_t* targets, double* weights) {
        while (int64_t{1} << target_bits_ < n) ++target_bits_;
        while (target_bits_ + row_bits_ < 32 && row_bits_ < target_bits_ &&
               (m / (n + 1) + 1) << row_bits_ < kBucket)
            ++row_bits_;
        buckets = (n >> row_bits_) + 1;
        ends_.assign(buckets + 1, 0);
        n_ = n, indptr_ = indptr, keys_ = reinterpret_cast<uint32_t*>(targets), weights_ = weights;
    }

    // Whether all indices are in range. Every pair is counted before any is dealt.
    template <class Index>
    bool count(const Index* sources, const Index* targets, int64_t size) {
        const uint64_t n = n_;
        const int shift = row_bits_;
        for (int64_t e = 0; e < size; ++e) {
            if (uint64_t(sources[e]) >= n || uint64_t(targets[e]) >= n) return false;
            ++ends_[(sources[e] >> shift) + 1];
        }
        return true;
    }

    void finish_counting() { std::partial_sum(ends_.begin(), ends_.end(), ends_.begin()); }

    template <class Index>
    void deal(const Index* sources, const Index* targets, const double* weights, int64_t size) {
        const int shift = row_bits_, bits = target_bits_;
        const uint32_t row_mask = (uint64_t{1} << shift) - 1;
        for (int64_t e = 0; e < size; ++e) {
            const int64_t place = ends_[sources[e] >> shift]++;
            keys_[place] = (uint32_t(sources[e]) & row_mask) << bits | uint32_t(targets[e]);
            if (weights) weights_[place] = weights[e];
        }
    }

    // Writes the rows of the next bucket, and returns the number of pairs that it had.
    int64_t finish(int64_t bucket) {
        const int64_t first = bucket ? ends_[bucket - 1] : 0, size = ends_[bucket] - first;
        uint32_t* keys = keys_ + first;
        double* weights = weights_ ? weights_ + first : nullptr;
        if (!std::is_sorted(keys, keys + size)) {
            if (size < kFew) insertion_sort(keys, weights, size);
            else radix_sort(keys, weights, size);
        }
        const int bits = target_bits_;
        const int64_t base = bucket << row_bits_;
        int64_t kept = kept_;
        uint64_t previous = ~uint64_t{0};
        for (int64_t e = 0; e < size; ++e) {
            const uint32_t key = keys[e], target = key & ((uint64_t{1} << bits) - 1);
            const int64_t row = base + (key >> bits);
            if (target == row) continue;
            const bool is_new = key != previous;
            kept += is_new;
            keys_[kept - 1] = target;
            if (weights) weights_[kept - 1] = weights[e] + (is_new ? 0.0 : weights_[kept - 1]);
            indptr_[row + 1] = kept;
            previous = key;
        }
        kept_ = kept;
        // Empty rows are still 0.
        for (int64_t row = base; row < std::min(n_, base + (int64_t{1} << row_bits_)); ++row)
            indptr_[row + 1] = std::max(indptr_[row + 1], indptr_[row]);
        return size;
    }

private:
    static constexpr int64_t kBucket = 1 << 14, kFew = 48;

    int target_bits_ = 0, row_bits_ = 0;
    int64_t n_ = 0, kept_ = 0;
    int64_t* indptr_ = nullptr;
    uint32_t* keys_ = nullptr;
    double* weights_ = nullptr;
    std::vector<int64_t> ends_, places_;
    std::vector<uint32_t> spare_keys_;
    std::vector<double> spare_weights_;

    static void insertion_sort(uint32_t* keys, double* weights, int64_t size) {
        for (int64_t e = 1; e < size; ++e)
            for (int64_t i = e; i > 0 && keys[i] < keys[i - 1]; --i) {
                std::swap(keys[i], keys[i - 1]);
                if (weights) std::swap(weights[i], weights[i - 1]);
            }
    }

    // Leaves the pointers at the sorted entries, which may be the spare ones.
    void radix_sort(uint32_t*& keys, double*& weights, int64_t size) {
        if ((int64_t)spare_keys_.size() < size) spare_keys_.resize(size);
        if (weights && (int64_t)spare_weights_.size() < size) spare_weights_.resize(size);
        uint32_t* to_keys = spare_keys_.data();
        double* to_weights = spare_weights_.data();
        const int bits = target_bits_ + row_bits_, most = size < 2048 ? 8 : 11;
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

}  // namespace nxs
