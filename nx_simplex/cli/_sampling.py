"""The options that steer the commands which sample graphs."""

import argparse
import csv
from typing import Any

from nx_simplex.generators.null_models.cost import DEFAULT_TIME_LIMIT

MOST_SAMPLES = 10**8


def add_sampling_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sampling").add_argument
    add("--max-dim", type=int, metavar="D", help="keep or target the dimensions up to D")
    add("--free-above", action="store_true", help="let higher dimensions gather into a clique")
    add("--seed", type=int, help="makes the result repeatable")
    add(
        "--sweeps", type=float, metavar="S", help="steps for each edge, in a run or between samples"
    )
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for all the sampling (default: %(default)g; inf lifts it)",
    )
    add("--jobs", type=int, metavar="N", help="threads (default: every core)")


def add_group_and_position_arguments(parser: argparse.ArgumentParser) -> None:
    about = "These name node attributes, which --nodes can supply."
    add = parser.add_argument_group("cell types and distance", about).add_argument
    add(
        "--groups",
        type=attribute_names,
        metavar="NAME[,NAME]",
        help="keep the edges between these groups",
    )
    add(
        "--positions",
        type=attribute_names,
        metavar="X[,Y,Z]",
        help="the coordinates, or one attribute with a vector; keep the edges by distance",
    )
    add(
        "--bins",
        type=_bins,
        metavar="N|A,B[,C]",
        help="the number of bins of distance, or their boundaries (default: 20, the last divided)",
    )


def groups_and_positions(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments `groups` and `positions`. One name may be that of a vector."""
    given = {"groups": options.groups, "positions": options.positions}
    return {key: names[0] if names and len(names) == 1 else names for key, names in given.items()}


def sampling_options(options: argparse.Namespace) -> dict[str, Any]:
    names = "max_dim", "free_above", "seed", "sweeps", "time_limit"
    same = {name: getattr(options, name) for name in names}
    return same | {"n_jobs": options.jobs}


def attribute_names(text: str) -> list[str]:
    names = [name.strip() for name in next(csv.reader([text.replace("\n", " ")]))]
    if not names or not all(names):
        raise argparse.ArgumentTypeError(f"expected names with commas between, not {text!r}")
    return names


def _bins(text: str) -> int | list[float]:
    try:
        return [float(part) for part in text.split(",")] if "," in text else int(text)
    except ValueError:
        problem = f"expected a whole number, or boundaries such as 0,50,100, not {text!r}"
        raise argparse.ArgumentTypeError(problem) from None
