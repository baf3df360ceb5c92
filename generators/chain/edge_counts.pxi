# What one edge a -> b adds to N_d and A_d, for d from 3 to `top`.
#
# Only the simplices s that hold the edge matter. With d the dimension of s, each adds
#   - 1 to N_d;
#   - its own slot sum, as a face, to A_(d+2);
#   - for x in (a, b) at slot i of the face s - x, |C_i - x| + the sum of all |C_j - x| to A_(d+1).
# An undirected face has one slot, and adds |C - x| once.
#
# All those slots lie among the neighbours of a and b, so they are bitsets over that
# neighbourhood. The vertices that make a 2-simplex with the edge come first, and only they need
# rows. The cost is the sum of their degrees, and a few popcounts for each simplex.

cdef enum:
    MAX_TOP = 62
    TO_A = 1
    FROM_A = 2
    TO_B = 4
    FROM_B = 8
    # Bit k is set if a vertex with the marks k fits a slot of the edge.
    FITTING = 0xece0

ctypedef struct Counts:
    int64_t simplices[MAX_TOP + 2]
    int64_t almost[MAX_TOP + 2]

# The recursion is compiled once for each of these, so that short bitsets need no loops.
ctypedef struct OneWord:
    char unused
ctypedef struct TwoWords:
    char unused
ctypedef struct ManyWords:
    char unused
ctypedef fused Width:
    OneWord
    TwoWords
    ManyWords

ctypedef struct Walk:
    int top
    # The words of a bitset, and those among them that hold fitting vertices.
    int64_t words, fitting_words
    # For each fitting vertex its in-row and its out-row; then those of a and of b.
    const Word* rows
    const Word* ends
    int64_t sign
    Counts* counts
    void* worker


cdef inline int64_t words_of(Width* width, Walk* walk) noexcept nogil:
    if Width is OneWord:
        return 1
    elif Width is TwoWords:
        return 2
    else:
        return walk.words


cdef inline int64_t insert(
    const Word* slots, int count, int at, const Word* rows, int64_t words, int twice, Word* to
) noexcept nogil:
    """Insert the vertex with `rows` at slot `at`. The sum of the new sizes, with one doubled."""
    cdef int64_t j, k, past, total = 0
    # One loop, as two would end at a place that the processor cannot predict.
    for j in range(count + 1):
        past = j > at
        for k in range(words):
            to[j * words + k] = slots[(j - past) * words + k] & rows[past * words + k]
            total += popcount(to[j * words + k])
    for k in range(words):
        total += popcount(to[twice * words + k])
    return total


cdef inline int64_t slot_sum(const Word* slots, int count, int64_t words) noexcept nogil:
    """The sum over i <= j of |C_i| |C_j| - |C_i & C_j|."""
    cdef int64_t i, j, k, size, sizes = 0, total = 0
    cdef Word shared
    for i in range(count):
        size = 0
        for k in range(words):
            size += popcount(slots[i * words + k])
            # The slots that one vertex fits are adjacent.
            j = i + 1
            shared = slots[i * words + k] & slots[j * words + k]
            while shared:
                total -= popcount(shared)
                j += 1
                shared &= slots[j * words + k]
        sizes += size
        total += size * (sizes - 1)
    return total


cdef int visit(
    Width* width, Walk* walk, int d, int a_at, int b_at, int64_t limit, Word* without_a
) except -1 nogil:
    """Count above the d-simplex s, by inserting fitting vertices below `limit`.

    `without_a` holds the d + 1 slots of s - a, then those of s - b, then free space.
    """
    cdef int64_t words = words_of(width, walk)
    cdef int64_t short_words = 1 if Width is not ManyWords else walk.fitting_words
    cdef Word* without_b = without_a + (d + 1) * words
    cdef Word* slots = without_b + (d + 1) * words
    cdef Word* child = slots + (d + 3) * short_words
    cdef int64_t k, w, children = 0, pairs = 0
    cdef int i, past_a, past_b
    cdef Word rest, any_slot = 0
    cdef const Word* rows
    for i in range(d + 2):
        past_a = i > a_at
        for k in range(short_words):
            rest = without_a[(i - past_a) * words + k] & walk.ends[past_a * words + k]
            slots[i * short_words + k] = rest
            any_slot |= rest
    if not any_slot:
        return 0
    if d + 2 <= walk.top:
        for k in range(short_words):
            slots[(d + 2) * short_words + k] = 0
        walk.counts.almost[d + 2] += walk.sign * slot_sum(slots, d + 2, short_words)
    if Width is not ManyWords and not any_slot & low_bits(limit):
        return 0
    for i in range(d + 2):
        past_a, past_b = i > a_at, i > b_at
        for k in range(short_words):
            rest = slots[i * short_words + k] & low_bits(limit - 64 * k)
            children += popcount(rest)
            while rest and d + 2 <= walk.top:
                w = 64 * k + lowest(rest)
                rest &= rest - 1
                rows = walk.rows + 2 * w * words
                pairs += insert(without_a, d + 1, i - past_a, rows, words, a_at + 1 - past_a, child)
                pairs += insert(
                    without_b, d + 1, i - past_b, rows, words, b_at + 1 - past_b,
                    child + (d + 2) * words,
                )
                visit(width, walk, d + 1, a_at + 1 - past_a, b_at + 1 - past_b, w, child)
    if d > 1:
        walk.counts.simplices[d + 1] += walk.sign * children
    walk.counts.almost[d + 2] += walk.sign * pairs
    return tick(<Worker>walk.worker, 20 * words * children)


