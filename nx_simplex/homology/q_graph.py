"""The graph of q-nearness between simplices.

Two simplices are near if one hands on a q-simplex that the other takes in. So the graph is a
product of two sparse matrices from simplices to q-simplices, and its cost follows its edges.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import chain, combinations
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import whole_number
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex, Simplex, by_dimension
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import (
    Edges,
    GraphLike,
    NodeTable,
    SimplexGraph,
    edges_of,
    from_parts,
    with_edges,
)
from nx_simplex.homology._boundaries import Faces, list_faces, vertices_of
from nx_simplex.homology._resources import Resources

# A simplex as a tuple, with its place in the graph, and each of its nodes. An edge, with its
# copies.
_BYTES_A_SIMPLEX, _BYTES_A_NODE, _BYTES_AN_EDGE = 150, 12, 10
_PATHS_A_BLOCK, _SAMPLED_ROWS = 1 << 21, 256


def q_graph(
    G: GraphLike,
    q: int,
    i: int,
    j: int,
    definition: str = "faces",
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> SimplexGraph:
    """The directed graph of the simplices of dimension q and above, in which near ones are joined.

    A simplex has an edge to each that it is a proper face of. It also has one to any other simplex
    that is near it along i and j, by one of two definitions. Where i or j passes the dimension of a
    simplex, it means that simplex's sink.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. An undirected simplex has its nodes in the graph's
        order.
    q, i, j : int
        With ``i=0`` and ``j=q + 1``, paths follow the flow from sources to sinks.
    definition : {"faces", "original"}
        By "faces" (Windisch and Unger), the two have (q + 1)-faces such that the first without its
        node i is the second without its node j. By "original" (Riihimäki), the first simplex
        without its node i and the second without its node j share a q-face.
    max_dim : int, optional
        Leave out the simplices above this dimension.
    n_jobs, progress, time_limit, memory_limit, backend
        As for `betti_numbers`.

    Returns
    -------
    SimplexGraph
        Its nodes are the simplices as tuples, by dimension.

    Raises
    ------
    MemoryLimitError
        If the result is predicted to pass `memory_limit`. It is raised before that is made.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> near = nxs.q_graph(nx.DiGraph([("a", "b"), ("b", "c")]), 0, 0, 1)
    >>> (("a", "b"), ("b", "c")) in near.edges
    True
    """
    q, i, j = (whole_number(name, value) for name, value in zip("qij", (q, i, j), strict=True))
    if definition not in ("faces", "original"):
        raise ArgumentError("definition", f"must be 'faces' or 'original', not {definition!r}")
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="the q-graph")
    resources = Resources.checked(2, options, memory_limit)
    return dispatch(_q_graph, G, backend, q, (i, j), definition == "original", resources)


def _compiled(
    G: SimplexGraph, q: int, ends: tuple[int, int], is_original: bool, resources: Resources
) -> SimplexGraph:
    if not G.is_directed():
        G = SimplexGraph(G, directed=True, weight=False)
        G = with_edges(G, edges_of(G).sources() < edges_of(G).indices)
    top, memory = resources.options.top_dimension(len(G)), resources.memory
    faces = list(list_faces(G, top, resources)) if top else []
    counts = dict(list(enumerate([len(G), *map(len, faces)]))[q:])
    if not sum(counts.values()):
        return SimplexGraph(nx.DiGraph())
    # Each simplex has an edge from each of its faces, and tables of them for the product.
    needed = [
        count * (_BYTES_A_SIMPLEX + _BYTES_A_NODE * d + 4 * _BYTES_AN_EDGE * _faces_from(q, d))
        for d, count in counts.items()
    ]
    memory.require(sum(needed), q + max(int((np.cumsum(needed) < memory.limit).sum()) - 1, 0))
    first = dict(zip(counts, np.cumsum([0, *counts.values()]).tolist(), strict=False))
    size, blocks = sum(counts.values()), []
    for d, count in counts.items():
        resources.options.deadline.check()
        by_places = _all_faces(faces, d, q, count)
        within = [by_places[kept] + first[len(kept) - 1] for kept in by_places if len(kept) <= d]
        passed = (_passed(tuple(range(d + 1)), q, end, is_original) for end in ends)
        shared = ([by_places[kept] for kept in each] for each in passed)
        blocks.append([_incidence(columns, count, size) for columns in (within, *shared)])
    inside, handing, taking = (sp.vstack(each, format="csr") for each in zip(*blocks, strict=True))
    del blocks
    edges = _product(handing, taking.T.tocsr(), inside.T.tocsr(), sum(needed), resources)
    names = np.fromiter(G, object, len(G))
    rows = (
        names[vertices_of(G, faces, d, np.arange(count)).T].tolist() for d, count in counts.items()
    )
    return from_parts(
        NodeTable([*chain.from_iterable(zip(*r, strict=True) for r in rows)]), edges, True
    )


def _faces_from(q: int, d: int) -> int:
    return sum(math.comb(d + 1, size) for size in range(q + 1, d + 1))


def _all_faces(faces: Sequence[Faces], d: int, q: int, count: int) -> dict[Simplex, NDArray[Any]]:
    """For each choice of more than q places, the face of each d-simplex that they make."""
    found = {tuple(range(d + 1)): np.arange(count)}
    for size in range(d, q, -1):
        for kept in combinations(range(d + 1), size):
            lacking = next(place for place in range(d + 1) if place not in kept)
            found[kept] = faces[size - 1][found[tuple(sorted((*kept, lacking)))], lacking]
    return found


def _passed(simplex: Simplex, q: int, end: int, is_original: bool) -> set[Simplex]:
    """The q-faces that it shares along `end`."""
    if is_original:
        return set(combinations(_without(simplex, end), q + 1))
    return {_without(face, end) for face in combinations(simplex, q + 2)}


def _without(simplex: Simplex, place: int) -> Simplex:
    place = min(place, len(simplex) - 1)
    return simplex[:place] + simplex[place + 1 :]


def _incidence(columns: list[NDArray[Any]], rows: int, size: int) -> Any:
    index = np.int32 if rows * len(columns) < 2**31 else np.int64
    entries = np.array(columns, index).T.ravel()
    starts = np.arange(rows + 1, dtype=index) * len(columns)
    return sp.csr_array((np.ones(len(entries), bool), entries, starts), shape=(rows, size))


def _product(handing: Any, takers: Any, cofaces: Any, held: float, resources: Resources) -> Edges:
    """In blocks of rows with about equally many paths, after a sample has shown that it fits."""
    size, paths = handing.shape[0], handing @ np.diff(takers.indptr).astype(float)
    running = np.cumsum(paths)
    if held + _BYTES_AN_EDGE * running[-1] > resources.memory.limit:
        # Simplices that share several faces have several paths for one edge.
        sample = np.searchsorted(
            running, (np.arange(_SAMPLED_ROWS) + 0.5) / _SAMPLED_ROWS * running[-1]
        )
        share = np.mean([(handing[[row]] @ takers).nnz / max(paths[row], 1) for row in sample])
        resources.memory.require(held + _BYTES_AN_EDGE * running[-1] * float(share))
    work = max(_PATHS_A_BLOCK, 4 * size)  # SciPy spends time on each column in each block.
    cuts = np.unique([0, *np.searchsorted(running, np.arange(work, running[-1], work)), size])
    parts: dict[int, Any] = {}

    def kernel(worker: Worker) -> None:
        for block in worker:
            rows = slice(*cuts[block : block + 2])
            near = handing[rows] @ takers + cofaces[rows]
            own = np.repeat(np.arange(rows.start, rows.stop, dtype=np.int32), np.diff(near.indptr))
            near.data = near.indices != own
            near.eliminate_zeros()
            near.sort_indices()
            parts[block] = np.diff(near.indptr), near.indices.astype(np.int32)

    run_watched(kernel, len(cuts) - 1, "joining simplices", resources.options)
    lengths, targets = zip(*(parts[block] for block in sorted(parts)), strict=True)
    return Edges(
        np.cumsum(np.concatenate([[0], *lengths]), dtype=np.int64), np.concatenate(targets)
    )


@dispatchable("q_graph", _compiled)
def _q_graph(
    G: nx.Graph[Any], q: int, ends: tuple[int, int], is_original: bool, resources: Resources
) -> SimplexGraph:
    shared = partial(_passed, q=q, is_original=is_original)
    near: nx.DiGraph[Any] = nx.DiGraph()
    near.add_nodes_from(
        s for _, s in by_dimension(FlagComplex(G).simplices, q, resources.options.max_dim)
    )
    near.add_edges_from(
        (sigma, tau)
        for sigma in list(near)
        for tau in list(near)
        if sigma in combinations(tau, len(sigma))
        or shared(sigma, end=ends[0]) & shared(tau, end=ends[1])
    )
    return SimplexGraph(near)
