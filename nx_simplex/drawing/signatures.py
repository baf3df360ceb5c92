"""Simplex counts and closing contributions by dimension: the paper's Figures 3, 4, 5 and 7."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from nx_simplex._runtime.arguments import optional_whole_number
from nx_simplex.drawing._runs import labelled_signatures
from nx_simplex.drawing.axes import axes_or_new, require_matplotlib
from nx_simplex.drawing.dimensions import Controls, draw_contributions, draw_simplex_counts
from nx_simplex.signature import Signature

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ERDOS_RENYI = "erdos-renyi"


def plot_simplex_counts(
    graphs: Any,
    *,
    control: Any = _ERDOS_RENYI,
    max_dim: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the number of simplices by dimension on a log scale, against a control (Figure 3).

    Parameters
    ----------
    graphs : graph, Signature, list or dict
        One graph or signature; a list of them, drawn as their mean and standard deviation; or a
        dict from labels to either. Estimated values get hollow markers and their 95% interval.
    control : "erdos-renyi", None, or like `graphs`
        Drawn dashed in the colour of its graph. The default is the exact expectation for a random
        graph with as many nodes and edges, down to 0.1. A dict must use the labels of `graphs`.
    max_dim : int, optional
        The highest dimension to count and draw.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> ax = nxs.plot_simplex_counts(nxs.datasets.celegans(), ax=Figure().subplots())
    >>> ax.get_yscale()
    'log'
    """
    require_matplotlib()
    max_dim = optional_whole_number("max_dim", max_dim)
    if isinstance(control, str) and control != _ERDOS_RENYI:
        raise ValueError(f"control must be {_ERDOS_RENYI!r}, None or graphs, not {control!r}")
    series = labelled_signatures(graphs, max_dim)
    controls: Controls = control
    if control is not None and not isinstance(control, str):
        controls = _controls_by_label(series, control, max_dim)
    return draw_simplex_counts(axes_or_new(ax), series, controls, max_dim)


def plot_contributions(
    graphs: Any,
    *,
    order: int | None = None,
    max_dim: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the closing contributions by dimension, with error bars (Figures 4, 5 and 7).

    Parameters
    ----------
    graphs : graph, Signature, list or dict
        As for `plot_simplex_counts`. A list is drawn in the dimensions that all of its graphs have.
    order : int, optional
        None draws p-hat, 2 draws p-hat^(2), and 0, which subtracts nothing, draws p itself.
    max_dim : int, optional
        The highest dimension to count and draw. p-hat swings widely in the top dimensions, so the
        paper stops at 5.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> graphs = {"worm": nxs.datasets.celegans()}
    >>> ax = nxs.plot_contributions(graphs, order=2, max_dim=5, ax=Figure().subplots())
    >>> ax.get_legend().get_texts()[0].get_text()
    'worm'
    """
    require_matplotlib()
    order = optional_whole_number("order", order)
    max_dim = optional_whole_number("max_dim", max_dim)
    series = labelled_signatures(graphs, max_dim)
    return draw_contributions(axes_or_new(ax), series, order, max_dim)


def plot_errors(signature: Signature, errors: Any, ax: Axes | None) -> Axes:
    require_matplotlib()
    from nx_simplex.drawing.ratios import draw_errors

    columns = ["d", "probability", "low", "high", "reliable"]
    if not set(columns) <= set(getattr(errors, "columns", ())):
        raise TypeError("errors must be a table from jackknife_signature")
    own, bars = signature.probabilities, list(errors[columns].itertuples(index=False))
    if signature.exact and not all(math.isclose(own.get(d, p), p) for d, p, *_ in bars):
        raise ValueError("errors are of another graph than this signature")
    return draw_errors(axes_or_new(ax), bars)


def _controls_by_label(
    series: Mapping[Any, Any], control: Any, max_dim: int | None
) -> dict[Any, list[Signature]]:
    """The controls, by the label of the series that each belongs to."""
    controls = labelled_signatures(control, max_dim)
    if len(series) == 1 and list(controls) == [None]:
        return {next(iter(series)): controls[None]}
    if not controls.keys() <= series.keys():
        raise ValueError(f"control must be a dict with labels from {list(series)}")
    return controls
