# The counts that a chain tracks, and how one edge changes them.
#
# Dimension 2 takes a few intersections. Above it, the neighbours of the edge's ends are renumbered
# into short bitsets for edge_counts.hpp.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset
from libcpp.vector cimport vector

from nx_simplex._ext.chain.graph cimport IN, OUT, Graph, Vertices, degree, has, neighbours, row
from nx_simplex._ext.core.bits cimport Word, extract, lowest, popcount, words_for
from nx_simplex._ext.core.schedule cimport Worker, tick


cdef extern from "chain/edge_counts.hpp" namespace "nxs" nogil:
    enum:
        MAX_TOP "nxs::EdgeCounter::MAX_TOP"

    cdef struct EdgeRows:
        int64_t words
        const Word* rows
        const Word* both
        const Word* either

    cdef cppclass EdgeCounter:
        int64_t* simplices
        int64_t* almost
        int64_t visited
        bint count(const EdgeRows&, bint, int, int (*)(void*) except -1 nogil, void*) except +


cdef struct Counts:
    # The reciprocal pairs, and the excess of classes.pxd.
    int64_t pairs, excess
    int64_t simplices[64]
    int64_t almost[64]


cdef struct Scratch:
    EdgeCounter counter
    EdgeRows edge
    # `ends` has the in- and out-row of a, those of b, and then `both` and `either` of `edge`.
    vector[Word] rows, ends
    # With a matrix: the vertices that matter, those that fit the edge, and the words in use.
    vector[Word] kept, fitting
    Vertices used
    # With lists: the neighbours of the ends, and each vertex's place among them or -1.
    Vertices members, place


cdef inline int start_scratch(Scratch* scratch, const Graph* g) except -1 nogil:
    scratch.kept.resize(g.words)
    scratch.fitting.resize(3 * g.words)
    scratch.used.resize(g.words + 1)
    if not g.words:
        scratch.members.resize(g.n + 1)
        scratch.place.resize(g.n, -1)
    return 0


cdef inline void copy_counts(Counts* to, const Counts* counts, int top) noexcept nogil:
    cdef int d
    to.pairs, to.excess = counts.pairs, counts.excess
    for d in range(2, top + 1):
        to.simplices[d], to.almost[d] = counts.simplices[d], counts.almost[d]


cdef inline void add_low(
    Counts* counts, Graph* g, int32_t u, int32_t v, int sign, int64_t closed
) noexcept nogil:
    """Update the pairs and dimension 2 for an edge that is absent now and closes `closed`."""
    cdef int64_t wedges = degree(g, u, OUT) + degree(g, v, IN)
    cdef bint reciprocal
    if g.directed:
        reciprocal = has(g, v, u)
        counts.pairs += sign * reciprocal
        wedges = 2 * (wedges - reciprocal) + degree(g, u, IN) + degree(g, v, OUT)
    counts.simplices[2] += sign * closed
    counts.almost[2] += sign * wedges


cdef inline int64_t tetrahedra(Scratch* scratch, Graph* g, int32_t a, int32_t b) noexcept nogil:
    """The 3-simplices on a -> b (twice as many if undirected). It needs the matrix."""
    cdef int64_t i, j, k, q, used = 0, found = 0
    cdef int part, later, parts = 3 if g.directed else 1
    cdef Word rest
    cdef Word* fitting = scratch.fitting.data()
    cdef const Word* out
    for k in range(g.words):
        scratch.used[used] = k
        fitting[3 * used] = row(g, a, IN)[k] & row(g, b, IN)[k]
        fitting[3 * used + 1] = row(g, a, OUT)[k] & row(g, b, IN)[k] if g.directed else 0
        fitting[3 * used + 2] = row(g, a, OUT)[k] & row(g, b, OUT)[k] if g.directed else 0
        used += (fitting[3 * used] | fitting[3 * used + 1] | fitting[3 * used + 2]) != 0
    for part in range(parts):
        for i in range(used):
            rest = fitting[3 * i + part]
            while rest:
                out = row(g, 64 * scratch.used[i] + lowest(rest), OUT)
                rest &= rest - 1
                for j in range(used):
                    q = scratch.used[j]
                    for later in range(part, 3):
                        found += popcount(out[q] & fitting[3 * j + later])
    return found


cdef inline int make_room(Scratch* scratch, int64_t size, int64_t rows) except -1 nogil:
    """For `rows` vertices' rows over `size` vertices."""
    cdef int64_t words = max(1, words_for(size))
    if <int64_t>scratch.rows.size() < 2 * rows * words:
        scratch.rows.resize(2 * rows * words)
    if <int64_t>scratch.ends.size() < 10 * words:
        scratch.ends.resize(10 * words)
    scratch.edge.words, scratch.edge.rows = words, scratch.rows.data()
    return 0


cdef inline void pack_row(
    Scratch* scratch, int64_t used, const Word* bits, Word* to
) noexcept nogil:
    cdef int64_t i, size, filled = 0
    cdef Word mask, piece, packed = 0
    cdef Word* end = to + scratch.edge.words
    for i in range(used):
        mask = scratch.kept[scratch.used[i]]
        piece, size = extract(bits[scratch.used[i]], mask), popcount(mask)
        packed |= piece << filled
        filled += size
        if filled >= 64:
            to[0] = packed
            to += 1
            filled -= 64
            packed = piece >> (size - filled) if filled else 0
    if to != end:
        to[0] = packed


