"""SONATA's edge types file, whose columns an edge inherits unless its group has them."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nx_simplex._tables.errors import about_file, listed
from nx_simplex._tables.infer.layout import head_rows
from nx_simplex._tables.infer.sonata_types import types_of
from nx_simplex._tables.request import Request
from nx_simplex._tables.table import Column, Table, objects
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.readwrite._formats.sources import Source, open_source
from nx_simplex.readwrite._formats.text import open_text

_TYPE = "edge_type_id"


def with_edge_types(table: Table, population: str, source: Source, request: Request) -> Table:
    given, request.edge_types = request.edge_types, None
    path = given or _beside(source)
    if path is None or (_TYPE not in table.names and given is None):
        return table
    if _TYPE not in table.names:
        raise GraphFileError(Option("edge_types"), f" does not apply: the edges have no {_TYPE!r}")
    types = _read(path, population)
    (column,) = table.read([table.names.index(_TYPE)], None)
    ids, type_of = np.unique(column.by_row(column.values), return_inverse=True)
    if absent := [number for number in ids.tolist() if number not in types]:
        problem = f"{path} lacks the edge types {listed(absent)} of {population!r}"
        if given is not None:
            raise GraphFileError(problem)
        request.notes.append(f"{problem}, and was not used")
        return table
    request.notes.append(f"edge types are from {Path(path).name!r}")
    inherited = {name: None for values in types.values() for name in values if name != _TYPE}
    names = list(dict.fromkeys([*table.names, *inherited]))

    def read(wanted: Sequence[int], numeric: int | None) -> list[Column]:
        return [one(place) for place in wanted]

    def one(place: int) -> Column:
        own = table.read([place], None)[0] if place < len(table.names) else None
        if own is not None and (names[place] not in inherited or not own.blank().any()):
            return own
        shared = Column.of([types[number].get(names[place]) for number in ids.tolist()], type_of)
        if own is None:
            return shared
        codes = own.by_row(np.arange(len(own.values))) + len(ids)
        values = objects([*shared.values, *own.values.tolist()])
        return Column(values, np.where(own.blank(), type_of, codes)).take(np.ones(own.size, bool))

    return Table(names, read)


def _beside(source: Source) -> str | None:
    """BMTK and the Allen Institute name it after the edge file."""
    if isinstance(source.content, Path):
        name, found = re.subn(r"edges\.(?:h5|hdf5)$", "edge_types.csv", source.content.name)
        if found and (path := source.content.with_name(name)).is_file():
            return str(path)
    return None


def _read(path: str, population: str) -> dict[Any, dict[str, Any]]:
    own = Request()
    try:
        with about_file(path):
            grid = open_text(open_source(path, own), own)
            header = head_rows(grid)[0]
            if _TYPE not in header.cells:
                raise GraphFileError(f"it has no column {_TYPE!r}")
            return types_of(grid.table(header.cells, header.line), _TYPE, population, True)
    except OSError as error:  # which would otherwise be blamed on the HDF5 file
        raise GraphFileError(Option("edge_types"), f" cannot be read: {error}") from None
