"""Orders a sparse matrix into a large triangle and a few inactive columns.

A row with one active column is a pivot, which expresses that column in the inactive ones. When
there is no such row, the heaviest column of a shortest row is made inactive (structured Gaussian
elimination, or inactivation decoding). The rank is the number of pivots plus that of the other
rows in terms of the inactive columns, which dense.pyx finds. Time is about linear in the entries.
"""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from nx_simplex._kernels.core.schedule cimport Worker, tick


cdef packed struct Link:
    # Rows with the same number of active columns form a ring, whose head follows all the rows.
    uint32_t before
    uint32_t after
    uint32_t active


def transpose(matrix, memory, Worker worker not None):
    """The parts of the transposed `Matrix`. Empty columns are dropped."""
    cdef const int64_t[::1] start = matrix.start
    cdef const uint32_t[::1] columns = matrix.columns, weights = matrix.weights
    cdef const uint32_t[::1] column_cells = matrix.column_cells
    cdef const uint16_t[::1] values = matrix.values
    cdef int64_t[::1] place = memory.zeros(weights.shape[0], "i8")
    cdef int64_t[::1] new_start = memory.zeros(weights.shape[0] + 1, "i8")
    cdef uint32_t[::1] new_columns = memory.zeros(columns.shape[0], "u4")
    cdef uint16_t[::1] new_values = memory.zeros(columns.shape[0], "u2")
    cdef uint32_t[::1] new_weights = memory.zeros(start.shape[0] - 1, "u4")
    cdef uint32_t[::1] new_row_cells = memory.zeros(weights.shape[0], "u4")
    cdef int64_t height = 0, column, row, entry
    with nogil:
        for column in range(weights.shape[0]):
            if weights[column]:
                place[column], new_row_cells[height] = new_start[height], column_cells[column]
                new_start[height + 1] = new_start[height] + weights[column]
                height += 1
        for row in range(new_weights.shape[0]):
            new_weights[row] = start[row + 1] - start[row]
            for entry in range(start[row], start[row + 1]):
                column = columns[entry]
                new_columns[place[column]], new_values[place[column]] = row, values[entry]
                place[column] += 1
            tick(worker, 10 * new_weights[row])
    return (
        new_start.base[:height + 1], new_columns.base, new_values.base, new_weights.base,
        new_row_cells.base[:height], matrix.row_cells,
    )


cdef inline void enter(Link* links, uint32_t row, uint32_t head) noexcept nogil:
    links[row].before, links[row].after = head, links[head].after
    links[links[head].after].before = row
    links[head].after = row


cdef inline void leave(Link* links, uint32_t row) noexcept nogil:
    links[links[row].before].after = links[row].after
    links[links[row].after].before = links[row].before


def triangulate(matrix, transposed, memory, Worker worker not None):
    """The pivots' rows and entries in order, the inactive columns, and the other rows.

    `matrix` has no empty row or column.
    """
    cdef const int64_t[::1] start = matrix.start, column_start = transposed.start
    cdef const uint32_t[::1] columns = matrix.columns, rows = transposed.columns
    cdef const uint32_t[::1] weights = matrix.weights
    cdef int64_t height = start.shape[0] - 1, width = weights.shape[0]
    cdef Link[::1] links = memory.zeros(height + transposed.weights.max() + 1, "u4,u4,u4")
    cdef uint8_t[::1] is_settled = memory.zeros(width, "u1")
    cdef uint32_t[::1] pivot_rows = memory.zeros(width, "u4")
    cdef int64_t[::1] pivot_entries = memory.zeros(width, "i8")
    cdef uint32_t[::1] inactive = memory.zeros(width, "u4")
    cdef uint32_t[::1] other_rows = memory.zeros(height, "u4")
    cdef int64_t pivots = 0, set_aside = 0, others = 0, fewest = 1, entry, chosen = 0
    cdef uint32_t row, other, column, heaviest
    with nogil:
        for row in range(height, links.shape[0]):
            links[row].before = links[row].after = row
        for row in range(height):
            links[row].active = start[row + 1] - start[row]
            enter(&links[0], row, height + links[row].active)
        while pivots + set_aside < width:
            while links[height + fewest].after >= height:
                fewest += 1
            row, heaviest = links[height + fewest].after, 0
            for entry in range(start[row], start[row + 1]):
                if not is_settled[columns[entry]] and weights[columns[entry]] > heaviest:
                    chosen, heaviest = entry, weights[columns[entry]]
            column = columns[chosen]
            is_settled[column] = True
            if fewest == 1:
                pivot_rows[pivots], pivot_entries[pivots] = row, chosen
                pivots += 1
            else:
                inactive[set_aside] = column
                set_aside += 1
                fewest -= 1
            for entry in range(column_start[column], column_start[column + 1]):
                other = rows[entry]
                leave(&links[0], other)
                links[other].active -= 1
                if links[other].active:
                    enter(&links[0], other, height + links[other].active)
                elif other != row:
                    other_rows[others] = other
                    others += 1
            tick(worker, 20 * heaviest + 2 * (start[row + 1] - start[row]))
    return (
        pivot_rows.base[:pivots], pivot_entries.base[:pivots], inactive.base[:set_aside],
        other_rows.base[:others],
    )
