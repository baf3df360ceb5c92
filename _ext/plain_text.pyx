"""Splits regular delimited text into columns, many times faster than the `csv` module.

The text is UTF-8 with \\n between lines. At any line that `csv` might split otherwise, or that has
another number of cells, the scan gives up, and the caller reads the text with `csv`. What a cell
means is left to the caller too: a column comes back as its distinct cells and a code for each row.

Cells are looked up in a hash table, a batch at a time so that its cache misses overlap. The cost
is one pass over the bytes, and memory for 4 bytes a cell and a table of the distinct ones.
"""

cimport cython
from cpython.conversion cimport PyOS_string_to_double
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.vector cimport vector

import numpy as np

cdef extern from *:
    void __builtin_prefetch(const void*)

cdef enum:
    BATCH = 256
    LONGEST_INTEGER = 18
    LONGEST_FLOAT = 63

# A key is the cell's value if it is a plain integer, and otherwise its hash with this bit set.
cdef uint64_t HASHED = <uint64_t>1 << 63
cdef uint64_t MIX = 0x9E3779B97F4A7C15ULL

ctypedef const unsigned char* Place

cdef struct Cell:
    Place start
    int64_t length
    uint64_t key

cdef struct Slot:
    uint64_t key
    int64_t code  # from 1; 0 is a free slot


@cython.final
cdef class Column:
    cdef Cell batch[BATCH]
    cdef bint numeric
    cdef vector[Slot] slots
    cdef int shift
    cdef vector[Cell] distinct
    cdef object array
    cdef int32_t[::1] codes
    cdef double[::1] numbers

    def __init__(self, int64_t rows, bint numeric):
        self.numeric = numeric
        self.array = np.empty(rows, np.float64 if numeric else np.int32)
        if numeric:
            self.numbers = self.array
        else:
            self.codes = self.array
        self.shift = 64 - 8
        self.grow()

    cdef inline uint64_t home(self, uint64_t key) noexcept:
        return ((key ^ (key >> 29)) * MIX) >> self.shift

    cdef int grow(self) except -1:
        cdef uint64_t code, at, size = <uint64_t>2 << (64 - self.shift)
        self.shift -= 1
        self.slots.assign(size, Slot(0, 0))
        for code in range(self.distinct.size()):
            at = self.home(self.distinct[code].key)
            while self.slots[at].code:
                at = (at + 1) & (size - 1)
            self.slots[at] = Slot(self.distinct[code].key, code + 1)
        return 0

    cdef inline int64_t code_of(self, const Cell* cell) except -1:
        cdef uint64_t at = self.home(cell.key)
        cdef const Cell* known
        while self.slots[at].code:
            if self.slots[at].key == cell.key:
                known = &self.distinct[self.slots[at].code - 1]
                if cell.key < HASHED or (
                    known.length == cell.length and not memcmp(known.start, cell.start, cell.length)
                ):
                    return self.slots[at].code - 1
            at = (at + 1) & (self.slots.size() - 1)
        if self.distinct.size() >> 31:
            raise MemoryError
        self.distinct.push_back(cell[0])
        self.slots[at] = Slot(cell.key, self.distinct.size())
        if 2 * self.distinct.size() > self.slots.size():
            self.grow()
        return self.distinct.size() - 1

    cdef int store(self, int64_t first, int count) except -1:
        """Take in the batch. Returns 0 if a cell that should be a number is not."""
        cdef int i
        if self.numeric:
            for i in range(count):
                if not read_number(&self.batch[i], &self.numbers[first + i]):
                    return 0
            return 1
        for i in range(count):
            __builtin_prefetch(&self.slots[self.home(self.batch[i].key)])
        for i in range(count):
            self.codes[first + i] = <int32_t>self.code_of(&self.batch[i])
        return 1

    cdef tuple result(self, int64_t rows):
        cdef size_t i, n = self.distinct.size()
        if self.numeric:
            return self.array[:rows], None
        integers = np.empty(n, np.int64)
        cdef int64_t[::1] values = integers
        for i in range(n):
            if self.distinct[i].key >= HASHED:
                break
            values[i] = self.distinct[i].key
        else:
            return integers, self.array[:rows]
        texts = [self.distinct[i].start[:self.distinct[i].length].decode() for i in range(n)]
        return texts, self.array[:rows]


cdef inline bint is_digit(unsigned char c) noexcept:
    return <unsigned char>(c - c'0') < 10


cdef int read_number(const Cell* cell, double* number) except -1:
    cdef char text[LONGEST_FLOAT + 1]
    cdef int64_t i, digits = 0, points = 0, whole = 0
    cdef double scale = 1
    if cell.key < HASHED:
        number[0] = <double><int64_t>cell.key
        return 1
    if cell.length > LONGEST_FLOAT:
        return 0
    for i in range(cell.length):
        if is_digit(cell.start[i]):
            digits += 1
            if digits <= 15:
                whole = 10 * whole + (cell.start[i] - c'0')
                scale *= 10 if points else 1
        elif cell.start[i] == c'.':
            points += 1
        elif cell.start[i] not in b"+-eE":
            return 0
    if 0 < digits <= 15 and digits + points == cell.length and points < 2:
        number[0] = whole / scale  # both are exact, so this rounds as `float` does
        return 1
    memcpy(text, cell.start, cell.length)
    text[cell.length] = 0
    try:
        number[0] = PyOS_string_to_double(text, NULL, NULL)
    except ValueError:
        return 0
    return 1


