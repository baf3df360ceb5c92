# A face as `count` slots of `words` words each, one after the other. One slot means undirected.

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Wide, Word, popcount


cdef extern from "core/slot_sums.hpp" namespace "nxs" nogil:
    cdef cppclass SlotSums:
        Wide cofaces
        Wide pairs


cdef inline Word* at_least(vector[Word]& words, size_t size) except NULL nogil:
    """The data of `words`, grown if need be to hold `size`."""
    if words.size() <= size:
        words.resize(size + 1)
    return words.data()


cdef inline void insert(
    const Word* slots, int64_t count, int64_t words, const Word* row, int64_t slot, Word* child,
    int64_t child_words,
) noexcept nogil:
    """The first `child_words` of each slot, once the vertex of `row` is inserted at `slot`."""
    cdef int64_t j, w, after
    # One loop, as two would end at a place that the processor cannot predict.
    for j in range(count + (count > 1)):
        after = j > slot
        for w in range(child_words):
            child[j * child_words + w] = slots[(j - after) * words + w] & row[2 * w + after]


cdef inline void add_sums(
    const Word* slots, int64_t count, int64_t words, SlotSums& sums
) noexcept nogil:
    cdef int64_t j, w, gap
    cdef Word members, total = 0, overlap = 0, spanning
    cdef Wide squares = 0
    for j in range(count):
        members = 0
        for w in range(words):
            members += popcount(slots[j * words + w])
        total += members
        squares += <Wide>members * members
    sums.cofaces += total
    if count == 1:
        sums.pairs += squares - total
        return
    # The slots that a vertex fits are adjacent, so no wider gap follows an empty one.
    for gap in range(1, count):
        spanning = 0
        for w in range((count - gap) * words):
            spanning += popcount(slots[w] & slots[w + gap * words])
        if spanning == 0:
            break
        overlap += spanning
    sums.pairs += <Wide>total * total + squares - 2 * <Wide>(total + overlap)
