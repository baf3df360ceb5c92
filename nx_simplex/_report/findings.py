"""The sentences that open a report. They use no value that is marked as doubtful."""

import math
from collections.abc import Sequence

from nx_simplex.stats.compared import Compared, Outcome
from nx_simplex.stats.effects import Effect
from nx_simplex.stats.ladder import Null

_KEPT = {"groups": "edges between groups", "distances": "edges by distance"}
_KEPT["simplex_counts"] = "simplex counts"
# Above the lowest dimension, a ratio is quoted only if the null mean is known this well.
_LARGEST_RELATIVE_ERROR = 0.1


def findings(graph: Compared, ladder: Sequence[Null]) -> str:
    """They are about the strictest null model, since a weaker one can make any effect look huge."""
    # The sentences are about counts, which the rung with the signature keeps.
    rungs = {null.name: null.options["preserve"] for null in ladder if null.name != "signature"}
    if not rungs:
        return f"{_counts(graph)} It was not compared with null models."
    strictest, preserve = rungs.popitem()
    if strictest not in graph.outcomes:
        return (
            f"There is no finding yet: the random graphs with the same {kept_text(preserve)} did "
            "not finish, and the weaker controls below can overstate an effect many times. Run the "
            "command at the end of this page with --time-limit inf --ladder-time inf, and with "
            "--checkpoint FILE to keep its work."
        )
    if not (effects := _sound(graph.outcomes[strictest])):
        return (
            f"{_counts(graph)} No finding is drawn: each comparison above the edges rests on a "
            "handful of simplices, on an estimate, or on null models that cannot differ from "
            "the graph."
        )
    weakest = next(iter(graph.outcomes))
    sound = _sound(graph.outcomes[weakest])
    dimensions = dict.fromkeys([min(effects), max(effects)])
    sizes = " and ".join(_size(effects[d], d) for d in dimensions)
    sentences = [
        f"Against random graphs with the same {kept_text(preserve)}, the graph has {sizes}."
    ]
    # The higher of those dimensions in which both can be compared.
    if weakest != strictest and (shared := sound.keys() & dimensions.keys()):
        d, less = max(shared), kept_text(graph.outcomes[weakest].preserve or ())
        sentences.append(f"With only the same {less} it has {_size(sound[d], d)}.")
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
        if d >= 2 and not (effect.few_simplices or effect.estimated or effect.preserved)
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
