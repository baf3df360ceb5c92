"""Carries out plans in tasks, which can go to a cluster and be saved in a checkpoint."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from itertools import chain
from typing import Any

from nx_simplex._counting import saved
from nx_simplex._counting.options import Options
from nx_simplex._counting.pace import Pace
from nx_simplex._counting.plan import Plan, first_plan
from nx_simplex._counting.stretches import Cutter, Stretch
from nx_simplex._counting.work import Job, Tally, work
from nx_simplex._runtime.checkpoint import Checkpoint, open_checkpoint
from nx_simplex._runtime.pool import Finished, Host, Perform, run_tasks
from nx_simplex._runtime.threads import run_threads
from nx_simplex._runtime.venue import Venue, check_client, open_venue
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._nodes import NodeTable
from nx_simplex.graph._simplex_graph import edges_of, from_parts

Timed = tuple[Tally, float]


@contextmanager
def in_tasks(job: Job, options: Options) -> Iterator[InTasks]:
    check_client(options.client)
    graph = job.graph if options.client is None else _without_labels(job.graph)
    with (
        open_checkpoint(options.checkpoint, partial(saved.identity_of, job, options)) as checkpoint,
        open_venue(options.client, options.threads, graph) as venue,
    ):
        yield InTasks(venue, checkpoint)


class InTasks:
    def __init__(self, venue: Venue, checkpoint: Checkpoint | None) -> None:
        self._venue, self._checkpoint = venue, checkpoint
        self.threads = venue.threads()

    def begin(self, job: Job, pace: Pace) -> Tally:
        """Carry out the rest of the saved plan, or else the first plan."""
        found = None if self._checkpoint is None else saved.load(self._checkpoint, job)
        if found is None:
            return self.run(first_plan(job), pace)
        left, tally = found
        pace.expect(self._predicted_seconds(left))
        return self._add_up(left, tally, pace)

    def run(self, plan: Plan, pace: Pace) -> Tally:
        pace.expect(self._predicted_seconds(plan))
        if self._checkpoint is not None:
            saved.save_plan(self._checkpoint, plan)
        return self._add_up(plan, Tally(), pace)

    def _predicted_seconds(self, plan: Plan) -> float:
        """No number of threads is faster than the heaviest root."""
        roots = (float(part.costs.max(initial=0)) for part in plan.parts if part.costs is not None)
        return max([plan.seconds / self.threads, *roots])

    def _add_up(self, plan: Plan, tally: Tally, pace: Pace) -> Tally:
        job = plan.job
        cutters = {i: Cutter(job, i, part) for i, part in enumerate(plan.parts) if len(part.roots)}
        if not cutters:
            return tally

        def receive(stretch: Stretch, result: Timed) -> None:
            tally.add(result[0])
            cutters[stretch.part].finish(stretch, result[1])

        def watch() -> None:
            working = time.monotonic() - started
            left = sum(cutter.seconds_left() for cutter in cutters.values()) / pool.threads
            timed = sum(cutter.timed_roots for cutter in cutters.values())
            share = working / (working + left) if timed else 0.0
            pace.report(share, is_telling=timed >= 8 * pool.threads)

        # The venue has the graph already.
        settings = {f.name: getattr(job, f.name) for f in fields(job) if f.name != "graph"}
        with self._venue.pool(partial(_prepare, settings)) as pool:
            pace.restart()
            started = time.monotonic()
            stretches = (cutter.stretches(lambda: pool.threads) for cutter in cutters.values())
            run_tasks(pool, chain.from_iterable(stretches), receive, watch, self._save)
        return tally

    def _save(self, finished: Finished) -> None:
        if self._checkpoint is not None:
            saved.save_finished(self._checkpoint, ((task, sums) for task, (sums, _) in finished))


def _without_labels(graph: SimplexGraph) -> SimplexGraph:
    """Labels and attributes can be large, or impossible to pickle, and no count needs them."""
    return from_parts(NodeTable(range(len(graph))), edges_of(graph), graph.is_directed())


def _prepare(settings: dict[str, Any], graph: SimplexGraph) -> Perform:
    job = Job(graph, **settings)
    job.ranked  # noqa: B018  (built once, before the threads race for it)
    return partial(_count_stretch, job)


def _count_stretch(job: Job, stretch: Stretch, host: Host) -> Timed:
    started = time.perf_counter()
    kernel = partial(work, job, stretch.method, stretch.roots, host.memory_shares)
    (tally,) = run_threads(kernel, len(stretch.roots), 1, host.watch)
    return tally, time.perf_counter() - started
