"""Closes open almost-d-simplices one after another, each drawn uniformly, for d >= 2.

Preconditions: the edges are distinct and no loops, and an undirected edge is given once.

Method: an almost-simplex belongs to the latest of the edges that it needs. A new edge brings its
own almost-simplices and gives none to older edges, whose open ones can only become fewer. So a
bound on them stays valid. A try picks an edge in proportion to its bound, and then each of its
open almost-simplices with chance 1 / bound, or none. All therefore have the same chance.

The first bound is a number of node sequences, known from the degrees, and a try is a `probe` of
one. That suits dense parts, where many are open almost-simplices. Elsewhere a `search` counts them
while it draws by reservoir sampling, and the count becomes the bound. A search may take about the
work that the edge's probes have cost, so neither way costs much more than the other would.

Cost: at worst, a few searches of the simplices around each edge, and one more for each step.
Memory is linear in the edges.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.candidates cimport AFTER, BEFORE, Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.random_stream cimport Stream, random_below, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.grow.sum_tree cimport SumTree, make_room, pick, set_weight, weight
from nx_simplex._kernels.grow.timed_links cimport Link, Links, find, record

# Above any count that a search could finish, and far enough below overflow to be summed.
cdef double LARGEST_BOUND = 1e280
cdef double PROBES_PER_SEARCH = 128


cdef struct Edge:
    int32_t source
    int32_t target


cdef struct Probing:
    # The degrees of an edge's ends when it was bounded, and its probes; -1 once it is searched.
    int32_t source_degree
    int32_t target_degree
    int64_t probes


@cython.final
cdef class Growth:
    """A graph to which `close` adds edges."""

    cdef bint directed
    cdef int d
    cdef vector[Links] links
    # Neighbours in the order in which they came, so an old degree marks the old ones.
    cdef vector[vector[int32_t]] neighbours
    # In order of time. The first `given` are the input.
    cdef vector[Edge] edges
    cdef size_t given
    cdef vector[Probing] probing
    cdef SumTree bounds
    cdef double search_work
    cdef Stream stream
    cdef Worker worker

    # The try: its edge, the work left, the count so far and the missing edge that is drawn.
    cdef int64_t time
    cdef double work_left, count
    cdef vector[int32_t] nodes
    cdef Edge drawn
    # By the size of the face: what may join it, and what may be an end of the missing edge.
    cdef vector[Candidates] joiners, ends

    def __init__(self, int64_t n, bint directed, int d, uint64_t seed, double search_work):
        """`search_work` is the work, in about nanoseconds, that an edge's first search may take."""
        self.directed, self.d, self.search_work = directed, d, search_work
        self.neighbours.resize(n)
        self.nodes.resize(d + 1)
        self.stream.state = seed
        self.links.resize(n)
        self.joiners.resize(d + 1)
        self.ends.resize(d + 1)

    @property
    def added(self):
        return self.edges.size() - self.given

    def close(
        self, const int32_t[::1] sources, const int32_t[::1] targets, const int64_t[::1] times,
        size_t k, Worker worker not None,
    ):
        """The k edges added, or fewer if nothing is left open. Call it once.

        `times` is any permutation. It affects only the cost, as does the order of the edges.
        """
        cdef Py_ssize_t e
        cdef size_t time
        self.worker = worker
        self.given = sources.shape[0]
        self.edges.resize(self.given)
        with nogil:
            for e in range(sources.shape[0]):
                self.edges[times[e]] = Edge(sources[e], targets[e])
                self.link(times[e])
            make_room(&self.bounds, self.given)
            for time in range(self.given):
                self.bound(time)
            while self.edges.size() - self.given < k and self.bounds[1] > 0:
                self.try_once()
        return [
            (self.edges[time].source, self.edges[time].target)
            for time in range(self.given, self.edges.size())
        ]

    def audit(self):
        """After `close`, each edge's open almost-simplices and the bound that is held on them."""
        cdef size_t time
        rows = []
        for time in range(self.edges.size()):
            self.time = time
            self.search(INFINITY)
            rows.append((int(self.count), weight(self.bounds, time)))
        return rows

    cdef int try_once(self) except -1 nogil:
        self.time = pick(self.bounds, random_unit(&self.stream))
        cdef double bound = weight(self.bounds, self.time)
        cdef int64_t probes = self.probing[self.time].probes
        cdef bint accepted
        if probes < 0:
            self.search(INFINITY)
        elif probes & (probes - 1) == 0:
            self.search(self.search_work * (1 + probes / PROBES_PER_SEARCH))
        else:
            self.work_left = -1
        if self.work_left >= 0:
            self.probing[self.time].probes = -1
            set_weight(&self.bounds, self.time, self.count)
            accepted = random_unit(&self.stream) * bound < self.count
        else:
            self.probing[self.time].probes += 1
            accepted = self.probe()
        if accepted:
            self.edges.push_back(self.drawn)
            self.link(self.edges.size() - 1)
            self.bound(self.edges.size() - 1)
        return tick(self.worker, 200)

    cdef inline int spend(self, int64_t work) except -1 nogil:
        self.work_left -= work
        return tick(self.worker, work)

    cdef int link(self, int64_t time) except -1 nogil:
        cdef Edge edge = self.edges[time]
        cdef int64_t back = INT64_MAX if self.directed else time
        record(&self.links[edge.source], Link(edge.target, time, back))
        record(&self.links[edge.target], Link(edge.source, back, time))
        if self.neighbours[edge.source].size() < self.links[edge.source].size():
            self.neighbours[edge.source].push_back(edge.target)
            self.neighbours[edge.target].push_back(edge.source)
        return tick(self.worker, 100 + self.links[edge.source].size())

    cdef int bound(self, size_t time) except -1 nogil:
        """Give the next edge its first bound: the sequences that `probe` draws from."""
        cdef int32_t a = self.links[self.edges[time].source].size()
        cdef int32_t b = self.links[self.edges[time].target].size()
        cdef double fewer = min(a, b), size = <double>a + b + fewer * (self.d - 2)
        cdef int i
        if fewer < self.d - 1:
            size = 0
        else:
            for i in range(self.d - 2):
                size *= (fewer - i) / (i + 1)
            for i in range(3, self.d + 2 if self.directed else 0):
                size *= i
        self.probing.push_back(Probing(a, b, 0 if size < LARGEST_BOUND else -1))
        make_room(&self.bounds, time + 1)
        set_weight(&self.bounds, time, min(size, LARGEST_BOUND))
        return tick(self.worker, 100)

    cdef bint probe(self) noexcept nogil:
        """Whether a random sequence is an open almost-simplex of the edge.

        It is the edge, d - 2 neighbours of the end that has fewer, a last node with the `partner`
        that it must miss, and if directed an order that agrees with the edge.
        """
        cdef Edge edge = self.edges[self.time]
        cdef int64_t a = self.probing[self.time].source_degree
        cdef int64_t b = self.probing[self.time].target_degree
        cdef int64_t fewer = min(a, b), choice, i = 2, j
        cdef int32_t* near = self.neighbours[edge.source if a < b else edge.target].data()
        cdef int32_t* nodes = self.nodes.data()
        cdef int32_t last, partner
        nodes[0], nodes[1] = edge.source, edge.target
        while i < self.d:
            nodes[i] = near[random_below(&self.stream, fewer)]
            j = 2
            while nodes[j] != nodes[i]:
                j += 1
            i += j == i
        choice = random_below(&self.stream, a + b + fewer * (self.d - 2))
        if choice < a:
            last, partner = self.neighbours[edge.source][choice], edge.target
        elif choice < a + b:
            last, partner = self.neighbours[edge.target][choice - a], edge.source
        else:
            last, partner = near[(choice - a - b) % fewer], nodes[2 + (choice - a - b) // fewer]
            if last > partner:  # Either of the two could be the last, and only one may.
                return False
        for i in range(self.d):
            if nodes[i] == last:
                return False
        nodes[self.d] = last
        for i in range(1, self.d + 1 if self.directed else 0):
            j = random_below(&self.stream, i + 1)
            nodes[i], nodes[j] = nodes[j], nodes[i]
        return self.is_open(edge, last, partner)

    cdef bint is_open(self, Edge edge, int32_t u, int32_t v) noexcept nogil:
        """Whether `nodes`, with `edge` put the right way round, lack only the edge of u and v."""
        cdef int32_t* nodes = self.nodes.data()
        cdef int i, j, ends_seen = 0
        cdef size_t place
        cdef int64_t added
        for i in range(self.d + 1):
            if nodes[i] == edge.source or nodes[i] == edge.target:
                nodes[i] = edge.target if ends_seen else edge.source
                ends_seen += 1
        if ends_seen > 2:
            return False
        for j in range(1, self.d + 1):
            for i in range(j):
                place = 0
                added = find(self.links[nodes[i]], &place, nodes[j]).out
                if min(nodes[i], nodes[j]) == min(u, v) and max(nodes[i], nodes[j]) == max(u, v):
                    self.drawn = Edge(nodes[i], nodes[j])
                    if added != INT64_MAX:
                        return False
                elif added > self.time:
                    return False
        return True

    cdef int search(self, double work_left) except -1 nogil:
        """Count the edge's open almost-simplices and draw one, unless `work_left` runs out."""
        cdef Edge edge = self.edges[self.time]
        self.work_left, self.count = work_left, 0
        self.spend(5 * (self.links[edge.source].size() + self.links[edge.target].size()))
        if self.work_left < 0:
            return 0
        # One end of the edge is in the shared face, and the other is an end of the missing edge.
        self.begin(edge.target)
        self.grow(1, Candidate(edge.source, 0, 0))
        self.begin(edge.source)
        self.grow(1, Candidate(edge.target, self.directed, self.directed))
        # Or the whole edge is in the face.
        if self.d > 2:
            self.narrow(self.ends[1], 0, edge.target, self.directed, &self.ends[2])
            self.joiners[2].assign(self.ends[2].begin(), self.ends[2].end())
            self.grow(2, Candidate(-1, 0, 0))
        return 0

    cdef int begin(self, int32_t vertex) except -1 nogil:
        """Make the face this one vertex."""
        cdef Candidate fit
        cdef Link link
        self.ends[1].clear()
        for link in self.links[vertex]:
            fit = Candidate(link.vertex, 0, 0)
            if narrow_slots(&fit, self.sides(link.into, link.out), 0):
                self.ends[1].push_back(fit)
        self.joiners[1].assign(self.ends[1].begin(), self.ends[1].end())
        return 0

    cdef inline int sides(self, int64_t into, int64_t out) noexcept nogil:
        """Where a vertex could be at `time`, beside one with these edges from it and to it."""
        return BEFORE * (into <= self.time) | AFTER * (self.directed and out <= self.time)

    cdef int narrow(
        self, const Candidates& fits, size_t start, int32_t vertex, int32_t slot, Candidates* out
    ) except -1 nogil:
        """Those of `fits`, from `start` on, that still fit once `vertex` is inserted at `slot`."""
        cdef size_t i, place = 0
        cdef Candidate fit
        cdef Link link
        out.clear()
        for i in range(start, fits.size()):
            fit = fits[i]
            link = find(self.links[vertex], &place, fit.vertex)
            if narrow_slots(&fit, self.sides(link.into, link.out), slot):
                out.push_back(fit)
        return self.spend(20 + 10 * (fits.size() - start))

    cdef int grow(self, int size, Candidate end) except -1 nogil:
        """Extend the face to d - 1 vertices in every way that keeps a slot for `end`, if any."""
        cdef size_t i, place = 0
        cdef int32_t slot
        cdef Candidate joiner, moved = end
        cdef Link link
        if size == self.d - 1:
            if end.vertex >= 0:
                return self.count_missing(end, self.ends[size], 0)
            for i in range(self.ends[size].size()):
                if self.work_left >= 0:
                    self.count_missing(self.ends[size][i], self.ends[size], i + 1)
            return 0
        # Vertices join in ascending order, at any slot, so each face is reached once.
        for i in range(self.joiners[size].size()):
            if self.work_left < 0 or self.joiners[size].size() - i < <size_t>(self.d - 1 - size):
                break
            joiner = self.joiners[size][i]
            for slot in range(joiner.first, joiner.last + 1):
                if end.vertex >= 0:
                    link = find(self.links[end.vertex], &place, joiner.vertex)
                    moved = end
                    if not narrow_slots(&moved, self.sides(link.out, link.into), slot):
                        continue
                self.narrow(self.ends[size], 0, joiner.vertex, slot, &self.ends[size + 1])
                if size + 2 < self.d:
                    self.narrow(
                        self.joiners[size], i + 1, joiner.vertex, slot, &self.joiners[size + 1]
                    )
                self.grow(size + 1, moved)
        return self.spend(10 * self.joiners[size].size())

    cdef int count_missing(
        self, Candidate end, const Candidates& others, size_t start
    ) except -1 nogil:
        """Count the edges that are missing now between `end` and `others` from `start` on."""
        cdef size_t i, place = 0
        cdef Link link
        for i in range(start, others.size()):
            if others[i].vertex != end.vertex:
                link = find(self.links[end.vertex], &place, others[i].vertex)
                if link.out == INT64_MAX:
                    self.count_pair(end, others[i])
                if link.into == INT64_MAX and self.directed:
                    self.count_pair(others[i], end)
        return self.spend(20 + 20 * (others.size() - start))

    cdef inline void count_pair(self, Candidate source, Candidate target) noexcept nogil:
        cdef double found = slot_pairs(source, target)
        self.count += found
        if found and random_unit(&self.stream) * self.count < found:
            self.drawn = Edge(source.vertex, target.vertex)


cdef inline int64_t slot_pairs(Candidate source, Candidate target) noexcept nogil:
    """The almost-simplices on one face that miss the edge from `source` to `target`."""
    cdef int slot, last = min(source.last, target.last)
    cdef int64_t total = 0
    for slot in range(source.first, last + 1):
        total += target.last - max(slot, target.first) + 1
    return total
