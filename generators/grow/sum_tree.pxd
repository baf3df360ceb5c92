# Weights that can be changed and drawn from in logarithmic time: a binary tree of sums, with its
# root at 1 and the weights in its second half.

from libcpp.vector cimport vector

ctypedef vector[double] SumTree


cdef inline int make_room(SumTree* tree, size_t items) except -1 nogil:
    cdef size_t node, old = tree.size() // 2, leaves = max(old, <size_t>1)
    while leaves < items:
        leaves *= 2
    if leaves > old:
        tree.resize(2 * leaves)
        for node in range(old):
            tree[0][leaves + node] = tree[0][old + node]
        for node in reversed(range(1, leaves)):
            tree[0][node] = tree[0][2 * node] + tree[0][2 * node + 1]
    return 0


cdef inline double weight(const SumTree& tree, size_t item) noexcept nogil:
    return tree[tree.size() // 2 + item]


cdef inline void set_weight(SumTree* tree, size_t item, double value) noexcept nogil:
    # Sums are made anew, not corrected, so no rounding error outlives a large weight.
    cdef size_t node = tree.size() // 2 + item
    tree[0][node] = value
    while node > 1:
        node //= 2
        tree[0][node] = tree[0][2 * node] + tree[0][2 * node + 1]


cdef inline size_t pick(const SumTree& tree, double uniform) noexcept nogil:
    """An item in proportion to its weight, from a number in [0, 1). Some weight is positive."""
    cdef size_t node = 1, leaves = tree.size() // 2
    cdef double left = uniform * tree[1]
    while node < leaves:
        node *= 2
        if left >= tree[node] and tree[node + 1] > 0:
            left -= tree[node]
            node += 1
    return node - leaves
