"""What the commands count and how, and the options that steer it."""

import argparse
import warnings
from dataclasses import replace

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.identity import fingerprint
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.checkpoint import beside
from nx_simplex._runtime.deadline import Deadline, duration
from nx_simplex._runtime.executor import Executor
from nx_simplex.algorithms.estimation import estimate_signature
from nx_simplex.cli._cluster import add_cluster_arguments
from nx_simplex.exceptions import CountOverflowError, TooExpensiveError
from nx_simplex.graph import SimplexGraph, group_members, group_subgraphs, nodes_of
from nx_simplex.signature import Signature

_ESTIMATE_SECONDS = 30.0
_SHORTEST_ESTIMATE_SECONDS = 0.05
# However little time is left, a count gets this long before it is replaced by an estimate.
_LEAST_COUNTING_SECONDS = 1.0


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
        help="for all the work; estimate where counting would not fit "
        "(default: %(default)g; inf for no limit)",
    )
    group.add_argument(
        "--exact", action="store_true", help="fail rather than fall back to an estimate"
    )
    add_cluster_arguments(parser)
    parser.add_argument(
        "--by",
        metavar="ATTRIBUTE",
        help="analyse the subpopulation of each value of this node attribute",
    )


def subpopulations(graph: SimplexGraph, attribute: str) -> dict[str, SimplexGraph]:
    """The groups of `signatures_by`, uncounted and under names that differ as text."""
    groups = group_members(nodes_of(graph), attribute)
    if not groups:
        raise ValueError(f"the graph has no nodes to split by {attribute!r}")
    name = str if len(set(map(str, groups))) == len(groups) else repr
    return dict(zip(map(name, groups), group_subgraphs(graph, groups.values()), strict=True))


class SignatureCounter:
    """Gives the signatures of a command's `number` graphs, all within one `--time-limit`.

    Time is kept back to estimate each graph that is still to come, up to half of the limit.
    `whole` is the graph that was read. Its groups and controls have checkpoints of their own.
    """

    def __init__(self, whole: SimplexGraph, number: int, options: argparse.Namespace) -> None:
        self.deadline = Deadline(options.time_limit, "exact counting")
        with self.deadline.paused(), Executor(None, 1, options.client) as executor:
            executor.threads  # noqa: B018  (waits for a cluster's first worker)
        self._whole, self._to_come, self._options = whole, number, options
        self._has_warned = False
        self._estimate_seconds = min(_ESTIMATE_SECONDS, self.deadline.limit / 2 / number)

    def signature(self, graph: SimplexGraph) -> Signature:
        """The exact signature if it is affordable, and otherwise an estimate, with a warning."""
        options, deadline = self._options, self.deadline
        checkpoint = options.checkpoint
        if checkpoint is not None and graph is not self._whole:
            checkpoint = beside(checkpoint, fingerprint(graph)["sha256"][:12])
        checked = Options.checked(options.max_dim, options.jobs, client=options.client)
        kept_back = self._to_come * self._estimate_seconds
        self._to_come -= 1
        seconds = max(deadline.seconds_left() - kept_back, _LEAST_COUNTING_SECONDS)
        phase = deadline if options.exact else Deadline(seconds, deadline.work)
        try:
            return count_signature(graph, replace(checked, deadline=phase, checkpoint=checkpoint))
        except (TooExpensiveError, CountOverflowError) as error:
            if options.exact:
                raise
            reason = error.reason if isinstance(error, CountOverflowError) else self._reason(error)
        seconds = self._estimate_seconds
        if not self._has_warned:  # Every estimate is marked where it is shown.
            warnings.warn(f"{reason}; estimating instead, for up to {seconds:.2g} s", stacklevel=1)
        self._has_warned = True
        seconds = min(seconds, deadline.seconds_left() / (self._to_come + 1))
        return estimate_signature(
            graph,
            time_limit=max(seconds, _SHORTEST_ESTIMATE_SECONDS),
            seed=options.seed,
            max_dim=options.max_dim,
            n_jobs=options.jobs,
        )

    def _reason(self, error: TooExpensiveError) -> str:
        reason = f"exact counting does not fit in --time-limit {self.deadline.limit:g}"
        if error.predicted_seconds is None:
            return reason
        return f"{reason}: it is predicted to take {duration(error.predicted_seconds)}"
