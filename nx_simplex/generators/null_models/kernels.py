"""A chain's state and sums, and how often it makes each kind of move."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.instruction_sets import load
from nx_simplex.generators.null_models.classes import Integers
from nx_simplex.generators.null_models.problem import Counts, Problem
from nx_simplex.graph import Edges
from nx_simplex.graph.partition import Numbers

if TYPE_CHECKING:
    from nx_simplex._kernels.chain.chain_portable import Chain

# In the order of generators/chain/moves.pxd.
KINDS = (
    *("uniform", "close", "reciprocate", "trade", "shift", "cycle", "exchange", "hubs"),
    *("aimed", "near", "flip", "swap_directions", "four_cycle", "loop", "move_pairs"),
)
# As in generators/chain/prediction.pxd.
FEATURES, FIRST_FEATURES = 4, 3

Floats = NDArray[np.float64]


class State(NamedTuple):
    """A graph and its counts. With a seed, it is all that a chain's future depends on."""

    edges: Edges
    counts: Counts | None


class Start(NamedTuple):
    """As close to the constraints as a random graph was led, in so many steps."""

    state: State
    has_arrived: bool
    steps: int


@dataclass(frozen=True)
class Sums:
    """What a chain adds up as it runs; `Chain.sums` describes the arrays."""

    steps: int
    steps_inside: int
    moves: NDArray[np.int64]
    deviations: Floats
    products: Floats
    jumps: Floats
    regression: Floats
    # Over the points of the trace: their number, and each bin's edges more than observed.
    points: int
    bin_surplus: Floats

    def __add__(self, other: Sums) -> Sums:
        return Sums(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


def new_chain(
    problem: Problem, state: State, seed: int, worker: Worker, bin_tilt: Floats | float = 0.0
) -> Chain:
    build: type[Chain] = load("chain.chain").Chain
    (indptr, indices), counts = state
    chain = build(
        indptr, indices, problem.directed, problem.fixed_degrees, problem.top, counts, seed, worker
    )
    if problem.classes is not None:
        chain.keep_classes(class_tables(problem, bin_tilt))
        if (skeleton := problem.classes.skeleton) is not None:
            sizes = problem.classes.pairs.ravel()
            stops = np.cumsum(sizes)[skeleton.classes]
            chain.keep_skeleton(skeleton.ends, stops - sizes[skeleton.classes], stops)
    chain.set_constraints([c.for_kernel() for c in problem.constraints])
    return chain


class ClassTables(NamedTuple):
    """What generators/chain/classes.pxd reads."""

    groups: Numbers
    order: Numbers
    starts: Integers
    positions: Floats
    thresholds: Floats
    numbers: Numbers
    may_exceed: bool
    # Each node's out- and in-degree in turn, if moves can change them; otherwise empty.
    degrees: Integers
    # For each bin, the column of the whole bin that it is a part of, or -1.
    wholes: Numbers
    # By number, with a column for each bin and then for each whole bin that is divided.
    edges: Integers
    slack: Integers
    tilt: Floats
    stiffness: Floats


def class_tables(problem: Problem, bin_tilt: Floats | float) -> ClassTables:
    assert problem.classes is not None
    assert problem.observed is not None
    c, p, (indptr, indices) = problem.classes, problem.classes.partition, problem.observed
    degrees = np.zeros(0, np.int64)
    if problem.keeps_skeleton and problem.fixed_degrees and problem.may_exceed:
        degrees = np.ravel([np.diff(indptr), np.bincount(indices, minlength=problem.n)], "F")
    by_node = p.groups, p.order, p.starts, p.positions
    parts = np.diff(p.undivided)
    wholes = np.repeat(np.where(parts > 1, p.bins + np.cumsum(parts > 1) - 1, -1), parts)
    whole = c.undivided(c.edges)[..., parts > 1]
    tables: list[Any] = [
        (c.edges, whole),
        (c.slack, c.allowed(whole)),
        (c.tilt + bin_tilt, 0.0 * whole),
        (c.stiffness, 0.0 * whole),
    ]
    by_class = (np.concatenate(both, axis=2).reshape(2 * len(whole), -1) for both in tables)
    return ClassTables(
        *by_node,
        p.thresholds,
        c.numbers(),
        problem.may_exceed,
        degrees,
        wholes.astype(np.int32),
        *map(np.ascontiguousarray, by_class),
    )


def move_shares(
    problem: Problem, *, exchange: float = 0.0, left_out: Collection[str] = ()
) -> tuple[list[float], float]:
    """The share of each of `KINDS`, and the share of all moves that carry reciprocal pairs."""
    counted, pairs, classes = problem.top >= 2, problem.pairs, problem.classes
    if problem.keeps_skeleton:
        fixed = problem.fixed_degrees
        free = not fixed or problem.may_exceed
        turns = {"flip": 4 * free, "swap_directions": 4 * free}
        turns |= {"cycle": 4 * fixed, "four_cycle": 2 * fixed, "loop": fixed, "move_pairs": fixed}
        return _shares(turns), 0.0
    aim_at_pairs = problem.directed and pairs != 0
    has_directed_core = problem.directed and problem.has_core
    joins_hubs = problem.has_core and problem.fixed_degrees
    weights = {
        "uniform": 0.2 if counted else 0.8,
        "close": 0.2 * counted,
        "reciprocate": (0.04 if counted else 0.1) * aim_at_pairs,
        "trade": 0.5 * counted,
        "shift": 0.15 * (counted and not problem.fixed_degrees),
        "cycle": 0.03 * (problem.directed and problem.fixed_degrees),
        "exchange": exchange * problem.has_exchanges,
        "hubs": 1.5 * joins_hubs,
        "four_cycle": (0.08 if joins_hubs else 0.6) * has_directed_core,
        "near": (0.5 if counted else 20) * (classes is not None),
    }
    mirrored = 0.0
    if problem.directed:
        # Most mirrored proposals are void, which costs little.
        mirrored = 0.25 if has_directed_core else 0.1
        if pairs is not None:
            mirrored = min(0.8, (2 * pairs / problem.m) ** 0.5 / 2)
    return _shares(weights | dict.fromkeys(left_out, 0)), mirrored


def _shares(weights: Mapping[str, float]) -> list[float]:
    return [weights.get(kind, 0) / sum(weights.values()) for kind in KINDS]
