"""Counts samples from scratch: to confirm their constraints, and to look at what was left free."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.options import Options
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.exceptions import CountOverflowError, TooExpensiveError
from nx_simplex.generators.null_models.weights import DealSeed
from nx_simplex.graph import SimplexGraph, edges_of, from_parts, nodes_of
from nx_simplex.signature import Signature

# Counts that are no target are only for the diagnostics, and must not cost more than the samples.
UNTARGETED_MAX_DIM = 3
# For the counts of one graph above the targeted dimensions.
_SECONDS_ABOVE = 3.0


@dataclass(frozen=True)
class Drawn:
    """A sample on its nodes, with its recount, and the seed that deals out any weights."""

    graph: SimplexGraph
    signature: Signature
    seed: DealSeed | None = None

    def to_networkx(self, with_signature: bool = True) -> nx.Graph[Any]:
        G = self.graph.to_networkx(weighted=self.graph.weights is not None)
        if with_signature:
            G.graph["signature"] = self.signature.to_dict()
        return G


def counted(
    graph: SimplexGraph, max_dim: int | None, threads: int, deadline: Deadline
) -> Signature:
    # Of a copy, or the graph would keep the lists that counting builds, which double its size.
    copy = from_parts(nodes_of(graph), edges_of(graph), graph.is_directed())
    return count_signature(copy, Options(max_dim, threads, False, deadline), explain=False)


def with_signature(graph: SimplexGraph, max_dim: int) -> nx.Graph[Any]:
    return Drawn(graph, counted(graph, max_dim, 1, Deadline(None))).to_networkx()


class Recount:
    """Counts graphs up to `needed` in any case, and as far above it as there is time for."""

    def __init__(
        self,
        needed: int,
        is_targeted: bool,
        threads: int,
        deadline: Deadline,
        max_dim: int | None = None,
    ) -> None:
        self._needed, self._threads, self._deadline = needed, threads, deadline
        untargeted = UNTARGETED_MAX_DIM if max_dim is None else min(max_dim, UNTARGETED_MAX_DIM)
        self._reaches = [None, needed + 1] if is_targeted else [max(needed, untargeted)]
        self._is_targeted = is_targeted
        # Of the last count that was finished.
        self.seconds = 0.0

    def __call__(self, graph: SimplexGraph) -> Signature:
        while self._reaches and not self._deadline.has_passed():
            deadline = (
                self._deadline.within(_SECONDS_ABOVE) if self._is_targeted else self._deadline
            )
            with suppress(TooExpensiveError, CountOverflowError):
                return self._timed(graph, self._reaches[0], deadline)
            del self._reaches[0]  # The next graph would fare no better.
        return self._timed(graph, self._needed, Deadline(None))

    def _timed(self, graph: SimplexGraph, max_dim: int | None, deadline: Deadline) -> Signature:
        started = deadline.elapsed()
        signature = counted(graph, max_dim, self._threads, deadline)
        self.seconds = deadline.elapsed() - started
        return signature


def up_to(signature: Signature, max_dim: int | None) -> Signature:
    """As if it had been counted with `max_dim`; for None, as far as it was counted."""
    if max_dim is None or (signature.max_dim is not None and signature.max_dim < max_dim):
        return signature
    simplices, almost = (
        {d: count for d, count in column.items() if d <= max_dim}
        for column in (signature.simplices, signature.almost_simplices)
    )
    return Signature(simplices, almost, directed=signature.directed, max_dim=max_dim)
