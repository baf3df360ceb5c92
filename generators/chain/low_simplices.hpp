// The simplices of dimension 3 and 4 on an edge, which predict what it adds to all other counts.
//
// A member is a vertex in one part of the edge, in which it fits both ends. A simplex on the edge
// is a sequence of members, each of which can follow all before it. Without almost-simplices and
// higher dimensions, that takes a small share of the time of edge_counts.hpp.
#pragma once

#include <cstdint>
#include <vector>

#include "chain/edge_rows.hpp"

namespace nxs {

class LowSimplices {
public:
    // Returns the 3-simplices. The graph may change afterwards. `edge.either` is not read.
    int64_t load(const EdgeRows& edge, bool directed) {
        const int parts = directed ? 3 : 1;
        grow(pieces_, parts * edge.words);
        Piece* piece = pieces_.data();
        int64_t members = 0;
        for (int part = 0; part < parts; ++part) {
            starts_[part] = piece;
            for (int32_t k = 0; k < edge.words; ++k) {
                const Word mask = edge.both[part * edge.words + k];
                *piece = {mask, k, int32_t(members)};
                members += popcount(mask), piece += mask != 0;
            }
        }
        starts_[parts] = piece, members_ = members, words_ = words_for(members);
        grow(after_, members * words_ + 1);
        return words_ == 1 ? pack<1>(edge, parts) : pack<0>(edge, parts);
    }

    // Of the last load.
    int64_t four_simplices() const { return words_ == 1 ? triples<1>() : triples<0>(); }

private:
    // The members of one part in one word of a row, and the number of the first.
    struct Piece {
        Word mask;
        int32_t word, first;
    };

    std::vector<Piece> pieces_;
    const Piece* starts_[4];
    // For each member, those that can follow it.
    std::vector<Word> after_;
    int64_t members_, words_;

    template <class T>
    static void grow(std::vector<T>& items, size_t size) {
        if (items.size() < size) items.resize(size);
    }

    // Words is the length of a set of members, or 0 for any.
    template <int Words>
    int64_t pack(const EdgeRows& edge, int parts) {
        const int64_t words = Words ? Words : words_, stride = 2 * edge.words;
        const Word* const rows = edge.rows + (parts > 1) * edge.words;
        const Piece* const stop = starts_[parts];
        Word* after = after_.data();
        int64_t pairs = 0;
        for (int part = 0; part < parts; ++part)
            for (const Piece *first = starts_[part], *own = first; own != starts_[part + 1]; ++own)
                for (Word rest = own->mask; rest; rest &= rest - 1, after += words) {
                    const Word* out = rows + stride * (64 * own->word + lowest(rest));
                    Word one_word = 0, *set = Words ? &one_word : after;
                    for (int64_t k = 0; k < words; ++k) set[k] = 0;
                    // An undirected clique is taken in one order.
                    if (parts == 1) add<Words>(set, *own, out[own->word] & rest);
                    for (const Piece* p = parts == 1 ? own + 1 : first; p != stop; ++p)
                        add<Words>(set, *p, out[p->word]);
                    for (int64_t k = 0; k < words; ++k) pairs += popcount(after[k] = set[k]);
                }
        return pairs;
    }

    template <int Words>
    static void add(Word* set, const Piece& piece, Word vertices) {
        const Word bits = extract(vertices, piece.mask);
        const int word = Words ? 0 : piece.first >> 6, shift = piece.first & 63;
        set[word] |= bits << shift;
        if (!Words) set[word + 1] |= bits >> 1 >> (63 - shift);
    }

    template <int Words>
    int64_t triples() const {
        const int64_t words = Words ? Words : words_;
        const Word *const after = after_.data(), *const stop = after + members_ * words;
        int64_t found = 0;
        for (const Word* first = after; first != stop; first += words)
            for (int64_t i = 0; i < words; ++i)
                for (Word rest = first[i]; rest; rest &= rest - 1) {
                    const Word* second = after + (64 * i + lowest(rest)) * words;
                    for (int64_t k = 0; k < words; ++k) found += popcount(first[k] & second[k]);
                }
        return found;
    }
};

}  // namespace nxs
