# The counts that a chain tracks, and how one edge changes them.
#
# Dimension 2 takes a few intersections. Above it, the neighbours of the edge's ends are renumbered
# into short bitsets for edge_counts.hpp. low_simplices.hpp can read the matrix as it is.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.graph cimport IN, OUT, Graph, Vertices, degree, has, neighbours, row
from nx_simplex._kernels.core.bits cimport Word, extract, lowest, popcount, words_for
from nx_simplex._kernels.core.schedule cimport Worker, tick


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


cdef extern from "chain/low_simplices.hpp" namespace "nxs" nogil:
    cdef cppclass LowSimplices:
        int64_t load(const EdgeRows&, bint) except +
        int64_t four_simplices()


cdef struct Counts:
    # The reciprocal pairs, and the excess of classes.pxd.
    int64_t pairs, excess
    int64_t simplices[64]
    int64_t almost[64]


cdef struct Piece:
    # Some bits of one word of a row, and their place in a word of the packed row.
    Word mask
    int32_t word, shift


cdef struct Scratch:
    EdgeCounter counter
    EdgeRows edge
    # `ends` has the in- and out-row of a, those of b, and then `both` and `either` of `edge`.
    vector[Word] rows, ends
    # With a matrix: the vertices that matter, those that fit the edge, and the words in use.
    vector[Word] kept, fitting
    Vertices used
    # The pieces of the kept vertices, and where those of each packed word end.
    vector[Piece] pieces
    Vertices piece_stops
    # With lists: the neighbours of the ends, and each vertex's place among them or -1. With a
    # matrix: the vertices that fit the edge, and the place of each word's first kept vertex.
    Vertices members, place


cdef inline int start_scratch(Scratch* scratch, const Graph* g) except -1 nogil:
    scratch.kept.resize(g.words)
    scratch.fitting.resize(3 * g.words)
    scratch.used.resize(g.words + 1)
    scratch.pieces.resize(2 * g.words + 1)
    scratch.piece_stops.resize(g.words + 1)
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


cdef inline int make_room(Scratch* scratch, int64_t size, int64_t rows) except -1 nogil:
    """For `rows` vertices' rows over `size` vertices."""
    cdef int64_t words = max(1, words_for(size))
    if <int64_t>scratch.rows.size() < 2 * rows * words:
        scratch.rows.resize(2 * rows * words)
    if <int64_t>scratch.ends.size() < 10 * words:
        scratch.ends.resize(10 * words)
    scratch.edge.words, scratch.edge.rows = words, scratch.rows.data()
    return 0


cdef inline int64_t find_kept(Scratch* scratch, Graph* g, int32_t a, int32_t b) noexcept nogil:
    """Mark the vertices that matter, list those that fit the edge, and return their number."""
    cdef int64_t i, k, size = 0, used = 0, count = 0, words = g.words
    cdef Word rest
    cdef Word* kept = scratch.kept.data()
    cdef Word* reached = scratch.fitting.data()
    cdef int32_t* words_used = scratch.used.data()
    cdef int32_t* members = scratch.members.data()
    cdef const Word* to_a = row(g, a, IN)
    cdef const Word* to_b = row(g, b, IN)
    cdef const Word* from_a = row(g, a, OUT)
    cdef const Word* from_b = row(g, b, OUT)
    cdef const Word* into
    cdef const Word* out
    for k in range(words):
        reached[k] = ((to_a[k] | from_a[k]) & to_b[k]) | (from_a[k] & from_b[k])
    for k in range(words):
        kept[k] = to_a[k] | from_a[k] | to_b[k] | from_b[k]
    for k in range(words):
        size += popcount(kept[k])
        words_used[used] = k
        used += reached[k] != 0
    for i in range(used):
        rest = reached[words_used[i]]
        while rest:
            members[count] = 64 * words_used[i] + lowest(rest)
            count += 1
            rest &= rest - 1
    kept[a >> 6] &= ~(<Word>1 << (a & 63))
    kept[b >> 6] &= ~(<Word>1 << (b & 63))
    if size > 64:  # Only the neighbours of a fitting vertex can be in a slot.
        for i in range(count):
            into, out = row(g, members[i], IN), row(g, members[i], OUT)
            for k in range(words):
                reached[k] |= into[k] | out[k]
        for k in range(words):
            kept[k] &= reached[k]
    return count


