"""The exact counts of a graph."""

from contextlib import AbstractContextManager, nullcontext, suppress

from nx_simplex._counting.cost import Census, refusal
from nx_simplex._counting.in_tasks import InTasks, in_tasks
from nx_simplex._counting.local import Locally
from nx_simplex._counting.options import Options
from nx_simplex._counting.pace import Pace, TooSlow
from nx_simplex._counting.plan import plan_for_heavy_roots
from nx_simplex._counting.work import Job, Tally
from nx_simplex._ext.core.schedule import HeavyRoot
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.graph import SimplexGraph


def count(
    graph: SimplexGraph, options: Options, almost: bool
) -> tuple[dict[int, int], dict[int, int]]:
    """``{d: N_d}`` and, with `almost`, ``{d: A_d}``."""
    job = Job(graph, options.top_dimension(len(graph)), almost)
    with _runner(job, options) as runner:
        if job.max_dim < 2:
            return Tally().counts(job)
        with ProgressBar("counting", options.progress) as bar:
            return _tally(job, options, runner, Pace(options.seconds, bar)).counts(job)


def _runner(job: Job, options: Options) -> AbstractContextManager[Locally | InTasks]:
    if options.client is None and options.checkpoint is None:
        return nullcontext(Locally(options.threads))
    return in_tasks(job, options)


def _tally(job: Job, options: Options, runner: Locally | InTasks, pace: Pace) -> Tally:
    def watch(_: object) -> None:
        pace.report()

    census = None
    try:
        with suppress(HeavyRoot):
            return runner.begin(job, pace)
        census = Census.take(job.ranked, job.max_dim, watch)
        budget = options.seconds * runner.threads
        return runner.run(plan_for_heavy_roots(job, census, budget, options.threads, watch), pace)
    except TooSlow as slow:
        census = census or Census.take(job.ranked, job.max_dim)
        raise refusal(census, slow.seconds, options, threads=runner.threads) from None
