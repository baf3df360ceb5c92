"""Unbiased estimates of N_d and A_d from a weighted population of faces.

The population starts as a sample of the edges. A face's slots give its exact share of the next
counts, and its cofaces are the candidates for the next population. Each is kept with a known
chance and weighted by the inverse, divided by the number of its faces, so the weights of every
population add up to N_d on average. Growing in any slot, rather than along one tree, lets every
face of a rare large simplex lead to it.

The chances mix several powers of a face's number of cofaces. The first suits the next dimension;
the higher ones keep faces in the dense regions that matter many dimensions later.
Time and memory are proportional to the population, for each dimension.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.candidates cimport AFTER, BEFORE, Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.random_stream cimport Stream, random_unit
from nx_simplex._kernels.core.schedule cimport Worker, tick
from nx_simplex._kernels.graph.ranked cimport Adjacency, Lists, RankedGraph, Vertex

import numpy as np

cdef enum:
    # Edges among this many of the highest ranks are looked up in a table of 16 MB at most.
    TABLED = 8192
    # A population is made smaller when its faces have more candidates than this on average.
    USUAL_CANDIDATES = 96
    POWERS = 4
    # Reading this many entries of a list takes as long as searching it for one vertex.
    ENTRIES_A_SEARCH = 128
    MOST_PLACES = 65_535

# Counts beyond this are left unknown, with room to spare for the statistics.
cdef double LARGEST = 1e280


cdef struct Face:
    double weight
    double cofaces
    double chance  # For each coface to be kept.
    int64_t start  # Where its candidates are.
    int32_t length
    Vertex root


@cython.final
cdef class Sampler:
    """What all samples of one graph share."""

    cdef RankedGraph graph
    cdef uint8_t[::1] table
    cdef Vertex tabled
    cdef size_t stride
    cdef vector[Face] vertices  # The cofaces of these are only the edges to higher ranks.
    cdef double wedges

    def __init__(self, RankedGraph graph not None, Worker worker not None):
        cdef Adjacency* adjacency = &graph.adjacency
        cdef Vertex v
        self.graph = graph
        self.tabled = min(adjacency.n, TABLED)
        self.stride = (self.tabled + 3) // 4
        self.table = np.zeros(self.stride * self.tabled + 1, np.uint8)
        with nogil:
            for v in range(adjacency.n):
                if v < self.tabled:
                    self.tabulate(adjacency.into, v, BEFORE)
                    self.tabulate(adjacency.out, v, AFTER)
                self.add_vertex(v)
                tick(worker, 20 + 4 * (adjacency.into.degree(v) + adjacency.out.degree(v)))

    cdef void tabulate(self, const Lists& lists, Vertex v, int side) noexcept nogil:
        cdef int64_t entry
        cdef Vertex u
        for entry in range(lists.start[v], lists.lower_bound(v, self.tabled)):
            u = lists.at(entry)
            self.table[v * self.stride + u // 4] |= side << (u % 4 * 2)

    cdef int add_vertex(self, Vertex v) except -1 nogil:
        cdef Adjacency* graph = &self.graph.adjacency
        cdef int64_t a = graph.into.start[v], b = graph.out.start[v]
        cdef double into = graph.into.degree(v), out = graph.out.degree(v), both = 0
        cdef Vertex x, y
        cdef Face face
        face.weight, face.root, face.start = 1, v, 0
        face.length = min(graph.into.degree(v) + graph.out.degree(v), graph.n)
        face.cofaces = graph.into.lower_bound(v, v) - a
        if graph.directed:
            face.cofaces += graph.out.lower_bound(v, v) - b
            while a < graph.into.start[v + 1] and b < graph.out.start[v + 1]:
                x, y = graph.into.at(a), graph.out.at(b)
                both += x == y
                a += x <= y
                b += y <= x
            self.wedges += into * (into - 1) + out * (out - 1) + into * out - both
        else:
            self.wedges += into * (into - 1) / 2
        if face.cofaces:
            self.vertices.push_back(face)
        return 0

    cdef inline int look_up(self, Vertex v, Vertex u) noexcept nogil:
        """BEFORE if u has an edge into v, plus AFTER if it has one from v. Both are tabled."""
        return self.table[v * self.stride + u // 4] >> (u % 4 * 2) & 3

    cdef inline int search(self, Vertex v, Vertex u) noexcept nogil:
        """The same for any two vertices."""
        return (
            BEFORE * self.graph.adjacency.into.contains(v, u)
            + AFTER * self.graph.adjacency.out.contains(v, u)
        )

    def sample(
        self, int64_t size, int64_t max_dim, uint64_t seed, Worker worker not None,
        double[::1] load=None,
    ):
        """One estimate from about `size` faces a dimension, as lists of N_d and A_d from d = 2.

        `load`, if given, has the estimated number of faces of each root added to it.
        """
        cdef Population population = Population(self, size, seed, worker)
        cdef Face face
        cdef int64_t d = 2
        simplices, almost = [], [self.wedges]
        with nogil:
            population.start()
        while True:
            simplices.append(population.cofaces / (d + 1))
            if load is not None:
                for face in population.faces:
                    load[face.root] += face.weight
            if d >= max_dim or not 0 < population.cofaces < LARGEST:
                return simplices, almost
            almost.append(population.pairs)
            d += 1
            with nogil:
                population.advance()


@cython.final
cdef class Population:
    cdef Sampler sampler
    cdef Worker worker
    cdef vector[Face] faces, parents
    cdef Candidates candidates, inherited
    cdef vector[int32_t] steps  # How the size of each slot differs from that of the one before.
    # While a child is made: 1 + each candidate's place or 0, and by place, its sides of the vertex.
    cdef vector[uint16_t] place_of
    cdef vector[uint8_t] before, after
    cdef int64_t size, vertices, used
    cdef Stream stream
    cdef double cofaces, pairs, gap
    cdef bint directed

    def __init__(self, Sampler sampler, int64_t size, uint64_t seed, Worker worker):
        self.sampler, self.size, self.worker = sampler, size, worker
        self.stream.state = seed
        self.directed = sampler.graph.adjacency.directed
        self.place_of.resize(sampler.graph.adjacency.n)

    cdef int start(self) except -1 nogil:
        """Sample the edges, each from its end of lower degree."""
        cdef Adjacency* graph = &self.sampler.graph.adjacency
        cdef Face* parent
        cdef size_t i
        cdef int64_t pick, entry, sources
        cdef Vertex v
        self.faces.assign(self.sampler.vertices.begin(), self.sampler.vertices.end())
        self.vertices = 1
        self.begin_generation(True)
        for i in range(self.parents.size()):
            parent = &self.parents[i]
            v = parent.root
            pick = self.next_pick(parent, -1)
            if pick >= 0:
                self.list_neighbours(v)
                sources = graph.into.lower_bound(v, v) - graph.into.start[v]
            while pick >= 0:
                if pick < sources:
                    self.add_child(parent, 0, self.inherited.size(),
                                   graph.into.at(graph.into.start[v] + pick), 0, 1)
                else:
                    entry = graph.out.start[v] + pick - sources
                    self.add_child(parent, 0, self.inherited.size(), graph.out.at(entry), 1, 1)
                pick = self.next_pick(parent, pick)
            tick(self.worker, 10)
        return 0

    cdef int list_neighbours(self, Vertex v) except -1 nogil:
        cdef Adjacency* graph = &self.sampler.graph.adjacency
        cdef int64_t a = graph.into.start[v], a_stop = graph.into.start[v + 1]
        cdef int64_t b = graph.out.start[v], count = 0
        cdef int64_t b_stop = graph.out.start[v + 1] if self.directed else b
        cdef Vertex x, y
        self.inherited.resize(a_stop - a + b_stop - b)
        while a < a_stop or b < b_stop:
            x = graph.into.at(a) if a < a_stop else graph.n
            y = graph.out.at(b) if b < b_stop else graph.n
            self.inherited[count] = Candidate(min(x, y), y < x, y <= x)
            count += 1
            a += x <= y
            b += y <= x
        self.inherited.resize(count)
        return 0

    cdef int advance(self) except -1 nogil:
        """Replace the faces by a sample of their cofaces."""
        cdef Face* parent
        cdef Candidate* candidate
        cdef size_t i
        cdef int64_t pick, passed
        self.inherited.swap(self.candidates)
        self.begin_generation(False)
        for i in range(self.parents.size()):
            parent = &self.parents[i]
            candidate, passed = &self.inherited[parent.start], 0
            pick = self.next_pick(parent, -1)
            while pick >= 0:
                while passed + candidate.last - candidate.first < pick:
                    passed += candidate.last - candidate.first + 1
                    candidate += 1
                self.add_child(parent, parent.start, parent.length, candidate.vertex,
                               candidate.first + pick - passed, self.vertices)
                pick = self.next_pick(parent, pick)
        return 0

    cdef int begin_generation(self, bint by_degree) except -1 nogil:
        """Make the faces parents, and set the chance that each of their cofaces is kept."""
        cdef double totals[POWERS]
        cdef double powers[POWERS]
        cdef double top = 0, candidates = 0
        cdef Face* face
        cdef size_t i
        cdef int k
        self.parents.swap(self.faces)
        self.faces.clear()
        self.vertices += 1
        self.used, self.cofaces, self.pairs, self.gap = 0, 0, 0, random_unit(&self.stream)
        self.steps.clear()
        self.steps.resize(self.vertices + 2)
        for i in range(self.parents.size()):
            top = max(top, priority(&self.parents[i], by_degree))
        for k in range(POWERS):
            totals[k] = 1e-300
        for i in range(self.parents.size()):
            face = &self.parents[i]
            raise_to_powers(priority(face, by_degree) / top, by_degree, powers)
            for k in range(POWERS):
                totals[k] += face.weight * face.cofaces * powers[k]
        for i in range(self.parents.size()):
            face = &self.parents[i]
            raise_to_powers(priority(face, by_degree) / top, by_degree, powers)
            face.chance = 0
            for k in range(POWERS):
                face.chance += face.weight * powers[k] / totals[k] / POWERS
            candidates += face.chance * face.cofaces * face.length
        # An edge keeps few of its root's neighbours, so a long list there costs time but no memory.
        candidates /= USUAL_CANDIDATES * (8 if by_degree else 1)
        for i in range(self.parents.size()):
            face = &self.parents[i]
            face.chance = min(1.0, face.chance * self.size / max(1.0, candidates))
        return 0

    cdef inline int64_t next_pick(self, Face* parent, int64_t last) noexcept nogil:
        """Systematic sampling: the parent's next kept coface after `last`, or -1."""
        cdef double mass = parent.chance * parent.cofaces
        if last >= 0:
            self.gap += 1
        if self.gap >= mass:
            self.gap -= mass
            return -1
        return min(<int64_t>(self.gap / parent.chance), <int64_t>parent.cofaces - 1)

    cdef int add_child(
        self, Face* parent, int64_t start, int64_t length, Vertex added, int slot, int64_t ways
    ) except -1 nogil:
        """Insert `added` at `slot`. The child could have come from `ways` parents."""
        if <int64_t>self.candidates.size() < self.used + length:
            self.candidates.resize(self.used + length + self.used // 4)
        cdef const Candidate* old = &self.inherited[start]
        cdef Candidate* new = &self.candidates[self.used]
        cdef int64_t i, kept = 0
        cdef bint fits
        cdef Candidate candidate
        cdef int64_t work = self.find_sides(old, length, added)
        cdef const uint8_t* sides = self.before.data() + 1
        for i in range(length):
            candidate = old[i]
            fits = narrow_slots(&candidate, sides[i], slot)
            new[kept] = candidate
            kept += fits
        cdef Face child
        child.weight = parent.weight / (parent.chance * ways)
        child.start, child.length, child.root = self.used, kept, max(parent.root, added)
        self.add_sums(&child, new)
        self.used += kept
        self.faces.push_back(child)
        return tick(self.worker, 40 + 6 * length + work)

    cdef int64_t find_sides(
        self, const Candidate* candidates, int64_t length, Vertex added
    ) except -1 nogil:
        """Write the candidates' sides of `added` to `before`, from place 1. Returns the work."""
        cdef Adjacency* graph = &self.sampler.graph.adjacency
        if <int64_t>self.before.size() <= length:
            self.before.resize(2 * length + 1)
            self.after.resize(2 * length + 1)
        cdef uint8_t* before = self.before.data()
        cdef uint8_t* after = self.after.data()
        cdef uint16_t* place_of = self.place_of.data()
        cdef int allowed = BEFORE | AFTER if self.directed else BEFORE
        cdef int64_t entries = graph.into.degree(added) + self.directed * graph.out.degree(added)
        # The candidates rise, so those in the table come first.
        cdef int64_t known = 0, i
        cdef Vertex tabled = self.sampler.tabled if added < self.sampler.tabled else 0
        while known < length and <Vertex>candidates[known].vertex < tabled:
            before[known + 1] = self.sampler.look_up(added, candidates[known].vertex) & allowed
            known += 1
        if entries >= ENTRIES_A_SEARCH * (length - known) or length > MOST_PLACES:
            for i in range(known, length):
                before[i + 1] = self.sampler.search(added, candidates[i].vertex) & allowed
            return ENTRIES_A_SEARCH * (length - known)
        for i in range(known, length):
            place_of[candidates[i].vertex] = i + 1
            before[i + 1] = after[i + 1] = 0
        mark_places(graph.into, added, place_of, before, BEFORE)
        if self.directed:
            mark_places(graph.out, added, place_of, after, AFTER)
        for i in range(known, length):
            place_of[candidates[i].vertex] = 0
            before[i + 1] |= after[i + 1]
        return entries

    cdef inline void add_sums(self, Face* face, const Candidate* candidates) noexcept nogil:
        cdef int32_t* steps = self.steps.data()
        cdef int64_t i, fitted, total = 0, overlap = 0, members = 0
        cdef double squares = 0
        for i in range(face.length):
            fitted = candidates[i].last - candidates[i].first + 1
            total += fitted
            overlap += fitted * (fitted + 1)
            steps[candidates[i].first] += 1
            steps[candidates[i].last + 1] -= 1
        for i in range(self.vertices + 2):
            members += steps[i]
            steps[i] = 0
            squares += members * members
        face.cofaces = total
        self.cofaces += face.weight * total
        if self.directed:
            self.pairs += face.weight * (face.cofaces * total + squares - overlap) / 2
        else:
            self.pairs += face.weight * (squares - total) / 2


cdef inline void mark_places(
    Lists lists, Vertex v, const uint16_t* place_of, uint8_t* marks, uint8_t side
) noexcept nogil:
    cdef int64_t entry
    for entry in range(lists.start[v], lists.start[v + 1]):
        marks[place_of[lists.at(entry)]] = side


cdef inline double priority(const Face* face, bint by_degree) noexcept nogil:
    return face.length if by_degree else face.cofaces


cdef inline void raise_to_powers(double x, bint by_degree, double* powers) noexcept nogil:
    """Degree says little about density, so edges are drawn more evenly."""
    powers[0] = 1
    powers[1] = 1 if by_degree else x
    powers[2] = x if by_degree else x * x * x
    powers[3] = x * x if by_degree else powers[2] * powers[2] * x
