"""Cycles that stand for the cavities of one dimension."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.homology import reduction, shortening
from nx_simplex._runtime.arguments import optional_whole_number, whole_number
from nx_simplex._runtime.memory import Memory
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex, Simplex
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.homology._boundaries import list_faces, vertices_of
from nx_simplex.homology._pairs import indices, pairs
from nx_simplex.homology._resources import Resources

# With a limit, the shortest are chosen from at least so many.
_LEAST_TRIED = 5000
# A tuple in a list, and each of its nodes.
_BYTES_A_SIMPLEX, _BYTES_A_NODE = 100, 12


def representative_cycles(
    G: GraphLike,
    d: int,
    limit: int | None = None,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> list[list[Simplex]]:
    """Cycles of d-simplices around the cavities of dimension d, over the field of 2 elements.

    Each (d - 1)-simplex is a face of an even number of a cycle's simplices, and no sum of the
    cycles is a boundary. They are not unique: any can be moved across higher simplices, or added to
    another. These are short, but not proven the shortest.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    limit : int, optional
        The most to return. By default there are as many as the Betti number, which is a basis.
    n_jobs, progress, time_limit, memory_limit, backend
        As for `betti_numbers`. The plain Python reference does not shorten them.

    Returns
    -------
    list
        From the shortest cycle, each a list of simplices as tuples of nodes, for `draw_simplices`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.representative_cycles(nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a")]), 1)
    [[('a', 'b'), ('b', 'c'), ('c', 'a')]]
    """
    d, limit = whole_number("d", d), optional_whole_number("limit", limit)
    options = Options.checked(d, n_jobs, progress, time_limit, work="finding cycles")
    memory = Memory(memory_limit, options.deadline.work, "Use a lower d, or a larger memory_limit")
    return dispatch(_cycles, G, backend, d, limit, Resources(2, options, memory))


def _compiled(
    G: SimplexGraph, d: int, limit: int | None, resources: Resources
) -> list[list[Simplex]]:
    """The cycles among the simplices that no higher one fills are a basis."""
    faces, memory = list(list_faces(G, d + 1, resources)), resources.memory
    if len(faces) < d:
        return []
    counts = [len(G), *map(len, faces)]
    unpaired = [np.arange(count, dtype=np.uint32) for count in counts]
    # With the matrix of dimension d left out, its rows and columns lose only what others pair.
    for part, lowest in (faces[: max(d - 1, 0)], 1), (faces, d + 1):
        list(pairs(part, unpaired, resources, lowest))
    found = list(unpaired[0][:limit, None])
    if d:
        columns = indices(unpaired[d - 1], counts[d - 1]), len(unpaired[d - 1])
        most = -1 if limit is None else max(limit, _LEAST_TRIED)
        found = resources.run(reduction.cycles, faces[d - 1], unpaired[d], *columns, most, memory)
        higher = faces[d] if len(faces) > d else np.zeros((0, d + 2), np.uint32)
        memory.require(3 * higher.nbytes + 32 * counts[d] + 16 * sum(map(len, found)))
        parts = np.ones(higher.size, bool), higher.ravel(), np.arange(len(higher) + 1) * (d + 2)
        cofaces = sp.csr_array(parts, shape=(len(higher), counts[d])).tocsc()
        transposed = cofaces.indptr.astype(np.int64), cofaces.indices.astype(np.uint32)
        for _ in range(2):  # The second time, each has all shorter ones before it.
            found.sort(key=len)
            found = resources.run(shortening.shortened, found, higher, *transposed, memory)
        found = sorted(found, key=len)[:limit]
    memory.require((_BYTES_A_SIMPLEX + _BYTES_A_NODE * d) * sum(map(len, found)))
    rows = vertices_of(G, faces, d, np.concatenate([unpaired[0][:0], *found]))
    rows = rows if G.is_directed() else np.sort(rows)
    owners = np.repeat(np.arange(len(found)), list(map(len, found)))
    rows, labels = rows[np.lexsort((*rows.T[::-1], owners))], np.fromiter(G, object, len(G))
    simplices = zip(*labels[rows.T].tolist(), strict=True)
    return [[next(simplices) for _ in range(len(cycle))] for cycle in found]


@dispatchable("representative_cycles", _compiled)
def _cycles(G: nx.Graph[Any], d: int, limit: int | None, _: Resources) -> list[list[Simplex]]:
    flag_complex = FlagComplex(G)
    simplices = list(flag_complex.simplices(d))
    place = {
        s: at for at, s in enumerate([*simplices, *(flag_complex.simplices(d - 1) if d else ())])
    }
    by_pivot: dict[int, set[int]] = {}

    def reduced(vector: set[int]) -> set[int]:
        while vector and max(vector) in by_pivot:
            vector ^= by_pivot[max(vector)]
        by_pivot.update({max(vector): vector} if vector else {})
        return vector

    for coface in flag_complex.simplices(d + 1):
        reduced({place[face] for face in combinations(coface, d + 1)})
    # A simplex with its boundary is reduced until only simplices are left, which are a new cycle.
    vectors = [reduced({place[s], *(place[f] for f in combinations(s, d) if d)}) for s in simplices]
    found = ([simplices[at] for at in sorted(v)] for v in vectors if v and max(v) < len(simplices))
    return sorted(found, key=len)[:limit]
