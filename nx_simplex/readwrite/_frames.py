"""Parquet and Feather. Only the columns that are needed are read."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from nx_simplex._runtime.extras import needs_extra
from nx_simplex.readwrite._errors import check_declared, parsing
from nx_simplex.readwrite._request import Request
from nx_simplex.readwrite._sources import Source
from nx_simplex.readwrite._tables import Column, Table, clean


def open_parquet(source: Source, request: Request) -> Table:
    with needs_extra("files", "reading Parquet"):
        import pyarrow.parquet
    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(_input(source))
        check_declared(rows=file.metadata.num_rows)
        return _table("Parquet", file.schema_arrow, file.read)


def open_feather(source: Source, request: Request) -> Table:
    with needs_extra("files", "reading Feather"):
        import pyarrow.ipc
    with parsing("Feather"):
        if source.head(4) == b"FEA1":
            import pyarrow.feather

            whole = pyarrow.feather.read_table(_input(source))
            return _table("Feather", whole.schema, whole.select)
        schema = pyarrow.ipc.open_file(_input(source)).schema

    def read(names: list[str]) -> Any:
        fields = sorted(map(schema.names.index, names))
        options = pyarrow.ipc.IpcReadOptions(included_fields=fields)
        return pyarrow.ipc.open_file(_input(source), options=options).read_all()

    return _table("Feather", schema, read)


def _input(source: Source) -> Any:
    import pyarrow

    content = source.content
    return (
        pyarrow.BufferReader(content)
        if isinstance(content, bytes)
        else pyarrow.OSFile(str(content))
    )


def _table(kind: str, schema: Any, read: Callable[[list[str]], Any]) -> Table:
    # pandas stores its index last. It is the labels of a matrix's rows, so it goes first.
    with parsing(kind):
        described = json.loads((schema.metadata or {}).get(b"pandas", "{}"))
        index = [name for name in described.get("index_columns", ()) if name in schema.names]
        stored = index + [name for name in schema.names if name not in index]

    def columns(wanted: Sequence[int], _: int | None) -> list[Column]:
        with parsing(kind):
            table = read([stored[place] for place in wanted])
            table.validate(full=True)  # Arrow's kernels trust the offsets in a file
            return [_column(table[stored[place]]) for place in wanted]

    return Table(["" if n.startswith("__index_level_") else clean(n) for n in stored], columns)


def _column(chunks: Any) -> Column:
    """Nulls never turn integers into floats."""
    import pyarrow

    kinds = pyarrow.types
    if kinds.is_dictionary(chunks.type):
        chunks = chunks.cast(chunks.type.value_type)
    if kinds.is_floating(chunks.type):
        return Column(chunks.to_numpy())
    if kinds.is_nested(chunks.type) or kinds.is_null(chunks.type) or not len(chunks):
        return Column.of(chunks.to_pylist())
    if "view" in str(chunks.type):
        chunks = chunks.cast(pyarrow.large_string())
    encoded = chunks.dictionary_encode(null_encoding="encode").combine_chunks()
    values, codes = encoded.dictionary, encoded.indices.to_numpy()
    plain = kinds.is_integer(values.type) and not values.null_count
    return Column.of(values.to_numpy() if plain else values.to_pylist(), codes)
