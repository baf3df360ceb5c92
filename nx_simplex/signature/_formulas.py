"""From counts to closing probabilities and their contributions (Definitions 8 and 9)."""

from collections.abc import Mapping
from fractions import Fraction
from math import comb


def closing_probabilities(
    simplices: Mapping[int, int], almost_simplices: Mapping[int, int]
) -> dict[int, Fraction]:
    """p_d = C(d + 1, 2) N_d / A_d: a d-simplex closes one almost-simplex for each edge."""
    return {
        d: Fraction(comb(d + 1, 2) * simplices.get(d, 0), almost)
        for d, almost in almost_simplices.items()
    }


def closing_contributions(
    probabilities: Mapping[int, Fraction], order: int | None = None
) -> dict[int, Fraction]:
    """What is left of each p_d once the dimensions below it, up to `order`, are subtracted.

    The sums alternate and their terms grow like 2^d, so floats would lose every digit.
    """
    contributions: dict[int, Fraction] = {}
    for d, p in probabilities.items():
        last = d - 1 if order is None else min(d - 1, order)
        explained = sum(comb(d - 1, i - 1) * contributions[i] for i in range(1, last + 1))
        contributions[d] = p - explained
    return contributions
