"""The signatures of many graphs: of one at each minimum weight, and of several in one table."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from nx_simplex._counting.identity import fingerprint
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.checkpoint import Path, beside
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.algorithms.counts import signature_with
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, checked_thresholds
from nx_simplex.signature import Signature
from nx_simplex.signature.tidy import tidy_frame

if TYPE_CHECKING:
    import pandas as pd


def threshold_signatures(
    G: GraphLike,
    thresholds: Iterable[float] | None = None,
    weight: Hashable = None,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> dict[Any, Signature]:
    """The signature of the edges of at least each weight. All nodes stay.

    Parameters
    ----------
    G : graph, matrix or table
        Anything that `SimplexGraph` takes, with weights.
    thresholds : list of numbers, optional
        By default every weight, if there are at most twelve. Otherwise up to twelve, from the
        least weight to one that keeps about 1% of the edges.
    weight : str, optional
        The edge attribute or column. By default "weight", a matrix's values, or the weights of a
        `SimplexGraph` or a table.
    time_limit : float or None
        As for `simplex_signature`, for all thresholds together.
    checkpoint : path, optional
        Each threshold has its own file beside this path.
    max_dim, n_jobs, progress, client, backend
        As for `simplex_signature`.

    Returns
    -------
    dict
        ``{threshold: Signature}``, from the lowest threshold up.

    Raises
    ------
    ValueError
        If the graph has no weights.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> series = nxs.threshold_signatures(nxs.datasets.celegans(), [1, 5], max_dim=1)
    >>> series[1].simplices
    {0: 279, 1: 2194}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    graph = SimplexGraph(G, weight=True if weight is None else weight)
    return {
        least: _counted(graph.threshold(least), f"threshold {least}", options, backend)
        for least in checked_thresholds(graph, thresholds)
    }


def signature_table(
    graphs: Mapping[Any, Any],
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> pd.DataFrame:
    """One tidy DataFrame of several signatures, with a row for each graph and dimension.

    Parameters
    ----------
    graphs : dict
        ``{name: Signature or graph}``, as `threshold_signatures` and `signatures_by` give.
    max_dim : int, optional
        The highest dimension to count and list.
    n_jobs, progress, time_limit, client, checkpoint, backend
        As for `threshold_signatures`, for the graphs that have to be counted.

    Returns
    -------
    pandas.DataFrame
        With the columns ``graph``, ``d``, ``simplices``, ``almost_simplices``, ``probability``
        and ``contribution``. If any signature is an estimate, there are also ``exact`` and each
        value's 95% interval, as in ``probability_low`` and ``probability_high``.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.signature_table({"path": nx.path_graph(4)}).probability.tolist()
    [nan, 0.5, 0.0]
    """
    with needs_extra("files", "signature_table"):
        import pandas  # noqa: F401
    if not isinstance(graphs, Mapping):
        raise TypeError(f"expected {{name: Signature or graph}}, not {type(graphs).__name__}")
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    table = tidy_frame(
        {name: as_signature(item, name, options, backend) for name, item in graphs.items()}
    )
    return table if max_dim is None else table[table["d"] <= max_dim].reset_index(drop=True)


def as_signature(item: Any, name: Any, options: Options, backend: str | None) -> Signature:
    """From a signature, its `to_dict()` or a graph."""
    if isinstance(item, Signature):
        return item
    if isinstance(item, Mapping):
        return Signature.from_dict(item)
    return _counted(as_simplex_graph(item), f"graph {name!r}", options, backend)


def _counted(graph: SimplexGraph, name: str, options: Options, backend: str | None) -> Signature:
    if options.checkpoint is not None:
        own = beside(options.checkpoint, fingerprint(graph)["sha256"][:12])
        options = replace(options, checkpoint=own)
    try:
        options.deadline.check()  # A short count ends before it looks at the clock.
        return signature_with(graph, options, backend)
    except TooExpensiveError as error:
        error.prefix(f"{name}: ")
        raise
