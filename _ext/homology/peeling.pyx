"""Takes the pivots of a boundary matrix that change no other entry.

Row s of the matrix has (-1)^i in column ``faces[s, i]``. Rows and columns that are marked as
`paired` are left out, and each pivot marks its own two. A pivot that is alone in its row or in
its column adds 1 to the rank, and what remains is a submatrix. Time is linear in the entries.
"""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t

from nx_simplex._kernels.core.schedule cimport Worker, tick

# Sweeps for rows of one entry go on while they speed up, or take one in this many columns.
cdef int64_t SLOWEST_SWEEP = 256, MOST_SWEEPS = 64


cdef packed struct Column:
    uint32_t weight
    uint32_t rows  # The XOR of their numbers, which names the last one left.


def spanning_forest(
    const uint32_t[:, ::1] faces, uint8_t[::1] paired_edges, int64_t n, memory,
    Worker worker not None,
):
    """The rank of the boundary of the edges. It marks the edges of a spanning forest."""
    cdef uint32_t[::1] parent = memory.zeros(n, "u4")
    cdef int64_t edge, v, rank = 0
    cdef uint32_t a, b
    with nogil:
        for v in range(n):
            parent[v] = v
        for edge in range(faces.shape[0]):
            a, b = root(&parent[0], faces[edge, 0]), root(&parent[0], faces[edge, 1])
            if a != b:
                parent[max(a, b)] = min(a, b)
                paired_edges[edge] = True
                rank += 1
            tick(worker, 5)
    return rank


cdef inline uint32_t root(uint32_t* parent, uint32_t v) noexcept nogil:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


def peel_rows(
    const uint32_t[:, ::1] faces, uint8_t[::1] paired_rows, uint8_t[::1] paired_columns, memory,
    Worker worker not None,
):
    """The number of pivots that were alone in their row, and the rows that still have entries."""
    result = memory.zeros(faces.shape[0], "u4")
    cdef uint32_t[::1] rows = result
    cdef int64_t size = 0, pivots = 0, found = 0, before, kept, length, _sweep, i, j
    cdef uint32_t row
    with nogil:
        for row in range(faces.shape[0]):
            rows[size] = row
            size += not paired_rows[row]
        for _sweep in range(MOST_SWEEPS):
            before, found, kept = found, 0, 0
            for j in range(size):
                row, length = rows[j], faces.shape[1]
                for i in range(faces.shape[1]):
                    length -= paired_columns[faces[row, i]]
                if length == 1:
                    for i in range(faces.shape[1]):
                        paired_columns[faces[row, i]] = True
                    paired_rows[row] = True
                    found += 1
                rows[kept] = row
                kept += length > 1
                tick(worker, 10)
            size = kept
            pivots += found
            if found <= before and found * SLOWEST_SWEEP <= min(size, paired_columns.shape[0]):
                break
    return pivots, result[:size]


def peel_columns(
    const uint32_t[:, ::1] faces, const uint32_t[::1] rows, uint8_t[::1] paired_rows,
    uint8_t[::1] paired_columns, uint16_t prime, memory, Worker worker not None,
):
    """The number of pivots that were alone in their column, and the parts of a `Matrix`."""
    cdef Column[::1] table = memory.zeros(paired_columns.shape[0], "u4,u4")
    cdef uint32_t[::1] waiting = memory.zeros(paired_columns.shape[0] + 1, "u4")
    cdef int64_t pivots = 0, size = 0, taken = 0, entries = 0, width = 0, height = 0, i, j
    cdef uint32_t row, column, face
    with nogil:
        for j in range(rows.shape[0]):
            for i in range(faces.shape[1]):
                face = faces[rows[j], i]
                table[face].weight += not paired_columns[face]
                table[face].rows ^= rows[j]
            tick(worker, 20)
        for column in range(table.shape[0]):
            waiting[size] = column
            size += table[column].weight == 1
        while taken < size:
            column = waiting[taken]
            taken += 1
            if table[column].weight == 0:
                continue
            row = table[column].rows
            for i in range(faces.shape[1]):
                face = faces[row, i]
                table[face].weight -= table[face].weight > 0
                table[face].rows ^= row
                waiting[size] = face
                size += table[face].weight == 1
            paired_rows[row] = paired_columns[column] = True
            pivots += 1
            tick(worker, 50)
        for column in range(table.shape[0]):
            entries += table[column].weight
            width += table[column].weight > 0

    cdef int64_t[::1] start = memory.zeros(rows.shape[0] - pivots + 1, "i8")
    cdef uint32_t[::1] columns = memory.zeros(entries, "u4")
    cdef uint16_t[::1] values = memory.zeros(entries, "u2")
    cdef uint32_t[::1] weights = memory.zeros(width, "u4")
    cdef uint32_t[::1] row_cells = memory.zeros(rows.shape[0] - pivots, "u4")
    cdef uint32_t[::1] column_cells = memory.zeros(width, "u4")
    cdef uint32_t[::1] renumbered = waiting
    entries = width = 0
    with nogil:
        for column in range(table.shape[0]):
            if table[column].weight:
                weights[width], column_cells[width] = table[column].weight, column
                renumbered[column] = width
                width += 1
        for j in range(rows.shape[0]):
            row = rows[j]
            if paired_rows[row]:
                continue
            for i in range(faces.shape[1]):
                if not paired_columns[faces[row, i]]:
                    columns[entries] = renumbered[faces[row, i]]
                    values[entries] = prime - 1 if i & 1 else 1
                    entries += 1
            if entries > start[height]:
                row_cells[height] = row
                height += 1
                start[height] = entries
            tick(worker, 20)
    return pivots, (
        start.base[:height + 1], columns.base, values.base, weights.base, row_cells.base[:height],
        column_cells.base,
    )
