"""Numbers the distinct strings of Arrow arrays, in the order of their first appearance.

Arrow's `dictionary_encode` waits for memory once its table outgrows the cache: a look-up takes
25 ns among 1,000 names and 150 ns among 140,000, more than all the rest of reading. Here a slot
holds the text itself, and the slots of a batch of rows are fetched together. Small integers, which
are the most common ids and weights, are found by their value once they have been seen.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.string cimport string
from libcpp.vector cimport vector

import threading

import numpy as np

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil

cdef enum:
    BATCH = 64
    SMALL = 1 << 20

cdef struct Slot:
    uint64_t head, middle, tail  # all of a text of up to 24 bytes
    int32_t size, number  # numbers start at 1, so an empty slot has 0


cdef inline uint64_t mixed(uint64_t word) noexcept nogil:
    return (word ^ word >> 32) * 0x9E3779B97F4A7C15ULL


cdef inline void set_key(Slot* key, const char* text, int32_t size) noexcept nogil:
    cdef int32_t at, first, last
    key.head, key.middle, key.tail, key.size = 0, 0, 0, size
    if size >= 8:
        for at in range(8, size - 8, 8):
            memcpy(&key.tail, text + at, 8)
            key.middle = mixed(key.middle) + key.tail
        memcpy(&key.head, text, 8)
        memcpy(&key.tail, text + size - 8, 8)
    elif size >= 4:
        memcpy(&first, text, 4)
        memcpy(&last, text + size - 4, 4)
        key.head, key.tail = first, last
    elif size:
        key.head, key.middle, key.tail = text[0], text[size // 2], text[size - 1]


cdef inline int32_t small_integer(const char* text, int32_t size) noexcept nogil:
    """What the text spells, or SMALL. It reads 8 bytes, and converts all digits at once."""
    cdef uint64_t digits
    if not 0 < size < 8 or (text[0] == b"0" and size > 1):
        return SMALL
    memcpy(&digits, text, 8)
    digits = (digits ^ 0x3030303030303030ULL) << 64 - 8 * size
    if (digits | digits + 0x7676767676767676ULL) & 0x8080808080808080ULL:
        return SMALL
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return min(<int32_t>(digits * 10000 + (digits >> 32)), <int32_t>SMALL)


@cython.final
cdef class Numbering:
    """The strings seen so far. Threads may share one."""

    cdef object lock, table
    cdef Slot* slots
    cdef int bits
    cdef vector[int64_t] ends
    cdef string known
    cdef int32_t[::1] by_value

    def __init__(self):
        self.lock = threading.Lock()
        self.ends.push_back(0)
        self.by_value = np.zeros(SMALL + 1, np.int32)

    def buffers(self):
        """The offsets and the text of the distinct strings, as in a `large_string` array."""
        return (<char*>self.ends.data())[:8 * self.ends.size()], <bytes>self.known

    def codes(self, cells):
        """The number of each cell of a `string` array without nulls."""
        cdef const int32_t* offsets = <const int32_t*><size_t>cells.buffers()[1].address
        cdef const char* data = <const char*><size_t>cells.buffers()[2].address
        cdef int64_t first = 0, size, rows = len(cells)
        offsets += <int64_t>cells.offset
        codes = np.empty(rows, np.int32)
        cdef int32_t[::1] out = codes
        with self.lock, nogil:
            while first < rows:
                if 2 * (self.ends.size() + BATCH) > 1ULL << self.bits:
                    with gil:
                        self.grow()
                size = min(BATCH, rows - first)
                self.look_up(data, offsets[rows], offsets + first, size, &out[first])
                first += size
        return codes

    cdef int look_up(
        self, const char* data, int64_t end, const int32_t* offsets, int64_t rows, int32_t* out
    ) except -1 nogil:
        cdef Slot[BATCH] keys
        cdef Slot* starts[BATCH]
        cdef int32_t[BATCH] values, unknown
        cdef int64_t i, at, size, count = 0
        for i in range(rows):
            text, size = data + offsets[i], offsets[i + 1] - offsets[i]
            values[i] = small_integer(text, size) if offsets[i] + 8 <= end else SMALL
            out[i] = self.by_value[values[i]] - 1
            if out[i] < 0:
                set_key(keys + i, text, size)
                starts[i], unknown[count] = first_slot(self, keys + i), i
                prefetch(starts[i])
                prefetch(starts[i] + 1)
                count += 1
        for at in range(count):
            i = unknown[at]
            key, slot, text = keys + i, starts[i], data + offsets[i]
            while slot.number and (
                slot.head != key.head or slot.tail != key.tail or slot.middle != key.middle
                or slot.size != key.size or key.size > 24
                and memcmp(self.known.data() + self.ends[slot.number - 1], text, key.size)
            ):
                slot = next_slot(self, slot)
            if not slot.number:
                self.ends.push_back(self.known.append(text, key.size).size())
                slot[0], slot.number = key[0], self.ends.size() - 1
            out[i] = slot.number - 1
            if values[i] < SMALL:
                self.by_value[values[i]] = slot.number
        return 0

    cdef grow(self):
        cdef Slot* old = self.slots
        cdef int64_t i, size = 1LL << self.bits if old else 0
        cdef int bits = self.bits + 1 if old else 10
        table = np.zeros((32LL << bits) + 32, np.uint8)  # NumPy asks for huge pages
        self.slots = <Slot*>((<size_t>table.ctypes.data + 31) // 32 * 32)  # within cache lines
        self.bits = bits
        for i in range(size):
            if old[i].number:
                slot = first_slot(self, old + i)
                while slot.number:
                    slot = next_slot(self, slot)
                slot[0] = old[i]
        self.table = table


cdef inline Slot* first_slot(Numbering numbering, const Slot* key) noexcept nogil:
    cdef uint64_t hashed = mixed(mixed(mixed(key.head) + key.tail) + mixed(key.middle + key.size))
    return numbering.slots + (hashed >> 64 - numbering.bits)


cdef inline Slot* next_slot(Numbering numbering, const Slot* slot) noexcept nogil:
    return numbering.slots + ((slot - numbering.slots + 1) & ((1LL << numbering.bits) - 1))
