"""Lists of all small graphs with given properties, to test samplers against."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
from scipy.stats import chi2

import nx_simplex as nxs

# Seeds are fixed, so these decide once and for all.
FITS, MISFITS = 1e-3, 1e-9


def graph(n, edges, directed):
    G = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    G.add_edges_from(edges)
    return G


@cache
def signature_of(n, edges, directed):
    """By the plain Python reference, which shares no code with the chains."""
    return nxs.simplex_signature(graph(n, edges, directed), backend="networkx")


def degree_sequence(edges, directed):
    tails, heads = Counter(u for u, _ in edges), Counter(v for _, v in edges)
    return (tails, heads) if directed else tails + heads


def reciprocal(edges):
    return sum((v, u) in edges for u, v in edges) // 2


def graphs_like(n, edges, directed, degrees=False, pairs=False):
    """Every graph that shares these properties, and its size, with `edges`."""
    wanted = degree_sequence(edges, directed)
    if degrees and directed:
        rows = (combinations([(u, v) for v in range(n) if v != u], wanted[0][u]) for u in range(n))
        candidates = (sum(choice, ()) for choice in product(*rows))
    else:
        places = permutations(range(n), 2) if directed else combinations(range(n), 2)
        candidates = combinations(places, len(edges))
    return [
        other
        for other in map(frozenset, candidates)
        if (not degrees or degree_sequence(other, directed) == wanted)
        and (not pairs or reciprocal(other) == reciprocal(edges))
    ]


def fit(drawn, weights):
    """The chi-square p-value of drawing these graphs with chances in proportion to `weights`."""
    return fit_within_classes(drawn, dict.fromkeys(weights, 0), weights)


def fit_within_classes(drawn, classes, weights=None):
    """As `fit` within each class of ``{graph: class}``, however often the classes are drawn."""
    seen, members = Counter(drawn), defaultdict(list)
    assert set(seen) <= set(classes)
    for edges, key in classes.items():
        members[key].append(edges)
    statistic = freedom = 0
    for group in members.values():
        counts = np.array([seen[edges] for edges in group])
        shares = np.array([1.0 if weights is None else weights[edges] for edges in group])
        expected = counts.sum() * shares / shares.sum()
        if expected.mean() >= 3:
            statistic += ((counts - expected) ** 2 / expected).sum()
            freedom += len(group) - 1
    assert freedom > 0
    return chi2.sf(statistic, freedom)
