"""The components of the disjoint construction, and their counts in closed form."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, combinations, pairwise, permutations, product, zip_longest
from math import comb, perm
from typing import NamedTuple

# Coefficient k belongs to the structures on k nodes, which have dimension k - 1.
Polynomial = tuple[int, ...]


class Counts(NamedTuple):
    """Simplices and open almost-simplices. From dimension 2 on, both add over components."""

    simplices: Polynomial = ()
    open: Polynomial = ()

    def at(self, d: int) -> tuple[int, int]:
        """N_d and the number of open almost-d-simplices."""
        return _coefficient(self.simplices, d + 1), _coefficient(self.open, d + 1)

    def plus(self, other: Counts, times: int = 1) -> Counts:
        return Counts(
            *(_sum(mine, theirs, times) for mine, theirs in zip(self, other, strict=True))
        )


class Component(NamedTuple):
    """A core with pages: nodes that are joined to all of the core, and not to each other.

    The core is a row of complete blocks, with edges from each block to every later one. It may
    end in `twins`, a block without edges. The `sources` point to the core and the core to the
    `sinks`. An undirected component has no sinks.

    Bare blocks with d + 1 nodes hold d-simplices and nothing above them. A book, which is a core
    of dimension d - 2 with pages, holds open almost-d-simplices and no d-simplex.
    """

    directed: bool
    blocks: tuple[int, ...]
    twins: int = 0
    sources: int = 0
    sinks: int = 0

    @property
    def size(self) -> int:
        return sum(self.blocks) + self.twins + self.sources + self.sinks

    def edges(self) -> Iterator[tuple[int, int]]:
        """The edges on the nodes 0 to `size` - 1."""
        ends = accumulate((0, *self.blocks, self.twins, self.sources, self.sinks))
        *core, sources, sinks = (range(*bounds) for bounds in pairwise(ends))
        for block in core[:-1]:
            yield from permutations(block, 2) if self.directed else combinations(block, 2)
        for earlier, later in combinations(core, 2):
            yield from product(earlier, later)
        for block in core:
            yield from product(sources, block)
            yield from product(block, sinks)

    def counts(self) -> Counts:
        return _counts(self)


@lru_cache(maxsize=4096)
def _counts(component: Component) -> Counts:
    directed, blocks, twins, sources, sinks = component
    pages = _edgeless(directed, sources + sinks)
    # A source and a sink make one open pair, where two of a kind make two.
    pages = pages._replace(open=_sum(pages.open, (0, 0, sources * sinks), -1))
    return _joined(directed, _core_counts(directed, blocks, twins), pages)


@lru_cache(maxsize=1024)
def _core_counts(directed: bool, blocks: tuple[int, ...], twins: int) -> Counts:
    counts = Counts((1,))
    for size in blocks:
        block = tuple((perm if directed else comb)(size, k) for k in range(size + 1))
        counts = _joined(directed, counts, Counts(block))
    return _joined(directed, counts, _edgeless(directed, twins))


def _edgeless(directed: bool, size: int) -> Counts:
    return Counts((1, size), (0, 0, (perm if directed else comb)(size, 2)))


def _joined(directed: bool, first: Counts, second: Counts) -> Counts:
    """The counts of two graphs with an edge from each node of the first to each of the second."""
    unclosed = _sum(_product(first.open, second.simplices), _product(first.simplices, second.open))
    if directed:
        # A simplex opens if its last node in `first` and its first in `second` swap places.
        swapped = _product((0, *first.simplices[1:]), (0, *second.simplices[1:]))
        unclosed = _sum(unclosed, swapped)
    return Counts(_product(first.simplices, second.simplices), unclosed)


def _coefficient(f: Polynomial, k: int) -> int:
    return f[k] if k < len(f) else 0


def _sum(f: Polynomial, g: Polynomial, times: int = 1) -> Polynomial:
    return tuple([a + times * b for a, b in zip_longest(f, g, fillvalue=0)])


def _product(f: Polynomial, g: Polynomial) -> Polynomial:
    result: Polynomial = ()
    for k, factor in enumerate(g):
        if factor:
            result = _sum(result, (0,) * k + f, factor)
    return result
