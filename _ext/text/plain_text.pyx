"""Splits regular delimited text into columns, many times faster than the `csv` module.

The text is UTF-8 with \\n between lines. At any line that `csv` might split otherwise, or that has
another number of cells, the scan gives up, and the caller reads the text with `csv`. What a cell
means is left to the caller too: a column comes back as its distinct cells and a code for each row.

Each thread scans a piece of the text into vocabularies of its own. Their union is sorted, so codes
do not depend on the pieces. The cost is two passes over the bytes, and 4 or 8 bytes a wanted cell
besides the distinct ones.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from nx_simplex._ext.core.bits cimport Wide, Word, low_bits
from nx_simplex._ext.text.cells cimport (
    BATCH, Cell, Place, is_digit, is_skipped, read_float, read_integer, split_line,
)
from nx_simplex._ext.core.schedule cimport Worker, tick

import numpy as np

include "vocabulary.pxi"


@cython.final
cdef class Column:
    """Holds numbers, or with a vocabulary its codes."""

    cdef Cell batch[BATCH]
    cdef Vocabulary vocabulary
    cdef int32_t[::1] codes
    cdef double[::1] numbers

    def __init__(self, cells, Vocabulary vocabulary):
        self.vocabulary = vocabulary
        if vocabulary is None:
            self.numbers = cells
        else:
            self.codes = cells

    cdef int store(self, int64_t first, int count) except -1 nogil:
        """Take in the batch. Returns 0 if a cell that should be a number is not."""
        cdef int i
        if self.vocabulary is not None:
            self.vocabulary.look_up(self.batch, count, &self.codes[first])
            return 1
        for i in range(count):
            if not read_float(&self.batch[i], &self.numbers[first + i]):
                return 0
        return 1


@cython.final
cdef class Piece:
    """The whole lines in `data[start:stop]`. A space as `delimiter` is any run of blanks."""

    cdef bytes data
    cdef Place start, end
    cdef int64_t first_row, rows
    cdef readonly int64_t most_rows
    cdef dict columns
    cdef list vocabularies

    def __init__(self, bytes data not None, int64_t start, int64_t stop):
        if not 0 <= start <= stop <= len(data):
            raise IndexError("the piece is not within the text")
        self.data = data
        self.start = <Place><const char*>data + start
        self.end = self.start + (stop - start)
        self.most_rows = -1

    def measure(self, Worker worker not None):
        """Find `most_rows`, which a scan needs."""
        with nogil:
            self.most_rows = self.count_lines(worker)

    cdef int64_t count_lines(self, Worker worker) except -1 nogil:
        cdef Place at = self.start
        cdef int64_t lines = at < self.end and self.end[-1] != c'\n'
        cdef int i
        cdef uint8_t few
        while self.end - at >= 240:  # a count that fits a byte lets the compiler use vectors
            few = 0
            for i in range(240):
                few += at[i] == c'\n'
            lines += few
            at += 240
            tick(worker, 20)
        for i in range(self.end - at):
            lines += at[i] == c'\n'
        return lines

    def scan(
        self, Worker worker not None, unsigned char delimiter, int width, cells, groups, first_row
    ):
        """Whether the piece is regular. `cells` has a float64 or int32 array for each wanted
        column, which gets this piece's numbers or codes from `first_row` on. The columns of
        codes are listed in `groups`, and those of one group share a vocabulary."""
        cdef Place at = self.start, end = self.end
        cdef int filled = 0, skipped
        cdef size_t i
        cdef Column column
        cdef vector[Cell*] batches
        cdef vector[void*] columns
        if width < 2 or delimiter > 127 or is_digit(delimiter) or delimiter in b'"\n':
            return False
        if not 0 <= self.most_rows <= min(map(len, cells.values()), default=2**62) - first_row:
            raise IndexError("the piece is not measured, or its rows have no room")
        self.first_row, self.rows = first_row, 0
        self.vocabularies = [Vocabulary(self.data) for _ in groups]
        shared = {place: each for group, each in zip(groups, self.vocabularies) for place in group}
        self.columns = {
            place: Column(array[first_row:], shared.get(place)) for place, array in cells.items()
        }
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

    def recode(self, Worker worker not None):
        """After `merge`, turn the piece's own codes into those of the whole text."""
        cdef Column column
        cdef int64_t row
        cdef const int32_t* final
        for column in self.columns.values():
            if column.vocabulary is not None:
                final = column.vocabulary.final_codes.data()
                with nogil:
                    for row in range(self.rows):
                        column.codes[row] = final[column.codes[row]]
                    tick(worker, self.rows)


def merge(list pieces, int group):
    """The distinct cells of a group of columns in all scanned pieces, in rising order.

    They are an int64 array if all are plain integers, and otherwise a list of str.
    """
    return united([(<Piece?>piece).vocabularies[group] for piece in pieces])


def close_gaps(list pieces, cells):
    """The rows that the pieces filled in one array of `cells`. Skipped lines have left gaps."""
    cdef Piece piece
    cdef int64_t rows = 0
    for piece in pieces:
        if piece.first_row > rows:
            cells[rows:rows + piece.rows] = cells[piece.first_row:piece.first_row + piece.rows]
        rows += piece.rows
    return cells[:rows]
