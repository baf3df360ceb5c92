# Euclidean distances and their bins. All kernels use these, so they agree on every pair's bin.

from libc.stdint cimport int64_t


cdef struct Space:
    # A row for each node.
    const double* positions
    int64_t axes
    # For each bin but the first, the least squared distance in it.
    const double* thresholds
    int64_t bins


cdef inline Space space_of(const double[:, ::1] positions, const double[::1] thresholds):
    """It points into the arrays, which must stay alive."""
    cdef Space space = Space(NULL, positions.shape[1], NULL, thresholds.shape[0] + 1)
    if positions.size:
        space.positions = &positions[0, 0]
    if thresholds.size:
        space.thresholds = &thresholds[0]
    return space


cdef inline double squared_distance(const Space* space, int64_t u, int64_t v) noexcept nogil:
    cdef double difference, total = 0
    cdef int64_t k, axes = space.axes
    for k in range(axes):
        difference = space.positions[u * axes + k] - space.positions[v * axes + k]
        total += difference * difference
    return total


cdef inline int64_t bin_of(const Space* space, double squared) noexcept nogil:
    """A binary search without branches, which would be mispredicted."""
    cdef int64_t half, first = 0, size = space.bins
    while size > 1:
        half = size >> 1
        first += half * (squared >= space.thresholds[first + half - 1])
        size -= half
    return first
