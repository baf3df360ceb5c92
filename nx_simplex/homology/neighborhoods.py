"""The signature and topology of each node's closed neighbourhood."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import optional_flag
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.memory import Memory
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import reference_signature
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import (
    GraphLike,
    NodeTable,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    from_parts,
    nodes_of,
    vertex_of,
)
from nx_simplex.homology._exact import exact_betti_numbers
from nx_simplex.homology._reference import reference_betti_numbers
from nx_simplex.homology._resources import Resources, checked_prime
from nx_simplex.homology.betti import alternating_sum
from nx_simplex.signature import Signature

if TYPE_CHECKING:
    import pandas as pd

# A neighbourhood's signature, and its Betti numbers if they were asked for.
Measures = tuple[Signature, dict[int, int]]

_COLUMNS = ["node", "d", "simplices", "almost_simplices", "probability", "euler", "betti"]


def neighborhood_table(
    G: GraphLike,
    nodes: Iterable[Any] | None = None,
    betti: bool = False,
    *,
    max_dim: int | None = None,
    coeff: int = 2,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> pd.DataFrame:
    """Measure the subgraph on each node and all its neighbours, whichever way they are joined.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    nodes : node or iterable of nodes, optional
        The centres, in this order. By default every node.
    betti : bool
        Whether to add the column ``betti``.
    time_limit, memory_limit : float or None
        As for `betti_numbers`, for all neighbourhoods together.
    max_dim, coeff, n_jobs, progress, backend
        As for `betti_numbers`. Each thread takes one neighbourhood at a time.

    Returns
    -------
    pandas.DataFrame
        A row for each node and each dimension with simplices or almost-simplices. The columns are
        ``node``, ``d``, ``simplices``, ``almost_simplices`` and ``probability`` (both missing at
        d = 0), and ``euler``. That is the same in all rows of a node, and is missing if the
        neighbourhood reaches `max_dim`, since it depends on the simplices above.

    Raises
    ------
    networkx.NodeNotFound
        If one of `nodes` is not in the graph.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.neighborhood_table(nx.DiGraph([(0, 1), (1, 0), (1, 2)]), [0], betti=True)
       node  d  simplices  almost_simplices  probability  euler  betti
    0     0  0          2              <NA>          NaN      0      1
    1     0  1          2                 2          1.0      0      1
    """
    with needs_extra("files", "neighborhood_table"):
        import pandas as pd

    work = "measuring neighbourhoods"
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work=work)
    resources = Resources(checked_prime(coeff), options, Memory(memory_limit, work))
    betti, graph = bool(optional_flag("betti", betti)), as_simplex_graph(G)
    centres = _centres(graph, nodes)
    measured = dispatch(_neighborhood_table, graph, backend, centres, betti, resources)
    labels = nodes_of(graph).labels
    rows = [
        (labels[centre], *row)
        for centre, measures in zip(centres, measured, strict=True)
        for row in _rows(*measures)
    ]
    # Counts pass through no float column, which would round them.
    table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object)
    types = {"d": "int64", "probability": "float64", "betti": "int64"}
    for name, dtype in ("simplices", "int64"), ("almost_simplices", "Int64"), ("euler", "Int64"):
        if all(abs(value or 0) < 2**63 for value in table[name]):
            types[name] = dtype
    table["node"] = table["node"].infer_objects()
    return table.astype(types)[_COLUMNS if betti else _COLUMNS[:-1]]


def _centres(graph: SimplexGraph, nodes: Any) -> list[int]:
    if nodes is None:
        return list(range(len(graph)))
    if nodes in graph or isinstance(nodes, str) or not isinstance(nodes, Iterable):
        nodes = [nodes]
    return [vertex_of(graph, node) for node in nodes]


def _rows(signature: Signature, betti: dict[int, int]) -> Iterator[tuple[Any, ...]]:
    simplices, almost = signature.simplices, signature.almost_simplices
    probabilities = signature.probabilities
    euler = None if signature.max_dim in simplices else alternating_sum(simplices)
    for d in sorted({*simplices, *almost}):
        yield d, simplices.get(d, 0), almost.get(d), probabilities.get(d), euler, betti.get(d, 0)


def _compiled(
    G: SimplexGraph, centres: list[int], betti: bool, resources: Resources
) -> list[Measures]:
    edges, options, measured = edges_of(G), resources.options, dict[int, Measures]()
    indptr, neighbours = edges.symmetrised() if G.is_directed() else edges
    threads_each = max(1, options.threads // max(len(centres), 1))

    def measure(centre: int, own: Options) -> Measures:
        members = np.union1d(neighbours[indptr[centre] : indptr[centre + 1]], [centre])
        graph = from_parts(NodeTable(range(len(members))), edges.induced(members), G.is_directed())
        own.deadline.check()  # A short count ends before it looks at the clock.
        numbers = exact_betti_numbers(graph, 0, replace(resources, options=own)) if betti else {}
        return count_signature(graph, own), numbers

    def kernel(worker: Worker) -> None:
        deadline = options.deadline.polling(worker.poll)
        own = replace(options, threads=threads_each, progress=False, deadline=deadline)
        for i in worker:
            try:
                measured[i] = measure(centres[i], own)
            except TooExpensiveError as error:
                error.prefix(f"at node {nodes_of(G).labels[centres[i]]!r}: ")
                raise

    run_watched(kernel, len(centres), "neighbourhoods", options)
    return [measured[i] for i in range(len(centres))]


@dispatchable("neighborhood_table", _compiled)
def _neighborhood_table(
    G: nx.Graph[Any], centres: list[int], betti: bool, resources: Resources
) -> list[Measures]:
    nodes, measured = list(G), []
    for centre in centres:
        graph = G.subgraph([nodes[centre], *nx.all_neighbors(G, nodes[centre])])
        numbers = reference_betti_numbers(graph, 0, resources) if betti else {}
        measured.append((reference_signature(graph, resources.options), numbers))
    return measured
