"""`nx-simplex compare`."""

import argparse
from typing import Any

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT
from nx_simplex.cli._graph_file import add_graph_arguments, load_graphs
from nx_simplex.cli._output import add_plot_argument, plot_output, print_csv
from nx_simplex.cli._sampling import attribute_names
from nx_simplex.drawing.axes import blank_figure
from nx_simplex.drawing.ratios import plot_ratios
from nx_simplex.stats.compare_graphs import compare_graphs
from nx_simplex.stats.graph_comparison import rows_of


def add_compare(commands: Any) -> None:
    summary = "print the ratios of closing probabilities between graphs, with intervals"
    parser = commands.add_parser("compare", help=summary, description=summary)
    add_graph_arguments(parser, several=True)
    add = parser.add_argument_group("comparing").add_argument
    add("--max-dim", type=int, metavar="D", help="stop at this dimension")
    add("--jobs", type=int, metavar="N", help="threads (default: every core)")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for all the work (default: %(default)g; inf for no limit)",
    )
    add(
        "--blocks",
        type=lambda text: int(text) if text.isdecimal() else attribute_names(text),
        metavar="N|NAME",
        help="leave out N regions of --positions in turn, or the groups of a node attribute "
        "(default: each node)",
    )
    add("--positions", type=attribute_names, metavar="X[,Y,Z]", help="the nodes' coordinates")
    parser.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    add_plot_argument(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if len({options.file, *options.more_files}) < 2:
        raise ValueError("give at least two different files to compare")
    with plot_output(options) as save:
        comparison = compare_graphs(
            load_graphs(options, has_own_nodes=True),
            options.blocks,
            options.positions,
            max_dim=options.max_dim,
            n_jobs=options.jobs,
            time_limit=options.time_limit,
        )
        if options.csv:
            rows = rows_of(comparison)
            print_csv({name: [row[name] for row in rows] for name in rows[0]})
        else:
            print(comparison)
        save(lambda: plot_ratios(comparison, blank_figure()))
