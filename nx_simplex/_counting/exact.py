"""The exact counts of a graph."""

from nx_simplex._counting.cost import Census, refusal
from nx_simplex._counting.local import run_locally
from nx_simplex._counting.options import Options
from nx_simplex._counting.pace import Pace, TooSlow
from nx_simplex._counting.plan import first_plan, plan_for_heavy_roots
from nx_simplex._counting.work import Job, Tally
from nx_simplex._ext.schedule import HeavyRoot
from nx_simplex._progress import ProgressBar
from nx_simplex.graph import SimplexGraph


def count(
    graph: SimplexGraph, options: Options, almost: bool
) -> tuple[dict[int, int], dict[int, int]]:
    """``{d: N_d}`` and, with `almost`, ``{d: A_d}``."""
    job = Job(graph, options.top_dimension(len(graph)), almost)
    if job.max_dim < 2:
        return Tally().counts(job)
    with ProgressBar("counting", options.progress) as bar:
        try:
            return _tally(job, options, Pace(options.seconds, bar)).counts(job)
        except TooSlow as slow:
            raise refusal(Census.take(job.ranked, job.max_dim), slow.seconds, options) from None


def _tally(job: Job, options: Options, pace: Pace) -> Tally:
    threads = options.threads
    try:
        return run_locally(first_plan(job), threads, pace)
    except HeavyRoot:
        pass

    def watch(_: object) -> None:
        pace.report()

    census = Census.take(job.ranked, job.max_dim, watch)
    plan = plan_for_heavy_roots(job, census, options.seconds * threads, threads, watch)
    pace.expect(plan.seconds / threads)
    return run_locally(plan, threads, pace)
