"""How the chance of an edge depends on distance."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.threads import run_alone
from nx_simplex.graph import GraphLike, as_simplex_graph, edges_of
from nx_simplex.graph.partition import DEFAULT_BINS, Bins, partition_of

if TYPE_CHECKING:
    import pandas as pd


def connection_probability(
    G: GraphLike,
    positions: Any,
    bins: Bins = DEFAULT_BINS,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> pd.DataFrame:
    """The share of the pairs of nodes that have an edge, by bin of Euclidean distance.

    Null models that preserve "distances" keep this table.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    positions : list of str, str, dict or array
        The node attributes with the coordinates, such as ``["x", "y", "z"]``; one that holds a
        vector; ``{node: vector}``; or an array with a row for each node, in the graph's order.
    bins : int, sequence of float or None
        A number of bins, each with about as many edges, or their boundaries, from which 0 and
        infinity may be left out. Equal distances share a bin, so there can be fewer. None gives
        the default of `null_models`: 20 bins, of which the last four are divided further.
    time_limit : float or None
        Seconds for counting the pairs. None lifts the limit.

    Returns
    -------
    pandas.DataFrame
        A row for each bin, from ``low`` up to but not including ``high``, with its ``pairs``
        (ordered, in a directed graph), its ``edges`` and their ratio, ``probability``. That is NaN
        for a bin without pairs.

    Raises
    ------
    ValueError
        If a node has no position, or one that is not finite or of another length.
    TooExpensiveError
        If `time_limit` passes.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.connection_probability(nx.path_graph(4), [0, 1, 2, 5], bins=[1.5])
       low  high  pairs  edges  probability
    0  0.0   1.5      2      2         1.00
    1  1.5   inf      4      1         0.25
    """
    with needs_extra("files", "A table"):
        import pandas as pd
    if positions is None:
        raise TypeError("positions must be attribute names, a {node: vector} mapping or an array")
    deadline, graph = Deadline(time_limit, "counting the pairs"), as_simplex_graph(G)
    partition, directed = partition_of(graph, None, positions, bins), graph.is_directed()
    # A graph without edges has pairs too.
    whole = replace(partition, between=np.zeros((1, 2), np.int32))
    pairs = run_alone(partial(whole.count_pairs, 1), deadline.check)[0]
    pairs *= 1 + directed
    edges = partition.count_edges(edges_of(graph), directed).sum(axis=(0, 1))
    probability = np.divide(edges, pairs, out=np.full(len(pairs), np.nan), where=pairs > 0)
    low, high = partition.boundaries[:-1], partition.boundaries[1:]
    return pd.DataFrame(
        {"low": low, "high": high, "pairs": pairs, "edges": edges, "probability": probability}
    )
