"""What a report says, section by section."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from nx_simplex._report import html
from nx_simplex._report.findings import findings, kept_text
from nx_simplex._report.tables import (
    betti_table,
    effects_table,
    errors_table,
    motif_table,
    signature_table,
    threshold_table,
    values_table,
)
from nx_simplex.drawing import report as pictures
from nx_simplex.drawing.overview import TOP_CONTRIBUTION
from nx_simplex.drawing.series import series_overview
from nx_simplex.stats.analysis import MOST_GROUPS_COMPARED, Analysis
from nx_simplex.stats.compared import Outcome
from nx_simplex.stats.quantities import BEYOND_TRIANGLES, QUANTITIES
from nx_simplex.stats.text import MISSING

_MOST_NAMES = 10


@dataclass(frozen=True)
class Record:
    """How a report was made, as lines of text. `by` is the attribute of its subpopulations."""

    name: str
    by: str | None
    reading: list[str]
    command: str
    options: list[str]
    digests: list[str]
    versions: str


def page(analysis: Analysis, record: Record) -> str:
    sections = chain(
        _summary(analysis, record),
        _ladder(analysis),
        _counts(analysis),
        _probabilities(analysis),
        _errors(analysis),
        _contributions(analysis),
        _thresholds(analysis),
        _motifs(analysis),
        _betti_numbers(analysis),
        _subpopulations(analysis, record.by),
        _method(record),
    )
    return html.document(f"Simplex signature of {record.name}", sections)


def _summary(analysis: Analysis, record: Record) -> Iterator[str]:
    yield html.paragraph("findings", findings(analysis.whole, analysis.request.ladders[0]))
    if _has_estimates(analysis):
        yield html.paragraph(
            "warning",
            "Some values on this page are ESTIMATES, not counts. They have a ≈ in tables and a "
            "diamond in plots. For the observed graph, ± is then a 95% interval.",
        )
    for message in analysis.warnings:
        yield html.paragraph("warning", f"Warning: {message}.")
    graph = analysis.request.whole.graph
    kind = "A directed" if graph.is_directed() else "An undirected"
    size = f"{len(graph):,} nodes and {graph.number_of_edges():,} edges"
    yield html.element("h2", "Signature")
    yield html.element("p", f"{kind} graph of {size}.")
    if record.reading:
        yield html.bullets(record.reading)
    yield signature_table(analysis.whole.signature)


def _has_estimates(analysis: Analysis) -> bool:
    graphs = analysis.whole, *analysis.groups
    columns = (o.effects["probabilities"] for g in graphs for o in g.outcomes.values())
    in_nulls = any(effect.estimated for column in columns for effect in column.values())
    signatures = [*(graph.signature for graph in graphs), *analysis.by_threshold.values()]
    return in_nulls or not all(signature.exact for signature in signatures)


def _ladder(analysis: Analysis) -> Iterator[str]:
    graph = analysis.whole
    if not (graph.outcomes or graph.left_out):
        return
    yield html.element("h2", "Against null models")
    yield html.element(
        "p",
        f"The graph is compared with {analysis.request.k:,} random graphs of each kind below. All "
        "have its nodes and number of edges, and each kind keeps what those before it keep. Where "
        "a ratio moves towards 1 from one kind to the next, what was added accounts for that much.",
    )
    yield html.bullets(
        [f"{null}: {_about(outcome)}" for null, outcome in graph.outcomes.items()]
        + [f"{null}: LEFT OUT, as {why}." for null, why in graph.left_out.items()]
    )
    if not graph.outcomes:
        return
    if "distances" in graph.outcomes:
        yield html.element(
            "p",
            "Distance is kept only as finely as its bins. A surplus of a few per cent can come "
            "from that alone, and then shrinks with --bins 100 or more.",
        )
    yield html.picture(pictures.ladder(analysis), "Effect sizes against each null model")
    yield from effects_table("Fold changes: observed over the null mean", graph, QUANTITIES[:2])
    yield from effects_table("Differences: observed less the null mean", graph, QUANTITIES[2:])
    yield html.element(
        "p",
        "N is the number of simplices, p the closing probability and p-hat its contribution; the "
        "next sections give the values. Bars span the central 95% of the random graphs, which is "
        "all of them if they are fewer than 40. z is the observed value's distance from their "
        "mean, in standard deviations. It grows with the number of edges, so compare graphs by "
        "fold change and not by z. A random graph in which a value is undefined is left out of "
        f"its mean, and {MISSING} marks what is undefined.",
    )


def _about(outcome: Outcome) -> str:
    kept = kept_text(outcome.preserve) if outcome.preserve else "number of edges (Erdős-Rényi)"
    diagnostics = outcome.diagnostics
    if diagnostics is None or not diagnostics.steps:
        return f"the same {kept}; drawn directly, and exactly uniform."
    if diagnostics.method == "closure":
        return f"the same {kept}; from independent runs of closure."
    r_hats = [r_hat for r_hat in diagnostics.r_hat.values() if not math.isnan(r_hat)]
    detail = f" (largest R-hat {max(r_hats):.3f})" if r_hats else ""
    return f"the same {kept}; from Markov chains that converged{detail}."


def _counts(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Simplex counts")
    yield html.element("p", "A d-simplex is d + 1 nodes with an edge from each to every later one.")
    yield html.picture(pictures.counts(analysis), "Simplex counts by dimension")
    yield from values_table("Simplices", analysis.whole, "simplices")


def _probabilities(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Closing probabilities")
    yield html.element(
        "p",
        "An almost-d-simplex is a d-simplex with one edge set aside, which the graph may or may "
        "not have. p is the share of them whose edge is there. For d = 1 it is the edge density.",
    )
    yield html.picture(pictures.probabilities(analysis), "Closing probabilities by dimension")
    yield from values_table("p", analysis.whole, "probabilities")


def _errors(analysis: Analysis) -> Iterator[str]:
    graph, errors = analysis.request.whole.graph, analysis.errors
    if not graph.number_of_edges():
        return
    yield html.element("h2", "Errors, and the nodes that carry each dimension")
    if not errors:
        yield html.element(
            "p", "They would take too long here. In Python, see jackknife_signature."
        )
        return
    sentences = (
        "The intervals say how p would vary with a different draw of neurons from the same tissue, "
        "by leaving out one node at a time. A null model's spread is of the same neurons, rewired. "
        "Neither covers differences between animals, or faults of reconstruction. Reciprocal edges "
        "let one set of nodes hold many simplices."
    )
    if max(errors) < max(analysis.whole.signature.probabilities):
        sentences += f" Above d = {max(errors)} they would take too long here."
    yield html.element("p", sentences)
    yield html.picture(pictures.errors(analysis), "Closing probabilities with their intervals")
    yield from errors_table(analysis)
    labels = list(graph)
    yield html.bullets(
        f"d = {d}: half of the participation is that of {_names(labels, each.carriers.tolist())}."
        for d, each in errors.items()
        if d > 1 and len(each.carriers)
    )


def _names(labels: list[object], vertices: list[int]) -> str:
    more = len(vertices) - _MOST_NAMES
    shown = ", ".join(str(labels[vertex]) for vertex in vertices[:_MOST_NAMES])
    return f"{shown} and {more:,} more" if more > 0 else shown


def _contributions(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Contributions")
    yield html.element(
        "p",
        "p-hat is the part of p that all lower dimensions leave unexplained, and p-hat(2) the part "
        "that dimensions 1 and 2 leave. In a large Erdős-Rényi graph both are near zero from "
        f"d = 2 up. The plots stop at d = {TOP_CONTRIBUTION}.",
    )
    yield html.picture(pictures.contributions(analysis), "Contributions by dimension")
    yield from values_table("p-hat", analysis.whole, "contributions")
    yield from values_table("p-hat(2)", analysis.whole, BEYOND_TRIANGLES)


def _thresholds(analysis: Analysis) -> Iterator[str]:
    if not analysis.by_threshold:
        return
    yield html.element("h2", "Minimum weight")
    yield html.element(
        "p",
        "The rest of this page ignores weights. Here the edges below each weight are dropped, and "
        "all nodes stay. That lowers the density, p at d = 1, so look at how far the higher "
        "dimensions stay above it. To test one threshold against null models, make a report with "
        "--min-weight.",
    )
    figure = series_overview(analysis.by_threshold, "minimum weight")
    yield html.picture(figure, "Closing probabilities and contributions by minimum weight")
    yield threshold_table(analysis.by_threshold)


def _motifs(analysis: Analysis) -> Iterator[str]:
    if not analysis.motifs:
        return
    yield html.element("h2", "Motifs")
    yield html.element(
        "p",
        "Two edges are divergent (u ← w → v), a chain (u → w → v) or convergent (u → w ← v), and "
        "closed if u and v are joined either way. In a strict motif neither edge is reciprocated.",
    )
    yield html.picture(pictures.motifs(analysis), "Motif closing ratios against chance")
    yield from motif_table(analysis)


def _betti_numbers(analysis: Analysis) -> Iterator[str]:
    yield html.element("h2", "Betti numbers")
    if analysis.betti is None:
        yield html.element(
            "p",
            "They would take too long here. The command nx-simplex betti computes or bounds them.",
        )
        return
    sentences = [
        "A Betti number counts the cavities of one dimension that the simplices enclose, here over "
        "the field of 2 elements. For d = 0 it is the number of components."
    ]
    if analysis.request.whole.graph.is_directed():
        sentences.append("A reciprocal pair is a loop, and a reciprocal clique has many cavities.")
    if skipped := [null for null, column in analysis.null_betti.items() if not column]:
        sentences.append(f"They would take too long for the null models: {', '.join(skipped)}.")
    yield html.element("p", " ".join(sentences))
    yield from betti_table(analysis)
    if analysis.betti_curves is not None:
        yield html.element(
            "p", "These are the graph's own as the edges below each weight are dropped."
        )
        yield html.picture(
            pictures.betti_curves(analysis.betti_curves), "Betti numbers by minimum weight"
        )


def _subpopulations(analysis: Analysis, attribute: str | None) -> Iterator[str]:
    if not analysis.groups:
        return
    request = analysis.request
    yield html.element("h2", f"Subpopulations by {attribute}")
    sentences = ["Each group is analysed with only the edges inside it."]
    if request.k:
        is_all = len(analysis.groups) <= MOST_GROUPS_COMPARED
        which = "Each has" if is_all else f"The {MOST_GROUPS_COMPARED} largest each have"
        sentences.append(f"{which} null models of that subgraph alone.")
    if left_out := len(request.whole.graph) - sum(len(group.graph) for group in request.groups):
        sentences.append(f"Nodes without a value are in no group: {left_out:,} here.")
    yield html.element("p", " ".join(sentences))
    yield html.picture(pictures.groups(analysis), "The subpopulations side by side")
    # Names go in headings and never in cells, where a spreadsheet could take them for formulas.
    for group in analysis.groups:
        yield html.element("h3", group.label)
        yield signature_table(group.signature)
        yield from effects_table("Fold changes", group, QUANTITIES[:2])


def _method(record: Record) -> Iterator[str]:
    yield html.element("h2", "How this page was made")
    yield html.element(
        "p",
        f"With {record.versions}. The definitions are from Unger, Krebs and Müller (2022), Simplex "
        "Closing Probabilities in Directed Graphs. With the same versions and files, this command "
        "gives the same numbers, except where a time limit ended some of the work.",
    )
    yield html.element("pre", record.command)
    yield html.element("h3", "SHA-256 digests")
    yield html.bullets(record.digests)
    yield html.element("h3", "Every option")
    yield html.bullets(record.options)
