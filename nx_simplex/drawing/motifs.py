"""Motif closing ratios against chance: the paper's Figure 8."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from nx_simplex.algorithms.motifs import motif_closing_ratios
from nx_simplex.algorithms.wedges import MOTIFS
from nx_simplex.drawing._runs import labelled_runs
from nx_simplex.drawing.axes import as_text, axes_or_new, note, require_matplotlib, show_legend
from nx_simplex.graph import as_simplex_graph
from nx_simplex.signature.points import summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUP_WIDTH = 0.8
_LETTERS_PER_INCH = 13
_STRICT = {"facecolor": "white", "hatch": "////"}

# What `motif_closing_ratios` gave for one graph, by the value of `strict`.
Ratios = Mapping[bool, Mapping[str, float]]


def plot_motif_ratios(graphs: Any, *, strict: bool | None = None, ax: Axes | None = None) -> Axes:
    """Draw how often the three motifs are closed, against chance (Figure 8).

    Parameters
    ----------
    graphs : graph, result of `motif_closing_ratios`, list or dict
        One of them; a list, drawn as its mean and standard deviation; or a dict from labels to
        either.
    strict : bool, optional
        Which ratios to draw; strict ones are hatched. By default a graph gets both, and a result
        is taken not to be strict.
    ax : matplotlib.axes.Axes, optional
        By default that of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> from matplotlib.figure import Figure
    >>> ax = nxs.plot_motif_ratios(nxs.datasets.celegans(), strict=False, ax=Figure().subplots())
    >>> [round(float(bar.get_height()), 3) for bar in ax.patches]
    [0.253, 0.207, 0.224]
    """
    require_matplotlib()
    if strict not in (None, False, True):
        raise TypeError(f"strict must be True, False or None, not {strict!r}")

    def ratios(item: Any) -> Ratios:
        if _is_result(item):
            return {bool(strict): item}
        graph = as_simplex_graph(item)
        kinds = (False, True) if strict is None else (strict,)
        return {kind: motif_closing_ratios(graph, strict=kind) for kind in kinds}

    series = labelled_runs(graphs, ratios, _is_result)
    return draw_motif_ratios(axes_or_new(ax), series)


def draw_motif_ratios(ax: Axes, series: Mapping[Any, Sequence[Ratios]]) -> Axes:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    drawn, names = set(), []
    for position, (label, runs) in enumerate(series.items()):
        kinds = [kind for kind in runs[0] if all(kind in run for run in runs)]
        _draw_group(ax, position, runs, kinds)
        drawn.update(kinds)
        name = "" if label is None else as_text(label)
        names.append(f"{name}\n(n = {len(runs)})".strip() if len(runs) > 1 else name)
    longest = max(len(line) for name in names for line in name.split("\n"))
    crowded = len(names) * longest > _LETTERS_PER_INCH * ax.bbox.width / ax.figure.dpi
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
    ax.set_xticks(range(len(names)), names, **slant)
    ax.tick_params(axis="x", length=0)
    ax.set(xlim=(-0.5, len(names) - 0.5), ylabel="share of motifs that are closed")
    ax.margins(y=0.25)  # room for the legend
    ax.set_ylim(bottom=0)
    keys: list[Any] = [Patch(color=f"C{i}", label=motif) for i, motif in enumerate(MOTIFS)]
    if True in drawn:
        keys.append(Patch(edgecolor="0.35", label="strict", **_STRICT))  # type: ignore[arg-type]
    keys.append(Line2D([], [], color="black", linestyle="--", label="chance"))
    show_legend(ax, keys, ncols=3, loc="upper center")
    if any(len(runs) > 1 for runs in series.values()):
        note(ax, ["Several runs are shown as mean and standard deviation."])
    return ax


def _is_result(item: Any) -> bool:
    return isinstance(item, Mapping) and all(key in item for key in (*MOTIFS, "chance"))


def _draw_group(ax: Axes, position: int, runs: Sequence[Ratios], kinds: Sequence[bool]) -> None:
    left = position - _GROUP_WIDTH / 2
    width = _GROUP_WIDTH / len(MOTIFS) / len(kinds)
    for i, motif in enumerate(MOTIFS):
        for j, strict in enumerate(kinds):
            x = left + (i * len(kinds) + j + 0.5) * width
            point = summary(run[strict][motif] for run in runs)
            if math.isnan(point.value):
                ax.text(x, 0, " undefined", rotation=90, ha="center", va="bottom", size="small")
                continue
            fill: dict[str, Any] = _STRICT if strict else {"facecolor": f"C{i}"}
            ax.bar(x, point.value, 0.88 * width, edgecolor=f"C{i}", **fill)
            if len(runs) > 1:
                ax.errorbar(x, point.value, point.high - point.value, color="black", capsize=2)
    chance = summary(run[kinds[0]]["chance"] for run in runs).value
    ax.plot([left - 0.03, left + _GROUP_WIDTH + 0.03], [chance] * 2, "k--", gid="chance")
