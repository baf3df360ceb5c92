"""Meets p_1 by adding nodes and edges that are in no almost-simplex of a target dimension.

p_1 does not add over components: n nodes have about n^2 pairs, and a union of small components
has about n edges. So only low densities can be reached.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product
from math import isqrt
from typing import NamedTuple

from nx_simplex.generators.disjoint.plans import Interval, Plan


class Layout(NamedTuple):
    """A whole graph: `repeats` copies of `plan`, padded to so many `nodes` and `edges`."""

    plan: Plan
    repeats: int
    nodes: int
    edges: int


@dataclass(frozen=True)
class Padding:
    """Separate pairs, which hold no almost-2-simplex, or a bipartite graph if p_2 is free."""

    directed: bool
    bipartite: bool
    max_nodes: int

    def edges(self, nodes: range, count: int) -> Iterator[tuple[int, int]]:
        left, right = nodes[::2], nodes[1::2]
        pairs = product(left, right) if self.bipartite else zip(left, right, strict=False)
        if self.directed:
            return islice((edge for u, v in pairs for edge in ((u, v), (v, u))), count)
        return islice(pairs, count)

    def smallest(self, plans: Sequence[Plan], density: Interval) -> Layout | None:
        """The layout with the fewest nodes that has p_1 in `density`."""
        (a, b), (c, d) = (bound.as_integer_ratio() for bound in density)
        for n in self._sizes(plans, density):
            pairs = self._pairs(n)
            fewest, most = -(-a * pairs // b), c * pairs // d
            if fewest <= most:
                for plan in plans:
                    layout = self._with_most_edges(plan, n, most)
                    if layout is not None and layout.edges >= fewest:
                        return self._trimmed(layout, density)
        return None

    def nearest(self, plans: Sequence[Plan], density: Fraction) -> Fraction:
        """A p_1 that can be reached and is near `density`. Some plan must fit in `max_nodes`."""
        sizes = self._sizes(plans, Interval(density, density))
        stride = max(1, (sizes.stop - sizes.start) // 500)
        tried = {*sizes[::stride], *(plan.nodes for plan in plans), self.max_nodes}
        reached = []
        for n, plan in product(tried, plans):
            if max(2, plan.nodes) <= n <= self.max_nodes:
                layout = self._with_most_edges(plan, n, int(density * self._pairs(n)))
                reached.append(Fraction((layout or plan).edges, self._pairs(n)))
        return min(reached, key=lambda p: (abs(p - density), p))

    def _pairs(self, n: int) -> int:
        return n * (n - 1) // (1 if self.directed else 2)

    def _capacity(self, n: int) -> int:
        """The most edges that fit on `n` spare nodes. `max_nodes` bounds their memory too."""
        pairs = n // 2 * (n - n // 2 if self.bipartite else 1)
        return min(pairs * (2 if self.directed else 1), self.max_nodes)

    def _sizes(self, plans: Sequence[Plan], density: Interval) -> range:
        """Numbers of nodes, outside of which there are too many edges or too few."""
        first, last = max(2, min(plan.nodes for plan in plans)), self.max_nodes
        if density.low:
            first = max(first, isqrt(max(1, min(plan.edges for plan in plans)) // density.high))
            degree = max(Fraction(plan.edges, plan.nodes or 1) for plan in plans)
            if self.bipartite:
                last = min(last, 4 * degree // density.low + isqrt(4 * last // density.low) + 2)
            else:
                last = min(last, 2 * max(degree, Fraction(1)) // density.low + 1)
        return range(first, last + 1)

    def _with_most_edges(self, plan: Plan, n: int, most: int) -> Layout | None:
        """The layout on `n` nodes with the most edges up to `most`."""
        fit = min(n // plan.nodes, most // plan.edges) if plan.nodes else 1
        if not fit:
            return None
        # The edges within reach are convex in the number of repeats, so an extreme has the most.
        layouts = (
            Layout(plan, k, n, min(most, k * plan.edges + self._capacity(n - k * plan.nodes)))
            for k in (1, fit)
        )
        return max(layouts, key=lambda layout: layout.edges)

    def _trimmed(self, layout: Layout, density: Interval) -> Layout:
        """Remove the padding that overshoots the middle of `density`."""
        middle = round((density.low + density.high) / 2 * self._pairs(layout.nodes))
        unpadded = layout.repeats * layout.plan.edges
        return layout._replace(edges=max(unpadded, min(layout.edges, middle)))
