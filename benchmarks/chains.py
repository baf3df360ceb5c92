"""Uniform null models: the time to converged samples, and checks that their distribution is right.

Every graph is recounted from scratch. One unit is the time that pynads takes on bbp_r0c10.
"""

import time
import warnings
from functools import partial
from typing import Any, NamedTuple

import numpy as np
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
from samples import CALIBRATION, RTOL, calibration_rows, check, free_statistics, target_errors

import nx_simplex as nxs
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.uniform.convergence import convergence

DEFAULT = ("degrees", "signature")
EVERYTHING = (*DEFAULT, "simplex_counts", "reciprocity")
REPLICATES, SAMPLES_A_REPLICATE = 40, 19
SEEDS = range(1, 11)


class Row(NamedTuple):
    name: str
    preserve: tuple[str, ...]
    k: int
    max_dim: int | None = None
    time_limit: float = 600


WORM = Row("celegans_varshney", DEFAULT, 100)
LONG_WORM = Row("celegans_varshney", DEFAULT, 1000, time_limit=3000)
ROWS = {
    "quick": [
        Row("celegans_varshney", DEFAULT, 100, 2),
        Row("bbp_r0c10", ("degrees",), 100),
        Row("bbp_r0c10", ("degrees", "reciprocity"), 100),
        Row("brain3m", ("degrees",), 20),
    ],
    "worm": [WORM],
    "long-worm": [LONG_WORM],
    "ttpc": [Row("bbp_l5_ttpc", DEFAULT, 20)],
    "all-four": [Row("celegans_varshney", EVERYTHING, 100)],
    "cook": [Row("celegans_cook2019", DEFAULT, 100)],
    "circuit": [Row("bbp_r0c10", DEFAULT, 8, 3)],
}


def sample(data: Data, row: Row, time_limit: float, seed: int) -> tuple[float, float, Diagnostics]:
    """The seconds, imports included, the megabytes and the diagnostics."""
    warnings.filterwarnings("ignore", "null models")  # The table says whether they converged.
    observed, started = data.matrix(row.name), time.perf_counter()
    options = {"method": "uniform", "rtol": RTOL, "seed": seed, "time_limit": time_limit}
    try:
        models = nxs.null_models(observed, row.k, row.preserve, row.max_dim, **options)  # type: ignore[arg-type]
    except nxs.NotConvergedError as error:
        models = error.models
    seconds, megabytes = time.perf_counter() - started, peak_megabytes()
    for model in models.simplex_graphs():
        check(model, observed, row.preserve, row.max_dim)
    return seconds, megabytes, models.diagnostics


def sampling_row(data: Data, row: Row, unit: float, time_limit: float) -> Diagnostics:
    # A seed for each k, so that the long run is independent of the short one.
    seconds, megabytes, diagnostics = in_new_process(sample, data, row, time_limit, row.k)
    errors = target_errors(diagnostics).mean(axis=0)
    table_row(
        [
            row.name,
            ", ".join(row.preserve) + (f", `max_dim={row.max_dim}`" if row.max_dim else ""),
            row.k,
            "yes" if diagnostics.converged else "no",
            duration(seconds),
            f"{seconds / unit:.2f}",
            f"{megabytes:.0f}",
            f"{np.nanmax([np.nan, 1, *diagnostics.r_hat.values()]):.3f}",
            f"{np.nanmin([np.inf, *diagnostics.effective_sample_size.values()]):.0f}",
            f"{np.abs(errors).max():.2%}",
        ]
    )
    return diagnostics


def mean_and_error(traces: Any) -> tuple[float, float]:
    return np.mean(traces), np.std(traces) / np.sqrt(convergence(traces)[1])


def difference(one: Any, other: Any) -> tuple[str, str, float]:
    """The mean of each with its error, and the z of their difference."""
    (first, its_error), (second, error) = mean_and_error(one), mean_and_error(other)
    z = (first - second) / np.hypot(its_error, error)
    return f"{first:.5g} ± {its_error:.2g}", f"{second:.5g} ± {error:.2g}", z


