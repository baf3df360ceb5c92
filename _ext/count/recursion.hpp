// Counts the sequences within a set of vertices, solving each set once however it was reached.
//
// With C' = C & Out(w), three polynomials count sequences by their length:
//
//   simplices(C)   = 1 + x sum over w in C of simplices(C')
//   open(C)        = x sum over w in C of [open(C') + sum over v in C - C' - w of through(v, C')]
//   through(P, Q)  = x simplices(Q) + x sum over w in P of through(P & Out(w), Q & Out(w))
//
// `open` counts sequences that lack exactly one forward edge, here w -> v. `through` counts
// simplices through one further vertex, of which only P (may precede it) and Q (may follow it)
// matter, so different vertices share entries. A set that holds the root counts only sequences
// that use the root.
//
// Two vertices conflict unless they are reciprocal. Where the conflicts within a set fall into
// separate groups, any sequences from the groups interleave freely, and the set's polynomial is
// a product. That is what makes cliques, and sets close to them, cheap.
#pragma once

#include <variant>

#include "count/memo_table.hpp"
#include "count/vertex_set.hpp"

namespace nxs {

// One root's share of the work. Its higher neighbours are the columns, and it is the next vertex.
struct Neighbourhood {
    bool directed = true;
    int columns = 0, words = 0;
    // For each column, the root, and then each higher vertex two steps from the root: a bitset
    // of the local vertices with an edge into it, then one of those with an edge from it.
    std::vector<Word> rows;
};

// Reports work in table look-ups. A negative answer means that a Python error is set.
struct Heartbeat {
    int (*report)(void*, int64_t) = nullptr;
    void* context = nullptr;
};

struct RootCounts {
    std::vector<Wide> simplices, open;
    int64_t look_ups = 0;
};

template <int W, class Count>
class Recursion {
public:
    // Uses only the first `columns` of the neighbourhood, and sequences of up to `longest`.
    void count(const Neighbourhood& around, int columns, int longest, bool with_open, size_t bytes,
               Heartbeat heartbeat, RootCounts& result) {
        prepare(around, bytes, heartbeat);
        longest = std::min(longest, columns + 2);
        const Set all = Set::below(columns) | root_;
        const int shift = directed_ ? 0 : 1;
        Sum<Count> simplices(frame(), longest), open(frame(), longest);
        simplices.add(solve({all, all, kSimplices}, longest - shift), shift);
        if (with_open) {
            open.add(solve({all, all, kOpen}, longest - shift), shift);
            const Word* row = around.rows.data() + 2 * around.words * (around.columns + 1);
            for (; row != around.rows.data() + around.rows.size(); row += 2 * around.words) {
                // The missing edge joins this vertex and the root, either way.
                const Set before = (Set::read(row, around.words) & all) | root_;
                const Set after = (Set::read(row + around.words, around.words) & all) | root_;
                if (directed_) open.add(solve({before, after, kThrough}, longest), 0);
                else open.add(solve({before, before, kSimplices}, longest - 2), 2);
            }
        }
        const Polynomial<Count> closed_terms = simplices, open_terms = open;
        result.simplices.assign(closed_terms.terms, closed_terms.terms + closed_terms.length);
        result.open.assign(open_terms.terms, open_terms.terms + open_terms.length);
        result.look_ups = look_ups_;
    }

private:
    using Set = VertexSet<W>;
    using Poly = Polynomial<Count>;
    enum Kind : uint8_t { kSimplices, kOpen, kThrough };

    // `before` and `after` are equal except in `through`.
    struct Key {
        static constexpr int kMaxSize = 64 * W;
        Set before, after;
        Kind kind;
        bool operator==(const Key& other) const {
            return (before == other.before) & (after == other.after) & (kind == other.kind);
        }
        Word hash() const { return after.hash(before.hash(kind)); }
        int size() const { return (before | after).size(); }
        Key within(Set set) const { return {before & set, after & set, kind}; }
    };

    struct Pending {
        Key key;
        Word hash;
    };

    static constexpr int kComplete = UINT16_MAX;
    static constexpr int64_t kLookUpsPerReport = 1024;
    static constexpr Count kOne[2] = {0, 1};

    bool directed_ = true;
    Set root_;  // Empty if undirected: there the root is adjacent to all, and only shifts.
    std::vector<Set> into_, out_, conflicts_;
    MemoTable<Key, Count> table_;
    Binomials<Count> binomials_;
    std::vector<Pending> pending_;
    std::vector<std::vector<Count>> frames_;
    size_t depth_ = 0, frame_size_ = 0;
    Heartbeat heartbeat_;
    int64_t look_ups_ = 0;

