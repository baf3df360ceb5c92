"""SONATA edge and node files.

Ids count from 0 within a population, so a graph between two populations has labels such as
"thalamus:7".
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import BOTH_ENDS, check_declared, listed, truncated
from nx_simplex._tables.infer.edge_lists import edge_listing
from nx_simplex._tables.infer.headings import named_column, weight_column
from nx_simplex._tables.infer.join import join
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Column, Table
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.readwrite._formats.hdf5_datasets import groups, is_dataset, load, text_attribute
from nx_simplex.readwrite._formats.sonata_edge_types import with_edge_types
from nx_simplex.readwrite._formats.sources import Source

_ENDS = ("source_node_id", "target_node_id")
# Blue Brain's names are SOURCE__TARGET__KIND.
_CONNECTION = re.compile(r"__(?:chemical|electrical|gap_junction)(?:_synapses?)?$")


def edge_populations(file: Any) -> list[str]:
    return [name for name in groups(file.get("edges")) if _ENDS[0] in file["edges"][name]]


def sonata_edges(file: Any, source: Source, request: Request) -> Listing:
    request.refuse("SONATA", "layout", "header", "delimiter")
    name = request.choose(edge_populations(file), "edge population")
    population = file["edges"][name]
    pre, post = _joined_populations(population, name, request)
    table = _population_table(population, "edge", list(_ENDS))
    table = _with_weights(with_edge_types(table, name, source, request), request)
    read = table.read

    def with_distinct_ends(wanted: Sequence[int], numeric: int | None) -> list[Column]:
        columns = read(wanted, numeric)
        for at, place in enumerate(wanted):
            if place < 2 and pre != post:
                ids, codes = np.unique(columns[at].values, return_inverse=True)
                columns[at] = Column.of([f"{(pre, post)[place]}:{i}" for i in ids.tolist()], codes)
        return columns

    table.read = with_distinct_ends
    listing = edge_listing(table, (0, 1), request)
    listing.is_sonata = True
    listing.populations = tuple(dict.fromkeys(filter(None, (pre, post))))
    if pre != post:
        listing.attributes = [{"population": str(n).rpartition(":")[0]} for n in listing.labels]
        request.notes.append(f"it joins two populations, so labels are like {f'{pre}:0'!r}")
    if set(listing.populations) & set(groups(file.get("nodes"))):
        own = Request(populations=listing.populations)
        join(listing, sonata_nodes(file, own), None, request.notes)
    return listing


def _with_weights(table: Table, request: Request) -> Table:
    """Groups have different columns, and a row is an edge even if its group has no weight."""
    if request.weight is None:
        weight = weight_column(table.names)
    else:
        weight = named_column(table.names, request.weight, "weight")
    counts = weight is not None and table.names[weight] == "nsyns"
    if weight is not None and not counts and "nsyns" in table.names:
        request.notes.append("a row's weight counts once, whatever its 'nsyns'")

    def filled(column: Column) -> Column:
        if request.weight is not None and not counts and (blank := column.blank()).any():
            raise GraphFileError(
                f"{np.count_nonzero(blank):,} rows have no {request.weight!r}; if their type has "
                "it, give that file as ",
                Option("edge_types"),
            )
        return column.filled(1)

    def read(wanted: Sequence[int], numeric: int | None) -> list[Column]:
        columns = zip(wanted, table.read(wanted, numeric), strict=True)
        return [filled(column) if place == weight else column for place, column in columns]

    return Table(table.names, read)


def _joined_populations(population: Any, name: str, request: Request) -> list[str | None]:
    """Early files say them only in the name of the edge population, if at all."""
    stored = [text_attribute(population[end], "node_population") for end in _ENDS]
    if None not in stored:
        request.refuse("SONATA that names its node populations", "source", "target")
        return stored
    given = [
        own or option for own, option in zip(stored, (request.source, request.target), strict=True)
    ]
    if None not in given:
        return list(map(str, given))
    bare = _CONNECTION.sub("", name)
    if same := re.fullmatch(r"(.+)(?:_to_|__)\1(?:__.*)?", bare):
        return [same[1], same[1]]
    ends = bare.split("_to_")
    if len(ends) == 1 and (bare != name or name.count("__") == 2):
        ends = (bare if bare != name else name.rpartition("__")[0]).split("__")
    if len(ends) == 2:
        return [own or end for own, end in zip(stored, ends, strict=True)]
    if len(ends) > 2 or "__" in ends[0]:
        raise GraphFileError(
            f"the name {name!r} leaves open which node populations it joins; name them with ",
            *BOTH_ENDS,
        )
    request.notes.append("it names no node populations: sources and targets were taken for one")
    return [None, None]


def sonata_nodes(file: Any, request: Request) -> Table:
    """The populations that the edges join, or else the one that is asked for."""
    names, joined = groups(file["nodes"]), request.populations
    chosen = [name for name in joined if name in names]
    if request.part is not None or not joined:
        chosen = [request.choose(names, "node population")]
    if not chosen or (len(joined) > 1 and chosen[0] not in joined):
        raise GraphFileError(
            f"the edges join {listed(joined)}, but it holds the populations {listed(names)}; give "
            "the matching node file, or name a population with ",
            Option("node_part"),
        )
    records: list[dict[str, Any]] = []
    for name in chosen:
        population = file["nodes"][name]
        check_declared(nodes=len(population["node_type_id"]))
        table = _population_table(population, "node", ["node_id"] * ("node_id" in population))
        columns = [column.cells() for column in table.read(range(len(table.names)), None)]
        for number, row in enumerate(zip(*columns, strict=True)):
            records.append({"node_id": number} | dict(zip(table.names, row, strict=True)))
            if len(joined) > 1:
                records[-1].update(node_id=f"{name}:{records[-1]['node_id']}", population=name)
    request.populations, request.is_sonata_nodes = tuple(chosen), True
    return Table.of_records(records)


def _population_table(population: Any, kind: str, own: list[str]) -> Table:
    """Its own datasets, then those of its groups, each of which serves some of the rows."""
    own = own + [name for name in [f"{kind}_type_id"] if name in population]
    rows = len(population[own[0]])
    parts = {int(name): population[name] for name in groups(population) if name.isdecimal()}
    shared = [
        name
        for part in parts.values()
        for name in part
        if is_dataset(part[name])
        and part[name].ndim == 1 + (kind == "node" and name == "positions")
    ]
    names = list(dict.fromkeys(own + shared))

    def column(name: str) -> Column:
        if name in own:
            found = Column.of(load(population[name]))
        elif f"{kind}_group_id" in population:
            ids, places = (load(population[f"{kind}_group_{what}"]) for what in ("id", "index"))
            found = _gathered(parts, name, ids, places)
        else:
            found = Column.of(_cells(next(iter(parts.values())), name))
        if found.size != rows:
            raise truncated(f"{name!r} has {found.size:,} rows, not {rows:,}")
        return found

    return Table(names, lambda wanted, _: [column(names[place]) for place in wanted])


def _cells(part: Any, name: str) -> NDArray[Any]:
    cells = load(part[name])
    library = part.get(f"@library/{name}")
    return cells if library is None else load(library)[cells]


def _gathered(parts: dict[int, Any], name: str, ids: NDArray[Any], places: NDArray[Any]) -> Column:
    pieces = [
        (rows, _cells(part, name)[places[rows]])
        for number, part in parts.items()
        if name in part and (rows := ids == number).any()
    ]
    complete = sum(len(cells) for _, cells in pieces) == len(ids) > 0
    if complete and all(cells.dtype.kind in "biuf" and cells.ndim == 1 for _, cells in pieces):
        gathered = np.zeros(len(ids), np.result_type(*(cells for _, cells in pieces)))
        for rows, cells in pieces:
            gathered[rows] = cells
        return Column(gathered)
    values, codes = [None], np.zeros(len(ids), np.int64)
    for rows, cells in pieces:
        places = np.arange(len(cells))
        if cells.ndim == 1 and cells.dtype.kind in "biuf":
            cells, places = np.unique(cells, return_inverse=True)
        codes[rows] = len(values) + places
        values += cells.tolist()
    return Column.of(values, codes).take(np.ones(len(ids), bool))
