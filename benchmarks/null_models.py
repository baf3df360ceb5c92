"""Null models and random signature graphs: how often they succeed, and how long they take.

Every graph is recounted from scratch. One unit is the time that pynads takes on bbp_r0c10.
"""

import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import igraph
import numpy as np
from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    parser,
    require,
    table_head,
    table_row,
)
from peers import time_unit

import nx_simplex as nxs
from nx_simplex._runtime.arguments import thread_count
from nx_simplex.generators import null_models, random_signature_graph

RTOL = 0.01
MIXING_CHAINS = 6
MIXING_RUNS = [(2, None), (3, None), (3, 1000), (None, None), (None, 1000)]  # max_dim and sweeps
DEFAULT = ("degrees", "signature")
EVERYTHING = (*DEFAULT, "simplex_counts", "reciprocity")

# A call that returns a sequence of graphs.
Work = Callable[[], Any]


def check(model: Any, observed: Any, preserve: tuple[str, ...], max_dim: int | None) -> None:
    matrix = nxs.SimplexGraph(model).to_scipy()
    require((matrix.shape, matrix.nnz) == (observed.shape, observed.nnz), "nodes or edges differ")
    if "degrees" in preserve:
        same = all(np.array_equal(matrix.sum(i), np.ravel(observed.sum(i))) for i in (0, 1))
        require(same, "degrees differ")
    if "reciprocity" in preserve:
        same = matrix.multiply(matrix.T).nnz == observed.multiply(observed.T).nnz
        require(same, "reciprocity differs")
    for name, field in ("signature", "probabilities"), ("simplex_counts", "simplices"):
        if name in preserve:
            got, wanted = (
                getattr(nxs.simplex_signature(G, max_dim=max_dim), field)
                for G in (matrix, observed)
            )
            close = all(abs(got.get(d, -1) - value) <= RTOL * value for d, value in wanted.items())
            require(close, f"{field} {got} are not within {RTOL} of {wanted}")


def attempt(work: Work) -> Any:
    try:
        return work()
    except nxs.TargetNotReachedError:
        return []


def sampling_row(
    data: Data,
    unit: float,
    name: str,
    k: int,
    preserve: tuple[str, ...] = DEFAULT,
    max_dim: int | None = None,
    *,
    by_seed: bool = False,
) -> None:
    """One call for `k` samples or, `by_seed`, a call for each on all cores."""
    observed = data.matrix(name)
    signature = nxs.simplex_signature(observed, max_dim=max_dim)
    calls: list[Work]
    if preserve == ("signature",):
        label = "`random_signature_graph`"
        draw = partial(random_signature_graph, observed.shape[0], signature.probabilities, RTOL)
        calls = [partial(lambda seed: [draw(seed, n_jobs=1)], seed) for seed in range(k)]
    else:
        label = ", ".join(preserve)
        models = partial(null_models, observed, preserve=preserve, max_dim=max_dim, rtol=RTOL)
        calls = [partial(models, 1, seed=seed, n_jobs=1) for seed in range(k)]
        calls = calls if by_seed else [partial(models, k, seed=0)]
    started = time.perf_counter()
    with ThreadPoolExecutor(thread_count(None)) as pool:
        results = list(pool.map(attempt, calls))
    seconds = time.perf_counter() - started
    for result in results:
        for model in result:
            check(model, observed, preserve, max_dim)
    r_hats = [r for x in results if hasattr(x, "diagnostics") for r in x.diagnostics.r_hat.values()]
    table_row(
        [
            name,
            label,
            "all" if max_dim is None else max_dim,
            f"{sum(map(len, results))} of {k}",
            duration(seconds),
            f"{seconds / unit:.2f}",
            f"{np.nanmax(r_hats):.2f}" if r_hats else "",
        ]
    )


def mixing_row(data: Data, name: str, max_dim: int | None, sweeps: int | None) -> None:
    """How the default null model's diagnostics, and its top free count, change with `sweeps`."""
    observed = data.matrix(name)
    draw = partial(null_models, observed, MIXING_CHAINS, max_dim=max_dim, seed=0, sweeps=sweeps)
    seconds, models = best_time(draw, 0)
    for model in models:
        check(model, observed, DEFAULT, max_dim)
    diagnostics = models.diagnostics
    top = [name for name in diagnostics.untargeted if name.startswith("N_")][-1]
    counts = diagnostics.untargeted[top].samples
    table_row(
        [
            "all" if max_dim is None else max_dim,
            f"{diagnostics.sweeps:,.0f}" + " (default)" * (sweeps is None),
            duration(seconds),
            f"{np.nanmax(list(diagnostics.r_hat.values())):.2f}",
            f"{top} = {np.mean(counts):,.0f} ± {np.std(counts, ddof=1):,.0f}",
        ]
    )


def swaps_row(data: Data, name: str, sweeps: int) -> None:
    """Attempted swaps a second on one thread. Ours is timed as a whole call, set-up included."""
    observed = data.matrix(name)
    draw = partial(null_models, observed, 1, ["degrees"], seed=0, sweeps=sweeps, n_jobs=1)
    seconds, models = best_time(draw, 1)
    check(models[0], observed, ("degrees",), None)
    ours = models.diagnostics.steps / seconds
    # igraph draws from Python's generator by default, which is slower than its own.
    igraph.set_random_number_generator(None)
    peer = igraph.Graph(observed.shape[0], np.transpose(observed.nonzero()), directed=True)
    trials = min(sweeps * observed.nnz, 1_000_000)
    theirs = trials / best_time(partial(peer.rewire, trials), 1)[0]
    require(peer.outdegree() == list(np.ravel(observed.sum(1))), "igraph changed the degrees")
    table_row([name, f"{ours:.3g}", f"{theirs:.3g}", f"{ours / theirs:.1f}"])


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--quick", action="store_true", help="leave out the slowest rows")
    options = arguments.parse_args()
    data = Data(options.data)
    # The table has R-hat.
    warnings.filterwarnings("ignore", "null models")
    describe_machine()

    table_head("graph", "swaps a second", "igraph's `rewire`", "ratio")
    for name, sweeps in ("celegans_varshney", 100), ("bbp_l5_ttpc", 100), ("bbp_r0c10", 20):
        swaps_row(data, name, sweeps)

    unit = time_unit(data)
    print(f"\nOne unit is {duration(unit)}.")
    table_head("graph", "preserved", "max_dim", "succeeded", "time", "units", "largest R-hat")
    row = partial(sampling_row, data, unit)
    row("celegans_varshney", 20)
    row("celegans_varshney", 20, EVERYTHING)
    row("celegans_varshney", 20, ("signature",))
    row("celegans_cook2019", 10, by_seed=True)
    row("bbp_l5_ttpc", 1, max_dim=4)
    if not options.quick:
        row("bbp_r0c10", 1, max_dim=3)

    table_head("max_dim", "sweeps", "time", "largest R-hat", "top count")
    for run in MIXING_RUNS:
        mixing_row(data, "celegans_varshney", *run)
    if not options.quick:
        mixing_row(data, "celegans_varshney", None, 5000)


if __name__ == "__main__":
    main()
