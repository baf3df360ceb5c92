"""What the formats share that list nodes and edges with their attributes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.edge_lists import select_edges
from nx_simplex._tables.infer.labels import ids_as_labels
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table, clean
from nx_simplex.exceptions import GraphFileError


@dataclass
class Records:
    """`directed` decides for a graph without edges."""

    directed: bool
    nodes: dict[Any, dict[str, Any]] = field(default_factory=dict)
    ends: list[Any] = field(default_factory=list)
    edges: list[dict[str, Any]] = field(default_factory=list)
    one_way: list[bool] = field(default_factory=list)

    def add_edge(self, source: Any, target: Any, values: dict[str, Any], one_way: bool) -> None:
        self.ends += source, target
        self.edges.append(values)
        self.one_way.append(one_way)

    def names(self, attribute: str, notes: list[str]) -> list[Any] | None:
        """An attribute's values as labels, if they tell all nodes apart."""
        values = (node.get(attribute) for node in self.nodes.values())
        names = ["" if value is None else clean(str(value)) for value in values]
        if all(names) and len(set(names)) == len(names):
            return ids_as_labels(names)
        if any(names):
            notes.append(f"{attribute}s are missing or repeated, so nodes do not go by them")
        return None

    def take_labels(self, notes: list[str]) -> list[Any] | None:
        """`names` for "label", which then is no attribute."""
        labels = self.names("label", notes)
        for values in self.nodes.values() if labels else ():
            del values["label"]
        return labels

    def listing(
        self, labels: Sequence[Hashable], request: Request, weight: str | None = None
    ) -> Listing:
        """`weight` is the format's own name for weights, if no usual one is there."""
        place = {node: at for at, node in enumerate(self.nodes)}
        if unknown := [end for end in self.ends if end not in place]:
            end = listed(unknown[:1])
            raise GraphFileError(f"an edge ends at {end}, which is not one of its nodes")
        pairs = np.array([place[end] for end in self.ends], np.int32).reshape(-1, 2)
        directed, edges = any(self.one_way) if self.one_way else self.directed, self.edges
        both = [edge for edge, one_way in enumerate(self.one_way) if not one_way]
        if directed and both and request.directed is not False:
            count = f"{len(both):,}"
            request.notes.append(f"undirected edges among directed ones, read both ways: {count}")
            pairs = np.concatenate([pairs, pairs[both, ::-1]])
            edges = edges + [edges[edge] for edge in both]
        attributes, table = list(self.nodes.values()), Table.of_records(edges)
        listing = Listing(labels, pairs[:, 0], pairs[:, 1], None, directed, attributes)
        own = table.names.index(weight) if weight in table.names else None
        return select_edges(listing, table, request, own)
