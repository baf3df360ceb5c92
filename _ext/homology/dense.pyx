# instruction sets: portable avx2
"""The rank of what inactivation.pyx leaves: the other rows, in terms of the inactive columns.

The matrix is ``strips[s, row]``, 64 bytes each, and a unit of work is one s. It is eliminated a
panel of columns at a time: `choose_pivots` writes every row's part in the panel as a combination
of a few rows, and `subtract_pivots` takes that combination from the rest of the row. Over the
field of two it looks up eight rows at once (the Method of Four Russians). Time is rows times
columns squared.
"""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memset

from nx_simplex._kernels.core.bits cimport Word, lowest
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick


cdef extern from "homology/strips.hpp" namespace "nxs" nogil:
    cdef cppclass Strip:
        Word words[8]
        uint16_t lanes[32]

    cdef cppclass Factor:
        uint16_t value

    void add_bits(Strip& total, const Strip& other)
    Factor as_factor(uint32_t value, uint32_t prime)
    void add_multiple(Strip& total, const Strip& other, Factor factor, uint16_t prime)


cdef enum:
    BITS = 512
    LANES = 32


def layout(prime):
    """The columns of a strip and of a panel, and the bytes of a row's combination."""
    if prime == 2:
        return BITS, 64, sizeof(Word)
    return LANES, LANES, LANES * sizeof(Factor)


def substitute(
    matrix, triangle, uint8_t[:, :, ::1] strips, const uint16_t[::1] inverses, memory,
    Worker worker not None,
):
    """Fill `strips`, which are zero, from a `Matrix` and its `Triangle`."""
    cdef const int64_t[::1] start = matrix.start, pivot_entries = triangle.pivot_entries
    cdef const uint32_t[::1] columns = matrix.columns, pivot_rows = triangle.pivot_rows
    cdef const uint32_t[::1] inactive = triangle.inactive, other_rows = triangle.other_rows
    cdef const uint16_t[::1] values = matrix.values
    cdef uint8_t[::1] scratch = memory.aligned_bytes(len(matrix.weights) * sizeof(Strip))
    cdef Strip* of_column = <Strip*>&scratch[0]
    cdef Strip total
    cdef uint32_t prime = inverses.shape[0], scale, row
    cdef int64_t span = BITS if prime == 2 else LANES, pivots = pivot_rows.shape[0], s, i, entry
    with nogil:
        while (s := next_unit(worker)) >= 0:
            memset(of_column, 0, scratch.shape[0])
            for i in range(min(span, inactive.shape[0] - s * span)):
                if prime == 2:
                    of_column[inactive[s * span + i]].words[i >> 6] = <Word>1 << (i & 63)
                else:
                    of_column[inactive[s * span + i]].lanes[i] = 1
            for i in range(pivots + other_rows.shape[0]):
                # A pivot's own column is still zero, so it adds nothing.
                row = pivot_rows[i] if i < pivots else other_rows[i - pivots]
                memset(&total, 0, sizeof(Strip))
                if prime == 2:
                    for entry in range(start[row], start[row + 1]):
                        add_bits(total, of_column[columns[entry]])
                else:
                    scale = prime - inverses[values[pivot_entries[i]]] if i < pivots else 1
                    for entry in range(start[row], start[row + 1]):
                        add_multiple(
                            total, of_column[columns[entry]],
                            as_factor(scale * values[entry] % prime, prime), prime,
                        )
                if i < pivots:
                    of_column[columns[pivot_entries[i]]] = total
                else:
                    (<Strip*>&strips[s, i - pivots, 0])[0] = total
                tick(worker, 10 + 5 * (start[row + 1] - start[row]))


def choose_pivots(
    uint8_t[:, ::1] strip, int64_t panel, const uint16_t[::1] inverses, uint8_t[::1] combinations,
    int64_t[::1] chosen, Worker worker not None,
):
    """The rank r of a panel of `strip`, whose rows `chosen` are independent.

    Once each ``chosen[i]`` in turn has traded places with row i, adding its combination of the
    first r rows to a later row clears that row's part of the panel.
    """
    cdef Strip* rows = <Strip*>&strip[0, 0]
    cdef int64_t rank
    with nogil:
        if inverses.shape[0] == 2:
            rank = choose_bits(
                rows, strip.shape[0], panel, <Word*>&combinations[0], &chosen[0], worker
            )
        else:
            rank = choose_lanes(
                rows, strip.shape[0], &inverses[0], inverses.shape[0], <Factor*>&combinations[0],
                &chosen[0], worker,
            )
    return rank


