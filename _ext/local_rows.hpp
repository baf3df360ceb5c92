// The neighbourhood of one root, as bitsets over its neighbours.
//
// Columns are the root's neighbours in rank order. Those that outrank the root come first; only
// they can join a face rooted here, so only they get a row. A row has two interleaved bitsets:
// word 2i holds columns with an edge into the row's vertex, and word 2i + 1 those with an edge
// from it. Each row's vertex has at least the root's degree, so all rows together have O(edges)
// bits, and building them costs O(min(degree, root degree * log)) each.
#pragma once

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "adjacency.hpp"
#include "bits.hpp"

namespace nxs {

// Turns 64 bytes, each 0 or 0xff, into a word, and clears them.
inline Word take_marks(uint8_t* marks) {
    Word word = 0;
#if defined(__AVX512BW__)
    word = _mm512_movepi8_mask(_mm512_loadu_si512(marks));
#elif defined(__AVX2__)
    for (int half = 0; half < 2; ++half) {
        const __m256i bytes = _mm256_loadu_si256((const __m256i*)marks + half);
        word |= Word{(uint32_t)_mm256_movemask_epi8(bytes)} << (32 * half);
    }
#else
    for (int byte = 0; byte < 8; ++byte) {
        Word eight;
        std::memcpy(&eight, marks + 8 * byte, 8);
        word |= ((eight & 0x8040201008040201) * 0x0101010101010101 >> 56) << (8 * byte);
    }
#endif
    std::memset(marks, 0, 64);
    return word;
}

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
    // Returns the number of list entries read.
    int64_t build(bool triangular) {
        return graph_.out.narrow ? build_as<uint16_t>(triangular) : build_as<uint32_t>(triangular);
    }

    const Word* row(int64_t column) const { return rows_.data() + 2 * words * column; }

private:
    struct Free {
        void operator()(void* memory) const { std::free(memory); }
    };

    Adjacency graph_;
    std::unique_ptr<void, Free> column_of_;  // 1 + the vertex's column, or 0.
    std::vector<uint8_t> marks_, kinds_;
    std::vector<Word> rows_;

    template <class Id>
    void open_as(Vertex root, Vertex limit) {
        auto into = (const Id*)graph_.into.ids, out = (const Id*)graph_.out.ids;
        const Id *a = into + graph_.into.start[root], *a_end = into + graph_.into.start[root + 1];
        const Id *b = out + graph_.out.start[root], *b_end = out + graph_.out.start[root + 1];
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
        if ((int64_t)rows_.size() < 2 * words * (higher + 1)) rows_.resize(2 * words * (higher + 1));
        Word* own = rows_.data() + 2 * words * higher;
        for (int64_t i = 0; i < words; ++i) {
            own[2 * i] = take_marks(from + 64 * i);
            own[2 * i + 1] = take_marks(to + 64 * i);
        }
    }

    template <class Id>
    int64_t build_as(bool triangular) {
        if (higher == 0) return 0;
        Id* column_of = (Id*)column_of_.get();
        // Each half starts with a spare line, whose last byte takes the marks of non-neighbours.
        const int64_t half = 64 * (words + 1), count = columns.size();
        if ((int64_t)marks_.size() < 2 * half) marks_.resize(2 * half);
        uint8_t *from = marks_.data() + 64, *to = from + half;
        for (int64_t c = 0; c < count; ++c) column_of[columns[c]] = c + 1;
        int64_t read = 0;
        for (int64_t c = 0; c < higher; ++c) {
            if (c + 1 < higher) prefetch<Id>(columns[c + 1]);
            const int64_t wanted = triangular ? c : count;
            read += mark<Id>(graph_.into, columns[c], wanted, from);
            if (graph_.directed) read += mark<Id>(graph_.out, columns[c], wanted, to);
            Word* row = rows_.data() + 2 * words * c;
            for (int64_t i = 0; i < words; ++i) {
                row[2 * i] = take_marks(from + 64 * i);
                row[2 * i + 1] = graph_.directed ? take_marks(to + 64 * i) : row[2 * i];
            }
        }
        from[-1] = to[-1] = 0;
        for (Vertex v : columns) column_of[v] = 0;
        return read;
    }

    template <class Id>
    void prefetch(Vertex v) const {
        for (const Lists* lists : {&graph_.into, &graph_.out}) {
            const char* first = (const char*)((const Id*)lists->ids + lists->start[v]);
            const int64_t bytes = std::min<int64_t>(lists->degree(v) * sizeof(Id), 1024);
            for (int64_t byte = 0; byte < bytes; byte += 64) __builtin_prefetch(first + byte);
        }
    }

    // Marks those of the first `wanted` columns that are in v's list.
    template <class Id>
    int64_t mark(const Lists& lists, Vertex v, int64_t wanted, uint8_t* marks) const {
        const Id* entry = (const Id*)lists.ids + lists.start[v];
        const Id* end = entry + lists.degree(v);
        if (wanted == 0) return 0;
        if (wanted < (int64_t)columns.size()) end = std::lower_bound(entry, end, columns[wanted]);
        const int64_t length = end - entry;
        if (length > 64 * wanted) {
            for (int64_t c = 0; c < wanted; ++c) {
                entry = std::lower_bound(entry, end, columns[c]);
                if (entry != end && *entry == columns[c]) marks[c] = 0xff;
            }
            return 64 * wanted;
        }
        const Id* column_of = (const Id*)column_of_.get();
        uint8_t* shifted = marks - 1;
#pragma GCC unroll 8
        for (; entry != end; ++entry) shifted[column_of[*entry]] = 0xff;
        return length;
    }
};

}  // namespace nxs
