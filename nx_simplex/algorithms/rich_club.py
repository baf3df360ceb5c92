"""How densely the nodes with many edges, or many simplices, are joined to each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms import _credits
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, edges_of

if TYPE_CHECKING:
    import pandas as pd

_DEGREES = {"degree": _credits.NODES, "in_degree": _credits.SINK, "out_degree": _credits.SOURCE}


def rich_club(
    G: GraphLike,
    by: str | int = "degree",
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """The density of the subgraph on the nodes above each level of degree or participation.

    It rises with the level in almost any graph. Compare it with null models that keep the degrees.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    by : {"degree", "in_degree", "out_degree"} or int
        A dimension ranks the nodes by their participation in it.
    n_jobs, progress, time_limit, backend
        As for `node_participation`.

    Returns
    -------
    pandas.DataFrame
        With ``level``, ``nodes``, ``edges`` and ``density``, for as long as two nodes are left. The
        levels of a degree are 0, 1, 2 and so on; those of participation are 0 and its values.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.rich_club(nx.DiGraph([(0, 1), (1, 2), (2, 3)]))["density"].tolist()
    [0.25, 0.5]
    """
    with needs_extra("files", "rich_club"):
        import pandas as pd

    if isinstance(by, str) and by not in _DEGREES:
        raise ArgumentError("by", f"must be {', '.join(_DEGREES)} or a dimension, not {by!r}")
    graph, d = as_simplex_graph(G), 1 if isinstance(by, str) else whole_number("by", by, least=1)
    role = _DEGREES[by] if isinstance(by, str) and graph.is_directed() else _credits.NODES
    options = Options.checked(d, n_jobs, progress, time_limit, work="participation")
    rows = np.reshape(dispatch(_clubs, graph, backend, role, options), (-1, 3))
    table = pd.DataFrame(rows, columns=["level", "nodes", "edges"], dtype=np.int64)
    pairs = table["nodes"] * (table["nodes"] - 1) / (1 if graph.is_directed() else 2)
    return table.assign(density=table["edges"] / pairs)


def _levels(columns: dict[int, Any], n: int, options: Options) -> tuple[Any, NDArray[np.int64]]:
    """The nodes' scores, and the levels that at least two are above."""
    scores = columns.get(options.max_dim or 0, np.zeros(n, np.int64))
    top = np.sort(scores)[-2] if n > 1 else 0
    levels = np.arange(top) if options.max_dim == 1 else np.union1d(scores, [0])
    return scores, levels[levels < top]


def _compiled(G: SimplexGraph, role: int, options: Options) -> Any:
    scores, levels = _levels(_credits.node_columns(G, role, options), len(G), options)
    sources, targets = edges_of(G).sources(), edges_of(G).indices
    nodes, edges = (
        len(each) - np.searchsorted(np.sort(each), levels, "right")
        for each in (scores, np.minimum(scores[sources], scores[targets]))
    )
    return np.column_stack([levels, nodes, edges // (1 if G.is_directed() else 2)])


@dispatchable("rich_club", _compiled)
def _clubs(G: nx.Graph[Any], role: int, options: Options) -> Any:
    scores, levels = _levels(_credits.reference_node_columns(G, role, options), len(G), options)
    score = dict(zip(G, scores, strict=True))
    clubs = ((level, G.subgraph(node for node in G if score[node] > level)) for level in levels)
    return [(level, len(club), club.number_of_edges()) for level, club in clubs]