cdef int64_t choose_bits(
    const Strip* rows, int64_t height, int64_t panel, Word* combinations, int64_t* chosen,
    Worker worker,
) except -1 nogil:
    # By leading bit, a basis in which no other has that bit, and the chosen rows that sum to each.
    cdef Word[64] basis, made_of
    cdef Word leading = 0, word, combination, left
    cdef int64_t rank = 0, row
    cdef int bit
    for row in range(height):
        word, combination = rows[row].words[panel], 0
        left = word & leading
        while left:
            word ^= basis[lowest(left)]
            combination ^= made_of[lowest(left)]
            left &= left - 1
        combinations[row] = combination
        tick(worker, 30)
        if word == 0:
            continue
        bit, left = lowest(word), leading
        basis[bit], made_of[bit] = word, combination | <Word>1 << rank
        while left:
            if basis[lowest(left)] >> bit & 1:
                basis[lowest(left)] ^= word
                made_of[lowest(left)] ^= made_of[bit]
            left &= left - 1
        leading |= <Word>1 << bit
        chosen[rank], combinations[row] = row, combinations[rank]
        rank += 1
    return rank


cdef int64_t choose_lanes(
    const Strip* rows, int64_t height, const uint16_t* inverses, uint32_t prime,
    Factor* combinations, int64_t* chosen, Worker worker,
) except -1 nogil:
    # A basis in echelon form, with -1 in each leading lane, and the chosen rows that make each.
    cdef Strip[LANES] basis, made_of
    cdef int[LANES] leading
    cdef Strip rest, combination
    cdef Factor factor
    cdef int64_t rank = 0, row, i, lane
    memset(basis, 0, sizeof(basis))
    memset(made_of, 0, sizeof(made_of))
    for row in range(height):
        rest = rows[row]
        memset(&combination, 0, sizeof(Strip))
        for i in range(rank):
            if rest.lanes[leading[i]]:
                factor = as_factor(rest.lanes[leading[i]], prime)
                add_multiple(rest, basis[i], factor, prime)
                add_multiple(combination, made_of[i], factor, prime)
        tick(worker, 300)
        lane = 0
        while lane < LANES and rest.lanes[lane] == 0:
            lane += 1
        if lane == LANES:
            for i in range(LANES):
                combinations[row * LANES + i] = as_factor(combination.lanes[i], prime)
            continue
        combination.lanes[rank] = 1
        factor = as_factor(prime - inverses[rest.lanes[lane]], prime)
        add_multiple(basis[rank], rest, factor, prime)
        add_multiple(made_of[rank], combination, factor, prime)
        for i in range(LANES):
            combinations[row * LANES + i] = combinations[rank * LANES + i]
        leading[rank], chosen[rank] = lane, row
        rank += 1
    return rank


def subtract_pivots(
    uint8_t[:, :, ::1] strips, int64_t first_row, const uint8_t[::1] combinations,
    const int64_t[::1] chosen, uint16_t prime, memory, Worker worker not None,
):
    """Apply what `choose_pivots` found for the rows from `first_row` on."""
    cdef uint8_t[::1] scratch = memory.aligned_bytes(8 * 256 * sizeof(Strip))
    cdef Strip* sums = <Strip*>&scratch[0]  # For each 8 pivots, the sums of all their subsets.
    cdef const Word* subsets = <const Word*>&combinations[0]
    cdef const Factor* factors = <const Factor*>&combinations[0]
    cdef int64_t height = strips.shape[1] - first_row, rank = chosen.shape[0], s, row, i, subset
    cdef Strip* rows
    cdef Strip* table
    cdef Strip total
    with nogil:
        while (s := next_unit(worker)) >= 0:
            rows = <Strip*>&strips[s, first_row, 0]
            for i in range(rank):
                total = rows[chosen[i]]
                rows[chosen[i]] = rows[i]
                rows[i] = total
            if prime > 2:
                for row in range(rank, height):
                    total = rows[row]
                    for i in range(rank):
                        if factors[row * LANES + i].value:
                            add_multiple(total, rows[i], factors[row * LANES + i], prime)
                    rows[row] = total
                    tick(worker, 100)
                continue
            for i in range(rank):
                table = sums + 256 * (i >> 3)
                for subset in range(1 << (i & 7)):
                    total = table[subset]
                    add_bits(total, rows[i])
                    table[subset + (1 << (i & 7))] = total
            for row in range(rank, height):
                if subsets[row]:
                    total = rows[row]
                    for i in range(8):
                        add_bits(total, sums[256 * i + (subsets[row] >> 8 * i & 255)])
                    rows[row] = total
            tick(worker, 10 * height)
