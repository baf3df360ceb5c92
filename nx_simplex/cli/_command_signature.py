"""`nx-simplex signature`."""

import argparse
import json
from pathlib import Path
from typing import Any

from nx_simplex._plots.axes import as_text, printable, require_matplotlib
from nx_simplex.cli._cluster import connected
from nx_simplex.cli._counting import SignatureCounter, add_counting_arguments, subpopulations
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph
from nx_simplex.cli._output import graph_name, open_output
from nx_simplex.drawing._overview import FORMATS, overview, save_figure
from nx_simplex.signature import Signature

_EXTENSIONS = ", ".join(f".{format}" for format in FORMATS)


def add_signature(commands: Any) -> None:
    summary = "print a graph's simplices, almost-simplices and closing probabilities"
    parser = commands.add_parser("signature", help=summary, description=summary)
    add_graph_arguments(parser)
    add_counting_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument("--plot", metavar="OUT", help=f"also draw it to this file ({_EXTENSIONS})")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if options.plot is None:
        _count_and_print(options)
        return
    format = Path(options.plot).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise ValueError(f"the file for --plot must end in one of {_EXTENSIONS}: {options.plot}")
    require_matplotlib()
    title = as_text(graph_name(options)) + (f", by {as_text(options.by)}" if options.by else "")
    with open_output(options.plot, options) as file:
        save_figure(overview(_count_and_print(options), title), file, format)


def _count_and_print(options: argparse.Namespace) -> dict[Any, Signature]:
    graph = load_graph(options)
    if options.by is None:
        with connected(options):
            signature = SignatureCounter(graph, 1, options).signature(graph)
        print(json.dumps(signature.to_dict(), indent=2) if options.json else signature)
        return {None: signature}
    groups = subpopulations(graph, options.by)
    with connected(options):
        counter = SignatureCounter(graph, len(groups), options)
        signatures = {name: counter.signature(group) for name, group in groups.items()}
    if options.json:
        print(json.dumps({name: each.to_dict() for name, each in signatures.items()}, indent=2))
    else:
        tables = (
            f"{printable(options.by)} = {printable(name)}\n{signature}"
            for name, signature in signatures.items()
        )
        print(*tables, sep="\n\n")
    return signatures
