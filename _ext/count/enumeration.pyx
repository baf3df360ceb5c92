# instruction sets: portable neon avx2 avx512
"""Counts simplices and almost-simplices by visiting every face once.

A face with k vertices has k + 1 slots, and C_i holds the vertices that fit slot i. Over all such
faces, the |C_i| add up to (k + 1) N_k, and

    A_(k+1) = sum over i <= j of |C_i| |C_j| - |C_i & C_j|.

An undirected face has one slot, and adds |C| choose 2.

Each face is reached from its root, the vertex of lowest degree, by inserting vertices of ever
higher degree. Slots are bitsets over the root's neighbours, packed again to the surviving
candidates at each level. Once they fit a few lanes the face joins a batch (face_batch.hpp),
where nearly all of the work is done. Where edges are often reciprocal, faces with few candidates
move on to small_batch.hpp. Time is at most linear in the number of simplices; memory is linear
in the edges. No sum can reach 2^128: each step of the work adds less than 2^65.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from nx_simplex._kernels.core.bits cimport Wide, Word, low_bits, popcount, to_int, words_for
from nx_simplex._kernels.core.schedule cimport Worker, next_unit, tick
from nx_simplex._kernels.core.slots cimport SlotSums, add_sums, at_least, insert
from nx_simplex._kernels.core.stable cimport Stable
from nx_simplex._kernels.count.local_rows cimport LocalRows
from nx_simplex._kernels.graph.ranked cimport RankedGraph, Vertex

from nx_simplex._kernels.core.schedule import HeavyRoot


cdef extern from "count/children.hpp" namespace "nxs" nogil:
    cdef cppclass Child:
        int64_t column, first, last, members, place

    cdef cppclass Children:
        Child found[64]
        int count
        void load(
            const Word* rows, int64_t limit, const Word* slots, int64_t count, int64_t words
        ) except +
        void find(int64_t word)


cdef extern from "count/packer.hpp" namespace "nxs" nogil:
    cdef cppclass Packer:
        int64_t slot_rows
        void load(
            const Word* rows, int64_t limit, const Word* slots, int64_t count, int64_t words
        ) except +
        void choose(const Children& children) except +
        void pack(int index, Word* to) except +
        void pack_narrow(int index, Word* to) except +


cdef extern from "count/face_batch.hpp" namespace "nxs" nogil:
    enum:
        kMaxWidth
        kMaxSlots
        kStep
        kTableWords

    cdef cppclass StepSpace:
        pass

    cdef cppclass FaceBatch:
        int64_t count
        bint is_shaped()
        bint has_many_fits()
        void shape(int slots, int width, StepSpace& space) except +
        void push(Word children, int64_t rows, const Word* slots, int width)
        void step(FaceBatch& below, const Word* table, bint is_last, SlotSums& sums)
        void step_to_top(const Word* table, SlotSums& sums)


cdef extern from "count/shrink_faces.hpp" namespace "nxs" nogil:
    enum:
        kMaxShrunkWidth
        kSmallChildren
        kSmallSlots

    cdef cppclass SmallBatch:
        int64_t count
        bint is_shaped()
        void shape(int slots) except +
        void step(SmallBatch& below, SlotSums& sums)

    void set_aside_small(FaceBatch& batch, int64_t first, FaceBatch& aside)
    void shrink_faces(FaceBatch& aside, const Word* table, SmallBatch& small)


cdef extern from "count/top_dimension.hpp" namespace "nxs" nogil:
    cdef cppclass TopCounter:
        Wide count(
            const Word* slots, int64_t count, const Word* rows, int64_t words, int64_t limit
        ) except +


cdef enum:
    # A batched face's children are in one word.
    ROWS_OF_A_FACE = 64
    # Packing a child costs as much as stepping about this many faces with one more lane.
    FACES_TO_PACK = 36
    CHILDREN_TO_PACK = 6
    # A root's rows count as at least and at most this much work, so that any root may do a
    # little, and none delays the prediction of the total for long.
    SMALL_ROOT = 10_000
    LARGE_ROOT = 500_000
    # Giving up a count means planning the whole graph anew, so its size is added to any root's.
    EDGES_FOR_AN_ENTRY = 20


cdef cppclass Level:
    # The face being visited, its children, and the face and rows packed for one child.
    vector[Word] slots
    Children children
    Packer packer
    vector[Word] packed_slots
    vector[Word] packed_rows
    FaceBatch batches[kMaxWidth]
    # Small faces, before and after their candidates are renumbered.
    FaceBatch aside[kMaxShrunkWidth]
    SmallBatch small
    SlotSums sums


@cython.final
cdef class Enumerator:
    cdef Worker worker
    cdef LocalRows local
    cdef TopCounter top_counter
    cdef StepSpace step_space
    cdef Stable[Level] storage
    cdef vector[Level*] levels  # By the number of vertices in the face.
    cdef vector[Word] table  # The rows of the batched faces.
    cdef int64_t table_used, max_size, n, allowance
    cdef bint directed, almost, shrinks
    # With `counts_top`, `top` counts the grandchildren of the faces of `max_size`.
    cdef bint counts_top
    cdef SlotSums top
    cdef double work_ratio
    cdef int64_t work_left

    def __init__(
        self, RankedGraph graph, Worker worker, int64_t max_size, bint almost, bint counts_top,
        double work_ratio,
    ):
        self.work_ratio = work_ratio
        self.allow(1)
        self.worker = worker
        self.local.attach(graph.adjacency)
        self.table.resize(kTableWords)
        self.max_size = max_size
        self.n = graph.adjacency.n
        self.directed = graph.adjacency.directed
        self.almost, self.counts_top = almost, counts_top

    cdef inline Level* level(self, size_t size) except NULL nogil:
        while self.levels.size() <= size:
            self.storage.grow(self.storage.size() + 1)
            self.levels.push_back(&self.storage.back())
        return self.levels[size]

    cdef inline int64_t slot_count(self, int64_t size) noexcept nogil:
        return size + 1 if self.directed else 1

    cdef inline void allow(self, int64_t entries) noexcept nogil:
        # An infinite ratio allows centuries.
        self.work_left = <int64_t>min(self.work_ratio * entries, 9e18)

    cdef inline int spend(self, int64_t work) except -1 nogil:
        self.work_left -= work
        if self.work_left < 0:
            with gil:
                raise HeavyRoot
        return tick(self.worker, work)

    cdef inline int spend_step(self, int64_t faces) except -1 nogil:
        return self.spend(20 + 6 * min(faces, <int64_t>kStep))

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
        if higher == 0 or self.local.columns.size() == 1:
            return 0
        if self.max_size == 1:
            return self.count_triangles(root) if self.counts_top else 0
        read = self.local.build(not self.almost)
        tick(self.worker, read)
        self.allow(min(SMALL_ROOT + read, <int64_t>LARGE_ROOT) + self.allowance)
        cdef const Word* rows = self.local.row(0)
        cdef int64_t width = width_for(self.local.columns.size())
        if not self.fits_batch(1, width, higher) or self.is_worth_packing(1, rows, width, higher):
            return self.visit_children(1, rows, words, higher)
        memcpy(self.table_end(words, higher), rows, 2 * words * higher * sizeof(Word))
        self.batch(1, width).push(low_bits(higher), self.table_used, own, width)
        self.table_used += 2 * words * higher
        return self.step_batch(1, width, kStep)

    cdef int count_triangles(self, Vertex root) except -1 nogil:
        """The top dimension below the first level's face, which needs no lower neighbour."""
        cdef int64_t all_words = self.local.words, i
        cdef Word* slots = self.levels[1].slots.data()
        self.local.open(root, root)
        tick(self.worker, self.local.build(False))
        for i in range(self.local.words * self.directed):
            slots[self.local.words + i] = slots[all_words + i]
        self.top.cofaces += self.top_counter.count(
            slots, self.slot_count(1), self.local.row(0), self.local.words, self.local.higher
        )
        return 0

    cdef int visit_children(
        self, int64_t size, const Word* rows, int64_t words, int64_t limit
    ) except -1 nogil:
        """Visit all below the level's face, whose children are its candidates below `limit`."""
        cdef Level* level = self.levels[size]
        cdef int64_t count = self.slot_count(size), i, j
        cdef const Word* slots = level.slots.data()
        cdef const Child* child
        cdef bint is_last = size + 1 == self.max_size
        cdef bint batches_narrow = not is_last and self.fits_batch(size, 1, 32)
        cdef int k
        level.children.load(rows, limit, slots, count, words)
        if not is_last:
            level.packer.load(rows, limit, slots, count, words)
        for i in range(words_for(limit)):
            level.children.find(i)
            if not is_last:
                level.packer.choose(level.children)
            for k in range(level.children.count):
                child = &level.children.found[k]
                self.spend(20 + (child.last + 1 - child.first) * count * words)
                if batches_narrow and child.members <= 32:
                    self.batch_narrow(size, &level.packer, k, child.place)
                    continue
                # A child without children of its own is packed only if one lane holds it.
                if not is_last and (child.place > 0 or width_for(child.members) == 1):
                    self.descend(size, level, k)
                    continue
                for j in range(child.first, child.last + 1):
                    self.add_child(size, slots, words, rows + 2 * words * child.column, j)
                    if child.place > 1 and self.counts_top:
                        self.count_top(size + 1, rows, words, child.column, child.place)
        return 0

    cdef inline int count_top(
        self, int64_t size, const Word* rows, int64_t words, int64_t limit, int64_t children
    ) except -1 nogil:
        """Count the grandchildren of the level's face, which has at most so many `children`."""
        self.top.cofaces += self.top_counter.count(
            self.levels[size].slots.data(), self.slot_count(size), rows, words, limit
        )
        return self.spend(20 + children * (2 + words_for(limit)))

    cdef int add_child(
        self, int64_t size, const Word* slots, int64_t words, const Word* row, int64_t slot
    ) except -1 nogil:
        """Make the next level's face by inserting the vertex of `row`, and add it to the sums."""
        cdef Level* below = self.level(size + 1)
        cdef Word* face = at_least(below.slots, self.slot_count(size + 1) * words)
        insert(slots, self.slot_count(size), words, row, slot, face, words)
        add_sums(face, self.slot_count(size + 1), words, below.sums)
        return 0

    cdef inline int batch_narrow(
        self, int64_t size, Packer* packer, int index, int64_t place
    ) except -1 nogil:
        """`descend` for a child that fits one lane, as most do."""
        cdef Word* packed = self.table_end(1, packer.slot_rows + place + 1)
        packer.pack_narrow(index, packed)
        self.table_used += 2 * packer.slot_rows
        self.batch(size, 1).push(<Word>1 << place, self.table_used, packed, 1)
        self.table_used += 2 * (place + 1)
        return self.step_batch(size, 1, kStep)

    cdef int descend(self, int64_t size, Level* level, int index) except -1 nogil:
        """Pack the level's face to the candidates of one child, and visit that in each slot."""
        cdef Packer* packer = &level.packer
        cdef const Child* child = &level.children.found[index]
        cdef int64_t place = child.place
        cdef int64_t words = words_for(child.members), width = width_for(child.members)
        cdef int64_t count = self.slot_count(size), i, j
        cdef int64_t first_row = 2 * words * packer.slot_rows
        cdef int64_t needed = first_row + 2 * words * (place + 1)
        cdef bint fits = self.fits_batch(size, width, place + 1)
        cdef Word* packed = (
            self.table_end(words, packer.slot_rows + place + 1) if fits
            else at_least(level.packed_rows, needed)
        )
        packer.pack(index, packed)
        if fits and not self.is_worth_packing(size + 1, packed + first_row, width, place):
            self.batch(size, width).push(
                <Word>1 << place, self.table_used + first_row, packed, width
            )
            self.table_used += needed
            return self.step_batch(size, width, kStep)

        if fits:
            memcpy(at_least(level.packed_rows, needed), packed, needed * sizeof(Word))
            packed = level.packed_rows.data()
        cdef Word* slots = at_least(level.packed_slots, count * words)
        for j in range(count):
            for i in range(words):
                slots[j * words + i] = (
                    packed[2 * (j // 2 * words + i) + j % 2] & low_bits(child.members - 64 * i)
                )
        for i in range(child.first, child.last + 1):
            self.add_child(size, slots, words, packed + first_row + 2 * words * place, i)
            self.visit_children(size + 1, packed + first_row, words, place)
        return 0

    cdef inline bint fits_batch(self, int64_t size, int64_t width, int64_t rows) noexcept nogil:
        return (
            width <= kMaxWidth and rows <= ROWS_OF_A_FACE
            and self.slot_count(min(size + rows, self.max_size + 1)) < kMaxSlots
        )

    cdef inline bint is_worth_packing(
        self, int64_t size, const Word* rows, int64_t width, int64_t children
    ) noexcept nogil:
        """Whether a face's children have enough faces below them to gain from narrower slots."""
        cdef int64_t words = (width + 1) // 2, child, joined, squares = 0
        if width == 1 or children < CHILDREN_TO_PACK or size + 2 > self.max_size:
            return False
        # The square of a child's own children stands for the faces below it.
        for child in range(children):
            joined = popcount(rows[0] & low_bits(child)) + popcount(rows[1] & low_bits(child))
            squares += joined * joined
            rows += 2 * words
        return squares * (width - 1) > FACES_TO_PACK * children

    cdef inline Word* table_end(self, int64_t words, int64_t rows) except NULL nogil:
        if self.table_used + 2 * words * rows > kTableWords:
            self.drain()
        return self.table.data() + self.table_used

    cdef inline FaceBatch* batch(self, int64_t size, int64_t width) except NULL nogil:
        cdef bint has_level = <size_t>size < self.levels.size()
        if not (has_level and self.levels[size].batches[width - 1].is_shaped()):
            self.shape_batch(size, width)
        return &self.levels[size].batches[width - 1]

    cdef int shape_batch(self, int64_t size, int64_t width) except -1 nogil:
        self.level(size).batches[width - 1].shape(self.slot_count(size), width, self.step_space)
        return 0

    cdef inline int step_batch(self, int64_t size, int64_t width, int64_t least) except -1 nogil:
        """Step a batch until it has fewer than `least` faces, and none below it is full."""
        cdef FaceBatch* batch = &self.levels[size].batches[width - 1]
        while batch.count >= least:
            self.step_once(batch, size, width)
        return 0

    cdef int step_once(self, FaceBatch* batch, int64_t size, int64_t width) except -1 nogil:
        self.spend_step(batch.count)
        if size == self.max_size:
            batch.step_to_top(self.table.data(), self.top)
            return 0
        cdef FaceBatch* below = self.batch(size + 1, width)
        cdef bint is_last = size + 1 == self.max_size and not self.counts_top
        cdef int64_t first_new = below.count
        batch.step(below[0], self.table.data(), is_last, self.levels[size + 1].sums)
        # Shrinking a face is repaid only if the faces below it can stand for several.
        if batch.has_many_fits() and self.can_shrink(size + 1, width):
            set_aside_small(below[0], first_new, self.aside(size + 1, width)[0])
            self.shrink(size + 1, width, kStep)
        return self.step_batch(size + 1, width, kStep)

    cdef inline bint can_shrink(self, int64_t size, int64_t width) noexcept nogil:
        """Whether small faces could be extended by all their children, which their step assumes."""
        return (
            self.shrinks and width <= kMaxShrunkWidth
            and size + kSmallChildren <= min(self.max_size, <int64_t>kSmallSlots - 1)
        )

    cdef inline FaceBatch* aside(self, int64_t size, int64_t width) except NULL nogil:
        cdef FaceBatch* aside = &self.levels[size].aside[width - 1]
        if not aside.is_shaped():
            aside.shape(size + 1, width, self.step_space)
        return aside

    cdef inline SmallBatch* small(self, int64_t size) except NULL nogil:
        cdef SmallBatch* small = &self.level(size).small
        if not small.is_shaped():
            small.shape(size + 1)
        return small

    cdef int shrink(self, int64_t size, int64_t width, int64_t least) except -1 nogil:
        cdef FaceBatch* aside = &self.levels[size].aside[width - 1]
        while aside.count >= least:
            shrink_faces(aside[0], self.table.data(), self.small(size)[0])
            self.step_small(size, kStep)
        return 0

    cdef int step_small(self, int64_t size, int64_t least) except -1 nogil:
        cdef SmallBatch* batch = &self.levels[size].small
        cdef SmallBatch* below
        while batch.count >= least:
            self.spend_step(batch.count)
            below = self.small(size + 1)
            batch.step(below[0], self.levels[size + 1].sums)
            self.step_small(size + 1, kStep)
        return 0

    cdef int drain(self) except -1 nogil:
        """Finish every batched face, which frees the table."""
        cdef size_t size = 0
        cdef int64_t width
        while size < self.levels.size():
            for width in range(1, kMaxWidth + 1):
                self.step_batch(size, width, 1)
            for width in range(1, kMaxShrunkWidth + 1):
                self.shrink(size, width, 1)
            self.step_small(size, 1)
            size += 1
        self.table_used = 0
        return 0

    cdef void drop_batches(self) noexcept:
        cdef Level* level
        cdef int i
        for level in self.levels:
            for i in range(kMaxWidth):
                level.batches[i].count = 0
            for i in range(kMaxShrunkWidth):
                level.aside[i].count = 0
            level.small.count = 0
        self.table_used = 0


cdef inline int64_t width_for(int64_t columns) noexcept nogil:
    """The lanes that a batched slot needs."""
    return (columns + 31) >> 5


def count(
    RankedGraph graph not None, const int32_t[::1] roots not None, int64_t max_size, bint almost,
    bint counts_top, double work_ratio, Worker worker not None,
):
    """Sums over the faces of up to `max_size` vertices rooted at `roots`, as dicts by dimension.

    The first adds up to N_d, or with `almost` to (d + 1) N_d, from d = 1. The second adds up to A_d
    from d = 2, and is empty without `almost`. With `almost` and `counts_top`, the first goes one
    dimension further: a root then counts the simplices that it is the root of, which takes no
    lower neighbour and no pairs. Raises HeavyRoot when a root's faces cost more than `work_ratio`
    times its rows.
    """
    cdef Enumerator enumerator = Enumerator(graph, worker, max_size, almost, counts_top, work_ratio)
    enumerator.allowance = graph.adjacency.out.start[graph.adjacency.n] // EDGES_FOR_AN_ENTRY
    enumerator.shrinks = True
    cdef int64_t unit
    with nogil:
        while (unit := next_unit(worker)) >= 0:
            enumerator.visit_root(roots[unit])
        enumerator.drain()
    cofaces, pairs = {}, {}
    for size in range(1, min(enumerator.levels.size(), max_size + 1)):
        cofaces[size] = to_int(enumerator.levels[size].sums.cofaces)
        if almost:
            pairs[size + 1] = to_int(enumerator.levels[size].sums.pairs >> 1)
    if counts_top:
        cofaces[max_size + 1] = (max_size + 2) * to_int(enumerator.top.cofaces)
    return cofaces, pairs


def heavy_roots(
    RankedGraph graph not None, const int32_t[::1] roots not None, int64_t max_dim,
    double work_ratio, Worker worker not None,
):
    """The `roots` whose faces cost more than `work_ratio` times their rows, and are cut short.

    No face stands for several here, since border.pyx visits each face of a light root's simplices.
    """
    cdef Enumerator enumerator = Enumerator(graph, worker, max_dim, False, False, work_ratio)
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
