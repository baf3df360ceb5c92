"""Parquet, Feather and the columns of regular text, through pyarrow."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet

from nx_simplex._ext.graph import distinct
from nx_simplex._runtime.threads import map_on_threads
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import check_declared, parsing
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._request import Request
from nx_simplex.readwrite._table import Column, Table, clean


def open_parquet(source: Source, request: Request) -> Table:
    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(_input(source))
        check_declared(rows=file.metadata.num_rows)
        return _table("Parquet", file.schema_arrow, file.read)


def open_feather(source: Source, request: Request) -> Table:
    with parsing("Feather"):
        file = _input(source)
        is_v1 = source.head(4) == b"FEA1"
        schema = (pyarrow.feather.read_table if is_v1 else pa.ipc.open_file)(file).schema
        return _table("Feather", schema, lambda names: pyarrow.feather.read_table(file, names))


def _input(source: Source) -> Any:
    content = source.content
    return pa.BufferReader(content) if isinstance(content, bytes) else pa.OSFile(str(content))


def _table(kind: str, schema: Any, read: Callable[[list[str]], Any]) -> Table:
    """A table that reads only the columns that are needed."""
    # pandas stores its index last. It is the labels of a matrix's rows, so it goes first.
    described = json.loads((schema.metadata or {}).get(b"pandas", "{}"))
    index = [name for name in described.get("index_columns", ()) if name in schema.names]
    stored = index + [name for name in schema.names if name not in index]

    def columns(wanted: Sequence[int], _: int | None) -> list[Column]:
        with parsing(kind):
            try:
                table = read([stored[place] for place in wanted])
            except pa.ArrowMemoryError as error:  # Arrow allocates whatever a file declares
                raise GraphFileError(f"it is damaged, or too large for memory: {error}") from None
            table.validate(full=True)  # Arrow's kernels trust the offsets in a file
            return [_column(table[stored[place]]) for place in wanted]

    return Table(["" if n.startswith("__index_level_") else clean(n) for n in stored], columns)


def _column(chunks: Any) -> Column:
    """Nulls never turn integers into floats."""
    if pa.types.is_dictionary(chunks.type):
        chunks = chunks.cast(chunks.type.value_type)
    if pa.types.is_floating(chunks.type):
        return Column(chunks.to_numpy())
    if pa.types.is_nested(chunks.type) or pa.types.is_null(chunks.type) or not len(chunks):
        return Column.of(chunks.to_pylist())
    if "view" in str(chunks.type):
        chunks = chunks.cast(pa.large_string())
    encoded = chunks.dictionary_encode(null_encoding="encode").combine_chunks()
    values, codes = encoded.dictionary, encoded.indices.to_numpy()
    plain = pa.types.is_integer(values.type) and not values.null_count
    return Column.of(values.to_numpy() if plain else values.to_pylist(), codes)


def split_text(
    text: memoryview,
    delimiter: str,
    quoted: bool,
    width: int,
    wanted: Sequence[int],
    numeric: int | None,
) -> list[Column] | None:
    """The wanted columns of UTF-8 text, or None unless every row has `width` cells."""
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(text),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, quote_char=quoted and '"', newlines_in_values=quoted
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[place] for place in set(wanted)],
            ),
        )
    except pa.ArrowInvalid:
        return None
    if not len(table):
        return None
    return map_on_threads(lambda p: _text_column(table[str(p)], p == numeric), wanted)


def _text_column(cells: Any, numeric: bool) -> Column:
    """Numbers if that loses nothing, since they need no rules for text."""
    if numeric:
        with suppress(pa.ArrowInvalid):
            # 1.250 may be 1250, which only its spelling shows. Such weights have few values.
            head = cells[:1000].cast(pa.float64()).to_numpy()
            is_plain = (np.abs(head) >= 1000).any() or (head.round(3) != head).any()
            if is_plain and np.isfinite(values := cells.cast(pa.float64()).to_numpy()).all():
                return Column(values)
    codes = np.empty(len(cells), np.int32)
    ends, text = map(pa.py_buffer, distinct.encode(cells, codes))
    values = pa.LargeStringArray.from_buffers(len(ends) // 8 - 1, ends, text)
    with suppress(pa.ArrowInvalid):
        integers = values.cast(pa.int64())
        if integers.cast(values.type).equals(values):  # Arrow also takes "007" and "0x7" for 7
            return Column(integers.to_numpy(), codes)
    return Column.of(values.to_pylist(), codes)
