"""How time and memory grow with the graph: hubs, long sparse graphs, and cortex-like graphs.

Each graph is counted in a new process, which loads it from a file.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from harness import (
    best_time,
    describe_machine,
    duration,
    in_new_process,
    peak_megabytes,
    require,
    table_head,
    table_row,
)

import nx_simplex as nxs


def from_edges(sources: Any, targets: Any, n: int) -> Any:
    keep = sources != targets
    ends = sources[keep].astype(np.int32), targets[keep].astype(np.int32)
    return sp.csr_array((np.ones(len(ends[0]), bool), ends), shape=(n, n))


def two_hubs(leaves: int) -> Any:
    targets = np.r_[1, np.tile(np.arange(2, leaves + 2), 2)]
    return from_edges(np.r_[0, np.repeat([0, 1], leaves)], targets, leaves + 2)


def sparse(n: int) -> Any:
    sources, targets = np.random.default_rng(0).integers(n, size=(2, n))
    return from_edges(sources, targets, n)


def cortex(n: int) -> Any:
    """Neurons in a sheet that widens with n, joined less often with distance.

    Density, depth, reach and degrees are those of cortex31k, which is one unit wide.
    """
    rng = np.random.default_rng(0)
    size = np.array([np.sqrt(n / 31346), np.sqrt(n / 31346), 4])
    place = rng.random((n, 3)) * size
    sends, receives = rng.lognormal(0, 0.35, (2, n))
    # An axon ends at a random point, and meets one of the neurons in that point's small box.
    shape = np.ceil(size / 0.08).astype(int)

    def box_of(points: Any) -> Any:
        return np.ravel_multi_index(tuple((points / size * shape).astype(int).T), shape)

    by_box = np.argsort(box_of(place))
    first = np.searchsorted(box_of(place)[by_box], np.arange(shape.prod() + 1))
    ladder = np.r_[0, np.cumsum(receives[by_box])]
    edges = sp.csr_array((n, n), dtype=bool)
    while edges.nnz < 254 * n:
        sources = rng.choice(n, min(20 * n, 254 * n - edges.nnz + n), p=sends / sends.sum())
        way = rng.normal(size=(len(sources), 3))
        way *= (rng.gamma(3, 0.2, len(sources)) / np.linalg.norm(way, axis=1))[:, None]
        ends = place[sources] + way
        inside = ((ends >= 0) & (ends < size)).all(1)
        sources, boxes = sources[inside], box_of(ends[inside])
        low, high = ladder[first[boxes]], ladder[first[boxes + 1]]
        rungs = np.searchsorted(ladder, rng.uniform(low, high)[high > low], "right") - 1
        edges += from_edges(sources[high > low], by_box[rungs], n)
    return edges


def count(path: Path) -> tuple[float, float, nxs.Signature]:
    seconds, signature = best_time(partial(nxs.simplex_signature, sp.load_npz(path)), 1)
    return seconds, peak_megabytes(), signature


def check(matrix: Any, signature: nxs.Signature) -> None:
    """A_2 from the degrees, and the simplices against the kernel that counts only those."""
    out, into = (np.ravel(matrix.sum(axis, dtype=np.int64)) for axis in (1, 0))
    wedges = out @ (out - 1) + into @ (into - 1) + out @ into - matrix.multiply(matrix.T).nnz
    require(signature.almost_simplices[2] == wedges, "wrong A_2")
    require(signature.simplices == nxs.simplex_counts(matrix), "the simplices differ")


FAMILIES: dict[str, tuple[Callable[[int], Any], int]] = {
    "two hubs": (two_hubs, 100_000),
    "sparse": (sparse, 1_000_000),
    "cortex": (cortex, 31_346),
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--keep", type=Path, metavar="FOLDER", help="reuse the graphs made here")
    kept = options.parse_args().keep
    describe_machine()
    table_head("graph", "nodes", "edges", "simplices", "time", "peak memory")
    with tempfile.TemporaryDirectory() as scratch:
        for name, (make, small) in FAMILIES.items():
            for size in small, 10 * small:
                path = Path(kept or scratch) / f"{make.__name__}{size}.npz"
                if not path.exists():
                    sp.save_npz(path, make(size), compressed=False)
                seconds, peak, signature = in_new_process(count, path)
                check(sp.load_npz(path), signature)
                counts = signature.simplices
                sizes = f"{counts[0]:,}", f"{counts[1]:,}", f"{sum(counts.values()):.1e}"
                table_row([name, *sizes, duration(seconds), f"{peak:.0f} MB"])


if __name__ == "__main__":
    main()
