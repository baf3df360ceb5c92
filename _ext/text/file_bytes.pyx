"""Reads and looks over the bytes of a large file, faster than Python's own calls do."""

from cpython.buffer cimport PyBUF_WRITE
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.memoryview cimport PyMemoryView_FromMemory

cdef extern from "core/buffer.hpp" namespace "nxs":
    void ask_for_huge_pages(void* start, size_t size)

cdef enum:
    BLOCK = 1 << 24


def read_whole(file, Py_ssize_t size):
    """All of an open file that is expected to have `size` bytes.

    Most of the time of `file.read()` goes on small page faults.
    """
    cdef bytes data = PyBytes_FromStringAndSize(NULL, size)
    cdef char* start = PyBytes_AS_STRING(data)
    cdef Py_ssize_t filled = 0, length, count
    ask_for_huge_pages(start, size)
    while filled < size:
        length = min(<Py_ssize_t>BLOCK, size - filled)
        with PyMemoryView_FromMemory(start + filled, length, PyBUF_WRITE) as to:
            count = file.readinto(to)
        if count == 0:
            return data[:filled]
        filled += count
        PyErr_CheckSignals()
    return data + file.read()


def is_plain(bytes data not None):
    """Whether it is ASCII without a zero byte or a carriage return, found in one pass."""
    cdef const signed char* start = <const signed char*>PyBytes_AS_STRING(data)
    cdef Py_ssize_t i, first, size = len(data)
    cdef unsigned char odd = 0
    for first in range(0, size, BLOCK):
        for i in range(first, min(size, first + BLOCK)):
            odd |= (start[i] <= 0) | (start[i] == c'\r')
        if odd:
            return False
        PyErr_CheckSignals()
    return True
