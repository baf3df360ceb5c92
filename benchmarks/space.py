"""Null models with groups and distances: time, memory, growth, and the level of their tests.

Every sample is checked from scratch. One unit is the time that pynads takes on bbp_r0c10.
"""

import time
import warnings
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from harness import (
    Data,
    describe_machine,
    duration,
    in_new_process,
    parser,
    peak_megabytes,
    require,
    table_head,
    table_row,
)
from peers import time_unit
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import nx_simplex as nxs

DIRECT, CHAIN = ("groups", "distances"), ("degrees", "groups", "distances")
REPLICATES, SAMPLES_A_REPLICATE = 100, 19


class Circuit(NamedTuple):
    graph: nxs.SimplexGraph
    groups: Any
    positions: Any


def column(n: int, degree: int, types: int) -> Circuit:
    """Neurons at a fixed density, each of which connects to a few of its nearest.

    From 1,000 neurons on, the column only grows longer, and a neuron's surroundings stay the same.
    """
    rng = np.random.default_rng(0)
    positions = rng.random((n, 3)) * [1, 1, n / 1000]
    tree, rows = KDTree(positions), []
    for block in np.array_split(positions, max(1, n // 500)):
        near = np.asarray(tree.query(block, 6 * degree)[1])[:, 1:]
        rows.append(np.sort(rng.permuted(near, axis=1)[:, :degree]).astype(np.int32))
    indices = np.concatenate(rows).ravel()
    matrix = sp.csr_array((np.ones(len(indices), bool), indices, np.arange(n + 1) * degree), (n, n))
    return Circuit(nxs.SimplexGraph(matrix), rng.integers(types, size=n), positions)


def circuit(data: Data, name: str) -> Circuit:
    if name.startswith("column"):
        return column(int(name.removeprefix("column")), 20, 4)
    if name.startswith("mixed"):
        kinds, n = map(int, name.removeprefix("mixed").split("_"))
        return column(n, 20, kinds)
    if name == "cortex31k":  # The first numbers that its maker draws are its positions.
        positions = np.random.RandomState(0).random_sample((31346, 3)) * [1, 1, 4]
        groups = np.random.default_rng(0).integers(55, size=31346)
        return Circuit(nxs.SimplexGraph(data.matrix(name)), groups, positions)
    edges, nodes = {
        "bbp_l5_ttpc": ("connectome.L5_TTPC.synapses.csv.gz", "connectome.L5_TTPC.neurons.csv.gz"),
        "bbp_r0c10": ("adj_r0c10.npz", "nodes_r0c10.h5"),
    }[name]
    graph = nxs.read_graph(data.path(f"files/{edges}"), nodes=data.path(f"files/{nodes}"))
    attributes = [values for _, values in graph.nodes(data=True)]
    positions = np.array([[values[axis] for axis in "xyz"] for values in attributes])
    # bbp_l5_ttpc has one cell type, so its groups are four bands of depth.
    bands = np.digitize(positions[:, 1], np.quantile(positions[:, 1], [0.25, 0.5, 0.75]))
    types = [values.get("mtype", band) for values, band in zip(attributes, bands, strict=True)]
    return Circuit(graph, np.unique(types, return_inverse=True)[1], positions)


def check(models: Any, observed: Circuit, preserve: tuple[str, ...]) -> None:
    graph, groups, positions = observed
    low, size = nxs.connection_probability(graph, positions)["low"], groups.max() + 1

    def tally(each: nxs.SimplexGraph) -> tuple[Any, Any]:
        tails, heads = each.to_scipy().nonzero()
        lengths = np.linalg.norm(positions[tails] - positions[heads], axis=1)
        classes = (groups[tails] * size + groups[heads]) * len(low) + np.digitize(lengths, low) - 1
        degrees = [np.bincount(ends, minlength=len(graph)) for ends in (tails, heads)]
        return np.bincount(classes, minlength=size * size * len(low)).reshape(-1, len(low)), degrees

    wanted, degrees = tally(graph)
    slack = np.maximum(1, 0.01 * wanted) * ("degrees" in preserve)
    for found, its_degrees in map(tally, models.simplex_graphs()):
        require((np.abs(found - wanted) <= slack).all(), "the edges by bin differ")
        require(np.array_equal(found.sum(1), wanted.sum(1)), "the edges by groups differ")
        require(preserve == DIRECT or np.array_equal(degrees, its_degrees), "the degrees differ")


def sample(data: Data, name: str, preserve: tuple[str, ...], k: int) -> tuple[Any, ...]:
    """The whole call, with its recounts; the edges; and observed over null N_2 and N_3."""
    warnings.filterwarnings("ignore", "null models")  # The table says whether they converged.
    graph, groups, positions = observed = circuit(data, name)
    started = time.perf_counter()
    models = nxs.null_models(graph, k, preserve, groups=groups, positions=positions, seed=1)
    seconds, megabytes = time.perf_counter() - started, peak_megabytes()
    check(models, observed, preserve)
    counts = (models.diagnostics.untargeted[name] for name in ("N_2", "N_3"))
    ratios = [f"{c.observed / np.mean(c.samples):.2f}" for c in counts]
    return seconds, megabytes, graph.number_of_edges(), models.diagnostics.converged, ratios


ROWS: dict[str, list[tuple[str, tuple[str, ...], int]]] = {
    "direct": [("bbp_l5_ttpc", DIRECT, 1), ("cortex31k", DIRECT, 1)],
    "growth": [
        (f"column{n}", preserve, k)
        for preserve, k, sizes in [(DIRECT, 1, (25_000, 250_000)), (CHAIN, 4, (1000, 10_000))]
        for n in sizes
    ],
    "mixed": [(f"mixed{size}", DIRECT, 1) for size in ("1_50000", "50_5000", "50_50000")],
    "chains": [("bbp_l5_ttpc", CHAIN, 100), ("bbp_r0c10", CHAIN, 20)],
}


def rejections(bins: int | None, closed: int) -> list[str]:
    """How often a one-sided test at the 5% level finds too many 2- and 3-simplices."""
    found = []
    for seed in range(REPLICATES):
        rng = np.random.default_rng(seed)
        positions = rng.random((400, 2))
        G: Any = rng.random((400, 400)) < 0.5 * np.exp(
            -cdist(positions, positions, "sqeuclidean") / 0.02
        )
        G = nxs.close_almost_simplices(G, 3, closed, seed=seed) if closed else G
        options: dict[str, Any] = {"positions": positions, "bins": bins, "seed": seed}
        counts = partial(nxs.simplex_counts, max_dim=3)
        test = nxs.null_test(
            G, counts, SAMPLES_A_REPLICATE, alternative="greater", preserve="distances", **options
        )
        found.append([test.p_value[d] <= 0.05 for d in (2, 3)])
    return [f"{count} of {REPLICATES}" for count in np.sum(found, axis=0)]


def main() -> None:
    arguments = parser(__doc__)
    parts = [*ROWS, "level"]
    arguments.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = arguments.parse_args()
    data = Data(options.data)
    describe_machine()
    if rows := [row for part in options.only for row in ROWS.get(part, ())]:
        unit = time_unit(data)
        print(f"\nOne unit is {duration(unit)}.")
        columns = "samples", "converged", "time", "units", "MB", "N_2 over null", "N_3 over null"
        table_head("graph", "edges", "preserved", *columns)
    for name, preserve, k in rows:
        seconds, megabytes, edges, converged, ratios = in_new_process(
            sample, data, name, preserve, k
        )
        cells = [name, f"{edges:,}", ", ".join(preserve), k, "yes" if converged else "no"]
        table_row([*cells, duration(seconds), f"{seconds / unit:.3f}", f"{megabytes:.0f}", *ratios])
    if "level" in options.only:
        table_head("closure", "bins", "rejections for N_2", "for N_3")
        for bins, closed in (None, 0), (20, 0), (5, 0), (None, 200):
            source = f"distance, and {closed} planted edges" if closed else "distance alone"
            table_row([source, bins or "default", *rejections(bins, closed)])


if __name__ == "__main__":
    main()
