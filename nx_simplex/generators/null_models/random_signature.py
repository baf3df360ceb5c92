"""`random_signature_graph`."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import (
    Seed,
    kernel_seed,
    optional_whole_number,
    seed_sequence,
    thread_count,
    whole_number,
)
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import InfeasibleTargetError, TooExpensiveError
from nx_simplex.generators.null_models.closure.draw import not_reached
from nx_simplex.generators.null_models.closure.run import (
    MOST_RESTARTS,
    RESTARTS_WITH_A_WAY_OUT,
    Run,
)
from nx_simplex.generators.null_models.cost import (
    DEFAULT_TIME_LIMIT,
    optional_sweeps,
    refuse_too_rich,
)
from nx_simplex.generators.null_models.degrees import graph_with_degrees
from nx_simplex.generators.null_models.problem import (
    Constraint,
    Problem,
    Quantity,
    counts_of,
    no_simplices,
    tolerance,
)
from nx_simplex.generators.null_models.recount import Drawn, Recount, up_to
from nx_simplex.generators.null_models.uniform.start import random_start
from nx_simplex.generators.targets import (
    Target,
    TargetLike,
    as_text,
    is_directed,
    parse_target,
    refuse_impossible,
)
from nx_simplex.graph import Edges, check_size

_LEAST_RECOUNT_SECONDS = 1.0


def random_signature_graph(
    n: int,
    p: TargetLike,
    rtol: float = 0.01,
    seed: Seed = None,
    *,
    degrees: Any = None,
    create_using: type[nx.Graph[Any]] | nx.Graph[Any] | None = None,
    max_dim: int | None = None,
    free_above: bool = False,
    sweeps: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> nx.Graph[Any]:
    """A random graph on `n` nodes whose closing probabilities are within `rtol` of `p`.

    It is one run of closure, as in `null_models`, from an Erdős-Rényi graph or a random graph with
    the given `degrees`.

    Parameters
    ----------
    n : int
        The nodes are 0 to ``n - 1``.
    p : dict or Signature
        ``{d: p_d}``. ``p[1]`` fixes the number of edges, unless `degrees` do; a lower dimension
        that is left out is free. A p_d of 0 asks for no d-simplex.
    rtol : float
        The relative error allowed in each p_d.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
    degrees : graph or two sequences, optional
        A graph, whose pairs of in- and out-degree are resampled to `n` nodes; or the in-degrees and
        the out-degrees of the `n` nodes. An undirected graph needs one sequence. Without them,
        closure makes hubs of some nodes and leaves others in no triangle.
    create_using : graph class or instance, optional
        The kind of graph to return. By default it is directed, unless `p` is the signature of an
        undirected graph, or is a dict and `degrees` is such a graph.
    max_dim : int, optional
        Drop the targets above this dimension.
    free_above : bool
        By default the dimensions above the targets get no closure of their own: the next p_d is
        at most what the targets imply, with a contribution of zero. True leaves it free, and the
        graph then tends to put its spare simplices into one clique.
    sweeps : float, optional
        The least length of the run, as in `null_models`.
    time_limit : float or None
        Seconds for the whole call. None lifts the limit.
    n_jobs : int, optional
        Threads for the recount. The run itself has one.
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
        If closure ends without meeting the target. Its ``best`` is the closest graph.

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
    deadline = Deadline(time_limit, "closure")
    max_dim = optional_whole_number("max_dim", max_dim, least=1)
    target = {d: p_d for d, p_d in parse_target(p).items() if max_dim is None or d <= max_dim}
    if create_using is None and isinstance(p, dict) and hasattr(degrees, "is_directed"):
        create_using = nx.DiGraph() if p.get("directed", degrees.is_directed()) else nx.Graph()
    directed, rng = is_directed(p, create_using), np.random.default_rng(seed_sequence(seed))
    start = None if degrees is None else graph_with_degrees(degrees, n, directed, rng)
    if start is not None:
        target = {1: Fraction(len(start.indices), max(n * (n - 1), 1))} | {
            d: p_d for d, p_d in target.items() if d > 1
        }
    if 1 not in target:
        raise ValueError("p[1] is required: it is the edge density, and fixes the number of edges")
    refuse_impossible(target, directed, n)
    problem = _problem(
        n, _edge_count(n, target, directed, rtol), directed, target, rtol, free_above
    )
    if start is not None:
        problem = replace(problem, fixed_degrees=True, observed=start)
    refuse_too_rich(problem.hints, problem.top, directed, deadline.limit)
    with ProgressBar("sampling", progress) as bar:
        problem, edges = _sample(problem, rng, sweeps, deadline, bar)
    graph = problem.graph_of(edges)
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


def _sample(
    problem: Problem,
    rng: np.random.Generator,
    sweeps: float | None,
    deadline: Deadline,
    bar: ProgressBar,
) -> tuple[Problem, Edges]:
    """A graph, and the problem without its bounds if no graph was found with them."""
    if problem.top == 1 or not problem.m:
        return problem, run_alone(partial(random_start, problem, rng))
    targets = tuple(c for c in problem.constraints if c.side <= 0)
    free, run = (
        replace(problem, constraints=targets, top=targets[-1].d),
        Run(problem, kernel_seed(rng)),
    )
    is_bounded = free.top < problem.top

    def watch(_: object) -> None:
        bar.show(0)
        deadline.check()

    def closed(worker: Worker) -> Edges | None:
        chain = run.arrive(worker, RESTARTS_WITH_A_WAY_OUT if is_bounded else MOST_RESTARTS)
        return None if chain is None else run.finish(chain, sweeps, worker).edges

    with suppress(TooExpensiveError):
        if (edges := run_alone(closed, watch)) is not None:
            return problem, edges
    if run.has_arrived and run.closest is not None:  # The time ran out after it arrived.
        return problem, run.closest.edges
    if not is_bounded or deadline.has_passed():
        raise not_reached(problem, run, ", a longer time_limit" * deadline.has_passed())
    result = _sample(free, rng, sweeps, deadline, bar)
    warnings.warn(
        "null models: no graph was found that meets the target without further closure above it, "
        "so the higher dimensions are left free",
        RuntimeWarning,
        stacklevel=3,
    )
    return result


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
