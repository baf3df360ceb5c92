"""Lists simplices a block at a time, and the vertices that fit each slot of a face.

Simplices grow from their source: the candidates for the next vertex are the out-neighbours common
to all so far (the paper's Algorithms 1 and 2). An undirected clique is listed once. All vertices
are given by rank. Memory is linear in the graph.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport upper_bound
from libcpp.vector cimport vector

from nx_simplex._kernels.graph.ranked cimport Lists, RankedGraph, Vertex

# A search returns to Python this often, which checks for Ctrl-C and lets other threads run.
cdef int STEPS_BETWEEN_RETURNS = 4096


@cython.final
cdef class SimplexCursor:
    """A paused depth-first search for the simplices of `size` vertices, or the maximal ones."""

    cdef RankedGraph graph
    cdef vector[vector[Vertex]] candidates
    cdef vector[size_t] tried
    cdef vector[Vertex] path
    cdef vector[vector[vector[Vertex]]] slots  # Of each start of the path, for `maximal` only.
    cdef size_t size
    cdef bint maximal

    def __init__(self, RankedGraph graph not None, size_t size, bint maximal):
        cdef Vertex v
        self.graph = graph
        self.size, self.maximal = size, maximal
        self.candidates.resize(1)
        self.tried.push_back(0)
        for v in range(graph.adjacency.n):
            self.candidates[0].push_back(v)

    @property
    def is_finished(self):
        return self.tried.empty()

    def take(self, size_t most, list labels):
        """Up to `most` more simplices as tuples of `labels[rank]`, and perhaps none yet."""
        cdef list found = []
        cdef size_t depth
        cdef int steps = 0
        cdef Vertex v
        while (
            <size_t>len(found) < most and not self.tried.empty() and steps < STEPS_BETWEEN_RETURNS
        ):
            depth = self.path.size()
            if (
                self.tried[depth] == self.candidates[depth].size()
                or depth + self.candidates[depth].size() < self.size
            ):
                self.tried.pop_back()
                if depth:
                    self.path.pop_back()
                steps += 1
                continue
            self.path.push_back(self.candidates[depth][self.tried[depth]])
            self.tried[depth] += 1
            if depth + 1 == self.size:
                if self.maximal and self.has_room():
                    steps += 1
                else:
                    found.append(tuple([labels[v] for v in self.path]))
                self.path.pop_back()
            else:
                self.open_level(depth + 1)
                if self.maximal and depth + 1 + self.candidates[depth + 1].size() >= self.size:
                    self.has_room()
        return found

    cdef bint has_room(self) except -1:
        """Find the slots of the path from those of its start, and say if any vertex fits one."""
        cdef size_t depth = self.path.size() - 1, slot
        cdef size_t count = depth + 2 if self.graph.adjacency.directed else 1
        cdef bint found = False
        cdef Lists* lists
        if self.slots.size() == depth:
            self.slots.resize(depth + 1)
            self.slots[depth].resize(count)
        for slot in range(count):
            lists = side(self.graph, slot > depth)
            if depth == 0:
                lists.copy(self.path.back(), self.slots[0][slot])
            else:
                lists.intersect(
                    self.path.back(), self.slots[depth - 1][min(slot, depth)],
                    self.slots[depth][slot],
                )
            found |= not self.slots[depth][slot].empty()
        return found

    cdef int open_level(self, size_t depth) except -1:
        if self.candidates.size() == depth:
            self.candidates.resize(depth + 1)
        cdef vector[Vertex]* following = &self.candidates[depth]
        cdef Vertex v = self.path.back()
        self.graph.adjacency.out.intersect(v, self.candidates[depth - 1], following[0])
        if not self.graph.adjacency.directed:
            following.erase(following.begin(), upper_bound(following.begin(), following.end(), v))
        self.tried.push_back(0)
        return 0


def slots(RankedGraph graph not None, vertices):
    """For each slot of a face, the vertices that fit it (Algorithm 4). Undirected has one slot."""
    cdef vector[Vertex] face, fitting, narrowed
    for vertex in vertices:  # Cython's own conversion cannot raise MemoryError.
        face.push_back(vertex)
    cdef int64_t size = face.size(), slot, i, sparsest
    result = []
    for slot in range(size + 1 if graph.adjacency.directed else 1):
        sparsest = 0
        for i in range(size):
            if (
                side(graph, i < slot).degree(face[i])
                < side(graph, sparsest < slot).degree(face[sparsest])
            ):
                sparsest = i
        side(graph, sparsest < slot).copy(face[sparsest], fitting)
        for i in range(size):
            if i != sparsest:
                side(graph, i < slot).intersect(face[i], fitting, narrowed)
                fitting.swap(narrowed)
        result.append(fitting)
    return result


def has_edge(RankedGraph graph not None, Vertex source, Vertex target):
    return graph.adjacency.out.contains(source, target)


cdef inline Lists* side(RankedGraph graph, bint is_before_slot) noexcept:
    return &graph.adjacency.out if is_before_slot else &graph.adjacency.into
