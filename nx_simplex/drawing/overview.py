"""The figures that the commands save."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any

from nx_simplex.drawing.axes import new_figure
from nx_simplex.drawing.signatures import plot_contributions, plot_simplex_counts
from nx_simplex.signature import Signature

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg")
# As in the paper. Above it the alternating sums are so large that they hide the low dimensions.
TOP_CONTRIBUTION = 5
MOST_SERIES = 10  # one for each colour


def overview(signatures: Mapping[Any, Signature], title: str = "") -> Figure:
    """Counts, probabilities and both kinds of contribution, of the largest graphs."""
    by_size = sorted(signatures, key=lambda label: -signatures[label].simplices.get(0, 0))
    largest = set(by_size[:MOST_SERIES])
    shown = {label: signature for label, signature in signatures.items() if label in largest}
    if len(shown) < len(signatures):
        title = f"{title}\nthe {len(shown)} largest of {len(signatures):,} groups".strip()
    figure, (counts, probabilities, first, second) = new_figure(2, 2, (10, 7.5))
    figure.suptitle(title)
    plot_simplex_counts(shown, ax=counts)
    plot_contributions(shown, order=0, ax=probabilities)
    for ax, order in ((first, None), (second, 2)):
        plot_contributions(shown, order=order, max_dim=TOP_CONTRIBUTION, ax=ax)
        ax.set_xlabel(f"{ax.get_xlabel()}, up to {TOP_CONTRIBUTION}")
    # The colours mean the same throughout, so one legend serves, beside the data.
    figure.legend(
        *_take_legend(figure), loc="outside lower center", ncols=3, frameon=False, fontsize="small"
    )
    return figure


def save_figure(figure: Figure, file: IO[bytes], format: str) -> None:
    """Write `figure` with its text as text, and the same bytes each time."""
    import matplotlib

    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "nx-simplex", "pdf.fonttype": 42}
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        if format == "svg":  # the viewer's fonts draw it, not matplotlib's
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format=format, dpi=150, metadata=undated.get(format))


def _take_legend(figure: Figure) -> tuple[list[Any], list[str]]:
    """Remove the legends of all axes, and return the handles and labels of the first."""
    legends = [legend for ax in figure.axes if (legend := ax.get_legend()) is not None]
    for legend in legends:
        legend.remove()
    return list(legends[0].legend_handles), [text.get_text() for text in legends[0].get_texts()]
