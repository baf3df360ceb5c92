"""Shuffles a graph and keeps every degree.

The edges must be those of a simple graph, sorted by source, with an undirected edge listed once.
A step swaps the heads of two edges or, in a directed graph, reverses a 3-cycle, without which
some graphs with the same degrees cannot be reached. Each proposal is as likely as its reverse and
a refused one counts as a step, so the stationary distribution is uniform. A step takes constant
time.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._ext.core.bits cimport Word, words_for
from nx_simplex._ext.core.random_stream cimport Stream, random_below, random_unit, random_word
from nx_simplex._ext.core.schedule cimport Worker, tick

import numpy as np

include "../chain/edge_set.pxi"


@cython.final
cdef class Swaps:
    cdef readonly int64_t accepted
    cdef bint directed
    cdef double cycle_share
    cdef int32_t[::1] tails, heads
    cdef int64_t[::1] first
    cdef EdgeSet present
    cdef Stream stream
    cdef Worker worker

    def __init__(
        self, n, sources, targets, bint directed, double cycle_share, uint64_t seed,
        Worker worker not None,
    ):
        cdef int64_t i
        self.directed = directed
        self.cycle_share = cycle_share if directed else 0
        self.tails = np.array(sources, np.int32)
        self.heads = np.array(targets, np.int32)
        self.first = np.searchsorted(sources, np.arange(n + 1)).astype(np.int64)
        self.present = EdgeSet(n, len(sources) * (1 if directed else 2))
        self.stream.state = seed
        self.worker = worker
        with nogil:
            for i in range(self.tails.shape[0]):
                self.flip(self.tails[i], self.heads[i])
                tick(worker, 10)

    def run(self, int64_t steps):
        cdef int64_t _step
        if self.tails.shape[0] < 2:
            return
        with nogil:
            for _step in range(steps):
                if random_unit(&self.stream) < self.cycle_share:
                    self.accepted += self.reverse_cycle()
                else:
                    self.accepted += self.swap()
                tick(self.worker, 30)

    def edges(self):
        return np.array(self.tails), np.array(self.heads)

    def count_among(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """How many of these edges the graph has."""
        cdef int64_t found
        with nogil:
            found = self.present.count_among(sources, targets, self.worker)
        return found

    cdef inline void flip(self, int32_t u, int32_t v) noexcept nogil:
        self.present.flip(u, v)
        if not self.directed:
            self.present.flip(v, u)

    cdef inline void redirect(self, int64_t edge, int32_t head) noexcept nogil:
        self.flip(self.tails[edge], self.heads[edge])
        self.flip(self.tails[edge], head)
        self.heads[edge] = head

    cdef inline bint swap(self) noexcept nogil:
        cdef int64_t i = random_below(&self.stream, self.tails.shape[0])
        cdef int64_t j = random_below(&self.stream, self.tails.shape[0])
        if not self.directed and random_word(&self.stream) & 1:
            self.tails[j], self.heads[j] = self.heads[j], self.tails[j]
        cdef int32_t u = self.tails[i], x = self.heads[i], y = self.tails[j], v = self.heads[j]
        if u == v or y == x or self.present.has(u, v) or self.present.has(y, x):
            return False
        self.redirect(i, v)
        self.redirect(j, x)
        return True

    cdef bint reverse_cycle(self) noexcept nogil:
        cdef int64_t ab = random_below(&self.stream, self.tails.shape[0])
        cdef int32_t a = self.tails[ab], b = self.heads[ab]
        cdef int64_t choices = self.first[b + 1] - self.first[b]
        if choices == 0:
            return False
        cdef int64_t bc = self.first[b] + random_below(&self.stream, choices)
        cdef int32_t c = self.heads[bc]
        if not self.present.has(c, a):
            return False
        if self.present.has(b, a) or self.present.has(c, b) or self.present.has(a, c):
            return False
        cdef int64_t ca = self.first[c]
        while self.heads[ca] != a:
            ca += 1
        self.redirect(ab, c)
        self.redirect(bc, a)
        self.redirect(ca, b)
        return True
