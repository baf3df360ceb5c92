"""graph-tool's binary format, without graph-tool.

After a header come each vertex's out-neighbours, and then the property maps. Every length is
checked against the bytes that remain before anything is allocated for it.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import check_declared, listed, truncated
from nx_simplex._tables.infer.edge_lists import select_edges
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source

# A value's type is its place here. Types 7 to 13 are vectors of types 0 to 6.
_NUMBERS = ("u1", "i2", "i4", "i8", "f8")
_BOOL, _LONG_DOUBLE, _STRING, _FIRST_VECTOR, _PICKLE = 0, 5, 6, 7, 14
_GRAPH, _VERTEX, _EDGE = range(3)


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = memoryview(data), 0
        self.order: Literal["little", "big"] = "little"

    def need(self, size: int) -> None:
        if size > len(self.data) - self.at:
            raise truncated(f"{size:,} more bytes are needed at byte {self.at:,}")

    def take(self, size: int) -> memoryview:
        self.need(size)
        self.at += size
        return self.data[self.at - size : self.at]

    def integer(self, size: int = 8) -> int:
        return int.from_bytes(self.take(size), self.order)

    def string(self) -> str:
        return str(self.take(self.integer()), "utf-8", "replace")

    def dtype(self, code: str) -> np.dtype[Any]:
        return np.dtype(("<" if self.order == "little" else ">") + code)

    def values(self, kind: int, count: int) -> NDArray[Any] | list[Any] | None:
        """`count` values, or None for a type that is skipped."""
        if kind < _LONG_DOUBLE:
            dtype = self.dtype(_NUMBERS[kind])
            array = np.frombuffer(self.take(count * dtype.itemsize), dtype)
            return array != 0 if kind == _BOOL else array.astype(_NUMBERS[kind])
        if kind == _LONG_DOUBLE:  # its layout depends on the machine that wrote it
            self.take(16 * count)
            return None
        if kind > _PICKLE:
            raise truncated(f"a property has the unknown type {kind}")
        self.need(8 * count)
        if kind in (_STRING, _PICKLE):
            strings = [self.string() for _ in range(count)]
            return strings if kind == _STRING else None
        vectors = [self.values(kind - _FIRST_VECTOR, self.integer()) for _ in range(count)]
        if kind == _FIRST_VECTOR + _LONG_DOUBLE:
            return None
        return [v.tolist() if isinstance(v, np.ndarray) else v for v in vectors]


def read_gt(source: Source, request: Request) -> Listing:
    cursor = _Cursor(source.read())
    cursor.take(6)
    if (version := cursor.integer(1)) != 1:
        raise GraphFileError(f"it is in version {version} of graph-tool's format; only 1 is read")
    cursor.order = "big" if cursor.integer(1) else "little"
    cursor.string()
    directed = bool(cursor.integer(1))
    n = cursor.integer()
    check_declared(nodes=n)
    sources, targets = _adjacency(cursor, n)

    listing = Listing(range(n), sources, targets, None, directed)
    of_edges, skipped = {}, []
    for _ in range(cursor.integer()):
        key, name, kind = cursor.integer(1), cursor.string(), cursor.integer(1)
        if key > _EDGE:
            raise truncated(
                f"the property {listed([name])} is not of the graph, a vertex or an edge"
            )
        values = cursor.values(kind, (1, n, len(sources))[key])
        if values is None:
            skipped += [name] * (key != _GRAPH)
        elif key == _EDGE:
            of_edges[name] = Column.of(values)
        elif key == _VERTEX:
            listing.attributes = listing.attributes or [{} for _ in range(n)]
            cells = values.tolist() if isinstance(values, np.ndarray) else values
            for attributes, value in zip(listing.attributes, cells, strict=True):
                attributes[name] = value
    if skipped:
        request.notes.append(f"skipped Python objects or long doubles: {listed(skipped)}")
    return select_edges(listing, Table.of(of_edges), request)


def _adjacency(cursor: _Cursor, n: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    cursor.need(8 * n)
    width = next(size for size in (1, 2, 4) if n < 256**size)
    neighbours, degrees = bytearray(), []
    for _ in range(n):
        degrees.append(cursor.integer())
        neighbours += cursor.take(degrees[-1] * width)
    targets = np.frombuffer(neighbours, cursor.dtype(f"u{width}"))
    if len(targets) and targets.max() >= n:
        raise truncated(f"an edge ends at vertex {targets.max()}, but there are only {n:,}")
    sources = np.repeat(np.arange(n, dtype=np.int32), np.array(degrees, np.int64))
    return sources, targets.astype(np.int32)
