"""The result of `null_models`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, overload

import networkx as nx

from nx_simplex._public import public
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.recount import Drawn
from nx_simplex.graph import SimplexGraph
from nx_simplex.interop import to_graph_tool
from nx_simplex.signature import Signature


@public
class NullModels(Sequence["nx.Graph[Any]"]):
    """The graphs that `null_models` drew.

    They are held compactly. Indexing or iterating builds a new NetworkX graph each time, so keep
    a graph that you change, or take ``list(models)``.

    Attributes
    ----------
    diagnostics : Diagnostics
        Whether the chains converged, what was achieved, and what was left free.
    """

    def __init__(self, drawn: list[Drawn], targeted: bool, diagnostics: Diagnostics) -> None:
        self._drawn = drawn
        self._targeted = targeted
        self.diagnostics = diagnostics

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_drawn": [vars(drawn) for drawn in self._drawn]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _drawn=[Drawn(**drawn) for drawn in state["_drawn"]])

    def __len__(self) -> int:
        return len(self._drawn)

    @overload
    def __getitem__(self, index: int) -> nx.Graph[Any]: ...
    @overload
    def __getitem__(self, index: slice) -> list[nx.Graph[Any]]: ...
    def __getitem__(self, index: int | slice) -> nx.Graph[Any] | list[nx.Graph[Any]]:
        if isinstance(index, slice):
            return [drawn.to_networkx(self._targeted) for drawn in self._drawn[index]]
        return self._drawn[index].to_networkx(self._targeted)

    def __repr__(self) -> str:
        kept = ", ".join(self.diagnostics.preserve) or "the number of edges"
        return f"<NullModels: {len(self):,} graphs that preserve {kept}>"

    def simplex_graphs(self) -> Iterator[SimplexGraph]:
        """The samples as `SimplexGraph`, which is much faster than building NetworkX graphs."""
        return (drawn.graph for drawn in self._drawn)

    def to_graph_tool(self) -> list[Any]:
        """The samples as a list of ``graph_tool.Graph``, as `to_graph_tool` makes them."""
        return [to_graph_tool(G) for G in self]


def recounts_of(models: NullModels) -> list[Signature]:
    """The samples' signatures, as far as the diagnostics needed them. It is not public."""
    return [drawn.signature for drawn in models._drawn]  # noqa: SLF001
