"""What a set of null models achieved, and whether their chains can be trusted."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

import numpy as np

from nx_simplex.generators._null_models.convergence import convergence
from nx_simplex.generators._null_models.observed import degrees, reciprocal_pairs, shared_edges
from nx_simplex.generators._null_models.problem import Problem
from nx_simplex.generators._null_models.run import Drawn
from nx_simplex.generators._null_models.sample import Sample

_HIGHEST_R_HAT = 1.2
# With fewer chains R-hat is too noisy for that threshold, and only a gross value counts.
_ENOUGH_CHAINS, _GROSS_R_HAT = 4, 3.0
_LEAST_ACCEPTANCE = 0.005
_WIDEST_FACTOR = 5


@dataclass(frozen=True)
class Comparison:
    """One quantity in the observed graph and in each sample. NaN stands for an undefined p_d."""

    observed: float
    samples: list[float]


@dataclass(frozen=True, repr=False)
class Diagnostics:
    """The record of a call of `null_models`. It prints as a report.

    Quantities have names such as "p_2", "N_3", "largest degree" and "reciprocal pairs".

    Attributes
    ----------
    preserve : tuple of str
    targeted, untargeted : dict
        For each quantity its ``.observed`` value and its value in each of the ``.samples``.
    edges_kept : list of float
        For each sample, the share of the observed edges that it has too.
    edges_kept_by_chance : float
        That share if edges fell at random; given the degrees, approximately, if they are kept.
    steps, sweeps : int, float
        The length of each sample's stationary chain, in all and for each edge; 0 if samples were
        drawn directly.
    search_steps : list of int
        The steps that each sample took to reach the targets.
    acceptance : dict
        The share of proposals that the stationary chains accepted, by kind of move.
    r_hat, effective_sample_size : dict
        For each free quantity that was traced, over the second halves of all chains. NaN if it
        never varied.
    warnings : list of str
        What looks wrong.
    """

    preserve: tuple[str, ...]
    targeted: dict[str, Comparison]
    untargeted: dict[str, Comparison]
    edges_kept: list[float]
    edges_kept_by_chance: float
    steps: int
    sweeps: float
    search_steps: list[int]
    acceptance: dict[str, float]
    r_hat: dict[str, float]
    effective_sample_size: dict[str, float]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dump`. None stands for NaN, and "inf" for infinity."""
        return {"format": 1, **_plain(asdict(self))}

    def __repr__(self) -> str:
        rows = [["", "observed", "mean", "least", "most", "R-hat", "ESS"]]
        for heading, group in ("targeted", self.targeted), ("not targeted", self.untargeted):
            if group:
                rows.append([heading, *[""] * 6])
                rows += [self._row(name, c.observed, c.samples) for name, c in group.items()]
        rows.append(self._row("edges kept", 1, self.edges_kept))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in rows
        ]
        lines.append(f"By chance a sample keeps {self.edges_kept_by_chance:.3g} of the edges.")
        if self.steps:
            rates = ", ".join(f"{kind} {rate:.1%}" for kind, rate in self.acceptance.items())
            length = f"{self.steps:,} steps ({self.sweeps:,.0f} sweeps)"
            lines.append(f"Each chain took {length}. Accepted: {rates}.")
        else:
            lines.append("The samples are exactly uniform: no chain was needed.")
        return "\n".join([*lines, *(f"Warning: {message}." for message in self.warnings)])

    def _row(self, name: str, observed: float, samples: list[float]) -> list[str]:
        known = [value for value in samples if not math.isnan(value)] or [math.nan]
        values = [_number(value) for value in (observed, fmean(known), min(known), max(known))]
        if math.isnan(r_hat := self.r_hat.get(name, math.nan)):
            return [f"  {name}", *values, "", ""]
        return [f"  {name}", *values, f"{r_hat:.2f}", f"{self.effective_sample_size[name]:.0f}"]


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "inf"
    return value


