"""The shuffle that closure starts from."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.arguments import kernel_seed
from nx_simplex.generators.null_models.direct import uniform_graph
from nx_simplex.generators.null_models.kernels import State
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.uniform.segments import new_kernel
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.generators.null_models.uniform.worms import after_worms
from nx_simplex.graph import Edges

_SHUFFLE_SWEEPS = 10
_LEAST_SHUFFLE_STEPS = 2000


def random_start(problem: Problem, rng: np.random.Generator, worker: Worker) -> Edges:
    """A graph that meets all constraints but those on simplices, with no other structure."""
    if not (problem.fixed_degrees and problem.m):
        return uniform_graph(problem, rng, worker)
    assert problem.observed is not None
    plain = replace(problem, constraints=tuple(c for c in problem.constraints if not c.d), top=1)
    # Narrow walls, as the tilt that would hold the number of pairs is not known.
    tuning = Tuning.initial(plain)
    tuning = replace(tuning, tilt=10 * tuning.tilt, focus=10.0)
    start = State(problem.observed, problem.observed_counts[:1] or None)
    seed = kernel_seed(rng)
    start = after_worms(plain, start, math.inf, True, tuning.bin_tilt, seed, worker)
    kernel = new_kernel(plain, tuning, start, seed, worker)
    steps = max(_SHUFFLE_SWEEPS * problem.m, _LEAST_SHUFFLE_STEPS)
    kernel.run(steps, steps)
    kernel.return_inside()
    return Edges(*kernel.rows())
