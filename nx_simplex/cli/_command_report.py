"""`nx-simplex report`."""

import argparse
import secrets
import warnings
from typing import Any

from nx_simplex._plots.axes import require_matplotlib
from nx_simplex._report.analysis import CONTROLS, analyse
from nx_simplex._report.page import page
from nx_simplex._runtime.arguments import whole_number
from nx_simplex.cli._cluster import connected
from nx_simplex.cli._counting import SignatureCounter, add_counting_arguments, subpopulations
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph
from nx_simplex.cli._output import graph_name, open_output
from nx_simplex.cli._sampling import MOST_SAMPLES


def add_report(commands: Any) -> None:
    summary = "write the paper's whole analysis of a graph as one self-contained page"
    parser = commands.add_parser("report", help=summary, description=summary)
    add_graph_arguments(parser)
    add_counting_arguments(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT.html", help="the page")
    parser.add_argument(
        "-k",
        "--controls",
        type=int,
        default=20,
        metavar="K",
        help="random graphs of each kind to compare with, or 0 for none (default: %(default)s)",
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
    with open_output(options.output, options) as file, connected(options):
        graph = load_graph(options)
        groups = {} if options.by is None else subpopulations(graph, options.by)
        counter = SignatureCounter(graph, 1 + len(groups) + len(CONTROLS) * k, options)
        analysis = analyse(
            graph, groups, counter.signature, k, options.seed, options.jobs, counter.deadline
        )
        name = graph_name(options)
        # A page gets passed on, so it names the file and not the folders above it.
        reading = "" if graph.report is None else str(graph.report).replace(options.file, name)
        file.write(page(analysis, name, reading, options.by).encode())
    for message in analysis.warnings:
        warnings.warn(message, RuntimeWarning, stacklevel=1)
