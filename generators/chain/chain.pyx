# instruction sets: portable avx2
"""A Markov chain on the simple graphs with a fixed number of edges, which tracks N_d and A_d.

The rows must be those of a simple graph, symmetric if it is undirected. `close` leads it to
the constraints, as closure.pxd says. `run` takes Metropolis-Hastings steps for the energy of
`Energy`, and may leave the constraints' windows; watched only inside them, it has that distribution
restricted to them.

A step is judged up to three times (delayed acceptance). Two predictions refuse most bad moves
cheaply: one of the tilt, from the counts up to N_3, and one of the whole energy, from those up to
N_4. The exact energy then corrects them.
Memory is linear in the edges. After an exception the chain must not be used again.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.acceptance cimport is_refused
from nx_simplex._kernels.chain.classes cimport (
    Classes, add_bin_surplus, start_classes, passes_classes, tally_edge,
)
from nx_simplex._kernels.chain.constraints cimport (
    Energy, are_met, energy_besides_tilt, find_deviations, tilt_energy,
)
from nx_simplex._kernels.chain.counts cimport (
    MAX_TOP, Counts, add_high, add_low, copy_counts, load_low, start_scratch,
)
from nx_simplex._kernels.chain.closure cimport Closure, close_step, end_round, start_closure
from nx_simplex._kernels.chain.exchange cimport Exchanger, adapt_leniency, log_chance_of_reverse
from nx_simplex._kernels.chain.graph cimport (
    IN, OUT, Graph, commit, degree, flip, neighbours, start_empty, triangles,
)
from nx_simplex._kernels.chain.history cimport History, forget, record, undo_last
from nx_simplex._kernels.chain.moves cimport (
    EXCHANGE, FOUR_CYCLE, HUBS, KINDS, RECIPROCATE, Move, Proposer, aimed_chance, draw_kind,
)
from nx_simplex._kernels.chain.prediction cimport (
    FEATURES, FIRST_FEATURES, Low, Prediction, exact_features, find_features, low_counts,
    predicted_excess,
)
from nx_simplex._kernels.chain.proposals cimport Proposals, propose_kind
from nx_simplex._kernels.chain.sums cimport Sums, add_deviations, add_jump, add_to_regression
from nx_simplex._kernels.chain.trial cimport Trial, keep, take_back, try_high, try_low, try_middle
from nx_simplex._kernels.chain.worms cimport Worm, run_worm
from nx_simplex._kernels.core.random_stream cimport Stream, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick

import numpy as np

cdef enum:
    # A move that touches fewer 3-simplices takes little longer to count than to predict.
    LEAST_TO_PREDICT = 20


@cython.final
cdef class Chain:
    cdef Graph graph
    cdef Trial trial
    cdef Proposer proposer
    cdef Proposals kinds
    # Those that the structs point into.
    cdef list arrays
    cdef Stream stream
    cdef Worker worker
    cdef Energy energy
    # The deviations of the graph and of the move on trial.
    cdef vector[double] x, next_x
    # For the same two, the tilt and the rest of the energy.
    cdef double tilt, walls, next_tilt, next_walls
    cdef readonly bint inside
    cdef bint next_inside

    cdef Prediction prediction
    cdef Closure closure
    # Moves that touch more 3-simplices than this are tried less often, in proportion. 0 for none.
    cdef double heavy

    cdef History history
    # Whether `history` leads back to a graph inside the windows.
    cdef readonly bint can_return
    # After this many steps or moves outside the windows, the chain returns. Such a path is as
    # likely as its reverse, so the distribution inside stays the same.
    cdef public int64_t longest_excursion, most_moves_outside
    # Tests switch this off, to show that they would notice.
    cdef public bint hastings

    # Sums since the chain was made; `sums` describes them.
    cdef readonly int64_t steps, steps_inside
    cdef Sums summed
    cdef int64_t[:, ::1] moves
    cdef double[:, ::1] deviations, products, jumps, regression

    def __init__(
        self, const int64_t[::1] indptr, const int32_t[::1] indices, bint directed,
        bint fixed_degrees, int top, counts, uint64_t seed, Worker worker not None,
    ):
        cdef int64_t n = indptr.shape[0] - 1, i
        cdef int32_t u
        cdef bint is_counted = counts is not None
        if not 1 <= top <= MAX_TOP:
            raise ValueError(f"a chain tracks dimensions up to {MAX_TOP}, not {top}")
        self.worker, self.hastings, self.stream.state = worker, True, seed
        self.arrays = []
        self.longest_excursion = self.most_moves_outside = INT64_MAX
        self.trial.graph = self.proposer.graph = &self.graph
        self.trial.fixed_degrees = self.proposer.fixed_degrees = fixed_degrees
        self.trial.top, self.proposer.stream = top, &self.stream
        self.kinds.exchanger.trial, self.kinds.exchanger.prediction = &self.trial, &self.prediction
        with nogil:
            start_empty(&self.graph, n, indices.shape[0], directed)
            start_scratch(&self.trial.scratch, &self.graph)
            for u in range(n):
                for i in range(indptr[u], indptr[u + 1]):
                    if directed or u < indices[i]:
                        self.add_edge(u, indices[i], is_counted)
                        tick(worker, 50 if is_counted else 500)
        if is_counted:
            self.trial.before.pairs = counts[0]
            for d in range(2, top + 1):
                self.trial.before.simplices[d] = counts[2 * d - 3]
                self.trial.before.almost[d] = counts[2 * d - 2]
        degrees = np.diff(indptr) + np.bincount(indices, minlength=n)
        for u in np.argsort(-degrees, kind="stable").tolist():
            self.kinds.exchanger.by_degree.push_back(u)
        self.set_constraints([])

    cdef int add_edge(self, int32_t u, int32_t v, bint is_counted) except -1 nogil:
        cdef Trial* t = &self.trial
        cdef int64_t closed
        if not is_counted:
            closed = triangles(&self.graph, u, v) if t.top >= 2 else 0
            add_low(&t.before, &self.graph, u, v, 1, closed)
            if closed and t.top > 2:
                add_high(&t.before, &t.scratch, &self.graph, u, v, 1, t.top, self.worker)
        flip(&self.graph, u, v, 1)
        return commit(&self.graph, u, v, 1, False)

    def keep_classes(self, tables):
        """From `ClassTables`. `set_constraints` must follow."""
        cdef Classes* c = &self.trial.classes
        cdef int32_t u, v
        self.arrays.append(tables)
        start_classes(c, tables)
        with nogil:
            for u in range(self.graph.n):
                for v in neighbours(&self.graph, u, OUT)[0]:
                    if self.graph.directed or u < v:
                        tally_edge(c, u, v, 1)
                tick(self.worker, 20 * degree(&self.graph, u, OUT))
        self.proposer.groups, self.trial.before.excess = c.groups, c.excess

    def keep_skeleton(
        self, const int32_t[:, ::1] ends, const int64_t[::1] class_starts,
        const int64_t[::1] class_stops,
    ):
        """For the moves that change directions; `set_moves` must give a share to no other."""
        self.arrays += ends, class_starts, class_stops
        skeleton = &self.kinds.skeleton
        skeleton.size, skeleton.ends[0], skeleton.ends[1] = ends.shape[1], &ends[0, 0], &ends[1, 0]
        skeleton.class_starts, skeleton.class_stops = &class_starts[0], &class_stops[0]

    def bin_surplus(self):
        """For each bin, the edges more than observed."""
        surplus = np.zeros(self.trial.classes.space.bins)
        add_bin_surplus(&self.trial.classes, surplus)
        return surplus

    def set_constraints(self, constraints):
        """Mappings with the fields of `Constraint`. This clears the walls, prediction and sums."""
        size = len(constraints)
        self.energy.constraints.clear()
        for constraint in constraints:
            self.energy.constraints.push_back(constraint)
        self.x.resize(size)
        self.next_x.resize(size)
        self.prediction.x.resize(size)
        self.moves = np.zeros((4, KINDS), np.int64)
        self.deviations, self.jumps = np.zeros((4, size)), np.zeros((size + 1, size))
        self.products = np.zeros((size, size))
        self.regression = np.zeros((FEATURES, FEATURES + size))
        self.summed = Sums(size, 0, NULL, NULL, NULL, &self.regression[0, 0])
        if size:
            self.summed.deviations, self.summed.jumps = &self.deviations[0, 0], &self.jumps[0, 0]
            self.summed.products = &self.products[0, 0]
        self.set_walls(np.zeros(size), np.zeros((size, size)), np.zeros(size), 0, np.zeros(size))
        self.set_prediction(np.zeros(FIRST_FEATURES), np.zeros((size, FEATURES)))

    def set_walls(
        self, const double[::1] tilt, const double[:, ::1] precision, const double[::1] nearness,
        double focus, const double[::1] centring,
    ):
        cdef size_t i, j, size = self.energy.constraints.size()
        if {len(tilt), len(nearness), len(centring), len(precision), precision.shape[1]} != {size}:
            raise ValueError("the walls do not fit the constraints")
        self.energy.focus = focus
        self.energy.tilt.resize(size)
        self.energy.nearness.resize(size)
        self.energy.centring.resize(size)
        self.energy.precision.resize(size * size)
        for i in range(size):
            self.energy.tilt[i], self.energy.nearness[i] = tilt[i], nearness[i]
            self.energy.centring[i] = centring[i]
            for j in range(size):
                self.energy.precision[i * size + j] = precision[i, j]
        self.settle()

    def set_prediction(self, screen, jumps):
        """The fields of `Prediction`, for the present walls."""
        size = self.energy.constraints.size()
        if np.shape(jumps) != (size, FEATURES):
            raise ValueError("the prediction does not fit the constraints")
        self.prediction.screen = screen
        self.prediction.jumps.clear()
        for jump in np.ravel(jumps):
            self.prediction.jumps.push_back(jump)
        self.prediction.tilt = np.array(self.energy.tilt) @ jumps
        precision = np.reshape(self.energy.precision, (size, size))
        self.prediction.precision = jumps.T @ precision @ jumps

    def set_moves(self, shares, double mirrored, double heavy=0, double leniency=0):
        """The share of each kind of move, and the share that is mirrored."""
        self.proposer.shares, self.proposer.mirrored_share, self.heavy = shares, mirrored, heavy
        self.kinds.exchanger.leniency = self.kinds.exchanger.least_leniency = leniency

    @property
    def counts(self):
        """The reciprocal pairs, then N_d and A_d for each d from 2 to `top`."""
        cdef Counts* counts = &self.trial.before
        found = [counts.pairs]
        for d in range(2, self.trial.top + 1):
            found += counts.simplices[d], counts.almost[d]
        return tuple(found)

    def low_simplices(self, int32_t u, int32_t v):
        """The 3-simplices and 4-simplices on an edge, as predictions count them. For tests."""
        cdef Trial* t = &self.trial
        return load_low(&t.low[0], &t.scratch, &self.graph, u, v), t.low[0].four_simplices()

    def sums(self):
        """What tuning needs, as five arrays.

        - By kind of move: proposals, acceptances, edges judged cheaply and simplices visited.
        - By constraint, over the steps: the deviation, the same inside the windows, whether it is
          not zero, and its square.
        - Over the steps inside the windows: the products of each two deviations.
        - Over accepted moves: the products of each two deviations' jumps, then their cubed sizes.
        - The normal equations for predicting the jumps from the features.
        """
        add_deviations(&self.summed, self.x.data(), self.inside)
        self.moves[2, <int>EXCHANGE] = self.kinds.exchanger.work
        arrays = [self.moves, self.deviations, self.products, self.jumps, self.regression]
        return tuple(map(np.array, arrays))

    def rows(self):
        """The graph as sorted compressed rows."""
        cdef Graph* g = &self.graph
        cdef int64_t[::1] indptr = np.zeros(g.n + 2, np.int64)
        cdef int32_t[::1] indices = np.empty(g.arcs, np.int32)
        cdef int32_t label, u
        with nogil:
            for label in range(g.n):
                indptr[label + 2] = indptr[label + 1] + degree(g, g.vertex_with[label], OUT)
            for label in range(g.n):
                for u in neighbours(g, g.vertex_with[label], IN)[0]:
                    indices[indptr[g.label[u] + 1]] = label
                    indptr[g.label[u] + 1] += 1
                tick(self.worker, 5 + 5 * degree(g, g.vertex_with[label], IN))
        return np.asarray(indptr)[:g.n + 1], np.asarray(indices)

    def set_closure(self, rules, const double[::1] least):
        """The fields of `Closure`, for the present constraints."""
        cdef Closure* s = &self.closure
        cdef size_t i, size = self.energy.constraints.size()
        if not size or <size_t>len(least) != size:
            raise ValueError("the weights do not fit the constraints")
        s.trial, s.kinds, s.energy, s.rules = &self.trial, &self.kinds, &self.energy, rules
        s.faces.proposer = &self.proposer
        s.least.resize(size)
        for i in range(size):
            s.least[i] = least[i]
        start_closure(s)

    def close(self, int64_t steps, int64_t steps_a_round):
        """Take steps of closure. From outside the windows, stop once inside; from inside, stay."""
        cdef Closure* s = &self.closure
        cdef Move move
        cdef bint is_made
        s.stays_inside = self.inside
        with nogil:
            while steps > 0 and self.inside == s.stays_inside:
                is_made = close_step(s, &move, self.worker)
                self.moves[0, <int>move.kind] += 1
                self.moves[1, <int>move.kind] += is_made
                self.inside = self.inside or (is_made and are_met(&self.energy, &self.trial.before))
                steps, self.steps = steps - 1, self.steps + 1
                if self.steps % steps_a_round == 0:
                    end_round(s, self.steps * (2.0 - self.graph.directed) / self.graph.arcs)
            self.settle()

    def run(self, int64_t steps, int64_t steps_inside=INT64_MAX):
        """Step until `steps` are taken or `steps_inside` have ended inside; refusals count too."""
        cdef Move move
        with nogil:
            while steps > 0 and steps_inside > 0:
                if self.graph.arcs and self.propose(&move):
                    if move.kind == EXCHANGE:
                        self.exchange(&move)
                    else:
                        self.metropolis(&move)
                if self.can_return and not self.inside:
                    self.history.steps += 1
                    if (
                        self.history.steps > self.longest_excursion
                        or self.history.moves > self.most_moves_outside
                    ):
                        self.go_back()
                steps, steps_inside = steps - 1, steps_inside - self.inside
                self.steps += 1
                self.steps_inside += self.inside
                self.summed.steps += 1

    def run_worms(
        self, int64_t worms, int64_t least, int64_t longest, double filling, bint keeps_pairs,
        const int32_t[:, ::1] nearest,
    ):
        """After `keep_classes`, on a graph with an edge. Only this and `rows` may follow."""
        cdef Worm w
        cdef int64_t i
        w.proposer, w.classes = &self.proposer, &self.trial.classes
        w.least, w.longest = least, longest
        w.on_skeleton, w.keeps_pairs = self.kinds.skeleton.size > 0, keeps_pairs
        w.nearest, w.width, w.filling = &nearest[0, 0], nearest.shape[1], filling
        w.height.resize(self.graph.n)
        with nogil:
            for i in range(worms):
                run_worm(&w, self.graph.directed and i % 2, self.worker)

    def return_inside(self):
        """Go back to the last graph that met the constraints; `can_return` must be true."""
        with nogil:
            self.go_back()

    cdef int go_back(self) except -1 nogil:
        if self.inside:
            return 0
        add_deviations(&self.summed, self.x.data(), self.inside)
        while not self.history.edits.empty():
            undo_last(&self.history, &self.graph, &self.trial.classes)
            tick(self.worker, 100)
        copy_counts(&self.trial.before, &self.history.counts, max(self.trial.top, 2))
        self.settle()
        return 0

    cdef void settle(self) noexcept nogil:
        """Take the present graph as the start."""
        cdef double* x = self.x.data()
        find_deviations(&self.energy, &self.trial.before, x)
        self.tilt = tilt_energy(&self.energy, x)
        self.can_return = self.inside = are_met(&self.energy, &self.trial.before)
        self.walls = energy_besides_tilt(&self.energy, x, self.inside)
        forget(&self.history)

    cdef inline int propose(self, Move* move) except -1 nogil:
        """The classes judge first, by a Metropolis test of their own."""
        move.kind, move.log_ratio = draw_kind(&self.proposer), 0
        self.moves[0, <int>move.kind] += 1
        tick(self.worker, 100 + 10 * self.graph.degree_bound)
        if not propose_kind(&self.kinds, &self.proposer, &self.trial, move, self.worker):
            return False
        return passes_classes(&self.trial.classes, move, &self.stream)

    cdef inline double wedges(self, const Counts* counts) noexcept nogil:
        """A_2 in ordered pairs, and the wedges whose ends coincide."""
        if self.graph.directed:
            return counts.almost[2] + 2 * (self.graph.arcs + counts.pairs)
        return 2 * counts.almost[2] + self.graph.arcs

    cdef int metropolis(self, Move* move) except -1 nogil:
        cdef Trial* t = &self.trial
        cdef bint is_aimed = move.kind <= RECIPROCATE
        cdef double features[<int>FEATURES]
        cdef double forth = 1, back, predicted = 0, touched
        cdef size_t i
        if is_aimed:
            forth = aimed_chance(&self.proposer, move, move.size, self.wedges(&t.before))
        try_low(t, move, self.heavy > 0 and t.top > 2)
        if is_aimed:
            back = aimed_chance(&self.proposer, move, 0, self.wedges(&t.after))
            move.log_ratio = log(back / forth)
        self.moves[2, <int>move.kind] += 2 * move.size + t.touched // 8
        if t.top <= 2:
            return self.judge(move, move.log_ratio * self.hastings, NULL)

        cdef Low before = low_counts(&t.before, t.top)
        find_features(&before, &t.change, FIRST_FEATURES, features)
        for i in range(FIRST_FEATURES):
            predicted += self.prediction.screen[i] * features[i]
        # A move and its reverse touch the same simplices, so the thinning needs no correction.
        touched = t.touched / (4.0 if move.kind == FOUR_CYCLE else 1.0)
        touched *= move.kind != HUBS  # Its purpose is to try the heavy edges.
        if touched * random_unit(&self.stream) > self.heavy or self.refuses(
            predicted - move.log_ratio * self.hastings
        ):
            return take_back(t, move)
        if t.touched < LEAST_TO_PREDICT:
            return self.judge(move, predicted, NULL)
        try_middle(t, move, self.worker)
        self.moves[2, <int>move.kind] += t.touched // 16
        find_features(&before, &t.change, FEATURES, features)
        return self.judge(move, predicted, features)

    cdef int exchange(self, Move* move) except -1 nogil:
        """It has no test of the tilt alone: in a large exchange the walls often cancel that."""
        cdef Trial* t = &self.trial
        cdef Exchanger* e = &self.kinds.exchanger
        cdef double features[<int>FEATURES]
        cdef Low counts = low_counts(&t.before, t.top)
        cdef size_t i
        try_low(t, move, t.top > 2)
        try_middle(t, move, self.worker)
        find_features(&counts, &t.change, FEATURES, features)
        for i in range(FEATURES):
            counts.counts[i] += t.change.counts[i]
        move.log_ratio += log_chance_of_reverse(e, move, &counts, self.worker)
        take_back(t, move)
        try_low(t, move, False)  # The gifts have overwritten the trial.
        cdef double forgiven = move.log_ratio * self.hastings + e.leniency * move.size * move.size
        adapt_leniency(e, move, self.judge(move, forgiven, features))
        return 0

    cdef int judge(self, const Move* move, double forgiven, const double* features) except -1 nogil:
        """Accept or refuse the move on trial, for its rise in energy less `forgiven`.

        With its `features`, a prediction may refuse it before it is counted.
        """
        cdef Trial* t = &self.trial
        cdef Prediction* p = &self.prediction
        cdef double* x = self.next_x.data()
        cdef double found[<int>FEATURES]
        cdef double energy = self.tilt + self.walls, forth = 0, back = 0
        if features:
            forth = predicted_excess(p, &self.energy, self.x.data(), features, 1, energy + forgiven)
            if self.refuses(forth):
                return take_back(t, move)
        self.moves[3, <int>move.kind] += try_high(t, move, self.worker)
        find_deviations(&self.energy, &t.after, x)
        self.next_tilt = tilt_energy(&self.energy, x)
        self.next_inside = are_met(&self.energy, &t.after)
        self.next_walls = energy_besides_tilt(&self.energy, x, self.next_inside)
        cdef double rise = self.next_tilt + self.next_walls - energy
        if features:
            back = predicted_excess(p, &self.energy, x, features, -1, energy + rise - forgiven)
        if move.kind != EXCHANGE:
            exact_features(&t.before, &t.after, t.top, found)
            add_to_regression(&self.summed, found, self.x.data(), x, rise)
        if self.refuses(rise - forgiven + (back - forth) * self.hastings):
            return take_back(t, move)
        self.accept(move)
        return True

    cdef inline int accept(self, const Move* move) except -1 nogil:
        cdef Trial* t = &self.trial
        add_deviations(&self.summed, self.x.data(), self.inside)
        add_jump(&self.summed, self.x.data(), self.next_x.data())
        if self.inside:
            copy_counts(&self.history.counts, &t.before, max(t.top, 2))
        keep(t, move)
        self.x.swap(self.next_x)
        self.tilt, self.walls, self.inside = self.next_tilt, self.next_walls, self.next_inside
        self.moves[1, <int>move.kind] += 1
        if self.inside:
            self.can_return = True
            forget(&self.history)
        elif self.can_return:
            record(&self.history, move)
        return 0

    cdef inline bint refuses(self, double rise) noexcept nogil:
        return is_refused(rise, &self.stream)
