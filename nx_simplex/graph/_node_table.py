"""Node labels and attributes, by the vertex numbers that the kernels use."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

Attributes = Mapping[Any, Any]


class NodeTable(Mapping[Any, Attributes]):
    """A read-only ``{label: attributes}``, in the shape that NetworkX's `NodeView` reads.

    The labels of a matrix are a `range`, so they take no memory.
    """

    def __init__(
        self, labels: Sequence[Hashable], attributes: Sequence[Attributes] | None = None
    ) -> None:
        self.labels = labels
        self.attributes = attributes

    def __reduce__(self) -> tuple[Any, ...]:
        return NodeTable, (self.labels, self.attributes)

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels)

    def __getitem__(self, label: Any) -> Attributes:
        vertex = self.vertex_of[label]
        return MappingProxyType({} if self.attributes is None else self.attributes[vertex])

    @cached_property
    def vertex_of(self) -> dict[Any, int]:
        return {label: vertex for vertex, label in enumerate(self.labels)}

    def select(self, vertices: Iterable[int]) -> NodeTable:
        chosen = list(vertices)
        attributes = None if self.attributes is None else [self.attributes[v] for v in chosen]
        return NodeTable([self.labels[v] for v in chosen], attributes)
