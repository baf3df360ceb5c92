# instruction sets: portable avx2 avx512
"""Counts simplices and almost-simplices by visiting every face once.

A face with k vertices has k + 1 slots, and C_i holds the vertices that fit slot i. Over all such
faces, the |C_i| add up to (k + 1) N_k, and

    A_(k+1) = sum over i <= j of |C_i| |C_j| - |C_i & C_j|.

An undirected face has one slot, and adds |C| choose 2.

Each face is reached from its root, the vertex of lowest degree, by inserting vertices of ever
higher degree. Slots are bitsets over the root's neighbours, packed again to the surviving
candidates at each level. Once they fit a few words the face joins a batch (face_batch.hpp),
where nearly all of the work is done. Time is linear in the number of simplices; memory is linear
in the edges. No sum can reach 2^128: each step of the work adds less than 2^65.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from nx_simplex._ext.core.bits cimport Word, low_bits, lowest, popcount, to_int
from nx_simplex._ext.core.schedule cimport Worker, next_unit, tick
from nx_simplex._ext.core.slots cimport SlotSums, add_sums, insert, at_least, running_unions
from nx_simplex._ext.core.stable cimport Stable
from nx_simplex._ext.count.local_rows cimport LocalRows
from nx_simplex._ext.graph.ranked cimport RankedGraph, Vertex

from nx_simplex._ext.core.schedule import HeavyRoot


cdef extern from "simd/packer.hpp" namespace "nxs" nogil:
    cdef cppclass Packer:
        int64_t words
        void plan(const Word* members, int64_t source_words) except +
        void pack(const Word* source, int64_t count, Word* to, int64_t stride)
        void pack_rows(int64_t count, const Word* rows, int64_t length, Word* to) except +


cdef extern from "count/face_batch.hpp" namespace "nxs" nogil:
    enum:
        kMaxWords
        kMaxSlots
        kStep
        kStride

    cdef cppclass FaceBatch:
        int64_t count
        bint is_shaped()
        void shape(int slots, int words) except +
        Word* push(Word children, int64_t rows)
        void step(FaceBatch& below, const Word* table, bint is_last, SlotSums& sums)


cdef enum:
    # The rows of the batched faces: large enough to keep batches full, small enough for the cache.
    TABLE_WORDS = 1 << 14
    # A batched face's children are in one word.
    ROWS_OF_A_FACE = 64
    # A face whose children keep this many candidates is worth packing once more.
    CANDIDATES_TO_PACK = 24
    # A root's rows count as at least and at most this much work, so that any root may do a
    # little, and none delays the prediction of the total for long.
    SMALL_ROOT = 10_000
    LARGE_ROOT = 500_000


cdef cppclass Level:
    # The face being visited, unions of its slots, and the face and rows packed for one child.
    vector[Word] slots
    vector[Word] unions
    vector[Word] packed_slots
    vector[Word] packed_rows
    FaceBatch batches[kMaxWords]
    SlotSums sums


@cython.final
cdef class Enumerator:
    cdef Worker worker
    cdef LocalRows local
    cdef Packer packer
    cdef Stable[Level] storage
    cdef vector[Level*] levels  # By the number of vertices in the face.
    cdef vector[Word] table
    cdef int64_t table_used, max_size, n
    cdef bint directed, almost
    cdef double work_ratio, work_left

    def __init__(
        self, RankedGraph graph, Worker worker, int64_t max_size, bint almost, double work_ratio
    ):
        self.work_ratio = self.work_left = work_ratio
        self.worker = worker
        self.local.attach(graph.adjacency)
        self.table.resize(TABLE_WORDS)
        self.max_size = max_size
        self.n = graph.adjacency.n
        self.directed = graph.adjacency.directed
        self.almost = almost

    cdef inline Level* level(self, size_t size) except NULL nogil:
        while self.levels.size() <= size:
            self.storage.grow(self.storage.size() + 1)
            self.levels.push_back(&self.storage.back())
        return self.levels[size]

    cdef inline int64_t slot_count(self, int64_t size) noexcept nogil:
        return size + 1 if self.directed else 1

    cdef inline int spend(self, int64_t work) except -1 nogil:
        self.work_left -= work
        if self.work_left < 0:
            with gil:
                raise HeavyRoot
        return tick(self.worker, work)

    cdef int visit_root(self, Vertex root) except -1 nogil:
        # Simplices alone need no coface that is counted elsewhere.
        self.local.open(root, self.n if self.almost else root)
        cdef int64_t words = self.local.words, higher = self.local.higher, i, j, read
        cdef int64_t count = self.slot_count(1)
        cdef const Word* own = self.local.row(higher)
        cdef Level* level = self.level(1)
        cdef Word* slots = at_least(level.slots, count * words)
        for j in range(count):
            for i in range(words):
                slots[j * words + i] = own[2 * i + j]
        add_sums(slots, count, words, level.sums)
        tick(self.worker, 20 + 4 * self.local.columns.size())
        if self.max_size == 1 or higher == 0 or self.local.columns.size() == 1:
            return 0
        read = self.local.build(not self.almost)
        tick(self.worker, read)
        self.work_left = self.work_ratio * min(SMALL_ROOT + read, <int64_t>LARGE_ROOT)
        cdef const Word* rows = self.local.row(0)
        if not self.fits_batch(1, words, higher) or self.is_worth_packing(1, rows, words, higher):
            return self.visit_children(1, rows, words, higher)
        memcpy(self.table_end(words, higher), rows, 2 * words * higher * sizeof(Word))
        cdef Word* batched = self.push(1, words, higher, low_bits(higher))
        for i in range(count * words):
            batched[i * kStride] = slots[i]
        return self.step_batch(1, words, kStep)

    cdef int visit_children(
        self, int64_t size, const Word* rows, int64_t words, int64_t limit
    ) except -1 nogil:
        """Visit all below the level's face, whose children are its candidates below `limit`."""
        cdef Level* level = self.levels[size]
        cdef int64_t count = self.slot_count(size), i, j, child, first, last
        cdef const Word* slots = level.slots.data()
        cdef Word* up_to = at_least(level.unions, (2 * count + 1) * words)
        cdef Word* onwards = up_to + count * words
        cdef Word* candidates = onwards + count * words
        cdef const Word* row
        cdef Word left, some
        running_unions(slots, count, words, up_to, onwards)
        for i in range((limit + 63) >> 6):
            left = onwards[i] & low_bits(limit - 64 * i)
            while left:
                child = 64 * i + lowest(left)
                left &= left - 1
                # The slots that a vertex fits are adjacent.
                first, last = count, -1
                for j in range(count):
                    first -= (up_to[j * words + i] >> (child & 63)) & 1
                    last += (onwards[j * words + i] >> (child & 63)) & 1
                row = rows + 2 * words * child
                self.spend(20 + (last + 1 - first) * count * words)
                if size + 1 == self.max_size:
                    for j in range(first, last + 1):
                        self.add_child(size, slots, words, row, j)
                    continue
                some = 0
                for j in range(words):
                    candidates[j] = (
                        up_to[last * words + j] & row[2 * j]
                        | onwards[first * words + j] & row[2 * j + 1]
                    )
                    some |= candidates[j]
                if some:
                    candidates[i] |= <Word>1 << (child & 63)
                    self.descend(size, candidates, rows, words, child, first, last)
        return 0

    cdef int add_child(
        self, int64_t size, const Word* slots, int64_t words, const Word* row, int64_t slot
    ) except -1 nogil:
        """Make the next level's face by inserting the vertex of `row`, and add it to the sums."""
        cdef Level* below = self.level(size + 1)
        cdef Word* face = at_least(below.slots, self.slot_count(size + 1) * words)
        insert(slots, self.slot_count(size), words, row, slot, face, words)
        add_sums(face, self.slot_count(size + 1), words, below.sums)
        return 0

    cdef int descend(
        self, int64_t size, const Word* candidates, const Word* rows, int64_t source_words,
        int64_t child, int64_t first, int64_t last,
    ) except -1 nogil:
        """Pack the level's face to one child and its `candidates`, and visit it in each slot."""
        cdef Level* level = self.levels[size]
        cdef int64_t count = self.slot_count(size), i
        cdef int64_t place = popcount(candidates[child >> 6] & low_bits(child & 63))
        for i in range(child >> 6):
            place += popcount(candidates[i])
        self.packer.plan(candidates, source_words)
        cdef int64_t words = self.packer.words, needed = 2 * words * (place + 1)
        cdef bint fits = self.fits_batch(size, words, place + 1)
        cdef Word* packed_rows = (
            self.table_end(words, place + 1) if fits else at_least(level.packed_rows, needed)
        )
        self.packer.pack_rows(place + 1, rows, source_words, packed_rows)
        if fits and not self.is_worth_packing(size + 1, packed_rows, words, place):
            self.packer.pack(
                level.slots.data(), count, self.push(size, words, place + 1, <Word>1 << place),
                kStride,
            )
            return self.step_batch(size, words, kStep)

        if fits:
            memcpy(at_least(level.packed_rows, needed), packed_rows, needed * sizeof(Word))
            packed_rows = level.packed_rows.data()
        cdef Word* slots = at_least(level.packed_slots, count * words)
        self.packer.pack(level.slots.data(), count, slots, 1)
        for i in range(first, last + 1):
            self.add_child(size, slots, words, packed_rows + 2 * words * place, i)
            self.visit_children(size + 1, packed_rows, words, place)
        return 0

    cdef inline bint fits_batch(self, int64_t size, int64_t words, int64_t rows) noexcept nogil:
        return (
            words <= kMaxWords and rows <= ROWS_OF_A_FACE
            and self.slot_count(min(size + rows, self.max_size)) < kMaxSlots
        )

    cdef inline bint is_worth_packing(
        self, int64_t size, const Word* rows, int64_t words, int64_t children
    ) noexcept nogil:
        cdef int64_t i, neighbours = 0
        if words == 1 or size + 2 > self.max_size:
            return False
        for i in range(words * children):
            neighbours += popcount(rows[2 * i] | rows[2 * i + 1])
        return neighbours > CANDIDATES_TO_PACK * children

    cdef inline Word* table_end(self, int64_t words, int64_t rows) except NULL nogil:
        if self.table_used + 2 * words * rows > TABLE_WORDS:
            self.drain()
        return self.table.data() + self.table_used

    cdef inline Word* push(
        self, int64_t size, int64_t words, int64_t rows, Word children
    ) except NULL nogil:
        """Batch a face whose rows have just been written to the table; returns its slots."""
        cdef Word* slots = self.batch(size, words).push(children, self.table_used)
        self.table_used += 2 * words * rows
        return slots

    cdef inline FaceBatch* batch(self, int64_t size, int64_t words) except NULL nogil:
        cdef FaceBatch* batch = &self.level(size).batches[words - 1]
        if not batch.is_shaped():
            batch.shape(self.slot_count(size), words)
        return batch

    cdef int step_batch(self, int64_t size, int64_t words, int64_t least) except -1 nogil:
        """Step a batch until it has fewer than `least` faces, and none below it is full."""
        cdef FaceBatch* batch = self.batch(size, words)
        if batch.count < least:
            return 0
        cdef FaceBatch* below = self.batch(size + 1, words)
        while batch.count >= least:
            self.spend(20 + 6 * min(batch.count, <int64_t>kStep))
            batch.step(
                below[0], self.table.data(), size + 1 == self.max_size, self.levels[size + 1].sums
            )
            self.step_batch(size + 1, words, kStep)
        return 0

    cdef int drain(self) except -1 nogil:
        """Finish every batched face, which frees the table."""
        cdef size_t size = 0
        cdef int64_t words
        while size < self.levels.size():
            for words in range(1, kMaxWords + 1):
                if self.levels[size].batches[words - 1].count:
                    self.step_batch(size, words, 1)
            size += 1
        self.table_used = 0
        return 0

    cdef void drop_batches(self) noexcept:
        cdef Level* level
        cdef int i
        for level in self.levels:
            for i in range(kMaxWords):
                level.batches[i].count = 0
        self.table_used = 0


