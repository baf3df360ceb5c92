"""Turns bytes into text."""

from mmap import mmap

import chardet

# Ids are no natural language, so among many code pages a wrong one would often fit best.
_ENCODINGS = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"
_EXAMINED = 1 << 24


def as_utf8(data: bytes | mmap, notes: list[str]) -> bytes | mmap:
    """The text in UTF-8, without a byte-order mark."""
    found = chardet.detect(data[:_EXAMINED], max_bytes=_EXAMINED, include_encodings=_ENCODINGS)
    if (encoding := found["encoding"]) in (None, "ascii", "utf-8"):
        return data
    notes.append(f"read as {encoding}")
    # Python leaves five bytes of Windows-1252 undefined, and they must stay distinct.
    errors = "backslashreplace" if encoding == "Windows-1252" else "strict"
    return str(data, encoding, errors).encode()