cdef int visit_clique(Walk* walk, int d, int64_t limit, Word* without_a) except -1 nogil:
    """`visit` for an undirected graph, where each face has one slot."""
    cdef int64_t words = walk.words
    cdef Word* without_b = without_a + words
    cdef Word* child = without_b + words
    cdef int64_t j, k, w, size = 0, children = 0, pairs = 0
    cdef Word rest
    cdef const Word* row
    for k in range(walk.fitting_words):
        size += popcount(without_a[k] & without_b[k])
        rest = without_a[k] & without_b[k] & low_bits(limit - 64 * k)
        children += popcount(rest)
        while rest and d + 2 <= walk.top:
            w = 64 * k + lowest(rest)
            rest &= rest - 1
            row = walk.rows + 2 * w * words
            for j in range(words):
                child[j] = without_a[j] & row[j]
                child[words + j] = without_b[j] & row[j]
                pairs += popcount(child[j]) + popcount(child[words + j])
            visit_clique(walk, d + 1, w, child)
    if d > 1:
        walk.counts.simplices[d + 1] += walk.sign * children
    if d + 2 <= walk.top:
        walk.counts.almost[d + 2] += walk.sign * (pairs + size * (size - 1) // 2)
    return tick(<Worker>walk.worker, 5 * words * children)


@cython.final
cdef class EdgeCounter:
    cdef ChangingGraph graph
    cdef Walk walk
    # The neighbourhood, and each vertex's place in it or -1.
    cdef Vertices members, place, hits
    cdef vector[Word] rows, stack

    def __init__(self, ChangingGraph graph, Worker worker):
        """`worker` has to outlive the counter."""
        self.graph = graph
        self.walk.worker = <void*>worker
        self.members.resize(graph.n + 1)
        self.hits.resize(graph.n + 1)
        self.place.resize(graph.n, -1)

    cdef inline int64_t mark(self, Vertices& vertices, int flag, int64_t size) noexcept nogil:
        cdef uint8_t* marks = self.graph.marks.data()
        cdef int32_t* members = self.members.data()
        cdef int32_t w
        cdef const int32_t* neighbours = vertices.data()
        cdef int64_t i
        for i in range(<int64_t>vertices.size()):
            members[size] = w = neighbours[i]
            size += marks[w] == 0
            marks[w] |= flag
        return size

    cdef inline void fill_row(self, Vertices& vertices, Word* row) noexcept nogil:
        # Few neighbours are local, so a branch on each would be mispredicted.
        cdef const int32_t* place = self.place.data()
        cdef int32_t* hits = self.hits.data()
        cdef int64_t i, found = 0
        cdef const int32_t* neighbours = vertices.data()
        cdef int32_t at
        for i in range(<int64_t>vertices.size()):
            hits[found] = at = place[neighbours[i]]
            found += at >= 0
        for i in range(found):
            row[hits[i] >> 6] |= <Word>1 << (hits[i] & 63)

    cdef int64_t localise(self, int32_t a, int32_t b) except -1 nogil:
        """Build the rows around the edge. Returns the number of fitting vertices."""
        cdef uint8_t* marks = self.graph.marks.data()
        cdef int64_t i, size, back, words, fitting = 0
        cdef int32_t w
        cdef int fits
        cdef Word* rows
        marks[a] = marks[b] = TO_A
        size = self.mark(self.graph.ins[a], TO_A, 0)
        size = self.mark(self.graph.outs[a], FROM_A, size)
        size = self.mark(self.graph.ins[b], TO_B, size)
        size = self.mark(self.graph.outs[b], FROM_B, size)
        marks[a] = marks[b] = 0
        back = size - 1
        for i in range(size):
            w = self.members[i]
            fits = (FITTING >> marks[w]) & 1
            self.place[w] = fitting if fits else back
            fitting += fits
            back -= 1 - fits
            marks[w] = 0
        words = max(1, words_for(size))
        self.rows.clear()
        self.rows.resize(2 * (fitting + 2) * words)
        rows = self.rows.data()
        self.walk.words, self.walk.fitting_words = words, words_for(fitting)
        self.walk.rows, self.walk.ends = rows, rows + 2 * fitting * words
        self.members[size], self.members[size + 1] = a, b
        for i in range(size + 2):
            w = self.members[i]
            back = self.place[w] if i < size else fitting + i - size
            if back < fitting or i >= size:
                self.fill_row(self.graph.ins[w], rows + 2 * back * words)
                if self.graph.directed:
                    self.fill_row(self.graph.outs[w], rows + (2 * back + 1) * words)
        for i in range(size):
            self.place[self.members[i]] = -1
        return fitting

    cdef int add(self, int32_t a, int32_t b, int sign, int top, Counts* counts) except -1 nogil:
        """Add `sign` times the edge's share to `counts`. The graph may hold the edge or not."""
        cdef int64_t k, fitting = self.localise(a, b)
        cdef int64_t words = self.walk.words
        cdef size_t room = 2 * (top + 4) * (top + 4) * words
        if self.stack.size() < room:
            self.stack.resize(room)
        cdef Word* stack = self.stack.data()
        self.walk.top, self.walk.sign, self.walk.counts = top, sign, counts
        if not self.graph.directed:
            for k in range(words):
                stack[k], stack[words + k] = self.walk.ends[2 * words + k], self.walk.ends[k]
            return visit_clique(&self.walk, 1, fitting, stack)
        for k in range(2 * words):
            stack[k], stack[2 * words + k] = self.walk.ends[2 * words + k], self.walk.ends[k]
        if words == 1:
            return visit(<OneWord*>NULL, &self.walk, 1, 0, 1, fitting, stack)
        if words == 2 and fitting <= 64:
            return visit(<TwoWords*>NULL, &self.walk, 1, 0, 1, fitting, stack)
        return visit(<ManyWords*>NULL, &self.walk, 1, 0, 1, fitting, stack)
