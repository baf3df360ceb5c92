"""The Betti numbers and the Euler characteristic of a graph's flag complex."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_simplices
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.checkpoint import Path
from nx_simplex._runtime.memory import Memory
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import reference_counts
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike
from nx_simplex.homology._bounds import bound
from nx_simplex.homology._exact import exact_betti_numbers
from nx_simplex.homology._reference import reference_betti_numbers
from nx_simplex.homology._resources import Resources, checked_prime

DEFAULT_BOUNDS_SECONDS = 60.0


def betti_numbers(
    G: GraphLike,
    min_dim: int = 0,
    max_dim: int | None = None,
    coeff: int = 2,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> dict[int, int]:
    """The exact Betti numbers of the directed flag complex, or if undirected the clique complex.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. A reciprocal pair is two edges, and so a circle.
    min_dim, max_dim : int, optional
        The dimensions to report. The values are those of the whole complex, not of its skeleton,
        so simplices are listed up to ``max_dim + 1``.
    coeff : int
        The number of elements of the field: a prime below 2^15.
    time_limit : float or None
        Stop after this many seconds. None lifts the limit.
    memory_limit : float, optional
        The most bytes to use, besides the graph. By default half of the memory of the machine, or
        of the container or cluster job.
    n_jobs, progress, backend
        As for `simplex_signature`.

    Returns
    -------
    dict
        ``{d: beta_d}`` up to the top dimension. They are unreduced: beta_0 is the number of weakly
        connected components.

    Raises
    ------
    TooExpensiveError
        If the work passes `time_limit` or, as a `MemoryLimitError`, `memory_limit`, or is
        predicted to by far. Try `max_dim` or `betti_bounds`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.betti_numbers(nx.octahedral_graph())
    {0: 1, 1: 0, 2: 1}
    >>> nxs.betti_numbers(nx.complete_graph(4, nx.DiGraph))
    {0: 1, 1: 0, 2: 0, 3: 9}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="computing Betti numbers")
    return dispatch(_betti_numbers, G, backend, *_checked(min_dim, coeff, memory_limit, options))


def betti_bounds(
    G: GraphLike,
    time_limit: float | None = DEFAULT_BOUNDS_SECONDS,
    *,
    min_dim: int = 0,
    max_dim: int | None = None,
    coeff: int = 2,
    n_jobs: int | None = None,
    progress: bool | None = None,
    memory_limit: float | None = None,
    backend: str | None = None,
) -> dict[int, tuple[int, int]]:
    """Proven bounds on the Betti numbers, as narrow as `time_limit` and `memory_limit` allow.

    The arguments are those of `betti_numbers`, but reaching a limit is no error. How narrow the
    bounds get depends on the machine.

    Returns
    -------
    dict
        ``{d: (low, high)}``, equal where the value is known. If the simplices cannot even be
        counted, the keys go on to a dimension that the top one cannot exceed.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.betti_bounds(nx.cycle_graph(5))
    {0: (1, 1), 1: (1, 1)}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="bounding Betti numbers")
    return dispatch(_betti_bounds, G, backend, *_checked(min_dim, coeff, memory_limit, options))


def euler_characteristic(
    G: GraphLike,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    client: Any = None,
    checkpoint: Path | None = None,
    backend: str | None = None,
) -> int:
    """N_0 - N_1 + N_2 - ..., which is also the alternating sum of the Betti numbers.

    It needs only `simplex_counts`, whose options and errors it has, and lists no simplex.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.euler_characteristic(nx.octahedral_graph())
    2
    """
    options = Options.checked(None, n_jobs, progress, time_limit, client, checkpoint)
    return alternating_sum(dispatch(_counts, G, backend, options))


def alternating_sum(counts: Mapping[int, int]) -> int:
    return sum(-count if d % 2 else count for d, count in counts.items())


def _checked(
    min_dim: int, coeff: int, memory_limit: float | None, options: Options
) -> tuple[int, Resources]:
    min_dim = whole_number("min_dim", min_dim)
    if options.max_dim is not None and min_dim > options.max_dim:
        problem = f"must not be above the highest dimension, {options.max_dim}, but is {min_dim}"
        raise ArgumentError("min_dim", problem)
    memory = Memory(memory_limit, options.deadline.work)
    return min_dim, Resources(checked_prime(coeff), options, memory)


_counts = dispatchable("euler_characteristic", count_simplices)(reference_counts)
_betti_numbers = dispatchable("betti_numbers", exact_betti_numbers)(reference_betti_numbers)


@dispatchable("betti_bounds", bound)
def _betti_bounds(
    G: nx.Graph[Any], min_dim: int, resources: Resources
) -> dict[int, tuple[int, int]]:
    return {d: (b, b) for d, b in reference_betti_numbers(G, min_dim, resources).items()}
