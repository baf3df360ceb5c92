// Packs the bitsets of hubs, which span the whole graph, to a root's neighbours.
//
// pack(graph, columns, hubs, to) writes the interleaved rows of the first `hubs` of the rising
// `columns`. kBitsPerEntry is how many bits of a row it packs in the time that one entry of a list
// is looked up.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "graph/adjacency.hpp"
#include "core/bits.hpp"
#include "simd/packer.hpp"

namespace nxs {

#if defined(__AVX2__) && !defined(__AVX512VBMI2__)

// Columns are sparse in a hub's row, so `pext` would move only a few bits at a time. Instead, byte
// shuffles gather the bytes of 16 columns, in both directions, and one test gives their 32 bits.
class HubPacker {
public:
    static constexpr int kBitsPerEntry = 64;

    void pack(const Adjacency& graph, const std::vector<Vertex>& columns, int64_t hubs, Word* to) {
        const int64_t words = words_for(columns.size());
        plan(columns, 64 / kGroup * words);
        // Several rows share the cost of each piece. The last is repeated to fill its set.
        for (int64_t k = 0; k < hubs; k += kTogether) {
            const Word* sources[kTogether];
            char* targets[kTogether];
            for (int r = 0; r < kTogether; ++r) {
                const int64_t row = std::min(k + r, hubs - 1);
                sources[r] = graph.hub_rows + 2 * graph.hub_words * columns[row];
                targets[r] = (char*)(to + 2 * words * row);
            }
            pack_together(sources, targets);
        }
    }

private:
    static constexpr int kGroup = 16, kTogether = 6;
    static constexpr uint8_t kNone = 0x80;

    // A piece is the columns of a group that lie in one source word. It has the bytes to take from
    // that word's two directions, or kNone, and the word's place in a row.
    std::vector<uint8_t> bytes_;
    std::vector<uint32_t> offsets_;
    // Where each group's pieces end, and each column's bit in its byte.
    std::vector<uint32_t> ends_;
    std::vector<uint8_t> bits_;

    void plan(const std::vector<Vertex>& columns, int64_t groups) {
        const int64_t count = columns.size();
        const int64_t most = std::min<int64_t>(count, groups + columns.back() / 64 + 1);
        bytes_.assign(2 * kGroup * most, kNone);
        bits_.assign(kGroup * groups, 0);
        offsets_.resize(most);
        ends_.resize(groups);
        uint8_t *bytes = bytes_.data(), *bits = bits_.data();
        uint32_t* offsets = offsets_.data();
        const Vertex* column = columns.data();
        int64_t piece = -1;
        for (int64_t group = 0, c = 0; group < groups; ++group) {
            Vertex word = ~Vertex{0};
            for (const int64_t stop = std::min(count, c + kGroup); c < stop; ++c) {
                const Vertex v = column[c];
                piece += v / 64 != word;
                word = v / 64;
                offsets[piece] = 2 * word;
                uint8_t* byte = bytes + 2 * kGroup * piece + c % kGroup;
                byte[0] = v / 8 % 8, byte[kGroup] = 8 + v / 8 % 8;
                bits[c] = 1 << v % 8;
            }
            ends_[group] = piece + 1;
        }
    }

    void pack_together(const Word* const* from, char* const* to) const {
        auto twice = [](const void* at) {
            return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)at));
        };
        const __m256i* bytes = (const __m256i*)bytes_.data();
        const uint32_t *offsets = offsets_.data(), *ends = ends_.data();
        const uint8_t* bits = bits_.data();
        for (size_t group = 0, groups = ends_.size(), piece = 0; group < groups; ++group) {
            __m256i found[kTogether] = {};
            for (; piece < ends[group]; ++piece)
                for (int r = 0; r < kTogether; ++r)
                    found[r] |= _mm256_shuffle_epi8(twice(from[r] + offsets[piece]),
                                                    _mm256_loadu_si256(bytes + piece));
            const __m256i bit = twice(bits + kGroup * group);
            const size_t place = group / 4 * 2 * sizeof(Word) + group % 4 * 2;
            for (int r = 0; r < kTogether; ++r) {
                const uint32_t both = ~_mm256_movemask_epi8(
                    _mm256_cmpeq_epi8(found[r] & bit, _mm256_setzero_si256()));
                const uint16_t into = both, out = both >> kGroup;
                std::memcpy(to[r] + place, &into, 2);
                std::memcpy(to[r] + place + sizeof(Word), &out, 2);
            }
        }
    }
};

#else

class HubPacker {
public:
    static constexpr int kBitsPerEntry = Packer::kBitsPerEntry;

    void pack(const Adjacency& graph, const std::vector<Vertex>& columns, int64_t hubs, Word* to) {
        members_.assign(words_for(int64_t{columns.back()} + 1), 0);
        for (Vertex v : columns) members_[v >> 6] |= Word{1} << (v & 63);
        packer_.plan(members_.data(), members_.size());
        packer_.pack_rows(hubs, graph.hub_rows, graph.hub_words, to);
    }

private:
    std::vector<Word> members_;
    Packer packer_;
};

#endif

}  // namespace nxs
