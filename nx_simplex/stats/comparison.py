"""The result of `compare_signatures`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from nx_simplex._public import public
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.text import aligned, printable
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.signature import Signature
from nx_simplex.stats.compared import Compared, warnings_of
from nx_simplex.stats.effects import table_of
from nx_simplex.stats.ladder import ONLY_GRAPH
from nx_simplex.stats.text import MEASURES, NO_DIAGNOSTICS, effect_text, meanings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@public
class SignatureComparison:
    """The result of `compare_signatures`. It prints as a table of effect sizes.

    Attributes
    ----------
    signatures : dict
        The `Signature` of each observed graph. A graph without a name is "graph".
    diagnostics : dict
        By ``(graph, null)``; None for samples that came without any.
    left_out : dict
        By ``(graph, null)``, why that null model is missing.
    converged : bool or None
        Whether the samples of all null models are ready. None if some came without diagnostics.
    warnings : list of str
    """

    def __init__(self, graphs: Sequence[Compared], is_ladder: bool) -> None:
        self._graphs, self._is_ladder = graphs, is_ladder

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_graphs": [graph.fields() for graph in self._graphs]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _graphs=[Compared.of(**graph) for graph in state["_graphs"]])

    @property
    def signatures(self) -> dict[Any, Signature]:
        return {graph.name: graph.signature for graph in self._graphs}

    @property
    def diagnostics(self) -> dict[tuple[Any, Any], Diagnostics | None]:
        return {
            (graph.name, null): outcome.diagnostics
            for graph in self._graphs
            for null, outcome in graph.outcomes.items()
        }

    @property
    def left_out(self) -> dict[tuple[Any, Any], str]:
        return {(g.name, null): why for g in self._graphs for null, why in g.left_out.items()}

    @property
    def converged(self) -> bool | None:
        marks = {o.converged for graph in self._graphs for o in graph.outcomes.values()}
        return False if False in marks else None if None in marks else True

    @property
    def warnings(self) -> list[str]:
        return warnings_of(self._graphs, "Raise time_limit")

    def to_pandas(self) -> pd.DataFrame:
        """A table with a row for each ``graph``, ``null``, ``quantity`` and dimension ``d``.

        It has the ``observed`` value; the ``mean`` of the null values, their central 95% from
        ``low`` to ``high``, and the number of ``samples`` that have a value; ``ratio``,
        ``difference``, ``z_score`` and ``p_value``; the marks ``few_simplices``, ``converged``,
        ``preserved`` and ``depends_on_method``; and ``p_adjusted``, which is corrected for all rows
        of that graph and null model.
        """
        with needs_extra("files", "SignatureComparison.to_pandas"):
            import pandas as pd

        rows = [
            ((graph.name, null, quantity, d), effect)
            for graph in self._graphs
            for null, outcome in graph.outcomes.items()
            for quantity, effects in outcome.effects.items()
            for d, effect in effects.items()
        ]
        keys = pd.DataFrame([key for key, _ in rows], columns=["graph", "null", "quantity", "d"])
        return keys.join(table_of(effect for _, effect in rows)).astype({"observed": float})

    def plot(self, *, max_dim: int | None = None) -> Figure:
        """Draw the effect sizes, with a colour for each null model.

        One graph is drawn by dimension, with the values themselves below. Several get a panel for
        each quantity and dimension, by default up to dimension 5.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_simplex.drawing.comparison import plot_comparison

        return plot_comparison(self._graphs, self._is_ladder, max_dim)

    def __repr__(self) -> str:
        lines = ["Observed over the mean of each null model; for p-hat, observed less that mean."]
        for graph in self._graphs:
            lines += [] if graph.label == ONLY_GRAPH else ["", printable(graph.label)]
            lines += aligned(list(_rows(graph))) if graph.outcomes else []
            lines += [f"{null!r} is left out: {why}." for null, why in graph.left_out.items()]
        lines += [NO_DIAGNOSTICS] * any(found is None for found in self.diagnostics.values())
        return "\n".join([*lines, *meanings("\n".join(lines))])


def _rows(graph: Compared) -> Iterator[list[str]]:
    yield ["", "observed", *map(printable, graph.outcomes)]
    for quantity, symbol in ("simplices", "N"), ("probabilities", "p"), ("contributions", "p-hat"):
        columns = [outcome.effects[quantity] for outcome in graph.outcomes.values()]
        for d in sorted(set().union(*columns) - {0, 1}):
            observed = next(column[d].observed for column in columns if d in column)
            shown = f"{observed:,}" if isinstance(observed, int) else f"{observed:.3g}"
            cells = (effect_text(column.get(d), MEASURES[quantity]) for column in columns)
            if not math.isnan(observed):
                yield [f"{symbol}_{d}", shown, *cells]
