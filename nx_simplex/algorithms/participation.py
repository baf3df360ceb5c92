"""How many simplices and almost-simplices of each dimension contain each node or edge."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.analysis.participation_dicts import by_edge, by_node
from nx_simplex._runtime.arguments import optional_flag
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms import _credits
from nx_simplex.algorithms._credits import EDGES, NODES, SINK, SOURCE, Column, Participation
from nx_simplex.algorithms._visit_cost import excess_of, rough_simplices
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, edges_of, ranked_of

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

_SECONDS_A_RECOUNTED_SIMPLEX = 3e-9


def node_participation(
    G: GraphLike,
    role: str | None = None,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[Any, dict[int, int]]:
    """For each node, the number of simplices of each dimension that contain it.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    role : {"source", "sink"}, optional
        Count only the simplices whose first, or last, node it is. The graph must be directed.
    max_dim, n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Returns
    -------
    dict
        ``{node: {d: count}}`` in the graph's node order, with d from 0 to the highest dimension
        that the node takes part in. Over all nodes the counts add up to (d + 1) N_d, or with a
        `role` to N_d.

    Raises
    ------
    TooExpensiveError
        If visiting every simplex passes `time_limit`, or is predicted to. Try `max_dim`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> counts = nxs.node_participation(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)]))
    >>> counts[2], counts[3]
    ({0: 1, 1: 3, 2: 1}, {0: 1, 1: 1})
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    return dispatch(_of_nodes, G, backend, _credited(role), options)


def edge_participation(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[tuple[Any, Any], dict[int, int]]:
    """For each edge, the number of simplices of each dimension that contain it.

    A directed simplex contains the edges from each of its nodes to the later ones, and not their
    reverses. Options and errors are those of `node_participation`.

    Returns
    -------
    dict
        ``{(u, v): {d: count}}``, with d from 1 to the highest dimension that the edge takes part
        in. An undirected edge comes once, with its nodes in the graph's order, as in ``G.edges``.
        Over all edges the counts add up to C(d + 1, 2) N_d.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.edge_participation(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 0)]))
    {(0, 1): {1: 1, 2: 1}, (0, 2): {1: 1, 2: 1}, (1, 2): {1: 1, 2: 1}, (2, 0): {1: 1}}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    return dispatch(_of_edges, G, backend, EDGES, options)


def participation_table(
    G: GraphLike,
    of: str = "nodes",
    role: str | None = None,
    almost: bool = False,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """Participation with a row for each node or edge, and a column for each dimension.

    It makes no dict for each of them, and so is much faster and smaller for the edges of a large
    graph. ``.to_numpy()`` gives an array. Options and errors are those of `node_participation`.

    Parameters
    ----------
    of : {"nodes", "edges"}
        Nodes come in the graph's order. Edges are indexed by source and target, and sorted in
        that order of nodes.
    role : {"source", "sink"}, optional
        As for `node_participation`; only for nodes.
    almost : bool
        Count the almost-simplices that contain each node, from dimension 1. A column then adds up
        to (d + 1) A_d.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nx.DiGraph([("a", "b"), ("b", "c"), ("a", "c")])
    >>> nxs.participation_table(G, role="sink").loc["c"].to_dict()
    {0: 1, 1: 2, 2: 1}
    """
    with needs_extra("files", "participation_table"):
        import pandas as pd

    if of not in ("nodes", "edges"):
        raise ArgumentError("of", f"must be 'nodes' or 'edges', not {of!r}")
    if of == "edges" and role is not None:
        raise ArgumentError("role", "is for nodes, not for edges")
    if optional_flag("almost", almost) and (of == "edges" or role is not None):
        raise ArgumentError("almost", "is for nodes, without a role")
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    graph = as_simplex_graph(G)
    index = node_index(graph)
    if almost:
        columns: Any = {d: c for d, (_, c) in both_participations(graph, options, backend).items()}
    elif of == "nodes":
        columns = dispatch(_columns, graph, backend, _credited(role), options)
    else:
        sources, targets, columns = dispatch(_columns, graph, backend, EDGES, options)
        index = pd.MultiIndex(
            [index, index], [sources, targets], names=["source", "target"], verify_integrity=False
        )
    return pd.DataFrame(columns, index=index).rename_axis(columns="d")


def node_closing_probabilities(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """For each node and each d from 1, the closed share of the almost-d-simplices that contain it.

    It is a local clustering coefficient for every dimension, and NaN for a node that is in none.
    Unlike the classic one, it counts the node in any place, and not only in the middle. Options and
    errors are those of `node_participation`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.node_closing_probabilities(nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)]))[2].tolist()
    [0.75, 0.75, 0.6, 0.0]
    """
    with needs_extra("files", "node_closing_probabilities"):
        import pandas as pd

    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="participation")
    graph = as_simplex_graph(G)
    with np.errstate(invalid="ignore"):
        shares = {
            d: simplices * float(math.comb(d + 1, 2)) / almost
            for d, (simplices, almost) in both_participations(graph, options, backend).items()
        }
    return pd.DataFrame(shares, index=node_index(graph)).rename_axis(columns="d")


def both_participations(
    graph: SimplexGraph, options: Options, backend: str | None
) -> dict[int, tuple[Column, Column]]:
    """The nodes' simplices and almost-simplices, in each dimension that has the latter."""
    return dispatch(_both_columns, graph, backend, options)


def check_affordable(graphs: Iterable[tuple[SimplexGraph, int]], options: Options) -> None:
    """Refuse `both_participations` of all these, and so many counts of each, with one `max_dim`."""
    costs = [
        [
            count * (_credits.seconds_for_both(d) + recounts * _SECONDS_A_RECOUNTED_SIMPLEX)
            for d, count in enumerate(rough_simplices(graph, top), 2)
        ]
        for graph, recounts in graphs
        if (top := options.top_dimension(len(graph))) > 1 and options.deadline.limit < math.inf
    ]
    totals = list(map(sum, zip_longest(*costs, fillvalue=0)))
    if totals and (excess := excess_of(totals, lambda _: 1, options)):
        raise options.deadline.error(*excess, detail="it visits every simplex")


def node_index(graph: SimplexGraph) -> Any:
    import pandas as pd

    return pd.Index(list(graph), name="node", tupleize_cols=False)


def _credited(role: str | None) -> int:
    if role not in (None, "source", "sink"):
        raise ArgumentError("role", f"must be 'source', 'sink' or None, not {role!r}")
    return {None: NODES, "source": SOURCE, "sink": SINK}[role]


def _compiled_dicts(G: SimplexGraph, to: int, options: Options) -> Participation:
    finished = ranked_of(G), _credits.credit(G, to, options), list(G)
    if to == EDGES:
        return by_edge(*finished, options.top_dimension(len(G)), *edges_of(G))
    return by_node(*finished, _credits.edges_at_nodes(G, to, options))


def _compiled_columns(G: SimplexGraph, to: int, options: Options) -> Any:
    if to == EDGES:
        return _credits.edge_columns(G, options)
    return _credits.node_columns(G, to, options)


_of_nodes = dispatchable("node_participation", _compiled_dicts)(_credits.reference_participation)
_of_edges = dispatchable("edge_participation", _compiled_dicts)(_credits.reference_participation)
_both_columns = dispatchable("node_closing_probabilities", _credits.both_columns)(
    _credits.reference_both_columns
)


@dispatchable("participation_table", _compiled_columns)
def _columns(G: nx.Graph[Any], to: int, options: Options) -> Any:
    if to == EDGES:
        return _credits.reference_edge_columns(G, options)
    return _credits.reference_node_columns(G, to, options)
