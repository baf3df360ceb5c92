"""Which graphs are compared, and with which null models."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.observed import checked_method, partition_for, preserved
from nx_simplex.graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    group_members,
    group_numbers,
    group_subgraphs,
    nodes_of,
)
from nx_simplex.graph.positions import position_array
from nx_simplex.stats._samples import (
    checked_samples,
    diagnostics_of,
    simplex_graphs,
)

# Each keeps what those before it keep.
LADDER = ("density", "degrees", "reciprocity", "groups", "distances", "signature")
# The name of a graph that is given without one.
ONLY_GRAPH = "graph"

_OWN_OPTIONS = ("preserve", "method", "max_dim", "rtol", "free_above", "bins", "sweeps", "chains")


@dataclass(frozen=True, eq=False)
class Observed:
    """A graph to compare. `label` is its name in full, such as "layer 2" for the group 2."""

    name: Any
    label: str
    graph: SimplexGraph
    groups: dict[Any, int] | None
    positions: NDArray[np.float64] | None

    @classmethod
    def of(cls, name: Any, label: str, G: GraphLike, groups: Any, positions: Any) -> Observed:
        graph = as_simplex_graph(G)
        if groups is not None:
            groups = dict(zip(graph, group_numbers(graph, groups)[0].tolist(), strict=True))
        if positions is not None:
            positions = position_array(graph, positions)
        return cls(name, label, graph, groups, positions)


@dataclass(frozen=True, eq=False)
class Null:
    """One null model of one graph: the `options` to draw it with, or else the user's `samples`."""

    name: Any
    observed: Observed
    options: Mapping[str, Any]
    samples: Sequence[GraphLike] | None = None
    # Whether `samples` are parts of the whole graph's null models, and the diagnostics of those.
    is_split: bool = False
    diagnostics: Diagnostics | None = None


def observed_graphs(G: Any, by: Any, groups: Any, positions: Any) -> list[Observed]:
    if not isinstance(G, Mapping):
        if by is not None:
            return observed_groups(as_simplex_graph(G), by, groups, positions)
        return [Observed.of(ONLY_GRAPH, ONLY_GRAPH, G, groups, positions)]
    if by is not None:
        raise ValueError("by splits one graph, and G is a dict: compare its graphs one at a time")
    if not G:
        raise ValueError("there is nothing to compare: the dict of graphs is empty")
    found, spell = [], _spelling(G)
    for name, each in G.items():
        try:
            found.append(Observed.of(name, spell(name), each, groups, positions))
        except (TypeError, ValueError) as error:
            error.args = (f"graph {name!r}: {error}",)
            raise
    return found


def observed_groups(graph: SimplexGraph, by: Any, groups: Any, positions: Any) -> list[Observed]:
    members = group_members(nodes_of(graph), by)
    if not members:
        raise ValueError(f"the graph has no nodes to split by {by!r}")
    if _is_in_node_order(positions):
        positions = dict(zip(graph, position_array(graph, positions), strict=True))
    attribute = "group" if hasattr(by, "items") else by
    spell = _spelling(members)
    return [
        Observed.of(value, f"{attribute} {spell(value)}", subgraph, groups, positions)
        for value, subgraph in zip(members, group_subgraphs(graph, members.values()), strict=True)
    ]


def ladder_of(graphs: Sequence[Observed], bins: Any, method: str | None = None) -> list[Null]:
    """The default null models, of all graphs rung by rung, so that the quick ones come first.

    Only with a `method` is there a rung that keeps the signature and the counts.
    """
    nulls = []
    for top, name in enumerate(LADDER):
        for observed in graphs:
            offered = {
                "density": True,
                "degrees": True,
                "reciprocity": observed.graph.is_directed(),
                "groups": len(set((observed.groups or {}).values())) > 1,
                "distances": observed.positions is not None,
                "signature": method is not None,
            }
            if offered[name]:
                preserve = [rung for rung in LADDER[1 : top + 1] if offered[rung]]
                preserve += ["simplex_counts"] * (name == "signature")
                nulls.append(_drawn(name, observed, {"preserve": preserve}, bins, method))
    return nulls


def chosen_nulls(
    graphs: Sequence[Observed],
    nulls: Any,
    bins: Any,
    method: str | None,
    whole: SimplexGraph | None,
) -> list[Null]:
    """The argument `nulls`, checked before any work. `graphs` may be the groups of a `whole`."""
    if not isinstance(nulls, Mapping):
        example = '{"same degrees": ["degrees"]}'
        raise TypeError(f"nulls must be a dict such as {example}, not a {type(nulls).__name__}")
    if not nulls:
        raise ValueError("nulls is empty; None gives the default ladder")
    chosen = []
    for name, given in nulls.items():
        where = f"nulls[{name!r}]"
        if _is_preserve(given):
            given = {"preserve": given}
        if isinstance(given, Mapping) and "preserve" in given:
            chosen += [_drawn(name, observed, given, bins, method) for observed in graphs]
        elif isinstance(given, Mapping):
            for observed in graphs:
                if observed.name not in given:
                    raise ValueError(f'{where} needs "preserve", or graphs for {observed.name!r}')
                chosen.append(
                    Null(name, observed, {}, checked_samples(where, given[observed.name]))
                )
        elif whole is not None:
            chosen += _split_alike(name, checked_samples(where, given), whole, graphs)
        elif len(graphs) == 1:
            chosen.append(Null(name, graphs[0], {}, checked_samples(where, given)))
        else:
            raise ValueError(
                f"each graph needs its own samples: give {where} as {{graph: samples}}"
            )
    for argument, name in ("groups", "groups"), ("positions", "distances"):
        is_kept = any(name in null.options.get("preserve", ()) for null in chosen)
        if getattr(graphs[0], argument) is not None and not is_kept:
            raise ValueError(f"{argument} has no effect, since none of nulls preserves {name!r}")
    return chosen


def _spelling(names: Collection[Any]) -> Callable[[Any], str]:
    """One under which they differ as text."""
    return str if len(set(map(str, names))) == len(names) else repr


def _is_in_node_order(positions: Any) -> bool:
    if isinstance(positions, list | tuple):
        return not all(isinstance(item, str) for item in positions)
    return isinstance(positions, np.ndarray)


def _is_preserve(given: Any) -> bool:
    is_collection = isinstance(given, str | list | tuple | set | frozenset)
    return is_collection and all(isinstance(item, str) for item in given)


def _drawn(
    name: Any, observed: Observed, given: Mapping[str, Any], bins: Any, method: str | None
) -> Null:
    if unknown := [key for key in given if key not in _OWN_OPTIONS]:
        raise TypeError(
            f"nulls[{name!r}] has {unknown[0]!r}, and can have {', '.join(_OWN_OPTIONS)}"
        )
    kept = preserved(given["preserve"])
    classes = {
        "groups": observed.groups if "groups" in kept else None,
        "positions": observed.positions if "distances" in kept else None,
        "bins": given.get("bins", bins),
    }
    # What is wrong with them must not wait until the other null models are drawn.
    partition_for(observed.graph, kept, **classes)
    method = checked_method(given.get("method", method))
    return Null(name, observed, {**given, **classes, "preserve": kept, "method": method})


def _split_alike(
    name: Any, samples: Sequence[GraphLike], whole: SimplexGraph, groups: Sequence[Observed]
) -> Iterable[Null]:
    """Each group against the same nodes in samples of the whole graph."""
    wholes = list(simplex_graphs(samples, whole))
    for group in groups:
        parts = [sample.subgraph(group.graph) for sample in wholes]
        yield Null(name, group, {}, parts, True, diagnostics_of(samples))
