"""What a report records of its command, so that it can be made again.

A page gets passed on, so it names each file and not the folders above it.
"""

import argparse
import hashlib
import os
import platform
import shlex
from typing import Any

import numpy as np

from nx_simplex._counting.identity import fingerprint
from nx_simplex._report.page import Record
from nx_simplex._version import __version__
from nx_simplex.cli._output import graph_name
from nx_simplex.graph import SimplexGraph

_NO_OPTIONS = ("run", "typed", "client", "file", "more_files")


def record_of(options: argparse.Namespace, graph: SimplexGraph) -> Record:
    inputs = [path for path in (options.file, *(options.nodes or ()), options.edge_types) if path]
    paths = sorted(
        filter(None, [*inputs, options.output, options.checkpoint]), key=len, reverse=True
    )

    def without_folders(text: str) -> str:
        for path in paths:
            text = text.replace(path, _file_name(path))
        return text

    given = {name: value for name, value in vars(options).items() if name not in _NO_OPTIONS}
    edges = f"the edges as analysed: {fingerprint(graph)['sha256']}"
    return Record(
        name=graph_name(options),
        by=options.by,
        reading=[] if graph.report is None else without_folders(str(graph.report)).splitlines(),
        command=shlex.join(["nx-simplex", *map(without_folders, options.typed)]),
        options=[without_folders(line) for line in _option_lines(given)],
        digests=[*(f"{_file_name(path)}: {_digest(path)}" for path in inputs), edges],
        versions=f"nx-simplex {__version__}, NumPy {np.__version__} and Python "
        f"{platform.python_version()}",
    )


def _option_lines(given: dict[str, Any]) -> list[str]:
    flags = {f"--{name.replace('_', '-')}": value for name, value in given.items()}
    lines = [f"{flag}: {_shown(value)}" for flag, value in flags.items() if value is not None]
    return [*lines, f"not given: {', '.join(flag for flag in flags if flags[flag] is None)}"]


def _shown(value: Any) -> str:
    match value:
        case tuple((column, values)):  # A condition of --where.
            return f"{column} is {' or '.join(values)}"
        case list():
            return ", ".join(map(_shown, value))
        case bool():
            return "yes" if value else "no"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _file_name(path: str) -> str:
    return os.path.basename(os.path.normpath(path))


def _digest(path: str) -> str:
    if not os.path.isfile(path := os.path.expanduser(path)):
        return "none, as it is not a regular file"
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