    void prepare(const Neighbourhood& around, size_t bytes, Heartbeat heartbeat) {
        const int n = around.columns + 1;
        directed_ = around.directed;
        root_ = directed_ ? Set::of(around.columns) : Set{};
        into_.resize(n), out_.resize(n), conflicts_.resize(n);
        for (int v = 0; v < n; ++v) {
            into_[v] = Set::read(&around.rows[2 * v * around.words], around.words);
            out_[v] = Set::read(&around.rows[(2 * v + 1) * around.words], around.words);
            conflicts_[v] = Set::below(n) - (into_[v] & out_[v]) - Set::of(v);
        }
        table_.reset(bytes);
        binomials_.reach(n + 2);
        frame_size_ = n + 4 + kSpareTerms;
        depth_ = look_ups_ = 0;
        pending_.clear();
        heartbeat_ = heartbeat;
    }

    // Memory for one polynomial, until `depth_` is set back.
    Count* frame() {
        if (depth_ == frames_.size()) frames_.emplace_back();
        if (frames_[depth_].size() < frame_size_) frames_[depth_].resize(frame_size_);
        return frames_[depth_++].data();
    }

    // The key's polynomial, right up to the degree `top`. It lasts until the next call.
    Poly solve(const Key& key, int top) { return solve(key, key.hash(), top); }

    Poly solve(const Key& key, Word hash, int top) {
        if (++look_ups_ % kLookUpsPerReport == 0 &&
            heartbeat_.report(heartbeat_.context, kLookUpsPerReport) < 0)
            throw std::runtime_error("stopped");
        if (top < 0) return {kOne, 0};
        if ((key.before | key.after).empty())
            return key.kind == kOpen ? Poly{kOne, 0}
                   : key.kind == kThrough ? Poly{kOne, 2}
                                          : Poly{kOne + 1, 1};
        const auto* known = table_.find(key, hash);
        return known && known->exact_to >= top ? known->value() : compute(key, hash, top);
    }

    __attribute__((noinline)) Poly compute(const Key key, Word hash, int top) {
        const size_t depth = depth_;
        const int longest = key.size() + (key.kind == kThrough);
        top = std::min(top, longest);
        Sum<Count> sum(frame(), top);
        if (!factor(key, top, sum)) {
            if (!directed_) branch_undirected(key, top, sum);
            else if (key.kind == kOpen) branch_open(key.before, top, sum);
            else branch(key, top, sum);
        }
        depth_ = depth;
        // A sequence of four or more has a vertex to spare, so no term follows a zero from x^3 on.
        const Poly value = sum;
        const bool is_complete = top == longest || (top >= 3 && value.length <= top);
        return table_.store(key, hash, value, is_complete ? kComplete : top);
    }

    // Always by the first vertex: taking the last where it has fewer choices makes more sets.
    void branch(const Key& key, int top, Sum<Count>& sum) {
        const bool needs_root = !((key.before | key.after) & root_).empty();
        if (key.kind == kSimplices) {
            if (!needs_root) sum.add_term(0, 1);
        } else if (!needs_root || !(key.after & root_).empty()) {
            sum.add(solve({key.after, key.after, kSimplices}, top - 1), 1);
        }
        const Set first = needs_root ? key.before & (into_.back() | root_) : key.before;
        const size_t start = pending_.size();
        first.for_each([&](int w) { queue(key.within(out_[w])); });
        add_queued(start, top, sum);
    }

    void queue(const Key& key) {
        const Word hash = key.hash();
        table_.prefetch_slot(hash);
        pending_.push_back({key, hash});
    }

    // Adds x times the polynomial of each key queued since `start`.
    void add_queued(size_t start, int top, Sum<Count>& sum) {
        const size_t end = pending_.size();
        if (!table_.fits_cache())
            for (size_t i = start; i < end; ++i) table_.prefetch_entry(pending_[i].hash);
        for (size_t i = start; i < end; ++i)
            sum.add(solve(pending_[i].key, pending_[i].hash, top - 1), 1);
        pending_.resize(start);
    }

