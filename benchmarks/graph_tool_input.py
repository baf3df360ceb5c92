"""SimplexGraph(g) against g.get_edges(), for a graph-tool graph of a million random edges."""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

import graph_tool as gt
import numpy as np
import scipy.sparse as sp
from harness import best_time, describe_machine, duration, require, table_head, table_row

import nx_simplex as nxs

NODES, EDGES = 100_000, 1_000_000
GOAL = 5


def graphs() -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(0)
    g = gt.Graph()
    g.add_vertex(NODES)
    g.add_edge_list(rng.integers(0, NODES, (EDGES, 2)))
    yield "directed", g
    yield "reversed view", gt.GraphView(g, reversed=True)
    yield "undirected view", gt.GraphView(g, directed=False)
    yield "filtered view", gt.GraphView(g, vfilt=rng.random(NODES) < 0.9)
    g.vp["name"] = g.new_vp("string", vals=[f"cell {v}" for v in range(NODES)])
    g.vp["depth"] = g.new_vp("double", vals=rng.random(NODES))
    yield "with vertex properties", g
    dense = gt.Graph()
    dense.add_edge_list(rng.integers(0, NODES // 20, (EDGES, 2)))
    yield f"directed, {dense.num_vertices():,} nodes", dense


def is_same(graph: nxs.SimplexGraph, g: Any) -> bool:
    vertices = g.get_vertices()
    pairs = vertices.searchsorted(g.get_edges())
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    matrix = sp.csr_array((np.ones(len(pairs), bool), pairs.T), shape=(len(vertices),) * 2)
    expected: Any = matrix if g.is_directed() else matrix + matrix.T
    return list(graph) == vertices.tolist() and not (expected != graph.to_scipy()).nnz


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", nargs="+", help="not used; the graphs are made here")
    parser.parse_args()
    describe_machine()
    table_head("graph", "get_edges", "SimplexGraph", "ratio", f"at most {GOAL}")
    for name, g in graphs():
        theirs, _ = best_time(g.get_edges)
        ours, graph = best_time(partial(nxs.SimplexGraph, g))
        require(is_same(graph, g), f"wrong edges for {name}")
        met = "met" if ours <= GOAL * theirs else "missed"
        table_row([name, duration(theirs), duration(ours), f"{ours / theirs:.1f}", met])


if __name__ == "__main__":
    main()
