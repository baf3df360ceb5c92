"""Null models by closure: their time, their calibration and how much they depend on their length.

Every graph is recounted from scratch. One unit is the time that pynads takes on bbp_r0c10.
"""

import time
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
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
from samples import CALIBRATION, calibration_rows, check, free_statistics, target_errors
from space import column

import nx_simplex as nxs
from nx_simplex.generators.null_models.closure.run import default_sweeps
from nx_simplex.generators.null_models.observed import DEFAULT_PRESERVE

THREADS = 2


class Row(NamedTuple):
    name: str
    k: int
    max_dim: int | None = None
    has_distances: bool = False
    time_limit: float = 600


ROWS = {
    "worms": [Row("celegans_varshney", 100), Row("celegans_cook2019", 100)],
    "ttpc": [Row("bbp_l5_ttpc", 100)],
    "mouse": [Row("mouse_cortex", 20, 3), Row("mouse_cortex", 20, 3, True)],
    "circuit": [Row("bbp_r0c10", 10)],
    "larva": [Row("larva_winding", 4, 3)],
    "cortex": [Row("cortex31k", 2, 3, time_limit=3600)],
    "whole-mouse": [Row("mouse_cortex", 2)],
}
# The graphs that are tested as if they were observed, and the samples for each.
REPLICATES = {"celegans_varshney": (40, 19), "bbp_l5_ttpc": (20, 9)}
# The samples at each length.
SENSITIVITY = [
    Row("celegans_varshney", 50),
    Row("celegans_varshney", 50, 2),
    Row("bbp_l5_ttpc", 10),
]


def sample(observed: Any, row: Row, positions: Any) -> tuple[float, float, Any]:
    """The seconds, imports included, the megabytes, and the diagnostics or the refusal."""
    warnings.filterwarnings("ignore", "null models")  # They are printed from the diagnostics.
    preserve, started = (*DEFAULT_PRESERVE, *["distances"] * row.has_distances), time.perf_counter()
    options = {"positions": positions, "seed": 1, "time_limit": row.time_limit, "n_jobs": THREADS}
    try:
        models = nxs.null_models(observed, row.k, preserve, row.max_dim, **options)
    except nxs.TooExpensiveError as error:
        return time.perf_counter() - started, peak_megabytes(), error
    seconds, megabytes = time.perf_counter() - started, peak_megabytes()
    for model in models.simplex_graphs():
        check(model, observed, preserve, row.max_dim)
    return seconds, megabytes, models.diagnostics


def speed_row(observed: Any, row: Row, unit: float, positions: Any = None) -> list[str]:
    """Returns remarks."""
    seconds, megabytes, result = in_new_process(sample, observed, row, positions)
    name = row.name + ", with distances" * row.has_distances
    cells = [name, f"to {row.max_dim}" if row.max_dim else "all", row.k, duration(seconds)]
    cells += [f"{seconds / unit:.2f}", f"{megabytes:.0f}"]
    if isinstance(result, nxs.TooExpensiveError):
        table_row([*cells, "refused", "", ""])
        return [f"{name}: {result}"]
    error = np.abs(target_errors(result).mean(axis=0)).max()
    table_row([*cells, f"{result.sweeps:.1f}", result.restarts, f"{error:.2%}"])
    remarks = [f"{name}: {message}" for message in result.warnings]
    if row.name == "mouse_cortex" and row.max_dim:
        ratios = np.divide(result.untargeted["N_7"].samples, result.untargeted["N_7"].observed)
        require(bool(np.nanmean(ratios) <= 5), f"the samples of {name} have a core of their own")
        extent = f"{np.nanmin(ratios):.1f} to {np.nanmax(ratios):.1f}"
        remarks.append(f"{name}: {np.isfinite(ratios).sum()} samples have {extent} times its N_7")
    return remarks


