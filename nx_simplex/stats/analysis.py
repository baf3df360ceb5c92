"""The numbers of a report: a graph and its groups, each against its ladder of null models."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from nx_simplex._counting.options import Options
from nx_simplex.algorithms.wedges import MOTIFS, Wedges
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.graph import SimplexGraph, checked_thresholds
from nx_simplex.homology.persistence import Curves
from nx_simplex.signature import Signature
from nx_simplex.stats._betti import Betti, CheapBetti, null_values
from nx_simplex.stats.compared import Compared, compared_graphs, warnings_of
from nx_simplex.stats.controls import Controls, Measured
from nx_simplex.stats.effects import Effect, effect_of, has_a_choice_of_method
from nx_simplex.stats.jackknife import Dimension, jackknife
from nx_simplex.stats.ladder import LADDER, Null, Observed, ladder_of
from nx_simplex.stats.quantities import BEYOND_TRIANGLES, QUANTITIES

MOST_GROUPS_COMPARED = 10
# The rungs that have all of the time limit. The others, and the groups, have the ladder's time.
_ALWAYS = LADDER[:2]
# Errors go up to the dimension that makes so many simplices, which take some ten seconds.
_CHEAP_SIMPLICES, _SHARE_OF_TIME_LEFT = 5e8, 0.25

Motifs = dict[str, float]


@dataclass(frozen=True)
class Request:
    """What to analyse. With `k` = 0 no null model is drawn."""

    whole: Observed
    groups: Sequence[Observed]
    k: int
    seed: int
    bins: Any
    ladder_seconds: float
    method: str | None = None

    @cached_property
    def ladders(self) -> tuple[list[Null], list[Null]]:
        """Of the whole graph, and of the largest groups."""
        if not self.k:
            return [], []
        largest = sorted(self.groups, key=lambda group: -len(group.graph))[:MOST_GROUPS_COMPARED]
        return ladder_of([self.whole], self.bins, self.method), ladder_of(largest, self.bins)

    @cached_property
    def thresholds(self) -> list[float]:
        """Minimum weights, of which the first keeps every edge. None if all edges weigh alike."""
        graph = self.whole.graph
        found = [] if graph.weights is None else checked_thresholds(graph, None)
        return found if len(found) > 1 else []

    def most_counts(self) -> int:
        graphs = 1 + len(self.groups) + len(self.thresholds[1:])
        return graphs + self.k * sum(map(len, self.ladders))


@dataclass(frozen=True)
class Analysis:
    """The `null_` fields are by null model. Without motifs, `motifs` is empty, and `betti` is None
    if it is not cheap. `errors` has the dimensions that are."""

    request: Request
    whole: Compared
    groups: list[Compared]
    motifs: Motifs
    null_motifs: dict[str, dict[str, Effect]]
    null_p_2: dict[str, list[float]]
    betti: Betti | None
    null_betti: dict[str, dict[int, Effect]]
    warnings: list[str]
    by_threshold: dict[float, Signature]
    errors: dict[int, Dimension]
    betti_curves: Curves | None


def analyse(
    request: Request, options: Options, count: Callable[[SimplexGraph], Signature]
) -> Analysis:
    """What there is no time for is left out, with a warning."""
    graph, deadline = request.whole.graph, options.deadline
    has_motifs = graph.is_directed() and (options.max_dim is None or options.max_dim >= 2)
    motifs_of = partial(_motifs, options=options) if has_motifs else None
    controls = Controls(request.k, request.seed, options, count)
    ladder, of_groups = request.ladders
    # A reader of the page must see the warnings too, not only whoever made it.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        motifs = motifs_of(graph) if motifs_of else {}
        controls.count_observed([request.whole, *request.groups])
        betti = CheapBetti(graph, controls.signatures[request.whole], options)
        errors = _cheap_errors(graph, controls.signatures[request.whole], options)
        betti_curves = betti.by_threshold(graph)
        controls.extra = lambda each: (motifs_of(each) if motifs_of else {}, betti.of_sample(each))
        stronger = [count(graph.threshold(least)) for least in request.thresholds[1:]]
        controls.measure(ladder[: len(_ALWAYS)], deadline)
        # Half of what is left is kept back for the groups.
        seconds = deadline.seconds_left() / (2 if of_groups else 1)
        controls.measure(
            ladder[len(_ALWAYS) :], deadline.within(min(request.ladder_seconds, seconds))
        )
        controls.extra = None
        controls.measure(of_groups, deadline.within(request.ladder_seconds))
    whole, *groups = compared_graphs(controls, "two-sided", (*QUANTITIES, BEYOND_TRIANGLES))
    null_motifs, null_p_2, null_betti = {}, {}, {}
    for null in ladder:
        if (measured := controls.measured.get(null)) is None:
            continue
        simplices = whole.outcomes[null.name].effects["simplices"]
        of_motifs, of_betti = zip(*measured.extras, strict=True)
        null_motifs[null.name] = {
            motif: _effect(value, [each[motif] for each in of_motifs], measured, simplices.get(2))
            for motif, value in motifs.items()
        }
        null_betti[null.name] = {
            d: _effect(value, values, measured, simplices.get(d))
            for d, value in (betti.observed or {}).items()
            if (values := null_values(of_betti, d))
        }
        null_p_2[null.name] = [
            s.probabilities[2] for s in measured.signatures if 2 in s.probabilities
        ]
    messages = [str(warning.message) for warning in caught]
    remedy = "More time is given by --time-limit and --ladder-time"
    # That advice is for a caller in Python, who chooses what to preserve.
    messages += [m.removesuffix(". Preserve less") for m in warnings_of([whole, *groups], remedy)]
    by_threshold = dict(zip(request.thresholds, [whole.signature, *stronger], strict=False))
    measures = motifs, null_motifs, null_p_2, betti.observed, null_betti
    once = [*dict.fromkeys(messages)]
    return Analysis(request, whole, groups, *measures, once, by_threshold, errors, betti_curves)


def _cheap_errors(
    graph: SimplexGraph, signature: Signature, options: Options
) -> dict[int, Dimension]:
    counts = signature.simplices
    top: int | None = sum(total <= _CHEAP_SIMPLICES for total in accumulate(counts.values())) - 1
    if signature.exact and top == len(counts) - 1:
        top = options.max_dim
    deadline = options.deadline.within(_SHARE_OF_TIME_LEFT * options.deadline.seconds_left())
    try:
        return (
            jackknife(graph, None, Options(top, options.threads, False, deadline)) if counts else {}
        )
    except TooExpensiveError:
        return {}


def _effect(
    observed: float, values: Sequence[float], measured: Measured, simplices: Effect | None
) -> Effect:
    """Of a measure that rests on these `simplices`."""
    effect = effect_of(observed, values, "two-sided", None)
    return replace(
        effect,
        depends_on_method=not effect.preserved and has_a_choice_of_method(measured.diagnostics),
        preserved=bool(effect.preserved),
        converged=measured.converged,
        few_simplices=simplices is None or simplices.few_simplices,
    )


def _motifs(graph: SimplexGraph, options: Options) -> Motifs:
    found: Motifs = {}
    wedges = Wedges(graph, Options(None, options.threads, False, options.deadline))
    for strict in False, True:
        ratios = wedges.ratios(strict)
        found |= {motif + ", strict" * strict: ratios[motif] for motif in MOTIFS}
    return found | {"chance": ratios["chance"]}
