"""Counts the sets of nodes that hold a simplex, however many orderings of them are one."""

from __future__ import annotations

from collections import Counter
from functools import partial
from itertools import accumulate
from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_simplices
from nx_simplex._counting.options import Options
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.algorithms._visit_cost import excess_of, rough_simplices
from nx_simplex.algorithms.reference import FlagComplex, by_dimension
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph, ranked_of
from nx_simplex.signature import Signature

_SECONDS_A_SET = 1e-8
# A size decides what is cheap, so that every machine marks the same values. It takes a few seconds.
_CHEAP_SETS, _SHARE_OF_TIME_LEFT = 5e8, 0.2


def count_distinct(G: SimplexGraph, options: Options) -> dict[int, int]:
    max_dim = options.top_dimension(len(G))
    if not G.is_directed() or not max_dim:
        return count_simplices(G, options)

    def predict() -> tuple[float, int] | None:
        return excess_of(_most_sets(G, max(max_dim, 2)), lambda _: _SECONDS_A_SET, options)

    kernel = partial(load("analysis.distinct_sets").count, ranked_of(G), max_dim)
    shares = run_watched(kernel, len(G), "distinct sets", options, predict)
    counts = len(G), *map(sum, zip(*shares, strict=True))
    return {d: count for d, count in enumerate(counts) if count}


def reference_distinct(G: nx.Graph[Any], options: Options) -> dict[int, int]:
    listed = by_dimension(FlagComplex(G).simplices, 0, options.max_dim)
    return dict(Counter(len(nodes) - 1 for nodes in {frozenset(simplex) for _, simplex in listed}))


def distinct_if_cheap(G: SimplexGraph, signature: Signature, options: Options) -> dict[int, int]:
    """The sets of a graph with this signature, from dimension 2 for as far as they are cheap."""
    if not G.is_directed():
        return {d: count for d, count in signature.simplices.items() if d > 1 and signature.exact}
    if (top := max(signature.simplices, default=0)) < 2:
        return {}
    if sum(signature.simplices.values()) > _CHEAP_SETS:
        totals = accumulate(_most_sets(G, top))
        top = 1 + sum(total <= _CHEAP_SETS for total in totals)
    deadline = options.deadline.within(options.deadline.seconds_left() * _SHARE_OF_TIME_LEFT)
    try:
        counts = count_distinct(G, Options(top, options.threads, False, deadline))
    except TooExpensiveError:
        return {}
    return {d: count for d, count in counts.items() if d > 1}


def _most_sets(G: SimplexGraph, max_dim: int) -> list[float]:
    """Roughly, from dimension 2. Each is a simplex, and a clique if directions are ignored."""
    bounds = (rough_simplices(each, max_dim) for each in (G, SimplexGraph(G, False, weight=False)))
    return list(map(min, *bounds)) or [0.0]
