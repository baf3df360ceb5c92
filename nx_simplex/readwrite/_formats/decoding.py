"""Turns bytes into text."""

import codecs
import re
from contextlib import suppress
from mmap import mmap
from typing import TypeVar

import numpy as np
from charset_normalizer import from_bytes

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import truncated

# UTF-16 and UTF-32 need their byte-order mark. Latin-1 has the five bytes that cp1252 lacks.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
Data = TypeVar("Data", bound=bytes | mmap)


def as_utf8(data: Data, notes: list[str]) -> Data | bytes:
    """The text in UTF-8, without a byte-order mark and with \\n between lines."""
    is_ascii = np.frombuffer(data, np.int8).min(initial=1) > 0  # and so needs no copy
    text = data if is_ascii else _recoded(data[:], notes)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", text[:4096])) > 3 + min(len(text), 4096) // 20:
        raise GraphFileError(
            "it is neither text nor in a known graph format; if it is UTF-16 without a "
            "byte-order mark, save it as UTF-8"
        )
    if text.find(b"\r") >= 0:
        text = text[:].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text[:-1] if text[-1:] == b"\x1a" else text


def _recoded(data: bytes, notes: list[str]) -> bytes:
    # Ids are no natural language, so scoring them as one picks wrong encodings. With a sample of
    # one byte and no threshold, the first encoding that decodes the whole file is taken.
    match = from_bytes(
        data, steps=1, chunk_size=1, threshold=1e9, cp_isolation=_ENCODINGS,
        preemptive_behaviour=False,
    )[0]  # fmt: skip
    if match.encoding != "utf_8":
        with suppress(UnicodeDecodeError):
            whole = codecs.utf_8_decode(data)[1]  # it allows only the last character to be cut
            raise truncated(f"a broken character at byte {whole:,}")
        notes.append(f"not UTF-8: read as {match.encoding}")
        data = match.output()
    if data.endswith(b"\0\0") or b"\0" * 256 in data:
        raise truncated("it holds a run of zero bytes, as an interrupted copy leaves")
    if data.startswith(("ï»¿".encode(), "ÿþ".encode(), "þÿ".encode())):
        raise truncated("its characters do not fit its byte-order mark")
    return data.removeprefix(codecs.BOM_UTF8)
