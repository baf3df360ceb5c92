"""Checks how the elements of a MATLAB file nest, before SciPy reads their values.

SciPy's compiled reader trusts each element's type and each array's size, so one damaged byte can
crash the interpreter. This walks the elements in the order in which SciPy does.
"""

import math
import struct
import zlib

from nx_simplex.readwrite._errors import check_declared, truncated

_HEADER_BYTES = 128
_VALUE_TYPES = frozenset([1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18])
_ARRAY, _COMPRESSED = 14, 15
# The classes of arrays. Those between _SPARSE and _FUNCTION are numbers.
_CELL, _STRUCT, _OBJECT, _TEXT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 1 << 11


def check_structure(data: bytes) -> None:
    if 0 in data[:4]:
        _check_version_4(data)
        return
    file = _Elements(data, "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">")
    file.take(_HEADER_BYTES)
    while file.rest:
        kind, size = file.pair()
        if kind == _COMPRESSED:
            _Elements(zlib.decompress(file.take(size)), file.order).nested_array(top=True)
        else:
            _Elements(file.take(size), file.order).array()


def _check_version_4(data: bytes) -> None:
    """SciPy allocates what each variable's header declares."""
    file = _Elements(data, "<" if int.from_bytes(data[:4], "little") <= 5000 else ">")
    while file.rest:
        kind, rows, columns, imaginary, name = struct.unpack(f"{file.order}5I", file.take(20))
        parts = 2 if imaginary == 1 and kind % 10 != 2 else 1  # sparse ones have another column
        file.take(name + rows * columns * parts * (8, 4, 4, 2, 2, 1)[kind // 10 % 10])


class _Elements:
    def __init__(self, data: bytes | memoryview, order: str) -> None:
        self.rest, self.order = memoryview(data), order

    def take(self, size: int) -> memoryview:
        if size > len(self.rest):
            raise truncated("a variable stops before its end")
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def pair(self) -> tuple[int, ...]:
        return struct.unpack(f"{self.order}II", self.take(8))

    def values(self) -> memoryview:
        """The bytes of an element. Up to four of them can share the eight bytes of its tag."""
        tag = self.rest[:8]
        kind, size = self.pair()
        if kind & 0xFFFF not in _VALUE_TYPES:
            raise truncated(f"a variable holds values of the unknown type {kind & 0xFFFF}")
        if kind >> 16:
            return tag[4 : 4 + (kind >> 16)]
        values = self.take(size)
        self.rest = self.rest[-size % 8 :]
        return values

    def sizes(self) -> list[int]:
        values = self.values()
        if not 0 < len(values) <= 128:
            raise truncated("a variable has no shape")
        return [size for (size,) in struct.iter_unpack(f"{self.order}I", values)]

    def nested_array(self, top: bool = False) -> None:
        kind, size = self.pair()
        if kind != _ARRAY:
            raise truncated("a variable lacks one of its arrays")
        if size or top:
            self.array()

    def array(self) -> None:
        self.pair()
        flags, _ = self.pair()
        kind = flags & 0xFF
        if kind == _OPAQUE:
            values, arrays = 3, 1
        else:
            shape = self.sizes()
            self.values()  # its name
            values, arrays = self._contents(kind, shape, bool(flags & _COMPLEX))
        for _ in range(values):
            self.values()
        for _ in range(arrays):
            self.nested_array()

    def _contents(self, kind: int, shape: list[int], is_complex: bool) -> tuple[int, int]:
        """How many elements of values follow, and then how many arrays."""
        if kind == _SPARSE:
            check_declared(nodes=max(shape))
            return 3 + is_complex, 0
        if _SPARSE < kind < _FUNCTION:
            return 1 + is_complex, 0
        if kind == _FUNCTION:
            return 0, 1
        # SciPy allocates the other classes by their shape, before it reads anything.
        if math.prod(filter(None, shape)) > len(self.rest) + 10**6:
            raise truncated(f"a variable is too short for its shape {tuple(shape)}")
        if kind == _TEXT:
            if len(shape) < 2:
                raise truncated("a text has no shape")
            return 1, 0
        if kind == _CELL:
            return 0, math.prod(shape)
        if kind not in (_STRUCT, _OBJECT):
            raise truncated(f"a variable is of the unknown class {kind}")
        if kind == _OBJECT:
            self.values()  # the name of its class
        name_length = self.sizes()[0]
        return 0, math.prod(shape) * (len(self.values()) // name_length)
