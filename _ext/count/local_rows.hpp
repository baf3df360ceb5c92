// The neighbourhood of one root, as bitsets over its neighbours.
//
// Columns are the root's neighbours in rank order. Those that outrank the root come first; only
// they can join a face rooted here, so only they get a row. A row has two interleaved bitsets:
// word 2i holds columns with an edge into the row's vertex, and word 2i + 1 those with an edge
// from it. Each row's vertex has at least the root's degree, so all rows together have O(edges)
// bits.
//
// Rows are built in the cheaper of two ways. Directly, each is packed from a hub's bitsets or
// found in the vertex's whole lists. By halves, every column reads only the start of its lists,
// the vertices that outrank it, and the rest follows by symmetry. No vertex is outranked by more
// than sqrt(2 edges) neighbours, so a hub's long list is never read for each of its leaves.
#pragma once

#include <cstdlib>
#include <memory>
#include <new>

#include "graph/adjacency.hpp"
#include "core/bits.hpp"
#include "simd/hub_packer.hpp"
#include "simd/marks.hpp"

namespace nxs {

class LocalRows {
public:
    std::vector<Vertex> columns;
    int64_t higher = 0;  // How many columns outrank the root.
    int64_t words = 0;   // The length of one bitset.

    void attach(const Adjacency& graph) {
        graph_ = graph;
        // calloc leaves untouched pages unmapped, which matters with many threads.
        column_of_.reset(std::calloc(graph.n + 1, graph.out.narrow ? 2 : 4));
        if (!column_of_) throw std::bad_alloc();
    }

    // Lists the root's neighbours below `limit`. Its own row is row(higher).
    void open(Vertex root, Vertex limit) {
        if (graph_.out.narrow) open_as<uint16_t>(root, limit);
        else open_as<uint32_t>(root, limit);
    }

    // Builds the rows; with `triangular`, each has only the columns before its own.
    // Returns the work, in list entries, by a measure that is the same on every processor.
    int64_t build(bool triangular) {
        return graph_.out.narrow ? build_as<uint16_t>(triangular) : build_as<uint32_t>(triangular);
    }

    const Word* row(int64_t column) const { return rows_.data() + 2 * words * column; }

private:
    static constexpr int64_t kEntriesPerColumn = 64;  // What it costs to start on a column's lists.
    static constexpr int64_t kAhead = 4;            // Lists are fetched this many columns early.

    struct Free {
        void operator()(void* memory) const { std::free(memory); }
    };

    struct Place {
        int64_t into, into_end, out, out_end;
    };

    Adjacency graph_;
    std::vector<Place> places_;
    std::unique_ptr<void, Free> column_of_;  // 1 + the vertex's column, or 0.
    std::vector<uint8_t> marks_, kinds_;
    std::vector<Word> rows_, tiles_;
    uint8_t *from_ = nullptr, *to_ = nullptr;  // The two halves of marks_.
    HubPacker packer_;

    template <class Id>
    void open_as(Vertex root, Vertex limit) {
        const Id *a = graph_.into.begin<Id>(root), *a_end = graph_.into.begin<Id>(root + 1);
        const Id *b = graph_.out.begin<Id>(root), *b_end = graph_.out.begin<Id>(root + 1);
        if (limit < graph_.n) {
            a_end = std::lower_bound(a, a_end, limit);
            b_end = std::lower_bound(b, b_end, limit);
        }
        const int64_t most = (a_end - a) + (b_end - b);
        columns.resize(most);
        if ((int64_t)kinds_.size() < 2 * most + 128) kinds_.resize(2 * most + 128);
        uint8_t *from = kinds_.data(), *to = from + most + 64;
        int64_t count = 0;
        for (; a != a_end || b != b_end; ++count) {
            const Vertex x = a != a_end ? *a : ~Vertex{0}, y = b != b_end ? *b : ~Vertex{0};
            columns[count] = std::min(x, y);
            from[count] = -(x <= y);
            to[count] = -(y <= x);
            a += x <= y;
            b += y <= x;
        }
        columns.resize(count);
        higher = std::lower_bound(columns.begin(), columns.end(), root) - columns.begin();
        words = words_for(count);
        if ((int64_t)rows_.size() < 2 * words * (higher + 1))
            rows_.resize(2 * words * (higher + 1));
        Word* own = rows_.data() + 2 * words * higher;
        for (int64_t i = 0; i < words; ++i) {
            own[2 * i] = take_marks(from + 64 * i);
            own[2 * i + 1] = take_marks(to + 64 * i);
        }
    }

    template <class Id>
    int64_t build_as(bool triangular) {
        if (higher == 0) return 0;
        const int64_t count = columns.size();
        const int64_t a_hub = 8 + columns.back() / HubPacker::kBitsPerEntry;
        int64_t hubs = 0, work = 0, direct = 0;
        for (int64_t c = 0; c < higher; ++c) {
            const Vertex v = columns[c];
            const int64_t degree = graph_.into.degree(v) + graph_.directed * graph_.out.degree(v);
            work += std::min(degree, 128 * count);
            hubs += v < graph_.hubs;
            direct += v < graph_.hubs ? a_hub : kEntriesPerColumn + degree;
        }
        if (triangular) work = work / 3 + higher;
        const int64_t by_halves =
            triangular ? work + kEntriesPerColumn * higher : work / 3 + kEntriesPerColumn * count;
        const bool is_direct = direct <= by_halves;
        if (is_direct && hubs > 0) packer_.pack(graph_, columns, hubs, rows_.data());
        if (!is_direct || hubs < higher) {
            Id* column_of = (Id*)column_of_.get();
            for (int64_t c = 0; c < count; ++c) column_of[columns[c]] = c + 1;
            clear_marks();
            if (is_direct) read_whole_lists<Id>(hubs);
            else read_halves<Id>(triangular);
            for (Vertex v : columns) column_of[v] = 0;
        }
        if (triangular) keep_triangle();
        return work;
    }

