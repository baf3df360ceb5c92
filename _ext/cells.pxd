# The cells of one line of delimited text, found eight bytes at a time on a little-endian machine.
# Nothing is read at or past `end`, which counts as a line break.

from libc.stdint cimport int64_t
from libc.stdlib cimport strtod
from libc.string cimport memcmp, memcpy

from nx_simplex._ext.bits cimport Word, lowest

ctypedef const unsigned char* Place

cdef enum:
    HEAD_WORDS = 3
    LONGEST_INTEGER = 18
    LONGEST_FLOAT = 63

cdef struct Cell:
    Place start
    int64_t length
    Word hash
    Word head[HEAD_WORDS]  # the first bytes, so that most comparisons need not visit the text


cdef inline bint same(const Cell* a, const Cell* b) noexcept nogil:
    return a.length == b.length and not memcmp(a.start, b.start, a.length)


cdef inline unsigned char peek(Place at, Place end) noexcept nogil:
    return at[0] if at < end else c'\n'


cdef inline Word marks(Word word, unsigned char byte) noexcept nogil:
    """Its lowest set bit is in the first byte of `word` that equals `byte`."""
    cdef Word ones = 0x0101010101010101ULL
    word ^= ones * byte
    return (word - ones) & ~word & (ones << 7)


cdef inline Place read_cell(
    Place at, Place end, unsigned char stop, unsigned char other_stop, Cell* cell
) noexcept nogil:
    """Reads up to a stop or a line break, and returns that place."""
    cdef Word word, found, hash = 0
    cdef int64_t words = 0, taken
    cell.start = at
    cell.head[1] = cell.head[2] = 0
    while True:
        if end - at >= 8:
            memcpy(&word, at, 8)
        else:
            word = 0x0A0A0A0A0A0A0A0AULL
            memcpy(&word, at, end - at)
        found = marks(word, stop) | marks(word, other_stop) | marks(word, c'\n')
        taken = 8
        if found:
            taken = lowest(found) >> 3
            word &= (<Word>1 << (8 * taken)) - 1
        if words < HEAD_WORDS:
            cell.head[words] = word
        hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL
        hash ^= hash >> 32
        at += taken
        words += 1
        if found:
            cell.length, cell.hash = at - cell.start, hash * 0xD6E8FEB86659FD93ULL
            return at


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


cdef inline int64_t short_integer(const Cell* cell) noexcept nogil:
    """As `read_integer` for up to eight digits, without a loop; -1 for any other cell."""
    if not 0 < cell.length <= 8 or (cell.length > 1 and <unsigned char>cell.head[0] == c'0'):
        return -1
    cdef Word digits = (cell.head[0] ^ 0x3030303030303030ULL) << (64 - 8 * cell.length)
    if (digits | (digits + 0x0606060606060606ULL)) & 0xF0F0F0F0F0F0F0F0ULL:
        return -1
    digits = (10 * digits + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (100 * digits + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return (10000 * digits + (digits >> 32)) & 0xFFFFFFFFULL


cdef inline bint read_float(const Cell* cell, double* number) noexcept nogil:
    cdef char text[LONGEST_FLOAT + 1]
    cdef char* rest
    cdef int64_t i, digits = 0, points = 0, whole = 0
    cdef double scale = 1
    if not 0 < cell.length <= LONGEST_FLOAT:
        return False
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
