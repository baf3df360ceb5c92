# The cells of one line of delimited text, and the numbers that they spell.
# Nothing is read at or past `end`, which counts as a line break.

from libc.stdint cimport int64_t
from libc.stdlib cimport strtod
from libc.string cimport memcpy

ctypedef const unsigned char* Place

cdef extern from "text/byte_search.hpp" namespace "nxs" nogil:
    Place first_stop(Place at, Place end, unsigned char stop, unsigned char other_stop)

cdef enum:
    BATCH = 256  # Cells are looked up this many at a time, so that cache misses overlap.
    LONGEST_INTEGER = 18
    LONGEST_FLOAT = 63

cdef struct Cell:
    Place start
    int64_t length


cdef inline unsigned char peek(Place at, Place end) noexcept nogil:
    return at[0] if at < end else c'\n'


cdef inline Place read_cell(
    Place at, Place end, unsigned char stop, unsigned char other_stop, Cell* cell
) noexcept nogil:
    """Reads up to a stop or a line break, and returns that place."""
    cdef Place after = first_stop(at, end, stop, other_stop)
    cell.start, cell.length = at, after - at
    return after


cdef inline Place read_quoted(Place at, Place end, Cell* cell, bint wanted) noexcept nogil:
    """Returns the place after the closing mark, or NULL to give up."""
    while True:
        at = read_cell(at + 1, end, c'"', c'"', cell)
        if peek(at, end) != c'"':
            return NULL
        at += 1
        if peek(at, end) != c'"':
            return at
        if wanted:  # a doubled mark would have to be undone
            return NULL


cdef inline Place skip_blanks(Place at, Place end, bint tabs) noexcept nogil:
    while peek(at, end) == c' ' or (tabs and peek(at, end) == c'\t'):
        at += 1
    return at


cdef inline Place split_line(
    Place at, Place end, unsigned char delimiter, Cell** batches, int width, int row
) noexcept nogil:
    """Fills `row` of each batch that is not NULL. Returns the line's end, or NULL to give up."""
    cdef bint spaced = delimiter == c' '
    cdef unsigned char first, other = c'\t' if spaced else delimiter
    cdef int column
    cdef Cell unwanted
    cdef Cell* cell
    for column in range(width):
        if column:
            if peek(at, end) != delimiter and peek(at, end) != other:
                return NULL
            at += 1
        at = skip_blanks(at, end, spaced)
        first = peek(at, end)
        if spaced and first in b'\n#"':
            return NULL
        cell = batches[column] + row if batches[column] != NULL else &unwanted
        if first != c'"':
            at = read_cell(at, end, delimiter, other, cell)
        else:
            at = read_quoted(at, end, cell, cell != &unwanted)
            if at == NULL:
                return NULL
    if spaced:
        at = skip_blanks(at, end, True)
    return at if peek(at, end) == c'\n' else NULL


cdef inline int is_skipped(Place at, Place end) noexcept nogil:
    """1 for a comment or an empty line, 0 for a row, and -1 if this is not the place to judge."""
    cdef Place first = at
    if at[0] == c'\n':
        return 1
    while peek(at, end) in b" \t\xef\xbb\xbf":
        at += 1
    if peek(at, end) not in b"#%`":
        return 0
    return -1 if at > first or at[0] == c'`' or peek(at + 1, end) in b"NRVD" else 1  # #N/A, #REF!


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return <unsigned char>(c - c'0') < 10


cdef inline bint read_integer(const Cell* cell, int64_t* number) noexcept nogil:
    """Only digits, and no leading zero: 007 is a name."""
    cdef int64_t i
    if not 0 < cell.length <= LONGEST_INTEGER or (cell.length > 1 and cell.start[0] == c'0'):
        return False
    number[0] = 0
    for i in range(cell.length):
        if not is_digit(cell.start[i]):
            return False
        number[0] = 10 * number[0] + (cell.start[i] - c'0')
    return True


cdef inline bint read_float(const Cell* cell, double* number) noexcept nogil:
    cdef char text[LONGEST_FLOAT + 1]
    cdef char* rest
    cdef int64_t i, digits = 0, points = 0, whole = 0
    cdef double scale = 1
    if not 0 < cell.length <= LONGEST_FLOAT:
        return False
    # Most weights are synapse counts, of one digit or two in no order that could be predicted.
    if cell.length <= 2 and is_digit(cell.start[0]) and is_digit(cell.start[cell.length - 1]):
        whole = 10 * (cell.length - 1) * (cell.start[0] - c'0')
        number[0] = whole + cell.start[cell.length - 1] - c'0'
        return True
    for i in range(cell.length):
        if is_digit(cell.start[i]):
            digits += 1
            if digits <= 15:
                whole = 10 * whole + (cell.start[i] - c'0')
                scale *= 10 if points else 1
        elif cell.start[i] == c'.':
            points += 1
        elif cell.start[i] not in b"+-eE":
            return False
    if 0 < digits <= 15 and digits + points == cell.length and points < 2:
        number[0] = whole / scale  # both are exact, so this rounds as `float` does
        return True
    memcpy(text, cell.start, cell.length)
    text[cell.length] = 0
    number[0] = strtod(text, &rest)  # under a locale with decimal commas it stops early
    return rest == text + cell.length
