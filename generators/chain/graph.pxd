# The graph that a chain edits: neighbour lists and, if it is dense enough, a bit matrix.
#
# A move is first made on trial, with `flip`, and then either flipped back or committed. With a
# matrix the lists lag behind during the trial. Memory is linear in the edges.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Word, popcount, words_for
from nx_simplex._kernels.core.random_stream cimport Stream, random_below


cdef extern from "core/buffer.hpp" namespace "nxs" nogil:
    void ask_for_huge_pages(void*, size_t)


ctypedef vector[int32_t] Vertices

cdef enum:
    # The sides of a vertex. In an undirected graph they are the same.
    IN = 0
    OUT = 1
    # A matrix is kept while a row has at most this many words for each neighbour.
    WORDS_A_NEIGHBOUR = 8


cdef struct Graph:
    # An undirected edge is two arcs.
    int64_t n, arcs
    bint directed
    # The words in a row of the matrix, or 0 without one.
    int64_t words
    vector[Word] matrix
    vector[Vertices] lists
    Vertices degrees
    # At least every degree.
    int64_t degree_bound
    # Each vertex once for each arc that leaves it, the places that it holds there, and free ones.
    Vertices tails
    vector[vector[int64_t]] places
    vector[int64_t] vacant
    # Two nodes change places by exchanging their labels, which are their numbers outside the chain.
    Vertices label, vertex_with
    # Scratch, all zero between calls.
    vector[uint8_t] marks


cdef inline int64_t side_of(const Graph* g, int64_t v, int side) noexcept nogil:
    return 2 * v + (side & g.directed)


cdef inline Vertices* neighbours(Graph* g, int32_t v, int side) noexcept nogil:
    return &g.lists[side_of(g, v, side)]


cdef inline int64_t degree(const Graph* g, int32_t v, int side) noexcept nogil:
    return g.degrees[side_of(g, v, side)]


cdef inline Word* row(Graph* g, int64_t v, int side) noexcept nogil:
    return g.matrix.data() + side_of(g, v, side) * g.words


cdef inline int32_t* find(Vertices* vertices, int32_t v) noexcept nogil:
    """Where `v` is in the list, or NULL."""
    cdef int32_t* at = vertices.data()
    cdef int32_t* end = at + vertices.size()
    cdef int i, found
    while end - at >= 16:  # Without a branch inside, the compiler uses vectors.
        found = 0
        for i in range(16):
            found |= at[i] == v
        if found:
            break
        at += 16
    while at != end:
        if at[0] == v:
            return at
        at += 1
    return NULL


cdef inline bint has(Graph* g, int32_t u, int32_t v) noexcept nogil:
    if g.words:
        return (row(g, u, OUT)[v >> 6] >> (v & 63)) & 1
    if degree(g, u, OUT) <= degree(g, v, IN):
        return find(neighbours(g, u, OUT), v) != NULL
    return find(neighbours(g, v, IN), u) != NULL


cdef inline bint has_neighbour(Graph* g, int32_t v, int side, int32_t w) noexcept nogil:
    if g.words:  # A move asks several times about the same v, whose row is then in the cache.
        return (row(g, v, side)[w >> 6] >> (w & 63)) & 1
    return has(g, v, w) if side == OUT else has(g, w, v)


cdef inline int edit_list(Graph* g, int32_t v, int side, int32_t w, int sign) except -1 nogil:
    cdef Vertices* vertices = neighbours(g, v, side)
    if sign > 0:
        vertices.push_back(w)
        g.degree_bound = max(g.degree_bound, <int64_t>vertices.size())
    else:
        find(vertices, w)[0] = vertices.back()
        vertices.pop_back()
    return 0


cdef inline int flip(Graph* g, int32_t u, int32_t v, int sign) except -1 nogil:
    """Add an absent edge on trial, with `sign` 1, or remove a present one, with -1."""
    g.degrees[side_of(g, u, OUT)] += sign
    g.degrees[side_of(g, v, IN)] += sign
    if not g.words:
        return edit_list(g, u, OUT, v, sign) + edit_list(g, v, IN, u, sign)
    row(g, u, OUT)[v >> 6] ^= <Word>1 << (v & 63)
    row(g, v, IN)[u >> 6] ^= <Word>1 << (u & 63)
    return 0


