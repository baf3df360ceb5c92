"""The sentences that open a report. They use no value that is marked as doubtful."""

import math

from nx_simplex.stats.compared import Compared, Outcome
from nx_simplex.stats.effects import Effect

_KEPT = {"groups": "edges between groups", "distances": "edges by distance"}
_KEPT["simplex_counts"] = "simplex counts"
# Above the lowest dimension, a ratio is quoted only if the null mean is known this well.
_LARGEST_RELATIVE_ERROR = 0.1


def findings(graph: Compared) -> str:
    # The sentences are about counts, which the rung with the signature keeps.
    outcomes = {name: outcome for name, outcome in graph.outcomes.items() if name != "signature"}
    sound = {name: e for name, outcome in outcomes.items() if (e := _sound(outcome))}
    if not sound:
        return f"{_counts(graph)} {_why_no_comparison(graph)}"
    weakest, strictest = next(iter(sound)), next(reversed(sound))
    effects, preserve = sound[strictest], graph.outcomes[strictest].preserve or ()
    dimensions = dict.fromkeys([min(effects), max(effects)])
    sizes = " and ".join(_size(effects[d], d) for d in dimensions)
    sentences = [
        f"Against random graphs with the same {kept_text(preserve)}, the graph has {sizes}."
    ]
    # The higher of those dimensions in which both can be compared.
    if weakest != strictest and (shared := sound[weakest].keys() & dimensions.keys()):
        d, less = max(shared), kept_text(graph.outcomes[weakest].preserve or ())
        sentences.append(f"With only the same {less} it has {_size(sound[weakest][d], d)}.")
    free = {"groups": "cell types", "distances": "distance"}
    if names := [name for kept, name in free.items() if kept not in preserve]:
        sentences.append(f"This does not control for {' or '.join(names)}.")
    return " ".join(sentences)


def kept_text(preserve: tuple[str, ...]) -> str:
    """What follows "the same"."""
    *first, last = [_KEPT.get(name, name) for name in preserve] or ["density"]
    return f"{', '.join(first)} and {last}" if first else last


def _sound(outcome: Outcome) -> dict[int, Effect]:
    effects = {
        d: effect
        for d, effect in outcome.effects["simplices"].items()
        if d >= 2
        and effect.converged
        and not (effect.few_simplices or effect.estimated or effect.preserved)
    }
    return {d: e for d, e in effects.items() if d == min(effects) or _is_precise(e)}


def _is_precise(effect: Effect) -> bool:
    deviation = (effect.high - effect.low) / 4
    return deviation / math.sqrt(effect.samples) <= _LARGEST_RELATIVE_ERROR * effect.mean


def _size(effect: Effect, d: int) -> str:
    remark = " (within the range of the random graphs)" * effect.is_typical
    ratio = effect.ratio
    shown = f"{ratio:.2f}" if 1 <= ratio < 2 else f"{float(f'{ratio:.2g}'):,.12g}"
    return f"{shown} times as many {d}-simplices{remark}"


def _counts(graph: Compared) -> str:
    signature = graph.signature
    top = max(signature.simplices, default=0)
    if signature.unknown_from is not None or top == signature.max_dim:
        return f"The graph has simplices up to dimension {top} at least."
    return f"The graph has simplices up to dimension {top}."


def _why_no_comparison(graph: Compared) -> str:
    if not graph.outcomes:
        return "It was not compared with null models."
    if not any(outcome.converged for outcome in graph.outcomes.values()):
        return "No null model converged, so no finding is drawn."
    return (
        "No finding is drawn: each comparison above the edges rests on a handful of simplices, on "
        "an estimate, or on null models that did not converge or cannot differ from the graph."
    )
