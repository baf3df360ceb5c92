"""Predicts the time of closure before any run has ended, and finds a request that fits."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.generators.null_models.closure.run import (
    closing_chain,
    least_steps,
    steps_a_round,
    with_counts,
)
from nx_simplex.generators.null_models.kernels import State
from nx_simplex.generators.null_models.pace import SAFETY, samples_within
from nx_simplex.generators.null_models.problem import Problem, Quantity
from nx_simplex.generators.null_models.uniform.start import random_start

# The pace is measured over so many steps, or seconds if those are over sooner.
_PILOT_STEPS, _PILOT_SECONDS = 1000, 0.25
# A run takes about a sweep for each time that it multiplies the triangles, up to this many.
_MOST_SWEEPS = 20
# Then so many steps to land on a dimension 7, twice that for each dimension more; or, to build a
# core, these sweeps or steps, whichever are fewer.
_LANDING_STEPS, _CORE_SWEEPS, _CORE_STEPS = 25_000, 12, 400_000


def predicted_seconds(problem: Problem, sweeps: float | None) -> float:
    """For one sample on one thread."""
    steps = max(run_alone(partial(_steps_to_arrive, problem)), least_steps(problem, sweeps))
    return steps * run_alone(partial(_seconds_a_step, problem))


def _steps_to_arrive(problem: Problem, worker: Worker) -> float:
    """By how far a shuffle is from the observed graph."""
    shuffle = with_counts(problem, random_start(problem, np.random.default_rng(0), worker), worker)

    def factor(d: int) -> float:
        assert shuffle.counts is not None
        ratio = (problem.hints.get(d, 0) + 1) / (Quantity.SIMPLICES.of(d, shuffle.counts) + 1)
        return max(ratio, 1 / ratio)

    top = max(c.d for c in problem.constraints if (c.target and not c.side) or c.d <= 2)
    landing = _LANDING_STEPS * 2.0 ** (min(top, 12) - 7)
    if problem.hints.get(3, 0) > problem.hints.get(2, 0):
        core = min(_CORE_SWEEPS * problem.m, _CORE_STEPS)
        landing = max(landing, core * min(math.log(factor(3)), 1))
    return min(factor(2), _MOST_SWEEPS) * problem.m + landing


def _seconds_a_step(problem: Problem, worker: Worker) -> float:
    """Of closing further in the observed graph."""
    assert problem.observed is not None
    further = tuple(replace(c, target=c.target * (1.1 if c.d else 1)) for c in problem.constraints)
    start = State(problem.observed, problem.observed_counts)
    chain = closing_chain(replace(problem, constraints=further), start, 0, worker)
    started = time.perf_counter()
    while chain.steps < _PILOT_STEPS and time.perf_counter() - started < _PILOT_SECONDS:
        chain.close(1 + chain.steps // 8, steps_a_round(problem))
    return (time.perf_counter() - started) / chain.steps


def with_lower_dimension(
    problem_up_to: Callable[[int], Problem],
    k: int,
    threads: int,
    sweeps: float | None,
    error: TooExpensiveError,
    top: int,
) -> TooExpensiveError:
    """`error`, with the highest `max_dim` up to `top` that suits `k`, or else with a smaller k."""
    assert error.time_limit is not None
    room = error.time_limit / SAFETY

    def fitting(d: int) -> int:
        with suppress(TooExpensiveError):
            each = predicted_seconds(problem_up_to(d), sweeps)
            return min(k, samples_within(room, each, threads))
        return 0

    max_dim, samples = 3, fitting(3) if top >= 3 else 0
    while samples == k and max_dim < top and fitting(max_dim + 1) == k:
        max_dim += 1
    if not samples and top >= 2:
        max_dim, samples = 2, fitting(2)
    options = [f"max_dim={max_dim}", *['method="closure"'] * (max_dim == 2)]
    options += [f"k={samples}"] * (samples < k)
    return TooExpensiveError(
        error.reason,
        max_dim if samples else None,
        advice="Use " + f"{' and '.join(options)}, or " * bool(samples) + "a longer time_limit",
        time_limit=error.time_limit,
        predicted_seconds=error.predicted_seconds,
        k=samples or None,
    )
