"""From the graphs or results that a user gives to a plot, to runs by label."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from nx_simplex._counting.options import Options
from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.algorithms.distinct import distinct_if_cheap
from nx_simplex.graph import SimplexGraph, as_simplex_graph
from nx_simplex.signature import Signature

T = TypeVar("T")


class _Counted(Signature):
    """The signature of a graph that is at hand, so that its distinct sets can be counted too."""

    def __init__(self, graph: SimplexGraph, max_dim: int | None) -> None:
        own = simplex_signature(graph, max_dim=max_dim)
        super().__init__(
            own.simplices, own.almost_simplices, directed=own.directed, max_dim=max_dim
        )
        self.distinct = distinct_if_cheap(graph, own, Options.checked())


def labelled_runs(
    data: Any, convert: Callable[[Any], T], is_result: Callable[[Any], bool] = lambda _: False
) -> dict[Any, list[T]]:
    """``{label: runs}`` from one thing, a sequence of runs or a mapping; no label is None."""
    labelled = data if isinstance(data, Mapping) and not is_result(data) else {None: data}
    series = {}
    for label, runs in labelled.items():
        if hasattr(runs, "simplex_graphs"):  # Null models, which would each build a NetworkX graph.
            runs = map(SimplexGraph, runs.simplex_graphs())
        several = isinstance(runs, Sequence | Iterator) and not isinstance(runs, str | bytes)
        series[label] = [convert(run) for run in (runs if several else [runs])]
    if not series or not all(series.values()):
        raise ValueError("there is nothing to plot: a list or dict of graphs is empty")
    return series


def labelled_signatures(data: Any, max_dim: int | None) -> dict[Any, list[Signature]]:
    def is_stored(item: Any) -> bool:
        return isinstance(item, Mapping) and "format" in item and "simplices" in item

    def convert(item: Any) -> Signature:
        if is_stored(item):
            return Signature.from_dict(item)
        return item if isinstance(item, Signature) else _Counted(as_simplex_graph(item), max_dim)

    return labelled_runs(data, convert, is_stored)
