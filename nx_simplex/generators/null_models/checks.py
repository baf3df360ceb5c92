"""Compares the samples with the observed graph, and words what looks wrong."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from nx_simplex._runtime.deadline import duration
from nx_simplex.generators.null_models.diagnostics import Diagnostics, SampledQuantity, number
from nx_simplex.generators.null_models.measures import (
    DEGREE_PRODUCT,
    EDGE_LENGTH,
    EDGES_KEPT,
    LARGEST_DEGREE,
    PAIRS,
    Measures,
    watched,
)
from nx_simplex.generators.null_models.problem import Problem, Quantity
from nx_simplex.generators.null_models.summary import Summary
from nx_simplex.generators.null_models.uniform.convergence import HIGHEST_R_HAT
from nx_simplex.signature import Signature

_LEAST_ACCEPTANCE = 0.005
_MOST_EDGES_KEPT = 0.9
_DEGREE_FACTOR, _COUNT_FACTOR = 5, 10


def diagnose(
    problem: Problem,
    preserve: tuple[str, ...],
    signatures: Sequence[Signature],
    measures: Sequence[Measures],
    chains: Summary,
) -> Diagnostics:
    """The observed graph comes first in `signatures` and `measures`."""
    compared = {}
    for name, quantity, d in _names(problem, signatures):
        # What a count does not list is zero, as far as it went.
        values = [
            found.get(
                name, math.nan if quantity == Quantity.PROBABILITY or _stops_below(s, d) else 0
            )
            for found, s in zip(measures, signatures, strict=True)
        ]
        compared[name] = SampledQuantity(values[0], values[1:])
    fixed = {c.name for c in problem.constraints if c.side == 0}
    # An empty dimension keeps its p_d at zero too.
    fixed |= {f"p_{c.d}" for c in problem.constraints if c.d and c.target == 0}
    fixed |= {LARGEST_DEGREE} if problem.fixed_degrees else set()
    diagnostics = Diagnostics(
        preserve=preserve,
        targeted={name: c for name, c in compared.items() if name in fixed},
        untargeted={name: c for name, c in compared.items() if name not in fixed},
        edges_kept=[found[EDGES_KEPT] for found in measures[1:]],
        edges_kept_by_chance=_kept_by_chance(problem),
        steps=chains.steps,
        sweeps=chains.steps / max(problem.m, 1),
        search_steps=chains.search_steps,
        acceptance=chains.acceptance,
        r_hat=chains.r_hat,
        effective_sample_size=chains.sizes,
        warnings=[],
        converged=chains.converged,
        traces=chains.traces,
        method=chains.method,
        at_arrival=chains.at_arrival,
        restarts=chains.restarts,
    )
    diagnostics.warnings.extend(_about_convergence(problem, chains))
    if problem.m and chains.seconds_needed is None and "edges" not in preserve:
        diagnostics.warnings.extend(_about_freedom(problem, diagnostics))
    if problem.top > 1:
        diagnostics.warnings.extend(_about_cliques(problem, signatures))
        diagnostics.warnings.extend(_about_drift(problem, diagnostics))
    return diagnostics


def _stops_below(signature: Signature, d: int) -> bool:
    return (
        signature.max_dim is not None
        and signature.max_dim < d
        and (signature.max_dim in signature.simplices)
    )


def _names(
    problem: Problem, signatures: Sequence[Signature]
) -> Iterator[tuple[str, Quantity | None, int]]:
    ranges = {
        Quantity.PROBABILITY: list(signatures[0].probabilities)[1:],
        Quantity.SIMPLICES: range(2, max(len(signature.simplices) for signature in signatures)),
        Quantity.ALMOST_SIMPLICES: [problem.top] * (problem.top > 2),
    }
    for quantity, dimensions in ranges.items():
        yield from ((quantity.named(d), quantity, d) for d in dimensions)
    names = [LARGEST_DEGREE, DEGREE_PRODUCT, *[PAIRS] * problem.directed]
    names += [EDGE_LENGTH] * (EDGE_LENGTH in watched(problem))
    yield from ((name, None, 0) for name in names)


def _kept_by_chance(problem: Problem) -> float:
    assert problem.observed is not None
    indptr, targets = problem.observed
    arcs = len(targets)
    chances = np.full(1, arcs / max(problem.n * (problem.n - 1), 1))
    groups = np.zeros(problem.n, np.int32)
    if problem.classes is not None:
        chances = problem.classes.chances(problem.observed)
        groups = problem.classes.partition.groups
    if arcs and problem.fixed_degrees and not problem.keeps_skeleton:
        out_degrees, in_degrees = np.diff(indptr), np.bincount(targets, minlength=problem.n)
        for degrees, ends in (out_degrees, problem.observed.sources()), (in_degrees, targets):
            means = np.bincount(groups, degrees) / np.bincount(groups)
            chances = chances * degrees[ends] / means[groups[ends]]
    return float(np.minimum(1, chances).mean())


def _about_convergence(problem: Problem, chains: Summary) -> Iterator[str]:
    yield from (f"{count:,} samples {doubt}" for doubt, count in chains.doubts.items())
    if chains.has_failed or not (chains.converged or chains.doubts):
        reason, advice = why_unconverged(problem, chains)
        yield (
            f"{reason}. The samples meet their constraints, but do not trust statistics of "
            f"them. {advice}"
        )


def why_unconverged(problem: Problem, chains: Summary) -> tuple[str, str]:
    """The reason, and advice for a caller in Python."""
    r_hats = {name: r for name, r in chains.r_hat.items() if r >= HIGHEST_R_HAT}
    sizes = [size for size in chains.sizes.values() if not math.isnan(size)]
    less = "preserve less" + (", lower max_dim or raise rtol" if problem.top > 1 else "")
    if r_hats:
        name = max(r_hats, key=r_hats.__getitem__)
        cause = f"R-hat is {r_hats[name]:.2f} for {name}, and should be below {HIGHEST_R_HAT}"
    elif chains.off_centre:
        cause = f"the mean of {', '.join(chains.off_centre)} is off its target"
    elif chains.is_cut:
        cause = "they stayed outside the tolerance for too long"
    else:
        cause = f"their traces are worth only {min(sizes, default=0):.0f} independent points"
    if chains.seconds_needed is not None:
        needed = f"they need {duration(chains.seconds_needed)} or more, past the time limit"
        cause, advice = needed + f", and {cause}" * bool(r_hats), f"Raise time_limit, or {less}"
    elif not chains.has_far_start:
        cause = (
            "no chain from a random graph reached the constraints, so nothing shows that the "
            "others have left the observed graph behind"
        )
        advice = less.capitalize()
    else:
        advice = f"Leave out sweeps, or {less}" if chains.is_fixed_length else less.capitalize()
    return f"the chains have not converged: {cause}", advice


def _about_freedom(problem: Problem, diagnostics: Diagnostics) -> Iterator[str]:
    kept, chance = fmean(diagnostics.edges_kept), diagnostics.edges_kept_by_chance
    # An exchange of two nodes of equal degree only renames them.
    rates = [rate for kind, rate in diagnostics.acceptance.items() if kind != "exchange"]
    shapes = [c.samples for c in diagnostics.untargeted.values()]
    is_one_shape = not problem.fixed_degrees and problem.top > 1 and len(diagnostics.edges_kept) > 3
    is_one_shape = is_one_shape and all(np.ptp(np.nan_to_num(values)) == 0 for values in shapes)
    if kept >= _MOST_EDGES_KEPT or is_one_shape or (rates and max(rates) < _LEAST_ACCEPTANCE):
        yield (
            "the constraints leave almost no freedom: few moves are possible, and the samples are "
            "all much the same graph, so a test against them says little. Preserve less"
        )
    elif kept > 2 * chance + 0.1 and problem.m * len(diagnostics.edges_kept) > 100:
        yield (
            f"the samples keep {kept:.0%} of the observed edges where chance is {chance:.0%}, "
            f"so they are much like the observed graph"
        )


def _about_cliques(problem: Problem, signatures: Sequence[Signature]) -> Iterator[str]:
    """Above the targeted dimensions, spare simplices can gather in one clique."""
    observed, *samples = signatures
    top = len(observed.simplices) - 1
    if any(c.target == 0 and c.d for c in problem.constraints):
        return
    highest = max(len(sample.simplices) for sample in samples) - 1
    is_known = not _stops_below(observed, top + 1)
    # One dimension more happens by chance, and on a small graph so may two.
    is_larger = is_known and fmean(len(s.simplices) - 1 for s in samples) >= top + 2
    richer = [
        d
        for d in range(problem.top, highest + 1)
        if not _stops_below(observed, d)
        and fmean(s.simplices.get(d, 0) for s in samples)
        > _COUNT_FACTOR**2 * (observed.simplices.get(d, 0) + 10)
    ]
    if is_larger or richer:
        is_free = all(c.d < problem.top for c in problem.constraints)
        more = " or more" * any(_stops_below(sample, highest + 1) for sample in samples)
        yield (
            "the samples hold a clique that the observed graph lacks: they have simplices on up to "
            f"{highest + 1} nodes{more}{f', and it on {top + 1}' * is_known}. "
            + ("Leave out free_above" if is_free else "Raise max_dim")
        )


def _about_drift(problem: Problem, diagnostics: Diagnostics) -> Iterator[str]:
    """Ratios leave much free: a match can have a hub, or simplices, that the original lacks."""
    factors = {f"N_{d}": _COUNT_FACTOR for d in range(2, problem.top)} | {
        LARGEST_DEGREE: _DEGREE_FACTOR
    }
    far = [
        f"{name} is {number(mean)} against {number(c.observed)}"
        for name, c in diagnostics.untargeted.items()
        if name in factors
        # The offset keeps counts of a handful from looking far apart.
        and abs(math.log(((mean := fmean(c.samples)) + 10) / (c.observed + 10)))
        > math.log(factors[name])
    ]
    if far:
        yield (
            f"the samples are far from the observed graph in what was not targeted: "
            f'{", ".join(far)}. Preserving "degrees" and "simplex_counts" ties these down'
        )
