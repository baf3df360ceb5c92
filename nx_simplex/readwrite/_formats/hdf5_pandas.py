"""Data frames that pandas stored in HDF5, read without pandas, which would unpickle parts."""

import pickletools
from typing import Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex._tables.request import Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.hdf5_datasets import is_bit_field, is_group, load, text_attribute

_LITERALS = ("UNICODE", "BINUNICODE", "SHORT_BINUNICODE", "STRING", "INT", "LONG", "BININT1")


def is_frame(item: Any) -> bool:
    return is_group(item) and text_attribute(item, "pandas_type") in ("frame", "frame_table")


def frame_table(group: Any, request: Request) -> Table:
    """Its index comes first, unless that only numbers the rows."""
    fixed = text_attribute(group, "pandas_type") == "frame"
    index, columns = _fixed(group, request) if fixed else _appendable(group)
    kept = {
        name: column
        for name, column in index.items()
        if name not in columns and (name or column.cells() != list(range(column.size)))
    }
    return Table.of(kept | columns)


def _literals(item: Any, attribute: str) -> list[str]:
    """The strings and integers that a pickled list of names spells out. Nothing is run."""
    found = []
    for opcode, argument, _ in pickletools.genops(bytes(item.attrs[attribute])):
        if opcode.name in _LITERALS:
            found.append(str(argument))
        elif opcode.name in ("GLOBAL", "STACK_GLOBAL"):
            raise GraphFileError("its columns are named by pickled objects, which are never loaded")
    return found


def _appendable(group: Any) -> tuple[dict[str, Column], dict[str, Column]]:
    """format="table": one dataset of records, with blocks of columns as fields."""
    dataset = group["table"]
    records = load(dataset)
    columns = {}
    for field in dataset.dtype.names[1:]:
        names = _literals(dataset, f"{field}_kind")
        block = records[field].reshape(len(records), len(names))
        for name, cells in zip(names, block.T, strict=True):
            if text_attribute(dataset, f"{field}_meta") == "category":
                stored = group.get(f"meta/{field}/meta/table")
                categories = [] if stored is None else load(stored)["values"].tolist()
                columns[name] = Column.of(
                    [*categories, None], np.arange(len(categories) + 1)[cells]
                )
            elif text_attribute(dataset, f"{field}_dtype") == "bool":
                columns[name] = Column(cells != 0)
            else:
                is_text = cells.dtype.kind == "S"
                own = text_attribute(dataset, f"{field}_nan_rep")
                missing = (own or text_attribute(group, "nan_rep") or "nan").encode()
                columns[name] = Column.of(
                    np.where(cells == missing, b"", cells) if is_text else cells
                )
    order = _literals(group, "non_index_axes")[1:]
    columns = {name: columns[name] for name in order if name in columns} | columns
    return {index_name(group): Column.of(records[dataset.dtype.names[0]])}, columns


def index_name(group: Any) -> str:
    """In the table format, "info" is a pickled {"index": {"index_name": NAME}, ...}."""
    spelled = [
        a for op, a, _ in pickletools.genops(bytes(group.attrs["info"])) if "PUT" not in op.name
    ]
    name = spelled[spelled.index("index_name") + 1] if "index_name" in spelled else ""
    return name if isinstance(name, str) else ""


def _column_names(group: Any) -> list[str]:
    return list(map(str, Column.of(load(group["axis0"])).cells()))


def _fixed(group: Any, request: Request) -> tuple[dict[str, Column], dict[str, Column]]:
    """format="fixed": a dataset for each block of columns. Text is pickled, and so left out."""
    if "axis0" not in group:
        raise GraphFileError("a table whose columns have several levels of names is not read")
    columns: dict[str, Column] = {}
    pickled = []
    for number in range(int(group.attrs["nblocks"])):
        names = list(map(str, Column.of(load(group[f"block{number}_items"])).cells()))
        block = group[f"block{number}_values"]
        if "shape" in block.attrs:  # a block without rows is stored as one made-up cell
            return {}, {name: Column.of([]) for name in _column_names(group)}
        if block.dtype.kind == "O":
            pickled += names
            continue
        cells = load(block).T if block.attrs.get("transposed") else load(block)
        if is_bit_field(block):
            cells = cells != 0
        columns.update(zip(names, map(Column.of, cells), strict=True))
    if pickled:
        remedy = 'which is never loaded; save the table with format="table", or as CSV or Parquet'
        if not columns:
            raise GraphFileError(f"its columns {listed(pickled)} are a pickle, {remedy}")
        request.notes.append(f"skipped the columns {listed(pickled)}: they are a pickle, {remedy}")
    columns = {name: columns[name] for name in _column_names(group) if name in columns}

    def name_of(axis: Any) -> str:
        name = text_attribute(axis, "name")
        return "" if name in (None, "N.") else str(name)  # "N." is None, pickled

    if "axis1" in group:
        return {name_of(group["axis1"]): Column.of(load(group["axis1"]))}, columns
    index = {}
    for level in range(int(group.attrs["axis1_nlevels"])):
        values, codes = group[f"axis1_level{level}"], load(group[f"axis1_label{level}"])
        known = [*Column.of(load(values)).cells(), None]
        index[name_of(values) or f"level_{level}"] = Column.of([known[code] for code in codes])
    return index, columns
