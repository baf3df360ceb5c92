# The graph that a chain edits. An undirected edge is held as two arcs.

ctypedef vector[int32_t] Vertices


cdef inline void drop(Vertices& vertices, int32_t v) noexcept nogil:
    cdef int32_t* at = vertices.data()
    while at[0] != v:
        at += 1
    at[0] = vertices.back()
    vertices.pop_back()


@cython.final
cdef class ChangingGraph:
    """Neighbour lists and an edge set, with room for `arcs` arcs. It starts empty."""

    cdef int64_t n, arcs
    cdef bint directed
    cdef vector[Vertices] outs, ins
    cdef Vertices out_degree, in_degree
    # At least every degree.
    cdef int64_t degree_bound
    # `behind` is the transpose, kept only as a matrix.
    cdef EdgeSet ahead, behind
    # Each vertex once for each arc that leaves it, the places that it holds there, and free ones.
    cdef Vertices tails
    cdef vector[vector[int64_t]] places
    cdef vector[int64_t] vacant
    # Scratch, all zero between calls.
    cdef vector[uint8_t] marks

    def __init__(self, int64_t n, int64_t arcs, bint directed):
        cdef int64_t i
        self.n, self.arcs, self.directed = n, arcs, directed
        self.ahead = EdgeSet(n, arcs)
        self.behind = EdgeSet(n, arcs) if self.ahead.is_matrix else None
        self.outs.resize(n)
        self.ins.resize(n)
        self.out_degree.resize(n)
        self.in_degree.resize(n)
        self.places.resize(n)
        self.marks.resize(n)
        self.tails.resize(arcs)
        for i in range(arcs):
            self.vacant.push_back(arcs - 1 - i)

    cdef inline bint has(self, int32_t u, int32_t v) noexcept nogil:
        return self.ahead.has(u, v)

    cdef inline void set_arc(self, int32_t u, int32_t v, int sign) noexcept nogil:
        self.ahead.flip(u, v)
        if self.ahead.is_matrix:
            self.behind.flip(v, u)
        self.out_degree[u] += sign
        self.in_degree[v] += sign

    cdef int list_arc(self, int32_t u, int32_t v, int sign) except -1 nogil:
        if sign < 0:
            drop(self.outs[u], v)
            drop(self.ins[v], u)
            self.vacant.push_back(self.places[u].back())
            self.places[u].pop_back()
            return 0
        self.outs[u].push_back(v)
        self.ins[v].push_back(u)
        self.tails[self.vacant.back()] = u
        self.places[u].push_back(self.vacant.back())
        self.vacant.pop_back()
        self.degree_bound = max(self.degree_bound, self.out_degree[u], self.in_degree[v])
        return 0

    cdef int toggle(self, int32_t u, int32_t v, int sign) except -1 nogil:
        """Add an absent edge, with `sign` 1, or remove a present one, with -1."""
        self.set_arc(u, v, sign)
        self.list_arc(u, v, sign)
        if not self.directed:
            self.set_arc(v, u, sign)
            self.list_arc(v, u, sign)
        return 0

    cdef inline int sketch(self, int32_t u, int32_t v, int sign) except -1 nogil:
        """A faster `toggle` that may leave the lists behind, so it has to be undone."""
        if not self.ahead.is_matrix:
            return self.toggle(u, v, sign)
        self.set_arc(u, v, sign)
        if not self.directed:
            self.set_arc(v, u, sign)
        return 0

    cdef inline int32_t random_tail(self, Stream* stream) noexcept nogil:
        """With a random one of its heads, a uniformly drawn arc."""
        return self.tails[random_below(stream, self.arcs)]

    cdef int64_t wedges(self, int32_t u, int32_t v) noexcept nogil:
        """The almost-2-simplices that u -> v closes, whether or not it is an edge."""
        cdef int64_t i, found = 0
        cdef int32_t w
        cdef const Word* from_u
        cdef const Word* from_v
        cdef const Word* to_u
        cdef const Word* to_v
        cdef uint8_t* marks = self.marks.data()
        if self.ahead.is_matrix:
            from_u, from_v = self.ahead.row(u), self.ahead.row(v)
            if not self.directed:
                for i in range(self.ahead.row_words):
                    found += popcount(from_u[i] & from_v[i])
                return found
            to_u, to_v = self.behind.row(u), self.behind.row(v)
            for i in range(self.ahead.row_words):
                found += popcount(to_u[i] & to_v[i]) + popcount(from_u[i] & to_v[i])
                found += popcount(from_u[i] & from_v[i])
            return found
        for w in self.outs[u]:
            marks[w] = 1
        for w in self.outs[v]:
            found += marks[w]
        if self.directed:
            for w in self.ins[u]:
                marks[w] += 1
            for w in self.ins[v]:
                found += marks[w]
            for w in self.ins[u]:
                marks[w] = 0
        for w in self.outs[u]:
            marks[w] = 0
        return found

    cdef inline int64_t wedges_formed(self, int32_t u, int32_t v) noexcept nogil:
        """What the absent edge u -> v would add to A_2."""
        if not self.directed:
            return <int64_t>self.out_degree[u] + self.out_degree[v]
        return (
            2 * (<int64_t>self.out_degree[u] + self.in_degree[v] - self.has(v, u))
            + self.in_degree[u] + self.out_degree[v]
        )


cdef inline int32_t random_member(Vertices& vertices, Stream* stream) noexcept nogil:
    return vertices[random_below(stream, vertices.size())]
