"""`nx-simplex report`."""

import argparse
import math
import secrets
import warnings
from dataclasses import replace
from typing import Any

from nx_simplex._counting.options import Options
from nx_simplex._report.page import page
from nx_simplex._runtime.arguments import real_number, whole_number
from nx_simplex.cli._cluster import connected
from nx_simplex.cli._counting import SignatureCounter, add_counting_arguments
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph
from nx_simplex.cli._output import open_output
from nx_simplex.cli._record import record_of
from nx_simplex.cli._sampling import (
    MOST_SAMPLES,
    add_group_and_position_arguments,
    groups_and_positions,
)
from nx_simplex.drawing.axes import require_matplotlib
from nx_simplex.generators.null_models.observed import METHODS
from nx_simplex.graph import SimplexGraph
from nx_simplex.stats.analysis import Request, analyse
from nx_simplex.stats.ladder import ONLY_GRAPH, Observed, observed_groups

_LADDER_SECONDS, _LADDER_SECONDS_A_CONTROL = 60, 3


def add_report(commands: Any) -> None:
    summary = "write the paper's whole analysis of a graph as one self-contained page"
    parser = commands.add_parser("report", help=summary, description=summary)
    add_graph_arguments(parser)
    add_counting_arguments(parser)
    add_group_and_position_arguments(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT.html", help="the page")
    parser.add_argument(
        "-k",
        "--controls",
        type=int,
        default=20,
        metavar="K",
        help="random graphs of each kind to compare with, or 0 for none (default: %(default)s)",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        help="also compare with random graphs that have the signature and the counts, drawn by "
        "this method",
    )
    parser.add_argument(
        "--ladder-time",
        type=float,
        metavar="SECONDS",
        help="for the null models that keep more than degrees, and again for those of --by "
        f"(default: {_LADDER_SECONDS}, or {_LADDER_SECONDS_A_CONTROL} K if that is more; "
        "with --groups, --positions or --method, only --time-limit)",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    k = whole_number("k", options.controls, most=MOST_SAMPLES)
    if k == 1:
        raise ValueError("one control has no standard deviation: give -k 2 or more, or 0 for none")
    if k and options.checkpoint is not None and options.seed is None:
        raise ValueError("--checkpoint needs --seed, so that a resumed run has the same controls")
    require_matplotlib()
    if options.seed is None:  # The page names its seed, so that it can be made again.
        options.seed = secrets.randbelow(10**6)
        options.typed.insert(1, f"--seed={options.seed}")
    whole_number("seed", options.seed)
    options.ladder_time = _ladder_seconds(options)
    limits = Options.checked(options.max_dim, options.jobs)
    with open_output(options.output, options) as file, connected(options):
        graph = load_graph(options)
        record, request = record_of(options, graph), _request(graph, options)
        counter = SignatureCounter(graph, request.most_counts(), options)
        analysis = analyse(request, replace(limits, deadline=counter.deadline), counter.signature)
        file.write(page(analysis, record).encode())
    for message in analysis.warnings:
        warnings.warn(message, RuntimeWarning, stacklevel=1)


def _ladder_seconds(options: argparse.Namespace) -> float:
    """A null model that nobody asked for must not turn minutes into an hour."""
    if options.ladder_time is not None:
        return real_number("ladder_time", options.ladder_time, allow_zero=True)
    if options.groups or options.positions or options.method:
        return math.inf
    return float(max(_LADDER_SECONDS, _LADDER_SECONDS_A_CONTROL * options.controls))


def _request(graph: SimplexGraph, options: argparse.Namespace) -> Request:
    given = groups_and_positions(options)
    whole = Observed.of(ONLY_GRAPH, ONLY_GRAPH, graph, **given)
    groups = [] if options.by is None else observed_groups(graph, options.by, **given)
    return Request(
        whole,
        groups,
        options.controls,
        options.seed,
        options.bins,
        options.ladder_time,
        options.method,
    )
