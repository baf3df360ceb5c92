"""How often the three motifs of two edges are closed (section 4.2.3)."""

from __future__ import annotations

from itertools import product
from typing import Any

import networkx as nx

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.algorithms.reference import FlagComplex
from nx_simplex.algorithms.wedges import MOTIF_ENDS, Wedges, chance, ratio
from nx_simplex.graph import GraphLike, SimplexGraph


def motif_closing_ratios(
    G: GraphLike,
    strict: bool = False,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[str, float]:
    """The share of each motif of two edges whose ends are joined, in either direction.

    The motifs are divergent (u <- w -> v), chain (u -> w -> v) and convergent (u -> w <- v).

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. An undirected edge counts as a reciprocal pair, so
        all three ratios of an undirected graph are its transitivity.
    strict : bool
        Count a motif only if neither of its two edges is reciprocated. The closing pair may be.
    time_limit : float or None
        Raise `TooExpensiveError` after this many seconds. None lifts the limit.
    n_jobs, progress, backend
        As for `simplex_signature`.

    Returns
    -------
    dict
        The ratios under "divergent", "chain" and "convergent", NaN for a motif that never occurs.
        "chance" is their value in a random graph of the same density p: 2p - p^2, or p if
        undirected.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.motif_closing_ratios(nx.DiGraph([(0, 1), (1, 2), (2, 0)]))
    {'divergent': nan, 'chain': 1.0, 'convergent': nan, 'chance': 0.75}
    """
    options = Options.checked(None, n_jobs, progress, time_limit, work="counting motifs")
    if strict not in (True, False):
        raise TypeError(f"strict must be True or False, not {strict!r}")
    return dispatch(_motif_closing_ratios, G, backend, bool(strict), options)


def _compiled(G: SimplexGraph, strict: bool, options: Options) -> dict[str, float]:
    return Wedges(G, options).ratios(strict)


@dispatchable("motif_closing_ratios", _compiled)
def _motif_closing_ratios(G: nx.Graph[Any], strict: bool, options: Options) -> dict[str, float]:
    flag_complex = FlagComplex(G)
    into, out = flag_complex.into, flag_complex.out
    ratios = {}
    for motif, ends in MOTIF_ENDS.items():
        closed = every = 0
        for centre in G:
            reciprocal = into[centre].keys() & out[centre].keys()
            sides = into[centre], out[centre]
            for u, v in product(sides[ends[0]], sides[ends[1]]):
                if u != v and not (strict and (u in reciprocal or v in reciprocal)):
                    every += 1
                    closed += v in out[u] or u in out[v]
        ratios[motif] = ratio(closed, every)
    return ratios | {"chance": chance(len(G), sum(map(len, out.values())), G.is_directed())}
