cimport cython
from libc.stdint cimport int64_t
from libcpp.atomic cimport atomic


@cython.final
cdef class Schedule:
    cdef readonly int64_t units
    cdef int64_t chunk
    cdef atomic[int64_t] claimed
    cdef atomic[int64_t] finished
    cdef atomic[int] cancelled


@cython.final
cdef class Worker:
    cdef Schedule schedule
    cdef object on_pause
    cdef bint pauses
    cdef int64_t unit, chunk_start, chunk_end
    cdef int64_t credit
    cdef double next_pause, interval

    cdef int claim(self) noexcept nogil
    cdef int check(self) except -1 nogil


cdef inline int64_t next_unit(Worker worker) noexcept nogil:
    """The next unit for this thread, or -1 when none is left."""
    if worker.unit == worker.chunk_end and not worker.claim():
        return -1
    worker.unit += 1
    return worker.unit - 1


cdef inline int tick(Worker worker, int64_t work) except -1 nogil:
    """Report about `work` nanoseconds of work. Raises when the kernel has to stop."""
    worker.credit -= work
    return worker.check() if worker.credit < 0 else 0
