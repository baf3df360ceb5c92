"""A signature on two one-thread Dask workers against two threads, and a prediction for more.

The prediction is a simulation. It deals the tasks that the real splitter makes to workers as fast
as this machine, from the measured cost of every root, of a task and of starting a count.
"""

import heapq
import math
import time
from collections import deque
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import distributed
import numpy as np
from harness import Data, best_time, describe_machine, duration, parser, table_head, table_row
from numpy.typing import NDArray

from nx_simplex._counting.plan import Plan, first_plan
from nx_simplex._counting.splitter import RootRange, TaskSplitter
from nx_simplex._counting.work import Job, Tally, work
from nx_simplex._runtime.cluster import TASKS_A_THREAD
from nx_simplex._runtime.executor import Executor
from nx_simplex._runtime.threads import run_threads
from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.graph import SimplexGraph, ranked_of

WORKERS = 16, 128, 1024
EMPTY_TASKS = 300
LONGER = 1000


def timed_signature(data: Data, name: str, **options: Any) -> float:
    """From the matrix, so that no run gains from an earlier one's ranking."""
    count = partial(simplex_signature, data.matrix(name), progress=False, **options)
    seconds, signature = best_time(count, 12)
    data.check(name, "simplices", signature.simplices)
    data.check(name, "almost_simplices", signature.almost_simplices)
    return seconds


def scheduling_seconds(client: Any) -> float:
    """What each task costs the client and the scheduler, which take tasks one at a time."""
    nothing = "".format  # It takes any arguments, and the workers can unpickle it.
    with Executor(None, 1, client) as executor:
        executor.run(nothing, [0], lambda *_: None)
        started = time.process_time()  # Both live in this process.
        executor.run(nothing, range(EMPTY_TASKS), lambda *_: None)
        return (time.process_time() - started) / EMPTY_TASKS


def root_seconds(data: Data, name: str, plan: Plan) -> NDArray[np.float64]:
    """Each root is timed in a task of its own, less the time of a task without roots."""
    job, total = replace(plan.job, heavy_ratio=math.inf), Tally()

    def run(*roots: int) -> float:
        kernel = partial(work, job, "enumerate", np.array(roots, np.int32), 1)
        started = time.thread_time()
        (tally,) = run_threads(kernel, len(roots), 1)
        seconds = time.thread_time() - started
        total.add(tally)
        return seconds

    empty = np.median([run() for _ in range(100)])
    seconds = np.array([run(root) for root in range(len(job.graph))])
    data.check(name, "almost_simplices", total.counts(job)[1])
    costs: NDArray[np.float64] = np.maximum(seconds - empty, 1e-9)
    return costs


def simulate(plan: Plan, costs: NDArray[np.float64], workers: int, a_task: float) -> float:
    """The seconds until the last task ends, if the scheduler spends `a_task` on each."""
    splitter = TaskSplitter(plan.job, 0, plan.parts[0])
    tasks = splitter.ranges(lambda: workers)
    waiting: deque[tuple[float, RootRange]] = deque()
    running: list[tuple[float, int, RootRange]] = []
    now = scheduled = 0.0
    while True:
        for task in islice(tasks, TASKS_A_THREAD * workers - len(waiting) - len(running)):
            scheduled = max(scheduled, now) + a_task
            waiting.append((scheduled, task))
        while waiting and len(running) < workers:
            ready, task = waiting.popleft()
            end = max(now, ready) + float(costs[task.roots].sum())
            heapq.heappush(running, (end, int(task.roots[0]), task))
        if not running:
            return now
        now, _, task = heapq.heappop(running)
        splitter.finish(task, float(costs[task.roots].sum()))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--graph", default="cortex31k", help="one that is counted by enumeration")
    arguments = options.parse_args()
    data, name = Data(arguments.data), arguments.graph
    describe_machine()
    matrix = data.matrix(name)

    threads = timed_signature(data, name, n_jobs=2)
    dask: Any = distributed
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        dask.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        dask.Client(cluster) as client,
    ):
        simplex_signature(np.ones((3, 3)), client=client)  # The workers import the package.
        workers = timed_signature(data, name, client=client)
        a_task = scheduling_seconds(client)
    table_head("graph", "two threads", "two one-thread workers", "ratio")
    table_row([name, duration(threads), duration(workers), f"{workers / threads:.2f}"])

    start = best_time(lambda: ranked_of(SimplexGraph(matrix)), 0.5)[0]
    graph = SimplexGraph(matrix)
    plan = first_plan(Job(graph, len(graph), almost=True))
    costs = root_seconds(data, name, plan)
    alone = float(costs.sum())
    print(
        f"\nMeasured: {len(costs):,} roots take {duration(alone)} on one thread, and the heaviest "
        f"{duration(costs.max())}. Scheduling a task takes {duration(a_task)}, and converting and "
        f"ranking the graph {duration(start)}.\n\nPrediction, not measured: speed-up over one "
        "thread. Sending the graph to the workers is left out."
    )
    longer = f"the same, if each root cost {LONGER:,} times as much"
    table_head("workers", "predicted from balance alone", "with scheduling and start", longer)
    for count in WORKERS:
        speed_ups = [alone / simulate(plan, costs, count, 0.0)]
        for scale in 1, LONGER:
            together = start + simulate(plan, scale * costs, count, a_task)
            speed_ups.append((start + scale * alone) / together)
        table_row([f"{count:,}", *(f"{ratio:.1f}x" for ratio in speed_ups)])


if __name__ == "__main__":
    main()
