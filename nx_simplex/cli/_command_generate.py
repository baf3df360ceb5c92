"""`nx-simplex generate`."""

from __future__ import annotations

import argparse
import errno
import json
import os
from pathlib import Path
from typing import Any

import networkx as nx

from nx_simplex.cli._sampling import add_sampling_arguments, sampling_options
from nx_simplex.generators.disjoint.construction import disjoint_simplex_graph
from nx_simplex.generators.null_models.random_signature import random_signature_graph
from nx_simplex.generators.targets import Target, parse_target
from nx_simplex.readwrite import output_format, read_graph, write_graph
from nx_simplex.signature import Signature


def add_generate(commands: Any) -> None:
    summary = "build a graph with a target signature"
    examples = (
        "examples: 'generate 2=1/3 3=0.5 -o exact.csv'; 'generate 1=0.05 2=0.2 -n 100 -o g.npz'; "
        "'generate --signature worm.json --method random -o g.graphml'"
    )
    parser = commands.add_parser("generate", help=summary, description=summary, epilog=examples)
    add = parser.add_argument
    add("targets", type=_target, nargs="*", metavar="D=P", help="p_D is to be P, as in 2=1/3")
    add("-o", "--output", required=True, metavar="OUT", help="the extension gives the format")
    add("--signature", metavar="JSON", help="targets from the output of 'signature --json'")
    add("--free", type=int, action="append", default=[], metavar="D", help="drop the target in D")
    add(
        "--method",
        choices=["random", "disjoint"],
        help="a random graph on N nodes, or an exact union of small components "
        "(default: random if -n is given)",
    )
    add("-n", type=int, metavar="N", help="nodes of a random graph (default: as in --signature)")
    add("--degrees", metavar="FILE", help="resample a random graph's degrees from this graph")
    add("--max-nodes", type=int, metavar="N", help="the most nodes of a disjoint graph")
    add("--rtol", type=float, help="relative error allowed (default: 0.01 random, 0 disjoint)")
    add("--undirected", action="store_true", help="build an undirected graph")
    add("--json", action="store_true", help="print the result's signature as JSON, not a table")
    add_sampling_arguments(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    _check_output(options)
    source = None if options.signature is None else _read_signature(options.signature)
    G = _build(_targets(options, source), options, source)
    write_graph(G, options.output)
    recount = G.graph["signature"]
    print(json.dumps(recount, indent=2) if options.json else Signature.from_dict(recount))


def _build(target: Target, options: argparse.Namespace, source: Signature | None) -> nx.Graph[Any]:
    undirected = options.undirected or (source is not None and not source.directed)
    given = {"create_using": nx.Graph if undirected else nx.DiGraph, "rtol": options.rtol}
    given |= {"max_nodes": options.max_nodes, "n_jobs": options.jobs}
    given = {name: value for name, value in given.items() if value is not None}
    if options.method == "disjoint" or (options.method is None and options.n is None):
        if options.n is not None or options.sweeps is not None or options.degrees is not None:
            raise ValueError("-n, --sweeps and --degrees are for --method random")
        return disjoint_simplex_graph(target, time_limit=options.time_limit, **given)
    if options.max_nodes is not None:
        raise ValueError("--max-nodes is for --method disjoint")
    if options.n is None and source is None:
        raise ValueError("a random graph needs -n, its number of nodes")
    if options.degrees is not None:
        given["degrees"] = read_graph(options.degrees)
        if source is None and not undirected:
            del given["create_using"]
    elif 1 not in target:
        raise ValueError("a random graph needs its edge density, as in 1=0.05")
    n = source.simplices.get(0, 0) if source and options.n is None else options.n
    return random_signature_graph(n, target, **given | sampling_options(options))


def _target(text: str) -> tuple[str, str]:
    d, equals, p = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected D=P, as in 2=0.3, not {text!r}")
    return d, p


def _targets(options: argparse.Namespace, source: Signature | None) -> Target:
    typed = dict(options.targets)
    if len(typed) < len(options.targets):
        raise ValueError("a dimension has two targets")
    target = ({} if source is None else parse_target(source)) | parse_target(typed)
    highest = max(target, default=0) if options.max_dim is None else options.max_dim
    target = {d: p for d, p in sorted(target.items()) if d <= highest and d not in options.free}
    if not target:
        raise ValueError("there is no target: give some, as in 2=1/3, or --signature")
    return target


def _read_signature(path: str) -> Signature:
    try:
        return Signature.from_dict(json.loads(Path(path).read_bytes()))
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path} is not the output of 'signature --json': {error}") from error


def _check_output(options: argparse.Namespace) -> None:
    """Before the work, so that a wrong path costs no time."""
    output_format(options.output)
    folder = Path(options.output).expanduser().parent
    if not folder.is_dir():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(folder))
