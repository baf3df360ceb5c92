"""Draws many samples on threads, and confirms each by a recount from scratch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._ext.core.schedule import Worker
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.exceptions import TargetNotReachedError
from nx_simplex.generators._null_models.problem import Goal, Problem
from nx_simplex.generators._null_models.sample import Sample, draw_sample
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._nodes import NodeTable
from nx_simplex.graph._simplex_graph import from_parts
from nx_simplex.signature import Signature


@dataclass(frozen=True)
class Drawn:
    """A sample on its nodes, with its recount."""

    graph: SimplexGraph
    signature: Signature

    def to_networkx(self, with_signature: bool = True) -> nx.Graph[Any]:
        G = self.graph.to_networkx()
        if with_signature:
            G.graph["signature"] = self.signature.to_dict()
        return G


class Missed(Exception):
    """Carries a sample that missed its target out of the threads, and stops the others."""


def draw_samples(
    problem: Problem, seeds: Sequence[np.random.SeedSequence], threads: int, progress: bool | None
) -> list[Sample]:
    """A sample for each seed, in order; or only the first one that misses its target."""
    samples: dict[int, Sample] = {}
    done = [0.0] * len(seeds)

    def kernel(worker: Worker) -> None:
        for i in worker:
            samples[i] = draw_sample(problem, seeds[i], worker, partial(done.__setitem__, i))
            done[i] = 1.0
            if not samples[i].reached:
                raise Missed(samples[i])

    try:
        with ProgressBar("sampling", progress) as bar:
            run_threads(kernel, len(seeds), threads, lambda _: bar.show(sum(done) / len(done)))
    except Missed as missed:
        return list(missed.args)
    return [samples[i] for i in range(len(seeds))]


def graph_of(problem: Problem, sample: Sample, nodes: NodeTable) -> SimplexGraph:
    edges = sample.edges.compressed(problem.n, problem.directed)
    return from_parts(nodes, edges, problem.directed)


def count(graph: SimplexGraph, max_dim: int | None, threads: int) -> Signature:
    """Exact counts, for a graph that is known to be affordable."""
    return simplex_signature(
        graph, max_dim=max_dim, n_jobs=threads, progress=False, time_limit=None, backend="simplex"
    )


def confirm(problem: Problem, drawn: Drawn) -> Drawn:
    """Raise `TargetNotReachedError` unless the recount is within tolerance."""
    signature = drawn.signature
    missed = problem.missed(signature.simplices, signature.almost_simplices)
    if not missed:
        return drawn
    errors = "; ".join(
        _describe_miss(goal, signature) for goal in problem.goals if goal.d in missed
    )
    lower = f", or max_dim={missed[0] - 1}" if missed[0] > 2 else ""
    raise TargetNotReachedError(
        f"the search did not reach the target: the closest graph has {errors}",
        drawn.to_networkx(),
        missed,
        advice=f"Try a larger rtol{lower}; a large graph may need a longer time_limit",
    )


def _describe_miss(goal: Goal, signature: Signature) -> str:
    d = goal.d
    simplices, almost = signature.simplices.get(d, 0), signature.almost_simplices.get(d, 0)
    if not goal.meets_count(simplices):
        return f"N_{d} = {simplices:,} instead of {goal.simplices:,}"
    if not almost:
        return f"no almost-{d}-simplex, so no p_{d}"
    return f"p_{d} = {signature.probabilities[d]:.4g} instead of {goal.probability:.4g}"
