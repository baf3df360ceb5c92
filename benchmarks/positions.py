"""Arrays of simplices, profiles and common neighbours, with their answers checked.

One unit is the time that pynads takes on bbp_r0c10. Each call starts from the matrix.
"""

import time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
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
from peers import silenced, time_unit

import nx_simplex as nxs


def all_arrays(matrix: Any) -> list[Any]:
    graph = nxs.SimplexGraph(matrix)
    return [nxs.simplex_array(graph, d) for d in nxs.simplex_counts(graph)]


def peer_profiles(matrix: Any, rates: Any, correlations: Any) -> tuple[list[float], list[Any]]:
    """By connectome-analysis, with its listing. For edges, NumPy averages over that listing."""
    from connalysis.network import stats, topology

    with silenced():
        listing, lists = best_time(lambda: topology.list_simplices_by_dimension(matrix, threads=2))
    for_nodes, tables = best_time(lambda: stats.node_stats_per_position(lists, pd.Series(rates)))
    for_edges, of_edges = best_time(
        lambda: [
            correlations[rows[:, i], rows[:, j]].mean(dtype=float)
            for d, rows in lists.items()
            for i in range(d)
            for j in range(i + 1, d + 1)
        ]
    )
    of_nodes = np.concatenate([table["mean"].to_numpy()[:-1] for table in tables.values()])
    return [listing, listing + for_nodes, listing + for_edges], [lists, of_nodes, of_edges]


def large_profile(matrix: Any, of_edges: bool) -> tuple[float, float, dict[int, int]]:
    values = (
        {"edge_values": "reciprocal"} if of_edges else {"node_values": np.ones(matrix.shape[0])}
    )
    started = time.perf_counter()
    profile = nxs.simplex_profile(matrix, **values)
    return (
        time.perf_counter() - started,
        peak_megabytes(),
        dict(profile.groupby("d")["count"].min()),
    )


def main() -> None:
    data = Data(parser(__doc__).parse_args().data)
    describe_machine()
    unit, matrix, rng = time_unit(data), data.matrix("bbp_r0c10"), np.random.default_rng(0)
    rates, correlations = rng.random(matrix.shape[0]), rng.random(matrix.shape, np.float32)
    peer_seconds, (lists, *peer_means) = peer_profiles(matrix, rates, correlations)
    print(f"\nOne unit is {duration(unit)}.")
    table_head("work", "time", "units", "connectome-analysis", "peak memory")

    def row(work: str, seconds: float, peer: float = 0, megabytes: float = 0) -> None:
        against = f"{duration(peer)} ({peer / seconds:.0f}x)" * bool(peer)
        memory = f"{megabytes:.0f} MB" * bool(megabytes)
        table_row([work, duration(seconds), f"{seconds / unit:.3f}", against, memory])

    seconds, arrays = best_time(partial(all_arrays, matrix))
    for ours, theirs in zip(arrays, lists, strict=True):
        same = np.array_equal(*(rows[np.lexsort(rows.T)] for rows in (ours, theirs)))
        require(same, "the simplices differ")
    row("arrays of all simplices of bbp_r0c10", seconds, peer_seconds[0])
    seconds, top = best_time(lambda: list(nxs.simplices(matrix, len(arrays) - 1)))
    require(np.array_equal(top, arrays[-1]), "the lazy listing differs")
    row("its top simplex, by `simplices`", seconds)
    kinds = {"node_values": rates, "edge_values": correlations}
    for (kind, values), peer, means in zip(
        kinds.items(), peer_seconds[1:], peer_means, strict=True
    ):
        seconds, profile = best_time(partial(nxs.simplex_profile, matrix, **{kind: values}))
        require(np.allclose(profile["mean"], means), f"the profile of {kind} differs")
        row(f"its profile of `{kind}`", seconds, peer)
    seconds, table = best_time(partial(nxs.common_neighbor_probability, matrix))
    dense = matrix.toarray().astype(np.float32)
    shared = (dense.T @ dense).astype(int)[~np.eye(len(dense), dtype=bool)]
    require(np.array_equal(table["pairs"], np.bincount(shared)), "the common neighbours differ")
    row("its common neighbours", seconds)
    for kind in kinds:
        of_edges, expected = kind == "edge_values", data.expected("cortex31k", "simplices")
        seconds, megabytes, counts = in_new_process(
            large_profile, data.matrix("cortex31k"), of_edges
        )
        require(
            expected | counts == expected and len(counts) + of_edges == len(expected),
            "a count differs",
        )
        row(f"a profile of cortex31k, of `{kind}`", seconds, megabytes=megabytes)


if __name__ == "__main__":
    main()
