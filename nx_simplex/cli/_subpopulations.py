"""The option `--by`, which splits a graph into subpopulations."""

import argparse

from nx_simplex.algorithms._groups import group_members, group_subgraphs
from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import nodes_of


def add_by_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        metavar="ATTRIBUTE",
        help="analyse the subpopulation of each value of this node attribute",
    )


def subpopulations(graph: SimplexGraph, attribute: str) -> dict[str, SimplexGraph]:
    """The groups of `signatures_by`, uncounted and under names that differ as text."""
    groups = group_members(nodes_of(graph), attribute)
    if not groups:
        raise ValueError(f"the graph has no nodes to split by {attribute!r}")
    name = str if len(set(map(str, groups))) == len(groups) else repr
    return dict(zip(map(name, groups), group_subgraphs(graph, groups.values()), strict=True))
