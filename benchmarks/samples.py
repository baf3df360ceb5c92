"""Checks of null models, for the benchmarks of both methods."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from harness import require, table_row
from scipy.sparse.linalg import eigs
from scipy.stats import kstest

import nx_simplex as nxs

RTOL = 0.01
CALIBRATION = "statistic", "mean p-value", "at most 0.1", "p of Kolmogorov-Smirnov for uniformity"


def check(
    model: nxs.SimplexGraph, observed: Any, preserve: Collection[str], max_dim: int | None
) -> None:
    matrix = model.to_scipy()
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


def target_errors(diagnostics: nxs.Diagnostics) -> Any:
    """The relative errors, with a row for each sample and a column for each target but zeros."""
    targets = (c for c in diagnostics.targeted.values() if c.observed)
    return np.transpose([np.divide(c.samples, c.observed) - 1 for c in targets])


def free_statistics(G: Any) -> dict[str, float]:
    """Those that no signature fixes."""
    matrix = nxs.SimplexGraph(G).to_scipy().astype(float)
    largest = eigs(matrix, 1, which="LR", v0=np.ones(len(G)), return_eigenvectors=False)
    return {
        "reciprocal pairs": matrix.multiply(matrix.T).sum() / 2,
        "3-cycles": (matrix @ matrix).multiply(matrix.T).sum() / 3,
        "largest eigenvalue": float(largest[0].real),
    }


def calibration_rows(results: Sequence[nxs.NullTest], *first_cells: str) -> list[str]:
    """A row for each statistic that varies. Returns those whose p-values are not uniform."""
    rng, failed = np.random.default_rng(0), []
    for name in results[0].p_value:
        if not any(np.ptp(result.null_values[name]) for result in results):
            continue
        # Ties are broken at random, since the test is for a continuous distribution.
        p_values = np.array([_untied(result, name, rng) for result in results])
        uniformity = float(kstest(p_values, "uniform").pvalue)
        failed += [name] * (uniformity < 1e-3)
        alarms = f"{np.sum(p_values <= 0.1)} of {len(results)}"
        table_row([*first_cells, name, f"{p_values.mean():.2f}", alarms, f"{uniformity:.2f}"])
    return failed


def _untied(result: nxs.NullTest, name: str, rng: np.random.Generator) -> float:
    nulls, observed = result.null_values[name], result.observed[name]
    rank = np.sum(nulls > observed) + rng.random() * (1 + np.sum(nulls == observed))
    return float(rank / (len(nulls) + 1))
