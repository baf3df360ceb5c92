"""`null_models`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, overload

import networkx as nx

from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._runtime.arguments import (
    Seed,
    optional_whole_number,
    seconds_allowed,
    seed_sequence,
    thread_count,
    whole_number,
)
from nx_simplex._runtime.checkpoint import Path, open_checkpoint
from nx_simplex._runtime.executor import check_client
from nx_simplex.generators._null_models.cost import DEFAULT_TIME_LIMIT, optional_sweeps
from nx_simplex.generators._null_models.diagnostics import Diagnostics, diagnose
from nx_simplex.generators._null_models.in_tasks import draw_in_tasks
from nx_simplex.generators._null_models.observed import DEFAULT_PRESERVE, preserved, problem_of
from nx_simplex.generators._null_models.problem import tolerance
from nx_simplex.generators._null_models.run import Drawn, confirm, count, draw_samples, graph_of
from nx_simplex.graph import GraphLike, as_simplex_graph
from nx_simplex.graph._simplex_graph import nodes_of
from nx_simplex.interop import to_graph_tool


class NullModels(Sequence["nx.Graph[Any]"]):
    """The graphs that `null_models` drew.

    They are held compactly. Indexing or iterating builds a new NetworkX graph each time, so keep
    a graph that you change, or take ``list(models)``.

    Attributes
    ----------
    diagnostics : Diagnostics
        What was achieved, how well the chains mixed, and what was left free.
    """

    def __init__(self, drawn: list[Drawn], targeted: bool, diagnostics: Diagnostics) -> None:
        self._drawn = drawn
        self._targeted = targeted
        self.diagnostics = diagnostics

    def __len__(self) -> int:
        return len(self._drawn)

    @overload
    def __getitem__(self, index: int) -> nx.Graph[Any]: ...
    @overload
    def __getitem__(self, index: slice) -> list[nx.Graph[Any]]: ...
    def __getitem__(self, index: int | slice) -> nx.Graph[Any] | list[nx.Graph[Any]]:
        if isinstance(index, slice):
            return [drawn.to_networkx(self._targeted) for drawn in self._drawn[index]]
        return self._drawn[index].to_networkx(self._targeted)

    def __repr__(self) -> str:
        kept = ", ".join(self.diagnostics.preserve) or "the number of edges"
        return f"<NullModels: {len(self):,} graphs that preserve {kept}>"

    def to_graph_tool(self) -> list[Any]:
        """The samples as a list of ``graph_tool.Graph``, as `to_graph_tool` makes them."""
        return [to_graph_tool(G) for G in self]


def null_models(
    G: GraphLike,
    k: int,
    preserve: str | Iterable[str] = DEFAULT_PRESERVE,
    max_dim: int | None = None,
    rtol: float = 0.01,
    seed: Seed = None,
    *,
    sweeps: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
    client: Any = None,
    checkpoint: Path | None = None,
) -> NullModels:
    """Draw `k` random graphs that share chosen properties with `G`.

    Every sample has the nodes, node attributes and number of edges of `G`. Each starts
    independently from a random graph, is led to the targets by a search, and is then moved by a
    Markov chain whose stationary distribution is uniform on the graphs that meet them. That the
    targets are met is confirmed by a recount. That the chain has mixed is only measured: read
    ``.diagnostics``.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. Self-loops are ignored and parallel edges count once.
    k : int
        The number of samples.
    preserve : collection of str
        Any of "degrees" (every in- and out-degree, exactly), "reciprocity" (the number of
        reciprocal pairs, exactly), "signature" (each p_d within `rtol`) and "simplex_counts"
        (each N_d within `rtol`). ``()`` is the Erdős-Rényi control.
    max_dim : int, optional
        Leave the dimensions above this one free.
    rtol : float
        The relative error allowed in each p_d and N_d.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        Fixes the samples, whatever `n_jobs`. A larger `k` adds to the same samples.
    sweeps : float, optional
        Steps of the chain for each edge. By default 10 to 100, more where steps are cheap.
    time_limit : float or None
        Seconds allowed to the search of each sample. None lifts the limit.
    n_jobs : int, optional
        Samples to draw at once; by default one for every core that the process may use.
    progress : bool, optional
        Whether to show a bar on standard error. By default long work shows one in a terminal or
        notebook.
    client : dask.distributed.Client, optional
        Draw the samples on this cluster. They are the same as without it.
    checkpoint : path, optional
        Save finished samples to this file, and resume from it if it exists. `k` may differ from
        run to run. Without a `seed`, the first run's is kept.

    Returns
    -------
    NullModels
        A sequence of NetworkX graphs, with ``.diagnostics`` and ``.to_graph_tool()``. If counts
        were targeted, each has its recounted ``Signature.to_dict()`` in ``G.graph["signature"]``.

    Raises
    ------
    TooExpensiveError
        If `G` is too simplex-rich to sample. Its ``max_dim`` is predicted to work.
    TargetNotReachedError
        If a search ends without meeting the targets. Its ``best`` is the closest graph.
    CheckpointError
        If `checkpoint` is damaged, belongs to other work, or cannot be saved.

    Warns
    -----
    RuntimeWarning
        If the diagnostics look wrong.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> models = nxs.null_models(G, 3, preserve=["degrees"], seed=1)
    >>> dict(models[0].in_degree) == dict(G.in_degree)
    True
    """
    k, kept = whole_number("k", k, least=1), preserved(preserve)
    max_dim, rtol = optional_whole_number("max_dim", max_dim), tolerance(rtol)
    seconds, threads, root = seconds_allowed(time_limit), thread_count(n_jobs), seed_sequence(seed)
    graph = as_simplex_graph(G)
    check_client(client)
    asked: dict[str, Any] = {"preserve": kept, "max_dim": max_dim, "rtol": rtol}
    asked["seed"] = None if seed is None else root.entropy
    asked["sweeps"] = optional_sweeps(sweeps)
    with open_checkpoint(checkpoint, WorkIdentity("null models", graph, asked)) as saved:
        problem, signature = problem_of(graph, kept, max_dim, rtol, sweeps, seconds, threads)
        if client is None and saved is None:
            samples = draw_samples(problem, root.spawn(k), threads, progress)
        else:
            samples = draw_in_tasks(problem, root, k, threads, progress, client, saved)
    graphs = (graph_of(problem, sample, nodes_of(graph)) for sample in samples)
    drawn = [confirm(problem, Drawn(g, count(g, signature.max_dim, threads))) for g in graphs]
    diagnostics = diagnose(problem, kept, Drawn(graph, signature), drawn, samples)
    for message in diagnostics.warnings:
        warnings.warn(f"null models: {message}", RuntimeWarning, stacklevel=2)
    return NullModels(drawn, not {"signature", "simplex_counts"}.isdisjoint(kept), diagnostics)
