"""The counting calls as NetworkX dispatches them: a reference and a compiled version each."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_signature, count_simplices
from nx_simplex._counting.options import Options
from nx_simplex.algorithms._dispatch import dispatchable
from nx_simplex.algorithms._reference import FlagComplex
from nx_simplex.signature import Signature


def _count_listed(
    listing: Callable[[int], Iterator[Any]], first: int, options: Options
) -> dict[int, int]:
    if options.client is not None or options.checkpoint is not None:
        raise ValueError("client and checkpoint need the 'simplex' backend")
    counts = {}
    for d in itertools.count(first):
        if options.max_dim is not None and d > options.max_dim:
            break
        if not (found := sum(1 for _ in listing(d))):
            break
        counts[d] = found
    return counts


def reference_signature(G: nx.Graph[Any], options: Options) -> Signature:
    flag_complex = FlagComplex(G)
    return Signature(
        _count_listed(flag_complex.simplices, 0, options),
        _count_listed(flag_complex.almost_simplices, 1, options),
        directed=G.is_directed(),
        max_dim=options.max_dim,
    )


@dispatchable("simplex_counts", count_simplices)
def simplex_counts(G: nx.Graph[Any], options: Options) -> dict[int, int]:
    return _count_listed(FlagComplex(G).simplices, 0, options)


def _signature_under(name: str) -> Callable[..., Signature]:
    """Each public call has its own name in NetworkX, so that it can have its own priority."""
    return dispatchable(name, count_signature)(reference_signature)


simplex_signature = _signature_under("simplex_signature")
almost_simplex_counts = _signature_under("almost_simplex_counts")
simplex_closing_probabilities = _signature_under("simplex_closing_probabilities")
simplex_closing_contributions = _signature_under("simplex_closing_contributions")