    void clear_marks() {
        // Each half starts with a spare line, whose last byte takes the marks of non-neighbours.
        const int64_t half = 64 * (words + 1);
        marks_.assign(2 * half + 64, 0);
        from_ = marks_.data() + 64 + (-uintptr_t(marks_.data()) & 63);
        to_ = from_ + half;
    }

    template <class Id>
    void read_whole_lists(int64_t first) {
        locate_lists(higher);
        for (int64_t c = first; c < higher; ++c) {
            if (c + kAhead < higher) fetch_lists<Id>(places_[c + kAhead], 1);
            mark_lists<Id>(places_[c], columns.back());
            Word* row = rows_.data() + 2 * words * c;
            for (int64_t i = 0; i < words; ++i) {
                row[2 * i] = take_marks(from_ + 64 * i);
                row[2 * i + 1] = graph_.directed ? take_marks(to_ + 64 * i) : row[2 * i];
            }
        }
    }

    // Columns go last to first, so that the stray marks of one lie past all that the next needs.
    // The halves of 64 columns wait in tiles, one for each word of a row, to be mirrored together.
    template <class Id>
    void read_halves(bool triangular) {
        std::fill_n(rows_.data(), 2 * words * higher, 0);
        tiles_.resize(128 * words_for(higher));
        const int64_t count = triangular ? higher : columns.size();
        locate_lists(count);
        // The vertices before a column hold about the same share of each list as of all lists.
        const float an_entry = 1.0f / graph_.into.start[graph_.n];
        for (int64_t c = count - 1; c >= 0; --c) {
            if (c > kAhead)
                fetch_lists<Id>(places_[c - kAhead],
                                an_entry * places_[std::min(c - kAhead, higher - 1)].into);
            const int64_t wanted = std::min(c, higher);
            const int64_t length = 2 * words_for(std::min(c + 1, higher));
            if (wanted > 0) mark_lists<Id>(places_[c], columns[wanted - 1]);
            Word* tile = tiles_.data() + (c & 63);
            for (int64_t i = 0; i < length; i += 2) {
                tile[64 * i] = take_marks(from_ + 32 * i);
                tile[64 * i + 64] = graph_.directed ? take_marks(to_ + 32 * i) : tile[64 * i];
            }
            if (c < higher)
                for (int64_t i = 0; i < length; ++i) rows_[2 * words * c + i] = tile[64 * i];
            if (c % 64 == 0 && !triangular)
                for (int64_t i = 0; i < length; ++i)
                    mirror(i, c / 64, std::min<int64_t>(64, count - c));
        }
    }

    // Tile i has word i of the `filled` columns of one block. An edge into a column is one from
    // the row's vertex, so the direction swaps.
    void mirror(int64_t i, int64_t block, int64_t filled) {
        Word* tile = tiles_.data() + 64 * i;
        const int64_t first = 64 * (i / 2), rows = std::min<int64_t>(64, higher - first);
        const int64_t step = 2 * words;
        Word* target = rows_.data() + step * first + 2 * block + (~i & 1);
        if (filled * rows <= 512) {
            for (int64_t c = 0; c < filled; ++c)
                for (Word left = tile[c] & low_bits(rows); left; left &= left - 1)
                    target[step * lowest(left)] |= Word{1} << c;
            return;
        }
        std::fill(tile + filled, tile + 64, 0);
        transpose(tile);
        for (int64_t r = 0; r < rows; ++r) target[step * r] |= tile[r];
    }

    void keep_triangle() {
        for (int64_t c = 0; c < higher; ++c)
            for (int64_t i = c / 64 * 2; i < 2 * words; ++i)
                rows_[2 * words * c + i] &= low_bits(c - i / 2 * 64);
    }

    // Where the columns' lists lie, looked up together so that the cache misses overlap.
    void locate_lists(int64_t count) {
        if ((int64_t)places_.size() < count) places_.resize(count);
        const int64_t *into = graph_.into.start, *out = graph_.out.start;
        Place* place = places_.data();
        for (int64_t c = 0; c < count; ++c) {
            const Vertex v = columns[c];
            place[c] = {into[v], into[v + 1], out[v], out[v + 1]};
        }
    }

    template <class Id>
    void mark_lists(const Place& place, Vertex last_wanted) const {
        const Id* column_of = (const Id*)column_of_.get();
        const Id *into = (const Id*)graph_.into.ids, *out = (const Id*)graph_.out.ids;
        mark(into + place.into, into + place.into_end, last_wanted, column_of, from_);
        if (graph_.directed)
            mark(out + place.out, out + place.out_end, last_wanted, column_of, to_);
    }

    // Fetches the first `share` of both lists.
    // Forced inline: GCC drops a call to a function that only prefetches.
    template <class Id>
    __attribute__((always_inline)) void fetch_lists(const Place& place, float share) const {
        const uintptr_t into = uintptr_t((const Id*)graph_.into.ids + place.into);
        const uintptr_t out = uintptr_t((const Id*)graph_.out.ids + place.out);
        const int64_t entries =
            share * (place.into_end - place.into + place.out_end - place.out) / 2;
        const int64_t bytes = std::min<int64_t>(entries * sizeof(Id) * 5 / 4 + 64, 2048);
        for (int64_t byte = 0; byte < bytes; byte += 64) {
            __builtin_prefetch((const void*)(into + byte));
            __builtin_prefetch((const void*)(out + byte));
        }
    }
};

}  // namespace nxs
