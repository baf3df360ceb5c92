"""Data frames of pandas, Polars and Arrow as a `Table`."""

import re
import sys
from typing import Any

import numpy as np

from nx_simplex._tables.table import Column, Table, clean


def is_pandas(frame: object) -> bool:
    # Whoever holds such a frame has imported the package already.
    return isinstance(frame, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_frame(frame: object) -> bool:
    kind = type(frame)
    has_columns = hasattr(kind, "columns") or hasattr(kind, "schema")
    return is_pandas(frame) or (has_columns and hasattr(kind, "__arrow_c_stream__"))


def frame_table(frame: Any, may_be_matrix: bool = False) -> Table:
    """Only the columns that are needed get converted."""
    table = _pandas_table(frame, may_be_matrix) if is_pandas(frame) else _arrow_table(frame)
    table.place = lambda row: f"the row at position {row}"
    table.resolution = getattr(frame, "attrs", {}).get("dataframe_resolution")
    return table


def _arrow_table(frame: Any) -> Table:
    import pyarrow  # here, since it is slow to load

    from nx_simplex._tables.arrow_columns import arrow_column, column_name, column_order

    table = pyarrow.table(frame)
    order, names = column_order(table.schema), table.column_names
    return Table(
        [column_name(names[place]) for place in order],
        lambda wanted, _: [arrow_column(table.column(order[place])) for place in wanted],
    )


def _pandas_table(frame: Any, may_be_matrix: bool) -> Table:
    """Its index comes first, unless that only numbers the rows or repeats a column."""
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    if index.names == [None] and np.array_equal(index, np.arange(len(index))):
        levels = []
    named = [(level.name, level) for level in levels if level.name not in list(frame.columns)]
    # Positions that the user gives count from the first column, so an index that holds no
    # labels, as filtering leaves, goes last.
    last = [(name, level) for name, level in named if name is None and level.dtype.kind == "i"]
    named = [*frame.items(), *named] if last and not may_be_matrix else [*named, *frame.items()]
    return Table(
        [
            re.sub(r"^Unnamed: 0$", "", "" if name is None else clean(str(name)))
            for name, _ in named
        ],
        lambda wanted, _: [_pandas_column(named[place][1]) for place in wanted],
    )


def _pandas_column(cells: Any) -> Column:
    if cells.dtype.kind == "f":
        return Column(cells.to_numpy(getattr(cells.dtype, "numpy_dtype", None), na_value=np.nan))
    try:
        codes, distinct = cells.factorize()
    except (TypeError, NotImplementedError):  # lists or arrays, such as positions
        return Column.of(
            [cell.tolist() if isinstance(cell, np.ndarray) else cell for cell in cells]
        )
    if (codes < 0).any():
        return Column.of([*distinct.tolist(), None], np.where(codes < 0, len(distinct), codes))
    return Column.of(distinct.to_numpy(), codes)