cdef inline int edit_tails(Graph* g, int32_t u, int sign) except -1 nogil:
    if sign < 0:
        g.vacant.push_back(g.places[u].back())
        g.places[u].pop_back()
    else:
        g.tails[g.vacant.back()] = u
        g.places[u].push_back(g.vacant.back())
        g.vacant.pop_back()
    return 0


cdef inline int commit(Graph* g, int32_t u, int32_t v, int sign, bint same_degrees) except -1 nogil:
    """Keep a flip. The edges that a move removes must be committed before those that it adds."""
    if g.words:
        edit_list(g, u, OUT, v, sign)
        edit_list(g, v, IN, u, sign)
    if not same_degrees:
        edit_tails(g, u, sign)
        if not g.directed:
            edit_tails(g, v, sign)
    return 0


cdef inline void exchange_labels(Graph* g, int32_t u, int32_t v) noexcept nogil:
    g.label[u], g.label[v] = g.label[v], g.label[u]
    g.vertex_with[g.label[u]], g.vertex_with[g.label[v]] = u, v


cdef inline int start_empty(Graph* g, int64_t n, int64_t arcs, bint directed) except -1 nogil:
    """Make room for `arcs` arcs."""
    cdef int64_t i
    g.n, g.arcs, g.directed, g.degree_bound = n, arcs, directed, 0
    g.words = words_for(n) if n * words_for(n) <= WORDS_A_NEIGHBOUR * max(arcs, n) else 0
    g.matrix.reserve(2 * n * g.words)
    ask_for_huge_pages(g.matrix.data(), g.matrix.capacity() * sizeof(Word))
    g.matrix.resize(2 * n * g.words)
    g.lists.resize(2 * n)
    g.degrees.resize(2 * n)
    g.places.resize(n)
    g.marks.resize(n)
    g.tails.resize(arcs)
    g.vacant.resize(arcs)
    for i in range(arcs):
        g.vacant[i] = arcs - 1 - i
    for i in range(n):
        g.label.push_back(i)
        g.vertex_with.push_back(i)
    return 0


cdef inline int32_t random_tail(Graph* g, Stream* stream) noexcept nogil:
    """With a random one of its out-neighbours, a uniformly drawn arc."""
    return g.tails[random_below(stream, g.arcs)]


cdef inline int32_t random_neighbour(Graph* g, int32_t v, int side, Stream* stream) noexcept nogil:
    return neighbours(g, v, side)[0][random_below(stream, degree(g, v, side))]


cdef inline int64_t triangles(Graph* g, int32_t u, int32_t v) noexcept nogil:
    """The almost-2-simplices that u -> v closes, whether or not it is an edge."""
    cdef int64_t k, found = 0
    cdef int32_t w
    cdef const Word* to_u = row(g, u, IN)
    cdef const Word* to_v = row(g, v, IN)
    cdef const Word* from_u = row(g, u, OUT)
    cdef const Word* from_v = row(g, v, OUT)
    cdef uint8_t* marks = g.marks.data()
    if g.words and g.directed:
        for k in range(g.words):
            found += popcount(to_u[k] & to_v[k]) + popcount(from_u[k] & to_v[k])
            found += popcount(from_u[k] & from_v[k])
        return found
    if g.words:
        for k in range(g.words):
            found += popcount(from_u[k] & from_v[k])
        return found
    for w in neighbours(g, u, OUT)[0]:
        marks[w] = 1
    for w in neighbours(g, v, OUT)[0]:
        found += marks[w]
    if g.directed:
        for w in neighbours(g, u, IN)[0]:
            marks[w] += 1
        for w in neighbours(g, v, IN)[0]:
            found += marks[w]
        for w in neighbours(g, u, IN)[0]:
            marks[w] = 0
    for w in neighbours(g, u, OUT)[0]:
        marks[w] = 0
    return found
