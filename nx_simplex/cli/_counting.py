"""How the commands count, and the options that steer it."""

import argparse

from nx_simplex.algorithms.counts import simplex_signature
from nx_simplex.graph import SimplexGraph
from nx_simplex.signature import Signature


def add_counting_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("counting")
    group.add_argument("--max-dim", type=int, metavar="D", help="stop at this dimension")
    group.add_argument("--jobs", type=int, metavar="N", help="threads (default: every core)")
    group.add_argument("--seed", type=int, help="makes everything random repeatable")


def signature_of(graph: SimplexGraph, options: argparse.Namespace) -> Signature:
    return simplex_signature(graph, max_dim=options.max_dim, n_jobs=options.jobs)