def count(
    RankedGraph graph not None, const int32_t[::1] roots not None, int64_t max_dim, bint almost,
    double work_ratio, Worker worker not None,
):
    """Sums over the faces rooted at `roots`, as two dicts by dimension d >= 1.

    The first adds up to N_d, or with `almost` to (d + 1) N_d. The second adds up to A_d from
    d = 2, and is empty without `almost`. Raises HeavyRoot when a root's faces cost more than
    `work_ratio` times its rows.
    """
    cdef Enumerator enumerator = Enumerator(graph, worker, max_dim, almost, work_ratio)
    cdef int64_t unit
    with nogil:
        while (unit := next_unit(worker)) >= 0:
            enumerator.visit_root(roots[unit])
        enumerator.drain()
    cofaces, pairs = {}, {}
    for size in range(1, enumerator.levels.size()):
        cofaces[size] = to_int(enumerator.levels[size].sums.cofaces)
        if almost and size < max_dim:
            pairs[size + 1] = to_int(enumerator.levels[size].sums.pairs >> 1)
    return cofaces, pairs


def heavy_roots(
    RankedGraph graph not None, const int32_t[::1] roots not None, int64_t max_dim,
    double work_ratio, Worker worker not None,
):
    """The `roots` on which `count` would give up. Each costs no more than `work_ratio` allows."""
    cdef Enumerator enumerator = Enumerator(graph, worker, max_dim, False, work_ratio)
    cdef int64_t unit = 0
    heavy = []
    while unit >= 0:
        try:
            with nogil:
                while (unit := next_unit(worker)) >= 0:
                    enumerator.visit_root(roots[unit])
                    enumerator.drain()
        except HeavyRoot:
            heavy.append(roots[unit])
            enumerator.drop_batches()
    return heavy
