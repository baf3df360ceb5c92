"""Text for a terminal."""

from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines with their cells flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]


def printable(name: object) -> str:
    """`name` with control characters spelled out, for a terminal, a page or a plot."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(name))
