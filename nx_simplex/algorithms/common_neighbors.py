"""The chance of an edge, by the number of neighbours that its ends share."""

from __future__ import annotations

from functools import partial
from itertools import permutations
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._kernels.analysis.common_neighbors import count
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, edges_of

if TYPE_CHECKING:
    import pandas as pd

_SECONDS_A_PATH = 1e-9


def common_neighbor_probability(
    G: GraphLike,
    kind: str = "inputs",
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """The share of ordered pairs that are an edge, by the number of neighbours that they share.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. An undirected edge is two ordered pairs.
    kind : {"inputs", "outputs", "any"}
        Whether a shared neighbour has an edge to both nodes, from both, or either way with each.
    n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Returns
    -------
    pandas.DataFrame
        With ``neighbors``, from 0 to the most that a pair shares, ``pairs``, ``edges`` and
        ``probability``, which is NaN where there is no pair.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.common_neighbor_probability(nx.DiGraph([(0, 1), (0, 2), (1, 2)]))["pairs"].tolist()
    [4, 2]
    """
    with needs_extra("files", "common_neighbor_probability"):
        import pandas as pd

    if kind not in ("inputs", "outputs", "any"):
        raise ArgumentError("kind", f"must be 'inputs', 'outputs' or 'any', not {kind!r}")
    options = Options.checked(None, n_jobs, progress, time_limit, work="counting common neighbours")
    pairs, edges = dispatch(_by_neighbors, G, backend, kind, options)
    table = pd.DataFrame({"neighbors": np.arange(len(pairs)), "pairs": pairs, "edges": edges})
    table = table.iloc[: len(np.trim_zeros(pairs, "b"))]
    return table.assign(probability=table["edges"] / table["pairs"])


def _compiled(G: SimplexGraph, kind: str, options: Options) -> NDArray[np.int64]:
    edges, n = edges_of(G), len(G)
    if kind == "any":
        first = second = edges.symmetrised()
    else:
        first, second = (edges.reversed(), edges)[:: 1 if kind == "inputs" else -1]
    seconds = (np.diff(second.indptr) ** 2.0).sum() * _SECONDS_A_PATH / options.threads
    if seconds > options.deadline.limit:
        raise options.deadline.error(seconds, detail="it visits every pair that shares one")
    kernel = partial(count, first, second, edges, np.diff(first.indptr).max(initial=0))
    counts: NDArray[np.int64] = np.sum(run_watched(kernel, n, "common neighbours", options), axis=0)
    counts[0, 0] = n * (n - 1) - counts[0].sum()
    return counts


@dispatchable("common_neighbor_probability", _compiled)
def _by_neighbors(G: nx.Graph[Any], kind: str, options: Options) -> NDArray[np.int64]:
    flag_complex, counts = FlagComplex(G), np.zeros((2, len(G) + 1), np.int64)
    into, out = flag_complex.into, flag_complex.out
    near = {"inputs": into, "outputs": out, "any": {v: into[v] | out[v] for v in G}}[kind]
    for u, v in permutations(G, 2):
        counts[:, len(near[u].keys() & near[v].keys())] += 1, v in out[u]
    return counts
