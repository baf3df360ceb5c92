"""Target signatures: reading them as exact fractions, and refusing those that no graph has."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from numbers import Rational
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_simplex._runtime.arguments import whole_number
from nx_simplex.exceptions import InfeasibleTargetError
from nx_simplex.signature import Signature, exact_probabilities

TargetLike: TypeAlias = Mapping[Any, Any] | Signature
Target: TypeAlias = dict[int, Fraction]

# The share of floats that may be taken for a small fraction by coincidence.
_COINCIDENCE = Fraction(1, 2**12)


def parse_target(p: TargetLike) -> Target:
    """``{d: p_d}`` in order of dimension, from a mapping, a `Signature` or its `to_dict()`.

    Dimensions and probabilities may be text, as in JSON or on a command line: ``{"2": "1/3"}``.
    """
    if isinstance(p, Mapping) and "probabilities" in p:
        p = Signature.from_dict(p)
    if isinstance(p, Signature):
        p = exact_probabilities(p)
    if not isinstance(p, Mapping):
        raise TypeError(
            f"a target must be a dict {{dimension: probability}} or a Signature, "
            f"not {type(p).__name__}"
        )
    target: Target = {}
    for key, value in p.items():
        is_digits = isinstance(key, str) and key.strip().isdecimal()
        d = whole_number("a target's dimension", int(key) if is_digits else key, least=1)
        if d in target:
            raise ValueError(f"the target gives p_{d} twice")
        target[d] = _probability(f"p_{d}", value)
    return dict(sorted(target.items()))


def is_directed(p: TargetLike, create_using: Any) -> bool:
    """Whether the graph to build is directed: as `create_using` says, or else as `p` does."""
    if create_using is None:
        return p.directed if isinstance(p, Signature) else bool(p.get("directed", True))
    example = create_using() if isinstance(create_using, type) else create_using
    if not isinstance(example, nx.Graph):
        raise TypeError(f"create_using must be a NetworkX graph or class, not {create_using!r}")
    return example.is_directed()


def _probability(name: str, value: Any) -> Fraction:
    number = value
    if isinstance(value, str):
        try:
            number = Fraction(value) if "/" in value else float(value)
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"{name} must be a number like 0.3 or 1/3, not {value!r}") from None
    if isinstance(number, bool) or not isinstance(number, Rational | Decimal | float | np.floating):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return _exact(name, number)


def _exact(name: str, number: Any) -> Fraction:
    if (isinstance(number, Decimal) and number.is_nan()) or not 0 <= number <= 1:
        raise ValueError(f"{name} must be between 0 and 1, not {number}")
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    return Fraction(number) if isinstance(number, Decimal) else _intended_fraction(number)


def _intended_fraction(x: Any) -> Fraction:
    """The small fraction that rounds to the float `x`, else its decimal text.

    About a * b * epsilon of all floats are as near to a fraction as simple as a / b, so the
    simple ones can be told from coincidence: 1/3 is a third, and 0.3333 is 3333/10000.
    """
    stored = Fraction(*x.as_integer_ratio())
    if stored:
        epsilon = Fraction(*np.finfo(type(x)).eps.as_integer_ratio())
        largest_denominator = math.isqrt(int(_COINCIDENCE / epsilon / stored))
        nearest = stored.limit_denominator(max(1, largest_denominator))
        if nearest.numerator * nearest.denominator * epsilon <= _COINCIDENCE and (
            type(x)(float(nearest)) == x
        ):
            return nearest
    return Fraction(str(x))


def as_text(p: Fraction) -> str:
    """A probability for a message."""
    return str(p) if p.denominator < 100 and 100 % p.denominator else f"{float(p):.6g}"


def refuse_impossible(target: Target, directed: bool, n: int | None = None) -> None:
    """Raise `InfeasibleTargetError` if provably no graph, on `n` nodes if given, has `target`.

    A zero above a zero passes: it asks for no simplices there, and there are none.
    """
    for (low, p_low), (d, p) in combinations(sorted(target.items()), 2):
        pair = f"no graph has p_{low} = {as_text(p_low)} and p_{d} = {as_text(p)}"
        if p_low == 0 and p > 0:
            raise InfeasibleTargetError(f"{pair}: every {d}-simplex contains {low}-simplices")
        if p_low == 1 and p < 1:
            raise InfeasibleTargetError(
                f"{pair}: every open almost-{d}-simplex contains an open almost-{low}-simplex"
            )
        if low == 1 and p < (least := _least_probability(d, p_low, directed, n)):
            raise InfeasibleTargetError(f"{pair}: so many edges force p_{d} >= {as_text(least)}")
    for d, p in target.items():
        if n is not None and p > 0 and d >= n:
            raise InfeasibleTargetError(
                f"no graph on {n} nodes has p_{d} = {as_text(p)}: a {d}-simplex has {d + 1} nodes"
            )


def _least_probability(d: int, density: Fraction, directed: bool, n: int | None) -> Fraction:
    """A lower bound on p_d in any graph with p_1 = `density`.

    A sequence of d + 1 nodes lacks C(d + 1, 2) (1 - p_1) of its edges on average, which bounds
    both the share that are no simplex and the share that are an open almost-simplex.
    """
    missing = 1 - density
    complete = 1 - math.comb(d + 1, 2) * missing
    least = complete / (complete + missing) if complete > 0 else Fraction(0)
    if d == 2 and not directed and n is not None and density * (n - 1) > 1:
        # Goodman: the ends of an edge share all the neighbours that the other nodes cannot hold.
        least = max(least, 2 - (n - 2) / (density * (n - 1) - 1))
    return least
