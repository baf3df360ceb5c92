"""The options that steer the commands which sample graphs."""

import argparse
from typing import Any

from nx_simplex.generators._null_models.cost import DEFAULT_TIME_LIMIT

MOST_SAMPLES = 10**8


def add_sampling_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sampling").add_argument
    add("--max-dim", type=int, metavar="D", help="leave higher dimensions free")
    add("--seed", type=int, help="makes the result repeatable")
    add("--sweeps", type=float, metavar="S", help="steps of the chain for each edge")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for the search of each graph (default: %(default)g; inf lifts it)",
    )
    add("--jobs", type=int, metavar="N", help="threads (default: every core)")


def sampling_options(options: argparse.Namespace) -> dict[str, Any]:
    same = {name: getattr(options, name) for name in ("max_dim", "seed", "sweeps", "time_limit")}
    return same | {"n_jobs": options.jobs}
