"""Arrow's tables and columns as ours."""

import json
from typing import Any

import pyarrow as pa

from nx_simplex._tables.table import Column, clean


def column_order(schema: Any) -> list[int]:
    """pandas stores its index last. It is the labels of a matrix's rows, so it goes first."""
    index = json.loads((schema.metadata or {}).get(b"pandas", "{}")).get("index_columns", ())
    names = schema.names
    return sorted(range(len(names)), key=lambda place: names[place] not in index)


def column_name(stored: str) -> str:
    return "" if stored.startswith("__index_level_") else clean(stored)


def arrow_column(chunks: Any) -> Column:
    """Nulls never turn integers into floats."""
    if pa.types.is_dictionary(chunks.type):
        plain = chunks.type.value_type
        if "view" in str(plain):  # Arrow cannot decode a dictionary of these, which Polars makes
            plain = pa.large_string()
            chunks = chunks.cast(pa.dictionary(chunks.type.index_type, plain))
        chunks = chunks.cast(plain)
    if pa.types.is_floating(chunks.type):
        return Column(chunks.to_numpy())
    if pa.types.is_nested(chunks.type) or pa.types.is_null(chunks.type) or not len(chunks):
        return Column.of(chunks.to_pylist())
    if "view" in str(chunks.type):
        chunks = chunks.cast(pa.large_string())
    encoded = chunks.dictionary_encode(null_encoding="encode").combine_chunks()
    values, codes = encoded.dictionary, encoded.indices.to_numpy()
    are_integers = pa.types.is_integer(values.type) and not values.null_count
    return Column.of(values.to_numpy() if are_integers else values.to_pylist(), codes)
