"""Predicts the time of closure before any run has ended, and finds a request that fits."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.generators.null_models.closure.run import closing_chain, least_steps, steps_a_round
from nx_simplex.generators.null_models.kernels import State
from nx_simplex.generators.null_models.problem import Problem

# The pace is measured over so many steps, or seconds if those are over sooner.
_PILOT_STEPS, _PILOT_SECONDS = 1000, 0.25
# A run takes about a sweep for each time that it multiplies the triangles, up to this many; and so
# many steps to land a core of dimension 7, twice that for each dimension more.
_MOST_SWEEPS, _LANDING_STEPS = 20, 25_000
# The prediction can be this many times too low, so advice leaves that much room.
SAFETY = 3


def predicted_seconds(problem: Problem, sweeps: float | None) -> float:
    """For one sample on one thread."""
    top = max(c.d for c in problem.constraints if (c.target and not c.side) or c.d <= 2)
    landing = _LANDING_STEPS * 2.0 ** (min(top, 12) - 7)
    steps = max(_triangle_factor(problem) * problem.m + landing, least_steps(problem, sweeps))
    return steps * run_alone(partial(_seconds_a_step, problem))


def _triangle_factor(problem: Problem) -> float:
    """About the ratio of the observed triangles to those of a shuffle, or its inverse."""
    assert problem.observed is not None
    indptr, indices = problem.observed
    out, into = np.diff(indptr).astype(float), np.bincount(indices, minlength=problem.n) * 1.0
    products = np.prod([out @ out, out @ into, into @ into]) / len(indices) ** 3
    by_chance = products if problem.fixed_degrees else (len(indices) / problem.n) ** 3
    ratio = (problem.hints.get(2, 0) + 1) / (by_chance / (1 if problem.directed else 6) + 1)
    return float(min(max(ratio, 1 / ratio), _MOST_SWEEPS))


def _seconds_a_step(problem: Problem, worker: Worker) -> float:
    """Of closing further in the observed graph. On the way there, steps cost about half."""
    assert problem.observed is not None
    further = tuple(replace(c, target=c.target * (1.1 if c.d else 1)) for c in problem.constraints)
    start = State(problem.observed, problem.observed_counts)
    chain = closing_chain(replace(problem, constraints=further), start, 0, worker)
    started = time.perf_counter()
    while chain.steps < _PILOT_STEPS and time.perf_counter() - started < _PILOT_SECONDS:
        chain.close(1 + chain.steps // 8, steps_a_round(problem))
    return (time.perf_counter() - started) / chain.steps / 2


def samples_within(seconds: float, seconds_each: float, threads: int) -> int:
    return threads * math.floor(seconds / seconds_each)


def too_many(k: int, fitting: int, seconds: float, deadline: Deadline) -> TooExpensiveError:
    """For `k` samples that are predicted to take `seconds`."""
    error = Deadline(deadline.limit, f"drawing {k:,} null models by closure").error(
        seconds if seconds > deadline.limit else None, alternative=f"k={fitting}" * (fitting > 0)
    )
    error.k = fitting or None
    return error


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
    found = None
    with suppress(TooExpensiveError):
        for d in range(3, top + 1):
            # The higher the dimension, the less sure is a run's length.
            room = error.time_limit / SAFETY / 2 ** (d - 3)
            fitting = samples_within(room, predicted_seconds(problem_up_to(d), sweeps), threads)
            if fitting >= k or (fitting and not found):
                found = d, min(k, fitting)
            if fitting < k:
                break
    max_dim, samples = found or (None, None)
    fewer = f" and k={samples}" * (samples != k)
    return TooExpensiveError(
        error.reason,
        max_dim,
        advice="Use " + f"max_dim={max_dim}{fewer}, or " * bool(found) + "a longer time_limit",
        time_limit=error.time_limit,
        predicted_seconds=error.predicted_seconds,
        k=samples,
    )