cdef inline Place read_cell(
    Place at, Place end, unsigned char stop, unsigned char other_stop, Cell* cell
) noexcept:
    """Reads up to a stop or `end`, and returns that place."""
    cdef uint64_t key = 0
    cell.start = at
    while at < end and is_digit(at[0]):
        key = 10 * key + (at[0] - c'0')
        at += 1
    cell.length = at - cell.start
    if (
        (at < end and at[0] != stop and at[0] != other_stop)
        or not 0 < cell.length <= LONGEST_INTEGER
        or (cell.length > 1 and cell.start[0] == c'0')
    ):
        while at < end and at[0] != stop and at[0] != other_stop:
            key = 131 * key + at[0]
            at += 1
        cell.length = at - cell.start
        key |= HASHED
    cell.key = key
    return at


cdef inline Place read_quoted(Place at, Place end, Cell* cell, bint wanted) noexcept:
    """Returns the place after the closing mark, or NULL to give up."""
    while True:
        at = read_cell(at + 1, end, c'"', c'"', cell)
        if at == end:
            return NULL
        at += 1
        if at == end or at[0] != c'"':
            return at
        if wanted:  # a doubled mark would have to be undone
            return NULL


cdef inline bint split_line(
    Place at, Place end, unsigned char delimiter, vector[Cell*]& batches, int row
) noexcept:
    cdef bint spaced = delimiter == c' '
    cdef unsigned char other = c'\t' if spaced else delimiter
    cdef size_t column
    cdef Cell unwanted
    cdef Cell* cell
    for column in range(batches.size()):
        if column:
            if at == end or (at[0] != delimiter and at[0] != other):
                return False
            at += 1
        while at < end and (at[0] == c' ' or (spaced and at[0] == c'\t')):
            at += 1
        if spaced and (at == end or at[0] == c'#' or at[0] == c'"'):
            return False
        cell = batches[column] + row if batches[column] != NULL else &unwanted
        if at < end and at[0] == c'"':
            at = read_quoted(at, end, cell, cell != &unwanted)
            if at == NULL:
                return False
        else:
            at = read_cell(at, end, delimiter, other, cell)
    while spaced and at < end and (at[0] == c' ' or at[0] == c'\t'):
        at += 1
    return at == end


cdef inline int is_comment(Place at, Place end) noexcept:
    """1 for a comment or an empty line, 0 for a row, and -1 if the caller must judge."""
    cdef Place first = at
    if at == end:
        return 1
    while at < end and at[0] in b" \t\xef\xbb\xbf":
        at += 1
    if at == end or at[0] not in b"#%`":
        return 0
    if at > first or at[0] == c'`' or (at + 1 < end and at[1] in b"NRVD"):  # as in #N/A
        return -1
    return 1


cdef inline Place line_end(Place at, Place end) noexcept:
    cdef Place found = <Place>memchr(at, c'\n', end - at)
    return end if found == NULL else found


def split_columns(
    bytes data not None, int64_t after, unsigned char delimiter, int width, wanted, int numeric
):
    """(values, codes) of each `wanted` column below line `after`, or None if it gives up.

    Values are an int64 array if all are plain integers, and otherwise a list of str. The column
    `numeric` is an array of floats without codes. A space as `delimiter` is any run of blanks.
    """
    cdef Place start = <Place><const char*>data, end = start + len(data), at, stop
    cdef int64_t lines = 0, rows = 0
    cdef int filled = 0, kind
    if width < 2 or after < 0 or delimiter > 127 or is_digit(delimiter) or delimiter in b'"\n':
        return None
    at = start
    while at < end:
        at = line_end(at, end) + 1
        lines += 1
        if lines == after:
            start = at
        if not lines % (1 << 20):
            PyErr_CheckSignals()
    lines = max(lines - after, 0)

    cdef vector[Cell*] batches
    batches.resize(width)
    cdef Column column
    cdef dict columns = {place: Column(lines, place == numeric) for place in wanted}
    for place, column in columns.items():
        batches.at(place)  # raises unless it is a column
        batches[place] = column.batch
    at = start if lines else end
    while at < end:
        stop = line_end(at, end)
        kind = is_comment(at, stop)
        if kind < 0 or (kind == 0 and not split_line(at, stop, delimiter, batches, filled)):
            return None
        filled += kind == 0
        at = stop + 1
        if filled == BATCH or at >= end:
            for column in columns.values():
                if not column.store(rows, filled):
                    return None
            rows, filled = rows + filled, 0
            PyErr_CheckSignals()
    return [(<Column>columns[place]).result(rows) for place in wanted]
