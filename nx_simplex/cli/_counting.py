"""How the commands count, and the options that steer it."""

import argparse
import warnings

from nx_simplex._counting.identity import fingerprint
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT
from nx_simplex._runtime.checkpoint import beside
from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.algorithms.estimation import estimate_signature
from nx_simplex.cli._cluster import add_cluster_arguments
from nx_simplex.exceptions import CountOverflowError, TooExpensiveError
from nx_simplex.graph import SimplexGraph
from nx_simplex.signature import Signature

_ESTIMATE_SECONDS = 30.0


def add_counting_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("counting")
    group.add_argument("--max-dim", type=int, metavar="D", help="stop at this dimension")
    group.add_argument("--jobs", type=int, metavar="N", help="threads (default: every core)")
    group.add_argument("--seed", type=int, help="makes everything random repeatable")
    group.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="estimate if counting would take longer (default: %(default)g; inf for no limit)",
    )
    group.add_argument(
        "--exact", action="store_true", help="fail rather than fall back to an estimate"
    )
    add_cluster_arguments(parser)


def signature_of(
    graph: SimplexGraph, whole: SimplexGraph, options: argparse.Namespace
) -> Signature:
    """The exact signature if it is affordable, and otherwise an estimate, with a warning.

    `whole` is the graph that was read. Its groups and controls have checkpoints of their own.
    """
    shared = {"max_dim": options.max_dim, "n_jobs": options.jobs}
    checkpoint = options.checkpoint
    if checkpoint is not None and graph is not whole:
        checkpoint = beside(checkpoint, fingerprint(graph)["sha256"][:12])
    try:
        return simplex_signature(
            graph,
            time_limit=options.time_limit,
            client=options.client,
            checkpoint=checkpoint,
            **shared,
        )
    except (TooExpensiveError, CountOverflowError) as error:
        if options.exact:
            raise
        reason = str(error).partition(":")[0]
    seconds = min(options.time_limit, _ESTIMATE_SECONDS)
    warnings.warn(f"{reason}; estimating instead, for up to {seconds:g} s", stacklevel=1)
    return estimate_signature(graph, time_limit=seconds, seed=options.seed, **shared)
