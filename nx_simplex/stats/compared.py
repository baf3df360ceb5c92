"""What a comparison found for each graph, without the graphs and samples themselves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.signature import Signature
from nx_simplex.signature.points import ENOUGH_SIMPLICES
from nx_simplex.stats.controls import Controls
from nx_simplex.stats.effects import Alternative, Effect, has_converged
from nx_simplex.stats.ladder import ONLY_GRAPH
from nx_simplex.stats.quantities import QUANTITIES, signature_effects


@dataclass(frozen=True)
class Outcome:
    """Of one null model. `effects` is by quantity, and then by dimension."""

    preserve: tuple[str, ...] | None
    diagnostics: Diagnostics | None
    effects: dict[str, dict[int, Effect]]

    @property
    def converged(self) -> bool | None:
        return has_converged(self.diagnostics)

    def fields(self) -> dict[str, Any]:
        return vars(self) | {"effects": _each_effect(vars, self.effects)}

    @classmethod
    def of(cls, effects: Any, **fields: Any) -> Outcome:
        return cls(effects=_each_effect(lambda effect: Effect(**effect), effects), **fields)


def _each_effect(convert: Callable[[Any], Any], effects: Any) -> dict[str, dict[int, Any]]:
    return {name: {d: convert(e) for d, e in column.items()} for name, column in effects.items()}


@dataclass(frozen=True)
class Compared:
    """`outcomes` and `left_out`, which gives reasons, are by the name of the null model."""

    name: Any
    label: str
    signature: Signature
    outcomes: dict[Any, Outcome]
    left_out: dict[Any, str]
    # The sets of nodes that hold its simplices, in the dimensions in which they were counted.
    distinct: dict[int, int] = field(default_factory=dict)

    def fields(self) -> dict[str, Any]:
        """For a pickle, without the classes that are not public. `of` takes them."""
        return vars(self) | {"outcomes": {name: o.fields() for name, o in self.outcomes.items()}}

    @classmethod
    def of(cls, outcomes: Any, **fields: Any) -> Compared:
        return cls(outcomes={name: Outcome.of(**o) for name, o in outcomes.items()}, **fields)

    @property
    def top(self) -> int:
        """The last dimension with simplices, or with more than a handful in a null model."""
        counts = (item for o in self.outcomes.values() for item in o.effects["simplices"].items())
        in_nulls = (d for d, effect in counts if effect.mean >= ENOUGH_SIMPLICES)
        return max([0, *self.signature.simplices, *in_nulls])


def compared_graphs(
    controls: Controls, alternative: Alternative, quantities: Sequence[str] = QUANTITIES
) -> list[Compared]:
    found = {
        observed: Compared(
            observed.name, observed.label, signature, {}, {}, controls.distinct[observed]
        )
        for observed, signature in controls.signatures.items()
    }
    for null, measured in controls.measured.items():
        graph, diagnostics = found[null.observed], measured.diagnostics
        effects = signature_effects(
            graph.signature,
            measured.signatures,
            quantities,
            alternative,
            diagnostics,
            graph.distinct,
        )
        graph.outcomes[null.name] = Outcome(null.options.get("preserve"), diagnostics, effects)
    for null, reason in controls.left_out.items():
        found[null.observed].left_out[null.name] = reason
    return list(found.values())


def warnings_of(graphs: Sequence[Compared], remedy: str) -> list[str]:
    """Each once, with all the null models that it is about. `remedy` is for those left out."""
    about: dict[str, list[str]] = {}
    for graph in graphs:
        whose = "" if graph.label == ONLY_GRAPH else f" of {graph.label}"
        for null, outcome in graph.outcomes.items():
            for message in outcome.diagnostics.warnings if outcome.diagnostics else ():
                about.setdefault(f": {message}", []).append(f"{null!r}{whose}")
        for null, reason in graph.left_out.items():
            about.setdefault(f" are left out: {reason}. {remedy}", []).append(f"{null!r}{whose}")
    return [f"null models {', '.join(names)}{message}" for message, names in about.items()]
