// Polynomials whose coefficient k counts sequences of k vertices. All arithmetic is checked.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "core/bits.hpp"

namespace nxs {

[[noreturn]] inline void overflow() { throw std::overflow_error("a count does not fit"); }

template <class Count>
struct Polynomial {
    const Count* terms = nullptr;
    int length = 0;
};

// C(n, k) for n below a size, with 0 in place of those that do not fit.
template <class Count>
class Binomials {
public:
    void reach(int size) {
        for (int n = rows_.size(); n < size; ++n) {
            std::vector<Count> row(n + 1, 1);
            for (int k = 1; k < n; ++k) {
                const Count left = rows_[n - 1][k - 1], right = rows_[n - 1][k];
                if (!left || !right || __builtin_add_overflow(left, right, &row[k])) row[k] = 0;
            }
            rows_.push_back(std::move(row));
        }
    }

    Count operator()(int n, int k) const {
        if (rows_[n][k] == 0) overflow();
        return rows_[n][k];
    }

private:
    std::vector<std::vector<Count>> rows_;
};

template <class Count>
Count times(Count a, Count b) {
    if (__builtin_mul_overflow(a, b, &a)) overflow();
    return a;
}

constexpr int kSpareTerms = 8;

// Adds `length` terms, and tells whether a sum may have wrapped.
template <class Count>
bool add_terms(Count* to, const Count* from, int length) {
    bool wrapped = false;
    for (int k = 0; k < length; ++k) wrapped |= __builtin_add_overflow(to[k], from[k], to + k);
    return wrapped;
}

#if defined(__AVX2__)
// Eight at a time, since lengths cannot be predicted. Terms from 2^63 count as wrapped.
inline bool add_terms(uint64_t* to, const uint64_t* from, int length) {
    __m256i seen = _mm256_setzero_si256();
    __m256i wanted = _mm256_setr_epi64x(0, 1, 2, 3) - length;
    int k = 0;
    do {
        for (int half = 0; half < 2; ++half, k += 4, wanted += 4) {
            const __m256i term = _mm256_maskload_epi64((const long long*)(from + k), wanted);
            const __m256i old = _mm256_loadu_si256((const __m256i*)(to + k));
            _mm256_storeu_si256((__m256i*)(to + k), _mm256_add_epi64(old, term));
            seen |= (old | term) & wanted;
        }
    } while (k < length);
    return _mm256_movemask_pd((__m256d)seen);
}
#endif

// A sum of polynomials in borrowed memory, cut off above the degree `top`.
template <class Count>
class Sum {
public:
    Sum(Count* memory, int top) : terms_(memory), top_(top) {
        for (int k = 0; k <= top; k += kSpareTerms) std::fill_n(memory + k, kSpareTerms, 0);
    }

    operator Polynomial<Count>() const { return {terms_, length_}; }

    void add_term(int degree, Count count) { add({&count, 1}, degree); }

    // Adds x^shift * p.
    void add(Polynomial<Count> p, int shift) {
        const int length = std::min(p.length, top_ + 1 - shift);
        length_ = std::max(length_, length > 0 ? length + shift : 0);
        if (add_terms(terms_ + shift, p.terms, length)) overflow();
    }

    // Adds a * b; with `shuffles`, once for each way to interleave the two sequences.
    void add_product(Polynomial<Count> a, Polynomial<Count> b, const Binomials<Count>* shuffles) {
        for (int i = 0; i < a.length; ++i)
            for (int j = 0; j < b.length && i + j <= top_; ++j) {
                Count product = times(a.terms[i], b.terms[j]);
                if (product == 0) continue;
                if (shuffles) product = times(product, (*shuffles)(i + j, i));
                length_ = std::max(length_, i + j + 1);
                if (__builtin_add_overflow(terms_[i + j], product, terms_ + i + j)) overflow();
            }
    }

private:
    Count* terms_;
    int top_, length_ = 0;
};

}  // namespace nxs
