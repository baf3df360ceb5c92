# The distinct cells of some text, each with a code: a hash table that compares cells in full.
# Words are read as on a little-endian machine.

cdef extern from * nogil:
    void __builtin_prefetch(const void*)
    Word __builtin_bswap64(Word)

cdef enum:
    HEAD_WORDS = 3
    HEAD_BYTES = 24
    LARGEST_SHORT = 1 << 21

# Half a cache line, which alone settles the look-up of a cell that fits its head.
cdef struct Slot:
    Word head[HEAD_WORDS]
    uint32_t length
    int32_t code  # from 1; 0 is a free slot

# A distinct cell to be sorted. Most comparisons need only `rank`, and do not visit the text.
cdef struct Entry:
    Word rank[HEAD_WORDS]
    const Cell* cell

# For each length, the bytes of the head that belong to the cell.
cdef Word HEAD_MASKS[HEAD_BYTES + 1][HEAD_WORDS]
for length in range(HEAD_BYTES + 1):
    HEAD_MASKS[length] = [low_bits(8 * length - 64 * word) for word in range(HEAD_WORDS)]


cdef inline Word mix(Word a, Word b) noexcept nogil:
    cdef Wide product = <Wide>(a ^ 0x2D358DCCAA6C78A5ULL) * (b ^ 0x8BB84B93962EACC9ULL)
    return <Word>(product >> 64) ^ <Word>product


cdef inline Word hash_of(const Slot* key, const Cell* cell) noexcept nogil:
    cdef Word word, hash = mix(key.head[0], key.head[1]) ^ key.head[2]
    cdef int64_t at = HEAD_BYTES
    while at < cell.length:
        memcpy(&word, cell.start + min(at, cell.length - 8), 8)
        hash, at = mix(hash, word), at + 8
    return hash * 0x9E3779B97F4A7C15ULL


cdef inline bint starts_alike(const Slot* a, const Slot* b) noexcept nogil:
    return not (
        <Word>(a.length ^ b.length) | (a.head[0] ^ b.head[0]) | (a.head[1] ^ b.head[1])
        | (a.head[2] ^ b.head[2])
    )


