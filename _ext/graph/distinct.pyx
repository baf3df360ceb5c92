"""Numbers the distinct strings of an Arrow column, in the order of their first appearance.

Arrow's `dictionary_encode` waits for memory once its table outgrows the cache: a look-up takes
25 ns among 1,000 names and 150 ns among 140,000, more than all the rest of reading. Here a slot
holds the text itself and is fetched 32 rows ahead, which takes about 20 ns among 140,000.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil

cdef struct Slot:
    uint64_t head, middle, tail  # all of a text of up to 24 bytes
    int32_t size, number  # numbers start at 1, so an empty slot has 0


cdef inline uint64_t mixed(uint64_t word) noexcept nogil:
    return (word ^ word >> 32) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t set_key(Slot* key, const char* text, int32_t size) noexcept nogil:
    """Return the text's hash."""
    cdef uint64_t head = 0, middle = 0, tail = 0
    cdef int64_t at
    if size < 8:
        for at in range(size):
            head = head << 8 | <uint8_t>text[at]
    else:
        for at in range(8, size - 8, 8):
            memcpy(&tail, text + at, 8)
            middle = mixed(middle) + tail
        memcpy(&head, text, 8)
        memcpy(&tail, text + size - 8, 8)
    key.head, key.middle, key.tail, key.size = head, middle, tail, size
    return mixed(mixed(mixed(head) + tail) + mixed(middle + size))


def encode(column, int32_t[::1] codes, int bits=20):
    """Fill `codes` for a chunked `string` column without nulls. Return its values' buffers."""
    bits = min(bits, len(column).bit_length() + 2)
    table = np.zeros((32LL << bits) + 32, np.uint8)  # NumPy asks for huge pages
    cdef Slot* slots = <Slot*>((<size_t>table.ctypes.data + 31) // 32 * 32)  # within cache lines
    cdef Slot[64] keys
    cdef uint64_t[64] places
    cdef vector[int64_t] ends = [0]
    cdef string known
    cdef int64_t done = 0, rows, i, ahead, size, mask = (1LL << bits) - 1
    for chunk in column.chunks:
        offsets = <const int32_t*><size_t>chunk.buffers()[1].address + <int64_t>chunk.offset
        data, rows = <const char*><size_t>chunk.buffers()[2].address, len(chunk)
        if <int64_t>ends.size() + rows > mask - mask // 4:
            return encode(column, codes, bits + 2)
        with nogil:
            for i in range(-32, rows):
                if i + 32 < rows:
                    ahead, size = (i + 32) & 63, offsets[i + 33] - offsets[i + 32]
                    places[ahead] = set_key(keys + ahead, data + offsets[i + 32], size) >> 64 - bits
                    prefetch(slots + places[ahead])
                    prefetch(slots + places[ahead] + 1)
                if i < 0:
                    continue
                key, slot, text = keys + (i & 63), slots + places[i & 63], data + offsets[i]
                while slot.number and (memcmp(slot, key, 28) or (
                    key.size > 24 and memcmp(known.data() + ends[slot.number - 1], text, key.size)
                )):
                    slot = slots + ((slot - slots + 1) & mask)
                if not slot.number:
                    slot[0], slot.number = key[0], ends.size()
                    ends.push_back(known.append(text, key.size).size())
                codes[done + i] = slot.number - 1
        done += rows
    return (<char*>ends.data())[:8 * ends.size()], <bytes>known
