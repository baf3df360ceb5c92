// The neighbourhood of one root, as bitsets over its neighbours.
//
// Columns are the root's neighbours in rank order. Those that outrank the root come first; only
// they can join a face rooted here, so only they get a row. A row has two interleaved bitsets:
// word 2i holds columns with an edge into the row's vertex, and word 2i + 1 those with an edge
// from it. Each row's vertex has at least the root's degree, so all rows together have O(edges)
// bits.
//
// Rows are built in the cheaper of two ways: picked from the bitsets of hubs, or marked from each
// column's list of higher neighbours (mark_rows.hpp).
#pragma once

#include <cstring>
#include <vector>

#include "core/bits.hpp"
#include "core/list_bits.hpp"
#include "count/fetch_root.hpp"
#include "count/mark_rows.hpp"
#include "count/mirror_rows.hpp"
#include "count/pick_columns.hpp"
#include "graph/adjacency.hpp"
#include "simd/bytes.hpp"
#include "simd/merge_neighbours.hpp"
#include "simd/transpose_tile.hpp"

namespace nxs {

class LocalRows {
public:
    std::vector<Vertex> columns;
    int64_t higher = 0;  // How many columns outrank the root.
    int64_t words = 0;   // The length of one bitset.

    void attach(const Adjacency& graph) {
        graph_ = graph;
        marker_.attach(graph);
    }

    // Lists the root's neighbours below `limit`. Its own row is row(higher).
    void open(Vertex root, Vertex limit) {
        if (root < graph_.hubs) open_from_hub(root, limit);
        else if (graph_.out.narrow) open_from_lists<uint16_t>(root, limit);
        else open_from_lists<uint32_t>(root, limit);
        root_ = root, limit_ = limit;
        RootFetcher(graph_, root_ + 2).own_lists();
    }

    // Builds the rows; with `triangular`, each has only the columns before its own.
    // Returns the work, in list entries, by a measure that is the same on every processor.
    int64_t build(bool triangular) {
        if (higher == 0) return 0;
        const RootFetcher next_root(graph_, root_ + 1);
        next_root.list_starts(limit_);
        const int64_t count = columns.size();
        int64_t work = 0;
        for (int64_t c = 0; c < higher; ++c)
            work += std::min<int64_t>(graph_.degrees[columns[c]], 128 * count);
        if (triangular) work = work / 3 + higher;
        std::fill_n(rows_.data(), 2 * words * higher, 0);
        if (is_cheaper_from_hubs(work)) pick_from_hubs(triangular);
        else marker_.mark(columns.data(), count, higher, rows_.data());
        if (triangular) keep_triangle();
        next_root.higher_lists(limit_);
        return work;
    }

    const Word* row(int64_t column) const { return rows_.data() + 2 * words * column; }

private:
    // The costs of the two ways, in list entries.
    static constexpr int64_t kEntriesPerList = 32, kEntriesPerBitTest = 2, kBitsPerEntry = 96;
    static constexpr int64_t kHubsTogether = kPickedTogether;

    Adjacency graph_;
    int64_t root_ = 0, limit_ = 0;
    std::vector<Word> rows_, neighbours_;
    std::vector<uint8_t> kinds_;
    RowMarker marker_;

    template <class Id>
    void open_from_lists(Vertex root, Vertex limit) {
        const Id *a = graph_.into.begin<Id>(root), *a_end = graph_.into.begin<Id>(root + 1);
        const Id *b = graph_.out.begin<Id>(root), *b_end = graph_.out.begin<Id>(root + 1);
        if (limit < graph_.n) {
            a_end = std::lower_bound(a, a_end, limit);
            b_end = std::lower_bound(b, b_end, limit);
        }
        const int64_t most = (a_end - a) + (b_end - b);
        columns.resize(most + kPickedTogether);
        if ((int64_t)kinds_.size() < 2 * most + 128) kinds_.resize(2 * most + 128);
        uint8_t *from = kinds_.data(), *to = from + most + 64;
        const int64_t count = merge_neighbours(a, a_end, b, b_end, columns.data(), from, to);
        Word* own = keep_columns(count, root);
        for (int64_t i = 0; i < words; ++i) {
            own[2 * i] = take_marks(from + 64 * i);
            own[2 * i + 1] = take_marks(to + 64 * i);
        }
    }

    void open_from_hub(Vertex root, Vertex limit) {
        const Word* row = graph_.hub_rows + graph_.hub_words * root;
        const int64_t length = words_for(limit);
        neighbours_.resize(length + 1);
        Word* either = neighbours_.data();
        for (int64_t i = 0; i < length; i += 2, row += kWindowWords) {
            const Both window = Both{row[0], row[1]} | Both{row[2], row[3]};
            std::memcpy(either + i, &window, sizeof window);
        }
        if (limit % 64) either[length - 1] &= low_bits(limit % 64);
        columns.resize(graph_.into.degree(root) + graph_.out.degree(root) + kPickedTogether);
        const int64_t count = list_bits(either, length, columns.data());
        Word* own = keep_columns(count, root);
        std::fill_n(own, 2 * words, 0);
        ColumnPicker(graph_.hub_rows, graph_.hub_words, &root, 1)
            .pick(columns.data(), 0, count, words, own);
    }

    // Returns the place of the root's own row.
    Word* keep_columns(int64_t count, Vertex root) {
        columns.resize(count);
        higher = std::lower_bound(columns.begin(), columns.end(), root) - columns.begin();
        words = words_for(count);
        if ((int64_t)rows_.size() < 2 * words * (higher + 1))
            rows_.resize(2 * words * (higher + 1));
        return rows_.data() + 2 * words * higher;
    }

    bool is_cheaper_from_hubs(int64_t entries) const {
        if (graph_.hubs == graph_.n) return true;  // There are no lists of higher neighbours.
        const int64_t count = columns.size();
        const int64_t a_row =
            std::min(kEntriesPerBitTest * count, count / 4 + columns.back() / kBitsPerEntry);
        return columns[higher - 1] < graph_.hubs &&
               a_row * higher < entries / 3 + kEntriesPerList * count;
    }

    // Reading the hubs' rows is most of the time, so only one side of the diagonal is read.
    void pick_from_hubs(bool triangular) {
        for (int64_t c = 0; c < higher; c += kHubsTogether) {
            const int64_t stop = std::min(c + kHubsTogether, higher);
            const ColumnPicker picker(graph_.hub_rows, graph_.hub_words, &columns[c], stop - c);
            Word* to = rows_.data() + 2 * words * c;
            if (triangular) picker.pick(columns.data(), 0, stop, words, to);
            else picker.pick(columns.data(), c, columns.size(), words, to);
        }
        if (!triangular && higher > kHubsTogether) mirror_rows(rows_.data(), 2 * words, higher);
    }

    void keep_triangle() {
        for (int64_t c = 0; c < higher; ++c)
            for (int64_t i = c / 64 * 2; i < 2 * words; ++i)
                rows_[2 * words * c + i] &= low_bits(c - i / 2 * 64);
    }
};

}  // namespace nxs
