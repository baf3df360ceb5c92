// Prefetches what local_rows.hpp will read for a root, in three stages, each of which reads what
// the last one fetched. In a large sparse graph a root's work is short, and would otherwise start
// with three cache misses in a row. Roots are mostly taken in runs of rising rank.
#pragma once

#include "count/mark_rows.hpp"
#include "graph/adjacency.hpp"
#include "simd/intrinsics.hpp"

namespace nxs {

class RootFetcher {
public:
    RootFetcher(const Adjacency& graph, int64_t root)
        : graph_(graph), root_(root),
          is_wanted_(graph.higher.start && graph.out.start[graph.n] >= kLeastEdges &&
                     root < graph.n && graph.degrees[root] <= kFewLists) {}

    NXS_INLINE void own_lists() const {
        if (!is_wanted_) return;
        for (const Lists* lists : {&graph_.into, &graph_.out})
            fetch_lines(address(*lists, root_), lists->degree(root_) / 16 + 2);
    }

    // These two are for the neighbours below `limit`.
    NXS_INLINE void list_starts(Vertex limit) const {
        for_neighbours(limit, [&](Vertex v) NXS_INLINE {
            fetch_lines(graph_.higher.start + v, 1);
            fetch_lines(graph_.degrees + std::min<Vertex>(v, root_), 1);
        });
    }

    NXS_INLINE void higher_lists(Vertex limit) const {
        for_neighbours(limit, [&](Vertex v) NXS_INLINE {
            fetch_lines(address(graph_.higher, v), 3);
        });
    }

private:
    static constexpr int64_t kLeastEdges = 1 << 20;  // A smaller graph stays in the cache.

    const Adjacency& graph_;
    const int64_t root_;
    const bool is_wanted_;

    static const char* address(const Lists& lists, Vertex v) {
        return (const char*)lists.ids + (lists.start[v] << (lists.narrow ? 1 : 2));
    }

    // Not `with_list`, whose call GCC drops when it only prefetches.
    template <class Visit>
    NXS_INLINE void for_neighbours(Vertex limit, Visit visit) const {
        if (!is_wanted_) return;
        for (const Lists* lists : {&graph_.into, &graph_.out})
            for (int64_t e = lists->start[root_], stop = lists->start[root_ + 1];
                 e < stop && lists->at(e) < limit; ++e)
                visit(lists->at(e));
    }
};

}  // namespace nxs
