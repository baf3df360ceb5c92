"""The closing ratios of motifs, strict or not, from one count of a graph's wedges."""

from fractions import Fraction
from functools import partial
from itertools import product
from math import nan

from nx_simplex._counting.options import Options
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.algorithms.watched import run_watched
from nx_simplex.graph import SimplexGraph, edges_of, ranked_of

# The kernel's kinds of neighbour, and the two that each motif has around its centre.
_INTO, _OUT, _BOTH = range(3)
MOTIF_ENDS = {"divergent": (_OUT, _OUT), "chain": (_INTO, _OUT), "convergent": (_INTO, _INTO)}
MOTIFS = tuple(MOTIF_ENDS)


class Wedges:
    def __init__(self, G: SimplexGraph, options: Options) -> None:
        kernel = partial(load("analysis.triangles").wedges, ranked_of(G))
        self._shares = run_watched(kernel, len(G), "motifs", options)
        self._chance = chance(len(G), len(edges_of(G).indices), G.is_directed())

    def ratios(self, strict: bool) -> dict[str, float]:
        ratios = {}
        for motif, ends in MOTIF_ENDS.items():
            kinds = list(product(*([end] if strict else [end, _BOTH] for end in ends)))
            ratios[motif] = ratio(
                sum(closed[i][j] for _, closed in self._shares for i, j in kinds),
                sum(every[i][j] for every, _ in self._shares for i, j in kinds),
            )
        return ratios | {"chance": self._chance}


def ratio(part: int, whole: int) -> float:
    return part / whole if whole else nan


def chance(n: int, joined_ordered_pairs: int, directed: bool) -> float:
    if n < 2:
        return nan
    p = Fraction(joined_ordered_pairs, n * (n - 1))
    return float(2 * p - p * p if directed else p)
