"""The state of a run of chains: all that a checkpoint needs to resume it."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Literal, get_args

import numpy as np

from nx_simplex.generators.null_models.kernels import Floats, State, Sums
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.uniform.segments import Segment
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.graph import Edges

Phase = Literal["warm-up", "measuring", "sampling"]
Use = Literal["start", "round", "sample", "hurried", "direct"]


@dataclass(frozen=True)
class Plan:
    """`sweeps` fixes the steps between samples; None runs until the chains have converged."""

    k: int
    chains: int
    sweeps: float | None
    entropy: int

    @property
    def samples_each(self) -> int:
        return math.ceil(self.k / self.chains)

    @property
    def most_kept_each(self) -> int:
        """A chain that goes on keeps more samples, in case the first were too close together."""
        return self.samples_each * (1 if self.k <= self.chains else 2)

    def seed(self, use: Use, *numbers: int) -> int:
        key = get_args(Use).index(use), *numbers
        sequence = np.random.SeedSequence(self.entropy, spawn_key=key)
        return int(sequence.generate_state(1, np.uint64)[0])


@dataclass
class ChainRun:
    # The chain's graph, and its last one inside the windows, if it has had one.
    state: State
    inside: State | None
    # Whether it started from a random graph, and the steps of the search from there.
    is_far: bool
    search_steps: int = 0
    # In warm-up one piece for each recent round; after it, all since the tuning was frozen.
    trace: list[Floats] = field(default_factory=list)
    # Since the tuning was last adapted.
    sums: Sums | None = None
    # The samples that it has given since the spacing was set.
    drawn: int = 0

    @classmethod
    def from_observed(cls, problem: Problem) -> ChainRun:
        assert problem.observed is not None
        state = State(problem.observed, problem.observed_counts)
        return cls(state, state, is_far=False)

    def restarted(self, problem: Problem) -> ChainRun:
        """Without a trace, at its last graph inside the windows or else at the observed one."""
        if self.inside is None:
            return ChainRun.from_observed(problem)
        return replace(self, state=self.inside, trace=[])


@dataclass
class Run:
    chains: list[ChainRun]
    tuning: Tuning
    phase: Phase = "warm-up"
    # The rounds so far, which number the seeds, and the steps that they took in all chains.
    rounds: int = 0
    steps: int = 0
    # The steps inside the windows between two points of a trace, and the points between samples.
    interval: int = 0
    spacing: int = 0
    # The sum of the deviations inside the windows when the centring was last corrected.
    corrected_errors: Floats | float = 0.0
    # Of the last round of warm-up, for the diagnostics of a run that gets no further.
    last_sums: Sums | None = None
    # Whether a segment between two samples was cut short, which biases them.
    is_cut: bool = False
    # Whether it goes on to the stricter test of convergence, where that is cheap.
    is_strict: bool = True
    # By number. Chain c of C gives the samples c, c + C, c + 2C and so on.
    samples: dict[int, Edges] = field(default_factory=dict)

    @property
    def sums(self) -> Sums | None:
        """Added by chain. Tasks end in any order, and a change in rounding changes the samples."""
        parts = [chain.sums for chain in self.chains if chain.sums is not None]
        return reduce(operator.add, parts) if parts else None

    @property
    def steps_each(self) -> float:
        return self.steps / len(self.chains)

    @property
    def steps_a_point(self) -> float:
        """In all, inside the windows or not."""
        sums = self.sums
        inside = self.tuning.inside if sums is None else sums.steps_inside / sums.steps
        return self.interval / max(inside, 1e-12)

    def restart_sums(self) -> None:
        self.last_sums, self.corrected_errors = self.sums, 0.0
        for chain in self.chains:
            chain.sums = None

    def drop_early_points(self, most: int) -> None:
        for chain, trace in zip(self.chains, self.traces(), strict=True):
            chain.trace = [trace[-most:]]

    def drop_every_second_point(self) -> None:
        self.interval *= 2
        for chain, trace in zip(self.chains, self.traces(), strict=True):
            chain.trace = [trace[(len(trace) + 1) % 2 :: 2]]

    def drop_every_second_sample(self, plan: Plan) -> None:
        """Every chain must have kept as many as it can."""
        places = ((*divmod(number, plan.chains), edges) for number, edges in self.samples.items())
        self.samples = {i + plan.chains * (at // 2): edges for at, i, edges in places if at % 2}
        self.spacing *= 2
        # The seeds that follow must differ from those of a checkpoint with another k.
        self.rounds += self.chains[0].drawn
        for chain in self.chains:
            chain.drawn = plan.most_kept_each // 2

    def add(self, chain: ChainRun, segment: Segment) -> None:
        chain.state, chain.inside = segment.end, segment.inside or chain.inside
        chain.trace.append(segment.trace)
        self.steps += segment.sums.steps
        chain.sums = segment.sums if chain.sums is None else chain.sums + segment.sums

    def correct_centring(self, problem: Problem) -> None:
        sums = self.sums
        assert sums is not None
        errors = sums.deviations[1]
        self.tuning = self.tuning.centred(problem, sums, errors - self.corrected_errors)
        self.corrected_errors = errors

    def add_sample(self, index: int, segment: Segment, plan: Plan) -> None:
        chain = self.chains[index]
        if chain.drawn < plan.most_kept_each:
            self.samples[index + plan.chains * chain.drawn] = segment.end.edges
        chain.drawn += 1
        self.is_cut |= segment.sums.steps_inside < self.spacing * self.interval
        self.add(chain, segment)

    def chosen(self, plan: Plan, thinning: float) -> dict[int, Edges]:
        """The k samples: of each chain, one in every `thinning`."""
        places = (divmod(number, plan.chains) for number in range(plan.k))
        numbers = (index + plan.chains * int(place * thinning) for place, index in places)
        return dict(enumerate(self.samples[number] for number in numbers))

    def traces(self) -> list[Floats]:
        return [np.concatenate(chain.trace) for chain in self.chains]
