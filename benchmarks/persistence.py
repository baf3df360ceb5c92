"""Persistence against pyflagser, and q-graphs against directed-q, with answers compared.

All start from the same matrix. pyflagser is stopped after --patience seconds; the bars are then
checked against Betti numbers alone.
"""

import multiprocessing
import time
from collections import Counter
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.sparse as sp
from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    in_new_process,
    parser,
    peak_megabytes,
    require,
    table_head,
    table_row,
)
from space import circuit

import nx_simplex as nxs
from nx_simplex.graph.positions import position_array

# Each graph's file with synapse counts, its options, and the highest dimension to compute.
FILES: dict[str, tuple[str, dict[str, Any], int | None]] = {
    "celegans_cook2019": ("herm_full_edgelist.csv", {"where": {"Type": "chemical"}}, None),
    "sonata_allen_l4": ("l4_l4_edges.h5", {}, None),
    "bbp_l5_ttpc": ("connectome.L5_TTPC.synapses.csv.gz", {}, None),
    "mouse_cortex": ("mouse_directed_connectome.csv", {}, 2),
}
# A graph, q, i and j, and the highest dimension.
Q_GRAPHS = [
    ("celegans_varshney", 2, 0, 3, 7),
    ("celegans_varshney", 4, 0, 5, 7),
    ("celegans_cook2019", 5, 1, 4, 8),
    ("bbp_l5_ttpc", 2, 0, 3, 5),
]


def lengths(data: Data, name: str) -> dict[str, Any]:
    """Matrices of whole numbers in the order of entry, which are exact in pyflagser's 32 bits."""
    file, options, _ = FILES.get(name, ("", {}, None))
    found = {}
    if name == "mouse_cortex":
        options = {"nodes": data.path("files/mouse_extended_neuron_info.csv")}
    if file:
        graph = nxs.read_graph(data.path(f"files/{file}"), **options)
        found["synapse counts"] = -graph.to_scipy(weighted=True).tocoo()
    if name == "mouse_cortex":
        positions = np.array([[a[f"{axis}_soma"] for axis in "xyz"] for a in graph.nodes.values()])
    elif name.startswith("bbp"):
        graph, _, given = circuit(data, name)
        positions = position_array(graph, given)
    matrix = graph.to_scipy().tocoo().astype(float)
    if name.startswith(("bbp", "mouse")):
        matrix.data = np.linalg.norm(positions[matrix.row] - positions[matrix.col], axis=1)
        found["distances"] = matrix
    else:
        matrix.data = np.random.default_rng(0).random(matrix.nnz)
        found["random"] = matrix
    for each in found.values():
        each.data = np.unique(each.data, return_inverse=True)[1] + 1.0
    return found


def by_pyflagser(matrix: Any, max_dim: int | None) -> tuple[float, list[Any]]:
    from pyflagser import flagser_weighted

    started = time.perf_counter()
    result = flagser_weighted(sp.coo_matrix(matrix), max_dimension=max_dim or np.inf)
    return time.perf_counter() - started, result["dgms"]


def check_by_betti_numbers(matrix: Any, diagrams: dict[int, Any]) -> None:
    for level in np.quantile(matrix.data, [0.1, 0.3, 0.6, 1]):
        graph = nxs.SimplexGraph(-matrix, weight=True).threshold(-level)
        alive = {
            d: np.sum((bars[:, 0] <= level) & (level < bars[:, 1])) for d, bars in diagrams.items()
        }
        betti = nxs.betti_numbers(graph, max_dim=max(diagrams))
        require(+Counter(alive) == +Counter(betti), "the bars differ from the Betti numbers")


