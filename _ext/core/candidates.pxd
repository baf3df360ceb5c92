# A face's slots as a list of candidates. slots.pxd has the same as bitsets.

from libc.stdint cimport int32_t, uint16_t
from libcpp.vector cimport vector


cdef enum:
    # The sides of w that a vertex can be on: before it with an edge into w, after it with an edge
    # from w. An undirected edge is BEFORE only.
    BEFORE = 1
    AFTER = 2


cdef struct Candidate:
    # A vertex and the slots that it fits, which are adjacent. An undirected face has only slot 0.
    int32_t vertex
    uint16_t first
    uint16_t last

ctypedef vector[Candidate] Candidates


cdef inline bint narrow_slots(Candidate* candidate, int sides, int slot) noexcept nogil:
    """Update a candidate for an insertion at `slot`, and say whether it still fits anywhere.

    It has no branches, as they could not be predicted.
    """
    cdef int first = candidate.first, last = candidate.last
    cdef int before = sides & (first <= slot), after = (sides >> 1) & (last >= slot)
    candidate.first = first + (1 - before) * (max(first, slot) + 1 - first)
    candidate.last = min(last, slot) + after * (last + 1 - min(last, slot))
    return before | after
