"""`nx-simplex null-models`."""

import argparse
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.atomic import atomic_write
from nx_simplex.cli._cluster import add_cluster_arguments, connected
from nx_simplex.cli._graph_file import add_graph_arguments, load_graph
from nx_simplex.cli._sampling import (
    MOST_SAMPLES,
    add_group_and_position_arguments,
    add_sampling_arguments,
    groups_and_positions,
    sampling_options,
)
from nx_simplex.generators.null_models.call import DEFAULT_CHAINS, null_models
from nx_simplex.generators.null_models.observed import (
    DEFAULT_PRESERVE,
    METHODS,
    PROPERTIES,
    preserved,
)
from nx_simplex.readwrite import output_format, write_graph

_DIAGNOSTICS = "diagnostics.json"


def add_null_models(commands: Any) -> None:
    summary = "write null models of a graph, and their diagnostics"
    parser = commands.add_parser("null-models", help=summary, description=summary)
    add_graph_arguments(parser)
    add = parser.add_argument
    add("-k", type=int, required=True, help="the number of null models")
    add("-o", "--output", required=True, metavar="FOLDER", help="made if it does not exist")
    add(
        "--preserve",
        metavar="NAME[,NAME]",
        help=f"any of {', '.join(PROPERTIES)}; or none (default: {','.join(DEFAULT_PRESERVE)})",
    )
    add(
        "--method",
        choices=METHODS,
        help="how to reach the signature or the counts (default: closure, unless --max-dim is 2)",
    )
    add("--weights", choices=["shuffle"], help="deal the weights out among each sample's edges")
    add("--rtol", type=float, default=0.01, help="relative error allowed (default: %(default)s)")
    add(
        "--chains",
        type=int,
        default=DEFAULT_CHAINS,
        help="for uniform samples (default: %(default)s)",
    )
    add("--format", default="npz", metavar="EXTENSION", help="npz (default), graphml, csv.gz, ...")
    add("--json", action="store_true", help="print the diagnostics as JSON, not a table")
    add_group_and_position_arguments(parser)
    add_sampling_arguments(parser)
    add_cluster_arguments(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    whole_number("k", options.k, least=1, most=MOST_SAMPLES)
    preserve: tuple[str, ...] = DEFAULT_PRESERVE
    if options.preserve is not None:
        names = options.preserve.replace("-", "_").replace(",", " ").split()
        preserve = preserved(() if names == ["none"] else names)
    for name, flag in ("groups", "groups"), ("distances", "positions"):
        if name in preserve and getattr(options, flag) is None:
            raise ValueError(f"--preserve {name} needs --{flag}")
        if name not in preserve and getattr(options, flag) is not None:
            raise ValueError(f"--{flag} has no effect unless --preserve includes {name}")
    extension = options.format.lstrip(".")
    output_format(f"null.{extension}")
    graph = load_graph(options)
    folder, digits = Path(options.output).expanduser(), max(3, len(str(options.k - 1)))

    def files() -> Iterator[Path]:
        return (folder / f"null_{i:0{digits}}.{extension}" for i in range(options.k))

    # A run that was killed as it wrote its samples has left some of these files.
    is_resumed = bool(options.checkpoint) and Path(options.checkpoint).expanduser().exists()
    _prepare(folder, replaceable=files() if is_resumed else [])
    with connected(options):
        given = {"rtol": options.rtol, "client": options.client, "checkpoint": options.checkpoint}
        given |= sampling_options(options) | groups_and_positions(options) | {"bins": options.bins}
        given |= {"method": options.method, "chains": options.chains, "weights": options.weights}
        models = null_models(graph, options.k, preserve, **given)
    for model, path in zip(models.simplex_graphs(), files(), strict=True):
        write_graph(model, path)
    # Last, so that it marks a complete folder.
    report = json.dumps(models.diagnostics.to_dict(), indent=2)
    with atomic_write(folder / _DIAGNOSTICS) as file:
        file.write(f"{report}\n".encode())
    print(report if options.json else models.diagnostics)


def _prepare(folder: Path, replaceable: Iterable[Path]) -> None:
    """Make the folder, and never mix these samples with earlier ones or replace them."""
    folder.mkdir(parents=True, exist_ok=True)
    if earlier := {*folder.glob("null_[0-9]*"), *folder.glob(_DIAGNOSTICS)}.difference(replaceable):
        raise ValueError(f"{min(earlier)} exists; choose another folder, or remove the old samples")
