"""Persistent homology by the weights of the edges, and Betti numbers at each threshold."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import optional_flag
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.graph import GraphLike, SimplexGraph, checked_thresholds, with_edges
from nx_simplex.homology._bars import NEVER, bars, reference_bars
from nx_simplex.homology._exact import exact_betti_numbers
from nx_simplex.homology._resources import Resources

if TYPE_CHECKING:
    import pandas as pd

# The thresholds, and each dimension's Betti numbers at them.
Curves = tuple[list[Any], dict[int, NDArray[np.int64]]]

_MOST_THRESHOLDS = 100
# Above this, so many Betti numbers are quicker than persistence, whose order of pivots is fixed.
_MANY_EDGES = 200_000

_bars = dispatchable("persistence", bars)(reference_bars)


def persistence(
    G: GraphLike,
    weight: Hashable = None,
    ascending: bool = False,
    coeff: int = 2,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> dict[int, NDArray[np.float64]]:
    """The weights at which each cavity of the flag complex appears, and at which it is filled.

    Edges enter from the strongest down, as `SimplexGraph.threshold` has it, and a simplex enters
    with its last edge. All nodes enter with the strongest edge.

    Parameters
    ----------
    G : graph or matrix
        Anything with weights that `SimplexGraph` takes.
    weight : str, optional
        The edge attribute; by default "weight", or the values of a matrix.
    ascending : bool
        Let edges enter from the least up, as suits lengths. Nodes then enter at 0, or at the least
        weight if that is negative.
    coeff, max_dim, n_jobs, progress, time_limit, memory_limit, backend
        As for `betti_numbers`.

    Returns
    -------
    dict
        ``{d: array}`` up to the top dimension, with a row ``(birth, death)`` for each class, in
        their order of birth. One that never dies ends at -inf, or if ascending at inf. Bars of
        length zero are left out.

    Raises
    ------
    ValueError
        If the graph has no weights, or one is not finite.
    TooExpensiveError
        As for `betti_numbers`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nx.cycle_graph(4)
    >>> nx.set_edge_attributes(G, 5, "weight")
    >>> G.add_edge(0, 2, weight=2)
    >>> nxs.persistence(G)[1].tolist()
    [[5.0, 2.0]]
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="persistence")
    resources = Resources.checked(coeff, options, memory_limit)
    ascending, (graph, weights) = bool(optional_flag("ascending", ascending)), _weighted(G, weight)
    values, levels = np.unique(weights, return_inverse=True)
    if ascending:
        by_level = np.concatenate([[values.min(initial=0)], values, [np.inf]])
    else:
        levels, first = len(values) - 1 - levels, values[-1:] if len(values) else [0]
        by_level = np.concatenate([first, values[::-1], [-np.inf]])
    diagrams = {}
    for d, rows in dispatch(_bars, graph, backend, levels + 1, resources).items():
        diagram = by_level[rows[np.lexsort((rows[:, 1] % len(by_level), rows[:, 0]))]]
        diagrams[d] = diagram[diagram[:, 0] != diagram[:, 1]] if d == 0 else diagram
    return diagrams


def betti_curves(
    G: GraphLike,
    thresholds: Iterable[float] | None = None,
    weight: Hashable = None,
    ascending: bool = False,
    *,
    coeff: int = 2,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> pd.DataFrame:
    """The Betti numbers of the edges of at least each weight, or if `ascending` of at most that.

    The table has a row for each threshold, from the least, and a column for each dimension. By
    default the thresholds are all distinct weights, or 100 of them evenly spread. All nodes stay.
    The other arguments and the errors are those of `persistence`.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> nxs.betti_curves(nxs.datasets.celegans(), [1, 2, 5])[2].tolist()
    [249, 77, 7]
    """
    with needs_extra("files", "betti_curves"):
        import pandas as pd

    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="computing Betti curves")
    ascending = bool(optional_flag("ascending", ascending))
    chosen, columns = curves(
        G, options, thresholds, weight, ascending, coeff, memory_limit, backend
    )
    return pd.DataFrame(columns, pd.Index(chosen, name="threshold")).rename_axis(columns="d")


def curves(
    G: GraphLike,
    options: Options,
    thresholds: Any = None,
    weight: Hashable = None,
    ascending: bool = False,
    coeff: int = 2,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> Curves:
    resources = Resources.checked(coeff, options, memory_limit)
    graph, weights = _weighted(G, weight)
    if thresholds is None:
        distinct = np.unique(weights)
        thresholds = distinct[
            np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_THRESHOLDS))
            .round()
            .astype(int)
        ]
    chosen = checked_thresholds(graph, thresholds)
    # An edge's level is the first threshold that it meets, counted from the strictest.
    places = np.searchsorted(chosen, weights, "left" if ascending else "right")
    levels, steps = 1 + (places if ascending else len(chosen) - places), np.arange(len(chosen)) + 1
    graph, levels = with_edges(graph, levels <= len(chosen)), levels[levels <= len(chosen)]
    if len(levels) > _MANY_EDGES and len(chosen) <= _MOST_THRESHOLDS and backend != "networkx":
        # The largest first, which is the one that might be refused.
        rows = [
            exact_betti_numbers(with_edges(graph, levels <= s), 0, resources) for s in steps[::-1]
        ]
        columns = {d: np.array([row.get(d, 0) for row in rows[::-1]]) for d in rows[0]}
    else:
        columns = {}
        for d, found in dispatch(_bars, graph, backend, levels, resources).items():
            births, deaths = (np.sort(ends[ends != NEVER]) for ends in found.T)
            columns[d] = np.searchsorted(births, steps, "right") - np.searchsorted(
                deaths, steps, "right"
            )
    return chosen, {d: column if ascending else column[::-1] for d, column in columns.items()}


def _weighted(G: GraphLike, weight: Hashable) -> tuple[SimplexGraph, NDArray[Any]]:
    if getattr(getattr(G, "dtype", None), "kind", None) == "b":
        raise ValueError("the graph has no weights: its matrix holds only true and false")
    graph = SimplexGraph(G, weight=True if weight is None else weight)
    if (weights := graph.weights) is None or not np.isfinite(weights).all():
        raise ValueError("each edge needs a weight that is finite, and not NaN")
    return graph, weights
