"""How many copies of which components give a target in the dimensions from 2 on (Remark 3).

Dimensions are solved from the top down, with components that leave the higher ones alone:
simplices until their number suits the target, then as many open almost-simplices as it needs.
That always succeeds. A beam search over the ways to do it keeps the graph small. All of it is in
integers, so it is exact and the same on every machine.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import ceil, comb, factorial, floor, isqrt
from typing import NamedTuple

from nx_simplex.generators.disjoint.components import Component, Counts
from nx_simplex.graph import MAX_NODES

_BEAM = 12
# Twins save nodes at the price of edges, so there are only a few.
_TWINS = (3, 8)
# A complete digraph has few nodes but factorially many simplices, which the recount must visit.
_SIMPLICES_AS_COSTLY_AS_A_NODE = 100_000


class Interval(NamedTuple):
    low: Fraction
    high: Fraction


class Plan(NamedTuple):
    """A disjoint union: each component with its number of copies."""

    copies: tuple[tuple[Component, int], ...] = ()
    counts: Counts = Counts()

    @property
    def nodes(self) -> int:
        return self.counts.at(0)[0]

    @property
    def edges(self) -> int:
        return self.counts.at(1)[0]

    @property
    def cost(self) -> int:
        return self.nodes + sum(self.counts.simplices) // _SIMPLICES_AS_COSTLY_AS_A_NODE

    def add(self, component: Component, times: int = 1) -> Plan:
        if not times:
            return self
        return Plan((*self.copies, (component, times)), self.counts.plus(component.counts(), times))


def plans_for(wanted: Mapping[int, Interval], directed: bool) -> list[Plan]:
    """Some small graphs with each p_d in its interval. Only the highest may be zero.

    Plans that pass `MAX_NODES` may be left unfinished.
    """
    plans = [Plan()]
    levels = [_Dimension(d, wanted[d], directed) for d in sorted(wanted) if wanted[d].low]
    for d in wanted:
        if not wanted[d].low:
            plans = [Plan().add(_book(Component(directed, _blocks(directed, d - 1, 1)), d, 1, 1))]
    while levels and min(plan.nodes for plan in plans) <= MAX_NODES:
        level = levels.pop()
        solved = {new.counts: new for plan in plans for new in level.solve(plan)}
        plans = sorted(
            solved.values(),
            key=lambda plan: plan.cost + sum(lower.expected_nodes(plan) for lower in levels),
        )
        if levels:
            del plans[_BEAM:]
    return plans


class _Dimension:
    """One dimension, in which each simplex needs `fewest` to `most` open almost-simplices."""

    def __init__(self, d: int, wanted: Interval, directed: bool) -> None:
        self.d, self.directed = d, directed
        self.fewest = comb(d + 1, 2) * (1 / wanted.high - 1)
        self.most = comb(d + 1, 2) * (1 / wanted.low - 1)
        # Any multiple of this many simplices needs a whole number of open almost-simplices.
        self.step = _least_denominator(self.fewest, self.most)
        self.widths = sorted({1, 2, 3, (d + 3) // 2, d, d + 1}) if directed else [d + 1]
        self.most_orders = factorial(d + 1) if directed else 1

    def solve(self, plan: Plan) -> Iterator[Plan]:
        """Ways to extend `plan` so that it meets this dimension."""
        cores = [self._core(self.d - 1, width) for width in self.widths]
        cores += [self._core(self.d - 2, w, twins) for w in self.widths for twins in _TWINS]
        cores = list(dict.fromkeys(cores))
        closed = {new.counts: new for w in self.widths for new in self._with_simplices(plan, w)}
        for new in closed.values():
            for core in cores:
                yield self._with_open(new, core)

    def expected_nodes(self, plan: Plan) -> int:
        """A rough guess at what this dimension will add to `plan`."""
        simplices, unclosed = plan.counts.at(self.d)
        if self.most and unclosed > self.most * simplices:
            return (self.d + 1) * ceil((unclosed / self.most - simplices) / self.most_orders)
        return isqrt(max(0, 2 * ceil(self.fewest * simplices - unclosed)) // self.most_orders)

    def _with_simplices(self, plan: Plan, width: int) -> Iterator[Plan]:
        """Add simplices, from blocks of at most `width` nodes, until none need be removed."""
        simplices, unclosed = plan.counts.at(self.d)
        each, each_unclosed = self._core(self.d + 1, width).counts().at(self.d)
        gain = self.most - Fraction(each_unclosed, each)
        excess = unclosed - self.most * simplices
        if excess > 0 >= gain:
            return
        least = max(1, simplices + (ceil(excess / gain) if excess > 0 else 0))
        whole_cores = simplices + each * -((simplices - least) // each)
        totals = {
            self._suitable(start) for start in (least, self._suitable(least) + 1, whole_cores)
        }
        found = False
        while not found:
            for total in sorted(totals):
                new = self._with_cores(plan, total - simplices, width)
                if new.counts.at(self.d)[1] <= self.most * total:
                    found = True
                    yield new
            # The narrow cores that make up a remainder are partly open. More wide ones outweigh it.
            if gain <= 0:
                return
            totals = {self._suitable(max(totals) + max(each, max(totals) // 8))}

    def _suitable(self, least: int) -> int:
        """A number of simplices from `least` on that some number of open ones fits."""
        multiple = least + -least % self.step
        nearby = range(least, min(multiple, least + 8))
        return next((n for n in nearby if ceil(self.fewest * n) <= self.most * n), multiple)

    def _with_cores(self, plan: Plan, simplices: int, width: int) -> Plan:
        while simplices:
            core = self._core(self.d + 1, width)
            times, simplices = divmod(simplices, core.counts().at(self.d)[0])
            plan, width = plan.add(core, times), width - 1
        return plan

    def _core(self, size: int, width: int, twins: int = 0) -> Component:
        return Component(self.directed, _blocks(self.directed, size, width), twins)

    def _with_open(self, plan: Plan, core: Component) -> Plan:
        """Add a book on `core`, then plain ones, until enough is open."""
        simplices = plan.counts.at(self.d)[0]
        fewest, most = ceil(self.fewest * simplices), floor(self.most * simplices)
        while (unclosed := plan.counts.at(self.d)[1]) < fewest:
            book = _book(core, self.d, fewest - unclosed, most - unclosed)
            if book.sources:
                plan = plan.add(book)
            core = self._core(self.d - 1, 1)
        return plan


def _blocks(directed: bool, size: int, width: int) -> tuple[int, ...]:
    """Blocks with `size` nodes in all: one that is up to `width` wide, then single nodes."""
    width = min(width, size) if directed else size
    return (width,) + (1,) * (size - width)


def _book(core: Component, d: int, fewest: int, most: int) -> Component:
    """`core` with the fewest pages that give `fewest` to `most` open almost-d-simplices.

    Failing that it comes closest from below, if need be with no pages.
    """
    counts = core.counts()
    faces, open_faces = counts.at(d - 2)[0], counts.at(d - 1)[1]
    orders = 2 if core.directed else 1

    def opened(pages: int, sinks: int = 0) -> int:
        return faces * (orders * comb(pages, 2) - sinks * (pages - sinks)) + open_faces * pages

    pages = isqrt(2 * fewest // (orders * faces)) + 2
    while opened(pages - 1) >= fewest:
        pages -= 1
    splits = range(min(pages // 2, MAX_NODES) + 1 if core.directed else 1)
    sinks = bisect_left(splits, True, key=lambda sinks: opened(pages, sinks) <= most)
    if sinks not in splits or opened(pages, sinks) <= opened(pages - 1):
        pages, sinks = pages - 1, 0
    return core._replace(sources=pages - sinks, sinks=sinks)


def _least_denominator(low: Fraction, high: Fraction) -> int:
    """That of the simplest fraction from `low` to `high`, by their continued fractions."""
    previous, denominator = 1, 0
    while ceil(low) > high:
        whole = floor(low)
        previous, denominator = denominator, whole * denominator + previous
        low, high = 1 / (high - whole), 1 / (low - whole)
    return ceil(low) * denominator + previous
