"""Shuffles a directed graph and keeps every degree, by swapping the heads of two edges.

The rows must be those of a simple graph. A pass goes through the rows in two random orders at once,
and swaps each edge of the first with a random edge of the row that the second has reached. Only
those two rows are marked, so a swap needs no search and stays in the cache. Unlike a Curveball
trade, a pass renews a hub's whole row. Some 3-cycles are then reversed, without which not all
graphs with the same degrees can be reached.

The orders do not depend on the edges and each step undoes itself, so the stationary distribution is
uniform. With `hold_pairs`, a swap that changes the number of reciprocal pairs is a Metropolis step.
With `keep_classes`, a row is swapped with those of near nodes of its own group, and a pass does the
same again in the reversed graph. The edges of the last bin are then swapped among themselves. A
pass takes time linear in the edges.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.acceptance cimport is_refused
from nx_simplex._kernels.chain.classes cimport (
    Classes, add_bin_surplus, near_node, start_classes, tally_edge, tally_move, try_in_classes,
)
from nx_simplex._kernels.chain.moves cimport Move, set_edge, set_swap
from nx_simplex._kernels.core.random_stream cimport Stream, random_below, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.space.distance cimport Space, squared_distance

import numpy as np

from nx_simplex._kernels.shuffle.measures import transposed


cdef extern from * nogil:
    void __builtin_prefetch(const void*)


cdef enum:
    # A row changes its partner after about this many swaps, so that it meets several in a pass.
    LONGEST_RUN = 8


@cython.final
cdef class Swaps:
    cdef readonly int64_t moved
    # Tests switch this off, to show that they would notice.
    cdef public bint reverses_cycles
    cdef const int64_t[::1] indptr
    cdef int32_t[::1] indices
    # The nodes that have out-neighbours, twice.
    cdef int32_t[:, ::1] orders
    # For each of the two rows, the nodes that cannot be added to it; then their in-neighbours.
    cdef uint8_t[:, ::1] marks
    cdef Stream stream
    # With `hold_pairs`: the energy of each surplus of pairs, from the middle of the table on.
    cdef const double[::1] energies
    cdef readonly int64_t surplus
    cdef bint holds_pairs
    # And the rows of the reversed graph, with each edge's place in them.
    cdef const int64_t[::1] in_starts
    cdef int32_t[::1] sources
    cdef int64_t[::1] places
    cdef Classes classes
    cdef object tables
    # Whether the rows are those of the reversed graph.
    cdef bint is_reversed
    cdef Worker worker

    def __init__(self, indptr, indices, uint64_t seed, Worker worker not None):
        self.indptr, self.indices = indptr, np.array(indices, np.int32)
        self.orders = np.tile(np.flatnonzero(np.diff(indptr)).astype(np.int32), (2, 1))
        self.marks = np.zeros((4, len(indptr) - 1), np.uint8)
        self.stream.state, self.worker, self.reverses_cycles = seed, worker, True

    def hold_pairs(self, int64_t surplus, const double[::1] energies):
        """The graph has `surplus` pairs too many. It never leaves the table of `energies`."""
        if energies.shape[0] % 2 == 0 or abs(surplus) > energies.shape[0] // 2:
            raise ValueError("the energies do not reach the surplus")
        self.energies, self.surplus, self.holds_pairs = energies, surplus, True
        self.find_places()

    def keep_classes(self, tables):
        """From `ClassTables`, whose slacks the graph must be within."""
        cdef int64_t u, i
        self.tables = tables
        start_classes(&self.classes, tables)
        with nogil:
            for u in range(self.indptr.shape[0] - 1):
                for i in range(self.indptr[u], self.indptr[u + 1]):
                    tally_edge(&self.classes, u, self.indices[i], 1)
                tick(self.worker, 20 * (self.indptr[u + 1] - self.indptr[u]))

    def bin_surplus(self):
        """For each bin, the edges more than observed."""
        surplus = np.zeros(self.classes.space.bins)
        add_bin_surplus(&self.classes, surplus)
        return surplus

    cdef find_places(self):
        cdef int64_t u, i, n = self.indptr.shape[0] - 1
        cdef int64_t[::1] filled = np.zeros(n + 1, np.int64)
        np.cumsum(np.bincount(self.indices, minlength=n), out=np.asarray(filled)[1:])
        self.in_starts, self.sources = np.array(filled), np.empty_like(self.indices)
        self.places = np.empty(self.indices.shape[0], np.int64)
        with nogil:
            for u in range(n):
                for i in range(self.indptr[u], self.indptr[u + 1]):
                    self.places[i] = filled[self.indices[i]]
                    self.sources[self.places[i]] = u
                    filled[self.indices[i]] += 1
                tick(self.worker, 5 + 5 * (self.indptr[u + 1] - self.indptr[u]))

    def rows(self):
        """The graph as compressed rows, which are not sorted and change with the next pass."""
        return np.asarray(self.indptr), np.asarray(self.indices)

    def run(self, int64_t passes):
        cdef int64_t _pass, _attempt, size = self.orders.shape[1]
        for _pass in range(passes if size else 0):
            for _side in range(2 if self.classes.groups else 0):
                with nogil:
                    self.swap_with_near_nodes()
                self.reverse_graph()
            with nogil:
                if self.classes.groups == NULL:
                    self.shuffle(&self.orders[0, 0])
                    self.shuffle(&self.orders[1, 0])
                    self.swap_all()
                elif self.classes.space.bins > 1:
                    self.swap_longest_edges()
                if self.reverses_cycles:
                    for _attempt in range(random_below(&self.stream, 3 + size // 16)):
                        self.reverse_cycle()

    cdef reverse_graph(self):
        self.indptr, self.indices = transposed(self.indptr, self.indices, self.worker)
        self.is_reversed = not self.is_reversed
        if self.holds_pairs:
            self.find_places()

    cdef void shuffle(self, int32_t* order) noexcept nogil:
        cdef int64_t i, j
        for i in range(1, self.orders.shape[1]):
            j = random_below(&self.stream, i + 1)
            order[i], order[j] = order[j], order[i]

    cdef inline void mark(self, int which, int32_t v, uint8_t value) noexcept nogil:
        cdef uint8_t* marks = &self.marks[which, 0]
        cdef const int32_t* indices = &self.indices[0]
        cdef int64_t i
        marks[v] = value
        for i in range(self.indptr[v], self.indptr[v + 1]):
            marks[indices[i]] = value
        if self.holds_pairs:
            marks, indices = &self.marks[2 + which, 0], &self.sources[0]
            for i in range(self.in_starts[v], self.in_starts[v + 1]):
                marks[indices[i]] = value

    cdef inline void prefetch(self, int which, int64_t i) noexcept nogil:
        """Rows come in random order, so the processor cannot foresee them."""
        cdef const int32_t* row
        if i + 6 < self.orders.shape[1]:
            __builtin_prefetch(&self.indptr[self.orders[which, i + 6]])
            row = &self.indices[self.indptr[self.orders[which, i + 3]]]
            __builtin_prefetch(row)
            __builtin_prefetch(row + 16)

    cdef int swap_all(self) except -1 nogil:
        cdef int64_t i, at, size, reached = 0, left = 0
        cdef int32_t u, y = -1
        for i in range(self.orders.shape[1]):
            u = self.orders[0, i]
            self.prefetch(0, i)
            self.mark(0, u, 1)
            at = self.indptr[u]
            while at < self.indptr[u + 1]:
                if left == 0:
                    if y >= 0:
                        self.mark(1, y, 0)
                    y = self.orders[1, reached]
                    self.prefetch(1, reached)
                    reached, left = reached + 1, self.indptr[y + 1] - self.indptr[y]
                    self.mark(1, y, 1)
                size = min(left, self.indptr[u + 1] - at)
                if u != y:
                    self.swap(u, at, size, y)
                at, left = at + size, left - size
            self.mark(0, u, 0)
            tick(self.worker, 20 + 10 * (at - self.indptr[u]))
        self.mark(1, y, 0)
        return 0

    cdef int swap_with_near_nodes(self) except -1 nogil:
        """Reversing sorts the rows, and an order that depends on the edges would bias the swaps."""
        cdef int64_t i, at, size
        cdef int32_t u, y
        for i in range(self.indptr.shape[0] - 1):
            u = self.classes.order[i]
            self.mark(0, u, 1)
            at = self.indptr[u]
            self.shuffle_row(u)
            while at < self.indptr[u + 1]:
                y = near_node(&self.classes, &self.stream, u)
                size = 1 if y < 0 else max(1, self.indptr[y + 1] - self.indptr[y])
                size = min(size, self.indptr[u + 1] - at, LONGEST_RUN + size // 4)
                if y >= 0 and self.indptr[y + 1] > self.indptr[y]:
                    self.mark(1, y, 1)
                    self.swap(u, at, size, y)
                    self.mark(1, y, 0)
                at += size
            self.mark(0, u, 0)
            tick(self.worker, 20 + 80 * (at - self.indptr[u]))
        return 0

    cdef inline bint is_longest(self, int32_t u, int32_t v) noexcept nogil:
        cdef const Space* space = &self.classes.space
        return squared_distance(space, u, v) >= space.thresholds[space.bins - 2]

    cdef int swap_longest_edges(self) except -1 nogil:
        """The last bin has no upper end, which swaps with near nodes would be slow to explore."""
        cdef vector[int64_t] longest
        cdef vector[int32_t] tails
        cdef int64_t i, _attempt, first, second, size, arcs = self.indices.shape[0]
        cdef int32_t u
        for u in range(self.indptr.shape[0] - 1):
            for i in range(self.indptr[u], self.indptr[u + 1]):
                if self.is_longest(u, self.indices[i]):
                    longest.push_back(i)
                    tails.push_back(u)
            tick(self.worker, 5 + 5 * (self.indptr[u + 1] - self.indptr[u]))
        size = longest.size()
        for _attempt in range(min(4 * size * self.classes.group_count, arcs // 16 + 1)):
            first, second = random_below(&self.stream, size), random_below(&self.stream, size)
            self.swap_longest(longest[first], tails[first], longest[second], tails[second])
            tick(self.worker, 200)
        return 0

    cdef void swap_longest(self, int64_t i, int32_t u, int64_t j, int32_t y) noexcept nogil:
        """If both edges stay in the last bin, and no reciprocal pair changes."""
        cdef int32_t x = self.indices[i], v = self.indices[j]
        cdef const int32_t* groups = self.classes.groups
        cdef Move move
        if (
            (groups[u] != groups[y] and groups[x] != groups[v])
            or not (self.is_longest(u, v) and self.is_longest(y, x))
            or self.find(u, v) or self.find(y, x)
            or self.find(x, u) or self.find(v, y) or self.find(v, u) or self.find(x, y)
        ):
            return
        set_swap(&move, u, x, y, v)
        if self.classes_accept(&move, 2, &self.stream):
            self.indices[i], self.indices[j] = v, x
            if self.holds_pairs:
                self.swap_places(i, u, j, y)
            self.moved += 1

    cdef inline void shuffle_row(self, int32_t u) noexcept nogil:
        cdef int64_t i, j, first = self.indptr[u]
        for i in range(first + 1, self.indptr[u + 1]):
            j = first + random_below(&self.stream, i + 1 - first)
            self.indices[i], self.indices[j] = self.indices[j], self.indices[i]
            if self.holds_pairs:
                self.places[i], self.places[j] = self.places[j], self.places[i]

    cdef inline void swap(self, int32_t u, int64_t at, int64_t size, int32_t y) noexcept nogil:
        """Swap `size` heads of row `u` with random ones of row `y`, if the graph stays simple."""
        cdef int32_t* heads = &self.indices[at]
        cdef int32_t* row = &self.indices[self.indptr[y]]
        cdef uint8_t* in_first = &self.marks[0, 0]
        cdef uint8_t* in_second = &self.marks[1, 0]
        cdef int64_t i, j, moved = 0, length = self.indptr[y + 1] - self.indptr[y]
        cdef int32_t x, v
        cdef Stream stream = self.stream
        cdef Move move
        for i in range(size):
            # One choice more than the row has: without pauses a tiny graph's chain is periodic.
            j = random_below(&stream, length + 1)
            if j == length:
                continue
            x, v = heads[i], row[j]
            if in_first[v] | in_second[x]:
                continue
            if self.classes.groups:
                set_swap(&move, u, x, y, v)
                if not self.classes_accept(&move, 2, &stream):
                    continue
            if self.holds_pairs:
                if not self.accepts(x, v, &stream):
                    if self.classes.groups:
                        tally_move(&self.classes, &move, -1)
                    continue
                self.swap_places(at + i, u, self.indptr[y] + j, y)
            heads[i], row[j] = v, x
            in_first[x] = in_second[v] = 0
            in_first[v] = in_second[x] = 1
            moved += 1
        self.stream, self.moved = stream, self.moved + moved

    cdef inline bint classes_accept(self, Move* move, int size, Stream* stream) noexcept nogil:
        """If they do, their tallies have the move made."""
        cdef int i
        move.size = size
        for i in range(2 * size if self.is_reversed else 0):
            set_edge(move, i, move.heads[i], move.tails[i])
        cdef double rise = try_in_classes(&self.classes, move)
        if self.classes.excess or is_refused(rise, stream):
            tally_move(&self.classes, move, -1)
            return False
        return True

    cdef inline bint accepts(self, int32_t x, int32_t v, Stream* stream) noexcept nogil:
        """Judge the swap that gives `v` to the first row and `x` to the second."""
        cdef int64_t middle = self.energies.shape[0] // 2
        cdef int change = self.marks[2, v] - self.marks[2, x] + self.marks[3, x] - self.marks[3, v]
        cdef int64_t before = middle + self.surplus, after = before + change
        if change and not (
            0 <= after <= 2 * middle
            and self.energies[after] - self.energies[before] <= -log(random_unit(stream))
        ):
            return False
        self.surplus += change
        return True

    cdef inline void swap_places(self, int64_t i, int32_t u, int64_t j, int32_t y) noexcept nogil:
        """Follow, in the reversed graph, a swap of edge `i` of row `u` with edge `j` of row `y`."""
        self.places[i], self.places[j] = self.places[j], self.places[i]
        self.sources[self.places[i]], self.sources[self.places[j]] = u, y

    cdef inline int32_t* find(self, int32_t u, int32_t v) noexcept nogil:
        cdef int64_t i
        for i in range(self.indptr[u], self.indptr[u + 1]):
            if self.indices[i] == v:
                return &self.indices[i]
        return NULL

    cdef inline int32_t* random_edge(self, int32_t u) noexcept nogil:
        cdef int64_t size = self.indptr[u + 1] - self.indptr[u]
        return &self.indices[self.indptr[u] + random_below(&self.stream, size)] if size else NULL

    cdef int reverse_cycle(self) except -1 nogil:
        cdef int32_t a = self.orders[0, random_below(&self.stream, self.orders.shape[1])]
        cdef int32_t* ab = self.random_edge(a)
        cdef int32_t* bc = self.random_edge(ab[0])
        if bc == NULL:
            return 0
        cdef int32_t b = ab[0], c = bc[0]
        cdef int32_t* ca = self.find(c, a)
        cdef bint is_cycle = ca and not (self.find(b, a) or self.find(c, b) or self.find(a, c))
        cdef Move move
        cdef int i
        cdef int32_t nodes[4]
        nodes[0], nodes[1], nodes[2], nodes[3] = a, b, c, a
        if is_cycle and self.classes.groups:
            for i in range(3):
                set_edge(&move, i, nodes[i], nodes[i + 1])
                set_edge(&move, 3 + i, nodes[i + 1], nodes[i])
            is_cycle = self.classes_accept(&move, 3, &self.stream)
        if is_cycle:
            ab[0], bc[0], ca[0] = c, a, b
            if self.holds_pairs:  # No pair changes.
                self.swap_places(ab - &self.indices[0], a, bc - &self.indices[0], b)
                self.swap_places(bc - &self.indices[0], b, ca - &self.indices[0], c)
            self.moved += 1
        return tick(self.worker, 50 + self.indptr[c + 1] - self.indptr[c])
