"""The result of `null_models`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, overload

import networkx as nx
from numpy.typing import NDArray

from nx_simplex._public import public
from nx_simplex.generators.null_models.diagnostics import Diagnostics, of_part
from nx_simplex.generators.null_models.recount import Drawn
from nx_simplex.generators.null_models.weights import with_dealt
from nx_simplex.graph import SimplexGraph
from nx_simplex.interop import to_graph_tool


@public
class NullModels(Sequence["nx.Graph[Any]"]):
    """The graphs that `null_models` drew.

    They are held compactly. Indexing or iterating builds a new NetworkX graph each time, so keep
    a graph that you change, or take ``list(models)``. A slice is again `NullModels`, and keeps
    its diagnostics.

    Attributes
    ----------
    diagnostics : Diagnostics
        Whether the chains converged, what was achieved, and what was left free.
    """

    # One for each observed edge, if samples have weights. Those are dealt out at each access.
    _weights: NDArray[Any] | None = None

    def __init__(
        self,
        drawn: list[Drawn],
        targeted: bool,
        diagnostics: Diagnostics,
        weights: NDArray[Any] | None,
    ) -> None:
        self._drawn, self._targeted, self._weights = drawn, targeted, weights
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
    def __getitem__(self, index: slice) -> NullModels: ...
    def __getitem__(self, index: int | slice) -> nx.Graph[Any] | NullModels:
        if isinstance(index, slice):
            diagnostics = of_part(self.diagnostics, index)
            return NullModels(self._drawn[index], self._targeted, diagnostics, self._weights)
        return self._weighted(self._drawn[index]).to_networkx(self._targeted)

    def _weighted(self, drawn: Drawn) -> Drawn:
        if self._weights is None or drawn.seed is None:
            return drawn
        return replace(drawn, graph=with_dealt(self._weights, drawn.graph, drawn.seed))

    def __repr__(self) -> str:
        kept = ", ".join(self.diagnostics.preserve) or "the number of edges"
        return f"<NullModels: {len(self):,} graphs that preserve {kept}>"

    def simplex_graphs(self) -> Iterator[SimplexGraph]:
        """The samples as `SimplexGraph`, which is much faster than building NetworkX graphs."""
        return (self._weighted(drawn).graph for drawn in self._drawn)

    def to_graph_tool(self) -> list[Any]:
        """The samples as a list of ``graph_tool.Graph``, as `to_graph_tool` makes them."""
        return [to_graph_tool(G) for G in self]


def drawn_of(models: NullModels) -> list[Drawn]:
    """The samples without weights, with their recounts and seeds. It is not public."""
    return models._drawn  # noqa: SLF001