def diagnose(
    problem: Problem,
    preserve: tuple[str, ...],
    observed: Drawn,
    drawn: Sequence[Drawn],
    samples: Sequence[Sample],
) -> Diagnostics:
    targeted, untargeted = _comparisons(preserve, observed, drawn)
    proposed: Counter[str] = Counter()
    accepted: Counter[str] = Counter()
    for sample in samples:
        proposed.update(sample.proposed)
        accepted.update(sample.accepted)
    mixing = {name: convergence([s.traces[name] for s in samples]) for name in samples[0].traces}
    diagnostics = Diagnostics(
        preserve=preserve,
        targeted=targeted,
        untargeted=untargeted,
        edges_kept=[shared_edges(observed.graph, d.graph) / max(problem.m, 1) for d in drawn],
        edges_kept_by_chance=_kept_by_chance(problem, observed),
        steps=samples[0].steps,
        sweeps=samples[0].steps / max(problem.m, 1),
        search_steps=[sample.search_steps for sample in samples],
        acceptance={kind: accepted[kind] / total for kind, total in proposed.items() if total},
        r_hat={name: r_hat for name, (r_hat, _) in mixing.items()},
        effective_sample_size={name: size for name, (_, size) in mixing.items()},
        warnings=[],
    )
    if problem.m and proposed.total():
        diagnostics.warnings.extend(_chain_doubts(diagnostics, accepted.total() / proposed.total()))
    if problem.goals:
        diagnostics.warnings.extend(_drift(untargeted))
    return diagnostics


def _comparisons(
    preserve: tuple[str, ...], observed: Drawn, drawn: Sequence[Drawn]
) -> tuple[dict[str, Comparison], dict[str, Comparison]]:
    targeted: dict[str, Comparison] = {}
    untargeted: dict[str, Comparison] = {}

    def compare(name: str, kept_by: str, measure: Callable[..., float], *arguments: int) -> None:
        values = [measure(one, *arguments) for one in (observed, *drawn)]
        (targeted if kept_by in preserve else untargeted)[name] = Comparison(values[0], values[1:])

    for d in list(observed.signature.probabilities)[1:]:
        compare(f"p_{d}", "signature", lambda x, d: x.signature.probabilities.get(d, math.nan), d)
    for d in range(2, max(len(one.signature.simplices) for one in (observed, *drawn))):
        compare(f"N_{d}", "simplex_counts", lambda x, d: x.signature.simplices.get(d, 0), d)
    compare("largest degree", "degrees", _largest_degree)
    if observed.graph.is_directed():
        compare("reciprocal pairs", "reciprocity", lambda x: reciprocal_pairs(x.graph))
    return targeted, untargeted


def _largest_degree(drawn: Drawn) -> int:
    out_degrees, in_degrees = degrees(drawn.graph)
    return int((out_degrees + in_degrees * drawn.graph.is_directed()).max(initial=0))


def _kept_by_chance(problem: Problem, observed: Drawn) -> float:
    arcs = problem.m * (1 if problem.directed else 2)
    if not (arcs and problem.fixed_degrees):
        return arcs / max(problem.n * (problem.n - 1), 1)
    assert problem.observed is not None
    out_degrees, in_degrees = degrees(observed.graph)
    sources, targets = problem.observed
    return float(np.minimum(1, out_degrees[sources] * (in_degrees[targets] / arcs)).mean())


def _chain_doubts(diagnostics: Diagnostics, acceptance: float) -> list[str]:
    doubts = []
    limit = _HIGHEST_R_HAT if len(diagnostics.edges_kept) >= _ENOUGH_CHAINS else _GROSS_R_HAT
    unmixed = [f"{name} ({r:.2f})" for name, r in diagnostics.r_hat.items() if r > limit]
    if unmixed:
        doubts.append(
            f"the chains have not mixed: R-hat is above {limit:g} for {', '.join(unmixed)}. The "
            f"samples meet their targets but may not be uniform among such graphs; raise "
            f"sweeps, now {diagnostics.sweeps:,.0f}, tenfold or more, or lower max_dim"
        )
    if acceptance < _LEAST_ACCEPTANCE:
        doubts.append(
            f"the chains hardly move: they accepted {acceptance:.2%} of their proposals. Few "
            f"graphs may meet the constraints; preserve less or raise rtol"
        )
    kept, chance = fmean(diagnostics.edges_kept), diagnostics.edges_kept_by_chance
    if kept > 2 * chance + 0.1:
        doubts.append(
            f"the samples keep {kept:.0%} of the observed edges where chance is {chance:.0%}, "
            f"so they are much like the observed graph"
        )
    return doubts


def _drift(untargeted: dict[str, Comparison]) -> list[str]:
    """Ratios leave much free: a match can have a hub, or simplices, that the original lacks."""
    far = [
        f"{name} is {_number(mean)} against {_number(c.observed)}"
        for name, c in untargeted.items()
        if name.startswith(("N_", "largest"))
        # The offset keeps counts of a handful from looking far apart.
        and abs(math.log(((mean := fmean(c.samples)) + 10) / (c.observed + 10)))
        > math.log(_WIDEST_FACTOR)
    ]
    if not far:
        return []
    return [
        f"the samples are far from the observed graph in what was not targeted: {', '.join(far)}. "
        f'Preserving "degrees" and "simplex_counts" ties these down'
    ]
