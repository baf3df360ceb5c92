"""The graph that a command works on, and the options that say how to read it."""

import argparse

import networkx as nx
import scipy.sparse as sp

from nx_simplex.datasets import celegans
from nx_simplex.graph import SimplexGraph


def add_graph_arguments(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    default = "; by default the C. elegans connectome" if optional else ""
    parser.add_argument(
        "file", metavar="FILE", nargs="?" if optional else None, help=f"a graph file{default}"
    )


def load_graph(options: argparse.Namespace) -> SimplexGraph:
    if options.file is None:
        return SimplexGraph(celegans())
    if options.file.endswith(".npz"):
        return SimplexGraph(sp.load_npz(options.file))
    return SimplexGraph(nx.read_edgelist(options.file, create_using=nx.DiGraph, data=False))
