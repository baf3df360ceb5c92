"""Splits regular delimited text into columns, many times faster than the `csv` module.

The text is UTF-8 with \\n between lines. At any line that `csv` might split otherwise, or that has
another number of cells, the scan gives up, and the caller reads the text with `csv`. What a cell
means is left to the caller too: a column comes back as its distinct cells and a code for each row.

Each thread scans a piece of the text into hash tables of its own, a batch of rows at a time so
that cache misses overlap. The tables are merged in order, so codes do not depend on the pieces.
The cost is two passes over the bytes, and 4 or 8 bytes a wanted cell besides the distinct ones.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcpy
from libcpp.vector cimport vector

from nx_simplex._ext.bits cimport Word
from nx_simplex._ext.cells cimport (
    HEAD_WORDS, Cell, Place, is_digit, is_skipped, read_float, read_integer, same, short_integer,
    split_line,
)
from nx_simplex._ext.schedule cimport Worker, tick

import numpy as np

cdef extern from * nogil:
    void __builtin_prefetch(const void*)

cdef enum:
    BATCH = 128
    LARGEST_SHORT = 1 << 21

# Half a cache line, which alone settles the look-up of a cell that fits its head.
cdef struct Slot:
    Word head[HEAD_WORDS]
    uint32_t length
    int32_t code  # from 1; 0 is a free slot


cdef inline void fill(Slot* slot, const Cell* cell, int32_t code) noexcept nogil:
    memcpy(slot.head, cell.head, sizeof(slot.head))
    slot.length, slot.code = <uint32_t>cell.length, code


cdef inline bint starts_alike(const Slot* slot, const Cell* cell) noexcept nogil:
    return not (
        <Word>(slot.length ^ <uint32_t>cell.length) | (slot.head[0] ^ cell.head[0])
        | (slot.head[1] ^ cell.head[1]) | (slot.head[2] ^ cell.head[2])
    )


@cython.final
cdef class Column:
    cdef Cell batch[BATCH]
    cdef bint numeric
    cdef Slot* slots
    cdef Cell* distinct
    cdef int64_t count
    cdef int shift
    # Short integers also have their codes, from 1, in a plain array, which is kinder to the cache.
    cdef vector[int32_t] code_of_integer
    cdef object slot_memory, cell_memory
    cdef int32_t[::1] codes
    cdef double[::1] numbers

    def __init__(self, cells):
        self.numeric = cells.dtype == np.float64
        if self.numeric:
            self.numbers = cells
        else:
            self.codes = cells
        self.shift = 64 - 6
        self.grow()

    cdef int grow(self) except -1:
        cdef uint64_t at, size = <uint64_t>2 << (64 - self.shift)
        cdef int64_t code
        if size >> 32:
            raise MemoryError
        # NumPy asks the system for huge pages, which random access needs.
        cdef uint8_t[::1] slots = np.zeros((size + 1) * sizeof(Slot), np.uint8)
        cdef uint8_t[::1] cells = np.empty((2 * size // 3 + 2) * sizeof(Cell), np.uint8)
        if self.count:
            memcpy(&cells[0], self.distinct, self.count * sizeof(Cell))
        self.slot_memory, self.cell_memory = slots.base, cells.base
        self.slots = <Slot*>&slots[-<size_t>&slots[0] % sizeof(Slot)]
        self.distinct = <Cell*>&cells[0]
        self.shift -= 1
        for code in range(self.count):
            at = self.distinct[code].hash >> self.shift
            while self.slots[at].code:
                at = (at + 1) & (size - 1)
            fill(&self.slots[at], &self.distinct[code], code + 1)
        return 0

    cdef inline int32_t code_of(self, const Cell* cell) except -1 nogil:
        cdef uint64_t at = cell.hash >> self.shift, last = <uint64_t>-1 >> self.shift
        cdef Slot* slot = &self.slots[at]
        while slot.code:
            if starts_alike(slot, cell) and (
                cell.length < 8 * HEAD_WORDS or same(&self.distinct[slot.code - 1], cell)
            ):
                return slot.code - 1
            at = (at + 1) & last
            slot = &self.slots[at]
        self.distinct[self.count] = cell[0]
        self.count += 1
        fill(slot, cell, self.count)
        if <uint64_t>(3 * self.count) > 2 * last:
            with gil:
                self.grow()
        return self.count - 1

    cdef int look_up(self, const Cell* cells, int count, int32_t* codes) except -1 nogil:
        cdef int i
        cdef int64_t value
        while count:
            value = short_integer(cells)
            if not 0 <= value < LARGEST_SHORT:
                break
            if value >= <int64_t>self.code_of_integer.size():
                self.code_of_integer.resize(2 * value + 1)
            if not self.code_of_integer[value]:
                self.code_of_integer[value] = self.code_of(cells) + 1
            codes[0] = self.code_of_integer[value] - 1
            cells, codes, count = cells + 1, codes + 1, count - 1
        for i in range(count):
            __builtin_prefetch(&self.slots[cells[i].hash >> self.shift])
            __builtin_prefetch(&self.slots[(cells[i].hash >> self.shift) + 1])
        for i in range(count):
            codes[i] = self.code_of(&cells[i])
        return 0

    cdef int store(self, int64_t first, int count) except -1 nogil:
        """Take in the batch. Returns 0 if a cell that should be a number is not."""
        cdef int i
        if not self.numeric:
            self.look_up(self.batch, count, &self.codes[first])
            return 1
        for i in range(count):
            if not read_float(&self.batch[i], &self.numbers[first + i]):
                return 0
        return 1

    cdef absorb(self, Column other, int64_t rows):
        """Turn the codes of `other` into codes of this column."""
        cdef int64_t i, first, n = other.count
        cdef vector[int32_t] own
        own.resize(n)
        for first in range(0, n, BATCH):
            self.look_up(&other.distinct[first], min(<int64_t>BATCH, n - first), &own[first])
            PyErr_CheckSignals()
        for i in range(rows if n else 0):
            other.codes[i] = own[other.codes[i]]

    cdef values(self):
        cdef int64_t i, n = self.count
        integers = np.empty(n, np.int64)
        cdef int64_t[::1] numbers = integers
        for i in range(n):
            if not read_integer(&self.distinct[i], &numbers[i]):
                break
        else:
            return integers
        return [self.distinct[i].start[:self.distinct[i].length].decode() for i in range(n)]


@cython.final
cdef class Piece:
    """The whole lines in `data[start:stop]`. A space as `delimiter` is any run of blanks."""

    cdef bytes data
    cdef Place start, end
    cdef int64_t first_row, rows
    cdef readonly int64_t most_rows
    cdef dict columns

    def __init__(self, bytes data not None, int64_t start, int64_t stop):
        if not 0 <= start <= stop <= len(data):
            raise IndexError("the piece is not within the text")
        self.data = data
        self.start = <Place><const char*>data + start
        self.end = self.start + (stop - start)

    def measure(self, Worker worker not None):
        """Find `most_rows`, which a scan needs."""
        with nogil:
            self.most_rows = self.count_lines(worker)

    cdef int64_t count_lines(self, Worker worker) except -1 nogil:
        cdef Place at = self.start
        cdef int64_t lines = 1
        cdef int i
        cdef uint8_t few
        while self.end - at >= 240:  # a count that fits a byte lets the compiler use vectors
            few = 0
            for i in range(240):
                few += at[i] == c'\n'
            lines += few
            at += 240
            tick(worker, 20)
        return lines + (self.end - at)

    def scan(self, Worker worker not None, unsigned char delimiter, int width, cells, first_row):
        """Whether the piece is regular. `cells` has a float64 or int32 array for each wanted
        column, which gets this piece's numbers or codes from `first_row` on."""
        cdef Place at = self.start, end = self.end
        cdef int filled = 0, skipped
        cdef size_t i
        cdef Column column
        cdef vector[Cell*] batches
        cdef vector[void*] columns
        if width < 2 or delimiter > 127 or is_digit(delimiter) or delimiter in b'"\n':
            return False
        if not 0 < self.most_rows <= min(map(len, cells.values()), default=2**62) - first_row:
            raise IndexError("the piece is not measured, or its rows have no room")
        self.first_row, self.rows = first_row, 0
        self.columns = {place: Column(array[first_row:]) for place, array in cells.items()}
        batches.resize(width)
        for place, column in self.columns.items():
            if not 0 <= place < width:
                raise IndexError(f"there is no column {place}")
            batches[place] = column.batch
            columns.push_back(<void*>column)
        with nogil:
            while at < end:
                skipped = is_skipped(at, end)
                if skipped > 0:
                    at = <Place>memchr(at, c'\n', end - at)
                    at = end if at == NULL else at
                elif not skipped:
                    at = split_line(at, end, delimiter, batches.data(), width, filled)
                    filled += 1
                if skipped < 0 or at == NULL:
                    break
                at += at < end
                if filled == BATCH or (filled and at == end):
                    for i in range(columns.size()):
                        if not (<Column>columns[i]).store(self.rows, filled):
                            at = NULL
                    if at == NULL:
                        break
                    self.rows, filled = self.rows + filled, 0
                tick(worker, 10 * width)
        return at == end


def joined_column(list pieces, int place, cells):
    """(values, codes) of one column, from the `cells` that the pieces filled. It can be taken once.

    Values are an int64 array if all are plain integers, and otherwise a list of str. A numeric
    column is an array of floats, without codes.
    """
    cdef Piece piece = pieces[0]
    cdef Column column, whole = piece.columns[place]
    cdef int64_t rows = 0
    for piece in pieces:
        column = piece.columns.pop(place)
        if column is not whole:
            whole.absorb(column, piece.rows)
        cells[rows:rows + piece.rows] = cells[piece.first_row:piece.first_row + piece.rows]
        rows += piece.rows
    return (cells[:rows], None) if whole.numeric else (whole.values(), cells[:rows])
