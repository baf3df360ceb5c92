"""The exact counts of a graph."""

from contextlib import suppress

from nx_simplex._counting.cost import RoughCounts, refusal
from nx_simplex._counting.forecast import Forecast
from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._counting.options import Options
from nx_simplex._counting.plan import plan_for_heavy_roots
from nx_simplex._counting.runner import Runner
from nx_simplex._counting.work import Job, Tally
from nx_simplex._ext.core.schedule import HeavyRoot
from nx_simplex._runtime.checkpoint import Checkpoint, open_checkpoint
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor, check_client
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._nodes import NodeTable
from nx_simplex.graph._simplex_graph import edges_of, from_parts
from nx_simplex.signature import Signature


def exact_signature(
    graph: SimplexGraph,
    max_dim: int | None,
    threads: int,
    deadline: Deadline,
    progress: bool | None = False,
) -> Signature:
    """The signature, counted here as one phase of a longer call.

    Raises `TooExpensiveError` once `deadline` has passed, or is predicted to.
    """
    return count_signature(graph, Options(max_dim, threads, progress, deadline))


def count_signature(graph: SimplexGraph, options: Options) -> Signature:
    counts = count(graph, options, almost=True)
    return Signature(*counts, directed=graph.is_directed(), max_dim=options.max_dim)


def count_simplices(graph: SimplexGraph, options: Options) -> dict[int, int]:
    return count(graph, options, almost=False)[0]


def count(
    graph: SimplexGraph, options: Options, almost: bool
) -> tuple[dict[int, int], dict[int, int]]:
    """``{d: N_d}`` and, with `almost`, ``{d: A_d}``."""
    job = Job(graph, options.top_dimension(len(graph)), almost)
    work = "a signature" if almost else "simplex counts"
    identity = WorkIdentity(work, graph, {"max_dim": options.max_dim})
    check_client(options.client)
    shared = graph if options.client is None else _without_labels(graph)
    with (
        open_checkpoint(options.checkpoint, identity) as checkpoint,
        Executor(shared, options.threads, options.client) as executor,
    ):
        tally = Tally() if job.max_dim < 2 else _tally(job, options, executor, checkpoint)
    return tally.counts(job)


def _tally(job: Job, options: Options, executor: Executor, checkpoint: Checkpoint | None) -> Tally:
    def watch(_: object) -> None:
        forecast.report()

    deadline, rough = options.deadline, None
    with deadline.paused():  # A cluster's first worker may still be in a queue.
        threads = executor.threads
    try:
        with ProgressBar("counting", options.progress) as bar:
            forecast = Forecast(deadline, bar)
            runner = Runner(executor, checkpoint, forecast)
            with suppress(HeavyRoot):
                return runner.begin(job)
            rough = RoughCounts.sample(job.rank(), job.max_dim, watch)
            budget = deadline.limit * threads
            return runner.run(plan_for_heavy_roots(job, rough, budget, options.threads, watch))
    except TooExpensiveError as error:
        rough = rough or RoughCounts.sample(job.rank(), job.max_dim)
        raise refusal(rough, error.predicted_seconds, options, threads) from None


def _without_labels(graph: SimplexGraph) -> SimplexGraph:
    """Labels and attributes can be large, or impossible to pickle, and no count needs them."""
    return from_parts(NodeTable(range(len(graph))), edges_of(graph), graph.is_directed())