cdef inline int64_t short_integer(const Slot* key) noexcept nogil:
    """As `read_integer` for up to eight digits, without a loop; -1 for any other cell."""
    if not 0 < key.length <= 8 or (key.length > 1 and <unsigned char>key.head[0] == c'0'):
        return -1
    cdef Word digits = (key.head[0] ^ 0x3030303030303030ULL) << (64 - 8 * key.length)
    if (digits | (digits + 0x0606060606060606ULL)) & 0xF0F0F0F0F0F0F0F0ULL:
        return -1
    digits = (10 * digits + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (100 * digits + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return (10000 * digits + (digits >> 32)) & 0xFFFFFFFFULL


cdef inline int compare(const Cell* a, const Cell* b) noexcept nogil:
    cdef int order = memcmp(a.start, b.start, min(a.length, b.length))
    return order if order else (a.length > b.length) - (a.length < b.length)


cdef inline bint precedes(const Entry& a, const Entry& b) noexcept nogil:
    cdef int i
    for i in range(HEAD_WORDS):
        if a.rank[i] != b.rank[i]:
            return a.rank[i] < b.rank[i]
    return compare(a.cell, b.cell) < 0


@cython.final
cdef class Vocabulary:
    cdef bytes text
    cdef Place text_end
    cdef vector[Cell] distinct
    cdef object memory
    cdef Slot* slots
    cdef uint64_t size
    cdef int shift
    # Short integers also have their codes, from 1, in a plain array, which is kinder to the cache.
    cdef vector[int32_t] code_of_integer
    # What each code has become in the union of all pieces' vocabularies.
    cdef vector[int32_t] final_codes

    def __init__(self, bytes text not None):
        self.text = text
        self.text_end = <Place><const char*>text + len(text)
        self.size, self.shift = 0, 64 - 6
        self.grow()

    cdef int grow(self) except -1:
        cdef uint64_t i, at, old_size = self.size, size = <uint64_t>2 << (64 - self.shift)
        if size >> 32:
            raise MemoryError
        # NumPy asks the system for huge pages, which random access needs.
        cdef uint8_t[::1] memory = np.zeros((size + 2) * sizeof(Slot), np.uint8)
        cdef const Slot* old = self.slots
        self.slots = <Slot*>&memory[-<size_t>&memory[0] % (2 * sizeof(Slot))]
        self.size, self.shift = size, self.shift - 1
        for i in range(old_size):
            if old[i].code:
                at = self.home(hash_of(&old[i], &self.distinct[old[i].code - 1]))
                while self.slots[at].code:
                    at = (at + 1) & (size - 1)
                self.slots[at] = old[i]
        self.memory = memory.base
        return 0

    cdef inline uint64_t home(self, Word hash) noexcept nogil:
        """The first of the two slots of a cache line."""
        return (hash >> self.shift) & ~<uint64_t>1

    cdef inline void describe(self, const Cell* cell, Slot* key) noexcept nogil:
        cdef int i
        cdef int64_t length = min(cell.length, <int64_t>HEAD_BYTES)
        cdef Word head[HEAD_WORDS]
        if self.text_end - cell.start >= HEAD_BYTES:
            memcpy(head, cell.start, HEAD_BYTES)
        else:
            head[0] = head[1] = head[2] = 0
            memcpy(head, cell.start, length)
        for i in range(HEAD_WORDS):
            key.head[i] = head[i] & HEAD_MASKS[length][i]
        key.length = <uint32_t>min(cell.length, <int64_t>0xFFFFFFFF)

    cdef int32_t code_of(self, const Cell* cell, const Slot* key, Word hash) except -1 nogil:
        cdef uint64_t at = self.home(hash)
        cdef Slot* slot = &self.slots[at]
        while slot.code:
            if starts_alike(slot, key) and (
                key.length <= HEAD_BYTES or not compare(&self.distinct[slot.code - 1], cell)
            ):
                return slot.code - 1
            at = (at + 1) & (self.size - 1)
            slot = &self.slots[at]
        self.distinct.push_back(cell[0])
        slot[0] = key[0]
        slot.code = self.distinct.size()
        if 3 * self.distinct.size() > 2 * self.size:
            with gil:
                self.grow()
        return self.distinct.size() - 1

    cdef int look_up_integers(self, const Cell* cells, int count, int32_t* codes) except -1 nogil:
        """Give codes to the cells up to the first that is no short integer, and say how many."""
        cdef int i
        cdef int64_t value
        cdef Slot key
        for i in range(count):
            self.describe(&cells[i], &key)
            value = short_integer(&key)
            if not 0 <= value < LARGEST_SHORT:
                return i
            if value >= <int64_t>self.code_of_integer.size():
                self.code_of_integer.resize(2 * value + 1)
            if not self.code_of_integer[value]:
                self.code_of_integer[value] = 1 + self.code_of(
                    &cells[i], &key, hash_of(&key, &cells[i])
                )
            codes[i] = self.code_of_integer[value] - 1
        return count

    cdef int look_up(self, const Cell* cells, int count, int32_t* codes) except -1 nogil:
        """Give codes to a batch of cells, adding those that are new."""
        cdef Slot keys[BATCH]
        cdef Word hashes[BATCH]
        cdef int unsettled[BATCH]
        cdef int i, k, left = 0, first = self.look_up_integers(cells, count, codes)
        cdef int32_t code
        cdef const Slot* line
        for i in range(first, count):
            self.describe(&cells[i], &keys[i])
            hashes[i] = hash_of(&keys[i], &cells[i])
            __builtin_prefetch(&self.slots[self.home(hashes[i])])
        # Most cells are in their first line. A branch on which slot would be mispredicted.
        for i in range(first, count):
            line = &self.slots[self.home(hashes[i])]
            code = -starts_alike(line, &keys[i]) & line[0].code
            code |= -starts_alike(line + 1, &keys[i]) & line[1].code
            codes[i], unsettled[left] = code - 1, i
            left += (code == 0) | (keys[i].length > HEAD_BYTES)
        for k in range(left):
            __builtin_prefetch(&self.slots[self.home(hashes[unsettled[k]]) + 2])
        for k in range(left):
            i = unsettled[k]
            codes[i] = self.code_of(&cells[i], &keys[i], hashes[i])
        return 0

    cdef int absorb(self, Vocabulary other) except -1:
        """Add the cells of `other`, whose final codes become those that they have here."""
        cdef int64_t first, n = other.distinct.size()
        other.final_codes.resize(n)
        for first in range(0, n, BATCH):
            self.look_up(
                &other.distinct[first], min(<int64_t>BATCH, n - first), &other.final_codes[first]
            )
            PyErr_CheckSignals()
        return 0

    cdef integers(self):
        """The distinct cells as an int64 array, or None if one is not a plain integer."""
        cdef int64_t i, n = self.distinct.size()
        cdef int64_t[::1] numbers = np.empty(n, np.int64)
        for i in range(n):
            if not read_integer(&self.distinct[i], &numbers[i]):
                return None
        return numbers.base

    cdef text_order(self):
        """The codes in the order of their bytes, which is also Python's order of the strings."""
        cdef int64_t i, k, n = self.distinct.size()
        cdef int64_t[::1] order = np.empty(n, np.int64)
        cdef Slot key
        cdef vector[Entry] entries
        entries.resize(n)
        with nogil:
            for i in range(n):
                entries[i].cell = &self.distinct[i]
                self.describe(entries[i].cell, &key)
                for k in range(HEAD_WORDS):
                    entries[i].rank[k] = __builtin_bswap64(key.head[k])
            sort(entries.begin(), entries.end(), precedes)
            for i in range(n):
                order[i] = entries[i].cell - self.distinct.data()
        return order.base


cdef united(list vocabularies):
    """The sorted distinct cells of them all. Each one's final codes are places among these."""
    cdef Vocabulary part, whole = vocabularies[0]
    cdef int64_t i
    for part in vocabularies[1:]:
        whole.absorb(part)
    integers = whole.integers()
    cdef const int64_t[::1] order = whole.text_order() if integers is None else integers.argsort()
    whole.final_codes.resize(whole.distinct.size())
    for i in range(order.shape[0]):
        whole.final_codes[order[i]] = i
    for part in vocabularies[1:]:
        for i in range(<int64_t>part.final_codes.size()):
            part.final_codes[i] = whole.final_codes[part.final_codes[i]]
    if integers is not None:
        return integers[order.base]
    cdef const Cell* cells = whole.distinct.data()
    return [cells[i].start[:cells[i].length].decode() for i in order]