def agreement(short: Diagnostics, long: Diagnostics) -> None:
    """The even chains start from the observed graph, and the odd ones from shuffled graphs."""
    by_length = "100 samples", "1,000 samples", "z"
    table_head("mean of", *by_length, "from observed", "from shuffled", "z")
    apart = []
    for name, traces in long.traces.items():
        lengths = difference(short.traces[name], traces)
        starts = difference(traces[::2], traces[1::2])
        cells = name, *lengths, *starts
        table_row([cell if isinstance(cell, str) else f"{cell:.1f}" for cell in cells])
        if not all(abs(z) < 4 for z in (lengths[2], starts[2])):
            apart.append(name)
    require(not apart, f"the means of {', '.join(apart)} differ")


def between_seeds(data: Data, unit: float) -> None:
    """The mean of k independent samples would vary by 1 / sqrt(k) of a sample's deviation."""
    runs = [in_new_process(sample, data, WORM, WORM.time_limit, seed) for seed in SEEDS]
    found = [diagnostics for _, _, diagnostics in runs]
    require(all(diagnostics.converged for diagnostics in found), "a seed did not converge")
    print("\nUnits by seed:", ", ".join(f"{seconds / unit:.1f}" for seconds, _, _ in runs))
    table_head("quantity", "mean", "deviation of a sample", "of a run's mean", "ratio")
    for name in (name for name in found[0].traces if name in found[0].untargeted):
        values = np.array([diagnostics.untargeted[name].samples for diagnostics in found])
        of_sample, of_mean = values.std(ddof=1), values.mean(axis=1).std(ddof=1)
        cells = f"{values.mean():.5g}", f"{of_sample:.3g}", f"{of_mean:.2g}"
        table_row([name, *cells, f"{of_mean / of_sample:.2f}"])


def above_triangles(G: Any) -> dict[str, float]:
    signature = nxs.simplex_signature(G)
    counts = {f"N_{d}": signature.simplices[d] for d in (3, 4)}
    return counts | {"p_4": signature.probabilities[4]} | free_statistics(G)


def calibration(data: Data) -> None:
    """Each of some null models is tested as if it were observed, with chains of its own."""
    test = partial(nxs.null_test, statistic=above_triangles, k=SAMPLES_A_REPLICATE, max_dim=2)
    models = nxs.null_models(data.matrix("celegans_varshney"), REPLICATES, max_dim=2, seed=0)
    results = [test(G, seed=i + 1) for i, G in enumerate(models)]
    require(all(result.converged for result in results), "a replicate did not converge")
    table_head(*CALIBRATION)
    failed = calibration_rows(results)
    require(not failed, f"the p-values of {', '.join(failed)} are not uniform")


def main() -> None:
    arguments = parser(__doc__)
    parts = [*ROWS, "seeds", "calibration"]
    arguments.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments.add_argument("--time-limit", type=float, help="seconds, in place of each row's own")
    options = arguments.parse_args()
    data = Data(options.data)
    describe_machine()
    unit = time_unit(data)
    print(f"\nOne unit is {duration(unit)}.")
    columns = "converged", "time", "units", "MB", "largest R-hat", "least ESS", "largest mean error"
    table_head("graph", "preserved", "samples", *columns)
    rows = (row for part in options.only for row in ROWS.get(part, ()))
    found = {
        row: sampling_row(data, row, unit, options.time_limit or row.time_limit) for row in rows
    }
    for row, diagnostics in found.items():
        for message in diagnostics.warnings:
            print(f"\n{row.name}, {', '.join(row.preserve)}: {message}.")
    if "seeds" in options.only:
        between_seeds(data, unit)
    if "calibration" in options.only:
        calibration(data)
    if WORM in found and LONG_WORM in found:
        agreement(found[WORM], found[LONG_WORM])


if __name__ == "__main__":
    main()
