"""The figures of a comparison: one graph by dimension, or several side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from nx_simplex._runtime.arguments import optional_whole_number
from nx_simplex.drawing._dots import Dot, draw_dots, marker_keys
from nx_simplex.drawing.axes import GREY, as_text, note, require_matplotlib
from nx_simplex.signature.points import ENOUGH_SIMPLICES, is_a_handful
from nx_simplex.stats.compared import Compared
from nx_simplex.stats.ladder import LADDER, ONLY_GRAPH
from nx_simplex.stats.quantities import BEYOND_TRIANGLES, QUANTITIES, points_of
from nx_simplex.stats.text import MEASURES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OBSERVED_COLOUR = "black"
MOST_GRAPHS = 24

# Okabe and Ito's, which readers with colour blindness can tell apart.
_COLOURS = "#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#0072B2", "#D55E00"
_SYMBOLS = {
    "simplices": ("simplices", "$N_{d}$"),
    "probabilities": ("closing probability", "$p_{d}$"),
    "contributions": ("contribution", r"$\hat{p}_{d}$"),
    BEYOND_TRIANGLES: ("contribution", r"$\hat{p}^{(2)}_{d}$"),
}
_MEASURE_NAMES = {"ratio": "observed / null", "difference": "observed \N{MINUS SIGN} null"}
_TOP_OF_SEVERAL = 5
_WIDTH = 10.0
_LETTERS_AN_INCH, _LETTERS_A_KEY = 12, 7


@dataclass(frozen=True)
class Legend:
    """The colour and the label of each null model, by its name."""

    colours: Mapping[Any, str]
    labels: Mapping[Any, str]

    @classmethod
    def of(cls, graphs: Sequence[Compared], is_ladder: bool) -> Legend:
        """A rung of the ladder has the same colour in every figure."""
        from matplotlib import colormaps
        from matplotlib.colors import to_hex

        names = list(dict.fromkeys(name for graph in graphs for name in graph.outcomes))
        if is_ladder:
            rungs = {name: i for i, name in enumerate(LADDER) if name in names}
            colours = {name: _COLOURS[i] for name, i in rungs.items()}
            return cls(colours, {n: f"+ {n}" if i else f"same {n}" for n, i in rungs.items()})
        palette: Sequence[str] = _COLOURS
        if len(names) > len(palette):
            palette = [to_hex(colormaps["turbo"](i / len(names))) for i in range(len(names))]
        return cls(dict(zip(names, palette, strict=False)), {name: as_text(name) for name in names})

    def add_to(self, figure: Figure, with_observed: bool) -> None:
        from matplotlib.lines import Line2D

        named = {OBSERVED_COLOUR: "observed"} if with_observed else {}
        named |= {colour: self.labels[name] for name, colour in self.colours.items()}
        keys = [Line2D([], [], color=c, marker="o", label=label) for c, label in named.items()]
        letters = [len(label) + _LETTERS_A_KEY for label in named.values()]
        room = _LETTERS_AN_INCH * figure.get_figwidth()
        style: dict[str, Any] = {"frameon": False, "columnspacing": 1.5, "handletextpad": 0.4}
        if keys:
            columns = len(keys) if sum(letters) <= room else max(1, int(room // max(letters)))
            figure.legend(handles=keys, loc="outside upper center", ncols=columns, **style)
        if marks := marker_keys(figure.axes):
            style |= {"fontsize": "small", "labelcolor": GREY, "ncols": len(marks)}
            figure.legend(handles=marks, loc="outside lower center", **style)


def plot_comparison(graphs: Sequence[Compared], is_ladder: bool, max_dim: int | None) -> Figure:
    require_matplotlib()
    import matplotlib.pyplot as plt

    max_dim = optional_whole_number("max_dim", max_dim, least=2)
    figure, legend = plt.figure(layout="constrained"), Legend.of(graphs, is_ladder)
    if len(graphs) == 1:
        return _draw_one(figure, graphs[0], legend, max_dim)
    return draw_several(figure, graphs, legend, max_dim)


def _draw_one(figure: Figure, graph: Compared, legend: Legend, max_dim: int | None) -> Figure:
    figure.set_size_inches(_WIDTH, 6.4)
    for row, of_effects in zip(_panels(figure, 2, len(QUANTITIES)), (True, False), strict=True):
        for ax, quantity in zip(row, QUANTITIES, strict=True):
            draw_by_dimension(ax, graph, quantity, legend, of_effects, max_dim)
    whose = [] if graph.label == ONLY_GRAPH else [as_text(graph.label)]
    note(figure.axes[-2], [*whose, *_left_out([graph])])
    legend.add_to(figure, with_observed=True)
    return figure


def draw_by_dimension(
    ax: Axes,
    graph: Compared,
    quantity: str,
    legend: Legend,
    of_effects: bool,
    max_dim: int | None = None,
) -> None:
    """The effect sizes, or else the observed values and those of the null models."""
    from matplotlib.ticker import MaxNLocator

    first = 2 if of_effects else 1
    top = max(first, min(graph.top, max_dim or graph.top))
    dimensions = range(first, top + 1)
    series = {
        colour: [dot for d in dimensions for dot in _dots(graph, name, quantity, d, d, of_effects)]
        for name, colour in _series(legend, of_effects)
    }
    _draw(ax, series, quantity, of_effects, horizontal=False)
    name, symbol = _SYMBOLS[quantity]
    ax.set(xlabel="dimension $d$", xlim=(first - 0.5, top + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if of_effects:
        ax.set_title(f"{name} {symbol}", fontsize="medium", pad=9)
    ax.set_ylabel(_MEASURE_NAMES[MEASURES[quantity]] if of_effects else f"{name} {symbol}")
    if not of_effects and graph.signature.unknown_from is not None:
        note(ax, [f"d ≥ {graph.signature.unknown_from} is unknown, not zero."])


def draw_several(
    figure: Figure, graphs: Sequence[Compared], legend: Legend, max_dim: int | None
) -> Figure:
    """A row of panels for each quantity. Without null models they show the observed values."""
    by_size = sorted(graphs, key=lambda graph: -graph.signature.simplices.get(0, 0))
    largest = {graph.label for graph in by_size[:MOST_GRAPHS]}
    shown, of_effects = [graph for graph in graphs if graph.label in largest], bool(legend.colours)
    dimensions = range(2, _top_worth_drawing(shown, max_dim) + 1)
    height = len(shown) * (0.12 + 0.05 * max(len(legend.colours), 2)) + 0.85
    figure.set_size_inches(max(7.5, 1.6 + 2.1 * len(dimensions)), len(QUANTITIES) * height + 0.9)
    panels = _panels(figure, len(QUANTITIES), len(dimensions))
    for row, quantity in zip(panels, QUANTITIES, strict=True):
        for ax, d in zip(row, dimensions, strict=True):
            series = {
                colour: [
                    dot
                    for place, graph in enumerate(shown)
                    for dot in _dots(graph, name, quantity, d, place, of_effects)
                ]
                for name, colour in _series(legend, of_effects)
            }
            _draw(ax, series, quantity, of_effects, horizontal=True)
            name_rows(ax, [as_text(graph.label) if ax is row[0] else "" for graph in shown])
            name, symbol = _SYMBOLS[quantity]
            ax.set_title(f"{name} {symbol.replace('{d}', f'{{{d}}}')}", fontsize="medium")
            if of_effects:
                ax.set_xlabel(_MEASURE_NAMES[MEASURES[quantity]], fontsize="small", color=GREY)
    fewer = [f"The {len(shown)} largest of {len(graphs):,}."] * (len(shown) < len(graphs))
    note(panels[-1][len(dimensions) // 2], [*fewer, *_left_out(shown)])
    legend.add_to(figure, with_observed=False)
    return figure


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """For horizontal dots, from the top down."""
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", labelsize="small")
    ax.spines["left"].set_visible(False)
    for place in range(0, len(names), 2):
        ax.axhspan(place - 0.5, place + 0.5, color="0.955", linewidth=0, zorder=0)


def _panels(figure: Figure, rows: int, columns: int) -> list[list[Axes]]:
    panels: list[list[Axes]] = figure.subplots(rows, columns, squeeze=False).tolist()
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return panels


def _series(legend: Legend, of_effects: bool) -> list[tuple[Any, str]]:
    """The names and colours to draw. The observed graph has the name `...`."""
    return [(..., OBSERVED_COLOUR)] * (not of_effects) + list(legend.colours.items())


def _dots(
    graph: Compared, null: Any, quantity: str, d: int, place: int, of_effects: bool
) -> list[Dot]:
    """One dot, or none where there is no value."""
    if null is ...:
        if (point := points_of(graph.signature, quantity).get(d)) is None:
            return []
        few = is_a_handful(graph.signature, d, graph.distinct)
        return [Dot(place, float(point.value), point.low, point.high, few, True, point.estimated)]
    outcome = graph.outcomes.get(null)
    if outcome is None or (effect := outcome.effects[quantity].get(d)) is None:
        return []
    if of_effects:
        return [Dot.of(place, effect, MEASURES[quantity])]
    counts = outcome.effects["simplices"]
    simplices = counts[d].mean if d in counts else 0
    if quantity == "simplices" and not simplices:  # A log scale has no zero.
        return []
    return [Dot.of(place, effect, "mean")._replace(few_simplices=simplices < ENOUGH_SIMPLICES)]


def _draw(
    ax: Axes, series: Mapping[str, Sequence[Dot]], quantity: str, of_effects: bool, horizontal: bool
) -> None:
    log = MEASURES[quantity] == "ratio" if of_effects else quantity == "simplices"
    draw_dots(ax, series, reference=1 if log else 0, log=log, horizontal=horizontal)


def _top_worth_drawing(graphs: Sequence[Compared], max_dim: int | None) -> int:
    """`max_dim` as far as there are simplices, or else the last in which a graph has enough."""
    counts = [item for graph in graphs for item in graph.signature.simplices.items()]
    if max_dim is not None:
        return max(2, min(max_dim, max((d for d, _ in counts), default=0)))
    outcomes = [outcome for graph in graphs for outcome in graph.outcomes.values()]
    effects = [item for outcome in outcomes for item in outcome.effects["simplices"].items()]
    enough = [d for d, effect in effects if not effect.few_simplices]
    enough = enough or [d for d, count in counts if count >= ENOUGH_SIMPLICES]
    return min(max([2, *enough]), _TOP_OF_SEVERAL)


def _left_out(graphs: Sequence[Compared]) -> list[str]:
    names = dict.fromkeys(as_text(name) for graph in graphs for name in graph.left_out)
    where = " for some graphs" * (len(graphs) > 1)
    return [f"Left out{where}: {', '.join(names)}."] if names else []
