"""Graphs that cannot be enumerated: exact counts, estimates, their coverage, and refusals.

One unit is the time that pynads takes on bbp_r0c10.
"""

import os
import time
from collections import Counter
from functools import partial
from math import comb, perm
from typing import Any

import numpy as np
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
from peers import time_unit

import nx_simplex as nxs

COUNTABLE = ["polblogs", "wiki_vote", "email_eu_core"]
UNCOUNTABLE = ["larva_mb_left", "larva_winding", "flywire_types"]
FIELDS = ["simplices", "almost_simplices", "probabilities", "contributions"]
LARGE_TABLE_MB = "5000"


def count_exactly(data: Data, name: str) -> tuple[int, float, float]:
    seconds, signature = best_time(partial(nxs.simplex_signature, data.matrix(name)), 0)
    data.check_signature(name, signature)
    return sum(signature.simplices.values()), seconds, peak_megabytes()


def exact_rows(data: Data, unit: float) -> None:
    table_head("graph", "simplices", "time", "units", "peak memory")
    for name in COUNTABLE:
        total, seconds, peak = in_new_process(count_exactly, data, name)
        cells = [name, f"{total:.1e}", duration(seconds), f"{seconds / unit:.2g}"]
        table_row([*cells, f"{peak:.0f} MB"])
    # Each graph with N_d, and with A_d / N_d less the closed ones' C(d + 1, 2), for d >= 1.
    closed_forms: list[tuple[str, Any, bool, Any, int]] = [
        ("complete digraph on 30", np.ones((30, 30)), True, perm, 0),
        ("complete graph on 60", np.ones((60, 60)), False, comb, 0),
        ("transitive tournament on 100", np.triu(np.ones((100, 100))), True, comb, 1),
    ]
    for name, matrix, directed, choose, open_ones in closed_forms:
        graph, n = nxs.SimplexGraph(matrix, directed=directed), len(matrix)
        seconds, signature = best_time(partial(nxs.simplex_signature, graph), 0)
        simplices = {d: choose(n, d + 1) for d in range(n)}
        almost = {d: (comb(d + 1, 2) + open_ones * d) * simplices[d] for d in range(1, n)}
        is_right = (signature.simplices, signature.almost_simplices) == (simplices, almost)
        require(is_right, f"wrong counts of the {name}")
        total = sum(simplices.values())
        table_row([name, f"{total:.1e}", duration(seconds), f"{seconds / unit:.2g}", ""])


def count_simplices(data: Data, name: str) -> tuple[dict[int, int], float, float]:
    os.environ["NX_SIMPLEX_TABLE_MB"] = LARGE_TABLE_MB
    seconds, counts = best_time(partial(nxs.simplex_counts, data.matrix(name), time_limit=None), 0)
    return counts, seconds, peak_megabytes()


def simplices_row(data: Data, name: str) -> None:
    """Simplices alone, with large tables. Above the known dimensions the estimate is the check."""
    counts, seconds, peak = in_new_process(count_simplices, data, name)
    require(data.expected(name, "simplices").items() <= counts.items(), f"wrong counts of {name}")
    bounds = nxs.estimate_signature(data.matrix(name), time_limit=30, seed=0).intervals["simplices"]
    sampled = {d: (low, high) for d, (low, high) in bounds.items() if low < high}
    for d, (low, high) in sampled.items():
        require(is_near(counts[d], low, high), f"N_{d} of {name} is far from its estimate")
    inside = sum(low <= counts[d] <= high for d, (low, high) in sampled.items())
    table_head("graph", "simplices", "top d", "time", "peak memory", "within the 95% intervals")
    cells = [name, f"{sum(counts.values()):.3e}", max(counts), duration(seconds), f"{peak:.0f} MB"]
    table_row([*cells, f"{inside} of {len(sampled)}"])


def is_near(count: int, low: float, high: float) -> bool:
    """Within twice the 95% interval, so that chance alone does not fail the benchmark."""
    return abs(count - (low + high) / 2) <= high - low


def refusal_rows(data: Data) -> None:
    table_head("graph", "refused after", "suggested max_dim", "which took")
    for name in UNCOUNTABLE:
        matrix, started = data.matrix(name), time.perf_counter()
        try:
            # The default limit's suggestion would run for many minutes.
            nxs.simplex_signature(matrix, time_limit=60)
        except nxs.TooExpensiveError as error:
            seconds = time.perf_counter() - started
            lower = partial(nxs.simplex_signature, matrix, max_dim=error.max_dim, time_limit=60)
            table_row([name, duration(seconds), error.max_dim, duration(best_time(lower, 0)[0])])
        else:
            require(False, f"{name} was not refused")


def widest(estimate: nxs.Signature, field: str, top: int) -> str:
    values = getattr(estimate, field)
    spreads = (
        max(high - values[d], values[d] - low) / values[d]
        for d, (low, high) in estimate.intervals[field].items()
        if d <= top
    )
    return f"±{100 * max(spreads):.2g}%"


def estimate_rows(data: Data, unit: float) -> None:
    table_head("graph", "time_limit", "took", "reached d", "p_d, d ≤ 25", "N_d, d ≤ 25")
    for name in UNCOUNTABLE:
        call = partial(nxs.estimate_signature, data.matrix(name), time_limit=2 * unit, seed=0)
        seconds, estimate = best_time(call, 0)
        for field in FIELDS[:2]:
            for d, count in data.expected(name, field).items():
                require(is_near(count, *estimate.intervals[field][d]), f"{field}[{d}] of {name}")
        spreads = [widest(estimate, field, 25) for field in ("probabilities", "simplices")]
        table_row([name, "2 units", duration(seconds), max(estimate.simplices), *spreads])


def coverage_rows(data: Data, seeds: int) -> None:
    """The share of intervals that hold the true value, with nothing counted above the edges."""
    table_head("graph", "N_d", "A_d", "p_d", "p-hat_d", "worst dimension of p_d")
    for name in COUNTABLE:
        graph = nxs.SimplexGraph(data.matrix(name))
        truth = nxs.Signature(*(data.expected(name, field) for field in FIELDS[:2]), directed=True)
        values = {field: getattr(truth, field) for field in FIELDS[:3]}
        values["contributions"] = truth.contributions()
        hits, tries = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
        for seed in range(seeds):
            estimate = nxs.estimate_signature(graph, rtol=1, seed=seed, counting=False)
            for field in FIELDS:
                for d, (low, high) in estimate.intervals[field].items():
                    if d >= 2:
                        tries[field, d] += 1
                        hits[field, d] += low <= values[field][d] <= high
        shares = [
            sum(hits[key] for key in tries if key[0] == field)
            / sum(tries[key] for key in tries if key[0] == field)
            for field in FIELDS
        ]
        worst = min(hits[key] / tries[key] for key in tries if key[0] == "probabilities")
        table_row([name, *(f"{share:.1%}" for share in [*shares, worst])])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seeds", type=int, default=60, help="for the coverage of intervals")
    options.add_argument("--quick", action="store_true", help="leave out the slowest count")
    arguments = options.parse_args()
    data = Data(arguments.data)
    describe_machine()
    unit = time_unit(data)
    print(f"\nOne unit is {duration(unit)}.")
    exact_rows(data, unit)
    if not arguments.quick:
        simplices_row(data, "larva_mb_left")
    refusal_rows(data)
    estimate_rows(data, unit)
    coverage_rows(data, arguments.seeds)


if __name__ == "__main__":
    main()
