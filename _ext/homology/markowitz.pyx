"""One round of sparse Gaussian elimination, on the pivots that add the fewest entries.

A pivot in a row of r entries and a column of c adds at most (r - 2)(c - 2) - 2. The round takes
cheap pivots of which none is in another's row, so they can all be eliminated in one pass that
writes a new matrix, and no column is ever listed. Time is linear in the two matrices.
"""

from libc.math cimport log2f
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from nx_simplex._kernels.core.schedule cimport Worker, tick


cdef enum:
    # Costs are sorted into classes: pivots alone in a row or column, those that add no entry, and
    # then a few for each doubling.
    ALONE = 0
    NO_FILL = 1
    CLASSES_A_DOUBLING = 3
    CLASSES = 256

cdef enum:
    # The state of a column.
    FREE = 0
    IN_A_PIVOT_ROW = 1
    PIVOT = 2

# Besides those that add no entry, a round looks at one pivot for this many rows or columns.
cdef int64_t SHARE = 4


cdef tuple cheapest_pivots(matrix, memory, Worker worker):
    """The rows that are worth a look, cheapest first, and the best entry of every row."""
    cdef const int64_t[::1] start = matrix.start
    cdef const uint32_t[::1] columns = matrix.columns, weights = matrix.weights
    cdef int64_t height = start.shape[0] - 1, row, entry, length, weight, kind, size = 0
    cdef int64_t[::1] best = memory.zeros(height, "i8")
    cdef uint8_t[::1] classes = memory.zeros(height, "u1")
    cdef uint32_t[::1] order = memory.zeros(height, "u4")
    cdef int64_t[::1] place = memory.zeros(CLASSES + 1, "i8")
    cdef uint32_t lightest
    with nogil:
        for row in range(height):
            lightest, length = ~0u, start[row + 1] - start[row]
            for entry in range(start[row], start[row + 1]):
                best[row] = entry if weights[columns[entry]] < lightest else best[row]
                lightest = min(lightest, weights[columns[entry]])
            weight = lightest
            if min(length, weight) <= 2:
                kind = ALONE if min(length, weight) == 1 else NO_FILL
            else:
                kind = NO_FILL + <int64_t>(
                    CLASSES_A_DOUBLING * log2f(1 + <float>(length - 2) * (weight - 2))
                )
            classes[row] = kind
            place[kind + 1] += 1
            tick(worker, 10 + 3 * length)
        for kind in range(CLASSES):
            place[kind + 1] += place[kind]
            if kind <= NO_FILL or size * SHARE < min(height, weights.shape[0]):
                size = place[kind + 1]
        for row in range(height):
            order[place[classes[row]]] = row
            place[classes[row]] += 1
    return order.base[:size], best.base


def eliminate(
    matrix, uint8_t[::1] paired_rows, uint8_t[::1] paired_columns, const uint16_t[::1] inverses,
    memory, Worker worker not None,
):
    """The number of pivots, at least 1, and the parts of the `Matrix` that remains.

    The cells of the pivots are marked as paired. `inverses` has those of the field's elements.
    """
    cdef const int64_t[::1] start = matrix.start, best
    cdef const uint32_t[::1] columns = matrix.columns, weights = matrix.weights, candidates
    cdef const uint32_t[::1] row_cells = matrix.row_cells, column_cells = matrix.column_cells
    cdef const uint16_t[::1] values = matrix.values
    candidates, best = cheapest_pivots(matrix, memory, worker)

    cdef uint8_t[::1] state = memory.zeros(weights.shape[0], "u1")
    cdef uint8_t[::1] is_pivot_row = memory.zeros(row_cells.shape[0], "u1")
    # For the column of a pivot its row, and for any other its new number.
    cdef uint32_t[::1] target = memory.zeros(weights.shape[0], "u4")
    cdef int64_t room = columns.shape[0], pivots = 0, width = 0, i, row, entry, length
    cdef uint32_t column
    cdef uint8_t seen
    with nogil:
        for i in range(candidates.shape[0]):
            row = candidates[i]
            column, length = columns[best[row]], start[row + 1] - start[row]
            tick(worker, 20 + 2 * length)
            if state[column] != FREE:
                continue
            # A row that is added to no other can simply go first.
            if weights[column] > 1:
                seen = 0
                for entry in range(start[row], start[row + 1]):
                    seen |= state[columns[entry]]
                if seen & PIVOT:
                    continue
                for entry in range(start[row], start[row + 1]):
                    state[columns[entry]] = IN_A_PIVOT_ROW
            state[column], target[column], is_pivot_row[row] = PIVOT, row, True
            paired_rows[row_cells[row]] = paired_columns[column_cells[column]] = True
            room += (<int64_t>weights[column] - 1) * max(length - 2, 0) - length
            pivots += 1
        for column in range(weights.shape[0]):
            if weights[column] and state[column] != PIVOT:
                target[column] = width
                width += 1

    cdef int64_t[::1] new_start = memory.zeros(start.shape[0] - pivots, "i8")
    cdef uint32_t[::1] new_columns = memory.zeros(room + 1, "u4")
    cdef uint16_t[::1] new_values = memory.zeros(room + 1, "u2")
    cdef uint32_t[::1] new_weights = memory.zeros(width, "u4")
    cdef uint32_t[::1] new_row_cells = memory.zeros(row_cells.shape[0] - pivots, "u4")
    cdef uint32_t[::1] new_column_cells = memory.zeros(width, "u4")
    cdef uint16_t[::1] sums = memory.zeros(width, "u2")
    cdef uint32_t prime = inverses.shape[0], factor, new, total
    cdef int64_t height = 0, size = 0, end, pivot_row, other
    with nogil:
        for column in range(weights.shape[0]):
            if weights[column] and state[column] != PIVOT:
                new_column_cells[target[column]] = column_cells[column]
        for row in range(row_cells.shape[0]):
            if is_pivot_row[row]:
                continue
            # Every column that is added to is listed, and its repeats are dropped below.
            end = size
            for entry in range(start[row], start[row + 1]):
                column = columns[entry]
                if state[column] != PIVOT:
                    new_columns[end] = new = target[column]
                    total = sums[new] + values[entry]
                    sums[new] = min(total, total - prime)
                    end += 1
                    continue
                pivot_row = target[column]
                factor = prime - times(values[entry], inverses[values[best[pivot_row]]], prime)
                for other in range(start[pivot_row], start[pivot_row + 1]):
                    if columns[other] != column:
                        new_columns[end] = new = target[columns[other]]
                        total = sums[new] + times(factor, values[other], prime)
                        sums[new] = min(total, total - prime)
                        end += 1
            tick(worker, 20 + 10 * (end - size))
            for entry in range(new_start[height], end):
                new = new_columns[entry]
                total, sums[new] = sums[new], 0
                new_columns[size], new_values[size] = new, total
                new_weights[new] += total != 0
                size += total != 0
            if size > new_start[height]:
                new_row_cells[height] = row_cells[row]
                height += 1
                new_start[height] = size
    return pivots, (
        new_start.base[:height + 1], new_columns.base[:size], new_values.base[:size],
        new_weights.base, new_row_cells.base[:height], new_column_cells.base,
    )


cdef inline uint32_t times(uint32_t a, uint32_t b, uint32_t prime) noexcept nogil:
    """The product of two elements that are not 0."""
    return 1 if prime == 2 else a * b % prime
