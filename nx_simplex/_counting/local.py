"""Carries out a plan on this process's threads."""

from functools import partial

from nx_simplex._counting.pace import Pace
from nx_simplex._counting.plan import Plan, first_plan
from nx_simplex._counting.work import Job, Part, Tally, work
from nx_simplex._ext.core.schedule import Schedule
from nx_simplex._runtime.threads import run_threads


class Locally:
    def __init__(self, threads: int) -> None:
        self.threads = threads

    def begin(self, job: Job, pace: Pace) -> Tally:
        return self.run(first_plan(job), pace)

    def run(self, plan: Plan, pace: Pace) -> Tally:
        tally, threads = Tally(), self.threads
        pace.expect(plan.seconds / threads)
        plan.job.ranked  # noqa: B018  (built once, before the threads race for it)
        for part in plan.parts:
            # Progress is that of the current part; a core's other parts are light by construction.
            pace.restart()
            kernel = partial(work, plan.job, part.method, part.roots, threads)
            watch = partial(_report, part, threads, pace)
            for sums in run_threads(kernel, len(part.roots), threads, watch):
                tally.add(sums)
        return tally


def _report(part: Part, threads: int, pace: Pace, schedule: Schedule) -> None:
    done = schedule.done
    if part.costs is None:
        share = done / len(part.roots)
    else:
        share = float(part.costs[:done].sum() / part.costs.sum())
    pace.report(share, is_telling=done >= 8 * threads)
