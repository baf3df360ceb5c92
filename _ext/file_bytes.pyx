"""Reads a large file into `bytes`. Most of the time of `file.read()` goes on small page faults."""

from cpython.buffer cimport PyBUF_WRITE
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.memoryview cimport PyMemoryView_FromMemory

cdef extern from "buffer.hpp" namespace "nxs":
    void ask_for_huge_pages(void* start, size_t size)

cdef Py_ssize_t BLOCK = 1 << 24


def read_whole(file, Py_ssize_t size):
    """All of an open file that is expected to have `size` bytes."""
    cdef bytes data = PyBytes_FromStringAndSize(NULL, size)
    cdef char* start = PyBytes_AS_STRING(data)
    cdef Py_ssize_t filled = 0, count
    ask_for_huge_pages(start, size)
    while filled < size:
        with PyMemoryView_FromMemory(start + filled, min(BLOCK, size - filled), PyBUF_WRITE) as to:
            count = file.readinto(to)
        if count == 0:
            return data[:filled]
        filled += count
        PyErr_CheckSignals()
    return data + file.read()
