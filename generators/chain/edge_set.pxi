# Whether u -> v is an edge, in constant time and in memory linear in the edges.

cdef enum:
    # A bit matrix is used while it takes no more bits than this for each edge.
    MATRIX_BITS_AN_EDGE = 512


@cython.final
cdef class EdgeSet:
    """A bit matrix for a dense graph, otherwise a hash table with linear probing.

    It never holds more than the `m` edges that it was made for.
    """

    cdef bint is_matrix
    cdef int64_t row_words
    cdef int shift
    cdef uint64_t last
    cdef vector[Word] cells

    def __init__(self, int64_t n, int64_t m):
        cdef int bits = 3
        self.row_words = words_for(n)
        self.is_matrix = n * self.row_words <= max(m, 1) * (MATRIX_BITS_AN_EDGE // 64)
        if self.is_matrix:
            self.cells.resize(n * self.row_words)
            return
        while (<int64_t>1 << bits) < 3 * m:
            bits += 1
        self.shift = 64 - bits
        self.last = (<uint64_t>1 << bits) - 1
        self.cells.resize(self.last + 1)

    cdef inline const Word* row(self, int64_t u) noexcept nogil:
        return &self.cells[u * self.row_words]

    cdef inline uint64_t home(self, Word key) noexcept nogil:
        return ((key ^ (key >> 29)) * 0x9e3779b97f4a7c15ULL) >> self.shift

    cdef inline uint64_t find(self, Word key) noexcept nogil:
        """The cell that holds `key`, or the empty one where it belongs."""
        cdef uint64_t at = self.home(key)
        while self.cells[at] != key and self.cells[at] != 0:
            at = (at + 1) & self.last
        return at

    cdef inline bint has(self, int64_t u, int64_t v) noexcept nogil:
        if self.is_matrix:
            return (self.row(u)[v >> 6] >> (v & 63)) & 1
        return self.cells[self.find(u << 32 | v)] != 0

    cdef inline void flip(self, int64_t u, int64_t v) noexcept nogil:
        """Add the edge if it is absent and remove it otherwise. No key is 0, as u != v."""
        cdef uint64_t hole, at
        if self.is_matrix:
            self.cells[u * self.row_words + (v >> 6)] ^= <Word>1 << (v & 63)
            return
        hole = at = self.find(u << 32 | v)
        if self.cells[hole] == 0:
            self.cells[hole] = u << 32 | v
            return
        # Later keys move back over the hole, so that no search ends early.
        while True:
            at = (at + 1) & self.last
            if self.cells[at] == 0:
                break
            if ((at - self.home(self.cells[at])) & self.last) >= ((at - hole) & self.last):
                self.cells[hole] = self.cells[at]
                hole = at
        self.cells[hole] = 0

    cdef int64_t count_among(
        self, const int32_t[::1] sources, const int32_t[::1] targets, Worker worker
    ) except -1 nogil:
        cdef int64_t i, found = 0
        for i in range(sources.shape[0]):
            found += self.has(sources[i], targets[i])
            tick(worker, 5)
        return found
