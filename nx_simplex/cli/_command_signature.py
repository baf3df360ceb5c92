"""`nx-simplex signature`."""

import argparse
import json
from typing import Any

from nx_simplex.cli._counting import add_counting_arguments, signature_of
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph


def add_command(commands: Any) -> None:
    summary = "print a graph's simplices, almost-simplices and closing probabilities"
    parser = commands.add_parser("signature", help=summary, description=summary)
    add_graph_arguments(parser, optional=True)
    add_counting_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    signature = signature_of(load_graph(options), options)
    print(json.dumps(signature.to_dict(), indent=2) if options.json else signature)
