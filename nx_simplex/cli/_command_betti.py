"""`nx-simplex betti`."""

import argparse
import json
from typing import Any

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import real_number
from nx_simplex._runtime.text import aligned
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph, threshold_list
from nx_simplex.cli._output import add_plot_argument, plot_output
from nx_simplex.drawing.axes import new_figure
from nx_simplex.drawing.persistence import draw_curves
from nx_simplex.homology.betti import DEFAULT_BOUNDS_SECONDS, betti_bounds, betti_numbers
from nx_simplex.homology.persistence import curves


def add_betti(commands: Any) -> None:
    summary = "print the Betti numbers of a graph's flag complex"
    parser = commands.add_parser("betti", help=summary, description=summary)
    add_graph_arguments(parser)
    group = parser.add_argument_group("homology")
    add = group.add_argument
    add("--min-dim", type=int, default=0, metavar="D", help="start at this dimension")
    add("--max-dim", type=int, metavar="D", help="stop at this dimension")
    add("--coeff", type=int, default=2, metavar="P", help="the field's prime (default: 2)")
    either = group.add_mutually_exclusive_group().add_argument
    either(
        "--thresholds",
        type=threshold_list,
        metavar="W[,W]",
        help='give them at each of these minimum weights; "auto" takes up to 100 of the weights',
    )
    add(
        "--ascending",
        action="store_true",
        help="the thresholds are maximum weights, as for lengths",
    )
    either("--bounds", action="store_true", help="give proven bounds rather than fail at a limit")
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
    add_plot_argument(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    settings = {name: getattr(options, name) for name in ("min_dim", "max_dim", "coeff")}
    settings["n_jobs"] = options.jobs
    if options.time_limit is not None:
        settings["time_limit"] = options.time_limit
    if options.memory_limit is not None:
        settings["memory_limit"] = 1e9 * real_number("memory_limit", options.memory_limit)
    if options.thresholds is not None:
        _run_curves(options, settings)
        return
    if options.ascending or options.plot:
        raise ValueError("--ascending and --plot are for curves: give --thresholds")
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


def _run_curves(options: argparse.Namespace, settings: dict[str, Any]) -> None:
    time_limit = settings.get("time_limit", DEFAULT_TIME_LIMIT)
    limits = Options.checked(
        options.max_dim, options.jobs, None, time_limit, work="computing Betti curves"
    )
    with plot_output(options) as save:
        graph = load_graph(options)
        if graph.weights is None:
            raise ValueError("--thresholds needs weights, and none were found; give --weight")
        chosen, found = curves(
            graph,
            limits,
            options.thresholds or None,
            None,
            options.ascending,
            options.coeff,
            settings.get("memory_limit"),
        )
        columns = {d: column.tolist() for d, column in found.items() if d >= options.min_dim}
        if options.json:
            about = {"directed": graph.is_directed(), "coeff": options.coeff}
            about |= {"ascending": options.ascending, "thresholds": chosen, "betti": columns}
            print(json.dumps(about, indent=2))
        else:
            heading = f"{'maximum' if options.ascending else 'minimum'} weight"
            rows = ([f"{n:,}" for n in row] for row in zip(chosen, *columns.values(), strict=True))
            print(*aligned([[heading, *(f"d = {d}" for d in columns)], *rows]), sep="\n")
            print(f"Over the field of {options.coeff} elements.")

        def draw() -> Any:
            figure, (ax,) = new_figure(1, 1, (7, 4.2))
            draw_curves(ax, chosen, columns)
            return figure

        save(draw)
