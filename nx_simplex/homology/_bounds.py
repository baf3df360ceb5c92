"""Proven bounds on Betti numbers, from whatever counts and ranks there is time and memory for."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from nx_simplex._counting.exact import count
from nx_simplex._counting.options import Options
from nx_simplex._kernels.graph.degeneracy import degeneracy_order
from nx_simplex._runtime.memory import Memory
from nx_simplex.exceptions import CountOverflowError, TooExpensiveError
from nx_simplex.graph import SimplexGraph, edges_of
from nx_simplex.homology._boundaries import Faces, list_faces
from nx_simplex.homology._ranks import Ranks
from nx_simplex.homology._resources import Resources
from nx_simplex.homology._sparse import Rank

Interval = tuple[int, int]

# The shares of the time that is left for listing, and then for each attempt to count the rest.
_TIME_TO_LIST, _TIME_TO_COUNT = 1 / 3, 1 / 3
_MEMORY_TO_LIST = 1 / 3


def bound(G: SimplexGraph, min_dim: int, resources: Resources) -> dict[int, Interval]:
    """``{d: (low, high)}`` from `min_dim`, up to `max_dim` or a dimension that none can exceed."""
    options, memory = resources.options, resources.memory
    top = options.top_dimension(len(G))
    listing = replace(
        resources,
        options=_within(options, _TIME_TO_LIST),
        memory=Memory(memory.limit * _MEMORY_TO_LIST, memory.work),
    )
    faces: list[Faces] = []
    try:
        faces.extend(list_faces(G, top + 1, listing, predict=False))
        counts = [(size, size) for size in (len(G), *map(len, faces))]
    except TooExpensiveError:
        counts = _counts(G, [len(G), G.number_of_edges(), *map(len, faces[1:])], top + 1, options)
    left = Memory(memory.limit - listing.memory.held, memory.work)
    ranks = Ranks(len(G), faces)
    with suppress(TooExpensiveError):
        ranks.narrow(min_dim, replace(resources, memory=left), must_finish=False)
    bounds = intervals(counts, ranks.proven)
    return {d: interval for d, interval in bounds.items() if min_dim <= d <= top}


def intervals(counts: list[Interval], proven: dict[int, Rank]) -> dict[int, Interval]:
    """Each Betti number is a count less two ranks, and is not negative. Above `counts` is none."""
    lowest = [proven[d].low if d in proven else 0 for d in range(len(counts) + 1)]
    highest = [0] * len(lowest)
    for d in range(1, len(counts)):
        highest[d] = min(counts[d - 1][1] - lowest[d - 1], counts[d][1] - lowest[d + 1])
        if d in proven:
            highest[d] = min(highest[d], proven[d].high)
    return {
        d: (max(0, fewest - highest[d] - highest[d + 1]), most - lowest[d] - lowest[d + 1])
        for d, (fewest, most) in enumerate(counts)
        if most
    }


def _within(options: Options, share: float) -> Options:
    deadline = options.deadline
    return replace(options, deadline=deadline.within(share * deadline.seconds_left()))


def _counts(G: SimplexGraph, known: list[int], top: int, options: Options) -> list[Interval]:
    """Bounds on N_d up to `top`, exact as far as counting gets. `known` has the first few."""
    reach: int | None = top
    while reach is not None and reach >= len(known) and not options.deadline.has_passed():
        try:
            attempt = replace(_within(options, _TIME_TO_COUNT), max_dim=reach)
            known = list(count(G, attempt, almost=False)[0].values())
            top = top if len(known) > reach else len(known) - 1
        except TooExpensiveError as error:
            reach = error.max_dim
        except CountOverflowError:
            reach //= 2
        else:
            break
    counts = [(size, size) for size in known]
    if len(counts) <= top:
        # In this order a simplex is its last vertex and d of the at most `widest` before that one.
        # Leaving out any of those d gives a face, into which it fits in one of the slots.
        _, widest = degeneracy_order(*edges_of(G).symmetrised())
        for d in range(len(counts), min(top, widest) + 1):
            slots = d + 1 if G.is_directed() else 1
            counts.append((0, counts[-1][1] * (widest - d + 1) * slots // d))
    return counts
