"""The records of a checkpoint, and arrays as text for them."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = dict[str, Any]


def pack(array: NDArray[Any], dtype: str = "<i4") -> str:
    return base64.b64encode(zlib.compress(array.astype(dtype).tobytes(), 1)).decode()


def unpack(text: str, most: int, dtype: str = "<i4") -> NDArray[Any]:
    """The array, which may have up to `most` items."""
    stream, kind = zlib.decompressobj(), np.dtype(dtype)
    data = stream.decompress(base64.b64decode(text, validate=True), most * kind.itemsize + 1)
    if not stream.eof:
        raise ValueError("an array is cut short or too long")
    return np.frombuffer(data, kind).astype(kind.newbyteorder("="))


def unpack_indices(text: str, most: int, n: int) -> NDArray[np.int32]:
    """As `unpack`, for items from 0 to `n` - 1."""
    indices = unpack(text, most)
    if ((indices < 0) | (indices >= n)).any():
        raise ValueError("an index is out of range")
    return indices