def against_pyflagser(data: Data, patience: float) -> None:
    table_head("graph", "weights", "nx-simplex", "pyflagser", "speed-up")
    ratios, bound = [], ""
    for name, (_, _, max_dim) in FILES.items():
        for kind, matrix in lengths(data, name).items():
            seconds, ours = best_time(partial(nxs.persistence, matrix, None, True, max_dim=max_dim))
            check_by_betti_numbers(matrix, ours)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.apply(by_pyflagser, (sp.eye(2, k=1), 1))  # Its imports are not timed.
                try:
                    peer, theirs = pool.apply_async(by_pyflagser, (matrix, max_dim)).get(patience)
                    over = ""
                except multiprocessing.TimeoutError:
                    peer, theirs, over = patience, [], "over "
            for d, bars in enumerate(theirs):
                same = sorted(bars.tolist()) == ours.get(d, np.zeros(0)).tolist()
                require(same, f"pyflagser's bars of dimension {d} differ on {name}")
            ratios.append(peer / seconds)
            bound = bound or over
            label = name + f", to {max_dim}" * bool(max_dim)
            table_row(
                [label, kind, duration(seconds), over + duration(peer), f"{over}{ratios[-1]:.0f}x"]
            )
    table_row(["geometric mean", "", "", "", f"{bound}{geometric_mean(ratios):.0f}x"])


def measured(matrix: Any) -> tuple[float, dict[int, Any], float]:
    return *best_time(partial(nxs.persistence, matrix, None, True)), peak_megabytes()


def large_graph(data: Data) -> None:
    table_head("graph", "weights", "time", "peak memory", "bars")
    for kind, matrix in lengths(data, "bbp_r0c10").items():
        seconds, diagrams, megabytes = in_new_process(measured, matrix)
        check_by_betti_numbers(matrix, diagrams)
        bars = f"{sum(map(len, diagrams.values())):,}"
        table_row(["bbp_r0c10", kind, duration(seconds), f"{megabytes:.0f} MB", bars])


def degree_pairs(sources: Any, targets: Any) -> Counter[tuple[int, int]]:
    """directed-q numbers the simplices in its own way, so the graphs are compared by these."""
    size = max(sources.max(), targets.max()) + 1
    out, into = (np.bincount(ends.astype(int), minlength=int(size)) for ends in (sources, targets))
    return Counter(zip(out[out + into > 0].tolist(), into[out + into > 0].tolist(), strict=True))


def against_directed_q(data: Data) -> None:
    from dir_q import compute_q_near_graph_new, compute_q_near_graph_old

    peers = {"faces": compute_q_near_graph_new, "original": compute_q_near_graph_old}
    table_head("graph", "q, i, j", "definition", "edges", "nx-simplex", "directed-q", "speed-up")
    for name, q, i, j, top in Q_GRAPHS:
        dense = data.matrix(name).toarray().astype(np.uint64)
        for definition, peer in peers.items():
            # Its original definition compares all pairs, and fails where j passes a dimension.
            if definition == "original" and name != "celegans_varshney":
                continue
            end = j - (definition == "original")
            seconds, ours = best_time(
                partial(nxs.q_graph, dense, q, i, end, definition, max_dim=top)
            )
            peer_seconds, theirs = best_time(partial(peer, dense, q, i, end, top))
            same = degree_pairs(*ours.to_scipy().nonzero()) == degree_pairs(*np.transpose(theirs))
            require(same, f"directed-q differs on {name}: {len(theirs):,} edges, against {ours}")
            times = *map(duration, (seconds, peer_seconds)), f"{peer_seconds / seconds:.1f}x"
            table_row([name, f"{q}, {i}, {end}", definition, f"{ours.number_of_edges():,}", *times])


def main() -> None:
    options, parts = parser(__doc__), ["peer", "large", "q"]
    options.add_argument("--only", nargs="+", choices=parts, default=parts)
    options.add_argument("--patience", type=float, default=60, metavar="SECONDS")
    arguments = options.parse_args()
    data = Data(arguments.data)
    describe_machine()
    if "peer" in arguments.only:
        against_pyflagser(data, arguments.patience)
    if "large" in arguments.only:
        large_graph(data)
    if "q" in arguments.only:
        against_directed_q(data)


if __name__ == "__main__":
    main()
