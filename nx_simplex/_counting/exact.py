"""The exact counts of a graph."""

from contextlib import suppress

from nx_simplex._counting.cost import RoughCounts
from nx_simplex._counting.forecast import Forecast
from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._counting.options import Options
from nx_simplex._counting.plan import plan_for_heavy_roots
from nx_simplex._counting.runner import Runner
from nx_simplex._counting.work import Counts, Job, Tally
from nx_simplex._kernels.core.schedule import HeavyRoot
from nx_simplex._runtime.checkpoint import open_checkpoint
from nx_simplex._runtime.executor import Executor, check_client
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import NodeTable, SimplexGraph, edges_of, from_parts
from nx_simplex.signature import Signature

_SAFETY = 4  # A suggested max_dim fits this many times into the limit.


def count_signature(graph: SimplexGraph, options: Options, explain: bool = True) -> Signature:
    counts = count(graph, options, almost=True, explain=explain)
    return Signature(*counts, directed=graph.is_directed(), max_dim=options.max_dim)


def count_simplices(graph: SimplexGraph, options: Options) -> dict[int, int]:
    return count(graph, options, almost=False)[0]


def count(graph: SimplexGraph, options: Options, almost: bool, explain: bool = True) -> Counts:
    """``{d: N_d}`` and, with `almost`, ``{d: A_d}``.

    With `explain`, a refusal takes a moment longer to find a prediction and a `max_dim` that fits.
    """
    top = options.top_dimension(len(graph))
    job = Job(graph, top, almost, top_by_root=almost and top < len(graph))
    work = "a signature" if almost else "simplex counts"
    identity = WorkIdentity(work, graph, {"max_dim": options.max_dim})
    check_client(options.client)
    shared = graph if options.client is None else _without_labels(graph)
    with (
        open_checkpoint(options.checkpoint, identity) as checkpoint,
        Executor(shared, options.threads, options.client) as executor,
    ):
        if job.max_dim < 2:
            return Tally().counts(job)
        with options.deadline.paused():  # A cluster's first worker may still be in a queue.
            threads = executor.threads
        with ProgressBar("counting", options.progress) as bar:
            forecast, rough = Forecast(options.deadline, bar), None
            runner = Runner(executor, checkpoint, forecast)
            try:
                with suppress(HeavyRoot):
                    return runner.begin(job).counts(job)
                rough = RoughCounts.sample(job.rank(), job.max_dim, forecast.watch)
                budget = options.deadline.limit * threads
                plan = plan_for_heavy_roots(job, rough, budget, options.threads, forecast.watch)
                return runner.run(plan).counts(job)
            except TooExpensiveError as error:
                if not explain:
                    raise
                rough = rough or RoughCounts.sample(job.rank(), job.max_dim)
                seconds = error.predicted_seconds or forecast.planned_seconds
                raise _refusal(rough, seconds, options, threads) from None


def _refusal(
    rough: RoughCounts, seconds: float | None, options: Options, threads: int
) -> TooExpensiveError:
    """`seconds` is the count's own prediction, if it got as far as making one."""
    limit = options.deadline.limit
    detail = f"the graph has about {sum(rough.simplices):.1e} simplices above its edges"
    if seconds is None:
        seconds = rough.enumeration_seconds() / threads
        if seconds > limit:
            detail += ", and there was no time to look for a faster method than enumerating them"
    max_dim = rough.highest_dimension(limit * threads / _SAFETY)
    return options.deadline.error(
        seconds if seconds > limit else None,
        max_dim if options.max_dim is None else min(max_dim, options.max_dim - 1),
        detail=detail,
        alternative="estimate_signature for all dimensions with intervals",
    )


def _without_labels(graph: SimplexGraph) -> SimplexGraph:
    """Labels and attributes can be large, or impossible to pickle, and no count needs them."""
    return from_parts(NodeTable(range(len(graph))), edges_of(graph), graph.is_directed())
