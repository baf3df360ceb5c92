"""Turns bytes into text."""

from itertools import islice
from mmap import mmap

import chardet
import numpy as np

from nx_simplex._runtime.threads import map_on_threads

# Ids are no natural language, so among many code pages a wrong one would often fit best.
_ENCODINGS = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"
_BLOCK = 1 << 18
_MOST_BLOCKS = 64


def as_utf8(data: bytes | mmap, notes: list[str]) -> bytes | mmap:
    """The text in UTF-8, without a byte-order mark."""
    examined = _BLOCK * _MOST_BLOCKS
    found = chardet.detect(_sample(data), max_bytes=examined, include_encodings=_ENCODINGS)
    if (encoding := found["encoding"]) in (None, "ascii", "utf-8"):
        return data
    notes.append(f"read as {encoding}")
    # Python leaves five bytes of Windows-1252 undefined, and they must stay distinct.
    errors = "backslashreplace" if encoding == "Windows-1252" else "strict"
    return str(data, encoding, errors).encode()


def _sample(data: bytes | mmap) -> bytes:
    """The start, and the blocks that are not ASCII, as chardet is too slow for a whole file.

    It is in small letters, since chardet takes text that begins "BM" or "MZ" for a binary format.
    """
    codes, starts = np.frombuffer(data, np.uint8), range(0, len(data), _BLOCK)
    highest = map_on_threads(lambda at: codes[at : at + _BLOCK].max(), starts)
    chosen = (at for at, code in zip(starts, highest, strict=True) if not at or code > 127)
    return b"".join(data[at : at + _BLOCK] for at in islice(chosen, _MOST_BLOCKS + 1)).lower()
