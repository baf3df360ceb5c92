# A move that closes an almost-simplex of a high dimension. Its chance is not known, so only a
# search may use it.

from libc.stdint cimport int32_t

from nx_simplex._kernels.chain.graph cimport IN, OUT, Graph, has, neighbours
from nx_simplex._kernels.chain.moves cimport Move, Proposer, draw_arc, propose_adding
from nx_simplex._kernels.core.candidates cimport AFTER, BEFORE, Candidate, Candidates, narrow_slots
from nx_simplex._kernels.core.random_stream cimport random_below


cdef struct Face:
    Candidates candidates, survivors


cdef inline int insert(Face* face, Graph* g, int32_t w, int slot) except -1 nogil:
    """Insert `w` into the face, unless fewer than two candidates would be left."""
    cdef Candidate c
    face.survivors.clear()
    for c in face.candidates:
        if narrow_slots(
            &c, BEFORE * has(g, c.vertex, w) | AFTER * (g.directed and has(g, w, c.vertex)), slot
        ):
            face.survivors.push_back(c)
    if face.survivors.size() < 2:
        return False
    face.candidates.swap(face.survivors)
    return True


cdef inline Candidate any_candidate(Face* face, Proposer* p) noexcept nogil:
    return face.candidates[random_below(p.stream, face.candidates.size())]


cdef inline int propose_higher(Face* face, Proposer* p, Move* move, int top) except -1 nogil:
    """Grow a random edge into a face, and join two vertices that fit its slots in order."""
    cdef Graph* g = p.graph
    cdef int32_t a, b, w
    cdef Candidate one, other
    draw_arc(p, &a, &b)
    face.candidates.clear()
    for w in neighbours(g, a, IN)[0]:
        face.candidates.push_back(Candidate(w, 0, g.directed and has(g, a, w)))
    for w in neighbours(g, a, OUT)[0]:
        if not has(g, w, a):
            face.candidates.push_back(Candidate(w, 1, 1))
    if not insert(face, g, b, g.directed):
        return False
    for _ in range(random_below(p.stream, max(1, top - 2))):
        one = any_candidate(face, p)
        if not insert(face, g, one.vertex, one.first):
            break
    for _ in range(4):
        one, other = any_candidate(face, p), any_candidate(face, p)
        if one.first > other.last:
            one, other = other, one
        if one.vertex != other.vertex and not has(g, one.vertex, other.vertex):
            return propose_adding(p, move, one.vertex, other.vertex)
    return False
