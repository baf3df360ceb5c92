"""A signature, given as its `to_dict()`, as a table for a terminal or a notebook."""

from collections.abc import Mapping
from html import escape
from typing import Any

from nx_simplex._runtime.text import aligned
from nx_simplex.signature._format import FIELDS

_HEADINGS = ["d", "simplices", "almost-simplices", "p", "p-hat"]


def text_table(data: Mapping[str, Any]) -> str:
    return "\n".join([*aligned([_HEADINGS, *_rows(data)]), *_notes(data)])


def html_table(data: Mapping[str, Any]) -> str:
    def line(tag: str, row: list[str]) -> str:
        cells = (f'<{tag} style="text-align: right">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(line("td", row) for row in _rows(data))
    notes = "".join(f"<p>{escape(note)}</p>" for note in _notes(data))
    return f"<table><thead>{line('th', _HEADINGS)}</thead><tbody>{body}</tbody></table>{notes}"


def _rows(data: Mapping[str, Any]) -> list[list[str]]:
    dimensions = sorted({*data["simplices"], *data["almost_simplices"]}, key=int)
    return [[d, *(_cell(data, field, d) for field in FIELDS)] for d in dimensions]


def _cell(data: Mapping[str, Any], field: str, d: str) -> str:
    if d not in data[field]:
        if d == "0":
            return ""
        return "0" if data["exact"] else "?"
    value = data[field][d]
    low, high = (value, value) if data["exact"] else data["intervals"][field][d]
    if low != high:
        return f"~{value:.4g} +-{max(high - value, value - low):.2g}"
    return f"{value:,}" if isinstance(value, int) else f"{value:.6g}"


def _notes(data: Mapping[str, Any]) -> list[str]:
    notes = []
    if not data["directed"]:
        notes.append("Undirected graph.")
    if data["max_dim"] is not None:
        notes.append(f"Dimensions above {data['max_dim']} were left out (max_dim).")
    if not data["exact"]:
        notes.append(
            f"ESTIMATE: ~ marks an estimated value, +- its 95% interval. "
            f"Stopped at {data['stopped']}."
        )
        if data["unknown_from"] is not None:
            notes.append(f"Dimensions from {data['unknown_from']} up are unknown, not zero.")
    return notes
