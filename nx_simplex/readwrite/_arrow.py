"""Columns from Arrow, which is optional: import this module only when it is needed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from nx_simplex.readwrite._tables import Column
from nx_simplex.readwrite._text import WHITESPACE, Text

# Ctrl-C is answered between slices.
_SLICE = 1 << 23
_QUOTED = re.compile(r' *"([^"]*)" *')


def column_of(array: Any) -> Column:
    """From a chunked array of any type. Nulls never turn integers into floats."""
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    numeric = pa.types.is_integer(array.type) or pa.types.is_floating(array.type)
    if numeric and not array.null_count:
        return Column(array.to_numpy())
    if pa.types.is_nested(array.type) or pa.types.is_null(array.type):
        return Column.of(array.to_pylist())
    values, codes = _dictionary(
        array.cast(pa.large_string()) if "view" in str(array.type) else array
    )
    if pa.types.is_floating(values.type) and values.type != pa.float64():
        return Column(array.to_numpy())
    return Column.of([*values.to_pylist(), None][: len(values) + bool(array.null_count)], codes)


def encoded(integers: NDArray[Any]) -> Column:
    values, codes = _dictionary(pa.chunked_array([integers]))
    return Column(values.to_numpy(), codes)


def _dictionary(array: Any) -> tuple[Any, NDArray[Any]]:
    """The distinct values and each row's place among them; a null comes after the last."""
    slices = [
        array.slice(start, _SLICE).dictionary_encode().combine_chunks()
        for start in range(0, len(array), _SLICE)
    ]
    if not slices:
        return pa.array([], array.type), np.zeros(0, np.int32)
    whole = pa.chunked_array(slices).unify_dictionaries()
    values = whole.chunk(0).dictionary
    return values, np.concatenate([c.indices.fill_null(len(values)) for c in whole.chunks])


def text_columns(
    text: Text, after: int, width: int, wanted: Sequence[int], numeric: int | None
) -> list[Column] | None:
    """The same columns as `Text.rows` gives, or None unless the text is plain enough to be sure."""
    data, start, delimiter = text.data, 0, text.delimiter
    for _ in range(after):
        start = data.find(b"\n", start) + 1 or len(data)
    if width < 2 or not delimiter.isascii() or _may_have_comments(data, start, delimiter):
        return None
    if delimiter == WHITESPACE and data.find(b"\t", start) >= 0:
        data = data.replace(b"\t", b" ")
    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[place] for place in set(wanted)],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = []
    for place in wanted:
        column = _text_column(table[names[place]], place == numeric)
        if column is None or (delimiter == WHITESPACE and column.blank().any()):
            return None
        columns.append(column)
    return columns


def _may_have_comments(data: bytes, start: int, delimiter: str) -> bool:
    if all(data.find(mark, start) < 0 for mark in (b"#", b"%", b"`")):
        return False
    if delimiter == WHITESPACE:
        return True
    comment = re.compile(rb"\n[ \t\xef\xbb\xbf]*[#%`]")
    return not start or comment.search(data, start - 1) is not None


def _text_column(strings: Any, numeric: bool) -> Column | None:
    if numeric or all(map(_starts_like_integers, strings.chunks)):
        with suppress(pa.ArrowInvalid):
            kind = pa.float64() if numeric else pa.int64()
            parts = [pc.cast(chunk, kind).to_numpy() for chunk in strings.chunks]
            cells = np.concatenate(parts or [np.zeros(0, np.int64)])
            if not numeric or np.isfinite(cells).all():
                return Column(cells)
    values, codes = _dictionary(strings)
    texts = values.to_pylist()
    for place, value in enumerate(texts):
        if '"' in value:
            if not (quoted := _QUOTED.fullmatch(value)):
                return None
            texts[place] = quoted[1]
    return Column.of(texts, codes)


def _starts_like_integers(chunk: Any) -> bool:
    """Arrow would also take 007, -0 and 0x1F for integers, and these are names."""
    if not len(chunk):
        return True
    _, offsets, characters = chunk.buffers()
    starts = np.frombuffer(offsets, np.int32)[chunk.offset : chunk.offset + len(chunk) + 1]
    lengths = np.diff(starts)
    if not lengths.all():
        return False
    first = np.frombuffer(characters, np.uint8)[starts[:-1]]
    return bool((first + (lengths == 1) > ord("0")).all() and first.max() <= ord("9"))
