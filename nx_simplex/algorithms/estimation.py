"""`estimate_signature`: an answer for graphs that are too rich in simplices to count."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from nx_simplex._counting.cost import RoughCounts
from nx_simplex._counting.exact import count, count_signature
from nx_simplex._counting.intervals import Sample, Summary, summarise
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._counting.work import Counts
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.count.population import Sampler
from nx_simplex._runtime.arguments import Seed, real_number, seed_sequence
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone, run_threads
from nx_simplex.exceptions import CountOverflowError, TooExpensiveError
from nx_simplex.graph import GraphLike, SimplexGraph, as_simplex_graph, ranked_of
from nx_simplex.signature import Estimate, Signature

_FIRST_SAMPLES = 48
_LARGEST_POPULATION = 8192
_SMALLEST_POPULATION = 256
_CHEAP_SECONDS = 1.0


def estimate_signature(
    G: GraphLike,
    *,
    rtol: float = 0.01,
    time_limit: float | None = 60,
    seed: Seed = None,
    max_dim: int | None = None,
    counting: bool = True,
    n_jobs: int | None = None,
    progress: bool | None = None,
    backend: str | None = None,
) -> Signature:
    """Estimate the signature, with 95% intervals, counting whatever is cheap to count.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    rtol : float
        Stop when every interval for N_d, A_d and p_d is within this share of its value.
    time_limit : float or None
        Stop after this many seconds in any case.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The same seed and options give the same result on any number of threads, unless the time
        limit cut it short.
    counting : bool
        False samples every dimension above the edges, even those that could be counted.
    max_dim, n_jobs, progress
        As for `simplex_signature`.
    backend : {"simplex"}, optional
        There is no plain Python version.

    Returns
    -------
    Signature
        Exact if the whole count fits in a quarter of `time_limit`. Otherwise ``.exact`` is False,
        ``.intervals`` has the intervals and ``.stopped`` is "rtol" or "time_limit". Counted
        dimensions are ints, and estimated ones floats. Dimensions from ``.unknown_from`` up were
        not reached, and are left out: sampling cannot show that a count is zero.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> estimate = nxs.estimate_signature(G, rtol=0.1, seed=1, counting=False)
    >>> estimate.exact, estimate.stopped, round(estimate.probabilities[3], 1)
    (False, 'rtol', 0.3)
    """
    if backend not in (None, "simplex"):
        raise ValueError(f"estimate_signature has only the backend 'simplex', not {backend!r}")
    rtol = real_number("rtol", rtol, allow_zero=time_limit is not None)
    options = Options.checked(max_dim, n_jobs, progress, time_limit)
    seeds, graph = seed_sequence(seed), as_simplex_graph(G)
    directed, top = graph.is_directed(), options.top_dimension(len(graph))

    if counting or top < 2 or graph.number_of_edges() == 0:
        with suppress(TooExpensiveError, CountOverflowError):
            quarter = options.deadline.within(min(options.deadline.limit, DEFAULT_TIME_LIMIT) / 4)
            return count_signature(graph, replace(options, deadline=quarter), explain=False)

    counted = _count_cheap_dimensions(graph, options, counting)
    summary, stopped = _sample(graph, counted, options, rtol, seeds)
    unknown_from = None if summary.top == options.max_dim else summary.top + 1
    return Signature(
        summary.values["simplices"],
        summary.values["almost_simplices"],
        directed=directed,
        max_dim=options.max_dim,
        _estimate=Estimate(
            summary.values["probabilities"], summary.intervals, stopped, unknown_from
        ),
    )


def _count_cheap_dimensions(graph: SimplexGraph, options: Options, counting: bool) -> Counts:
    if counting:
        limit, top = options.deadline.limit, options.top_dimension(len(graph))
        half = options.deadline.within(limit / 2)
        with suppress(TooExpensiveError):
            rough = RoughCounts.sample(ranked_of(graph), top, half.check)
            cheap = rough.highest_dimension(min(_CHEAP_SECONDS, limit / 8))
            low = replace(options, max_dim=cheap, progress=False, deadline=half)
            return count(graph, low, almost=True, explain=False)
    return count(graph, replace(options, max_dim=1, progress=False), almost=True)


def _sample(
    graph: SimplexGraph,
    counted: Counts,
    options: Options,
    rtol: float,
    seeds: np.random.SeedSequence,
) -> tuple[Summary, str]:
    """Draw rounds of samples, whose sizes do not depend on the clock or the threads."""
    top = options.top_dimension(len(graph))
    size = int(np.clip(1000 * options.deadline.limit, _SMALLEST_POPULATION, _LARGEST_POPULATION))
    random = np.random.default_rng(seeds)
    samples: dict[int, Sample] = {}
    needed = 0.0  # How many samples the intervals so far suggest.
    # A little time is left for the statistics.
    deadline = options.deadline.within(0.99 * options.deadline.seconds_left())

    def draw(first: int, round_seeds: list[int], worker: Worker) -> None:
        for unit in worker:
            samples[first + unit] = sampler.sample(size, top, round_seeds[unit], worker)

    def watch(_: object) -> None:
        deadline.check()
        spent = options.deadline.elapsed() / options.deadline.limit
        bar.show(max(spent, len(samples) / needed if needed else 0.0))

    with ProgressBar("estimating", options.progress) as bar, suppress(TooExpensiveError):
        sampler = run_alone(partial(Sampler, ranked_of(graph)), watch)
        while True:
            more = max(_FIRST_SAMPLES, len(samples) // 4)
            round_seeds = random.integers(2**63, size=more).tolist()
            run_threads(partial(draw, len(samples), round_seeds), more, options.threads, watch)
            summary = summarise(counted, [samples[i] for i in sorted(samples)])
            if summary.widest() <= rtol:
                return summary, "rtol"
            needed = len(samples) * (summary.widest() / rtol) ** 2 if rtol else 0.0
            watch(None)
    return summarise(counted, [samples[i] for i in sorted(samples)]), "time_limit"
