"""Parquet, Feather and the columns of regular text, through pyarrow."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet
from numpy.typing import NDArray

from nx_simplex._kernels.graph.distinct import Numbering
from nx_simplex._runtime.threads import map_on_threads
from nx_simplex._tables.arrow_columns import arrow_column, column_name, column_order
from nx_simplex._tables.errors import check_declared, listed, parsing, truncated
from nx_simplex._tables.request import Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source, parquet_files


def open_parquet(source: Source, request: Request) -> Table:
    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(_input(source))
        check_declared(rows=file.metadata.num_rows)
        return _table("Parquet", file.schema_arrow, file.read)


def open_parquet_folder(source: Source, request: Request) -> Table:
    """One table in several files. Folders such as "area=MB" add columns."""
    from pyarrow.dataset import dataset as open_dataset  # here, since it is slow to load
    from pyarrow.dataset import partitioning

    folder = str(source.content)
    paths = list(map(str, parquet_files(Path(folder))))
    with parsing("Parquet"):
        schemas = list(map(pyarrow.parquet.read_schema, paths))
    if others := [p for p, s in zip(paths, schemas, strict=True) if s.names != schemas[0].names]:
        names = listed(Path(path).name for path in (paths[0], others[0]))
        raise GraphFileError(f"its files {names} have different columns; give the path of one")
    request.notes.append(f"files read as one table: {len(paths):,}")
    with parsing("Parquet"):
        # As text, or the id 007 would become 7.
        steps = (
            step.partition("=") for p in paths for step in Path(p).relative_to(folder).parts[:-1]
        )
        types = {name: pa.string() for name, equals, _ in steps if equals}
        types |= {field.name: field.type for field in schemas[0] if field.name in types}
        folders = partitioning(pa.schema(types), flavor="hive")
        options = {"format": "parquet", "partitioning": folders, "partition_base_dir": folder}
        first = open_dataset(paths, **options).schema
        schema = pa.unify_schemas([first, *schemas], promote_options="permissive")
        dataset = open_dataset(paths, schema, **options)
        check_declared(rows=dataset.count_rows())
        return _table("Parquet", schema, lambda names: dataset.to_table(list(dict.fromkeys(names))))


def open_stream(source: Source, request: Request) -> Table:
    data = source.read()
    if not data.endswith(b"\xff\xff\xff\xff\0\0\0\0"):
        raise truncated("it lacks the mark that ends an Arrow stream")
    with parsing("Arrow"):
        schema = pa.ipc.open_stream(data).schema
        return _table("Arrow", schema, lambda _: pa.ipc.open_stream(data).read_all())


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
    names = schema.names
    stored = [names[place] for place in column_order(schema)]

    def columns(wanted: Sequence[int], _: int | None) -> list[Column]:
        with parsing(kind):
            try:
                table = read([stored[place] for place in wanted])
            except pa.ArrowMemoryError as error:  # Arrow allocates whatever a file declares
                raise GraphFileError(f"it is damaged, or too large for memory: {error}") from None
            table.validate(full=True)  # Arrow's kernels trust the offsets in a file
            return [arrow_column(table[stored[place]]) for place in wanted]

    attrs = json.loads((schema.metadata or {}).get(b"PANDAS_ATTRS", "{}"))
    return Table(
        list(map(column_name, stored)), columns, resolution=attrs.get("dataframe_resolution")
    )


def text_columns(
    blocks: Sequence[slice],
    parse: Callable[[slice], Any],
    wanted: Sequence[int],
    numeric: int | None,
) -> list[Column]:
    """Cells are numbered block by block, while they are in the cache, and their text is freed."""
    numberings = [Numbering() for _ in wanted]
    kept = numeric if numeric in wanted and _are_plain(parse(blocks[0])[str(numeric)]) else None

    def numbered(block: slice) -> list[list[Any]]:
        table = parse(block)
        return [
            [c if place == kept else numbering.codes(c) for c in table[str(place)].chunks]
            for place, numbering in zip(wanted, numberings, strict=True)
        ]

    def column(place: int, numbering: Numbering, parts: Sequence[list[Any]]) -> Column:
        chunks = list(chain.from_iterable(parts))
        if place == kept:
            with suppress(pa.ArrowInvalid):
                values = pa.chunked_array(chunks).cast(pa.float64()).to_numpy()
                if np.isfinite(values).all():
                    return Column(values)
            chunks = list(map(numbering.codes, chunks))
        return _numbered_column(numbering, chunks)

    by_column = zip(*map_on_threads(numbered, blocks), strict=True)
    return map_on_threads(column, wanted, numberings, by_column)


def split_text(text: Any, delimiter: str, quoted: bool, width: int, wanted: Sequence[int]) -> Any:
    """The wanted columns, named by their places. Raises ArrowInvalid unless all rows are full."""
    names = list(map(str, range(width)))
    return pyarrow.csv.read_csv(
        pa.py_buffer(text),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text)),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, quote_char=quoted and '"', newlines_in_values=quoted
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False,
            column_types=dict.fromkeys(names, pa.string()),
            include_columns=[names[place] for place in set(wanted)],
        ),
    )


def _are_plain(weights: Any) -> bool:
    """Whether they need no rules for text. 1.250 may be 1250, which only its spelling shows."""
    try:
        head = weights[:1000].cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return False
    return bool((np.abs(head) >= 1000).any() or (head.round(3) != head).any())


def _numbered_column(numbering: Numbering, chunks: list[NDArray[np.int32]]) -> Column:
    ends, text = map(pa.py_buffer, numbering.buffers())
    values = pa.LargeStringArray.from_buffers(len(ends) // 8 - 1, ends, text)
    narrowest = np.min_scalar_type(-len(values) - 1)
    codes = np.concatenate([np.zeros(0, np.int32), *chunks], dtype=narrowest)
    with suppress(pa.ArrowInvalid):
        values[:10].cast(pa.int64())  # Arrow would word an error for each name
        integers = values.cast(pa.int64())
        if integers.cast(values.type).equals(values):  # Arrow also takes "007" and "0x7" for 7
            whole = integers.to_numpy()
            is_narrow = np.array_equal(whole, narrow := whole.astype(np.int16))
            return Column(narrow if is_narrow else whole, codes)  # weights take less memory
    return Column.of(values.to_pylist(), codes)
