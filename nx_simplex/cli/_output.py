"""The file that a command draws or writes its result to."""

import argparse
import os
from contextlib import AbstractContextManager
from typing import BinaryIO

from nx_simplex._runtime.atomic import atomic_write


def open_output(path: str, options: argparse.Namespace) -> AbstractContextManager[BinaryIO]:
    """Enter this before the work, so that a wrong path costs no time."""
    for source in (options.file, *options.more_files, options.edge_types, *(options.nodes or ())):
        if source and all(map(os.path.isfile, (source, path))) and os.path.samefile(source, path):
            raise ValueError(f"{path} is the input, and would be overwritten")
    if options.checkpoint and os.path.realpath(options.checkpoint) == os.path.realpath(path):
        raise ValueError(f"{path} is the checkpoint, and would be overwritten")
    return atomic_write(path)


def graph_name(options: argparse.Namespace) -> str:
    return "C. elegans" if options.file is None else os.path.basename(options.file)
