"""The `nx-simplex` command. Results go to standard output, everything else to standard error."""

import argparse
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import networkx as nx

from nx_simplex import __version__

_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"nx-simplex: error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="nx-simplex", description="The higher-order structure of a graph.")
    parser.add_argument("--version", action="version", version=f"nx-simplex {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # Each module named _command_* adds one command, and sets `run` to its function.
    for module in pkgutil.iter_modules(__path__):
        if module.name.startswith("_command_"):
            import_module(f"{__name__}.{module.name}").add_command(commands)
    return parser


def _say(kind: str, message: object) -> None:
    print(f"nx-simplex: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            options.run(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        _say("error", "interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would try the closed pipe again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except MemoryError:
        _say("error", "out of memory")
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except (nx.NetworkXException, ValueError, TypeError) as error:
        _say("error", error)
    else:
        return 0
    return 1
