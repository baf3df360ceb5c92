"""Reads the tables that `nodes=` gives, and adds them to a graph."""

import os
from typing import Any, NamedTuple

from nx_simplex._tables.errors import about_file
from nx_simplex._tables.frames import frame_table, is_frame
from nx_simplex._tables.grid import Grid
from nx_simplex._tables.infer.attributes import RESOLUTION
from nx_simplex._tables.infer.join import join
from nx_simplex._tables.infer.node_tables import grid_table
from nx_simplex._tables.infer.sonata_types import NODE_TYPE, add_node_types, holds_node_types
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.readwrite._formats.detect import read_file


class NodeTables(NamedTuple):
    given: list[Any]  # paths and data frames
    key: str | int | None
    part: str | None
    resolution: list[float] | None
    comments: bool | None = None


class _Opened(NamedTuple):
    name: str
    table: Table
    from_text: bool
    request: Request


def checked_tables(nodes: Any) -> list[Any]:
    given = [] if nodes is None else nodes if isinstance(nodes, list | tuple) else [nodes]
    for table in given:
        if not is_frame(table) and not isinstance(table, str | os.PathLike):
            kind = type(table).__name__
            raise TypeError(f"nodes must be the path of a file or a DataFrame, not {kind}")
    return [table if is_frame(table) else os.fsdecode(table) for table in given]


def add_node_tables(listing: Listing, tables: NodeTables, notes: list[str]) -> None:
    """SONATA's types come last, since they need each node's type."""
    opened, types = [], []
    for given in tables.given:
        opened.append(each := _open(given, listing, tables))
        if holds_node_types(each.table):
            types.append(each)
        else:
            _join(listing, each, tables.key)
    files = [each.request.populations for each in opened if each.request.is_sonata_nodes]
    are_typed = any(NODE_TYPE in values for values in listing.attributes or ())
    for number, each in enumerate(types):
        if not are_typed and not listing.is_sonata:
            _join(listing, each, tables.key)
            continue
        own = files[number] if len(files) == len(types) else listing.populations
        with about_file(each.name):
            if not are_typed:
                raise GraphFileError("it holds types; give the node file too in ", Option("nodes"))
            add_node_types(listing, each.table, own, each.from_text, each.request.notes)
    for values in (listing.attributes or ()) if tables.resolution else ():
        values[RESOLUTION] = tables.resolution
    notes += [f"node table: {note}" for each in opened for note in each.request.notes]


def _open(given: Any, listing: Listing, tables: NodeTables) -> _Opened:
    request = Request(part_option="node_part", populations=listing.populations)
    if not isinstance(given, str):
        return _Opened("node table", frame_table(given), False, request)
    # Beside a node file, the part is that file's population, and a types file has none.
    is_types = len(tables.given) > 1 and listing.is_sonata and given.lower().endswith(".csv")
    request.part, request.comments = None if is_types else tables.part, tables.comments
    with about_file(given):
        found = read_file(given, request, of_nodes=True)[0]
        if isinstance(found, Grid):
            return _Opened(given, grid_table(found, listing, tables.key, request), True, request)
    return _Opened(given, found, False, request)


def _join(listing: Listing, each: _Opened, key: str | int | None) -> None:
    with about_file(each.name):
        join(listing, each.table, key, each.request.notes, each.from_text)
