// A set of local vertices in a fixed number of words.
#pragma once

#include "core/bits.hpp"

namespace nxs {

template <int W>
struct VertexSet {
    Word words[W] = {};

    static VertexSet of(int v) {
        VertexSet set;
        set.words[W == 1 ? 0 : v >> 6] = Word{1} << (v & 63);
        return set;
    }

    static VertexSet below(int count) {
        VertexSet set;
        for (int i = 0; i < W; ++i) set.words[i] = low_bits(count - 64 * i);
        return set;
    }

    static VertexSet read(const Word* from, int length) {
        VertexSet set;
        for (int i = 0; i < W && i < length; ++i) set.words[i] = from[i];
        return set;
    }

    VertexSet operator&(VertexSet other) const {
        for (int i = 0; i < W; ++i) other.words[i] &= words[i];
        return other;
    }

    VertexSet operator|(VertexSet other) const {
        for (int i = 0; i < W; ++i) other.words[i] |= words[i];
        return other;
    }

    VertexSet operator-(VertexSet other) const {
        for (int i = 0; i < W; ++i) other.words[i] = words[i] & ~other.words[i];
        return other;
    }

    bool operator==(const VertexSet& other) const {
        Word difference = 0;
        for (int i = 0; i < W; ++i) difference |= words[i] ^ other.words[i];
        return difference == 0;
    }

    bool empty() const { return *this == VertexSet{}; }

    int size() const {
        int count = 0;
        for (Word word : words) count += popcount(word);
        return count;
    }

    // The lowest member of a set that is not empty.
    int first() const {
        int i = 0;
        while (i + 1 < W && words[i] == 0) ++i;
        return 64 * i + lowest(words[i]);
    }

    template <class Visit>
    void for_each(Visit visit) const {
        for (int i = 0; i < W; ++i)
            for (Word left = words[i]; left; left &= left - 1) visit(64 * i + lowest(left));
    }

    Word hash(Word seed) const {
        for (Word word : words) {
            const Wide product = Wide{seed ^ word ^ 0x2d358dccaa6c78a5} * 0x9e3779b97f4a7c15;
            seed = Word(product >> 64) ^ Word(product);
        }
        return seed;
    }
};

}  // namespace nxs
