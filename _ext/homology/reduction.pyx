"""Reduces a boundary matrix in a fixed order, which pairs the births and deaths of persistence.

Boundaries are taken in turn. A vector's pivot is its highest index. While an earlier vector has
that pivot, a multiple of it is added. An *exhaustive* reduction also clears the other entries that
are pivots, before it stores a vector. That pays where many boundaries reduce to zero.

The vector at work is a tree of bitsets, with an array of values in a field of over 2 elements, so
that adding a word and finding the pivot take constant time. Time is cubic at worst, and memory that
of the reduced vectors.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t
from libc.string cimport memcpy

from nx_simplex._kernels.core.bits cimport Word, lowest, popcount
from nx_simplex._kernels.core.schedule cimport Worker, tick

import numpy as np


cdef extern from * nogil:
    int __builtin_clzll(unsigned long long x)

cdef enum:
    # Of the tree, which then has room for 2^32 indices.
    MOST_DEPTH = 6
    LEAST_BLOCK = 4096


cdef inline int highest(Word x) noexcept nogil:
    return 63 - __builtin_clzll(x)


@cython.final
cdef class Reducer:
    cdef Worker worker
    cdef object memory
    cdef list blocks
    cdef uint32_t prime
    cdef const uint16_t[::1] inverses
    cdef uint16_t[::1] values
    cdef Word[::1] bits, is_pivot, taken
    cdef Word* tree[MOST_DEPTH]
    cdef int depth
    # By pivot, the address of a reduced vector: its number of words, and each word's place and
    # bits. In a larger field its values follow, scaled so that the pivot's is 1.
    cdef Word[::1] reduced
    cdef Word* free
    cdef int64_t room, stored

    def __init__(self, int64_t size, inverses, memory, Worker worker):
        self.worker, self.memory, self.blocks = worker, memory, []
        self.inverses, self.prime = inverses, len(inverses)
        self.values = memory.zeros(size + 1 if self.prime > 2 else 1, "u2")
        self.reduced = memory.zeros(size + 1, "u8")
        self.bits = memory.zeros(size // 63 + 2 * MOST_DEPTH, "u8")
        self.is_pivot = memory.zeros(size // 64 + 1, "u8")
        self.taken = memory.zeros(size // 32 + 2, "u8")
        cdef int64_t at = 0
        while self.depth < 2 or size > 1:
            self.tree[self.depth] = &self.bits[at]
            size = max((size + 63) >> 6, 1)
            at, self.depth = at + size, self.depth + 1

    cdef inline void flip(self, Word word, Word bits) noexcept nogil:
        cdef Word before
        cdef int level
        for level in range(self.depth):
            before = self.tree[level][word]
            self.tree[level][word] = before ^ bits
            if before and before != bits:
                return
            word, bits = word >> 6, <Word>1 << (word & 63)

    cdef inline void add(self, Word index, uint32_t value) noexcept nogil:
        cdef uint32_t before
        if self.prime > 2:
            before = self.values[index]
            self.values[index] = (before + value) % self.prime
            if before and self.values[index]:
                return
        self.flip(index >> 6, <Word>1 << (index & 63))

    cdef inline int64_t pivot(self) noexcept nogil:
        """-1 for the zero vector."""
        cdef int64_t index = 0
        cdef int level
        if not self.tree[self.depth - 1][0]:
            return -1
        for level in reversed(range(self.depth)):
            index = 64 * index + highest(self.tree[level][index])
        return index

    cdef int cancel(self, int64_t pivot) except -1 nogil:
        cdef const Word* other = <const Word*>self.reduced[pivot]
        cdef int64_t words = other[0], i
        cdef const uint16_t* value = <const uint16_t*>(other + 1 + 2 * words)
        cdef uint32_t factor = self.prime - self.values[pivot] if self.prime > 2 else 0
        cdef Word left
        for i in range(words):
            left = other[2 * i + 2]
            if not factor:
                self.flip(other[2 * i + 1], left)
            while factor and left:
                self.add(64 * other[2 * i + 1] + lowest(left), factor * value[0])
                left, value = left & (left - 1), value + 1
        return tick(self.worker, 20 + 3 * words)

    cdef int64_t reduce(self) except -2 nogil:
        cdef int64_t pivot
        while (pivot := self.pivot()) >= 0 and self.reduced[pivot]:
            self.cancel(pivot)
        return pivot

    cdef int64_t take(self, bint exhaustive) except -1 nogil:
        """Move the bits of the vector at work to `taken`, and return the number of their words."""
        cdef int64_t words = 0, index
        cdef Word word, known
        while (index := self.pivot()) >= 0:
            word = index >> 6
            while exhaustive and (known := self.tree[0][word] & self.is_pivot[word]):
                self.cancel(64 * word + highest(known))
            if self.tree[0][word]:
                self.taken[2 * words], self.taken[2 * words + 1] = word, self.tree[0][word]
                self.flip(word, self.tree[0][word])
                words += 1
        return words

    cdef int store(self, int64_t pivot, bint exhaustive) except -1 nogil:
        cdef int64_t words = self.take(exhaustive), entries = 0, index, i
        cdef uint32_t scale = self.inverses[self.values[pivot]] if self.prime > 2 else 0
        cdef Word left
        for i in range(words if scale else 0):
            entries += popcount(self.taken[2 * i + 1])
        cdef int64_t needed = 1 + 2 * words + (entries + 3) // 4
        if needed > self.room:
            with gil:
                self.add_block(needed)
        self.free[0] = words
        memcpy(self.free + 1, &self.taken[0], 2 * words * sizeof(Word))
        cdef uint16_t* value = <uint16_t*>(self.free + 1 + 2 * words)
        for i in range(words if scale else 0):
            left = self.taken[2 * i + 1]
            while left:
                index = 64 * self.taken[2 * i] + lowest(left)
                value[0], self.values[index] = self.values[index] * scale % self.prime, 0
                left, value = left & (left - 1), value + 1
        self.reduced[pivot] = <Word>self.free
        self.is_pivot[pivot >> 6] |= <Word>1 << (pivot & 63)
        self.free, self.room = self.free + needed, self.room - needed
        return tick(self.worker, 10 * words)

    cdef int add_block(self, int64_t needed) except -1:
        self.room = max(needed, max(<int64_t>LEAST_BLOCK, self.stored // 4))
        self.stored += self.room
        cdef Word[::1] block = self.memory.zeros(self.room, "u8")
        self.blocks.append(block)
        self.free = &block[0]
        return 0


def pivots(
    const uint32_t[:, ::1] faces, const uint32_t[::1] rows, const int32_t[::1] index_of,
    int64_t size, bint exhaustive, inverses, memory, int64_t[::1] done, Worker worker not None,
):
    """The pivot of each of the simplices `rows` once it is reduced, or -1.

    A face has ``index_of[face]``, below `size`, or is left out if that is -1. ``done[0]`` counts
    the rows, for a progress bar.
    """
    cdef Reducer reducer = Reducer(size, inverses, memory, worker)
    result = memory.zeros(rows.shape[0], "i4")
    cdef int32_t[::1] found = result
    cdef int64_t row, i, index
    with nogil:
        for row in range(rows.shape[0]):
            for i in range(faces.shape[1]):
                if (index := index_of[faces[rows[row], i]]) >= 0:
                    reducer.add(index, reducer.prime - 1 if i & 1 else 1)
            found[row] = reducer.reduce()
            if found[row] >= 0:
                reducer.store(found[row], exhaustive)
            done[0] = row
            tick(worker, 30)
    return result


def cycles(
    const uint32_t[:, ::1] faces, const uint32_t[::1] rows, const int32_t[::1] index_of,
    int64_t size, int64_t most, memory, Worker worker not None,
):
    """Up to `most` independent sets of `rows` whose boundary is zero over 2 elements.

    Each vector has an entry for its own row too, below those of the faces. Once these are gone,
    what is left says which rows were added up.
    """
    cdef int64_t own = rows.shape[0], row, i, index, pivot, words
    cdef Reducer reducer = Reducer(size + own, np.arange(2, dtype="u2"), memory, worker)
    cdef uint32_t[::1] members
    cdef Word left
    found = []
    for row in range(own):
        if len(found) == most:
            break
        with nogil:
            reducer.add(row, 1)
            for i in range(faces.shape[1]):
                if (index := index_of[faces[rows[row], i]]) >= 0:
                    reducer.add(own + index, 1)
            pivot = reducer.reduce()
            tick(worker, 100)
            if pivot >= own:
                reducer.store(pivot, False)
                continue
            words, index = reducer.take(False), 0
            for i in range(words):
                index += popcount(reducer.taken[2 * i + 1])
        found.append(memory.zeros(index, "u4"))
        members, index = found[len(found) - 1], 0
        for i in range(words):
            left = reducer.taken[2 * i + 1]
            while left:
                members[index] = rows[64 * reducer.taken[2 * i] + lowest(left)]
                left, index = left & (left - 1), index + 1
    return found
