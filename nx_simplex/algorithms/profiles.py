"""Nodes and values by their position in simplices, from the source to the sink."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms import _by_position
from nx_simplex.algorithms._values import edge_numbers, node_numbers
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.participation import node_index
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph

if TYPE_CHECKING:
    import pandas as pd

_counts = dispatchable("position_table", _by_position.position_counts)(
    _by_position.reference_position_counts
)
_sums = dispatchable("simplex_profile", _by_position.edge_sums)(_by_position.reference_edge_sums)


def position_table(
    G: GraphLike,
    d: int,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """For each node and each position from 0 to d, the d-simplices in which it stands there.

    Position 0 is the source, and d the sink. Each column adds up to N_d. The graph must be
    directed. Options and errors are those of `node_participation`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.position_table(nx.DiGraph([("a", "b"), ("b", "c"), ("a", "c")]), 2).loc["b"].tolist()
    [0, 1, 0]
    """
    with needs_extra("files", "position_table"):
        import pandas as pd

    d = whole_number("d", d)
    options = Options.checked(d, n_jobs, progress, time_limit, work="counting by position")
    graph = _directed(G)
    counts = dispatch(_counts, graph, backend, d, options)
    table = counts[d] if d in counts else np.zeros((len(graph), d + 1), np.int64)
    return pd.DataFrame(table, node_index(graph)).rename_axis(columns="position")


def simplex_profile(
    G: GraphLike,
    node_values: Any = None,
    edge_values: Any = None,
    per: str = "simplex",
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """The mean of a value of nodes or of edges, by dimension and by position in the simplices.

    No simplex is stored. Values that are NaN or absent are left out.

    Parameters
    ----------
    G : graph or matrix
        Anything directed that `SimplexGraph` takes.
    node_values : optional
        The name of a node attribute, ``{node: value}``, a Series, or an array in the graph's order.
    edge_values : optional
        In place of those: "weight"; "reciprocal", which is 1 if the reverse edge exists; the name
        of an edge attribute; a sparse or dense matrix in the graph's order; or a DataFrame with
        nodes for its rows and columns. A matrix is read only at the edges, and may be on disk.
    per : {"simplex", "element"}
        Whether a node or an edge counts in a position for each simplex that puts it there, or once.
    max_dim, n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Returns
    -------
    pandas.DataFrame
        With ``d``, ``position`` (for edges ``source_position`` and ``target_position``), ``mean``,
        ``std`` and ``count``. The deviation is that of the values themselves, as ``numpy.std``
        gives it. Simplices overlap, so it makes no standard error: use `null_test`.

    Raises
    ------
    TooExpensiveError
        If visiting every simplex passes `time_limit`, or is predicted to. Try its ``max_dim``.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nx.DiGraph([("a", "b"), ("b", "c"), ("a", "c")])
    >>> nxs.simplex_profile(G, {"a": 1, "b": 2, "c": 6}).query("d == 1")["mean"].round(1).tolist()
    [1.3, 4.7]
    """
    with needs_extra("files", "simplex_profile"):
        import pandas as pd

    if (node_values is None) == (edge_values is None):
        raise ValueError("give either node_values or edge_values")
    if per not in ("simplex", "element"):
        raise ArgumentError("per", f"must be 'simplex' or 'element', not {per!r}")
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="the profile")
    graph, of_nodes, once = _directed(G), edge_values is None, per == "element"
    values = node_numbers(graph, node_values) if of_nodes else edge_numbers(G, graph, edge_values)
    # Squares of values far from their mean would cancel.
    centre = 0.0 if np.isnan(values).all() else float(np.nanmean(values))
    values = values - centre
    sums: _by_position.Sums = {}
    if of_nodes:
        for d, table in dispatch(_counts, graph, backend, 0, options).items():
            for place, times in enumerate(table.T):
                sums[d, place] = _by_position.sums_of(values, times > 0 if once else times)
    else:
        sums = dispatch(_sums, graph, backend, values, once, options)
    top = max((key[0] for key, row in sums.items() if row[0]), default=-1)
    keys = sorted(key for key in sums if key[0] <= top)
    names = ["d", "position"] if of_nodes else ["d", "source_position", "target_position"]
    profile = pd.DataFrame(keys, columns=names, dtype=np.int64)
    count, total, squares = np.reshape([sums[key] for key in keys], (-1, 3)).T
    with np.errstate(invalid="ignore"):
        profile["mean"] = centre + total / count
        profile["std"] = np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))
    profile["count"] = count.astype(np.int64)
    return profile


def _directed(G: GraphLike) -> SimplexGraph:
    graph = as_simplex_graph(G)
    if not graph.is_directed():
        raise ValueError(
            "positions need a directed graph: a clique has no source or sink. With "
            "SimplexGraph(G, directed=True), each node of a clique stands at every position"
        )
    return graph
