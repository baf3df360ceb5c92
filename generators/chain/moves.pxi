# The moves of a chain, and the chance that each is proposed.
#
# A move picks an edge u -> v to add. If degrees are free it removes a random edge. If they are
# fixed it removes a random u -> x and y -> v, and adds y -> x too. A mirrored move does the same
# to the reversed edges, so it carries reciprocal pairs.

cdef enum Kind:
    UNIFORM  # u -> v is any pair or, with fixed degrees, crosses two random edges
    CLOSE  # it closes a uniformly drawn almost-2-simplex
    RECIPROCATE  # it is the reverse of a random edge
    CYCLE  # instead, a 3-cycle is reversed
    CLOSE_HIGHER  # it closes a higher almost-simplex; the chance is unknown, so for searches only
    KINDS

ctypedef struct Move:
    # The first `size` edges go and the next `size` come.
    int size
    int32_t tails[8]
    int32_t heads[8]
    Kind kind

ctypedef struct Candidate:
    # A vertex and the slots that it fits.
    int32_t vertex
    int first, last


cdef inline void set_edge(Move* move, int at, int32_t u, int32_t v) noexcept nogil:
    move.tails[at], move.heads[at] = u, v


@cython.final
cdef class Proposer:
    cdef ChangingGraph graph
    cdef Stream* stream
    cdef bint fixed_degrees
    cdef double shares[<int>KINDS]
    cdef double mirrored_share
    cdef vector[Candidate] candidates, survivors

    cdef int propose(self, Move* move, int top) except -1 nogil:
        """Fill in `move`, and say whether it leads to a simple graph."""
        cdef double draw = random_unit(self.stream)
        cdef int kind = KINDS - 1
        cdef int32_t u = 0, v = 0, x, y
        while kind > UNIFORM and draw >= self.shares[kind]:
            draw -= self.shares[kind]
            kind -= 1
        move.kind = <Kind>kind
        if kind == CYCLE:
            return self.reverse_cycle(move)
        if kind == CLOSE:
            self.draw_wedge(&u, &v)
        elif kind == CLOSE_HIGHER:
            self.draw_higher(&u, &v, top)
        elif kind == RECIPROCATE:
            self.draw_arc(&v, &u)
        elif self.fixed_degrees:
            u = self.graph.random_tail(self.stream)
            self.draw_arc(&y, &v)
        else:
            u = random_below(self.stream, self.graph.n)
            v = random_below(self.stream, self.graph.n)
        if u == v or self.graph.has(u, v):
            return False
        if self.fixed_degrees:
            if self.graph.outs[u].empty() or self.graph.ins[v].empty():
                return False
            x = random_member(self.graph.outs[u], self.stream)
            y = random_member(self.graph.ins[v], self.stream)
            if x == y or self.graph.has(y, x):
                return False
            move.size = 2
            set_edge(move, 0, u, x)
            set_edge(move, 1, y, v)
            set_edge(move, 2, u, v)
            set_edge(move, 3, y, x)
        else:
            move.size = 1
            self.draw_arc(&move.tails[0], &move.heads[0])
            set_edge(move, 1, u, v)
        if self.mirrored_share > 0 and random_unit(self.stream) < self.mirrored_share:
            return self.mirror(move)
        return True

    cdef double chance(self, const Move* move, int first, double wedges) noexcept nogil:
        """How likely the graph is to propose adding the edges of `move` from `first` on.

        Factors that a move shares with its reverse are left out. `wedges` is the number of
        outcomes of `draw_wedge`.
        """
        cdef double aimed, total, arcs = self.graph.arcs
        cdef int32_t u, v
        cdef int i
        if self.fixed_degrees:
            total = 2 * self.shares[<int>UNIFORM] / (arcs * arcs)
        else:
            total = self.shares[<int>UNIFORM] / (<double>self.graph.n * self.graph.n)
        for i in range(first, first + 1 + self.fixed_degrees):
            u, v = move.tails[i], move.heads[i]
            aimed = self.shares[<int>RECIPROCATE] * self.graph.has(v, u) / arcs
            if self.shares[<int>CLOSE] > 0:
                aimed += self.shares[<int>CLOSE] * self.graph.wedges(u, v) / wedges
            if self.fixed_degrees:
                aimed /= <double>self.graph.out_degree[u] * self.graph.in_degree[v]
            total += aimed
        return total

    cdef inline void draw_arc(self, int32_t* u, int32_t* v) noexcept nogil:
        u[0] = self.graph.random_tail(self.stream)
        v[0] = random_member(self.graph.outs[u[0]], self.stream)

    cdef inline void draw_wedge(self, int32_t* u, int32_t* v) noexcept nogil:
        """The ends of a uniformly drawn divergent, chain or convergent wedge; they may coincide."""
        cdef int32_t centre
        cdef int64_t shape, at
        cdef Vertices* others
        while True:
            shape = random_below(self.stream, 3) if self.graph.directed else 0
            if shape == 0:
                self.draw_arc(&centre, u)
            else:
                self.draw_arc(u, &centre)
            others = &self.graph.ins[centre] if shape == 2 else &self.graph.outs[centre]
            at = random_below(self.stream, self.graph.degree_bound)
            if at < <int64_t>others.size():
                v[0] = others[0][at]
                return

    cdef int draw_higher(self, int32_t* u, int32_t* v, int top) except -1 nogil:
        """Grow a random edge into a face, and pick two vertices that fit its slots in order."""
        cdef int32_t a, b, w
        cdef int _level, _attempt
        cdef Candidate one, other
        self.draw_arc(&a, &b)
        self.candidates.clear()
        for w in self.graph.ins[a]:
            self.candidates.push_back(Candidate(w, 0, self.graph.has(a, w)))
        for w in self.graph.outs[a]:
            if not self.graph.has(w, a):
                self.candidates.push_back(Candidate(w, 1, 1))
        if not self.narrow(b, 1):
            return 0
        for _level in range(random_below(self.stream, max(1, top - 2))):
            one = self.candidates[random_below(self.stream, self.candidates.size())]
            if not self.narrow(one.vertex, one.first):
                break
        for _attempt in range(4):
            one = self.candidates[random_below(self.stream, self.candidates.size())]
            other = self.candidates[random_below(self.stream, self.candidates.size())]
            if one.first > other.last:
                one, other = other, one
            u[0], v[0] = one.vertex, other.vertex
            if u[0] != v[0] and not self.graph.has(u[0], v[0]):
                break
        return 0

    cdef int narrow(self, int32_t w, int slot) except -1 nogil:
        """Insert `w` into the face, unless fewer than two candidates would be left."""
        cdef Candidate c
        cdef bint before, after
        self.survivors.clear()
        for c in self.candidates:
            before = c.first <= slot and self.graph.has(c.vertex, w)
            after = c.last >= slot and self.graph.has(w, c.vertex)
            if before or after:
                self.survivors.push_back(Candidate(
                    c.vertex,
                    c.first if before else max(c.first, slot) + 1,
                    c.last + 1 if after else min(c.last, slot),
                ))
        if self.survivors.size() < 2:
            return False
        self.candidates.swap(self.survivors)
        return True

    cdef bint reverse_cycle(self, Move* move) noexcept nogil:
        """As likely as its reverse, since out-degrees stay."""
        cdef int32_t cycle[4]
        cdef int i
        self.draw_arc(&cycle[0], &cycle[1])
        if self.graph.outs[cycle[1]].empty():
            return False
        cycle[2] = random_member(self.graph.outs[cycle[1]], self.stream)
        cycle[3] = cycle[0]
        move.size = 3
        for i in range(3):
            if not self.graph.has(cycle[i], cycle[i + 1]) or self.graph.has(cycle[i + 1], cycle[i]):
                return False
            set_edge(move, i, cycle[i], cycle[i + 1])
            set_edge(move, 3 + i, cycle[i + 1], cycle[i])
        return True

    cdef bint mirror(self, Move* move) noexcept nogil:
        """Follow the edges that go, and those that come, with their reverses."""
        cdef Move plain = move[0]
        cdef int i, at
        move.size *= 2
        for i in range(move.size):
            if self.graph.has(plain.heads[i], plain.tails[i]) != (i < plain.size):
                return False
            at = i if i < plain.size else i + plain.size
            set_edge(move, at, plain.tails[i], plain.heads[i])
            set_edge(move, at + plain.size, plain.heads[i], plain.tails[i])
        return True
