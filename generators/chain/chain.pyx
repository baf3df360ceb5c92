# instruction sets: portable avx2
"""A Markov chain on the simple graphs with a fixed number of edges, which tracks N_d and A_d.

The edges must be those of a simple graph, with an undirected edge listed once. `search` descends
an energy until the counts are in their windows. `sample` then takes Metropolis-Hastings steps
whose stationary distribution is uniform on the graphs in the windows.

A move is judged twice. Its effect on reciprocity and dimension 2 takes a few intersections, and
settles most moves. Only the rest pay for the simplices around their edges (edge_counts.pxi).
Memory is linear in the edges. After an exception the chain must not be used again.
"""

cimport cython
from libc.math cimport fabs, log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset
from libcpp.vector cimport vector

from nx_simplex._ext.core.bits cimport Word, low_bits, lowest, popcount, words_for
from nx_simplex._ext.core.random_stream cimport Stream, random_below, random_unit
from nx_simplex._ext.core.schedule cimport Worker, tick

import numpy as np

include "edge_set.pxi"
include "changing_graph.pxi"
include "edge_counts.pxi"
include "moves.pxi"
include "goal.pxi"

# A search judges this share of its moves in full, however much they harm dimension 2.
cdef double UNSCREENED = 0.03
# The weight of a graph outside the windows, during a detour.
cdef double OUTSIDE_WEIGHT = 0.25


