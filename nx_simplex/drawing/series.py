"""Closing probabilities across ages, thresholds, animals or groups."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import optional_whole_number
from nx_simplex.algorithms.series import as_signature
from nx_simplex.drawing._lines import draw_series
from nx_simplex.drawing._runs import labelled_runs
from nx_simplex.drawing.axes import as_text, axes_or_new, new_figure, require_matplotlib
from nx_simplex.drawing.overview import TOP_CONTRIBUTION
from nx_simplex.signature import Signature

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_series(
    graphs: Mapping[Any, Any],
    *,
    quantity: Literal["probabilities", "contributions"] | None = None,
    order: int | None = None,
    xlabel: str | None = None,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw p_d or p-hat_d against an age, a threshold or a name, with a line for each d.

    Parameters
    ----------
    graphs : dict
        ``{x: Signature or graph}``. Numbers are placed on an axis, and names in the dict's order.
        A list of signatures or graphs is drawn as their mean and standard deviation. A point that
        rests on fewer than ten simplices is faint.
    quantity : {"probabilities", "contributions"}, optional
        p_d, which is the default unless `order` is given, or p-hat_d.
    order : int, optional
        The order of the contributions: 2 draws p-hat^(2).
    xlabel : str, optional
        What the keys are. It may hold matplotlib's mathtext; what is not valid as such is text.
    max_dim : int, optional
        The highest dimension to count and draw.
    n_jobs, progress, time_limit, backend
        As for `signature_table`.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> series = nxs.threshold_signatures(nxs.datasets.celegans(), max_dim=2)
    >>> ax = nxs.plot_series(series, xlabel="minimum synapses", ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['d = 1', 'd = 2']
    """
    require_matplotlib()
    if not isinstance(graphs, Mapping):
        raise TypeError(f"expected {{x: Signature or graph}}, not {type(graphs).__name__}")
    if quantity not in (None, "probabilities", "contributions"):
        raise ValueError(f'quantity must be "probabilities" or "contributions", not {quantity!r}')
    order = optional_whole_number("order", order)
    if quantity == "probabilities" and order:
        raise ValueError('order applies only to quantity="contributions"')
    if quantity != "contributions":
        order = order or 0
    options = Options.checked(max_dim, n_jobs, progress, time_limit)
    series = {
        key: [as_signature(run, key, options, backend) for run in runs]
        for key, runs in labelled_runs(graphs, lambda run: run).items()
    }
    ax = draw_series(axes_or_new(ax), series, order, options.max_dim)
    if xlabel is not None:
        ax.set_xlabel(_label(xlabel))
    return ax


def _label(text: object) -> str:
    from matplotlib.cbook import is_math_text
    from matplotlib.mathtext import MathTextParser

    label = str(text)
    try:
        for line in filter(is_math_text, label.split("\n")):
            MathTextParser("path").parse(line)
    except ValueError:
        return label.replace("$", r"\$")
    return label


def series_overview(signatures: Mapping[Any, Signature], xlabel: str, title: str = "") -> Figure:
    """The figure that the commands save: probabilities beside contributions."""
    width = max(10.0, min(0.55 * len(signatures) + 3, 40))
    figure, (left, right) = new_figure(1, 2, (width, 4.5))
    figure.suptitle(title)
    plot_series(signatures, ax=left)
    plot_series(signatures, quantity="contributions", max_dim=TOP_CONTRIBUTION, ax=right)
    for ax in left, right:
        ax.set_xlabel(as_text(xlabel))
    return figure
