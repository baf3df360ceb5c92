"""How often the jackknife's intervals cover, and how often `compare_graphs` finds a difference.

Graphs are drawn again and again from a model. Its true p_d is that of all draws pooled.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from harness import require, table_head, table_row
from scipy.spatial.distance import cdist

import nx_simplex as nxs

MAX_DIM, PLANTED_PAIRS = 4, 20
Drawn = tuple[nxs.SimplexGraph, Any]


def spatial(n: int, reach: float, peak: float, tail: float = 0) -> Callable[[Any], Drawn]:
    """With a `tail`, each node's chances are also scaled by a log-normal weight of that width."""

    def draw(rng: np.random.Generator) -> Drawn:
        places, weights = rng.random((n, 3)), rng.lognormal(-(tail**2) / 2, tail, n)
        chances = (
            peak * np.exp(-((cdist(places, places) / reach) ** 2)) * np.outer(weights, weights)
        )
        return nxs.SimplexGraph(rng.random((n, n)) < chances), places

    return draw


def power_law(n: int, degree: float, exponent: float) -> Callable[[Any], Drawn]:
    def draw(rng: np.random.Generator) -> Drawn:
        weights = (1 + rng.pareto(exponent - 1, n)) * (exponent - 2) / (exponent - 1)
        return nxs.SimplexGraph(rng.random((n, n)) < np.outer(weights, weights) * degree / n), None

    return draw


MODELS = {
    "spatial, 300 nodes": spatial(300, 0.3, 0.5),
    "spatial, 1,000 nodes": spatial(1000, 0.25, 0.3),
    "spatial and log-normal, 1,000 nodes": spatial(1000, 0.25, 0.3, 0.7),
    "log-normal, 1,000 nodes": spatial(1000, np.inf, 0.015, 0.9),
    "power law 3.5, 1,500 nodes": power_law(1500, 25, 3.5),
    "power law 2.5, 1,000 nodes": power_law(1000, 8, 2.5),
}


def coverage(name: str, draws: list[Drawn], regions: int | None) -> list[pd.DataFrame]:
    tables = [
        nxs.jackknife_signature(G, regions, regions and places, max_dim=MAX_DIM)
        for G, places in draws
    ]
    signatures = [nxs.simplex_signature(G, max_dim=MAX_DIM) for G, _ in draws]
    found, cells = [], []
    for d in range(1, MAX_DIM + 1):
        rows = pd.DataFrame([table.loc[d] for table in tables if d in table.index]).infer_objects()
        almost = [s.almost_simplices[d] for s in signatures if d in s.almost_simplices]
        truth = np.average(rows["probability"], weights=almost)
        rows["covers"] = (rows["low"] <= truth) & (truth <= rows["high"])
        width = (rows["high"] - rows["low"]).median() / (2 * 1.96 * rows["probability"].std())
        marked = f", {share:.0%} marked" if (share := 1 - rows["reliable"].mean()) > 0.01 else ""
        cells.append(f"{rows['covers'].mean():.0%}, {width:.1f}x{marked}")
        found.append(rows)
    table_row([name, f"{regions} regions" if regions else "nodes", *cells])
    return found


def differences(name: str, draws: list[Drawn]) -> None:
    """Between two draws, and after both gain a fifth more edges: closing ones, or random ones."""
    alike, planted = [], []
    for seed, ((first, _), (second, _)) in enumerate(zip(draws[::2], draws[1::2], strict=False)):
        alike.append(nxs.compare_graphs({1: first, 2: second}, max_dim=3).to_pandas())
        if seed < PLANTED_PAIRS:
            grown = {
                d: nxs.close_almost_simplices(G, d, G.number_of_edges() // 5, seed=seed)
                for d, G in ((2, first), (1, second))
            }
            planted.append(nxs.compare_graphs(grown, max_dim=2).to_pandas())
    table = pd.concat(alike).query("d > 1 and reliable")
    level = (table["p_value"] < 0.05).groupby([table["d"], table["matched"]]).mean()
    power = pd.concat(planted).query("d == 2 and matched == 'density'")["low"] > 1
    table_row([name, f"{level.max():.0%}" if len(level) else "all marked", f"{np.mean(power):.0%}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=400)
    count, rng = parser.parse_args().draws, np.random.default_rng(0)
    drawn = {name: [draw(rng) for _ in range(count)] for name, draw in MODELS.items()}
    table_head("model", "left out", *(f"d = {d}" for d in range(1, MAX_DIM + 1)))
    rows = pd.concat(part for name in drawn for part in coverage(name, drawn[name], None))
    for name in list(MODELS)[:3]:
        coverage(name, drawn[name], 16)
    table_head("nodes for half", "intervals", "covered")
    bands = pd.cut(rows["nodes_for_half"], [1, 5, 10, 20, 40, 80, np.inf], right=False)
    for band, covers in rows.groupby(bands, observed=True)["covers"]:
        table_row([f"from {band.left:g}", len(covers), f"{covers.mean():.0%}"])
    table_head("model", "two draws differ, at worst", "planted closure is found")
    for name, draws in drawn.items():
        differences(name, draws)
    require(rows[rows["reliable"]]["covers"].mean() >= 0.9, "unmarked intervals cover too seldom")


if __name__ == "__main__":
    main()
