"""Transmission-response graphs: the edges along which a spike may have been passed on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from nx_simplex._runtime.arguments import finite_number, real_number
from nx_simplex._tables.errors import listed
from nx_simplex._tables.frames import frame_table, is_frame
from nx_simplex._tables.infer.headings import id_columns, time_columns
from nx_simplex.algorithms._values import check_nodes
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    nodes_of,
    with_edges,
)

# Simulators put spikes on a grid, where 0.3 - 0.1 must count as 0.2.
_ROUNDING = 1e-12


def transmission_response_graphs(
    G: GraphLike, spikes: Any, step: float = 5, window: float = 10
) -> Sequence[SimplexGraph]:
    """For each step of time, the edges whose source fired in it and whose target soon followed.

    Graph i has u → v if `G` has, u fires at a time s with ``i * step <= s < (i + 1) * step``, and v
    at a time t with ``0 < t - s <= window``. These are the graphs of Reimann et al. (2017), who
    took 5 and 10 ms. An undirected edge can be active each way.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    spikes : table or mapping
        ``{node: times}``; a pandas, Polars or Arrow table with a row for each spike, whose columns
        are named like "neuron" and "time"; or pairs of a node and a time. A spike before time 0
        is in no step.
    step, window : float
        In the unit of the times.

    Returns
    -------
    sequence of SimplexGraph
        Up to the step of the last spike. Each has all nodes, and is made when it is asked for.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> graphs = nxs.transmission_response_graphs(G, {"a": [1], "b": [7], "c": [19]})
    >>> [list(graph.edges) for graph in graphs]
    [[('a', 'b')], [], [], []]
    """
    step, window = (
        real_number(n, finite_number(n, x)) for n, x in (("step", step), ("window", window))
    )
    graph = as_simplex_graph(G)
    graph = graph if graph.is_directed() else SimplexGraph(graph, directed=True)
    nodes, times = _checked(graph, *_columns(spikes))
    order = np.argsort(times, kind="stable")
    nodes, times = nodes[order], times[order]
    steps = np.floor(times / step * (1 + _ROUNDING))
    # Sorted by node and then by time, in one integer.
    keys = np.sort(nodes * (len(times) + 1) + np.arange(len(times)))
    shown = range(int(steps.max(initial=-1)) + 1)
    return _Graphs(graph, nodes, times, steps, keys, window, shown)


@dataclass(frozen=True, repr=False, eq=False)
class _Graphs(Sequence[SimplexGraph]):
    """The spikes are in order of time."""

    graph: SimplexGraph
    nodes: NDArray[np.int64]
    times: NDArray[np.float64]
    steps: NDArray[np.float64]
    keys: NDArray[np.int64]
    window: float
    shown: range

    def __len__(self) -> int:
        return len(self.shown)

    def __repr__(self) -> str:
        return f"<{len(self):,} transmission-response graphs>"

    @overload
    def __getitem__(self, index: int) -> SimplexGraph: ...
    @overload
    def __getitem__(self, index: slice) -> _Graphs: ...
    def __getitem__(self, index: int | slice) -> SimplexGraph | _Graphs:
        if isinstance(index, slice):
            return replace(self, shown=self.shown[index])
        step, edges, span = self.shown[index], edges_of(self.graph), len(self.times) + 1
        fired = slice(*np.searchsorted(self.steps, [step, step + 1]))
        starts, _, entries = edges.rows_of(self.nodes[fired])
        sent = self.times[fired]
        # The spikes that follow each within the window are those from `first` up to `stop`.
        ends = sent, sent + self.window + _ROUNDING * (sent + self.window)
        targets = edges.indices[entries].astype(np.int64) * span
        first, stop = (
            np.searchsorted(
                self.keys,
                targets + np.repeat(np.searchsorted(self.times, end, "right"), np.diff(starts)),
            )
            for end in ends
        )
        keep = np.zeros(len(edges.indices), bool)
        keep[entries[stop > first]] = True
        return with_edges(self.graph, keep)


def _columns(spikes: Any) -> tuple[Any, Any]:
    """The node and the time of each spike."""
    if isinstance(spikes, Mapping):
        spikes = [(node, time) for node, times in spikes.items() for time in np.ravel(times)]
    elif hasattr(spikes, "to_frame"):
        spikes = spikes.to_frame()
    if not is_frame(spikes):
        pairs = spikes.tolist() if isinstance(spikes, np.ndarray) else list(spikes)
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise ArgumentError("spikes", "must be a table, {node: times}, or pairs of those two")
        return [node for node, _ in pairs], [time for _, time in pairs]
    table = frame_table(spikes)
    of_times = time_columns(table.names)
    others = [p for p, name in enumerate(table.names) if name and p not in of_times]
    of_nodes = others if len(others) == 1 else id_columns(table.names)
    if not of_times or not of_nodes:
        lacking = 'nodes, such as "neuron"' if of_times else 'times, such as "time"'
        raise ArgumentError("spikes", f"has no column of {lacking}; it has {listed(table.names)}")
    nodes, times = table.read([of_nodes[0], of_times[0]], None)
    return nodes.cells(), times.cells()


def _checked(graph: SimplexGraph, nodes: Any, times: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    check_nodes(graph, nodes, "spikes")
    try:
        numbers = np.array([None if time == "" else time for time in times], float)
    except (TypeError, ValueError) as error:
        raise ArgumentError("spikes", f"must have numbers for times: {error}") from None
    if len(lacking := np.flatnonzero(~np.isfinite(numbers))):
        problem = f"has {len(lacking):,} with no time, the first of the node {nodes[lacking[0]]!r}"
        raise ArgumentError("spikes", problem)
    return np.fromiter(map(nodes_of(graph).vertex_of.__getitem__, nodes), np.int64), numbers
