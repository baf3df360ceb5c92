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
from libcpp.vector cimport vector

from nx_simplex._ext.bits cimport Word, low_bits, lowest, popcount, to_int
from nx_simplex._ext.local_rows cimport LocalRows
from nx_simplex._ext.ranked cimport RankedGraph, Vertex
from nx_simplex._ext.schedule cimport Worker, next_unit, tick
from nx_simplex._ext.slots cimport SlotSums, add_sums, insert, room, unite
from nx_simplex._ext.stable cimport Stable

from nx_simplex._ext.schedule import HeavyRoot


cdef extern from "packer.hpp" namespace "nxs" nogil:
    cdef cppclass Packer:
        int64_t words
        void plan(const Word* members, int64_t source_words) except +
        void pack(const Word* source, int64_t count, Word* to, int64_t stride)
        void pack_rows(int64_t count, const Word* rows, int64_t length, Word* to) except +


cdef extern from "face_batch.hpp" namespace "nxs" nogil:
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
    # Spare lanes read up to 64 rows from the start of the table.
    ROWS_OF_A_FACE = 64
    # A face whose children keep this many candidates is worth packing once more.
    RICH_CHILD = 24
    # The work that any root may do, whatever its rows cost.
    SMALL_ROOT = 10_000


cdef cppclass Level:
    # The face being visited, the union of its slots, and both packed for its children.
    vector[Word] slots
    vector[Word] candidates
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
    cdef double patience, allowance

    def __init__(
        self, RankedGraph graph, Worker worker, int64_t max_size, bint almost, double patience
    ):
        self.patience = self.allowance = patience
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
        self.allowance -= work
        if self.allowance < 0:
            with gil:
                raise HeavyRoot
        return tick(self.worker, work)

    cdef int visit_root(self, Vertex root) except -1 nogil:
        # Simplices alone need no coface that is counted elsewhere.
        self.local.open(root, self.n if self.almost else root)
        cdef int64_t words = self.local.words, i, j, read
        cdef const Word* own = self.local.row(self.local.higher)
        cdef Word* slots = room(self.level(1).slots, 2 * words)
        for j in range(self.slot_count(1)):
            for i in range(words):
                slots[j * words + i] = own[2 * i + j]
        self.add_face(1, words)
        tick(self.worker, 20 + 4 * self.local.columns.size())
        if self.max_size > 1 and self.local.higher > 0 and self.local.columns.size() > 1:
            read = self.local.build(not self.almost)
            tick(self.worker, read)
            self.allowance = self.patience * (SMALL_ROOT + read)
            self.visit_children(1, slots, self.local.row(0), words, self.local.higher)
        return 0

    cdef int visit_children(
        self, int64_t size, const Word* slots, const Word* rows, int64_t words, int64_t limit
    ) except -1 nogil:
        """Insert each column below `limit` into each slot of the face that it fits."""
        cdef int64_t count = self.slot_count(size), slot, i, child
        cdef Word* face = room(self.level(size + 1).slots, (count + 1) * words)
        cdef Word left
        for slot in range(count):
            for i in range((limit + 63) >> 6):
                left = slots[slot * words + i] & low_bits(limit - 64 * i)
                while left:
                    child = 64 * i + lowest(left)
                    left &= left - 1
                    insert(slots, count, words, rows + 2 * words * child, slot, face)
                    self.add_face(size + 1, words)
                    if size + 1 < self.max_size:
                        self.descend(size + 1, rows, words, child)
                    self.spend(20 + count * words)
        return 0

    cdef int add_face(self, int64_t size, int64_t words) except -1 nogil:
        """Add the level's face to its sums, and leave the union of the slots in `candidates`."""
        cdef Level* level = self.levels[size]
        cdef int64_t count = self.slot_count(size)
        unite(level.slots.data(), count, words, room(level.candidates, words))
        add_sums(level.slots.data(), count, words, level.sums)
        return 0

    cdef int descend(
        self, int64_t size, const Word* rows, int64_t source_words, int64_t limit
    ) except -1 nogil:
        """Visit everything below the level's face, whose children are the columns below `limit`."""
        cdef Level* level = self.levels[size]
        cdef const Word* candidates = level.candidates.data()
        cdef int64_t children = 0, count = self.slot_count(size), i
        for i in range((limit + 63) >> 6):
            children += popcount(candidates[i] & low_bits(limit - 64 * i))
        if children == 0:
            return 0
        self.packer.plan(candidates, source_words)
        cdef int64_t words = self.packer.words, needed = 2 * words * children
        cdef bint fits = (
            words <= kMaxWords and children <= 64
            and self.slot_count(min(size + children, self.max_size)) < kMaxSlots
        )
        if fits and self.table_used + needed > TABLE_WORDS:
            self.drain()
        cdef Word* packed_rows = (
            self.table.data() + self.table_used if fits else room(level.packed_rows, needed)
        )
        self.packer.pack_rows(children, rows, source_words, packed_rows)

        cdef FaceBatch* batch
        cdef Word* slots
        if fits and (words == 1 or not self.is_rich(size, packed_rows, words, children)):
            batch = self.batch(size, words)
            slots = batch.push(low_bits(children), self.table_used)
            self.table_used += needed
            self.packer.pack(level.slots.data(), count, slots, kStride)
            if batch.count >= kStep:
                self.work_off(size, words, kStep)
            return 0

        if fits:
            level.packed_rows.assign(packed_rows, packed_rows + needed)
        slots = room(level.packed_slots, count * words)
        self.packer.pack(level.slots.data(), count, slots, 1)
        return self.visit_children(size, slots, level.packed_rows.data(), words, children)

    cdef inline bint is_rich(
        self, int64_t size, const Word* rows, int64_t words, int64_t children
    ) noexcept nogil:
        cdef int64_t i, neighbours = 0
        if size + 2 > self.max_size:
            return False
        for i in range(words * children):
            neighbours += popcount(rows[2 * i] | rows[2 * i + 1])
        return neighbours > RICH_CHILD * children

    cdef inline FaceBatch* batch(self, int64_t size, int64_t words) except NULL nogil:
        cdef FaceBatch* batch = &self.level(size).batches[words - 1]
        if not batch.is_shaped():
            batch.shape(self.slot_count(size), words)
        return batch

    cdef int work_off(self, int64_t size, int64_t words, int64_t least) except -1 nogil:
        """Step a batch until it has fewer than `least` faces, and none below it is full."""
        cdef FaceBatch* batch = self.batch(size, words)
        cdef FaceBatch* below = self.batch(size + 1, words)
        while batch.count >= least:
            self.spend(20 + 6 * min(batch.count, <int64_t>kStep))
            batch.step(
                below[0], self.table.data(), size + 1 == self.max_size, self.levels[size + 1].sums
            )
            if below.count >= kStep:
                self.work_off(size + 1, words, kStep)
        return 0

    cdef int drain(self) except -1 nogil:
        """Finish every batched face, which frees the table."""
        cdef size_t size = 0
        cdef int64_t words
        while size < self.levels.size():
            for words in range(1, kMaxWords + 1):
                if self.levels[size].batches[words - 1].count:
                    self.work_off(size, words, 1)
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
    double patience, Worker worker not None,
):
    """Sums over the faces rooted at `roots`, as two dicts by dimension d >= 1.

    The first adds up to N_d, or with `almost` to (d + 1) N_d. The second adds up to A_d from
    d = 2, and is empty without `almost`. Raises HeavyRoot when a root's faces cost more than
    `patience` times its rows.
    """
    cdef Enumerator enumerator = Enumerator(graph, worker, max_dim, almost, patience)
    cdef int64_t unit
    with nogil:
        unit = next_unit(worker)
        while unit >= 0:
            enumerator.visit_root(roots[unit])
            unit = next_unit(worker)
        enumerator.drain()
    cofaces, pairs = {}, {}
    for size in range(1, enumerator.levels.size()):
        cofaces[size] = to_int(enumerator.levels[size].sums.cofaces)
        if almost and size < max_dim:
            pairs[size + 1] = to_int(enumerator.levels[size].sums.pairs >> 1)
    return cofaces, pairs


def heavy_roots(
    RankedGraph graph not None, int64_t max_dim, double patience, Worker worker not None
):
    """The roots on which `count` would give up. Each costs no more than `patience` allows."""
    cdef Enumerator enumerator = Enumerator(graph, worker, max_dim, False, patience)
    cdef int64_t root = 0
    heavy = []
    while root >= 0:
        try:
            with nogil:
                root = next_unit(worker)
                while root >= 0:
                    enumerator.visit_root(root)
                    enumerator.drain()
                    root = next_unit(worker)
        except HeavyRoot:
            heavy.append(root)
            enumerator.drop_batches()
    return heavy
