"""`compare_graphs`: ratios of closing probabilities, as they are and with thinning matched."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import stdtr

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex.algorithms.participation import check_affordable
from nx_simplex.graph import GraphLike, as_simplex_graph
from nx_simplex.stats.graph_comparison import MATCHINGS, GraphComparison, Ratio
from nx_simplex.stats.jackknife import Dimension, Spread, block_numbers, jackknife, recounts

# A graph's number of nodes, and its dimensions.
_Measured = tuple[int, dict[int, Dimension]]


def compare_graphs(
    graphs: Mapping[Any, GraphLike],
    blocks: Any = None,
    positions: Any = None,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> GraphComparison:
    """Ratios of the closing probabilities of each pair of graphs, with intervals.

    Dropping edges at random lowers every p_d by the same factor. So each ratio is given three
    times: as it is, and with one graph thinned to the other's density, or to its mean degree.

    Parameters
    ----------
    graphs : mapping
        ``{name: graph}``, at least two. They are taken to be independent of each other.
    blocks, positions : optional
        As for `jackknife_signature`, for all graphs or as ``{name: value}``.
    max_dim, n_jobs, progress, time_limit, backend
        As for `simplex_signature`. The time limit is for all graphs together.

    Returns
    -------
    GraphComparison
        It prints as a table with its conclusions, and has ``to_pandas()`` and ``plot()``.

    Raises
    ------
    TooExpensiveError
        If visiting every simplex passes `time_limit`, or is predicted to. Try its ``max_dim``.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> worm = nxs.SimplexGraph(nxs.datasets.celegans())
    >>> shuffled = nxs.null_models(worm, 1, ["degrees"], seed=1)[0]
    >>> print(*nxs.compare_graphs({"worm": worm, "shuffled": shuffled}, max_dim=2).conclusions)
    worm over shuffled: p_2 is higher, whatever is matched.
    """
    if not isinstance(graphs, Mapping):
        raise TypeError(f"graphs must be {{name: graph}}, not a {type(graphs).__name__}")
    if len(graphs) < 2:
        raise ValueError("a comparison needs at least two graphs")
    if max_dim is not None:
        whole_number("max_dim", max_dim, least=1)
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="the comparison")
    prepared = {}
    for name, G in graphs.items():
        graph = as_simplex_graph(G)
        own = (_own(given, name, graphs) for given in (blocks, positions))
        try:
            if not graph.number_of_edges():
                raise ValueError("it has no edges, and so no closing probabilities to compare")
            prepared[name] = graph, block_numbers(graph, *own)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error
    check_affordable([(graph, recounts(numbers)) for graph, numbers in prepared.values()], options)
    measured = {
        name: (len(graph), jackknife(graph, numbers, options, backend))
        for name, (graph, numbers) in prepared.items()
    }
    pairs = combinations(graphs, 2)
    return GraphComparison([ratio for pair in pairs for ratio in _ratios(pair, measured)])


def _own(given: Any, name: Any, graphs: Mapping[Any, Any]) -> Any:
    is_by_name = isinstance(given, Mapping) and given and given.keys() <= graphs.keys()
    return given.get(name) if is_by_name else given


def _ratios(pair: tuple[Any, Any], measured: Mapping[Any, _Measured]) -> Iterator[Ratio]:
    sizes, (first, second) = zip(*map(measured.__getitem__, pair), strict=True)
    densities = np.array([first[1].probability, second[1].probability])
    degrees = densities * (np.array(sizes) - 1)
    kept = dict(zip(MATCHINGS, (np.ones(2), densities, degrees), strict=True))
    for d in sorted(first.keys() & second.keys()):
        both = first[d], second[d]
        for matched, scales in kept.items():
            values = np.array([each.probability for each in both]) / scales
            with np.errstate(all="ignore"):
                ratio = float(values[0] / values[1])
            spread = _combined(
                *(e.spread if matched == "nothing" else e.over_density for e in both)
            )
            (low, high), p_value = spread.interval(ratio), _p_value(ratio, spread)
            thinned, reliable = (values * scales.min()).tolist(), all(e.is_reliable for e in both)
            yield Ratio(
                *pair, d, matched, ratio, low, high, p_value, thinned[0], thinned[1], reliable
            )


def _combined(first: Spread, second: Spread) -> Spread:
    """Of the ratio of two independent values, with Welch's degrees of freedom."""
    variance = first.relative_error**2 + second.relative_error**2
    if not variance > 0:
        return Spread(variance, first.freedom + second.freedom)
    shares = ((each.relative_error**2 / variance) ** 2 / each.freedom for each in (first, second))
    return Spread(math.sqrt(variance), 1 / sum(shares))


def _p_value(ratio: float, spread: Spread) -> float:
    if not 0 < ratio < math.inf:
        return math.nan
    if spread.relative_error == 0:
        return float(math.isclose(ratio, 1))
    return 2 * float(stdtr(spread.freedom, -abs(math.log(ratio)) / spread.relative_error))
