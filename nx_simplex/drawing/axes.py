"""What all plots share: axes, colours, legends, notes and the escaping of names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.text import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS = "os^Dv<>ph"
_LONGEST_NAME = 40
GREY = "0.35"


def require_matplotlib() -> None:
    """Fail before any counting if nothing could be drawn afterwards."""
    with needs_extra("plot", "Plotting"):
        import matplotlib  # noqa: F401


def axes_or_new(ax: Axes | None) -> Axes:
    import matplotlib.axes

    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
        ax.spines[["top", "right"]].set_visible(False)
    elif not isinstance(ax, matplotlib.axes.Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def blank_figure(size: tuple[float, float] | None = None) -> Figure:
    """A figure for a file, which needs no screen and which pyplot does not keep."""
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def new_figure(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    figure = blank_figure(size)
    figure.subplots(rows, columns)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, figure.axes


def next_style(ax: Axes) -> dict[str, Any]:
    """A colour and a marker that follow those of the series which earlier calls drew."""
    drawn = sum(line.get_gid() == "series" for line in ax.lines)
    return {"color": f"C{drawn}", "marker": MARKERS[drawn % len(MARKERS)]}


def as_text(name: object) -> str:
    """A user's name for something, such that matplotlib shows it and does not interpret it."""
    text = printable(name)
    if len(text) > _LONGEST_NAME:
        text = f"{text[: _LONGEST_NAME - 11]}…{text[-10:]}"
    # A legend leaves out labels that start with an underscore; the space has no width.
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def show_legend(ax: Axes, extra: Sequence[Artist] = (), **options: Any) -> None:
    handles = [*ax.get_legend_handles_labels()[0], *extra]
    if handles:
        legend: Any = ax.legend(handles=handles, frameon=False, fontsize="small", **options)
        for key, handle in zip(legend.legend_handles, handles, strict=True):
            if handle.get_gid() == "series":  # Some of its points may be faint.
                key.set_alpha(1)


def note(ax: Axes, sentences: Sequence[str]) -> None:
    """A note in small type under the x axis, which the layout makes room for."""
    earlier = [text for text in ax.texts if text.get_gid() == "note"]
    lines = [line for text in earlier for line in text.get_text().splitlines()]
    for text in earlier:
        text.remove()
    if lines or sentences:
        ax.annotate(
            "\n".join(dict.fromkeys([*lines, *sentences])),
            (0.5, 0),
            xycoords=ax.xaxis.label,
            xytext=(0, -5),
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="small",
            color=GREY,
            gid="note",
        )
