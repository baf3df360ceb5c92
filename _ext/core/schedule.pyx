"""Dynamic scheduling of work units, and the pauses that keep a kernel responsive.

A kernel takes a Worker, loops on `next_unit` without the GIL, and calls `tick` as it works.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

cdef extern from * nogil:
    """
    #include <chrono>
    #include <exception>
    static double nxs_seconds() {
        using namespace std::chrono;
        return duration<double>(steady_clock::now().time_since_epoch()).count();
    }
    // A thread's first exception allocates its record of exceptions, and aborts if it cannot.
    // That exception may be std::bad_alloc, so the record is made while there is memory.
    static void nxs_prepare_to_throw() {
        [[maybe_unused]] volatile int uncaught = std::uncaught_exceptions();
    }
    """
    double nxs_seconds()
    void nxs_prepare_to_throw()

nxs_prepare_to_throw()

cdef int64_t WORK_BETWEEN_CHECKS = 30_000
cdef int64_t CHUNKS_A_THREAD = 4096
# The first pauses come sooner, as threads are started in them.
cdef double FIRST_INTERVAL = 5e-5, LONGEST_INTERVAL = 0.01


class Cancelled(Exception):
    """Unwinds a kernel whose result is no longer wanted."""


class HeavyRoot(Exception):
    """One unit, a root, has so many faces that another method may be cheaper."""


@cython.final
cdef class Schedule:
    """The units 0 to `units` - 1, handed out in order to whichever thread is free."""

    def __init__(self, int64_t units, threads):
        self.units = units
        self.chunk = max(1, units // (CHUNKS_A_THREAD * threads))
        self.claimed.store(0)
        self.finished.store(0)
        self.cancelled.store(0)

    @property
    def unclaimed(self):
        return max(0, self.units - self.claimed.load())

    @property
    def done(self):
        return self.finished.load()

    def cancel(self):
        self.cancelled.store(1)


@cython.final
cdef class Worker:
    """One thread's handle on a Schedule. With `on_pause` it also answers Ctrl-C."""

    def __init__(self, Schedule schedule not None, on_pause=None):
        nxs_prepare_to_throw()
        self.schedule = schedule
        self.on_pause = on_pause
        self.pauses = on_pause is not None
        self.credit, self.interval = WORK_BETWEEN_CHECKS, FIRST_INTERVAL

    def __iter__(self):
        """The units for this thread, for kernels that are driven from Python."""
        cdef int64_t unit
        while True:
            self.check()
            unit = next_unit(self)
            if unit < 0:
                return
            yield unit

    def poll(self, _=None):
        """What `tick` does for a kernel, for work in Python. It also serves as a `watch`."""
        self.check()

    cdef int claim(self) noexcept nogil:
        self.schedule.finished.fetch_add(self.chunk_end - self.chunk_start)
        self.unit = min(self.schedule.claimed.fetch_add(self.schedule.chunk), self.schedule.units)
        self.chunk_start = self.unit
        self.chunk_end = min(self.unit + self.schedule.chunk, self.schedule.units)
        return self.unit < self.chunk_end

    cdef int check(self) except -1 nogil:
        self.credit = WORK_BETWEEN_CHECKS
        if self.schedule.cancelled.load():
            with gil:
                raise Cancelled
        if self.pauses and nxs_seconds() >= self.next_pause:
            with gil:
                PyErr_CheckSignals()
                self.on_pause()
            self.next_pause = nxs_seconds() + self.interval
            self.interval = min(2 * self.interval, LONGEST_INTERVAL)
        return 0
