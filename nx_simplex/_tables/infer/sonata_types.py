"""SONATA's tables of types, which hold what all nodes or edges of one type share.

A type's id is scoped by population. A table either says which in a column, or belongs to one file.
"""

from collections.abc import Sequence
from typing import Any

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.attributes import table_records
from nx_simplex._tables.infer.headings import id_columns, normalised
from nx_simplex._tables.request import Listing
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import GraphFileError, Option

NODE_TYPE = "node_type_id"


def holds_node_types(table: Table) -> bool:
    """Types may well have a name."""
    ids = [table.names[place] for place in id_columns(table.names)]
    return NODE_TYPE in table.names and all(normalised(name) == "name" for name in ids)


def types_of(
    table: Table, key: str, population: str | None, from_text: bool
) -> dict[Any, dict[str, Any]]:
    """The attributes of each type of one population. NULL stands for none."""
    found: dict[Any, dict[str, Any]] = {}
    for record in table_records(table, from_text):
        values = {name: value for name, value in record.items() if value != "NULL"}
        if population is not None and str(values.get("population", population)) != population:
            continue
        if found.setdefault(values.get(key), values) != values:
            raise GraphFileError(
                f"the {key} {listed([values.get(key)])} has two rows that differ, and no known "
                "population tells them apart"
            )
    return found


def add_node_types(
    listing: Listing, table: Table, populations: Sequence[str], from_text: bool, notes: list[str]
) -> None:
    """Give the nodes of these populations, or all nodes if there are none, what they lack."""
    members: dict[str | None, list[dict[str, Any]]] = {}
    for own in listing.attributes or ():
        name = (
            own.get("population") if len(listing.populations) > 1 else next(iter(populations), None)
        )
        if NODE_TYPE in own and (not populations or name in populations):
            members.setdefault(name, []).append(own)
    ids = [{own[NODE_TYPE] for own in nodes} for nodes in members.values()]
    if "population" not in table.names and sum(map(len, ids)) > len(set().union(*ids)):
        raise GraphFileError(
            f"the populations {listed(members)} use the same type ids, and it has no column "
            "'population'; in ",
            Option("nodes"),
            " give one types file for each node file, in the same order",
        )
    lacking = 0
    for name, nodes in members.items():
        of_type = types_of(table, NODE_TYPE, name, from_text)
        for own in nodes:
            lacking += own[NODE_TYPE] not in of_type
            own.update(of_type.get(own[NODE_TYPE], {}) | own)
    if lacking == sum(map(len, members.values())):
        raise GraphFileError(f"it has none of the node types of {listed(members)}")
    notes.append(f"types of {listed(members)}, with the attributes {listed(table.names)}")
    notes += [f"nodes whose type it lacks: {lacking:,}"] * bool(lacking)
