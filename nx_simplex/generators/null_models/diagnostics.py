"""What a set of null models achieved, and whether they can be trusted."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field, replace
from statistics import fmean
from typing import TYPE_CHECKING, Any

from nx_simplex._public import public
from nx_simplex.generators.null_models.uniform.convergence import HIGHEST_R_HAT, STRICT_R_HAT
from nx_simplex.graph.partition import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
@dataclass(frozen=True)
class SampledQuantity:
    """One quantity in the observed graph and in each sample.

    NaN stands for an undefined p_d, and for a dimension that there was no time to count.
    """

    observed: float
    samples: list[float]


@public
@dataclass(frozen=True, repr=False)
class Diagnostics:
    """The record of a call of `null_models`. It prints as a report.

    Quantities have names such as "p_2", "N_3", "A_3", "largest degree" and "reciprocal pairs".

    Attributes
    ----------
    preserve : tuple of str
    method : str
        "closure" or "uniform".
    converged : bool
        For "closure", that every sample met its targets. For "uniform", whether the samples are
        exact, or their chains passed the test of convergence: for every watched quantity, R-hat
        below 1.05 and an effective sample size of at least k / 2 and 50. Where it takes only
        seconds, they go on to ArviZ's stricter limits.
    targeted, untargeted : dict
        For each quantity its ``.observed`` value and its value in each of the ``.samples``.
    edges_kept : list of float
        For each sample, the share of the observed edges that it has too.
    edges_kept_by_chance : float
        That share if edges fell at random; given the degrees, approximately, if they are kept.
    at_arrival : dict
        For "closure", each free quantity that was watched, in each run when it first met its
        targets. The samples themselves are from the ends of the runs.
    steps, sweeps : int, float
        The mean length of a run of closure, or about how far apart two samples of a chain are, in
        steps and in steps for each edge; 0 if samples were drawn directly.
    search_steps : list of int
        For each run or chain, the steps from its random start to the targets.
    restarts : int
        How often a run of closure stalled, and was started again.
    acceptance : dict
        The share of proposals that were accepted, by kind of move.
    traces : dict
        For each free quantity that was watched, an array with a row of values for each chain.
    r_hat, effective_sample_size : dict
        Of each trace: rank-normalised, folded split R-hat, and the bulk effective sample size.
        They rest on all points of the trace, which are more than the samples. NaN if it never
        varied.
    warnings : list of str
        What looks wrong.
    """

    preserve: tuple[str, ...]
    targeted: dict[str, SampledQuantity]
    untargeted: dict[str, SampledQuantity]
    edges_kept: list[float]
    edges_kept_by_chance: float
    steps: int
    sweeps: float
    search_steps: list[int]
    acceptance: dict[str, float]
    r_hat: dict[str, float]
    effective_sample_size: dict[str, float]
    warnings: list[str]
    converged: bool
    traces: dict[str, Floats] = field(compare=False)
    method: str
    at_arrival: dict[str, list[float]]
    restarts: int

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dump`, without the traces. None is NaN, and "inf" infinity."""
        data = asdict(replace(self, traces={}))
        del data["traces"]
        return {"format": 1, **_plain(data)}

    def plot(self) -> Figure:
        """Draw the traces by chain, and each quantity in the samples against its observed value.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_simplex.drawing.diagnostics import plot_diagnostics

        compared = {
            name + label: (comparison.observed, comparison.samples)
            for label, group in ((", preserved", self.targeted), ("", self.untargeted))
            for name, comparison in group.items()
        }
        mixing = {name: (r, self.effective_sample_size[name]) for name, r in self.r_hat.items()}
        return plot_diagnostics(self._verdict(), self.traces, mixing, compared)

    def __repr__(self) -> str:
        last = ["at arrival", ""] if self.method == "closure" else ["R-hat", "trace ESS"]
        last = last if self.steps else ["", ""]
        rows = [["", "observed", "samples", "mean", "least", "most", *last]]
        for heading, group in ("targeted", self.targeted), ("not targeted", self.untargeted):
            if group:
                rows.append([heading, *[""] * 7])
                rows += [self._row(name, c.observed, c.samples) for name, c in group.items()]
        rows.append(self._row("edges kept", 1, self.edges_kept))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in rows
        ]
        lines.append(f"By chance a sample keeps {self.edges_kept_by_chance:.3g} of the edges.")
        if self.traces:
            chains, points = next(iter(self.traces.values())).shape
            lines.append(
                f"R-hat and the effective sample size (ESS) rest on traces of {chains} chains with "
                f"{points:,} points each, not on the samples."
            )
        if self.acceptance:
            rates = ", ".join(f"{kind} {rate:.1%}" for kind, rate in self.acceptance.items())
            lines.append(f"Accepted: {rates}.")
        return "\n".join([*lines, self._verdict(), *(f"Warning: {m}." for m in self.warnings)])

    def _verdict(self) -> str:
        if not self.steps:
            return "The samples are exactly uniform: no chain was needed."
        if self.method == "closure":
            return (
                f"Each sample is a run of closure of about {number(self.sweeps)} sweeps, and met "
                "its targets."
            )
        if self.converged:
            is_strict = not any(r_hat > STRICT_R_HAT for r_hat in self.r_hat.values())
            limit = STRICT_R_HAT if is_strict else HIGHEST_R_HAT
            return (
                f"The chains converged, with R-hat below {limit}. Samples are about "
                f"{number(self.sweeps)} sweeps apart."
            )
        return "The chains did NOT converge."

    def _row(self, name: str, observed: float, samples: list[float]) -> list[str]:
        known = [value for value in samples if not math.isnan(value)]
        values = [number(observed), f"{len(known):,}", number(fmean(known)) if known else ""]
        values += [number(min(known)), number(max(known))] if len(known) > 1 else ["", ""]
        if self.at_arrival.get(name):
            return [f"  {name}", *values, number(fmean(self.at_arrival[name])), ""]
        if math.isnan(r_hat := self.r_hat.get(name, math.nan)):
            return [f"  {name}", *values, "", ""]
        return [f"  {name}", *values, f"{r_hat:.3f}", f"{self.effective_sample_size[name]:.0f}"]


def of_part(diagnostics: Diagnostics, part: slice) -> Diagnostics:
    """For some of the samples. What it says of the chains still holds for those."""
    targeted, untargeted = (
        {name: replace(each, samples=each.samples[part]) for name, each in group.items()}
        for group in (diagnostics.targeted, diagnostics.untargeted)
    )
    return replace(
        diagnostics,
        targeted=targeted,
        untargeted=untargeted,
        edges_kept=diagnostics.edges_kept[part],
        at_arrival={name: values[part] for name, values in diagnostics.at_arrival.items()},
    )


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "inf"
    return value