@cython.final
cdef class Chain:
    cdef ChangingGraph graph
    cdef EdgeCounter counter
    cdef Proposer proposer
    cdef Worker worker
    cdef Stream stream
    cdef Aim aims[MAX_TOP + 2]
    # The highest dimension that is tracked; 1 for none.
    cdef readonly int top
    cdef Counts counts, trial
    cdef readonly int64_t pairs
    # The reciprocal pairs to keep, or -1.
    cdef int64_t fixed_pairs, trial_pairs
    # The 2-simplices on each edge of the move being judged.
    cdef int64_t closed[8]
    cdef int64_t proposed[<int>KINDS]
    cdef int64_t accepted[<int>KINDS]
    cdef vector[Move] detour
    # Tests switch this off, to show that they would notice.
    cdef public bint hastings

    def __init__(
        self, int64_t n, const int32_t[::1] sources, const int32_t[::1] targets, bint directed,
        bint fixed_degrees, bint fixed_pairs, int top, uint64_t seed, Worker worker not None,
    ):
        cdef int64_t i
        cdef Move move
        if not 1 <= top <= MAX_TOP:
            raise ValueError(f"a chain tracks dimensions up to {MAX_TOP}, not {top}")
        self.graph = ChangingGraph(n, sources.shape[0] * (1 if directed else 2), directed)
        self.counter = EdgeCounter(self.graph, worker)
        self.proposer = Proposer()
        self.proposer.graph, self.proposer.stream = self.graph, &self.stream
        self.proposer.fixed_degrees = fixed_degrees
        self.worker, self.top, self.hastings = worker, top, True
        self.stream.state = seed
        with nogil:
            for i in range(sources.shape[0]):
                set_edge(&move, 0, sources[i], targets[i])
                self.judge_low(&move, 0, 1)
                self.graph.sketch(sources[i], targets[i], -1)
                self.judge_high(&move, 0, 1)
                tick(worker, 200)
        self.counts, self.pairs = self.trial, self.trial_pairs
        self.fixed_pairs = self.pairs if fixed_pairs else -1

    def set_aims(self, aims):
        """One mapping with the fields of `Aim` for each dimension from 2 to `top`."""
        for d in range(2, self.top + 1):
            self.aims[d] = aims[d - 2]

    def set_shares(self, shares, double mirrored):
        """The share of each kind of move, adding up to 1, and the share that is mirrored."""
        self.proposer.shares = shares
        self.proposer.mirrored_share = mirrored

    @property
    def simplices(self):
        return {d: self.counts.simplices[d] for d in range(2, self.top + 1)}

    @property
    def almost_simplices(self):
        return {d: self.counts.almost[d] for d in range(2, self.top + 1)}

    @property
    def largest_degree(self):
        cdef int64_t v, largest = 0
        for v in range(self.graph.n):
            largest = max(
                largest, self.graph.out_degree[v] + self.graph.directed * self.graph.in_degree[v]
            )
        return largest

    def take_tallies(self):
        """The moves of each kind that were proposed and accepted since the last call."""
        tallies = list(self.proposed), list(self.accepted)
        memset(self.proposed, 0, sizeof(self.proposed))
        memset(self.accepted, 0, sizeof(self.accepted))
        return tallies

    def edges(self):
        cdef int64_t at = 0, m = self.graph.arcs // (1 if self.graph.directed else 2)
        cdef int32_t u, v
        cdef int32_t[::1] sources = np.empty(m, np.int32), targets = np.empty(m, np.int32)
        for u in range(self.graph.n):
            for v in self.graph.outs[u]:
                if self.graph.directed or u < v:
                    sources[at], targets[at] = u, v
                    at += 1
        return np.asarray(sources), np.asarray(targets)

    def count_among(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """How many of these edges the graph has."""
        cdef int64_t found
        with nogil:
            found = self.graph.ahead.count_among(sources, targets, self.worker)
        return found

    def search(self, int64_t steps):
        """Take up to `steps` Metropolis steps on the energy. True once in the windows."""
        cdef Move move
        cdef bint arrived = self.inside(&self.counts, self.pairs, self.top)
        with nogil:
            while steps > 0 and self.graph.arcs and not arrived:
                steps -= 1
                if self.propose(&move) and self.descend(&move):
                    arrived = self.inside(&self.counts, self.pairs, self.top)
        return arrived

    def sample(self, int64_t steps, int64_t longest_detour=0):
        """Take `steps` steps from a graph in the windows; a refused move counts as one.

        With `longest_detour`, a step may leave the windows for that many moves, and is undone if
        it has not come back by then. Such a path is as likely as its reverse, so the stationary
        distribution stays, and graphs that no single move joins are connected.
        """
        cdef int64_t _step
        if self.graph.arcs == 0:
            return
        with nogil:
            for _step in range(steps):
                self.step(longest_detour)

    cdef inline int propose(self, Move* move) except -1 nogil:
        cdef bint valid = self.proposer.propose(move, self.top)
        self.proposed[<int>move.kind] += 1
        tick(self.worker, 100 + 10 * self.graph.degree_bound)
        return valid

    cdef int descend(self, const Move* move) except -1 nogil:
        cdef double allowed = -log(random_unit(&self.stream)), rise
        cdef int d
        self.sketch(move)
        self.undo(move, True)
        if self.fixed_pairs >= 0 and self.trial_pairs != self.fixed_pairs:
            return False
        rise = self.rise(2)
        if rise > allowed and (self.top == 2 or random_unit(&self.stream) > UNSCREENED):
            return False
        self.apply(move)
        for d in range(3, self.top + 1):
            rise += self.rise(d)
        return self.settle(move, rise <= allowed)

    cdef inline double rise(self, int d) noexcept nogil:
        if (
            self.trial.simplices[d] == self.counts.simplices[d]
            and self.trial.almost[d] == self.counts.almost[d]
        ):
            return 0
        return energy(&self.aims[d], d, &self.trial) - energy(&self.aims[d], d, &self.counts)

    cdef int step(self, int64_t longest_detour) except -1 nogil:
        cdef Move move
        cdef Counts before
        cdef int64_t _move, pairs = self.pairs
        if longest_detour == 0:
            return self.propose(&move) and self.metropolis(&move, 1, 0)
        before = self.counts
        if not (self.propose(&move) and self.metropolis(&move, 1, OUTSIDE_WEIGHT)):
            return 0
        self.detour.clear()
        self.detour.push_back(move)
        for _move in range(longest_detour):
            if self.inside(&self.counts, self.pairs, self.top):
                return 0
            if self.propose(&move) and self.metropolis(&move, OUTSIDE_WEIGHT, OUTSIDE_WEIGHT):
                self.detour.push_back(move)
        if not self.inside(&self.counts, self.pairs, self.top):
            while not self.detour.empty():
                self.undo(&self.detour.back(), False)
                self.accepted[<int>self.detour.back().kind] -= 1
                self.detour.pop_back()
            self.counts, self.pairs = before, pairs
        return 0

    cdef int metropolis(self, const Move* move, double weight, double outside) except -1 nogil:
        """Judge a move from a graph of `weight`. Graphs weigh 1 in the windows, else `outside`."""
        cdef double back = 1, forth = 1, needed
        cdef bint corrected = self.hastings and move.kind != CYCLE
        self.sketch(move)
        cdef double at_most = 1 if self.inside(&self.trial, self.trial_pairs, 2) else outside
        if at_most > 0 and corrected:
            back = self.proposer.chance(move, 0, self.wedges(&self.trial, self.trial_pairs))
        self.undo(move, True)
        if at_most == 0:
            return False
        if corrected:
            forth = self.proposer.chance(move, move.size, self.wedges(&self.counts, self.pairs))
        needed = random_unit(&self.stream) * weight * forth / back
        if needed >= at_most:
            return False
        self.apply(move)
        return self.settle(
            move, needed < outside or self.inside(&self.trial, self.trial_pairs, self.top)
        )

    cdef inline double wedges(self, const Counts* counts, int64_t pairs) noexcept nogil:
        """A_2 in ordered pairs, and the wedges whose ends coincide."""
        if self.graph.directed:
            return counts.almost[2] + 2 * (self.graph.arcs + pairs)
        return 2 * counts.almost[2] + self.graph.arcs

    cdef inline bint inside(self, const Counts* counts, int64_t pairs, int top) noexcept nogil:
        cdef int d
        for d in range(2, min(top, self.top) + 1):
            if not in_window(&self.aims[d], d, counts):
                return False
        return self.fixed_pairs < 0 or pairs == self.fixed_pairs

    cdef inline int judge_low(self, const Move* move, int i, int sign) except -1 nogil:
        """Sketch one edge of a move, and update `trial` in dimension 2."""
        cdef int32_t u = move.tails[i], v = move.heads[i]
        if sign < 0:
            self.graph.sketch(u, v, -1)
        if self.graph.directed:
            self.trial_pairs += sign * self.graph.has(v, u)
        if self.top >= 2:
            self.closed[i] = self.graph.wedges(u, v)
            self.trial.simplices[2] += sign * self.closed[i]
            self.trial.almost[2] += sign * self.graph.wedges_formed(u, v)
        if sign > 0:
            self.graph.sketch(u, v, 1)
        return 0

    cdef inline int judge_high(self, const Move* move, int i, int sign) except -1 nogil:
        """Toggle one edge of a move, and update `trial` above dimension 2."""
        if self.top > 2 and self.closed[i]:
            self.counter.add(move.tails[i], move.heads[i], sign, self.top, &self.trial)
        return self.graph.toggle(move.tails[i], move.heads[i], sign)

    cdef int sketch(self, const Move* move) except -1 nogil:
        cdef int i
        self.trial.simplices[2] = self.counts.simplices[2]
        self.trial.almost[2] = self.counts.almost[2]
        self.trial_pairs = self.pairs
        for i in range(2 * move.size):
            self.judge_low(move, i, -1 if i < move.size else 1)
        return 0

    cdef int apply(self, const Move* move) except -1 nogil:
        """Make a move that was sketched and undone."""
        cdef int i
        for i in range(3, self.top + 1):
            self.trial.simplices[i] = self.counts.simplices[i]
            self.trial.almost[i] = self.counts.almost[i]
        for i in range(2 * move.size):
            self.judge_high(move, i, -1 if i < move.size else 1)
        return 0

    cdef int undo(self, const Move* move, bint sketched) except -1 nogil:
        cdef int i
        for i in reversed(range(2 * move.size)):
            if sketched:
                self.graph.sketch(move.tails[i], move.heads[i], 1 if i < move.size else -1)
            else:
                self.graph.toggle(move.tails[i], move.heads[i], 1 if i < move.size else -1)
        return 0

    cdef int settle(self, const Move* move, bint keep) except -1 nogil:
        """Keep or undo a move that was applied."""
        cdef int d
        if not keep:
            self.undo(move, False)
            return False
        for d in range(2, self.top + 1):
            self.counts.simplices[d] = self.trial.simplices[d]
            self.counts.almost[d] = self.trial.almost[d]
        self.pairs = self.trial_pairs
        self.accepted[<int>move.kind] += 1
        return True
