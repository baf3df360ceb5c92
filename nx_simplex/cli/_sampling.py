"""The options that steer the commands which sample graphs."""

import argparse
from typing import Any

from nx_simplex.generators._null_models.cost import DEFAULT_TIME_LIMIT

MOST_SAMPLES = 10**8


def add_sampling_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sampling").add_argument
    add("--max-dim", type=int, metavar="D", help="keep or target the dimensions up to D")
    add("--free-above", action="store_true", help="let higher dimensions gather into a clique")
    add("--seed", type=int, help="makes the result repeatable")
    add("--sweeps", type=float, metavar="S", help="fix the chain's steps for each edge")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for all the sampling (default: %(default)g; inf lifts it)",
    )
    add("--jobs", type=int, metavar="N", help="threads (default: every core)")


def sampling_options(options: argparse.Namespace) -> dict[str, Any]:
    names = "max_dim", "free_above", "seed", "sweeps", "time_limit"
    same = {name: getattr(options, name) for name in names}
    return same | {"n_jobs": options.jobs}
