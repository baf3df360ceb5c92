// Sorted adjacency lists whose entries have 16 bits when the graph is small enough, and 32
// otherwise. Building local rows is bound by how fast these lists stream from memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace nxs {

using Vertex = uint32_t;

struct Lists {
    const int64_t* start = nullptr;
    const void* ids = nullptr;
    bool narrow = false;

    int64_t degree(Vertex v) const { return start[v + 1] - start[v]; }

    template <class Id>
    const Id* begin(Vertex v) const {
        return static_cast<const Id*>(ids) + start[v];
    }

    Vertex at(int64_t entry) const {
        return narrow ? static_cast<const uint16_t*>(ids)[entry]
                      : static_cast<const uint32_t*>(ids)[entry];
    }

    // Calls visit(first, last) with typed pointers to the list of v.
    template <class Visit>
    auto with_list(Vertex v, Visit visit) const {
        if (narrow) {
            auto base = static_cast<const uint16_t*>(ids);
            return visit(base + start[v], base + start[v + 1]);
        }
        auto base = static_cast<const uint32_t*>(ids);
        return visit(base + start[v], base + start[v + 1]);
    }

    // The first entry of v's list that is not below `target`.
    int64_t lower_bound(Vertex v, Vertex target) const {
        return start[v] + with_list(v, [&](auto first, auto last) -> int64_t {
                   return std::lower_bound(first, last, target) - first;
               });
    }

    bool contains(Vertex v, Vertex target) const {
        const int64_t entry = lower_bound(v, target);
        return entry < start[v + 1] && at(entry) == target;
    }

    void copy(Vertex v, std::vector<Vertex>& out) const {
        with_list(v, [&](auto first, auto last) { out.assign(first, last); });
    }

    // out = the members of the sorted `set` that are in v's list, in time near the shorter's size.
    void intersect(Vertex v, const std::vector<Vertex>& set, std::vector<Vertex>& out) const {
        out.clear();
        with_list(v, [&](auto first, auto last) {
            auto a = set.data(), a_end = a + set.size();
            if (last - first > 16 * (a_end - a)) {
                search(a, a_end, first, last, out);
            } else if (a_end - a > 16 * (last - first)) {
                search(first, last, a, a_end, out);
            } else {
                std::set_intersection(a, a_end, first, last, std::back_inserter(out));
            }
        });
    }

private:
    template <class Short, class Long>
    static void search(Short few, Short few_end, Long many, Long many_end,
                       std::vector<Vertex>& out) {
        for (; few != few_end; ++few) {
            many = std::lower_bound(many, many_end, *few);
            if (many == many_end) return;
            if (*many == *few) out.push_back(*few);
        }
    }
};

// Vertices are numbered by rank. In an undirected graph `out` and `into` are the same lists.
struct Adjacency {
    int64_t n = 0;
    bool directed = true;
    Lists out, into;
    const uint32_t* degrees = nullptr;  // An undirected edge counts once.
    // Each edge once more, in the list of its lower end, as 2u if it comes from the higher end u
    // or is undirected, and otherwise as 2u + 1. Absent if all vertices are hubs.
    Lists higher;
    // The first `hubs` vertices also have a row of `hub_words` words over all vertices, laid out
    // as in simd/selection.hpp.
    int64_t hubs = 0, hub_words = 0;
    const uint64_t* hub_rows = nullptr;
};

}  // namespace nxs
