"""Errors of a signature, from how it changes when nodes are left out."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.algorithms.counts import signature_with
from nx_simplex.algorithms.participation import both_participations, check_affordable
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, group_numbers, induced
from nx_simplex.graph.positions import position_array

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]

# A dimension is carried by a few nodes if half of its participation is in fewer than the first of
# these, or in fewer than the second and under a hundredth of the graph.
_ENOUGH_NODES, _ENOUGH_IN_A_CORE = 20, 100


class Spread(NamedTuple):
    """A standard error as a share of its value, and its degrees of freedom."""

    relative_error: float
    freedom: float

    @classmethod
    def of(cls, factors: Floats, shares: Floats) -> Spread:
        """From the factor by which a value changes without each block, and their shares of nodes.

        Unequal blocks are weighted as by Busing, Meijer and van der Leeden (1999). The degrees of
        freedom are the effective number of blocks that carry the variance, by Satterthwaite's rule.
        """
        blocks, changes = len(factors), (1 - shares) * (1 - factors)
        terms = (changes / shares - changes.sum()) ** 2 * shares / (1 - shares) / blocks
        if not (variance := float(terms.sum())) > 1e-24:
            return cls(variance * 0, blocks - 1)  # NaN stays NaN.
        return cls(math.sqrt(variance), min(blocks - 1, 1 / float(((terms / variance) ** 2).sum())))

    def interval(self, value: float) -> tuple[float, float]:
        """At 95%, on a log scale. It is everything if there is nothing to go by."""
        if not (0 < value < math.inf and math.isfinite(self.relative_error)):
            return 0.0, math.inf
        factor = math.exp(min(700, float(stdtrit(self.freedom, 0.975)) * self.relative_error))
        return value / factor, value * factor


@dataclass(frozen=True)
class Dimension:
    """`over_density` is the spread of p_d / p_1. `carriers` are the vertices that have half of the
    participation, the most first."""

    probability: float
    spread: Spread
    over_density: Spread
    carriers: NDArray[np.int64]
    is_reliable: bool

    @property
    def interval(self) -> tuple[float, float]:
        low, high = self.spread.interval(self.probability)
        return low, min(high, 1.0)


def jackknife_signature(
    G: GraphLike,
    blocks: Any = None,
    positions: Any = None,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> pd.DataFrame:
    """Closing probabilities with error bars, by leaving out nodes, regions or groups.

    The errors say how p_d would vary if other neurons had been drawn from the same tissue. They do
    not cover differences between animals or faults of reconstruction, and are no null model.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    blocks : int or groups, optional
        What is left out at a time. By default one node, which takes one pass. A number cuts
        `positions` into so many compact regions of equal size, and groups are as `null_models`
        takes them. Each block takes a recount.
    positions : optional
        As for `null_models`; only with a number of `blocks`.
    max_dim, n_jobs, progress, time_limit, backend
        As for `simplex_signature`.

    Returns
    -------
    pandas.DataFrame
        A row for each d from 1, which is also its index, with ``d``, ``probability``,
        ``standard_error``, ``low`` and ``high`` (a 95% interval), ``nodes_for_half`` (the fewest
        nodes that have half of all participation in d-simplices) and ``reliable``, which is False
        where those are so few that the interval cannot be trusted.

    Raises
    ------
    TooExpensiveError
        If visiting every simplex passes `time_limit`, or is predicted to. Try its ``max_dim``.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> errors = nxs.jackknife_signature(nxs.datasets.celegans(), max_dim=2)
    >>> errors.loc[2, ["probability", "low", "high"]].astype(float).round(2).tolist()
    [0.15, 0.12, 0.19]
    """
    with needs_extra("files", "jackknife_signature"):
        import pandas as pd

    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="the jackknife")
    graph = as_simplex_graph(G)
    numbers = block_numbers(graph, blocks, positions)
    check_affordable([(graph, recounts(numbers))], options)
    found = jackknife(graph, numbers, options, backend)
    rows = [
        (
            *(d, each.probability, each.probability * each.spread.relative_error),
            *(*each.interval, len(each.carriers), each.is_reliable),
        )
        for d, each in found.items()
    ]
    names = ["d", "probability", "standard_error", "low", "high", "nodes_for_half", "reliable"]
    return pd.DataFrame(rows, index=list(found), columns=names)


def jackknife(
    graph: SimplexGraph, blocks: NDArray[Any] | None, options: Options, backend: str | None = None
) -> dict[int, Dimension]:
    """`blocks` numbers each node's block from 0."""
    participation = both_participations(graph, options, backend)
    if not participation:
        return {}
    # As Python integers, since a sum over the nodes can pass 64 bits.
    totals = {d: [sum(c.tolist()) // (d + 1) for c in both] for d, both in participation.items()}
    without = {d: np.array(totals[d], float)[:, None] - both for d, both in participation.items()}
    shares = np.full(len(graph), 1 / len(graph))
    if blocks is not None:
        without, shares = _recounted(graph, blocks, totals, options, backend), np.bincount(blocks)
        shares = shares / len(graph)
    found, enough = {}, min(max(_ENOUGH_NODES, len(graph) / 100), _ENOUGH_IN_A_CORE)
    with np.errstate(all="ignore"):
        # A p_d of 0 stays 0, which is a factor of 1.
        factors = {
            d: n / a / (totals[d][0] / totals[d][1]) if totals[d][0] else a / a
            for d, (n, a) in without.items()
        }
        for d, (simplices, almost) in totals.items():
            spread = Spread.of(factors[d], shares)
            carriers = _carriers(participation[d][0])
            found[d] = Dimension(
                math.comb(d + 1, 2) * simplices / almost,
                spread,
                Spread.of(factors[d] / factors[1], shares),
                carriers,
                len(carriers) >= enough and math.isfinite(spread.relative_error),
            )
    return found


def block_numbers(graph: SimplexGraph, blocks: Any, positions: Any) -> NDArray[Any] | None:
    if isinstance(blocks, Integral) != (positions is not None):
        raise ValueError("positions and a number of blocks go together: give both, or neither")
    if blocks is None:
        return None
    if positions is not None:
        count = whole_number("blocks", blocks, least=2, most=len(graph))
        return _regions(position_array(graph, positions), count)
    numbers, groups = group_numbers(graph, blocks)
    if len(groups) < 2:
        raise ArgumentError("blocks", "must make at least two groups")
    return numbers


def recounts(blocks: NDArray[Any] | None) -> int:
    return 0 if blocks is None else int(blocks.max()) + 1


def _regions(points: Floats, count: int) -> NDArray[np.int64]:
    """Cut across the longest side, again and again."""
    numbers = np.zeros(len(points), np.int64)
    parts = [(np.arange(len(points)), 0, count)]
    while parts:
        members, first, regions = parts.pop()
        numbers[members] = first
        if half := regions // 2:
            along = points[members, np.argmax(points[members].std(axis=0))]
            members, cut = members[np.argsort(along, kind="stable")], len(members) * half // regions
            parts += (members[:cut], first, half), (members[cut:], first + half, regions - half)
    return numbers


def _recounted(
    graph: SimplexGraph,
    blocks: NDArray[Any],
    totals: dict[int, list[int]],
    options: Options,
    backend: str | None,
) -> dict[int, Floats]:
    """By dimension, the simplices and the almost-simplices without each block."""
    count, deadline, started = recounts(blocks), options.deadline, time.perf_counter()
    without = {d: np.zeros((2, count)) for d in totals}
    with ProgressBar("leaving out blocks", options.progress) as bar:
        for block in range(count):
            rest = induced(graph, np.flatnonzero(blocks != block).tolist())
            signature = signature_with(rest, replace(options, progress=False), backend)
            for d, counts in without.items():
                counts[:, block] = (
                    signature.simplices.get(d, 0),
                    signature.almost_simplices.get(d, 0),
                )
            spent = time.perf_counter() - started
            if (
                spent > 0.5
                and (needed := spent * (count / (block + 1) - 1)) > deadline.seconds_left()
            ):
                raise deadline.error(deadline.elapsed() + needed, alternative="fewer blocks")
            deadline.check()
            bar.show((block + 1) / count)
    return without


def _carriers(participation: NDArray[np.int64]) -> NDArray[np.int64]:
    order = np.argsort(-participation, kind="stable")
    running = np.cumsum(participation[order], dtype=float)
    return order[: np.searchsorted(running, running[-1] / 2) + bool(running[-1])]
