"""A statistic against its values on null models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nx_simplex.drawing.axes import as_text, axes_or_new, note, require_matplotlib, show_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BINS = 80


def plot_null_distribution(results: Any, *, key: Any = None, ax: Axes | None = None) -> Axes:
    """Draw a histogram of a statistic on null models, with a line at its observed value.

    Parameters
    ----------
    results : result of `null_test`, or dict
        One result, or a dict from labels to results, such as one for each kind of null model.
    key : optional
        The entry to draw, if the statistic returned a dict with more than one. Of a `Signature`
        it is a pair such as ``("simplices", 3)``.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> result = nxs.null_test(nxs.datasets.celegans(), nx.reciprocity, k=9, preserve=(), seed=1)
    >>> ax = nxs.plot_null_distribution(result, ax=Figure().subplots())
    >>> float(sum(bar.get_height() for bar in ax.patches))
    9.0
    """
    require_matplotlib()
    labelled = results if isinstance(results, Mapping) else {"null models": results}
    if not labelled:
        raise ValueError("there is nothing to plot: the dict of results is empty")
    series = {}
    for label, result in labelled.items():
        if not hasattr(result, "null_values"):
            raise TypeError(f"expected the result of null_test, not {type(result).__name__}")
        fields = result.observed, result.null_values, result.z_score, result.p_value
        is_preserved: Any = getattr(result, "preserved", False)
        if isinstance(result.observed, Mapping):
            key = _chosen_key(result.observed, key)
            observed, values, z, p = (field[key] for field in fields)
            is_preserved = is_preserved and is_preserved[key]
        elif key is None:
            observed, values, z, p = fields
        else:
            raise ValueError(f"key={key!r} was given, but the statistic is a single number")
        doubt = ", unreliable" * (getattr(result, "converged", None) is False)
        remark = ", preserved" if is_preserved else doubt
        ratio = getattr(result, "ratio", None)
        ratio = ratio[key] if isinstance(ratio, Mapping) else ratio
        size = f"ratio {ratio:.3g}, " if ratio is not None and np.isfinite(ratio) else ""
        adjusted = getattr(result, "p_adjusted", None)
        if isinstance(adjusted, Mapping) and len(adjusted) > 1 and not is_preserved:
            remark = f", adjusted {adjusted[key]:.2g}{remark}"
        series[f"{as_text(label)} ({size}z = {z:.1f}, p = {p:.2g}{remark})"] = observed, values
    ax = draw_null_distribution(axes_or_new(ax), series)
    ax.set_xlabel("statistic" if key is None else f"statistic [{as_text(key)}]")
    return ax


def draw_null_distribution(
    ax: Axes, series: Mapping[str, tuple[float, ArrayLike]], colours: Sequence[str] = ()
) -> Axes:
    """Draw ``{label: (observed, null values)}``."""
    from matplotlib.ticker import MaxNLocator

    given = [np.asarray(values, dtype=float) for _, values in series.values()]
    samples = [values[np.isfinite(values)] for values in given]
    observed = np.array([value for value, _ in series.values()], dtype=float)
    distinct = np.unique(observed[np.isfinite(observed)])
    bins = _bin_edges(samples, distinct).tolist()
    for i, (label, values) in enumerate(zip(series, samples, strict=True)):
        colour = colours[i] if colours else f"C{i}"
        ax.hist(values, bins, color=colour, alpha=0.7, label=label)
        if len(distinct) > 1 and np.isfinite(observed[i]):
            ax.axvline(observed[i], color=colour, label=f"observed: {observed[i]:.4g}")
    if len(distinct) == 1:
        ax.axvline(distinct[0], color="black", ymax=0.75, label=f"observed: {distinct[0]:.4g}")
    ax.set_ylabel("null models")
    ax.margins(y=0.35)  # room for the legend
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    show_legend(ax)
    left_out = sum(map(len, given)) - sum(map(len, samples)) + int(np.sum(~np.isfinite(observed)))
    note(ax, [f"Not drawn: {left_out} undefined or infinite."] if left_out else [])
    return ax


def _chosen_key(observed: Mapping[Any, float], key: Any) -> Any:
    if key is None and len(observed) == 1:
        return next(iter(observed))
    if key not in observed:
        raise ValueError(f"the statistic has several entries: choose key= from {list(observed)}")
    return key


def _bin_edges(
    samples: list[NDArray[np.float64]], observed: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Common bins, fine enough for the narrowest sample and wide enough to be seen."""
    values = np.concatenate([*samples, observed])
    low, high = (values.min(), values.max()) if len(values) else (0.0, 0.0)
    widths = [np.ptp(sample) / np.sqrt(len(sample)) for sample in samples if len(sample)]
    width = max(min(widths, default=0), (high - low) / _MOST_BINS, abs(high) * 1e-9) or 1.0
    if (values == np.round(values)).all():
        # Otherwise some bins would hold more whole numbers than others.
        low, width = low - 0.5, np.ceil(width)
    edges: NDArray[np.float64] = low + width * np.arange(int((high - low) / width) + 2)
    return edges
