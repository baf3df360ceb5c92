# A graph that only gains edges and remembers when each came, so any earlier state can be read.

from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libcpp.vector cimport vector


cdef struct Link:
    # When the edges to and from `vertex` were added; INT64_MAX for one that is missing.
    int32_t vertex
    int64_t out
    int64_t into

# A vertex's neighbours in either direction, in ascending order.
ctypedef vector[Link] Links


cdef inline size_t seek(const Links& links, size_t first, int32_t vertex) noexcept nogil:
    """The first place from `first` on whose vertex is not below `vertex`, by galloping."""
    cdef size_t last = first, step = 1, middle
    while last < links.size() and links[last].vertex < vertex:
        first = last + 1
        last += step
        step *= 2
    last = min(last, links.size())
    while first < last:
        middle = (first + last) // 2
        if links[middle].vertex < vertex:
            first = middle + 1
        else:
            last = middle
    return first


cdef inline Link find(const Links& links, size_t* place, int32_t vertex) noexcept nogil:
    """The link to `vertex`. `place` carries the search on through ascending vertices."""
    place[0] = seek(links, place[0], vertex)
    if place[0] < links.size() and links[place[0]].vertex == vertex:
        return links[place[0]]
    return Link(vertex, INT64_MAX, INT64_MAX)


cdef inline int record(Links* links, Link link) except -1 nogil:
    """Merge `link` into the list."""
    cdef size_t place = seek(links[0], 0, link.vertex)
    if place < links.size() and links[0][place].vertex == link.vertex:
        links[0][place].out = min(links[0][place].out, link.out)
        links[0][place].into = min(links[0][place].into, link.into)
    else:
        links.insert(links.begin() + place, link)
    return 0


cdef struct Fit:
    # A vertex and the slots of a face, `first` to `last`, at which it can be inserted.
    int32_t vertex
    int32_t first
    int32_t last

ctypedef vector[Fit] Fits


cdef inline int64_t slot_pairs(Fit source, Fit target) noexcept nogil:
    """The almost-simplices on one face that miss the edge from `source` to `target`."""
    cdef int64_t slot, total = 0
    for slot in range(source.first, min(source.last, target.last) + 1):
        total += target.last - max(slot, target.first) + 1
    return total


cdef inline Fit refit(
    Fit fit, Link link, int32_t slot, int64_t time, bint directed
) noexcept nogil:
    """`fit`, once a vertex that has `link` to it is inserted at `slot`. It may be empty."""
    if not directed:
        return Fit(fit.vertex, 0, 0 if link.out <= time else -1)
    cdef bint before = link.into <= time and fit.first <= slot
    cdef bint after = link.out <= time and fit.last >= slot
    if not (before or after):
        return Fit(fit.vertex, 0, -1)
    return Fit(
        fit.vertex,
        fit.first if before else max(fit.first, slot) + 1,
        fit.last + 1 if after else min(fit.last, slot),
    )
