"""The tables that compare a graph with its controls."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nx_simplex._plots.points import Point, summary
from nx_simplex._report import html
from nx_simplex._report.analysis import OBSERVED, Analysis
from nx_simplex.drawing._motifs import MOTIFS
from nx_simplex.signature import Signature

MISSING = "n/a"


def signature_table(signature: Signature) -> str:
    # In a proportional font the terminal's ~ looks like a minus sign.
    return html.scrolling(signature._repr_html_().replace("~", "≈ ").replace("+-", "± "))


def by_dimension(
    caption: str, analysis: Analysis, points: Callable[[Sequence[Signature]], Mapping[int, Point]]
) -> str:
    columns = {label: points(runs) for label, runs in analysis.signatures.items()}
    return _comparison(caption, "d", columns)


def motif_table(analysis: Analysis) -> str:
    rows = {motif: (False, motif) for motif in MOTIFS}
    rows |= {f"{motif}, strict": (True, motif) for motif in MOTIFS} | {"chance": (False, "chance")}
    columns = {
        label: {row: summary(run[s][key] for run in runs) for row, (s, key) in rows.items()}
        for label, runs in analysis.motifs.items()
    }
    return _comparison("Share of motifs that are closed", "motif", columns)


def _comparison(caption: str, row_name: str, columns: Mapping[str, Mapping[Any, Point]]) -> str:
    controls = [label for label in columns if label != OBSERVED]
    rows = []
    for key, observed in columns[OBSERVED].items():
        row = [str(key), _cell(observed)]
        for label in controls:
            control = columns[label].get(key)
            row += [_cell(control), _z_score(observed, control)]
        rows.append(row)
    headings = [row_name, OBSERVED, *(name for label in controls for name in (label, "z"))]
    return html.table(caption, headings, rows)


def _cell(point: Point | None) -> str:
    if point is None or math.isnan(point.value):
        return MISSING
    spread = max(point.high - point.value, point.value - point.low)
    if not spread and not point.estimated:
        return f"{int(point.value):,}" if _is_whole(point.value) else f"{point.value:.4g}"
    text = _with_spread(point.value, spread)
    return f"≈ {text}" if point.estimated else text


def _is_whole(value: float) -> bool:
    """Whether all its digits are known: a large float is whole only by rounding."""
    return isinstance(value, int) or (value.is_integer() and abs(value) < 2**53)


def _with_spread(value: float, spread: float) -> str:
    """Both to the second digit of the spread."""
    if not spread or abs(value) >= 1e9:
        return f"{value:.4g} ± {spread:.2g}"
    decimals = max(0, 1 - math.floor(math.log10(spread)))
    return f"{value:z,.{decimals}f} ± {spread:,.{decimals}f}"


def _z_score(observed: Point, control: Point | None) -> str:
    if control is None or not control.high > control.value or math.isnan(observed.value):
        return MISSING
    z = (observed.value - control.value) / (control.high - control.value)
    text = f"{z:z,.1f}" if abs(z) < 1e6 else f"{z:.2g}"
    return f"≈ {text}" if observed.estimated or control.estimated else text