cdef inline int64_t cut_into_pieces(Scratch* scratch, int64_t words) noexcept nogil:
    """Returns the number of kept vertices."""
    cdef int64_t k, size = 0, count = 0, room, _
    cdef Word mask, later
    cdef const Word* kept = scratch.kept.data()
    cdef Piece* pieces = scratch.pieces.data()
    cdef int32_t* stops = scratch.piece_stops.data()
    cdef int32_t* place = scratch.place.data()
    for k in range(words):
        mask, room, place[k] = kept[k], 64 - (size & 63), size
        pieces[count] = Piece(mask, k, size & 63)
        size += popcount(mask)
        if popcount(mask) >= room:
            later = mask
            for _ in range(room):
                later &= later - 1
            pieces[count].mask ^= later
            count += 1
            stops[(size >> 6) - 1] = count
            pieces[count], mask = Piece(later, k, 0), later
        count += mask != 0
    stops[size >> 6] = count
    return size


cdef inline void pack_rows(Scratch* scratch, Graph* g, int32_t v, Word* to) noexcept nogil:
    """The in-row and then the out-row of `v`, over the kept vertices."""
    cdef int64_t k, words = scratch.edge.words
    cdef Word packed_in, packed_out
    cdef const Word* into = row(g, v, IN)
    cdef const Word* out = row(g, v, OUT)
    cdef const Piece* piece = scratch.pieces.data()
    cdef const Piece* stop
    for k in range(words):
        packed_in = packed_out = 0
        stop = scratch.pieces.data() + scratch.piece_stops[k]
        while piece != stop:
            packed_in |= extract(into[piece.word], piece.mask) << piece.shift
            packed_out |= extract(out[piece.word], piece.mask) << piece.shift
            piece += 1
        to[k], to[words + k] = packed_in, packed_out


cdef inline int rows_from_matrix(Scratch* scratch, Graph* g, int32_t a, int32_t b) except -1 nogil:
    cdef int64_t i, v, place, fitting = find_kept(scratch, g, a, b)
    cdef int64_t size = cut_into_pieces(scratch, g.words)
    make_room(scratch, size, size)
    for i in range(fitting):
        v = scratch.members[i]
        place = scratch.place[v >> 6] + popcount(scratch.kept[v >> 6] & ((<Word>1 << (v & 63)) - 1))
        pack_rows(scratch, g, v, &scratch.rows[2 * place * scratch.edge.words])
    pack_rows(scratch, g, a, &scratch.ends[0])
    pack_rows(scratch, g, b, &scratch.ends[2 * scratch.edge.words])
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


cdef inline int find_edge_rows(Scratch* scratch, Graph* g, int32_t a, int32_t b) except -1 nogil:
    cdef int64_t k, words
    cdef int part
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
    return 0


cdef inline int64_t load_low(
    LowSimplices* low, Scratch* scratch, Graph* g, int32_t a, int32_t b
) except -1 nogil:
    """For an edge, present or not. Returns its 3-simplices."""
    # In local variables, or each store would have them read again.
    cdef int64_t k, words = g.words
    cdef Word* both = scratch.fitting.data()
    if not words:
        find_edge_rows(scratch, g, a, b)
        return low.load(scratch.edge, g.directed)
    cdef const Word* to_a = row(g, a, IN)
    cdef const Word* to_b = row(g, b, IN)
    cdef const Word* from_a = row(g, a, OUT)
    cdef const Word* from_b = row(g, b, OUT)
    for k in range(words):
        both[k], both[words + k] = to_a[k] & to_b[k], from_a[k] & to_b[k]
        both[2 * words + k] = from_a[k] & from_b[k]
    return low.load(EdgeRows(words, g.matrix.data(), both, NULL), g.directed)


cdef inline int poll(void* worker) except -1 nogil:
    return tick(<Worker>worker, 200_000)


cdef inline int64_t add_high(
    Counts* counts, Scratch* scratch, Graph* g, int32_t a, int32_t b, int sign, int top,
    Worker worker,
) except -1 nogil:
    """Update dimensions 3 to `top` for an edge, present or not. Returns the simplices visited."""
    cdef int d
    find_edge_rows(scratch, g, a, b)
    if not scratch.counter.count(scratch.edge, g.directed, top, poll, <void*>worker):
        return -1  # `poll` has raised.
    for d in range(3, top + 1):
        counts.simplices[d] += sign * scratch.counter.simplices[d]
        counts.almost[d] += sign * scratch.counter.almost[d]
    return scratch.counter.visited
