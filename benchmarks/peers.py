"""The other tools: each function times one of them on a graph and checks its answer."""

import contextlib
import os
import sys
from collections.abc import Iterator

import numpy as np
from harness import Data, best_time, require

from nx_simplex._runtime.arguments import thread_count


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Hide what compiled code prints."""
    sys.stdout.flush()
    saved = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(saved, 1)
            os.close(saved)


def time_pynads(data: Data, name: str) -> float:
    """Its compiled call alone, since its Python wrapper fails on current NumPy."""
    from pynads.nads_bind import compute_nads

    matrix = data.matrix(name).tocoo()
    vertices = np.ones(matrix.shape[0])
    edges = np.column_stack([matrix.row, matrix.col, np.ones(matrix.nnz)])
    with silenced():
        seconds, counts = best_time(lambda: compute_nads(vertices, edges, True, 1, -1))
    expected = data.expected(name, "almost_simplices")
    del expected[1]  # It starts at dimension 2.
    require([c for c in counts if c] == list(expected.values()), f"pynads is wrong on {name}")
    return seconds


def time_unit(data: Data) -> float:
    """The yardstick for work that no peer can do: pynads on bbp_r0c10."""
    return time_pynads(data, "bbp_r0c10")


def time_pyflagser(data: Data, name: str) -> float:
    from pyflagser import flagser_count_unweighted

    matrix = data.matrix(name)
    seconds, counts = best_time(lambda: flagser_count_unweighted(matrix))
    data.check(name, "simplices", dict(enumerate(counts)))
    return seconds


def time_pyflagsercount(data: Data, name: str) -> float:
    from pyflagsercount import flagser_count

    matrix = data.matrix(name)
    with silenced():
        seconds, result = best_time(lambda: flagser_count(matrix, threads=thread_count(None)))
    data.check(name, "simplices", dict(enumerate(result["cell_counts"])))
    return seconds
