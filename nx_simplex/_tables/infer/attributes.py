"""The values of a node table: numbers, positions, and what several rows for one node come to."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_simplex._tables.infer.cells import looks_numeric, plain_numbers, typed
from nx_simplex._tables.table import SPREADSHEET_ERRORS, Column, Table, objects

Record = dict[str, Any]

# The node attribute that holds the size of a voxel.
RESOLUTION = "voxel_resolution"

_MISSING = ("NA", "NaN", "nan", "N/A", "n/a", "NULL", "None")
_VECTOR = re.compile(r"\[([^\[\]]*)\]|c?\(([^()]*)\)")
_POSITION = re.compile(
    r"(?i)(?:.*[_. ])?[xyz](?:[_. ].*)?|.*(?:position|location|coord).*|(?:.*_)?(?:pos|loc)"
)


def is_position(name: str) -> bool:
    return _POSITION.fullmatch(name) is not None


def is_in_voxels(name: object) -> bool:
    """As CAVE's positions are, whole or split into three columns."""
    return re.fullmatch(r"(?:.*_)?pt_position(?:_[xyz])?", str(name)) is not None


def vector(cell: Any) -> Any:
    """Text such as "[352484 175164 229040]" or "(1.5, 2)" as a list. Other cells stay the same."""
    found = _VECTOR.fullmatch(cell.strip()) if isinstance(cell, str) else None
    items = (found[1] or found[2] or "").replace(",", " ").split() if found else []
    return list(map(typed, items)) if len(items) > 1 and all(map(looks_numeric, items)) else cell


def table_records(table: Table, from_text: bool = False) -> list[Record]:
    return records_of(table, table.read(range(len(table.names)), None), from_text)


def records_of(table: Table, columns: list[Column], from_text: bool) -> list[Record]:
    """Each row's values by name, without the blank ones."""
    values = [_attribute(column, from_text, bool(table.decimal_comma)) for column in columns]
    return [
        {name: v for name, v in zip(table.names, row, strict=True) if name and v is not None}
        for row in zip(*values, strict=True)
    ]


def _attribute(column: Column, from_text: bool, decimal_comma: bool) -> list[Any]:
    """Each row's value, or None. Text becomes numbers only if all of it does, errors apart."""
    values = column.values.tolist()
    if column.values.dtype == object:
        read = list(map(vector, values))
        if from_text and read == values:
            read = list(map(typed, plain_numbers(values, decimal_comma)))
        read = ["" if isinstance(v, str) and v in _MISSING else v for v in read]
        words = {v for v in read if isinstance(v, str)}
        if words <= {"", *SPREADSHEET_ERRORS} and not all(isinstance(v, str) for v in read):
            values = read if from_text or any(isinstance(v, list) for v in read) else values
    values = [None if v != v or v == "" else v for v in values]
    return list(column.by_row(objects(values)).tolist())


def merged(records: Sequence[Record]) -> Record | None:
    """Rows for several points of one neuron: the mean position, and what else they agree on.

    None if they differ, and not in a position.
    """
    found, is_explained = {}, all(record == records[0] for record in records)
    for name in dict.fromkeys(name for record in records for name in record):
        values = [record[name] for record in records if name in record]
        if all(value == values[0] for value in values):
            found[name] = values[0]
        elif (
            is_position(name)
            and len(set(map(np.shape, values))) == 1
            and np.asarray(values).dtype.kind in "iuf"
        ):
            found[name], is_explained = np.mean(values, axis=0).tolist(), True
    return found if is_explained else None
