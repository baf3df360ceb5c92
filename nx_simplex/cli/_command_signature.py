"""`nx-simplex signature`."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_simplex._runtime.text import printable
from nx_simplex.cli._cluster import connected
from nx_simplex.cli._counting import SignatureCounter, add_counting_arguments, subpopulations
from nx_simplex.cli._graph_file import add_graph_arguments, load_graphs, threshold_list
from nx_simplex.cli._output import add_plot_argument, graph_name, plot_output, print_csv
from nx_simplex.drawing.axes import as_text
from nx_simplex.drawing.overview import MOST_SERIES, overview
from nx_simplex.drawing.series import series_overview
from nx_simplex.graph import SimplexGraph, checked_thresholds
from nx_simplex.signature import Signature
from nx_simplex.signature.tidy import tidy_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMES = 60  # that an axis has room for


class _Key(NamedTuple):
    """What a signature is of. The fields are columns of the CSV."""

    graph: str
    group: str | None = None
    threshold: float | None = None


def add_signature(commands: Any) -> None:
    summary = "print the simplices, almost-simplices and closing probabilities of graphs"
    parser = commands.add_parser("signature", help=summary, description=summary)
    add_graph_arguments(parser, several=True)
    add_counting_arguments(parser)
    parser.add_argument(
        "--thresholds",
        type=threshold_list,
        metavar="W[,W]",
        help='give the signature at each of these minimum weights; "auto" chooses them',
    )
    add_format = parser.add_mutually_exclusive_group().add_argument
    add_format("--json", action="store_true", help="print JSON instead of a table")
    add_format("--csv", action="store_true", help="print CSV, a row for each graph and dimension")
    add_plot_argument(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    with plot_output(options) as save:
        signatures = _count(options)
        _print(signatures, options)
        save(lambda: _figure(signatures, options))


def _count(options: argparse.Namespace) -> dict[_Key, Signature]:
    files = load_graphs(options)
    graphs: dict[_Key, SimplexGraph] = {}
    for name, graph in files.items():
        try:
            graphs |= _split(name, graph, options)
        except ValueError as error:
            raise ValueError(f"{name}: {error}" if options.more_files else str(error)) from error
    with connected(options):
        counter = SignatureCounter(next(iter(files.values())), len(graphs), options)
        return {key: counter.signature(graph) for key, graph in graphs.items()}


def _split(name: str, graph: SimplexGraph, options: argparse.Namespace) -> dict[_Key, SimplexGraph]:
    """A file's graph at each threshold and in each group."""
    levels: dict[Any, SimplexGraph] = {None: graph}
    if options.thresholds is not None:
        if graph.weights is None:
            raise ValueError("--thresholds needs weights, and none were found; give --weight")
        chosen = checked_thresholds(graph, options.thresholds or None)
        levels = {least: graph.threshold(least) for least in chosen}
    if options.by is None:
        return {_Key(name, None, least): level for least, level in levels.items()}
    groups = {least: subpopulations(level, options.by) for least, level in levels.items()}
    return {
        _Key(name, group, least): groups[least][group]
        for group in next(iter(groups.values()))
        for least in groups
    }


def _varying(options: argparse.Namespace) -> dict[str, str]:
    """The fields of `_Key` that tell the signatures apart, and what to call them."""
    names = {
        "graph": "file" if options.more_files else None,
        "group": options.by,
        "threshold": None if options.thresholds is None else "minimum weight",
    }
    return {field: name for field, name in names.items() if name is not None}


def _print(signatures: dict[_Key, Signature], options: argparse.Namespace) -> None:
    varying = _varying(options)
    if options.csv:
        _print_csv(signatures, ["graph", *(field for field in varying if field != "graph")])
    elif options.json:
        nested: dict[Any, Any] = {}
        for key, signature in signatures.items():
            inner = nested
            for field in varying:
                inner = inner.setdefault(getattr(key, field), {})
            inner.update(signature.to_dict())
        print(json.dumps(nested, indent=2))
    else:
        tables = []
        for key, signature in signatures.items():
            heading = ", ".join(f"{name} = {getattr(key, f)}" for f, name in varying.items())
            tables.append(f"{printable(heading)}\n{signature}" if heading else signature)
        print(*tables, sep="\n\n")


def _print_csv(signatures: dict[_Key, Signature], fields: list[str]) -> None:
    columns = tidy_columns(signatures)
    keys = columns.pop("graph")
    print_csv({field: [getattr(key, field) for key in keys] for field in fields} | columns)


def _figure(signatures: dict[_Key, Signature], options: argparse.Namespace) -> Figure:
    varying = _varying(options)
    labelled = {}
    for key, signature in signatures.items():
        values = [getattr(key, field) for field in varying] or [None]
        labelled[values[0] if len(values) == 1 else ", ".join(map(str, values))] = signature
    title = "" if options.more_files else as_text(graph_name(options))
    if set(varying) <= {"group"} and not MOST_SERIES < len(labelled) <= _MOST_NAMES:
        return overview(labelled, title + (f", by {as_text(options.by)}" if options.by else ""))
    return series_overview(labelled, ", ".join(varying.values()), title)
