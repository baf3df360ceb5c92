"""The result of `compare_graphs`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_simplex._public import public
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.text import aligned, printable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# Each value of `matched`, and its heading.
MATCHINGS = {"nothing": "as they are", "density": "same density", "mean_degree": "same mean degree"}
_VERDICTS = {1: "higher", -1: "lower", 0: "not shown to differ"}


class Ratio(NamedTuple):
    """The fields are the columns of the table."""

    first: Any
    second: Any
    d: int
    matched: str
    ratio: float
    low: float
    high: float
    p_value: float
    first_probability: float
    second_probability: float
    reliable: bool

    @property
    def sign(self) -> int:
        return (self.low > 1) - (self.high < 1)


# The ratios of one pair of graphs: for each dimension, one for each matching.
Pair = list[list[Ratio]]


@public
class GraphComparison:
    """The result of `compare_graphs`. It prints as a table for each pair, with its conclusions."""

    def __init__(self, ratios: Iterable[Sequence[Any]]) -> None:
        self._rows = [tuple(ratio) for ratio in ratios]  # Plain data, for a pickle.

    @property
    def conclusions(self) -> list[str]:
        """A sentence for each pair of graphs and each d from 2 whose intervals can be trusted."""
        return [
            f"{title_of(pair)}: {sentence}"
            for pair in pairs_of(self)
            for sentence in _conclusions(pair)
        ]

    def to_pandas(self) -> pd.DataFrame:
        """A table with a row for each pair of graphs, each d and each matching.

        ``first`` and ``second`` are the graphs' names, and ``matched`` is "nothing", "density" or
        "mean_degree". ``ratio`` is ``first_probability`` over ``second_probability``, their p_d
        after thinning, with a 95% interval from ``low`` to ``high`` and a ``p_value`` for that
        row alone. ``reliable`` is False where a few nodes carry the dimension in either graph.
        ``depends_on_matching`` says that the three intervals lie differently with respect to 1.
        """
        with needs_extra("files", "GraphComparison.to_pandas"):
            import pandas as pd

        return pd.DataFrame(rows_of(self))

    def plot(self) -> Figure:
        """Draw the ratios and their intervals, a panel for each pair, and return the figure."""
        from nx_simplex.drawing.ratios import plot_ratios

        return plot_ratios(self)

    def __repr__(self) -> str:
        return "\n\n".join("\n".join(_lines(pair)) for pair in pairs_of(self))


def pairs_of(comparison: GraphComparison) -> list[Pair]:
    ratios = (Ratio(*row) for row in comparison._rows)  # noqa: SLF001
    return [
        [list(three) for _, three in groupby(of_pair, lambda ratio: ratio.d)]
        for _, of_pair in groupby(ratios, lambda ratio: ratio[:2])
    ]


def rows_of(comparison: GraphComparison) -> list[dict[str, Any]]:
    return [
        ratio._asdict() | {"depends_on_matching": depends_on_matching(three)}
        for pair in pairs_of(comparison)
        for three in pair
        for ratio in three
    ]


def title_of(pair: Pair) -> str:
    return f"{printable(pair[0][0].first)} over {printable(pair[0][0].second)}"


def depends_on_matching(three: Sequence[Ratio]) -> bool:
    """Not at d = 1, where the matched ratios follow from the matching."""
    return three[0].d > 1 and len({ratio.sign for ratio in three}) > 1


def _conclusions(pair: Pair) -> Iterator[str]:
    for three in pair[1:]:
        name = f"p_{three[0].d}"
        if three[0].reliable and depends_on_matching(three):
            plain, density, degree = (_VERDICTS[ratio.sign] for ratio in three)
            yield (
                f"{name} DEPENDS ON THE MATCHING. It is {plain} as they are, {density} at the same "
                f"density, and {degree} at the same mean degree."
            )
        elif three[0].reliable:
            yield f"{name} is {_VERDICTS[three[0].sign]}, whatever is matched."


def _lines(pair: Pair) -> Iterator[str]:
    yield f"p_d of {title_of(pair)}, with 95% intervals"
    rows = [
        [
            str(three[0].d),
            *(f"{r.ratio:.3g} ({r.low:.3g} to {r.high:.3g})" for r in three),
            "" if three[0].reliable else "†",
        ]
        for three in pair
    ]
    rows[0][2:4] = "", ""
    yield from aligned([["d", *MATCHINGS.values(), ""], *rows])
    if not all(three[0].reliable for three in pair):
        yield "† cannot be trusted: in one graph, a few nodes carry half of these simplices."
    yield from _conclusions(pair)
