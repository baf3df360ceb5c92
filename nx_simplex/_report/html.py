"""The pieces of a page. Every function here takes plain text, and escapes it."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from nx_simplex._runtime.text import printable
from nx_simplex.drawing.overview import save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: white;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
h1, h2, h3, p, li { overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd; }
img { display: block; max-width: 100%; margin: 1rem auto; }
.table { overflow-x: auto; margin: 1rem 0; break-inside: avoid; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.9rem; }
caption { text-align: left; font-weight: 600; }
th, td { padding: 0.15rem 0.7rem; text-align: right; white-space: nowrap; }
th { border-bottom: 1px solid #888; }
tbody tr:nth-child(even) { background: #f4f4f4; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #f4f4f4; padding: 0.7rem; }
.findings { font-size: 1.15rem; }
.warning { border: 2px solid #1b1b1b; padding: 0.5rem 1rem; }
.note { font-size: 0.85rem; color: #555; }
"""
# The page can load nothing and run nothing, whatever is in the user's names.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def document(title: str, parts: Iterable[str]) -> str:
    head = (
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        element("title", title),
        f"<style>{_STYLE}</style>",
    )
    start = ("<!DOCTYPE html>", '<html lang="en">', "<head>", *head, "</head>", "<body>")
    return "\n".join([*start, element("h1", title), *parts, "</body>", "</html>", ""])


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text))}</{tag}>"


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(element('li', line) for line in lines)}</ul>"


def paragraph(kind: str, text: str) -> str:
    """`kind` is "findings", "warning" or "note"."""
    return f'<p class="{kind}">{escape(printable(text))}</p>'


def table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(element(tag, cell) for cell in cells)}</tr>"

    head, body = line("th", headings), "\n".join(line("td", row) for row in rows)
    content = f"{element('caption', caption)}<thead>{head}</thead><tbody>{body}</tbody>"
    return scrolling(f"<table>{content}</table>")


def scrolling(markup: str) -> str:
    """Let a finished table scroll on a narrow screen."""
    return f'<div class="table">{markup}</div>'


def picture(figure: Figure, description: str) -> str:
    drawing = io.BytesIO()
    save_figure(figure, drawing, "svg")
    data = base64.b64encode(drawing.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'
