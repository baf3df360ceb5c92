"""The tables that compare a graph with its null models. No cell holds a user's text."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nx_simplex._report import html
from nx_simplex.signature import Signature
from nx_simplex.signature.points import Point
from nx_simplex.stats.analysis import Analysis
from nx_simplex.stats.compared import Compared
from nx_simplex.stats.effects import Effect
from nx_simplex.stats.quantities import QUANTITIES, points_of
from nx_simplex.stats.text import (
    MEASURES,
    MISSING,
    effect_text,
    marked,
    meanings,
)

_SYMBOLS = dict(zip(QUANTITIES, ("N", "p", "p-hat"), strict=True))


def signature_table(signature: Signature) -> str:
    # In a proportional font the terminal's ~ looks like a minus sign.
    return html.scrolling(signature._repr_html_().replace("~", "≈ ").replace("+-", "± "))


def effects_table(caption: str, graph: Compared, quantities: Sequence[str]) -> Iterator[str]:
    """A row for each null model and quantity, and a column for each dimension from 2."""
    dimensions = range(2, graph.top + 1)
    rows = [
        [
            _SYMBOLS[quantity],
            null,
            *(
                effect_text(outcome.effects[quantity].get(d), MEASURES[quantity])
                for d in dimensions
            ),
        ]
        for quantity in quantities
        for null, outcome in graph.outcomes.items()
    ]
    if rows and dimensions:
        yield from _with_meanings(
            caption, ["of", "null model", *(f"d = {d}" for d in dimensions)], rows
        )


def values_table(caption: str, graph: Compared, quantity: str) -> Iterator[str]:
    columns = {null: outcome.effects[quantity] for null, outcome in graph.outcomes.items()}
    top = max((d for column in columns.values() for d in column), default=None)
    return _comparison(caption, "d", points_of(graph.signature, quantity, top), columns)


def threshold_table(signatures: Mapping[float, Signature]) -> str:
    columns = {least: points_of(each, "probabilities", None) for least, each in signatures.items()}
    dimensions = sorted({d for column in columns.values() for d in column})
    rows = [
        [
            _number(least),
            f"{round(signatures[least].simplices.get(1, 0)):,}",
            *(_observed(column[d]) if d in column else MISSING for d in dimensions),
        ]
        for least, column in columns.items()
    ]
    headings = ["minimum weight", "edges", *(f"d = {d}" for d in dimensions)]
    return html.table("p by minimum weight", headings, rows)


def errors_table(analysis: Analysis) -> Iterator[str]:
    simplices, distinct = analysis.whole.signature.simplices, analysis.whole.distinct
    n = len(analysis.request.whole.graph)
    rows = [
        [
            str(d),
            _number(each.probability),
            " to ".join(map(_number, each.interval)) + " *" * (not each.is_reliable),
            "≈ " * isinstance(simplices.get(d), float) + _number(simplices.get(d, 0)),
            _number(distinct[d]) if d in distinct else "",
            f"{len(each.carriers):,} ({len(each.carriers) / n:.1%})",
        ]
        for d, each in analysis.errors.items()
    ]
    headings = ["d", "p", "95% interval", "simplices", "distinct sets", "nodes for half"]
    yield html.table("Errors and concentration", headings, rows)
    yield html.paragraph(
        "note",
        "Nodes for half are the fewest that have half of all participation in these simplices. "
        "Where they are so few that the interval cannot be trusted, it has a *.",
    )


def motif_table(analysis: Analysis) -> Iterator[str]:
    observed = {motif: Point(value, value, value) for motif, value in analysis.motifs.items()}
    return _comparison("Share of motifs that are closed", "motif", observed, analysis.null_motifs)


def betti_table(analysis: Analysis) -> Iterator[str]:
    observed = {d: Point(value, value, value) for d, value in (analysis.betti or {}).items()}
    columns = {null: column for null, column in analysis.null_betti.items() if column}
    return _comparison("Betti numbers", "d", observed, columns)


def _comparison(
    caption: str,
    row_name: str,
    observed: Mapping[Any, Point],
    columns: Mapping[str, Mapping[Any, Effect]],
) -> Iterator[str]:
    """A line for each null model under each key."""
    rows = []
    for key, point in observed.items():
        first = [str(key), _observed(point)]
        lines = [
            [null, *_null_cells(effect)]
            for null, column in columns.items()
            if (effect := column.get(key)) and effect.samples and not _is_trivial(key, effect)
        ]
        for i, line in enumerate(lines or [[""] * 5 * bool(columns)]):
            rows.append([*(["", ""] if i else first), *line])
    more = ["null model", "mean", "central 95%", "z", "samples"] if columns else []
    return _with_meanings(caption, [row_name, "observed", *more], rows)


def _is_trivial(key: Any, effect: Effect) -> bool:
    """Every null model has the graph's nodes and density."""
    return key in (0, 1, "chance") and bool(effect.preserved)


def _with_meanings(caption: str, headings: list[str], rows: list[list[str]]) -> Iterator[str]:
    yield html.table(caption, headings, rows)
    if sentences := meanings("".join(cell for row in rows for cell in row)):
        yield html.paragraph("note", " ".join(sentences))


def _observed(point: Point) -> str:
    if math.isnan(point.value):
        return MISSING
    if not point.estimated:
        return _number(point.value)
    spread = max(point.high - point.value, point.value - point.low)
    return f"≈ {_number(point.value)} ± {spread:.2g}"


def _null_cells(effect: Effect) -> list[str]:
    z = effect.z_score
    z_text = MISSING if not math.isfinite(z) else f"{z:z,.1f}" if abs(z) < 1e6 else f"{z:.2g}"
    extent = f"{_number(effect.low)} to {_number(effect.high)}"
    return [marked(_number(effect.mean), effect), extent, z_text, f"{effect.samples:,}"]


def _number(value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:z.4g}"
