"""`Signature`: a graph's counts and closing probabilities by dimension."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex

from nx_simplex._public import public
from nx_simplex._runtime.arguments import optional_whole_number
from nx_simplex._runtime.extras import needs_extra
from nx_simplex.signature._format import FIELDS, Estimate, Intervals, decode, encode
from nx_simplex.signature._formulas import closing_contributions, closing_probabilities
from nx_simplex.signature._table import html_table, text_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@public
class Signature:
    """The simplices, almost-simplices and closing probabilities of a graph, by dimension.

    `simplex_signature`, `estimate_signature` and `Signature.from_dict` make one. It is immutable,
    and prints as a table.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.simplex_signature(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)]))
    d  simplices  almost-simplices         p      p-hat
    0          4
    1          4                12  0.333333   0.333333
    2          1                 7  0.428571  0.0952381
    """

    def __init__(
        self,
        simplices: Mapping[int, Any],
        almost_simplices: Mapping[int, Any],
        *,
        directed: bool = True,
        max_dim: int | None = None,
        _estimate: Estimate | None = None,
    ) -> None:
        self._simplices = dict(simplices)
        self._almost_simplices = dict(almost_simplices)
        self._directed = directed
        self._max_dim = max_dim
        self._estimate = _estimate

    @property
    def simplices(self) -> dict[int, Any]:
        """``{d: N_d}`` from 0 to the top dimension: ints if counted, floats if estimated."""
        return dict(self._simplices)

    @property
    def almost_simplices(self) -> dict[int, Any]:
        """``{d: A_d}`` from 1 to the last dimension that has an almost-simplex."""
        return dict(self._almost_simplices)

    @property
    def probabilities(self) -> dict[int, float]:
        """``{d: p_d}``, the share of the almost-d-simplices that are closed."""
        return {d: float(p) for d, p in exact_probabilities(self).items()}

    def contributions(self, order: int | None = None) -> dict[int, float]:
        """``{d: p-hat_d}``, the part of p_d that lower dimensions do not explain.

        ``order=k`` subtracts only the dimensions up to k, so 2 gives the paper's p-hat^(2).
        """
        order = optional_whole_number("order", order)
        return {
            d: float(c) for d, c in closing_contributions(exact_probabilities(self), order).items()
        }

    @property
    def directed(self) -> bool:
        """Whether the directed definitions were used."""
        return self._directed

    @property
    def max_dim(self) -> int | None:
        """The dimension at which the work was cut off, if it was asked to be."""
        return self._max_dim

    @property
    def exact(self) -> bool:
        """True for counts, False for an estimate."""
        return self._estimate is None

    @property
    def intervals(self) -> Intervals:
        """``intervals[field][d] == (low, high)`` at 95%; of zero width for what was counted.

        The fields are "simplices", "almost_simplices", "probabilities" and "contributions".
        """
        if self._estimate is None:
            return {
                field: {d: (value, value) for d, value in column.items()}
                for field, column in self._columns().items()
            }
        return {field: dict(bounds) for field, bounds in self._estimate.intervals.items()}

    @property
    def stopped(self) -> str | None:
        """Why an estimate ended, ``"rtol"`` or ``"time_limit"``; None for counts."""
        return None if self._estimate is None else self._estimate.stopped

    @property
    def unknown_from(self) -> int | None:
        """The first dimension that an estimate did not reach: missing there is not zero."""
        return None if self._estimate is None else self._estimate.unknown_from

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dump`, with dimensions as string keys."""
        return encode(self._columns(), self._directed, self._max_dim, self._estimate)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Signature:
        """The signature that `to_dict` or ``--json`` described.

        Raises
        ------
        ValueError
            If `data` is damaged, or has a format newer than this release reads.
        """
        return cls(**decode(data))

    def to_pandas(self) -> pd.DataFrame:
        """A table with a row for each dimension; an estimate adds ``_low`` and ``_high``."""
        with needs_extra("files", "Signature.to_pandas"):
            import pandas as pd

        columns = self._columns()
        if self.exact:
            columns["simplices"] = dict.fromkeys(self._almost_simplices, 0) | self._simplices
        else:
            for field, bounds in self.intervals.items():
                columns[f"{field}_low"] = {d: low for d, (low, _) in bounds.items()}
                columns[f"{field}_high"] = {d: high for d, (_, high) in bounds.items()}
        index = pd.Index(sorted({*self._simplices, *self._almost_simplices}), name="d", dtype=int)
        table = pd.DataFrame(index=index)
        for name, column in columns.items():
            dtype = "float64"
            if self.exact and name in FIELDS[:2]:
                # A float column would round the counts.
                dtype = "Int64" if max(column.values(), default=0) < 2**63 else "object"
            table[name] = pd.Series([column.get(d) for d in index], index=index, dtype=dtype)
        table.attrs["exact"] = self.exact
        return table

    def plot(
        self,
        ax: Axes | None = None,
        *,
        order: int | None = None,
        errors: pd.DataFrame | None = None,
    ) -> Axes:
        """Draw the contributions by dimension with matplotlib, and return the axes.

        With `errors`, this graph's table from `jackknife_signature`, it draws p_d with intervals.
        """
        from nx_simplex.drawing.signatures import plot_contributions, plot_errors

        if errors is None:
            return plot_contributions(self, order=order, ax=ax)
        if order not in (None, 0):
            raise ValueError("errors are those of p_d itself: leave out order")
        return plot_errors(self, errors, ax)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        # The parts of an estimate have no public class, so they are pickled as plain data.
        return (
            super().__reduce_ex__(protocol) if self.exact else (self.from_dict, (self.to_dict(),))
        )

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Signature) else NotImplemented

    def __hash__(self) -> int:
        return hash((*self._simplices.items(), *self._almost_simplices.items()))

    def __repr__(self) -> str:
        return text_table(self.to_dict())

    def _repr_html_(self) -> str:
        return html_table(self.to_dict())

    def _columns(self) -> dict[str, dict[int, Any]]:
        columns = self.simplices, self.almost_simplices, self.probabilities, self.contributions()
        return dict(zip(FIELDS, columns, strict=True))


def exact_probabilities(signature: Signature) -> dict[int, Fraction]:
    """``{d: p_d}`` as fractions, which are exact in the dimensions that were counted."""
    simplices, estimate = signature.simplices, signature._estimate  # noqa: SLF001
    if estimate is None:
        return closing_probabilities(simplices, signature.almost_simplices)
    counted = {
        d: almost
        for d, almost in signature.almost_simplices.items()
        if isinstance(almost, int) and isinstance(simplices.get(d), int)
    }
    estimated = {d: Fraction(p) for d, p in estimate.probabilities.items()}
    return estimated | closing_probabilities(simplices, counted)
