"""`random_signature_graph`."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

import networkx as nx

from nx_simplex._runtime.arguments import (
    Seed,
    optional_whole_number,
    seconds_allowed,
    seed_sequence,
    thread_count,
    whole_number,
)
from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.exceptions import InfeasibleTargetError, TooExpensiveError
from nx_simplex.generators._null_models.cost import DEFAULT_TIME_LIMIT, ChainCost
from nx_simplex.generators._null_models.problem import Goal, Problem, tolerance
from nx_simplex.generators._null_models.run import Drawn, confirm, count, draw_samples, graph_of
from nx_simplex.generators._targets import (
    Target,
    TargetLike,
    as_text,
    is_directed,
    parse_target,
    refuse_impossible,
)
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._edges import check_size
from nx_simplex.graph._nodes import NodeTable
from nx_simplex.signature import Signature

# Free dimensions can hold any number of simplices, so they are recounted only if that is quick.
_RECOUNT_SECONDS = 10


def random_signature_graph(
    n: int,
    p: TargetLike,
    rtol: float = 0.01,
    seed: Seed = None,
    *,
    create_using: type[nx.Graph[Any]] | nx.Graph[Any] | None = None,
    max_dim: int | None = None,
    sweeps: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> nx.Graph[Any]:
    """A random graph on `n` nodes whose closing probabilities are within `rtol` of `p`.

    A search leads from an Erdős-Rényi graph to the target. A Markov chain then runs on, whose
    stationary distribution is uniform on the graphs within tolerance.

    Parameters
    ----------
    n : int
        The nodes are 0 to ``n - 1``.
    p : dict or Signature
        ``{d: p_d}``. ``p[1]`` is required and fixes the number of edges; any other dimension
        that is left out is free. A p_d of 0 asks for no d-simplex.
    rtol : float
        The relative error allowed in each p_d.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
    create_using : graph class or instance, optional
        The kind of graph to return. By default it is directed, unless `p` is the signature of an
        undirected graph.
    max_dim : int, optional
        Leave the dimensions above this one free.
    sweeps : float, optional
        Steps of the chain for each edge. By default 10 to 100, more where steps are cheap.
    time_limit : float or None
        Seconds allowed to the search. None lifts the limit.
    n_jobs : int, optional
        Threads for the recount. The chain itself has one.
    progress : bool, optional
        Whether to show a bar on standard error.

    Returns
    -------
    networkx.DiGraph or networkx.Graph
        With its recounted ``Signature.to_dict()`` in ``G.graph["signature"]``.

    Raises
    ------
    InfeasibleTargetError
        If provably no graph on `n` nodes meets the target.
    TooExpensiveError
        If the target implies too many simplices. Its ``max_dim`` is predicted to work.
    TargetNotReachedError
        If the search ends without meeting the target. Its ``best`` is the closest graph.

    See Also
    --------
    disjoint_simplex_graph : Meets a target exactly, but chooses the number of nodes itself.
    null_models : Random graphs on the nodes of an observed one.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.random_signature_graph(100, {1: 0.05, 2: 0.2}, seed=1)
    >>> G.number_of_edges(), round(nxs.simplex_closing_probabilities(G)[2], 2)
    (495, 0.2)
    """
    n = whole_number("n", n)
    check_size(n)
    rtol, seconds, threads = tolerance(rtol), seconds_allowed(time_limit), thread_count(n_jobs)
    max_dim = optional_whole_number("max_dim", max_dim, least=1)
    target = {d: p_d for d, p_d in parse_target(p).items() if max_dim is None or d <= max_dim}
    if 1 not in target:
        raise ValueError("p[1] is required: it is the edge density, and fixes the number of edges")
    directed = is_directed(p, create_using)
    refuse_impossible(target, directed, n)
    m = _edge_count(n, target, directed, rtol)
    goals = _goals(target, rtol)
    _refuse_too_few_edges(goals, m)

    top, expected = len(goals) + 1, _expected_simplices(n, m, target, directed)
    cost = ChainCost(m, 2 * m / max(n, 1), directed)
    cost.refuse_too_rich(expected, top, seconds)
    problem = Problem(n, m, directed, goals, cost.sweeps(sweeps, expected, top), seconds)
    (sample,) = draw_samples(problem, seed_sequence(seed).spawn(1), threads, progress)
    graph = graph_of(problem, sample, NodeTable(range(n)))
    G = confirm(problem, Drawn(graph, _recount(graph, top, max_dim, threads))).to_networkx()
    if create_using is None:
        return G
    chosen: nx.Graph[Any] = nx.empty_graph(n, create_using)
    chosen.add_edges_from(G.edges)
    chosen.graph.update(G.graph)
    return chosen


def _edge_count(n: int, target: Target, directed: bool, rtol: float) -> int:
    possible = n * (n - 1) // (1 if directed else 2)
    exact = target[1] * possible
    m = round(exact)
    if abs(m - exact) > rtol * exact:
        raise InfeasibleTargetError(
            f"no graph on {n} nodes has p_1 within rtol={rtol:g} of {as_text(target[1])}: "
            f"the nearest has {m:,} edges and p_1 = {m / possible:.6g}"
        )
    return m


def _goals(target: Target, rtol: float) -> tuple[Goal, ...]:
    # Above the first zero there is nothing to ask for.
    top = min((d for d, p in target.items() if p == 0), default=max(target))
    return tuple(
        Goal(d, rtol, float(target[d]), needs_almost=bool(d > 2 and target.get(d - 1)))
        if d in target
        else Goal(d, rtol)
        for d in range(2, top + 1)
    )


def _refuse_too_few_edges(goals: tuple[Goal, ...], m: int) -> None:
    for goal in goals:
        if goal.needs_simplices and m < goal.closed(1):
            raise InfeasibleTargetError(
                f"no graph with {m} edges has a positive p_{goal.d}: "
                f"a {goal.d}-simplex has {goal.closed(1)} edges"
            )


def _expected_simplices(n: int, m: int, target: Target, directed: bool) -> dict[int, float]:
    """N_d if all faces had equally many cofaces, which is about the least that `target` allows."""
    simplices, p = {0: float(n), 1: float(m)}, 0.0
    for d in range(2, max(target) + 1):
        p = float(target.get(d, p or target[1]))
        cofaces = simplices[d - 1] / simplices[d - 2] if simplices[d - 2] else 0
        simplices[d] = p * simplices[d - 1] * cofaces * (1 if directed else d / (d + 1))
        if math.isinf(simplices[d]):
            break
    return simplices


def _recount(graph: SimplexGraph, top: int, max_dim: int | None, threads: int) -> Signature:
    with suppress(TooExpensiveError):
        return simplex_signature(
            graph,
            max_dim=max_dim,
            n_jobs=threads,
            progress=False,
            time_limit=_RECOUNT_SECONDS,
            backend="simplex",
        )
    return count(graph, top, threads)
