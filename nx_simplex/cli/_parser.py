"""The parser of all commands."""

import argparse
from typing import NoReturn

from nx_simplex._version import __version__
from nx_simplex.cli._command_betti import add_betti
from nx_simplex.cli._command_compare import add_compare
from nx_simplex.cli._command_generate import add_generate
from nx_simplex.cli._command_null_models import add_null_models
from nx_simplex.cli._command_report import add_report
from nx_simplex.cli._command_signature import add_signature


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"nx-simplex: error: {message} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    """Each command sets `run` to its function."""
    parser = _Parser(prog="nx-simplex", description="The higher-order structure of a graph.")
    parser.add_argument("--version", action="version", version=f"nx-simplex {__version__}")
    parser.set_defaults(checkpoint=None)  # for the commands that have no --checkpoint
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add in add_betti, add_compare, add_generate, add_null_models, add_report, add_signature:
        add(commands)
    return parser