cdef inline int rows_from_matrix(Scratch* scratch, Graph* g, int32_t a, int32_t b) except -1 nogil:
    cdef int64_t k, q, place, words, size = 0, used = 0
    cdef int side
    cdef Word rest, around_a, around_b
    cdef Word* kept = scratch.kept.data()
    cdef Word* fitting = scratch.fitting.data()
    cdef Word* reached = fitting + g.words
    cdef const Word* into
    cdef const Word* out
    for k in range(g.words):
        around_a = row(g, a, IN)[k] | row(g, a, OUT)[k]
        around_b = row(g, b, IN)[k] | row(g, b, OUT)[k]
        fitting[k] = (around_a & row(g, b, IN)[k]) | (row(g, a, OUT)[k] & row(g, b, OUT)[k])
        reached[k] = fitting[k]
        kept[k] = around_a | around_b
        size += popcount(kept[k])
    kept[a >> 6] &= ~(<Word>1 << (a & 63))
    kept[b >> 6] &= ~(<Word>1 << (b & 63))
    if size > 64:  # Only the neighbours of a fitting vertex can be in a slot.
        for k in range(g.words):
            rest = fitting[k]
            while rest:
                into, out = row(g, 64 * k + lowest(rest), IN), row(g, 64 * k + lowest(rest), OUT)
                rest &= rest - 1
                for q in range(g.words):
                    reached[q] |= into[q] | out[q]
        for k in range(g.words):
            kept[k] &= reached[k]
    size = 0
    for k in range(g.words):
        scratch.used[used] = k
        used += kept[k] != 0
        size += popcount(kept[k])
    make_room(scratch, size, size)
    words, size = scratch.edge.words, 0
    for k in range(g.words):
        rest = fitting[k]
        while rest:
            place = size + popcount(kept[k] & ((rest & (~rest + 1)) - 1))
            for side in range(1 + g.directed):
                pack_row(
                    scratch, used, row(g, 64 * k + lowest(rest), side),
                    &scratch.rows[(2 * place + side) * words],
                )
            rest &= rest - 1
        size += popcount(kept[k])
    for side in range(2):
        pack_row(scratch, used, row(g, a, side), &scratch.ends[side * words])
        pack_row(scratch, used, row(g, b, side), &scratch.ends[(2 + side) * words])
    return 0


cdef inline void fill_row(Scratch* scratch, Vertices* vertices, Word* to) noexcept nogil:
    cdef int32_t w, place
    memset(to, 0, scratch.edge.words * sizeof(Word))
    for w in vertices[0]:
        # Few neighbours are local, so a branch on each would be mispredicted.
        place = scratch.place[w]
        to[max(place, 0) >> 6] |= <Word>(place >= 0) << (place & 63)


cdef inline int rows_from_lists(Scratch* scratch, Graph* g, int32_t a, int32_t b) except -1 nogil:
    cdef uint8_t* marks = g.marks.data()
    cdef int64_t i, words, size = 0, fitting = 0
    cdef int32_t w
    cdef int end, side, fits
    # Bits 0 to 3 of a mark stand for the in- and out-list of a and those of b.
    marks[a] = marks[b] = 1
    for end in range(4):
        for w in neighbours(g, a if end < 2 else b, end & 1)[0]:
            scratch.members[size] = w
            size += marks[w] == 0
            marks[w] |= 1 << end
    marks[a] = marks[b] = 0
    for i in range(size):
        w = scratch.members[i]
        fits = (marks[w] & 4 and marks[w] & 3) or marks[w] & 10 == 10
        marks[w] = 0
        if fits:
            scratch.members[i], scratch.members[fitting] = scratch.members[fitting], w
            fitting += 1
    make_room(scratch, size, fitting)
    words = scratch.edge.words
    for i in range(size):
        scratch.place[scratch.members[i]] = i
    for i in range(fitting):
        for side in range(1 + g.directed):
            fill_row(
                scratch, neighbours(g, scratch.members[i], side),
                &scratch.rows[(2 * i + side) * words],
            )
    for end in range(4):
        fill_row(scratch, neighbours(g, a if end < 2 else b, end & 1), &scratch.ends[end * words])
    for i in range(size):
        scratch.place[scratch.members[i]] = -1
    return 0


cdef inline int poll(void* worker) except -1 nogil:
    return tick(<Worker>worker, 200_000)


cdef inline int64_t add_high(
    Counts* counts, Scratch* scratch, Graph* g, int32_t a, int32_t b, int sign, int top,
    Worker worker,
) except -1 nogil:
    """Update dimensions 3 to `top` for an edge, present or not. Returns the simplices visited."""
    cdef int64_t k, words
    cdef int part, d
    cdef Word of_a, of_b
    if g.words:
        rows_from_matrix(scratch, g, a, b)
    else:
        rows_from_lists(scratch, g, a, b)
    words = scratch.edge.words
    cdef Word* ends = scratch.ends.data()
    for part in range(3):
        for k in range(words):
            of_a, of_b = ends[(part > 0) * words + k], ends[(2 + (part > 1)) * words + k]
            ends[(4 + part) * words + k], ends[(7 + part) * words + k] = of_a & of_b, of_a | of_b
    scratch.edge.both, scratch.edge.either = ends + 4 * words, ends + 7 * words
    if not scratch.counter.count(scratch.edge, g.directed, top, poll, <void*>worker):
        return -1  # `poll` has raised.
    for d in range(3, top + 1):
        counts.simplices[d] += sign * scratch.counter.simplices[d]
        counts.almost[d] += sign * scratch.counter.almost[d]
    return scratch.counter.visited
