"""Words an error for the command line, from its attributes and with the command's flags."""

import networkx as nx

from nx_simplex.exceptions import (
    ArgumentError,
    CountOverflowError,
    InfeasibleTargetError,
    MemoryLimitError,
    NotConvergedError,
    TargetNotReachedError,
    TooExpensiveError,
)

_FLAGS = {"n_jobs": "--jobs", "k": "-k", "n": "-n"} | {
    argument: f"--{argument.replace('_', '-')}"
    for argument in (
        "bins", "blocks", "checkpoint", "coeff", "degrees", "groups", "ladder_time", "max_dim",
        "max_nodes", "memory_limit", "min_dim", "min_weight", "positions", "resolution", "rtol",
        "seed", "sweeps", "time_limit", "weights",
    )
}  # fmt: skip


def describe(error: BaseException) -> str:
    match error:
        case ArgumentError():
            return f"{_FLAGS.get(error.argument, error.argument)} {error.problem}"
        case MemoryLimitError():
            lower = "a lower --max-dim" if error.max_dim is None else f"--max-dim {error.max_dim}"
            bounds = ", or --bounds" * ("betti_bounds" in str(error))
            return f"{error.reason}. Use {lower}, a larger --memory-limit{bounds}"
        case TooExpensiveError():
            method = "closure" if error.k and error.max_dim == 2 else None
            fitting = {"--max-dim": error.max_dim, "--method": method, "-k": error.k}
            less = " ".join(f"{flag} {n}" for flag, n in fitting.items() if n is not None)
            return f"{error.reason}. Use {less and less + ', or '}a longer --time-limit"
        case NotConvergedError():
            longer = "Use a longer --time-limit, or" if error.seconds_needed else "Try to"
            return f"{error.reason}. {longer} preserve less"
        case CountOverflowError():
            return f"{error.reason}. Give a --max-dim"
        case TargetNotReachedError():
            first = min(error.missed, default=0)
            lower = f"--max-dim {first - 1}, " if first > 2 else ""
            return f"{error.reason}. Try a larger --rtol, {lower}or a longer --time-limit"
        case InfeasibleTargetError() if error.nodes_needed is not None:
            return f"{error.reason}. Raise --max-nodes, or raise --rtol for a smaller graph"
        case InfeasibleTargetError() if error.nearest_density is not None:
            return f"{error.reason}. Ask for that, or use --free 1, --rtol or --method random"
        case MemoryError():
            return "out of memory"
        case OSError() if error.filename:
            return f"{error.filename}: {error.strerror}"
        case nx.NetworkXException() | OSError() | ValueError() | TypeError():
            return str(error)
    return f"unexpected {type(error).__name__}: {error} (PYTHONDEVMODE=1 shows where)"
