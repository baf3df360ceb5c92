"""The exact counts of a graph."""

from collections import Counter
from functools import partial

from nx_simplex._counting.options import Options
from nx_simplex._instruction_sets import load
from nx_simplex._progress import ProgressBar
from nx_simplex._threads import run_threads
from nx_simplex.graph import SimplexGraph


def count(
    graph: SimplexGraph, options: Options, almost: bool
) -> tuple[dict[int, int], dict[int, int]]:
    """``{d: N_d}`` and, with `almost`, ``{d: A_d}``."""
    n = len(graph)
    max_dim = n if options.max_dim is None else min(options.max_dim, n)
    simplices = Counter({0: n, 1: graph.number_of_edges()})
    pairs = Counter({1: n * (n - 1) // (1 if graph.is_directed() else 2)})
    if max_dim > 1:
        kernel = partial(load("_ext.enumeration").count, graph._ranked, None, max_dim, almost)
        with ProgressBar("counting", options.progress) as bar:
            sums = run_threads(kernel, n, options.threads, lambda s: bar.show(s.done / n))
        cofaces: Counter[int] = Counter()
        for thread_cofaces, thread_pairs in sums:
            cofaces.update(thread_cofaces)
            pairs.update(thread_pairs)
        for d, total in cofaces.items():
            simplices[d] = total // (d + 1) if almost else total
    return (
        {d: v for d, v in sorted(simplices.items()) if v and d <= max_dim},
        {d: v for d, v in sorted(pairs.items()) if v and d <= max_dim},
    )
