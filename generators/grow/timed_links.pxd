# Adjacency lists that only gain edges and hold the time of each, so any earlier state can be read.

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
