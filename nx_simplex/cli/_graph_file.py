"""The graph that a command works on, and the options that say how to read it."""

import argparse
import csv
import math
import os
import sys

from nx_simplex.datasets import celegans
from nx_simplex.exceptions import GraphFileError, Option
from nx_simplex.graph import SimplexGraph
from nx_simplex.readwrite import read_graph

# The options of `read_graph`. Each has the flag of the same name.
_OPTIONS = (
    "source", "target", "weight", "min_weight", "where", "nodes", "part", "directed", "layout",
    "header", "delimiter", "node_id", "node_part", "rows", "edge_types", "comments", "resolution",
)  # fmt: skip


def add_graph_arguments(parser: argparse.ArgumentParser, several: bool = False) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a graph file; by default the C. elegans connectome"
    )
    if several:
        more = "more files, which are read with the same options"
        parser.add_argument("more_files", metavar="FILE", nargs="*", default=[], help=more)
    parser.set_defaults(more_files=[])
    group = parser.add_argument_group(
        "reading the file", "A COLUMN is a name, or a position from 0. Usual names are recognised."
    )
    add = group.add_argument
    add("--source", metavar="COLUMN", help="where each edge starts")
    add("--target", metavar="COLUMN", help="where each edge ends")
    add("--weight", metavar="COLUMN", help="the weights")
    add("--no-weight", dest="weight", action="store_const", const=False, help="no column has any")
    add("--min-weight", type=float, metavar="W", help="keep pairs whose rows add up to W or more")
    add(
        "--where",
        type=_condition,
        action="append",
        metavar="COLUMN=VALUE[,VALUE]",
        help="keep the rows, or the nodes, that match; may be repeated",
    )
    add("--nodes", action="append", metavar="TABLE", help="a table of nodes and their attributes")
    add("--node-id", metavar="COLUMN", help="the ids in the node table; row0 or row1 for its rows")
    add("--resolution", type=_sizes, metavar="X,Y,Z", help="the size of a voxel, such as 4,4,40")
    add("--edge-types", metavar="TABLE", help="the edge types of a SONATA file")
    add("--part", metavar="NAME", help="the sheet, archive member, variable or population")
    add("--node-part", metavar="NAME", help="the same for the node table")
    add("--layout", choices=["edges", "matrix", "square", "adjacency"], help="what a table is")
    add("--rows", choices=["sources", "targets"], help="what the rows of a matrix are")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names")
    add("--comments", action=argparse.BooleanOptionalAction, help="whether # and %% start them")
    add("--delimiter", type=_delimiter, metavar="CHARACTER", help='between cells; also "tab"')
    direction = group.add_mutually_exclusive_group().add_argument
    direction("--directed", action="store_const", const=True, help="whatever the file says")
    direction(
        "--undirected", dest="directed", action="store_const", const=False, help="ignore direction"
    )


def load_graph(options: argparse.Namespace) -> SimplexGraph:
    """Read the graph, and print to standard error what was merged or dropped."""
    return _load(options.file, options)


def load_graphs(
    options: argparse.Namespace, has_own_nodes: bool = False
) -> dict[str, SimplexGraph]:
    """Each file's graph, under the file's name, or its path if two have one name.

    With `has_own_nodes`, as many node tables as files go with those in order.
    """
    paths = list(dict.fromkeys([options.file, *options.more_files]))
    names = [os.path.basename(os.path.normpath(path or "C. elegans")) for path in paths]
    names = names if len(set(names)) == len(names) else paths
    own = [options] * len(paths)
    if has_own_nodes and len(options.nodes or ()) == len(paths):
        own = [argparse.Namespace(**vars(options) | {"nodes": [table]}) for table in options.nodes]
    return dict(zip(names, map(_load, paths, own), strict=True))


def _load(path: str | None, options: argparse.Namespace) -> SimplexGraph:
    given = {name: value for name in _OPTIONS if (value := getattr(options, name)) is not None}
    if path is None:
        if unused := [name for name in given if name != "directed"]:
            raise ValueError(f"{_flag(unused[0])} says how to read a FILE, and none was given")
        return SimplexGraph(celegans(), directed=options.directed, weight=True)
    given["where"] = {}
    for column, values in options.where or ():
        given["where"].setdefault(column, []).extend(values)
    try:
        graph = read_graph(path, **given)
    except GraphFileError as error:
        raise GraphFileError(error.describe(_as_typed)) from error
    print(graph.report, file=sys.stderr)
    return graph


def threshold_list(text: str) -> list[float]:
    """An empty list stands for "auto"."""
    try:
        numbers = [] if text == "auto" else [float(part) for part in text.split(",")]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f'expected numbers such as 1,2,5 or "auto", not {text!r}')
    return [int(number) if number.is_integer() else number for number in numbers]


def _condition(text: str) -> tuple[str, list[str]]:
    column, equals, values = text.partition("=")
    if not equals or not column or "\n" in values:
        raise argparse.ArgumentTypeError(f"expected COLUMN=VALUE, not {text!r}")
    return column, next(csv.reader([values])) or [""]


def _sizes(text: str) -> list[float]:
    return [float(size) for size in text.split(",")]


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _as_typed(option: Option) -> str:
    """An option of `read_graph` as it is typed on the command line."""
    if isinstance(option.value, str):
        return f"{_flag(option.name)} {option.value}"
    return _flag(f"no_{option.name}" if option.value is False else option.name)
