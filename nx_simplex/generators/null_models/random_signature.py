"""`random_signature_graph`."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._runtime.arguments import (
    Seed,
    optional_whole_number,
    seed_sequence,
    thread_count,
    whole_number,
)
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import InfeasibleTargetError, TargetNotReachedError, TooExpensiveError
from nx_simplex.generators.null_models.cost import (
    DEFAULT_TIME_LIMIT,
    optional_sweeps,
    refuse_too_rich,
)
from nx_simplex.generators.null_models.problem import (
    Constraint,
    Problem,
    Quantity,
    counts_of,
    no_simplices,
    tolerance,
)
from nx_simplex.generators.null_models.recount import Drawn, Recount, counted, up_to
from nx_simplex.generators.null_models.store import Store
from nx_simplex.generators.null_models.uniform.draw import draw
from nx_simplex.generators.null_models.uniform.kernels import State
from nx_simplex.generators.null_models.uniform.run import ChainRun, Plan, Run
from nx_simplex.generators.null_models.uniform.search import Search
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.generators.targets import (
    Target,
    TargetLike,
    as_text,
    is_directed,
    parse_target,
    refuse_impossible,
)
from nx_simplex.graph import Edges, NodeTable, SimplexGraph, check_size, from_parts

# A small graph gives up after this many steps for each edge, rather than wait for the time limit.
_HOPELESS_SWEEPS = 200_000
# The default length of the chain is about this many steps, within these limits on its sweeps.
_STEPS, _LEAST_SWEEPS, _MOST_SWEEPS = 500_000, 5, 200
_LEAST_RECOUNT_SECONDS = 1.0


def random_signature_graph(
    n: int,
    p: TargetLike,
    rtol: float = 0.01,
    seed: Seed = None,
    *,
    create_using: type[nx.Graph[Any]] | nx.Graph[Any] | None = None,
    max_dim: int | None = None,
    free_above: bool = False,
    sweeps: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> nx.Graph[Any]:
    """A random graph on `n` nodes whose closing probabilities are within `rtol` of `p`.

    A search leads from an Erdős-Rényi graph to the target. The Markov chain of `null_models` then
    runs on for a fixed length, and is not tested for convergence. For an ensemble that is, pass the
    result to `null_models`.

    Parameters
    ----------
    n : int
        The nodes are 0 to ``n - 1``.
    p : dict or Signature
        ``{d: p_d}``. ``p[1]`` is required and fixes the number of edges; a lower dimension
        that is left out is free. A p_d of 0 asks for no d-simplex.
    rtol : float
        The relative error allowed in each p_d.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
    create_using : graph class or instance, optional
        The kind of graph to return. By default it is directed, unless `p` is the signature of an
        undirected graph.
    max_dim : int, optional
        Drop the targets above this dimension.
    free_above : bool
        By default the dimensions above the targets get no closure of their own: the next p_d is
        at most what the targets imply, with a contribution of zero. True leaves it free, and the
        graph then tends to put its spare simplices into one clique.
    sweeps : float, optional
        Steps of the chain for each edge. By default 5 to 200, more for a small graph.
    time_limit : float or None
        Seconds for the whole call. None lifts the limit.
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
    rtol, sweeps, threads = tolerance(rtol), optional_sweeps(sweeps), thread_count(n_jobs)
    deadline = Deadline(time_limit, "the search")
    max_dim = optional_whole_number("max_dim", max_dim, least=1)
    target = {d: p_d for d, p_d in parse_target(p).items() if max_dim is None or d <= max_dim}
    if 1 not in target:
        raise ValueError("p[1] is required: it is the edge density, and fixes the number of edges")
    directed = is_directed(p, create_using)
    refuse_impossible(target, directed, n)
    m = _edge_count(n, target, directed, rtol)
    problem = _problem(n, m, directed, target, rtol, free_above)
    refuse_too_rich(problem.hints, problem.top, directed, deadline.limit)
    sweeps = sweeps or min(max(_STEPS / max(m, 1), _LEAST_SWEEPS), _MOST_SWEEPS)
    entropy: Any = seed_sequence(seed).entropy
    plan = Plan(1, 1, sweeps, entropy)
    with ProgressBar("sampling", progress) as bar:
        problem, start = _start(problem, plan, deadline, bar, threads)
        with Executor(problem, 1) as executor:
            store = Store(None, problem, entropy)
            (edges,), _ = draw(problem, plan, executor, store, deadline, bar, 0, start)
    graph = _graph(problem, edges)
    seconds = Deadline(None).within(max(deadline.seconds_left(), _LEAST_RECOUNT_SECONDS))
    signature = Recount(problem.top, True, threads, seconds)(graph)
    if problem.missed(counts_of(signature, 0, problem.top)):
        raise nx.NetworkXAlgorithmError("the recount misses the target: a fault in nx-simplex")
    G = Drawn(graph, up_to(signature, max_dim)).to_networkx()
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


