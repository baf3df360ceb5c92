"""Draws and counts the null models of a comparison, one kind at a time, within its time limit."""

from __future__ import annotations

import hashlib
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nx_simplex._counting.options import Options
from nx_simplex._runtime.checkpoint import beside
from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.algorithms.distinct import distinct_if_cheap
from nx_simplex.exceptions import NotConvergedError, TargetNotReachedError, TooExpensiveError
from nx_simplex.generators.null_models.call import null_models
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.models import NullModels, drawn_of
from nx_simplex.generators.null_models.recount import up_to
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.signature import Signature
from nx_simplex.stats._samples import diagnostics_of, simplex_graphs
from nx_simplex.stats.effects import has_converged
from nx_simplex.stats.ladder import Null, Observed

# However small a graph is, its chains take about as long as if it had this many more edges.
_OVERHEAD_EDGES = 20_000


@dataclass(frozen=True)
class Measured:
    """What is kept of one null model's samples. `extras` has what else was measured on each."""

    signatures: list[Signature]
    extras: list[Any]
    diagnostics: Diagnostics | None
    seconds: float

    @property
    def converged(self) -> bool | None:
        return has_converged(self.diagnostics)


@dataclass
class Controls:
    """`count` gives a graph's signature, and `extra` anything else that is wanted of each sample.

    Without `entropy`, each null model gets a fresh seed, or that of its checkpoint.
    """

    k: int
    entropy: Any
    options: Options
    count: Callable[[SimplexGraph], Signature]
    extra: Callable[[SimplexGraph], Any] | None = None
    signatures: dict[Observed, Signature] = field(default_factory=dict)
    distinct: dict[Observed, dict[int, int]] = field(default_factory=dict)
    measured: dict[Null, Measured] = field(default_factory=dict)
    # With the reason.
    left_out: dict[Null, str] = field(default_factory=dict)
    _seconds_a_count: dict[Observed, float] = field(default_factory=dict)

    def count_observed(self, graphs: Sequence[Observed]) -> None:
        for observed in graphs:
            started = time.perf_counter()
            self.signatures[observed] = self.count(observed.graph)
            self._seconds_a_count[observed] = time.perf_counter() - started
            self.distinct[observed] = distinct_if_cheap(
                observed.graph, self.signatures[observed], self.options
            )

    def measure(self, nulls: Sequence[Null], budget: Deadline) -> None:
        """Each gets a share of what is left of `budget`, by the size of its graph."""
        sizes = [null.observed.graph.number_of_edges() + _OVERHEAD_EDGES for null in nulls]
        for i, null in enumerate(nulls):
            seconds = budget.seconds_left() * sizes[i] / sum(sizes[i:])
            if reason := self._reason_not_to_start(null, seconds):
                self.left_out[null] = reason
                continue
            try:
                self.measured[null] = self._measured(null, seconds)
            except (NotConvergedError, TargetNotReachedError) as error:
                self.left_out[null] = error.reason
            except TooExpensiveError as error:
                has_passed = self.options.deadline.has_passed()
                self.left_out[null] = "the time ran out" if has_passed else error.reason

    def _reason_not_to_start(self, null: Null, seconds: float) -> str | None:
        if not seconds:
            return "the time ran out"
        for lower, done in reversed(self.measured.items()):
            if done.converged and done.seconds > seconds and _keeps_more(null, lower):
                return (
                    f"they had {duration(seconds)}, and the quicker ones for {lower.name!r} took "
                    f"{duration(done.seconds)}"
                )
        return None

    def _measured(self, null: Null, seconds: float) -> Measured:
        """The samples are held no longer than this call."""
        started = time.perf_counter()
        samples = self._draw(null, seconds) if null.samples is None else null.samples
        drawn = time.perf_counter()
        recounts = drawn_of(samples) if isinstance(samples, NullModels) else None
        signatures, extras = [], []
        with ProgressBar(f"counting, {null.name}", self.options.progress) as bar:
            for i, sample in enumerate(simplex_graphs(samples, null.observed.graph, null.is_split)):
                if recounts and (
                    known := _as_counted_to(self.options.max_dim, recounts[i].signature)
                ):
                    signatures.append(known)
                else:
                    self.options.deadline.check()
                    signatures.append(self.count(sample))
                if self.extra:
                    self.options.deadline.check()
                    extras.append(self.extra(sample))
                bar.show((i + 1) / len(samples))
        self._seconds_a_count[null.observed] = (time.perf_counter() - drawn) / len(samples)
        diagnostics = null.diagnostics or diagnostics_of(samples)
        return Measured(signatures, extras, diagnostics, time.perf_counter() - started)

    def _draw(self, null: Null, seconds: float) -> Sequence[GraphLike]:
        options = self.options
        for_counting = min(self.k * self._seconds_a_count[null.observed], seconds / 2)
        # By name, so that a null model's samples do not depend on which others there are.
        digest = hashlib.sha256(repr((null.observed.label, null.name)).encode()).hexdigest()
        seed = None
        if self.entropy is not None:
            sequence = np.random.SeedSequence(self.entropy, spawn_key=(int(digest, 16),))
            seed = int(sequence.generate_state(1, np.uint64)[0])
        arguments: Mapping[str, Any] = {"max_dim": options.max_dim, **null.options}
        with warnings.catch_warnings():
            # They are in the diagnostics, and are issued later with the null model's name.
            warnings.filterwarnings("ignore", "null models: ", RuntimeWarning)
            return null_models(
                null.observed.graph,
                self.k,
                seed=seed,
                time_limit=seconds - for_counting if seconds < np.inf else None,
                n_jobs=options.threads,
                progress=options.progress,
                client=options.client,
                checkpoint=options.checkpoint and beside(options.checkpoint, digest[:12]),
                **arguments,
            )


def _keeps_more(null: Null, other: Null) -> bool:
    if null.observed is not other.observed or not (null.options and other.options):
        return False
    return set(null.options["preserve"]) > set(other.options["preserve"])


def _as_counted_to(max_dim: int | None, recount: Signature) -> Signature | None:
    """None if it stops too early, so that the graph has to be counted again."""
    if recount.max_dim is None or recount.max_dim not in recount.simplices:  # It is complete.
        whole = Signature(recount.simplices, recount.almost_simplices, directed=recount.directed)
        return up_to(whole, max_dim)
    return up_to(recount, max_dim) if max_dim is not None and max_dim <= recount.max_dim else None