    void branch_open(Set set, int top, Sum<Count>& sum) {
        const Set blocks_root = (set & root_).empty() ? Set{} : set - into_.back() - root_;
        const size_t start = pending_.size();
        set.for_each([&](int w) {
            const Set rest = set & out_[w];
            Set missed = root_;
            if ((blocks_root & Set::of(w)).empty()) {
                queue({rest, rest, kOpen});
                missed = set - rest - Set::of(w);
            }
            missed.for_each([&](int v) { queue({rest & into_[v], rest & out_[v], kThrough}); });
        });
        add_queued(start, top, sum);
    }

    // A clique has the vertex with the most conflicts, or has not.
    void branch_undirected(const Key& key, int top, Sum<Count>& sum) {
        int w = 0, most = -1;
        key.before.for_each([&](int v) {
            const int count = (conflicts_[v] & key.before).size();
            if (count > most) w = v, most = count;
        });
        sum.add(solve(key.within(key.before - Set::of(w)), top), 0);
        sum.add(solve(key.within(out_[w]), top - 1), 1);
        if (key.kind == kOpen)
            (conflicts_[w] & key.before).for_each([&](int v) {
                const Set common = key.before & out_[w] & out_[v];
                sum.add(solve({common, common, kSimplices}, top - 2), 2);
            });
    }

    // Writes the key's polynomial as a product, if its conflicts allow.
    bool factor(const Key& key, int top, Sum<Count>& sum) {
        const Set all = key.before | key.after, one_sided = all - (key.before & key.after);
        Set conflicting = one_sided;
        all.for_each([&](int v) { conflicting = conflicting | conflicts_[v]; });
        const Set free = all - conflicting;
        const Binomials<Count>* shuffles = directed_ ? &binomials_ : nullptr;
        if (!free.empty()) {
            const Poly clique = clique_polynomial(free, top);
            sum.add_product(clique, solve(key.within(conflicting), top), shuffles);
            return true;
        }
        // The further vertex of `through` conflicts with those that fit only one side of it.
        const Set group = spread(key.kind == kThrough ? one_sided : Set::of(all.first()), all);
        const Set others = all - group;
        if (others.empty()) return false;
        auto add_product = [&](const Key& a, const Key& b) {
            Sum<Count> copy(frame(), top);
            copy.add(solve(a, top), 0);
            sum.add_product(copy, solve(b, top), shuffles);
        };
        add_product(key.within(group), {others, others, kSimplices});
        if (key.kind == kOpen) add_product({group, group, kSimplices}, key.within(others));
        return true;
    }

    // The members of `all` that a chain of conflicts ties to `group`.
    Set spread(Set group, Set all) const {
        for (Set fresh = group; !fresh.empty() && !(group == all);) {
            Set reached;
            fresh.for_each([&](int v) { reached = reached | conflicts_[v]; });
            fresh = (reached & all) - group;
            group = group | fresh;
        }
        return group;
    }

    // The simplices among vertices without conflicts.
    Poly clique_polynomial(Set set, int top) {
        const int required = !(set & root_).empty(), optional = set.size() - required;
        Sum<Count> sum(frame(), top);
        Count orders = 1;
        for (int k = required; k <= std::min(top, optional + required); ++k) {
            if (directed_ && k > 1) orders = times<Count>(orders, k);
            sum.add_term(k, times(orders, binomials_(optional, k - required)));
        }
        return sum;
    }
};

constexpr int kMaxColumns = 16 * 64 - 1;

// Picks the narrowest sets that hold a neighbourhood, and 128-bit counts only when 64 overflow.
class AnyRecursion {
public:
    template <class... Arguments>
    void count(const Neighbourhood& around, Arguments&&... arguments) {
        try {
            if (around.words == 1) return reuse<1, Word>().count(around, arguments...);
            if (around.words == 2) return reuse<2, Word>().count(around, arguments...);
        } catch (const std::overflow_error&) {
            // Start again with wider counts.
        }
        if (around.words <= 2) return reuse<2, Wide>().count(around, arguments...);
        if (around.words <= 4) return reuse<4, Wide>().count(around, arguments...);
        return reuse<16, Wide>().count(around, arguments...);
    }

private:
    // One at a time, so that there is one table.
    std::variant<Recursion<1, Word>, Recursion<2, Word>, Recursion<2, Wide>, Recursion<4, Wide>,
                 Recursion<16, Wide>>
        current_;

    template <int W, class Count>
    Recursion<W, Count>& reuse() {
        auto* held = std::get_if<Recursion<W, Count>>(&current_);
        return held ? *held : current_.emplace<Recursion<W, Count>>();
    }
};

}  // namespace nxs
