"""The paper's Algorithms 1 to 4 in plain Python: slow, and short enough to check by eye."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, combinations_with_replacement, count, product
from typing import Any

import networkx as nx

from nx_simplex._counting.options import Options
from nx_simplex.signature import Signature

Simplex = tuple[Any, ...]
AlmostSimplex = tuple[Simplex, Simplex, tuple[Any, Any]]


class FlagComplex:
    """The simplices of a graph. Dicts stand in for sets, to keep the order repeatable."""

    def __init__(self, G: nx.Graph[Any]) -> None:
        self.directed = G.is_directed()
        self.position = {v: i for i, v in enumerate(G)}
        self.out = {v: {w: None for w in G.adj[v] if w != v} for v in G}
        into = G.pred if isinstance(G, nx.DiGraph) else G.adj
        self.into = {v: {u: None for u in into[v] if u != v} for v in G}

    def simplices(self, d: int) -> Iterator[Simplex]:
        """Every d-simplex; an undirected one has its nodes in the graph's order."""

        def extend(simplex: Simplex, candidates: Iterable[Any]) -> Iterator[Simplex]:
            if len(simplex) == d + 1:
                yield simplex
                return
            for v in candidates:
                pool = candidates if simplex else self.out[v]
                following = [w for w in pool if w in self.out[v] and self._may_follow(v, w)]
                yield from extend((*simplex, v), following)

        return extend((), self.out)

    def slots(self, face: Simplex) -> list[list[Any]]:
        """For each slot of `face`, the nodes that can be inserted there. Undirected has one."""
        if not face:
            return [list(self.out)]
        slots = []
        for i in range(len(face) + 1 if self.directed else 1):
            sides = [self.out[v] for v in face[:i]] + [self.into[v] for v in face[i:]]
            slots.append([w for w in sides[0] if all(w in side for side in sides)])
        return slots

    def is_maximal(self, simplex: Simplex) -> bool:
        return not any(self.slots(simplex))

    def almost_simplices(self, d: int) -> Iterator[AlmostSimplex]:
        """Every almost-d-simplex: two cofaces of one (d - 2)-simplex."""
        order = None if self.directed else self.position.__getitem__
        for face in self.simplices(d - 2):
            yield from coface_pairs(face, self.slots(face), order)

    def _may_follow(self, v: Any, w: Any) -> bool:
        return self.directed or self.position[v] < self.position[w]


def coface_pairs(
    face: Simplex, slots: list[list[Any]], order: Callable[[Any], Any] | None
) -> Iterator[AlmostSimplex]:
    """The almost-simplices on `face` (Algorithm 3). `order` sorts nodes if undirected."""
    if order is not None:
        for u, v in combinations(sorted(slots[0], key=order), 2):
            yield (*sorted((*face, u), key=order),), (*sorted((*face, v), key=order),), (u, v)
        return
    for i, j in combinations_with_replacement(range(len(slots)), 2):
        for u, v in product(slots[i], slots[j]):
            if u != v:
                yield (*face[:i], u, *face[i:]), (*face[:j], v, *face[j:]), (u, v)


def by_dimension(
    listing: Callable[[int], Iterator[Any]], first: int, max_dim: int | None
) -> Iterator[tuple[int, Any]]:
    """Each d with each item of ``listing(d)``, up to `max_dim` or the first d that has none."""
    for d in count(first) if max_dim is None else range(first, max_dim + 1):
        item = None
        for item in listing(d):
            yield d, item
        if item is None:
            return


def reference_counts(G: nx.Graph[Any], options: Options) -> dict[int, int]:
    if options.client is not None or options.checkpoint is not None:
        raise ValueError("client and checkpoint need the 'simplex' backend")
    return dict(Counter(d for d, _ in by_dimension(FlagComplex(G).simplices, 0, options.max_dim)))


def reference_signature(G: nx.Graph[Any], options: Options) -> Signature:
    simplices, max_dim = reference_counts(G, options), options.max_dim
    almost = Counter(d for d, _ in by_dimension(FlagComplex(G).almost_simplices, 1, max_dim))
    return Signature(simplices, almost, directed=G.is_directed(), max_dim=max_dim)