def speed(data: Data, parts: list[str]) -> None:
    unit, remarks = time_unit(data), []
    print(f"\nOne unit is {duration(unit)}.")
    columns = "time", "units", "MB", "sweeps", "restarts", "largest mean error"
    table_head("graph", "dimensions", "samples", *columns)
    for row in (row for part in parts for row in ROWS.get(part, ())):
        positions = None
        if row.has_distances:
            neurons = pd.read_csv(data.path("files/mouse_extended_neuron_info.csv"))
            positions = neurons[["x_soma", "y_soma", "z_soma"]].to_numpy()
        remarks += speed_row(data.matrix(row.name), row, unit, positions)
    for n in (2000, 20_000) if "growth" in parts else ():
        matrix = column(n, 20, 1).graph.to_scipy()
        remarks += speed_row(matrix, Row(f"a column of {matrix.nnz:,} edges", 2, 3), unit)
    print("", *remarks, sep="\n")


def with_betti_numbers(G: Any) -> dict[str, float]:
    betti = nxs.betti_numbers(G)
    return free_statistics(G) | {f"β_{d}": betti.get(d, 0) for d in (1, 2, 3)}


def calibration(data: Data) -> None:
    """Samples and plain shuffles are each tested as if they were observed."""
    table_head("graph", "tested", *CALIBRATION)
    failed = []
    for name, (replicates, k) in REPLICATES.items():
        for tested, preserve in ("samples", DEFAULT_PRESERVE), ("shuffles", ("degrees",)):
            models = nxs.null_models(data.matrix(name), replicates, preserve, seed=0)
            results = [
                nxs.null_test(G, with_betti_numbers, k, as_networkx=False, seed=i + 1)
                for i, G in enumerate(models.simplex_graphs())
            ]
            failed += calibration_rows(results, name, tested)
    require(not failed, f"the p-values of {', '.join(failed)} are not uniform")


def sensitivity(data: Data, row: Row) -> None:
    """Means and deviations at three lengths, and of uniform samples where they can be had."""
    graph = nxs.SimplexGraph(data.matrix(row.name))

    def measured(G: Any) -> dict[str, float]:
        above = {"N_4": nxs.simplex_counts(G)[4]} if row.max_dim else {}
        return above | with_betti_numbers(G)

    columns = {"observed": {name: f"{value:.5g}" for name, value in measured(graph).items()}}

    def add_column(label: str, method: str, sweeps: float | None = None) -> float:
        options: Any = {"method": method, "sweeps": sweeps, "seed": 1, "time_limit": row.time_limit}
        models = nxs.null_models(graph, row.k, max_dim=row.max_dim, **options)
        values, length = (
            pd.DataFrame(map(measured, models.simplex_graphs())),
            models.diagnostics.sweeps,
        )
        label += f", {length:.3g} sweeps" * (method == "closure")
        columns[label] = {str(n): f"{v.mean():,.5g} ± {v.std():.3g}" for n, v in values.items()}
        return length

    # A run is never shorter than its way to the targets.
    add_column("a quarter", "closure", default_sweeps(graph.number_of_edges()) / 4)
    add_column("four times", "closure", 4 * add_column("default", "closure"))
    if row.max_dim == 2:  # Above it, chains that keep the counts do not converge in minutes.
        add_column("uniform", "uniform")
    table_head(row.name + f", `max_dim={row.max_dim}`" * bool(row.max_dim), *columns)
    for name in columns["observed"]:
        table_row([name, *(column[name] for column in columns.values())])


def main() -> None:
    arguments = parser(__doc__)
    parts = [*ROWS, "growth", "calibration", "sensitivity"]
    arguments.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = arguments.parse_args()
    data = Data(options.data)
    warnings.filterwarnings("ignore", "null models")
    describe_machine()
    if {*ROWS, "growth"} & set(options.only):
        speed(data, options.only)
    if "calibration" in options.only:
        calibration(data)
    for row in SENSITIVITY if "sensitivity" in options.only else ():
        sensitivity(data, row)


if __name__ == "__main__":
    main()
