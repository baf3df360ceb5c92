"""A graph with a given signature, as a disjoint union of small components (Remark 3)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import networkx as nx

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import real_number, whole_number
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.exceptions import ArgumentError, InfeasibleTargetError, TargetNotReachedError
from nx_simplex.generators.disjoint.padding import Layout, Padding
from nx_simplex.generators.disjoint.plans import Interval, Plan, plans_for
from nx_simplex.generators.targets import (
    Target,
    TargetLike,
    as_text,
    is_directed,
    parse_target,
    refuse_impossible,
)
from nx_simplex.graph import MAX_NODES, SimplexGraph
from nx_simplex.signature import exact_probabilities

# A d-simplex has 2^(d + 1) faces, and counts have 128 bits.
_HIGHEST_DIMENSION = 120
_PLANS_TO_PAD = 24


def disjoint_simplex_graph(
    p: TargetLike,
    rtol: float = 0,
    max_nodes: int = 1_000_000,
    *,
    create_using: type[nx.Graph[Any]] | nx.Graph[Any] | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> nx.Graph[Any]:
    """Build a small graph that has exactly the closing probabilities `p`.

    The graph is a disjoint union of simplices and almost-simplices, and nothing in it is random.
    For a random graph on a given number of nodes, see `random_signature_graph`.

    Parameters
    ----------
    p : dict or Signature
        ``{d: p_d}``; a dimension left out is free. A float means what was typed: 0.3 is 3/10
        and ``1/3`` is a third. Any values that a graph can have are met from dimension 2 on.
        p_1 is met only where it is low enough to be reached by padding.
    rtol : float
        Allow each p_d to be off by this share of its target, for a smaller graph.
    max_nodes : int
        Refuse to build a graph with more nodes.
    create_using : graph class or instance, optional
        As in NetworkX. By default a `networkx.DiGraph`, or a `networkx.Graph` for the
        `Signature` of an undirected graph.
    n_jobs, progress
        For the recount of the result, as in `simplex_signature`.
    time_limit : float or None
        The most seconds for building and recounting together. None lifts the limit.

    Returns
    -------
    networkx.DiGraph or networkx.Graph
        On the nodes 0 to n - 1, with its recounted signature in ``G.graph["signature"]``.

    Raises
    ------
    InfeasibleTargetError
        If no graph has `p`, padding cannot reach p_1, or the graph would pass `max_nodes`.
    TooExpensiveError
        If `time_limit` passes, or the recount is predicted to pass it.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.disjoint_simplex_graph({2: 0.3, 3: 1 / 4})
    >>> p = nxs.simplex_closing_probabilities(G)
    >>> p[2], p[3]
    (0.3, 0.25)
    """
    target = parse_target(p)
    if real_number("rtol", rtol, allow_zero=True) >= 1:
        raise ArgumentError("rtol", f"must be below 1, not {rtol}")
    max_nodes = min(whole_number("max_nodes", max_nodes), MAX_NODES)
    options = Options.checked(None, n_jobs, progress, time_limit, work="the construction")
    directed = is_directed(p, create_using)
    refuse_impossible(target, directed)

    # Just inside the tolerance, so that a check in floats agrees.
    slack = Fraction(float(rtol)) * (1 - Fraction(1, 10**6))
    wanted = _intervals(target, slack)
    padding = Padding(directed, 2 not in target, max_nodes)
    layout = _layout(target, slack, padding)
    G: nx.Graph[Any] = nx.empty_graph(
        layout.nodes, create_using, default=nx.DiGraph if directed else nx.Graph
    )
    _add_edges(G, layout, padding, options.deadline)

    signature = count_signature(SimplexGraph(G), options, explain=False)
    G.graph["signature"] = signature.to_dict()
    got = exact_probabilities(signature)
    missed = [d for d, (low, high) in wanted.items() if d not in got or not low <= got[d] <= high]
    if missed:
        raise TargetNotReachedError(f"the recount differs in dimensions {missed}", G, missed)
    return G


def _intervals(target: Target, slack: Fraction) -> dict[int, Interval]:
    """What each p_d may be. Above a zero there is no almost-simplex, so nothing to meet."""
    wanted = {}
    for d, p in target.items():
        wanted[d] = Interval(p * (1 - slack), min(p * (1 + slack), Fraction(1)))
        if not p:
            break
    return wanted


def _layout(target: Target, slack: Fraction, padding: Padding) -> Layout:
    density = _intervals(target, slack).get(1)
    plans = _plans_that_fit(target, slack, padding.directed, padding.max_nodes)
    if density is None:
        return Layout(plans[0], 1, plans[0].nodes, plans[0].edges)
    densest = sorted(plans, key=lambda plan: Fraction(-plan.edges, plan.nodes**2 or 1))
    plans = list(dict.fromkeys(plans[:_PLANS_TO_PAD] + densest[:_PLANS_TO_PAD]))
    layout = padding.smallest(plans, density)
    if layout is None:
        nearest = padding.nearest(plans, target[1])
        raise InfeasibleTargetError(
            f"padding disjoint components to at most {padding.max_nodes:,} nodes does not "
            f"give p_1 = {as_text(target[1])}; the nearest reachable value found is {nearest} "
            f"(about {float(nearest):.6g})",
            advice="Ask for that, leave p_1 out, raise rtol, or use random_signature_graph, which "
            "takes any density",
            nearest_density=nearest,
        )
    return layout


def _plans_that_fit(target: Target, slack: Fraction, directed: bool, max_nodes: int) -> list[Plan]:
    """The plans for the dimensions from 2 on, cheapest first."""
    top = max(_intervals(target, slack), default=0)
    if top > _HIGHEST_DIMENSION:
        raise InfeasibleTargetError(f"a graph with almost-{top}-simplices is too large to recount")
    plans = []
    # The exact plans compete too, so that a tolerance never costs more.
    for allowed in sorted({slack, Fraction(0)}):
        wanted = {d: bounds for d, bounds in _intervals(target, allowed).items() if d > 1}
        plans += plans_for(wanted, directed)
    needed = max(min(plan.nodes for plan in plans), 2 if target else 0)
    if needed > max_nodes:
        size = f"{needed:,}" if needed <= MAX_NODES else f"more than {MAX_NODES:,}"
        raise InfeasibleTargetError(
            f"this construction needs {size} nodes, and at most {max_nodes:,} are allowed",
            advice="Raise max_nodes, or raise rtol for a smaller graph",
            nodes_needed=needed,
        )
    return sorted((plan for plan in plans if plan.nodes <= max_nodes), key=lambda plan: plan.cost)


def _add_edges(G: nx.Graph[Any], layout: Layout, padding: Padding, deadline: Deadline) -> None:
    first = 0
    for component, times in layout.plan.copies:
        edges = list(component.edges())
        for _ in range(times * layout.repeats):
            deadline.check()
            G.add_edges_from((first + u, first + v) for u, v in edges)
            first += component.size
    spare_edges = layout.edges - layout.repeats * layout.plan.edges
    G.add_edges_from(padding.edges(range(first, layout.nodes), spare_edges))
