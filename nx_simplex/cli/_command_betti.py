"""`nx-simplex betti`."""

import argparse
import json
from typing import Any

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT
from nx_simplex._runtime.arguments import real_number
from nx_simplex._runtime.text import aligned
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph
from nx_simplex.homology.betti import DEFAULT_BOUNDS_SECONDS, betti_bounds, betti_numbers


def add_betti(commands: Any) -> None:
    summary = "print the Betti numbers of a graph's flag complex"
    parser = commands.add_parser("betti", help=summary, description=summary)
    add_graph_arguments(parser)
    add = parser.add_argument_group("homology").add_argument
    add("--min-dim", type=int, default=0, metavar="D", help="start at this dimension")
    add("--max-dim", type=int, metavar="D", help="stop at this dimension")
    add("--coeff", type=int, default=2, metavar="P", help="the field's prime (default: 2)")
    add("--bounds", action="store_true", help="give proven bounds rather than fail at a limit")
    add("--jobs", type=int, metavar="N", help="threads (default: every core)")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"default: {DEFAULT_TIME_LIMIT:g}, or {DEFAULT_BOUNDS_SECONDS:g} with --bounds; "
        "inf for no limit",
    )
    add("--memory-limit", type=float, metavar="GB", help="default: half of the memory")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    settings = {name: getattr(options, name) for name in ("min_dim", "max_dim", "coeff")}
    settings["n_jobs"] = options.jobs
    if options.time_limit is not None:
        settings["time_limit"] = options.time_limit
    if options.memory_limit is not None:
        settings["memory_limit"] = 1e9 * real_number("memory_limit", options.memory_limit)
    graph = load_graph(options)
    found = (betti_bounds if options.bounds else betti_numbers)(graph, **settings)
    if options.json:
        about = {"directed": graph.is_directed(), "coeff": options.coeff}
        print(json.dumps(about | {"bounds" if options.bounds else "betti": found}, indent=2))
        return
    rows = [["d", "at least", "at most"] if options.bounds else ["d", "Betti number"]]
    for d, value in found.items():
        rows.append([str(d), *(f"{n:,}" for n in (value if isinstance(value, tuple) else [value]))])
    print(*aligned(rows), f"Over the field of {options.coeff} elements.", sep="\n")