def _problem(
    n: int, m: int, directed: bool, target: Target, rtol: float, free_above: bool
) -> Problem:
    constraints: list[Constraint] = []
    for d, p in list(target.items())[1:] if m else ():
        if p == 0:  # Above it there is nothing to ask for.
            constraints += no_simplices(d, with_almost=d > 2 and d - 1 in target)
            break
        if m < math.comb(d + 1, 2):
            raise InfeasibleTargetError(
                f"no graph with {m} edges has a positive p_{d}: "
                f"a {d}-simplex has {math.comb(d + 1, 2)} edges"
            )
        constraints.append(Constraint(Quantity.PROBABILITY, d, float(p), rtol))
    else:
        if constraints and not free_above:
            constraints += _bounds_above(target, rtol)
    top = max((c.d for c in constraints), default=1)
    return Problem(
        n, m, directed, tuple(constraints), top, _expected_simplices(n, m, target, directed)
    )


def _bounds_above(target: Target, rtol: float) -> list[Constraint]:
    """The next p_d is at most what the targets imply, with no other dimension's contribution."""
    contributions: dict[int, float] = {}
    last = max(target)
    for d in [*target, last + 1]:
        implied = sum(math.comb(d - 1, i - 1) * c for i, c in contributions.items())
        contributions[d] = float(target.get(d, implied)) - implied
    # The alternating sum can fall below any level that a graph could keep to.
    bound = max(implied, float(target[1]), float(target[last]))
    return [Constraint(Quantity.PROBABILITY, last + 1, bound, rtol, side=1)] if bound < 1 else []


def _start(
    problem: Problem, plan: Plan, deadline: Deadline, bar: ProgressBar, threads: int
) -> tuple[Problem, Run | None]:
    """A chain at the target, and the problem without its bounds if no graph was found with them."""
    if problem.is_direct:
        return problem, None
    search, has_arrived = Search(problem, _HOPELESS_SWEEPS * problem.m), False

    def watch(_: object) -> None:
        bar.show(0)
        deadline.check()

    with suppress(TooExpensiveError):
        has_arrived = run_alone(
            partial(search.run, np.random.default_rng(plan.seed("start"))), watch
        )
    closest = search.closest
    if has_arrived and closest is not None:
        return problem, Run([ChainRun(closest, closest, True)], Tuning.initial(problem))
    targets = tuple(c for c in problem.constraints if c.side <= 0)
    free = replace(problem, constraints=targets, top=targets[-1].d)
    if free.top == problem.top or deadline.has_passed():
        raise _not_reached(free, closest, deadline, threads)
    result = _start(free, plan, deadline, bar, threads)
    warnings.warn(
        "null models: no graph was found that meets the target without further closure above it, "
        "so the higher dimensions are left free",
        RuntimeWarning,
        stacklevel=3,
    )
    return result


def _graph(problem: Problem, edges: Edges) -> SimplexGraph:
    return from_parts(NodeTable(range(problem.n)), edges, problem.directed)


def _with_signature(graph: SimplexGraph, max_dim: int, threads: int) -> nx.Graph[Any]:
    return Drawn(graph, counted(graph, max_dim, threads, Deadline(None))).to_networkx()


def _not_reached(
    problem: Problem, closest: State | None, deadline: Deadline, threads: int
) -> TargetNotReachedError:
    missed = list(problem.constraints)
    found = f"the time limit of {deadline.limit:g} s passed before it had begun"
    if closest is not None and (counts := closest.counts) is not None:
        missed = problem.missed(counts) or missed
        found = "the closest graph has " + "; ".join(
            f"{c.name} = {c.value(counts):.4g} instead of {c.target:.4g}{' or more' * (c.side < 0)}"
            for c in missed
        )

    lower = f", or max_dim={missed[0].d - 1}" if missed[0].d > 2 else ""
    return TargetNotReachedError(
        f"the search did not reach the target: {found}",
        closest and partial(_with_signature, _graph(problem, closest.edges), problem.top, threads),
        dict.fromkeys(c.d for c in missed),
        advice=f"Try a larger rtol{lower}; a large graph may need a longer time_limit",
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
