"""Bars of persistence, in levels: the nodes enter at 0, and each edge at a level from 1."""

from __future__ import annotations

from itertools import combinations, count
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex.algorithms.reference import FlagComplex, Simplex
from nx_simplex.graph import SimplexGraph, edges_of
from nx_simplex.homology._boundaries import list_faces, vertices_of
from nx_simplex.homology._pairs import pairs
from nx_simplex.homology._reference import reduced_pivots
from nx_simplex.homology._resources import Resources

# By dimension, a row with the levels of birth and death for each class.
Bars = dict[int, NDArray[np.int64]]
NEVER = -1
# At the least: its level, its place in their order, and its share of one reduction.
_BYTES_A_SIMPLEX = 12


def bars(G: SimplexGraph, of_edges: NDArray[Any], resources: Resources) -> Bars:
    """`of_edges` has the levels in the order of the graph's edges."""
    top, memory = resources.options.top_dimension(len(G)), resources.memory
    faces = list(list_faces(G, top + 1, resources, beside=_BYTES_A_SIMPLEX))
    # NumPy sorts integers of 16 bits by their digits, which is many times faster.
    dtype = np.min_scalar_type(of_edges.max(initial=0))
    levels, unpaired = [np.zeros(len(G), dtype)], [np.arange(len(G), dtype=np.uint32)]
    for d, own in enumerate(faces, 1):
        resources.options.deadline.check()
        levels.append(level := memory.zeros(len(own), dtype))
        if d == 1:
            level[:] = of_edges[
                edges_of(G).entries(*vertices_of(G, faces, 1, np.arange(len(own))).T)
            ]
        for i in range(3 * (d > 1)):  # Any three faces have all the edges.
            np.maximum(level, levels[d - 1][own[:, i]], out=level)
        unpaired.append(memory.zeros(len(own), np.uint32))
        unpaired[d][:] = np.argsort(level, kind="stable")
    found = {d: [np.zeros((0, 2), np.int64)] for d in range(min(top, len(faces)) + 1) if len(G)}
    for d, born, dying in pairs(faces, unpaired, resources):
        births, deaths = levels[d - 1][born], levels[d][dying]
        found[d - 1].append(np.column_stack([births, deaths])[births < deaths])
    for d, parts in found.items():
        parts.append(np.column_stack([levels[d][unpaired[d]], np.full(len(unpaired[d]), NEVER)]))
    return {d: np.concatenate(parts) for d, parts in found.items()}


def reference_bars(G: nx.Graph[Any], of_edges: NDArray[Any], resources: Resources) -> Bars:
    flag_complex, top = (
        FlagComplex(nx.convert_node_labels_to_integers(G)),
        resources.options.max_dim,
    )
    arcs = sorted((u, v) for u, targets in flag_complex.out.items() for v in targets)
    of_edge = dict(zip(arcs, of_edges.tolist(), strict=True))

    def level(simplex: Simplex) -> int:
        return int(max(map(of_edge.__getitem__, combinations(simplex, 2)), default=0))

    found, simplices, fills = Bars(), sorted(flag_complex.simplices(0)), set[Simplex]()
    for d in count() if top is None else range(top + 1):
        if not simplices:
            break
        cofaces = sorted(flag_complex.simplices(d + 1), key=level)
        filled_by = reduced_pivots(cofaces, simplices, resources.prime)
        rows = (
            (level(simplex), level(filled_by[simplex]) if simplex in filled_by else NEVER)
            for simplex in simplices
            if simplex not in fills
        )
        found[d] = np.array([row for row in rows if row[0] != row[1]], np.int64).reshape(-1, 2)
        simplices, fills = cofaces, set(filled_by.values())
    return found
