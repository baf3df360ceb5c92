"""One sample, as a function of a problem and a seed alone."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from nx_simplex._ext.core.schedule import Schedule, Worker
from nx_simplex.generators._null_models.moves import KINDS, move_shares
from nx_simplex.generators._null_models.problem import EdgeList, Problem
from nx_simplex.generators._null_models.search import search
from nx_simplex.generators._null_models.start import new_swaps, random_start, uniform_graph

Report = Callable[[float], None]

_PIECES = 40
_LEAST_STEPS = 1000
# Only so few edges are likely to find their way back from outside the tolerance.
_MOST_EDGES_FOR_DETOURS = 40
# The share of the progress bar that a search stands for.
_SEARCH_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Sample:
    """A graph, and plain data on the chain that gave it."""

    edges: EdgeList
    # False if `edges` is only the closest graph that the search found.
    reached: bool = True
    search_steps: int = 0
    # The length of the stationary chain, and its moves by kind.
    steps: int = 0
    proposed: dict[str, int] = field(default_factory=dict)
    accepted: dict[str, int] = field(default_factory=dict)
    # Free quantities, at even intervals through the second half of the stationary chain.
    traces: dict[str, list[int]] = field(default_factory=dict)


def draw_sample(
    problem: Problem,
    seed: np.random.SeedSequence,
    worker: Worker | None = None,
    report: Report = lambda fraction: None,
) -> Sample:
    """Draw one graph. `worker` lets it be stopped, and `report` hears how far it has come."""
    rng = np.random.default_rng(seed)
    worker = worker or Worker(Schedule(1, 1), lambda: None)
    if not problem.goals and not problem.fixed_degrees:
        return Sample(uniform_graph(problem, rng))
    if not problem.goals and problem.pairs is None:
        return _shuffle(problem, rng, worker, report)
    return _search_and_sample(problem, rng, worker, report)


def _length(problem: Problem) -> int:
    return _PIECES * math.ceil(max(problem.sweeps * problem.m, _LEAST_STEPS) / _PIECES)


def _pieces(problem: Problem, report: Report, done: float) -> Iterator[tuple[int, bool]]:
    """The steps of the stationary chain in pieces, and whether to take notes after each."""
    for piece in range(_PIECES):
        report(done + (1 - done) * piece / _PIECES)
        yield _length(problem) // _PIECES, piece >= _PIECES // 2


def _shuffle(problem: Problem, rng: np.random.Generator, worker: Worker, report: Report) -> Sample:
    assert problem.observed is not None
    swaps = new_swaps(problem, random_start(problem, rng, worker), rng, worker)
    kept = []
    for steps, noted in _pieces(problem, report, 0):
        swaps.run(steps)
        if noted:
            kept.append(swaps.count_among(*problem.observed))
    return Sample(
        EdgeList(*swaps.edges()),
        steps=_length(problem),
        proposed={"swap": _length(problem)},
        accepted={"swap": swaps.accepted},
        traces={"edges kept": kept},
    )


def _search_and_sample(
    problem: Problem, rng: np.random.Generator, worker: Worker, report: Report
) -> Sample:
    chain, closest, search_steps = search(problem, rng, worker)
    if chain is None:
        assert closest is not None
        return Sample(closest, reached=False, search_steps=search_steps)
    chain.set_shares(*move_shares(problem, searching=False, top=problem.top))
    detour = 2 * problem.m if problem.m <= _MOST_EDGES_FOR_DETOURS else 0
    traces = defaultdict(list)
    for steps, noted in _pieces(problem, report, _SEARCH_SHARE):
        chain.sample(steps, detour)
        if not noted:
            continue
        for goal in problem.goals:
            if goal.simplices is None and goal.probability != 0:
                traces[f"N_{goal.d}"].append(chain.simplices[goal.d])
        if problem.directed and problem.pairs is None:
            traces["reciprocal pairs"].append(chain.pairs)
        if not problem.fixed_degrees:
            traces["largest degree"].append(chain.largest_degree)
        if problem.observed is not None:
            traces["edges kept"].append(chain.count_among(*problem.observed))
    proposed, accepted = (dict(zip(KINDS, tally, strict=True)) for tally in chain.take_tallies())
    edges = EdgeList(*chain.edges())
    return Sample(edges, True, search_steps, _length(problem), proposed, accepted, dict(traces))
