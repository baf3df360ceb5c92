"""Where a command draws or writes its result."""

import argparse
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from nx_simplex._runtime.atomic import atomic_write
from nx_simplex._runtime.text import printable
from nx_simplex._tables.spreadsheets import text_cell
from nx_simplex.drawing.axes import require_matplotlib
from nx_simplex.drawing.overview import FORMATS, save_figure

_EXTENSIONS = ", ".join(f".{format}" for format in FORMATS)


def open_output(path: str, options: argparse.Namespace) -> AbstractContextManager[BinaryIO]:
    """Enter this before the work, so that a wrong path costs no time."""
    for source in (options.file, *options.more_files, options.edge_types, *(options.nodes or ())):
        if source and all(map(os.path.isfile, (source, path))) and os.path.samefile(source, path):
            raise ValueError(f"{path} is the input, and would be overwritten")
    if options.checkpoint and os.path.realpath(options.checkpoint) == os.path.realpath(path):
        raise ValueError(f"{path} is the checkpoint, and would be overwritten")
    return atomic_write(path)


def add_plot_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="OUT", help=f"also draw it to this file ({_EXTENSIONS})")


@contextmanager
def plot_output(options: argparse.Namespace) -> Iterator[Callable[[Callable[[], Any]], None]]:
    """Gives a function that makes a figure and saves it, if there is a --plot."""
    if options.plot is None:
        yield lambda _: None
        return
    format = Path(options.plot).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise ValueError(f"the file for --plot must end in one of {_EXTENSIONS}: {options.plot}")
    require_matplotlib()
    with open_output(options.plot, options) as file:
        yield lambda draw: save_figure(draw(), file, format)


def print_csv(columns: Mapping[str, Sequence[Any]]) -> None:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return text_cell(printable(value).strip())
        return "" if value is None else str(value)

    print(",".join(columns))
    for row in zip(*columns.values(), strict=True):
        print(",".join(map(cell, row)))


def graph_name(options: argparse.Namespace) -> str:
    return "C. elegans" if options.file is None else os.path.basename(options.file)
