"""What a report says, section by section."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from nx_simplex._plots.axes import new_figure, note
from nx_simplex._plots.points import contribution_points, count_points, summary
from nx_simplex._report import html
from nx_simplex._report.analysis import OBSERVED, Analysis
from nx_simplex._report.tables import MISSING, by_dimension, motif_table, signature_table
from nx_simplex._version import __version__
from nx_simplex.drawing import plot_contributions, plot_simplex_counts
from nx_simplex.drawing._motifs import draw_motif_ratios
from nx_simplex.drawing._null_distribution import draw_null_distribution
from nx_simplex.drawing._overview import TOP_CONTRIBUTION, overview

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDE = (9.5, 4.0)
_NARROW = (7.0, 4.0)


def page(analysis: Analysis, name: str, reading: str, attribute: str | None) -> str:
    sections = chain(
        _summary(analysis, reading),
        _counts(analysis),
        _probabilities(analysis),
        _contributions(analysis),
        _motifs(analysis),
        _subpopulations(analysis, attribute),
        _method(analysis),
    )
    return html.document(f"Simplex signature of {name}", sections)


def _summary(analysis: Analysis, reading: str) -> Iterator[str]:
    graph = analysis.graph
    kind = "A directed" if graph.is_directed() else "An undirected"
    size = f"{len(graph):,} nodes and {graph.number_of_edges():,} edges"
    yield html.element("p", f"{kind} graph of {size}.")
    if reading:
        yield f"<ul>{''.join(html.element('li', line) for line in reading.splitlines())}</ul>"
    signatures = chain(*analysis.signatures.values(), analysis.subpopulations.values())
    if not all(signature.exact for signature in signatures):
        yield html.warning(
            "Some values on this page are ESTIMATES, not counts. They have a ≈ in tables and a "
            "hollow marker in plots. For a single graph, ± is then a 95% interval."
        )
    yield from map(html.warning, analysis.warnings)
    yield html.element("h2", "Signature")
    yield signature_table(analysis.signatures[OBSERVED][0])
    if analysis.k:
        yield html.element(
            "p",
            f"Below, the graph is compared with {analysis.k} random graphs of each of two kinds: "
            "Erdős-Rényi graphs with as many nodes and edges, and graphs in which every node "
            "also keeps its degrees. They are given as mean ± standard deviation, and z is the "
            f"observed value's distance from that mean, in standard deviations. {MISSING} marks "
            "what is undefined or unknown, in at least one of the graphs.",
        )


def _counts(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Simplex counts")
    yield html.element("p", "A d-simplex is d + 1 nodes with an edge from each to every later one.")
    figure, (ax,) = new_figure(1, 1, _NARROW)
    plot_simplex_counts(analysis.signatures, control=None if analysis.k else "erdos-renyi", ax=ax)
    yield html.picture(figure, "Simplex counts by dimension")
    top = max(max(run.simplices, default=0) for run in chain(*analysis.signatures.values()))
    yield by_dimension("Simplices", analysis, partial(count_points, top=top))


def _probabilities(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Closing probabilities")
    yield html.element(
        "p",
        "An almost-d-simplex is a d-simplex with one edge set aside, which the graph may or may "
        "not have. p is the share of them whose edge is there. For d = 1 it is the edge density.",
    )
    compared = analysis.k > 0 and 2 in analysis.signatures[OBSERVED][0].probabilities
    figure, axes = new_figure(1, 2, _WIDE) if compared else new_figure(1, 1, _NARROW)
    plot_contributions(analysis.signatures, order=0, ax=axes[0])
    if compared:
        _draw_p_2(axes[1], analysis)
    yield html.picture(figure, "Closing probabilities by dimension")
    yield by_dimension("p", analysis, partial(contribution_points, order=0))


def _draw_p_2(ax: Axes, analysis: Analysis) -> None:
    undefined = summary([math.nan])
    points = {
        label: [contribution_points([run], 0).get(2, undefined) for run in runs]
        for label, runs in analysis.signatures.items()
    }
    if any(point.estimated for point in chain(*points.values())):
        note(ax, ["Drawn from ESTIMATES."])
    observed = points.pop(OBSERVED)[0].value
    series = {label: (observed, [p.value for p in nulls]) for label, nulls in points.items()}
    draw_null_distribution(ax, series, first_colour=1).set_xlabel("closing probability $p_2$")


def _contributions(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Contributions")
    yield html.element(
        "p",
        "p-hat is the part of p that all lower dimensions leave unexplained, and p-hat(2) the part "
        "that dimensions 1 and 2 leave. In a large Erdős-Rényi graph both are near zero from "
        f"d = 2 up. The plots stop at d = {TOP_CONTRIBUTION}.",
    )
    figure, axes = new_figure(1, 2, _WIDE)
    for ax, order in zip(axes, (None, 2), strict=True):
        plot_contributions(analysis.signatures, order=order, max_dim=TOP_CONTRIBUTION, ax=ax)
    yield html.picture(figure, "Contributions by dimension")
    for caption, order in (("p-hat", None), ("p-hat(2)", 2)):
        yield by_dimension(caption, analysis, partial(contribution_points, order=order))


def _motifs(analysis: Analysis) -> Iterator[str]:
    if not analysis.motifs:
        return
    yield html.element("h2", "Motifs")
    yield html.element(
        "p",
        "Two edges are divergent (u ← w → v), a chain (u → w → v) or convergent (u → w ← v), and "
        "closed if u and v are joined either way. In a strict motif neither edge is reciprocated.",
    )
    figure, (ax,) = new_figure(1, 1, _NARROW)
    draw_motif_ratios(ax, analysis.motifs)
    yield html.picture(figure, "Motif closing ratios against chance")
    yield motif_table(analysis)


def _subpopulations(analysis: Analysis, attribute: str | None) -> Iterator[str]:
    if not analysis.subpopulations:
        return
    yield html.element("h2", f"Subpopulations by {attribute}")
    grouped = sum(round(each.simplices[0]) for each in analysis.subpopulations.values())
    left_out = len(analysis.graph) - grouped
    yield html.element(
        "p",
        "Each group is analysed with only the edges inside it."
        + (f" Nodes without a value are in no group: {left_out:,} here." if left_out else ""),
    )
    yield html.picture(overview(analysis.subpopulations), "The signature of each subpopulation")
    # Names go in headings and never in cells, where a spreadsheet could take them for formulas.
    for name, signature in analysis.subpopulations.items():
        yield html.element("h3", f"Group {name}")
        yield signature_table(signature)


def _method(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Method")
    yield html.element(
        "p",
        f"Made by nx-simplex {__version__} with --seed {analysis.seed}. The definitions are from "
        "Unger, Krebs and Müller (2022), Simplex Closing Probabilities in Directed Graphs.",
    )
