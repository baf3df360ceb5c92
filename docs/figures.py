"""Draw the pictures of the user's guide, from bundled or generated data and fixed seeds.

It needs the extras `files` and `plot`.
"""

import argparse
import re
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import cache
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial.distance import cdist

import nx_simplex as nxs

WORM = nxs.SimplexGraph(nxs.datasets.celegans(), weight="weight")


def panels(count: int, width: float = 6.0) -> tuple[Figure, list[Axes]]:
    figure, _ = plt.subplots(1, count, figsize=(width * count, 3.8), layout="constrained")
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, figure.axes


def comparison() -> Figure:
    return nxs.compare_signatures(WORM, k=20, seed=1).plot()


def null_distribution() -> Figure:
    def triangles(graph: nx.DiGraph) -> int:
        return nxs.simplex_counts(graph, max_dim=2).get(2, 0)

    tests = {
        name: nxs.null_test(WORM, triangles, k=99, preserve=preserve, seed=1)
        for name, preserve in (("Erdős-Rényi", ()), ("same degrees", ("degrees",)))
    }
    figure, (ax,) = panels(1, width=7.0)
    nxs.plot_null_distribution(tests, ax=ax).set_xlabel("feed-forward triangles")
    return figure


def three_plots() -> Figure:
    shuffled = nxs.null_models(WORM, 10, preserve=("degrees",), seed=1)
    graphs = {"C. elegans": WORM, "same degrees": shuffled}
    figure, axes = panels(3, width=4.5)
    nxs.plot_simplex_counts(graphs, ax=axes[0]).set_ylim(top=2e5)  # room for the legend
    nxs.plot_contributions(graphs, order=2, max_dim=5, ax=axes[1])
    nxs.plot_motif_ratios(graphs, ax=axes[2])
    return figure


def thresholds() -> Figure:
    figure, (ax,) = panels(1)
    series = nxs.threshold_signatures(WORM, [1, 2, 3, 5])
    nxs.plot_series(series, xlabel="minimum number of synapses", ax=ax)
    return figure


def connection_probability() -> Figure:
    """The tutorial's circuit, in which only distance and cell type decide the edges."""
    rng = np.random.default_rng(0)
    places = rng.random((300, 3)) * [300, 300, 600]
    types = np.where(rng.random(300) < 0.2, "I", "E")
    peak = np.where((types[:, None] == "E") & (types == "E"), 0.3, 0.7)
    chance = peak * np.exp(-((cdist(places, places) / 140) ** 2))
    np.fill_diagonal(chance, 0)
    circuit = rng.random(chance.shape) < chance

    figure, (ax,) = panels(1)
    for bins in (20, 5):
        nxs.plot_connection_probability(circuit, places, bins, label=f"{bins} bins", ax=ax)
    ax.set_xlabel("distance (µm)")
    return figure


def betti_numbers() -> Figure:
    result = nxs.null_test(WORM, nxs.betti_numbers, k=20, preserve=["degrees"], seed=1)
    dimensions = range(1, 8)
    figure, (ax,) = panels(1)
    ax.plot(dimensions, [result.observed[d] for d in dimensions], "ko-", label="C. elegans")
    samples = np.array([result.null_values[d] for d in dimensions])
    lines = ax.plot(dimensions, samples, color="C1", alpha=0.4, linewidth=1, zorder=1)
    lines[0].set_label("20 graphs with its degrees")
    ax.set(xlabel="dimension d", ylabel=r"cavities, $\beta_d$")
    ax.legend(frameon=False)
    return figure


def estimate() -> Figure:
    estimated = nxs.estimate_signature(WORM, rtol=0.5, counting=False, seed=0)
    figure, (ax,) = panels(1)
    nxs.plot_contributions({"counted": WORM, "sampled": estimated}, ax=ax)
    return figure


@cache
def run_page(name: str) -> dict[str, Any]:
    """The variables that a page's examples leave, so that its pictures are of those."""
    page, variables = Path(__file__).with_name(name).read_text(encoding="utf-8"), dict[str, Any]()
    with redirect_stdout(StringIO()):
        exec("".join(re.findall(r"(?s)(?<!-->\n)```python\n(.*?)```", page)), variables)
    plt.close("all")
    return variables


def ratios() -> Figure:
    figure: Figure = run_page("differences.md")["comparison"].plot()
    return figure


def lost_synapses() -> Figure:
    series = run_page("differences.md")["series"]
    figure, (ax,) = panels(1)
    nxs.plot_series(series, max_dim=4, xlabel="share of synapses found", ax=ax)
    return figure


def profiles() -> Figure:
    page = run_page("activity.md")
    figure, axes = panels(2, width=5.2)
    nxs.plot_profile(page["of_rates"], ylabel="rate (Hz)", ax=axes[0])
    nxs.plot_profile(page["of_correlations"], ylabel="correlation", ax=axes[1])
    return figure


def simplices() -> Figure:
    figure, axes = panels(2, width=4.8)
    nxs.draw_simplices(WORM, next(nxs.simplices(WORM, 4, maximal=True)), axes[0])
    nxs.draw_simplices(WORM, nxs.simplex_array(WORM, 7), axes[1])
    return figure


def active_cavities() -> Figure:
    betti = run_page("activity.md")["betti"].rename(columns=r"$\beta_{}$".format)
    figure, (ax,) = panels(1)
    betti.plot(xlabel="time (ms)", ylabel="cavities", ax=ax).legend(frameon=False)
    return figure


def betti_curves() -> Figure:
    figure, (ax,) = panels(1, width=7.0)
    nxs.plot_betti_curves(run_page("persistence.md")["result"], ax=ax)
    return figure


def persistence() -> Figure:
    figure, axes = panels(2, width=5.2)
    for kind, ax in zip(("barcode", "diagram"), axes, strict=True):
        nxs.plot_persistence(run_page("persistence.md")["diagrams"], kind, ax=ax)
    return figure


def cavity() -> Figure:
    figure, (ax,) = panels(1, width=4.8)
    nxs.draw_simplices(WORM, run_page("persistence.md")["cavity"], ax)
    return figure


PICTURES: dict[str, Callable[[], Figure]] = {
    "comparison": comparison,
    "null-distribution": null_distribution,
    "three-plots": three_plots,
    "thresholds": thresholds,
    "connection-probability": connection_probability,
    "betti-numbers": betti_numbers,
    "estimate": estimate,
    "betti-curves": betti_curves,
    "persistence": persistence,
    "cavity": cavity,
    "ratios": ratios,
    "lost-synapses": lost_synapses,
    "profiles": profiles,
    "simplices": simplices,
    "active-cavities": active_cavities,
}


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file several times smaller."""
    drawn = BytesIO()
    figure.savefig(drawn, format="png", dpi=100)
    plt.close(figure)
    image = Image.open(drawn).convert("RGB")
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    images = Path(__file__).parent / "images"
    parser.add_argument("-o", "--output", type=Path, default=images, metavar="FOLDER")
    folder = parser.parse_args().output
    folder.mkdir(parents=True, exist_ok=True)
    for name, draw in PICTURES.items():
        save(draw(), folder / f"{name}.png")


if __name__ == "__main__":
    main()
