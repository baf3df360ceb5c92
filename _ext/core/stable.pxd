cdef extern from "core/stable.hpp" namespace "nxs" nogil:
    cdef cppclass Stable[T]:
        size_t size()
        T& operator[](size_t place)
        T& back()
        void grow(size_t size) except +
